"""NMPSO: a particle swarm whose archive is kept by the balanceable fitness estimate (BFE)."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.operators import PLATEMO
from mofalr.algorithms.operators.selection import scaled
from mofalr.algorithms.operators.start import advanced, first_population
from mofalr.algorithms.operators.variation import archive_children
from mofalr.algorithms.swarm.particles import better_somewhere, from_best_tenth, inertia, pull, remember
from mofalr.parameters import Sizes
from mofalr.pareto import Array
from mofalr.pareto.dominance import dominance_matrix

_BLOCK = 50  # rows of distances made at once, to keep temporary arrays small


def search(task: Task, p: Sizes, rng: Generator) -> Iterator[Generation]:
    swarm = best = first_population(task, p.population, rng)
    v, archive = np.zeros_like(swarm.X), swarm[swarm.best(repeats=True)]
    if len(archive):
        archive = offer(archive[: p.archive], archive[p.archive :], p.archive, rng)
    yield Generation(swarm, archive)
    while task.left:
        x, leaders = swarm.X, from_best_tenth(archive, len(swarm), rng)
        v = inertia(v, rng) + pull(best.X - x, rng) + pull(leaders - x, rng) + pull(leaders - best.X, rng)
        moved = task.evaluate(x + v)
        swarm, archive = advanced(swarm, moved), offer(archive, moved, p.archive, rng)
        best = remember(best, swarm, better_somewhere(swarm, best))
        archive = offer(archive, task.evaluate(archive_children(archive.X, task, rng)), p.archive, rng)
        yield Generation(swarm, archive)


def offer(archive: Solutions, batch: Solutions, size: int, rng: Generator) -> Solutions:
    """Newcomers enter one by one, and each overflow costs the least fit its place. The result is sorted best first."""
    everyone = joined(archive, batch)
    y = scaled(everyone.F, archive.F.min(axis=0), np.ptp(archive.F, axis=0))
    dominates, gaps = dominance_matrix(everyone.F, everyone.violation), squared_shifted_distances(y)
    dominated_by = np.ascontiguousarray(dominates.T)
    inside = np.arange(len(y)) < len(archive)
    members = np.arange(len(archive))
    traits = convergence_traits(y)
    gap = traits[3]  # to the nearest member; kept up to date for members only
    gap[members] = gaps[: len(archive), : len(archive)].min(axis=1)
    for k in range(len(archive), len(y)):
        if np.count_nonzero(dominated_by[k] & inside):
            continue
        before = gap.copy()
        gap[k] = gaps[k].take(members).min()
        np.minimum(gap, gaps[:, k], out=gap)
        inside[k] = True
        leaving = (dominates[k] & inside).nonzero()[0].tolist()
        if not leaving and len(members) == size:
            crowd = inside.nonzero()[0]
            leaving = [crowd[fitness(traits.take(crowd, axis=1), rng).argmin()]]
            if leaving[0] == k:
                inside[k], gap[:] = False, before
                continue
        for victim in leaving:
            inside[victim] = False
        members = inside.nonzero()[0]
        for victim in leaving:
            for i in ((gaps[:, victim] == gap) & inside).nonzero()[0].tolist():
                gap[i] = gaps[i].take(members).min()
    if len(members) > 1:
        members = members[np.argsort(-fitness(traits[:, members], rng), kind="stable")]
    return everyone[members]


def squared_shifted_distances(y: Array) -> Array:
    """Entry [i, j] counts only the objectives in which j is worse than i."""
    gaps = np.zeros((len(y), len(y)))
    for f, i in product(np.ascontiguousarray(y.T), range(0, len(y), _BLOCK)):
        gaps[i : i + _BLOCK] += np.maximum(f - f[i : i + _BLOCK, None], 0) ** 2
    np.fill_diagonal(gaps, np.inf)
    return gaps


def convergence_traits(y: Array) -> Array:
    """Rows: Cv; d₁ along the diagonal; d₂ away from it; and room for the squared shifted distance."""
    squares, d1 = (y * y).sum(axis=1), y.sum(axis=1) / np.sqrt(y.shape[1])
    return np.array([1 - np.sqrt(squares), d1, np.sqrt(np.maximum(squares - d1 * d1, 0)), np.zeros(len(y))])


def fitness(traits: Array, rng: Generator) -> Array:
    """BFE = α·Cd + β·Cv, where α and β depend on which of a member's traits lie above the mean. Overwrites `traits`."""
    Cv, Cd = traits[0], traits[3]
    np.sqrt(Cd, out=Cd)
    Cd -= Cd[Cd.argmin()]
    Cd /= Cd[Cd.argmax()] or 1.0
    kind = _BITS.dot(traits > traits.sum(axis=1, keepdims=True) / len(Cv))
    weights = _LEAST.take(kind, axis=1) + _RANGE.take(kind, axis=1) * rng.random((2, len(Cv)))
    return weights[0] * Cd + weights[1] * Cv


def _weights(converged: bool, far: bool, outlying: bool, roomy: bool) -> tuple[float, float]:
    """α and β. 0.8 stands for a draw from U(0.8, 1.1)."""
    if converged:
        return ((0.9, 1) if roomy else (0.6, 1)) if far else ((1, 1) if roomy else (0.8, 1))
    if outlying and not far:
        return (1, 1) if roomy else (0.8, 0.8)
    return (1, 0.2) if roomy else (0.2, 0.2)


_BITS = np.array([8, 4, 2, 1])
_LEAST = np.array([_weights(*kind) for kind in product((False, True), repeat=4)]).T.copy()
_RANGE = np.where(_LEAST == 0.8, 0.3, 0.0)

ALGORITHM = Algorithm(
    "nmpso",
    "NMPSO",
    search,
    Sizes(),
    idea="NMPSO is a particle swarm for many objectives. Its archive keeps the solutions with the best balance of "
    "convergence and spread. The archive members also make children by crossover and mutation.",
    source="Lin, Liu, Zhu, Tang, Song, Chen, Coello Coello, Wong and Zhang, “Particle swarm optimization with a "
    f"balanceable fitness estimation for many-objective optimization problems”, IEEE TEVC 22(1), 2018. {PLATEMO}",
    keeps_order=True,
)
