"""Remembering which points have been seen."""

from functools import cache

import numpy as np

from mofalr.pareto import Array

_RECENT = 50_000


class SeenPoints:
    """A set of points, in 8 bytes each."""

    def __init__(self) -> None:
        self._old = np.zeros(1, dtype=np.uint64)  # sorted fingerprints, never empty
        self._recent: set[int] = set()

    def __len__(self) -> int:
        return len(self._old) - 1 + len(self._recent)

    def add(self, X: Array) -> Array:
        """Returns which rows were new."""
        prints = fingerprints(X)
        added = self._old.take(self._old.searchsorted(prints), mode="clip") != prints
        recent, listed = self._recent, prints.tolist()
        for row in added.nonzero()[0].tolist():
            if listed[row] in recent:
                added[row] = False
            else:
                recent.add(listed[row])
        if len(self._recent) > _RECENT:
            self._old = np.sort(np.append(self._old, np.fromiter(self._recent, np.uint64)), kind="stable")
            self._recent.clear()
        return added


def fingerprints(X: Array) -> Array:
    """A 64-bit hash of each row. The shifts bring down the high bits, which are all that a round number has."""
    bits = (X + 0.0).view(np.uint64)  # −0.0 and 0.0 are one number
    bits = (bits ^ (bits >> np.uint64(32))) * _factors(X.shape[1])
    return (bits ^ (bits >> np.uint64(29))) @ _factors(X.shape[1]) + np.uint64(1)  # 0 is kept for no point


@cache
def _factors(count: int) -> Array:
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64) | np.uint64(1)
