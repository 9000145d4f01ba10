"""ToP: first minimise the mean of the objectives, then spread out with NSGA-II and differential evolution."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.selection import least_among_feasible, survivors
from mofalr.algorithms.operators.start import defined, first_population
from mofalr.algorithms.operators.variation import polynomial_mutation
from mofalr.parameters import Sizes, declare
from mofalr.pareto.crowding import to_unit_range

F = 0.5  # differential evolution's scale factor


@dataclass(frozen=True)
class Params(Sizes):
    first_variable_only: bool = declare(
        True,
        "First variable only",
        "In the first phase, differential evolution changes only the first variable of a child, as in PlatEMO. If you "
        "switch this off, it changes all the variables.",
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    population = first_population(task, p.population, rng)
    yield Generation(population, population)
    while task.left and task.progress <= 0.9:
        population = descend(population, task, p, rng)
        yield Generation(population, population)
        if has_converged(population):
            break
    while task.left:
        a = survivors(population, p.population).tournament(p.population, rng)
        b, c = population.X[rng.integers(p.population, size=(2, p.population))]
        children = task.evaluate(polynomial_mutation(a + F * (b - c), task, rng))
        population = survivors(joined(population, children), p.population).members
        yield Generation(population, population)


def descend(population: Solutions, task: Task, p: Params, rng: Generator) -> Solutions:
    """A generation of phase 1. A child replaces its parent if it violates less, or as little with a lower mean."""
    x, mean, n = population.X, population.F.mean(axis=1), len(population)
    best = x[least_among_feasible(mean, population.violation)]
    known = defined(population).X
    a, b, c = known[rng.integers(len(known), size=(3, n))]
    to_random = rng.random((n, 1)) < 0.5  # current-to-rand, or else rand-to-best
    base = np.where(to_random, x, a)
    trial = base + F * (np.where(to_random, a, best) - base) + F * (b - c)
    if p.first_variable_only:
        first = np.broadcast_to(np.arange(x.shape[1]) == 0, x.shape)
        children = task.evaluate(polynomial_mutation(np.where(first, trial, base), task, rng, where=first))
    else:
        children = task.evaluate(polynomial_mutation(trial, task, rng))
    violation, lower_mean = population.violation[: len(children)], children.F.mean(axis=1) < mean[: len(children)]
    won = np.flatnonzero((children.violation < violation) | ((children.violation == violation) & lower_mean))
    return population.replaced(won, children[won])


def has_converged(population: Solutions) -> bool:
    """More than a third is feasible, and the best third of those have nearly the same sum of scaled objectives."""
    feasible = population.F[population.violation == 0]
    if 3 * len(feasible) <= len(population):
        return False
    sums = np.sort(to_unit_range(feasible).sum(axis=1))
    return not np.ptp(feasible, axis=0).all() or sums[max(len(sums) // 3, 1) - 1] - sums[0] < 0.2


ALGORITHM = Algorithm(
    "top",
    "ToP",
    search,
    Params(),
    idea="ToP has two phases. First, differential evolution minimises the mean of the objectives. When the population "
    "has converged, the selection of NSGA-II spreads it along the front.",
    source="Liu and Wang, “Handling constrained multiobjective optimization problems with constraints in both the "
    f"decision and objective spaces”, IEEE TEVC 23(5), 2019. {PLATEMO}",
    has_archive=False,
)
