"""NSGA-II, the baseline that everyone knows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Task, joined
from mofalr.algorithms.operators.selection import Ranked, survivors
from mofalr.algorithms.operators.start import first_population
from mofalr.algorithms.operators.variation import ETA, polynomial_mutation, simulated_binary_crossover
from mofalr.parameters import Sizes, declare
from mofalr.pareto import Array


@dataclass(frozen=True)
class Params(Sizes):
    crossover_eta: float = declare(
        ETA,
        "Crossover index",
        "Crossover mixes two parents to make two children. If you raise this index, the children stay closer to their "
        "parents.",
        symbol="η_c",
        high=100,
    )
    mutation_eta: float = declare(
        ETA,
        "Mutation index",
        "A mutation changes some variables of a child at random. If you raise this index, the changes become smaller.",
        symbol="η_m",
        high=100,
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    parents = survivors(first_population(task, p.population, rng), p.population)
    yield Generation(parents.members, parents.members)
    while task.left:
        children = breed(parents, (p.population + 1) // 2, task, p, rng)[: p.population]
        parents = survivors(joined(parents.members, task.evaluate(children)), p.population)
        yield Generation(parents.members, parents.members)


def breed(parents: Ranked, pairs: int, task: Task, p: Params, rng: Generator) -> Array:
    """Two children from each of so many pairs of tournament winners."""
    pool = parents.tournament(2 * pairs, rng)
    children = simulated_binary_crossover(pool[:pairs], pool[pairs:], rng, p.crossover_eta)
    return polynomial_mutation(np.concatenate(children), task, rng, p.mutation_eta)


ALGORITHM = Algorithm(
    "nsga-ii",
    "NSGA-II",
    search,
    Params(),
    idea="NSGA-II is a genetic algorithm, in which parents and children compete to survive. Solutions in a better "
    "non-dominated front win. Within one front, the less crowded solutions win.",
    source="Deb, Pratap, Agarwal and Meyarivan, “A fast and elitist multiobjective genetic algorithm: NSGA-II”, IEEE "
    "TEVC 6(2), 2002. The results of this implementation were checked against those of pymoo.",
    has_archive=False,
)
