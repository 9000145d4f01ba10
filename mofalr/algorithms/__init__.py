"""The algorithms, by name."""

from mofalr.algorithms import mofa_lr
from mofalr.algorithms.base import Algorithm
from mofalr.errors import known_name

_ALL = (*mofa_lr.PRESETS,)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}


def get_algorithm(name: str) -> Algorithm:
    return ALGORITHMS[known_name("algorithm", name, ALGORITHMS)]
