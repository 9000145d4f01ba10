"""The first phase of a generation: who is dominated by whom, and who are x_best and x_worst."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Solutions
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.pareto import Array
from mofalr.pareto.crowding import crowding_distance
from mofalr.pareto.dominance import dominance_matrix, front_ranks


@dataclass(frozen=True, slots=True)
class Ranking:
    fronts: Array  # per firefly; 0 is the non-dominated front
    dominator: Array  # per firefly, the j of eq. 9; itself if it has none, which makes that term 0
    leaders: Solutions  # per firefly, x_best
    worst: int  # x_worst


def rank(swarm: Solutions, archive: Solutions, j: int | None, p: Params, rng: Generator) -> Ranking:
    """`j` is given under all pairs, where it is the only dominator that counts."""
    n = len(swarm)
    fronts = front_ranks(swarm.F, swarm.violation)
    if j is None:
        dominator = random_dominators(swarm, rng)
    else:
        dominator = np.where(swarm[j : j + 1].dominate(swarm), j, np.arange(n))
    if p.leader == "archive" and len(archive):
        leaders = archive[less_crowded_of_two(archive.F, n, rng)]
    else:
        leaders = swarm[np.full(n, least_crowded_of_first_front(swarm.F, fronts, rng))]
    return Ranking(fronts, dominator, leaders, most_crowded_of_last_front(swarm.F, fronts))


def random_dominators(swarm: Solutions, rng: Generator) -> Array:
    n = len(swarm)
    pairs = np.flatnonzero(dominance_matrix(swarm.F, swarm.violation).T)  # i·n + j wherever j dominates i
    first = np.searchsorted(pairs, np.arange(n + 1) * n)
    counts = first[1:] - first[:-1]
    dominated = np.flatnonzero(counts)
    dominator = np.arange(n)
    dominator[dominated] = pairs[first[dominated] + (rng.random(len(dominated)) * counts[dominated]).astype(int)] % n
    return dominator


def less_crowded_of_two(F: Array, count: int, rng: Generator) -> Array:
    room = crowding_distance(F)
    a, b = rng.integers(len(F), size=(2, count))
    return np.where(room[a] >= room[b], a, b)


def least_crowded_of_first_front(F: Array, fronts: Array, rng: Generator) -> int:
    members = np.flatnonzero(fronts == 0)
    room = crowding_distance(F[members])
    return int(rng.choice(members[room == room.max()]))


def most_crowded_of_last_front(F: Array, fronts: Array) -> int:
    members = np.flatnonzero(fronts == fronts.max())
    return int(members[0] if len(members) <= 2 else members[crowding_distance(F[members]).argmin()])
