"""Yang's multi-objective firefly algorithm, as MOFA-LR's authors restate it."""

from collections.abc import Iterator
from itertools import count

from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Task, joined
from mofalr.algorithms.firefly.grid import GridParams, grid_archive
from mofalr.algorithms.firefly.moves import inactive, sweep, weighted_best
from mofalr.algorithms.operators.start import advanced, first_population


def search(task: Task, p: GridParams, rng: Generator) -> Iterator[Generation]:
    swarm = first_population(task, p.population, rng)
    archive = grid_archive(swarm, p, rng)
    for t in count():
        yield Generation(swarm, archive)
        if not task.left:
            return
        moved = sweep(swarm, weighted_best(swarm, archive, rng), t, task, p, rng)
        swarm, archive = advanced(swarm, moved), grid_archive(joined(archive, moved), p, rng)


ALGORITHM = Algorithm(
    "mofa",
    "MOFA",
    search,
    GridParams(),
    idea="MOFA is the original multi-objective firefly algorithm. A firefly moves towards each firefly that dominates "
    "it. A non-dominated firefly moves to a random position near the firefly with the best randomly weighted sum of "
    "the objectives.",
    source="Yang, “Multiobjective firefly algorithm for continuous optimization”, Engineering with Computers 29(2), "
    "2013. This implementation follows the descriptions in the CFMOFA and MOFA-LR papers. Yang's own text was not "
    "checked, and his demonstration program is a different algorithm.",
    inactive=inactive,
    keeps_order=True,
)
