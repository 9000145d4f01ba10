"""Truncation by shifted distance (Li, Yang and Liu, 2014).

With many objectives nearly every point is non-dominated, and plain distance favours those far from the front, which
are far from the rest too. The shifted distance from p to q counts only the objectives in which q is worse:
‖max(q − p, 0)‖. It is small if q is close to p, and also if q almost dominates it.
"""

import numpy as np

from mofalr.pareto import Array

_BLOCK = 30_000  # distances worked out at once: few enough to stay in the processor's cache


def shifted_distances(F: Array) -> Array:
    """Entry [p, q] is the squared shifted distance from p to q, in single precision. F should span about 0 to 1."""
    columns = np.ascontiguousarray(F.T, dtype=np.float32)
    squares = np.zeros((len(F), len(F)), dtype=np.float32)
    rows = max(1, _BLOCK // len(F))
    zeros = np.zeros_like(squares[:rows])  # NumPy compares with an array faster than with a number
    for first in range(0, len(F), rows):
        block = squares[first : first + rows]
        for f in columns:
            worse = f - f[first : first + rows, None]
            block += np.square(np.maximum(worse, zeros[: len(block)], out=worse), out=worse)
    return squares


def shifted_truncate(F: Array, size: int) -> Array:
    """Indices, in order, of the `size` points left by deleting, again and again, the one nearest to another."""
    distances = shifted_distances(F)
    np.fill_diagonal(distances, np.inf)
    neighbour, gap = distances.argmin(axis=1).tolist(), distances.min(axis=1)
    barred, alive = np.zeros(len(F), dtype=np.float32), [True] * len(F)
    for _ in range(len(F) - size):
        # A deletion can only widen a gap, so one is measured again only when it seems the narrowest.
        while not alive[neighbour[p := int(gap.argmin())]]:
            row = distances[p] + barred
            neighbour[p] = q = int(row.argmin())
            gap[p] = row[q]
        alive[p], gap[p], barred[p] = False, np.inf, np.inf
    return np.flatnonzero(alive)
