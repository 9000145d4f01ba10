"""Choosing a few points to stand for a large non-dominated set. Nothing here knows the true front."""

import numpy as np

from mofalr.pareto import Array
from mofalr.pareto.indicators import nearest
from mofalr.pareto.spread import as_chain, farthest_points, towards_medians

_ROUNDS = 20


def usual_range(F: Array) -> Array:
    """Per objective, the width that holds the middle nine tenths of the rows, which a few outliers cannot stretch."""
    least, low, high, most = np.sort(F, axis=0)[[0, len(F) // 20, -1 - len(F) // 20, -1]]
    width = np.where(high - low > 1e-9 * (most - least), high - low, most - least)
    return np.where(width > 0, width, 1.0)


def thin_evenly(F: Array, most: int, cell: float) -> tuple[Array, float]:
    """Keep one row in each cell of a grid, widening the cells from `cell` until at most `most` are occupied.

    Returns the indices, in order, and the width reached. The best row in each objective is kept as well.
    """
    order = F.sum(axis=1).argsort()  # so that each cell keeps its row nearest to the ideal point
    columns = np.ascontiguousarray((F.take(order, axis=0) - F.min(axis=0)).T)
    while np.count_nonzero(np.diff(np.sort(keys := _cell_keys(columns / cell)))) >= most:
        cell *= 1.25
    return np.union1d(order[np.unique(keys, return_index=True)[1]], F.argmin(axis=0)), cell


def _cell_keys(columns: Array) -> Array:
    keys = np.zeros(columns.shape[1], dtype=np.int64)
    for column in np.minimum(columns, 1e18).astype(np.int64):
        keys = keys * 1_000_003 + column  # a hash: it may wrap round
    return keys


def representatives(F: Array, size: int, unit: Array) -> Array:
    """Indices, in order, of `size` rows such that the mean distance from the set to the nearest of them is small.

    This is k-medians. The best row in each objective is always among them. F is non-dominated, with no repeats, and
    thinned on a grid whose cells are in proportion to `unit`.
    """
    if len(F) <= size:
        return np.arange(len(F))
    chain = as_chain(F)
    if chain is None:
        ends = np.unique(F.argmin(axis=0))[:size]
        targets, weights, points = F, np.ones(len(F)), F[farthest_points(F, size, ends)]
    else:
        ends = np.array([F[:, 0].argmin(), F[:, 0].argmax()])
        targets, (weights, points) = chain, _along_curve(chain, size, unit)
    for _ in range(_ROUNDS):
        points[len(ends) :] = towards_medians(targets, points, weights)[len(ends) :]
    # Each point gives way to the nearest of the rows that it serves.
    distance, owner = nearest(F, points)
    order = distance.argsort()
    served, first = np.unique(owner[order], return_index=True)
    chosen = np.union1d(ends, order[first[served >= len(ends)]])
    return np.sort(farthest_points(F, size, chosen))  # makes up for any point that served none


def _along_curve(chain: Array, size: int, unit: Array) -> tuple[Array, Array]:
    """How much of the curve each row stands for, and where to start: at the two ends, then along the way.

    k-medians is slow to shift points along a curve, so they start at their best density, the root of the weight's.
    """
    steps = np.diff(chain, axis=0)
    cells = np.abs(steps / unit).sum(axis=1)  # in proportion to the grid cells crossed
    shares = np.sqrt(cells) * np.sqrt(np.linalg.norm(steps, axis=1))
    # A jump between two pieces of a front is no part of it.
    cells, shares = (np.minimum(values, 3 * values.mean()) for values in (cells, shares))
    passed = np.cumsum([0, *shares])
    inner = passed.searchsorted(np.linspace(0, passed[-1], size)[1:-1])
    return np.convolve(cells, [1, 1]), chain[[0, -1, *inner]]
