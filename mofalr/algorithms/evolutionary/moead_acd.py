"""MOEA/D-ACD: one subproblem for each direction, which accepts only solutions inside its cone.

One departure, for speed: children are made and evaluated `batch` at a time, so a child cannot have an earlier child
of its own batch as a parent. They still replace members one after another. A batch of 1 is the authors' procedure.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task
from mofalr.algorithms.operators.decomposition import angle, ideal_point, pbi, tchebycheff, unit
from mofalr.algorithms.operators.start import weights_and_population
from mofalr.algorithms.operators.variation import polynomial_mutation
from mofalr.parameters import Sizes, declare
from mofalr.pareto import Array


@dataclass(frozen=True)
class Params(Sizes):
    neighbours: int = declare(
        20,
        "Neighbourhood",
        "This is the number of nearby subproblems that share their parents and children. If you raise it, a good "
        "solution spreads faster through the population.",
        symbol="T",
        low=2,
        high=200,
    )
    local_mating: float = declare(
        0.9,
        "Local mating",
        "This is the probability that the parents of a child come from its own neighbourhood. If you lower it, they "
        "come more often from the whole population.",
        symbol="δ",
    )
    replacements: int = declare(
        2,
        "Replacement limit",
        "One child may replace at most this many members of the population. If you raise it, good children spread "
        "faster, but the population loses diversity.",
        symbol="n_r",
        low=1,
        high=200,
    )
    scale_factor: float = declare(
        0.5,
        "Scale factor",
        "A child is made by adding F times the difference between two parents to a third parent. If you raise F, the "
        "steps become longer.",
        symbol="F",
        high=2,
    )
    scalarising: str = declare(
        "tchebycheff",
        "Scalarising function",
        "This function combines the objectives into the single number that a subproblem minimises. You can choose "
        "Tchebycheff's function or PBI (penalty-based boundary intersection).",
        choices=("tchebycheff", "pbi"),
    )
    ideal_from_zero: bool = declare(
        True,
        "Ideal point starts at 0",
        "The ideal point holds the best value of each objective. It starts at 0, as in the authors' code. If you "
        "switch this off, it starts at the smallest values in the first population.",
    )
    batch: int = declare(
        20,
        "Children made at once",
        "This many children are made and evaluated together. The authors make one child at a time, which is about ten "
        "times slower than the default.",
        low=1,
        high=200,
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    weights, population = weights_and_population(task, p.population, rng)
    n, directions = len(weights), unit(weights)
    nearest = np.array([((weights - w) ** 2).sum(axis=1).argsort(kind="stable")[: p.neighbours] for w in weights])
    narrowest = np.min([angle(directions[other], directions) for other in nearest.T[1:]], axis=0, initial=np.pi)
    widest = 2 * np.arccos(directions.min(axis=1))
    theta = narrowest
    z = ideal_point(population, np.zeros(weights.shape[1]) if p.ideal_from_zero else None)

    def value(F: Array) -> Array:
        """What each subproblem minimises: infinite outside its cone."""
        y = F - z
        g = pbi(y, directions) if p.scalarising == "pbi" else tchebycheff(y, weights)
        return np.where(angle(y, directions) <= theta / 2, g, np.inf)

    yield Generation(population, population)
    while task.left:
        order, (pools, mates) = rng.permutation(n), mating(nearest, p, rng)
        for start in range(0, min(n, task.left), p.batch):
            i, x = order[start : start + p.batch], population.X
            trial = x[i] + p.scale_factor * (x[mates[0, i]] - x[mates[1, i]])
            children = task.evaluate(polynomial_mutation(trial, task, rng))
            z = ideal_point(children, z)
            offers, held = value(children.F[:, None]), value(population.F)
            population = replace(population, held, children, offers, pools[i[: len(children)]], p, rng)
        phi = angle(population.F - z, directions)
        theta = np.clip(theta - narrowest * np.sign(phi - phi.mean()), narrowest, widest)
        yield Generation(population, population)


def mating(nearest: Array, p: Params, rng: Generator) -> tuple[Array, Array]:
    """For each subproblem, which others are in its pool, and two different mates from that pool."""
    n, T = nearest.shape
    rows, local = np.arange(n), rng.random(n) < p.local_mating
    pools = np.zeros((n, n), dtype=bool)
    pools[~local] = True
    pools[rows[:, None], nearest] = True
    size = np.where(local, T, n)
    a = rng.integers(size)
    picks = np.array([a, (a + rng.integers(1, size)) % size])
    return pools, np.where(local, nearest[rows, picks % T], picks)


def replace(
    population: Solutions, held: Array, children: Solutions, offers: Array, pools: Array, p: Params, rng: Generator
) -> Solutions:
    """Each child in turn replaces a few random members of its pool that it beats: by violation, then by value."""
    violation, own = population.violation.copy(), children.violation[:, None]
    beats = pools & ((own < violation) | ((own == violation) & (offers < held)))
    child, member = np.divmod(np.flatnonzero(beats), len(population))
    order = np.argsort(child + rng.random(len(child)))
    held, wins, taken = held.copy(), [0] * len(children), {}
    for c, k in zip(child[order].tolist(), member[order].tolist(), strict=True):
        if wins[c] < p.replacements and (own[c, 0], offers[c, k]) < (violation[k], held[k]):
            violation[k], held[k], taken[k] = own[c, 0], offers[c, k], c
            wins[c] += 1
    return population.replaced(np.array(list(taken)), children[list(taken.values())]) if taken else population


ALGORITHM = Algorithm(
    "moead-acd",
    "MOEA/D-ACD",
    search,
    Params(),
    idea="MOEA/D-ACD splits the problem into subproblems, one for each direction in objective space. A subproblem "
    "accepts only solutions inside a cone around its direction. The cones widen or narrow to balance convergence and "
    "spread.",
    source="Wang, Zhang, Zhou, Gong and Jiao, “Constrained subproblems in a decomposition-based multiobjective "
    "evolutionary algorithm”, IEEE TEVC 20(3), 2016. This implementation follows a description that was checked "
    "against the first author's Java code, except that it makes children in batches. The parameter values are the "
    "usual ones for MOEA/D. It is not confirmed that the authors used them.",
    has_archive=False,
)
