"""MMOPSO: a particle swarm with two kinds of target, and a genetic search on its archive."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.decomposition import ideal_point, pbi, unit
from mofalr.algorithms.operators.selection import least_crowded
from mofalr.algorithms.operators.start import advanced, spread_weights, weights_and_population
from mofalr.algorithms.operators.variation import archive_children
from mofalr.algorithms.swarm.particles import inertia, pull
from mofalr.parameters import Sizes, declare
from mofalr.pareto import Array

OWN_DIRECTION = 0.7  # the chance that a particle heads for the best of its own direction, not for the leader


@dataclass(frozen=True)
class Params(Sizes):
    one_leader: bool = declare(
        True,
        "One leader for all",
        "All particles have the same leader, which is the first member of the archive, as in PlatEMO. If you switch "
        "this off, each particle picks a random archive member as its leader.",
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    weights, first = weights_and_population(task, p.population, rng)
    n, directions, z = len(weights), unit(weights), ideal_point(first)
    capacity = len(spread_weights(p.archive, len(z)))
    swarm = one_for_each_direction(first, directions, z, task, rng)
    v, archive = np.zeros_like(swarm.X), least_crowded(swarm, capacity).members
    yield Generation(swarm, archive)
    while task.left:
        own = pbi((archive.F - z)[:, None], directions).argmin(axis=0)
        leader = 0 if p.one_leader else rng.integers(len(archive), size=n)
        targets = archive.X[np.where(rng.random(n) < OWN_DIRECTION, own, leader)]
        v = inertia(v, rng) + pull(targets - swarm.X, rng, strongest=2.0)
        moved = task.evaluate(swarm.X + v)
        swarm, archive = advanced(swarm, moved), least_crowded(joined(archive, moved), capacity).members
        children = task.evaluate(archive_children(archive.X, task, rng))
        archive = least_crowded(joined(archive, children), capacity).members
        z = ideal_point(children, ideal_point(moved, z))
        yield Generation(swarm, archive)


def one_for_each_direction(first: Solutions, directions: Array, z: Array, task: Task, rng: Generator) -> Solutions:
    """Each direction takes the best of the solutions nearest to it, or a new random one if there is none."""
    y = first.F - z
    along, length = y @ directions.T, np.linalg.norm(y, axis=1) ** 1.2
    merit = np.divide(along.max(axis=1), length, out=np.full(len(y), np.inf), where=length > 0)
    home = np.where(first.violation < np.inf, along.argmax(axis=1), -1)
    rows = np.arange(len(first))
    for i in np.unique(home[home >= 0]):
        group = np.flatnonzero(home == i)
        group = group[first[group].best(repeats=True)]
        rows[i] = group[merit[group].argmax()]
    empty = np.setdiff1d(np.arange(len(first)), home)[: task.left]
    return first[rows].replaced(empty, task.sample(len(empty), rng))


ALGORITHM = Algorithm(
    "mmopso",
    "MMOPSO",
    search,
    Params(),
    idea="Each particle has its own direction in objective space. It moves towards the best archive member for that "
    "direction, or towards a leader. The archive members also make children by crossover and mutation.",
    source="Lin, Li, Du, Chen and Ming, “A novel multi-objective particle swarm optimization with multiple search "
    f"strategies”, EJOR 247(3), 2015. {PLATEMO}",
    keeps_order=True,
)
