"""One of pymoo's algorithms, for three objectives: mofalr --plugin examples/nsga3.py"""

from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.util.ref_dirs import get_reference_directions

from mofalr import register

directions = get_reference_directions("das-dennis", 3, n_partitions=12)
register(NSGA3(directions), name="nsga-iii")
