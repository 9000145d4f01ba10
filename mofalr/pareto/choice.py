"""Choosing one solution from a front. F has one row per solution; each function that picks one gives its index."""

from collections.abc import Sequence

import numpy as np

from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated


def regrets(F: Array) -> Array:
    """Each objective from 0 at its best to 1 at its worst. A constant objective is 0 throughout."""
    if len(F) == 0:
        raise InputError("There is no solution to choose from.")
    span = np.ptp(F, axis=0)
    return (F - F.min(axis=0)) / np.where(span > 0, span, 1)


def knee(F: Array) -> int:
    """Where a gain in one objective starts to cost more in the others: the least sum of regrets.

    With two objectives, that is the point farthest below the line through the front's ends. A straight or concave
    front has no point below it, so its most balanced point stands in.
    """
    rows = nondominated(F)
    R = regrets(F[rows])
    total = R.sum(axis=1)
    ends = (R == 0).any(axis=1) & (R == 1).any(axis=1)
    if total.min() < total[ends].min(initial=np.inf) - 1e-9:
        return int(rows[total.argmin()])
    return int(rows[compromise(F[rows], np.ones(F.shape[1]))])


def compromise(F: Array, weights: Sequence[float] | Array, among: Array | None = None) -> int:
    """The least largest weighted regret (Chebyshev), which unlike a weighted sum also reaches concave parts.

    `among` marks the rows that may be chosen; the others still count for the scale. All-zero weights count as equal.
    """
    w = np.asarray(weights, dtype=float)
    if w.shape != F.shape[1:] or not (np.isfinite(w) & (w >= 0)).all():
        raise InputError(f"Give {F.shape[1]} weights, one for each objective, each 0 or more.")
    rows = np.arange(len(F)) if among is None else np.flatnonzero(among)
    if len(rows) == 0:
        raise InputError("There is no solution to choose from.")
    R = regrets(F)[rows]
    worst = (R * (w if w.any() else 1)).max(axis=1)
    return int(rows[np.lexsort((R.sum(axis=1), worst))[0]])  # the sum settles ties against a dominated point


def within(values: Array, ranges: Sequence[tuple[float | None, float | None] | None]) -> Array:
    """Marks the rows that lie in every column's (low, high), ends included. None sets no limit."""
    inside = np.ones(len(values), dtype=bool)
    for column, limits in zip(values.T, ranges, strict=True):
        low, high = limits or (None, None)
        inside &= (column >= (-np.inf if low is None else low)) & (column <= (np.inf if high is None else high))
    return inside
