"""The paper's Table 1, and the results that ship with the package."""
