"""Compare: does this part help? Variants side by side, and over many seeds."""
