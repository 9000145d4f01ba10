"""NSGA-II with the strengthened dominance relation (SDR) in place of Pareto's."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.evolutionary.nsga2 import Params, breed
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.decomposition import ideal_point, unit
from mofalr.algorithms.operators.selection import Ranked, best_by_front, scaled
from mofalr.algorithms.operators.start import first_population
from mofalr.pareto import Array


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    first = first_population(task, p.population, rng)
    low = ideal_point(first)
    parents = select(first, low, first.F.max(axis=0), p.population)
    yield Generation(parents.members, parents.members)
    while task.left:
        children = task.evaluate(breed(parents, p.population // 2, task, p, rng))
        low, high = ideal_point(children, low), parents.members.F[parents.fronts == 0].max(axis=0)
        parents = select(joined(parents.members, children), low, high, p.population)
        yield Generation(parents.members, parents.members)


def select(offered: Solutions, low: Array, high: Array, size: int) -> Ranked:
    span = high - low
    y = scaled(offered.F, low, span) if span.min() > 0.05 * span.max() else offered.F - low
    rows = distinct(np.column_stack([y.round(6), offered.violation]))
    offered, y = offered[rows], y[rows]
    feasible = offered.violation == 0
    fronts = np.zeros(len(y), dtype=int)
    if feasible.any():
        fronts[feasible] = 1 + peel(strengthened_dominance(y[feasible]), size)
    fronts[~feasible] = 1 + fronts.max() + np.unique(offered.violation[~feasible], return_inverse=True)[1]
    return best_by_front(offered, fronts - 1, y, size)


def distinct(keys: Array) -> Array:
    """The index of the first of each set of equal rows, in the dictionary order of the rows."""
    order = np.lexsort(keys.T[::-1])
    return order[np.append(True, (keys[order[1:]] != keys[order[:-1]]).any(axis=1))]


def strengthened_dominance(y: Array) -> Array:
    """Entry [i, j]: i's sum of objectives is less than j's, even after a penalty for lying outside j's niche."""
    n, directions, convergence = len(y), unit(y), y.sum(axis=1)
    cosine = directions @ np.ascontiguousarray(directions.T)
    at_ideal = ~directions.any(axis=1)
    cosine[at_ideal] = cosine[:, at_ideal] = 1
    np.fill_diagonal(cosine, -1)
    theta = np.arccos(np.clip(cosine, -1, 1, out=cosine), out=cosine)
    # Two mutual neighbours must give one value, so both read it from the same side of the diagonal.
    i, j = np.arange(n), theta.argmin(axis=1)
    least = np.unique(theta[np.minimum(i, j), np.maximum(i, j)])
    niche = max(least[min((n + 1) // 2, len(least)) - 1], 1e-12)
    theta /= niche
    penalty = np.maximum(theta, 1, out=theta)
    return np.multiply(penalty, convergence[:, None], out=penalty) < convergence


def peel(dominates: Array, enough: int) -> Array:
    """The fronts of a dominance matrix. Once `enough` solutions have theirs, the rest share the next."""
    dominators = dominates.sum(axis=0, dtype=np.int16)
    fronts = np.zeros(len(dominates), dtype=int)
    waiting = np.ones(len(dominates), dtype=bool)
    while waiting.any() and np.count_nonzero(~waiting) < enough:
        front = waiting & (dominators == 0)
        waiting &= ~front
        dominators -= dominates[front].sum(axis=0, dtype=np.int16)
        fronts += waiting
    return fronts


ALGORITHM = Algorithm(
    "nsga-ii-sdr",
    "NSGA-II-SDR",
    search,
    Params(),
    idea="This is NSGA-II with a stricter rule for dominance. Among solutions that lie in a similar direction in "
    "objective space, the solution with the smallest sum of objectives dominates the others.",
    source="Tian, Cheng, Zhang, Su and Jin, “A strengthened dominance relation considering convergence and diversity "
    f"for evolutionary many-objective optimization”, IEEE TEVC 23(2), 2019. {PLATEMO}",
    has_archive=False,
)
