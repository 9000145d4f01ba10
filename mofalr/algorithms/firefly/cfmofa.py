"""CFMOFA: MOFA with a compensation factor and elite learning."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Task, joined
from mofalr.algorithms.firefly.grid import GridParams, grid_archive
from mofalr.algorithms.firefly.moves import between_best_and_elite, inactive, sweep
from mofalr.algorithms.operators.start import advanced, first_population
from mofalr.parameters import declare


@dataclass(frozen=True)
class Params(GridParams):
    compensation: float = declare(
        2.0,
        "Compensation factor",
        "The attraction is multiplied by this factor. If you raise it, a firefly can fly past the firefly that "
        "attracts it.",
        symbol="m",
        low=0.1,
        high=5,
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    swarm = first_population(task, p.population, rng)
    archive = grid_archive(swarm, p, rng)
    for t in count():
        yield Generation(swarm, archive)
        if not task.left:
            return
        moved = sweep(swarm, between_best_and_elite(swarm, archive, rng), t, task, p, rng, p.compensation)
        swarm, archive = advanced(swarm, moved), grid_archive(joined(archive, moved), p, rng)


ALGORITHM = Algorithm(
    "cfmofa",
    "CFMOFA",
    search,
    Params(),
    idea="CFMOFA is MOFA with twice the attraction, so a firefly can fly past the firefly that dominates it. A "
    "non-dominated firefly also learns from a random archive member.",
    source="Lv, Zhao, Wang and Fan, “Multi-objective firefly algorithm based on compensation factor and elite "
    "learning”, Future Generation Computer Systems 91, 2019. This implementation follows the text of the paper, which "
    "leaves out some details. The authors' code is not available.",
    caveat="This version follows its paper, but its results are much worse than the published results.",
    inactive=inactive,
    keeps_order=True,
)
