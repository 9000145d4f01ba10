"""MONSFA, reconstructed from a summary. No formula or constant here is confirmed as its authors'."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Task, joined
from mofalr.algorithms.firefly.moves import FireflyParams, inactive, sweep, weighted_best
from mofalr.algorithms.operators.selection import survivors
from mofalr.algorithms.operators.start import first_population
from mofalr.parameters import declare


@dataclass(frozen=True)
class Params(FireflyParams):
    follow_best: float = declare(
        0.5,
        "Chance of following the best",
        "This is the probability that a non-dominated firefly jumps to the best firefly before it takes its random "
        "step. Otherwise it steps from its own position. The best firefly has the smallest randomly weighted sum of "
        "the objectives.",
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    swarm = first_population(task, p.population, rng)
    for t in count():
        yield Generation(swarm, swarm)
        if not task.left:
            return
        free = np.where(rng.random((len(swarm), 1)) < p.follow_best, weighted_best(swarm, swarm, rng), swarm.X)
        swarm = survivors(joined(swarm, sweep(swarm, free, t, task, p, rng)), p.population).members


ALGORITHM = Algorithm(
    "monsfa",
    "MONSFA",
    search,
    Params(),
    idea="The fireflies move as in MOFA. Then their old and new positions compete to survive, as in NSGA-II.",
    source="Tsai, Huang and Chiang, “A non-dominated sorting firefly algorithm for multi-objective optimization”, "
    "ISDA 2014. This implementation is based on the summary in the MOFA-LR paper. Every formula and constant is a "
    "guess.",
    caveat="This version is a reconstruction from a short summary. It is not the authors' algorithm.",
    has_archive=False,
    inactive=inactive,
)
