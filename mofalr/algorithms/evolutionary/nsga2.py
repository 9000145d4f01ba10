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
        ETA, "Crossover index", "The larger, the closer children stay to their parents.", symbol="η_c", high=100
    )
    mutation_eta: float = declare(ETA, "Mutation index", "The larger, the smaller a mutation.", symbol="η_m", high=100)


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
    idea="A genetic algorithm. Parents and children compete: the better front survives, then the less crowded.",
    source="Deb, Pratap, Agarwal and Meyarivan, “A fast and elitist multiobjective genetic algorithm: NSGA-II”, "
    "IEEE TEVC 6(2), 2002. Its results were checked against pymoo's.",
    has_archive=False,
)
