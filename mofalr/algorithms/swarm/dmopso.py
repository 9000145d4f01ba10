"""dMOPSO: one particle and one leader for each direction."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.decomposition import ideal_point, pbi, unit
from mofalr.algorithms.operators.start import advanced, defined, weights_and_population
from mofalr.algorithms.swarm.particles import fly, remember
from mofalr.parameters import Sizes
from mofalr.pareto import Array

AGE_LIMIT = 2  # generations without improvement, after which a particle restarts


def search(task: Task, p: Sizes, rng: Generator) -> Iterator[Generation]:
    weights, swarm = weights_and_population(task, p.population, rng)
    best, directions, z = swarm, unit(weights), ideal_point(swarm)
    v, age = np.zeros_like(swarm.X), np.zeros(len(swarm), dtype=int)
    leaders = assign(defined(swarm), directions, z)
    yield Generation(swarm, leaders)
    while task.left:
        x, (r1, r2) = swarm.X, rng.random((2, len(swarm), 1))
        x, v = fly(x, 0.4 * v + r1 * (best.X - x) + r2 * (leaders.X - x), task, rebound=-1)
        old = age >= AGE_LIMIT
        gap = leaders.X[old] - best.X[old]
        # The mean really is half the difference, not the midpoint, so restarts lean towards the origin.
        x[old], v[old], age[old] = gap / 2 + np.abs(gap) * rng.standard_normal(gap.shape), 0, 0
        moved = task.evaluate(x)
        swarm, z = advanced(swarm, moved), ideal_point(moved, z)
        improved = (pbi(swarm.F - z, directions) <= pbi(best.F - z, directions)) & (swarm.violation == 0)
        best, age = remember(best, swarm, improved), np.where(improved, 0, age + 1)
        leaders = assign(joined(leaders, defined(moved)), directions, z)
        yield Generation(swarm, leaders)


def assign(offered: Solutions, directions: Array, z: Array) -> Solutions:
    """Each direction in turn takes the best solution that is still free. If they run out, all are free again."""
    if not len(offered):
        return offered
    rows: list[int] = []
    for cost in np.ascontiguousarray(pbi((offered.F - z)[:, None], directions).T):
        if len(rows) % len(offered) == 0:
            taken = np.zeros(len(offered))
        rows.append((cost + taken).argmin())
        taken[rows[-1]] = np.inf
    return offered[np.array(rows)]


ALGORITHM = Algorithm(
    "dmopso",
    "dMOPSO",
    search,
    Sizes(),
    idea="Each particle has its own direction in objective space, and it follows the best solution for that "
    "direction. A particle that stops improving is restarted.",
    source="Zapotecas Martínez and Coello Coello, “A multi-objective particle swarm optimizer based on "
    f"decomposition”, GECCO 2011. {PLATEMO}",
    has_archive=False,
    handles_constraints=False,
    keeps_order=True,
)
