"""Evenly spread points on a simplex (Das and Dennis, 1998)."""

from itertools import combinations
from math import comb

import numpy as np

from mofalr.pareto import Array


def simplex_lattice(most: int, dimensions: int) -> Array:
    """The finest lattice of at most `most` points (but at least the corners), in lexicographic order.

    As in PlatEMO, a lattice too coarse to have inner points gets a second, shrunken layer if there is room, and
    components are raised to 10⁻⁶.
    """
    divisions = max(1, _divisions(most, dimensions))
    points = _lattice(divisions, dimensions)
    if divisions < dimensions and (inner := _divisions(most - len(points), dimensions)):
        points = np.vstack([points, _lattice(inner, dimensions) / 2 + 1 / (2 * dimensions)])
    return np.maximum(points, 1e-6)


def _divisions(most: int, dimensions: int) -> int:
    divisions = 0
    while comb(divisions + dimensions, dimensions - 1) <= most:
        divisions += 1
    return divisions


def _lattice(divisions: int, dimensions: int) -> Array:
    slots = divisions + dimensions - 1
    bars = np.array(list(combinations(range(slots), dimensions - 1)))
    return (np.diff(bars, axis=1, prepend=-1, append=slots) - 1) / divisions
