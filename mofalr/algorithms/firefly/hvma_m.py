"""HVMA-M, reconstructed from its title. No formula or constant here is confirmed as its authors'."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.firefly.moves import FireflyParams, between_best_and_elite, inactive, sweep
from mofalr.algorithms.operators.start import advanced, first_population
from mofalr.parameters import declare
from mofalr.pareto import Array
from mofalr.pareto.crowding import to_unit_range


@dataclass(frozen=True)
class Params(FireflyParams):
    mutation_decay: float = declare(
        3.0,
        "Mutation decay",
        "Mutations become smaller during the run. If you raise this number, they become small sooner.",
        symbol="b",
        high=10,
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    swarm = first_population(task, p.population, rng)
    archive = maximin_archive(swarm, p.archive)
    for t in count():
        yield Generation(swarm, archive)
        if not task.left:
            return
        progress = task.progress
        moved = sweep(swarm, between_best_and_elite(swarm, archive, rng), t, task, p, rng)
        mutants = task.evaluate(non_uniform_mutation(moved.X, progress, task, p, rng))
        better = np.flatnonzero(mutants.dominate(moved[: len(mutants)]))
        moved = moved.replaced(better, mutants[better])
        swarm, archive = advanced(swarm, moved), maximin_archive(joined(archive, moved), p.archive)


def non_uniform_mutation(x: Array, progress: float, task: Task, p: Params, rng: Generator) -> Array:
    """Michalewicz's: one variable goes part of the way to a bound, and less far as the run goes on."""
    rows, d = np.arange(len(x)), rng.integers(x.shape[1], size=len(x))
    share = 1 - rng.random(len(x)) ** ((1 - progress) ** p.mutation_decay)
    bound = np.where(rng.random(len(x)) < 0.5, task.upper[d], task.lower[d])
    mutants = x.copy()
    mutants[rows, d] += share * (bound - x[rows, d])
    return mutants


def maximin_archive(offered: Solutions, size: int) -> Solutions:
    """The non-dominated. While they are too many, the greatest μ_i = max over j of min over m of y_im − y_jm goes."""
    rows = offered.best()
    if len(rows) <= size:
        return offered[rows]
    lead = np.full((len(rows), len(rows)), np.inf)
    for y in to_unit_range(offered.F[rows]).T:
        np.minimum(lead, y[:, None] - y, out=lead)
    np.fill_diagonal(lead, -np.inf)
    mu = lead.max(axis=1)
    for _ in range(len(rows) - size):
        victim = mu.argmax()
        mu[victim] = -np.inf
        stale = np.flatnonzero(lead[:, victim] == mu)
        lead[:, victim], lead[victim] = -np.inf, -np.inf
        stale = stale[mu[stale] > -np.inf]
        mu[stale] = lead[stale].max(axis=1)
    return offered[rows[mu > -np.inf]]


ALGORITHM = Algorithm(
    "hvma-m",
    "HVMA-M",
    search,
    Params(),
    idea="HVMA-M is a firefly algorithm whose mutations become smaller during the run. When its archive is too full, "
    "it deletes the solution that is closest to being dominated (the maximin rule).",
    source="Zhao, Chen, Xiao and Fan, “A heterogeneous variation firefly algorithm with maximin strategy”, CAAI "
    "Transactions on Intelligent Systems 17(1), 2022. This implementation uses the textbook forms of the two methods "
    "that the title names. Every formula and constant is a guess.",
    caveat="This version is a reconstruction from the title of the paper. It is not the authors' algorithm.",
    inactive=inactive,
    keeps_order=True,
)
