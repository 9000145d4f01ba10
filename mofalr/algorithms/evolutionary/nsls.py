"""NSLS: a local search along every variable of every member, then survival by front and distance."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.start import first_population
from mofalr.parameters import Sizes
from mofalr.pareto import Array
from mofalr.pareto.dominance import dominates, front_ranks


def search(task: Task, p: Sizes, rng: Generator) -> Iterator[Generation]:
    population = first_population(task, p.population, rng)
    yield Generation(population, population)
    while task.left:
        offered = joined(population, local_search(population, task, rng))
        population = offered[spread_survivors(offered, p.population, rng)]
        yield Generation(population, population)


def local_search(P: Solutions, task: Task, rng: Generator) -> Solutions:
    """For each member i and variable d in turn, try x_d ± c(x_ad − x_bd) and keep the better, unless both are worse.

    A step reads the members before i as already searched. Steps that do not wait for each other are taken together,
    which gives exactly the result of taking them one by one.
    """
    n, D = P.X.shape
    c, partners, coin = rng.normal(0.5, 0.1, (n, D)), rng.integers(n, size=(2, n, D)), rng.random((n, D)) < 0.5
    X, F, violation = P.X.copy(), P.F.copy(), P.violation.copy()
    for i, d in batches(partners, max(1, task.left // 2)):
        pair, k = partners[:, i, d], np.arange(len(i))
        a, b = np.where(pair < i, X[pair, d], P.X[pair, d])
        both = np.concatenate([i, i])
        points = X[both]
        points[k, d] += c[i, d] * (a - b)
        points[k + len(i), d] -= c[i, d] * (a - b)
        trials = task.evaluate(points)
        old_F, old_violation = F[both[: len(trials)]], violation[both[: len(trials)]]
        grade = np.full(len(both), -1)  # 1 good, 0 neutral, −1 bad or beyond the budget
        grade[: len(trials)] = dominates(trials.F, old_F, trials.violation, old_violation)
        grade[: len(trials)] -= dominates(old_F, trials.F, old_violation, trials.violation)
        up, down = grade.reshape(2, -1)
        better = k + len(i) * np.where(up == down, coin[i, d], down > up)
        better = better[grade[better] >= 0]
        rows = both[better]
        X[rows], F[rows], violation[rows] = trials.X[better], trials.F[better], trials.violation[better]
    return Solutions(X, F, violation)


def batches(partners: Array, most: int) -> Iterator[tuple[Array, Array]]:
    """The first `most` steps (i, d), each in the batch after (i, d − 1) and after (a, d) for its partners a < i."""
    _, n, D = partners.shape
    d, batch = np.arange(D), np.zeros((n, D), dtype=int)
    for i in range(n):
        ready = batch[partners[:, i], d].max(axis=0)  # members from i on still have 0 here
        batch[i] = np.maximum.accumulate(ready - d) + d + 1
    numbers = batch.ravel()[:most]
    for steps in np.split(numbers.argsort(kind="stable"), np.bincount(numbers).cumsum()[1:-1]):
        yield np.divmod(steps, D)


def spread_survivors(offered: Solutions, size: int, rng: Generator) -> Array:
    """Whole fronts while they fit. From the next, its extremes, then always the farthest from those chosen."""
    fronts = front_ranks(offered.F, offered.violation)
    last = np.sort(fronts)[size - 1]
    kept, members = fronts < last, np.flatnonzero(fronts == last)
    places, columns = size - kept.sum(), np.ascontiguousarray(offered.F[members].T)
    extremes = rng.permutation(np.unique([columns.argmin(axis=1), columns.argmax(axis=1)]))
    gap = np.full(len(members), np.inf)
    for place in range(places):
        chosen = extremes[place] if place < len(extremes) else gap.argmax()
        gap = np.minimum(gap, ((columns - columns[:, chosen, None]) ** 2).sum(axis=0))
        gap[chosen] = -1
        kept[members[chosen]] = True
    return np.flatnonzero(kept)


ALGORITHM = Algorithm(
    "nsls",
    "NSLS",
    search,
    Sizes(),
    idea="Each member of the population tries a step up and a step down, in one variable after another. The best "
    "fronts survive. If a front has too many solutions, those that lie farthest apart are kept.",
    source="Chen, Zeng, Lin and Zhang, “A new local search-based multiobjective optimization algorithm”, "
    f"IEEE TEVC 19(1), 2015. {PLATEMO}",
    has_archive=False,
)
