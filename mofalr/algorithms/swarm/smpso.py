"""SMPSO: a particle swarm with a speed limit."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Task, joined
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.selection import least_crowded
from mofalr.algorithms.operators.start import advanced, first_population
from mofalr.algorithms.operators.variation import polynomial_mutation
from mofalr.algorithms.swarm.particles import better_somewhere, fly, inertia, remember
from mofalr.parameters import Sizes

MUTATED = 0.15  # the share of the particles


def search(task: Task, p: Sizes, rng: Generator) -> Iterator[Generation]:
    swarm = best = first_population(task, p.population, rng)
    v, archive = np.zeros_like(swarm.X), least_crowded(swarm, p.archive)
    n, limit = len(swarm), (task.upper - task.lower) / 2
    yield Generation(swarm, archive.members)
    while task.left:
        x, leaders = swarm.X, archive.tournament(n, rng)
        (c1, c2), (r1, r2) = rng.uniform(1.5, 2.5, (2, n, 1)), rng.random((2, n, 1))
        phi = np.maximum(4, c1 + c2)
        chi = 2 / np.abs(2 - phi - np.sqrt(phi * (phi - 4)))  # the constriction factor
        v = chi * (inertia(v, rng) + c1 * r1 * (best.X - x) + c2 * r2 * (leaders - x))
        x, v = fly(x, v.clip(-limit, limit), task, rebound=0.001)
        mutated = rng.random(n) < MUTATED
        x[mutated] = polynomial_mutation(x[mutated], task, rng)
        moved = task.evaluate(x)
        swarm, archive = advanced(swarm, moved), least_crowded(joined(archive.members, moved), p.archive)
        best = remember(best, swarm, better_somewhere(swarm, best))
        yield Generation(swarm, archive.members)


ALGORITHM = Algorithm(
    "smpso",
    "SMPSO",
    search,
    Sizes(),
    idea="SMPSO is a particle swarm with a speed limit, so that its particles do not bounce from one bound to the "
    "other.",
    source="Nebro, Durillo, García-Nieto, Coello Coello, Luna and Alba, “SMPSO: a new PSO-based metaheuristic for "
    f"multi-objective optimization”, IEEE MCDM 2009. {PLATEMO}",
    keeps_order=True,
)
