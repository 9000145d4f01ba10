"""The one rule for "is A better than B", and the test of ranks over many problems.

Everything here takes losses: smaller is better, and a run with no feasible solution is infinite. The tests are
scipy's, imported when they are first needed, because that takes longer than most tables do.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Literal

import numpy as np

from mofalr.pareto import Array

Losses = Sequence[float] | Array
Finding = Literal["better", "worse", "unclear", "too few", "incomplete"]

LEVEL = 0.05
_EXACT_UP_TO = 400  # pairs of runs. With few runs and many ties, the normal approximation finds too much.


@dataclass(frozen=True)
class Difference:
    finding: Finding  # about the first sample
    p: float | None = None  # after Holm's correction
    effect: float | None = None  # Vargha and Delaney's A: the chance that a run of the first wins; a tie counts half


def differences(pairs: Sequence[tuple[Losses, Losses] | None]) -> list[Difference]:
    """A two-sided rank-sum test of each pair, all corrected together by Holm's method.

    None stands for a pair whose planned runs are not all in. It is not tested, since testing again as runs arrive
    would find a difference far too often. It still counts in the correction, so no finding is ever taken back.
    """
    tests = [_rank_sum(*pair) if pair else (1.0, 0.5) for pair in pairs]
    found = []
    for pair, (_, effect), p in zip(pairs, tests, holm([p for p, _ in tests]), strict=True):
        if pair is None:
            found.append(Difference("incomplete"))
        elif p < LEVEL:
            found.append(Difference("better" if effect > 0.5 else "worse", p, effect))
        else:
            too_few = _least_p(*map(len, pair)) * len(pairs) >= LEVEL
            found.append(Difference("too few" if too_few else "unclear", p, effect))
    return found


def runs_needed(tests: int) -> int:
    """The fewest runs on each side with which one of so many tests could find a difference."""
    return next(runs for runs in count(2) if _least_p(runs, runs) * tests < LEVEL)


def holm(p: Sequence[float]) -> list[float]:
    """p-values corrected for the number of tests, by Holm's step-down method."""
    order = np.argsort(p, kind="stable")
    corrected = np.empty(len(p))
    corrected[order] = np.maximum.accumulate(np.asarray(p, dtype=float)[order] * np.arange(len(p), 0, -1))
    return np.minimum(corrected, 1).tolist()


def _rank_sum(a: Losses, b: Losses) -> tuple[float, float]:
    """p, and the effect."""
    from scipy.stats import mannwhitneyu

    pairs = len(a) * len(b)
    test = mannwhitneyu(a, b, method="exact" if pairs <= _EXACT_UP_TO else "asymptotic")
    return float(np.nan_to_num(test.pvalue, nan=1.0)), float(1 - test.statistic / pairs)  # NaN: all values are equal


@cache
def _least_p(n: int, m: int) -> float:
    return _rank_sum(range(n), range(n, n + m))[0]


@dataclass(frozen=True)
class Friedman:
    mean_ranks: tuple[float, ...]
    chi2: float | None  # None for two treatments, whose p is that of the exact sign test
    p: float
    blocks: int

    def p_between(self, a: int, b: int) -> float:
        """The two-sided p that two treatments' mean ranks differ, before any correction (Demšar, 2006)."""
        from scipy.stats import norm

        z = abs(self.mean_ranks[a] - self.mean_ranks[b]) / self._error
        return self.p if self.chi2 is None else float(2 * norm.sf(z))

    @property
    def critical_difference(self) -> float:
        """Nemenyi's: mean ranks that lie this far apart differ significantly."""
        return _studentized_range(len(self.mean_ranks)) / math.sqrt(2) * self._error

    @property
    def _error(self) -> float:
        k = len(self.mean_ranks)
        return math.sqrt(k * (k + 1) / (6 * self.blocks))


def friedman(losses: Array) -> Friedman:
    """Friedman's test, corrected for ties. A row is a block and a column is a treatment."""
    from scipy.stats import binomtest, friedmanchisquare, rankdata

    ranks = rankdata(losses, axis=1)
    means, (blocks, treatments) = tuple(ranks.mean(axis=0).tolist()), ranks.shape
    if treatments == 2:
        wins, defeats = np.count_nonzero(ranks == 1, axis=0).tolist()
        return Friedman(means, None, float(binomtest(wins, wins + defeats).pvalue) if wins + defeats else 1.0, blocks)
    chi2, p = friedmanchisquare(*ranks.T) if ranks.var() else (0, 1)
    return Friedman(means, float(chi2), float(p), blocks)


@cache
def _studentized_range(k: int) -> float:
    from scipy.stats import studentized_range

    return float(studentized_range.isf(LEVEL, k, np.inf))


def quartiles(losses: Array) -> Array:
    """The three quartiles along the first axis. An infinite loss counts, and so may make a quartile infinite."""
    ordered = np.sort(losses, axis=0)
    found = []
    for place in np.array([0.25, 0.5, 0.75]) * (len(ordered) - 1):
        below, share = int(place), place % 1
        found.append((1 - share) * ordered[below] + share * ordered[below + 1] if share else ordered[below])
    return np.array(found)
