"""Pure functions on arrays of objective values, one row per solution. Every objective is minimised."""

import numpy as np

Array = np.ndarray
