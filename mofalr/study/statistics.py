"""Rank tests. They are written out here because importing scipy.stats takes longer than most tables do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from mofalr.pareto import Array

LEVEL = 0.05


@dataclass(frozen=True)
class RankSum:
    p: float  # two-sided
    effect: float  # Vargha and Delaney's A: the chance that the first sample gives the smaller value; a tie counts half
    least_p: float  # the smallest p that samples of these sizes could give


@dataclass(frozen=True)
class Friedman:
    mean_ranks: tuple[float, ...]
    chi2: float
    p: float
    blocks: int

    def p_between(self, a: int, b: int) -> float:
        """The two-sided p that two treatments' mean ranks differ, before any correction (Demšar, 2006)."""
        return _two_sided(abs(self.mean_ranks[a] - self.mean_ranks[b]) / self._error)

    @property
    def critical_difference(self) -> float:
        """Nemenyi's: mean ranks that lie this far apart differ significantly."""
        return _studentized_range(len(self.mean_ranks)) / math.sqrt(2) * self._error

    @property
    def _error(self) -> float:
        k = len(self.mean_ranks)
        return math.sqrt(k * (k + 1) / (6 * self.blocks))


def ranks(values: Array) -> Array:
    """1 for the smallest. Equal values share the mean of their ranks."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") + 1) / 2


def rank_sum(a: Sequence[float] | Array, b: Sequence[float] | Array) -> RankSum:
    """Wilcoxon's rank-sum test: exact for fewer than 20 values, else normal with tie and continuity corrections."""
    n, m = len(a), len(b)
    rank = ranks(np.concatenate([a, b]))
    larger = rank[:n].sum() - n * (n + 1) / 2  # Mann and Whitney's U: the pairs in which a is the larger
    if n + m < 20:
        p, least = _exact(rank, n), 2 / math.comb(n + m, n)
    else:
        spread = math.sqrt(n * m * rank.var() / (n + m - 1))
        p = _two_sided(max(abs(larger - n * m / 2) - 0.5, 0) / spread) if spread else 1.0
        least = _two_sided((n * m / 2 - 0.5) / math.sqrt(n * m * (n + m + 1) / 12))
    return RankSum(min(p, 1.0), float(1 - larger / (n * m)), min(least, 1.0))


def holm(p: Sequence[float]) -> list[float]:
    """p-values corrected for the number of tests, by Holm's step-down method."""
    order = np.argsort(p, kind="stable")
    corrected = np.empty(len(p))
    corrected[order] = np.maximum.accumulate(np.asarray(p, dtype=float)[order] * np.arange(len(p), 0, -1))
    return np.minimum(corrected, 1).tolist()


def friedman(losses: Array) -> Friedman:
    """Friedman's test, corrected for ties. A row is a block, a column is a treatment, and smaller is better."""
    from scipy.special import chdtrc  # slow to import

    rank = np.array([ranks(block) for block in losses])
    n, k = rank.shape
    means, variance = rank.mean(axis=0), rank.var()
    chi2 = float(n * (k - 1) * means.var() / variance) if variance else 0.0
    return Friedman(tuple(means.tolist()), chi2, float(chdtrc(k - 1, chi2)), n)


def quartiles(losses: Array) -> Array:
    """The three quartiles along the first axis. An infinite loss counts, and so may make a quartile infinite."""
    ordered = np.sort(losses, axis=0)
    found = []
    for place in np.array([0.25, 0.5, 0.75]) * (len(ordered) - 1):
        below, share = int(place), place % 1
        found.append((1 - share) * ordered[below] + share * ordered[below + 1] if share else ordered[below])
    return np.array(found)


def _exact(rank: Array, n: int) -> float:
    """Counts the ways to pick n of the ranks, by their sum. Ranks are doubled, as tied ones may end in a half."""
    doubled = np.rint(2 * rank).astype(int)
    ways = np.zeros((n + 1, doubled.sum() + 1))
    ways[0, 0] = 1
    for value in doubled:
        ways[1:, value:] += ways[:-1, :-value].copy()
    seen = doubled[:n].sum()
    return float(2 * min(ways[n, : seen + 1].sum(), ways[n, seen:].sum()) / ways[n].sum())


def _two_sided(z: float) -> float:
    return math.erfc(z / math.sqrt(2))


@cache
def _studentized_range(k: int) -> float:
    """The range that k standard normal values exceed with chance LEVEL."""
    from scipy.special import ndtr  # slow to import

    z, step = np.linspace(-8, 8, 1601, retstep=True)
    density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    low, high = 0.0, 12.0
    while high - low > 1e-9:
        middle = (low + high) / 2
        within = k * (density * (ndtr(z + middle) - ndtr(z)) ** (k - 1)).sum() * step
        low, high = (middle, high) if within < 1 - LEVEL else (low, middle)
    return low
