"""MOPSO-CD: a particle swarm led by the least crowded members of its archive."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from math import inf

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.start import advanced, first_population
from mofalr.algorithms.operators.variation import polynomial_mutation
from mofalr.algorithms.swarm.particles import fly, from_best_tenth, inertia, pull, remember
from mofalr.parameters import Sizes
from mofalr.pareto import Array
from mofalr.pareto.crowding import crowding_distance


def search(task: Task, p: Sizes, rng: Generator) -> Iterator[Generation]:
    swarm = best = first_population(task, p.population, rng)
    v, archive = np.zeros_like(swarm.X), archived(swarm, p.archive, rng)
    yield Generation(swarm, archive)
    while task.left:
        x, leaders = swarm.X, from_best_tenth(archive, len(swarm), rng)
        x, v = fly(x, inertia(v, rng) + pull(best.X - x, rng) + pull(leaders - x, rng), task, rebound=-1)
        moved = task.evaluate(polynomial_mutation(x, task, rng) if task.progress <= 0.5 else x)
        swarm, archive = advanced(swarm, moved), archived(joined(archive, moved), p.archive, rng)
        best = remember(best, swarm, swarm.dominate(best))
        yield Generation(swarm, archive)


def archived(offered: Solutions, size: int, rng: Generator) -> Solutions:
    """The non-dominated, least crowded first. While they are too many, a random one of the most crowded tenth goes."""
    rows = offered.best(repeats=True)
    while len(rows) > size:
        rows = rows[thinned(offered.F[rows], size, rng)]
    return offered[rows[np.argsort(-crowding_distance(offered.F[rows]), kind="stable")]]


def thinned(F: Array, size: int, rng: Generator) -> list[int]:
    """Deletes down to `size`, or until an extreme point goes: until then only a victim's neighbours gain room."""
    room = crowding_distance(F).tolist()
    queue = sorted(zip(room, range(len(F)), strict=True))
    chains = [chain(f) for f in F.T if f.min() < f.max()]
    while len(queue) > size:
        its_room, victim = queue.pop(int(rng.random() * ((len(queue) + 9) // 10)))
        if its_room == inf:
            break
        for f, before, after in chains:
            left, right = before[victim], after[victim]
            after[left], before[right] = right, left
            for i, gain in (left, f[right] - f[victim]), (right, f[victim] - f[left]):
                del queue[bisect_left(queue, (room[i], i))]
                room[i] += gain
                insort(queue, (room[i], i))
    return sorted(i for _, i in queue)


def chain(f: Array) -> tuple[list[float], list[int], list[int]]:
    """One objective as a share of its range, and each point's two neighbours in it."""
    order = f.argsort(kind="stable")
    before, after = np.zeros((2, len(f)), dtype=int)
    before[order[1:]], after[order[:-1]] = order[:-1], order[1:]
    return ((f - f.min()) / np.ptp(f)).tolist(), before.tolist(), after.tolist()


ALGORITHM = Algorithm(
    "mopso-cd",
    "MOPSO-CD",
    search,
    Sizes(),
    idea="The particles follow leaders from the least crowded tenth of the archive. When the archive is too full, it "
    "deletes one of its most crowded solutions.",
    source="Raquel and Naval, “An effective use of crowding distance in multiobjective particle swarm optimization”, "
    f"GECCO 2005. {PLATEMO}",
    keeps_order=True,
)
