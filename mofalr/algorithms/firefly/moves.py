"""The move that the firefly rivals share: towards every dominator in turn, from the state at the generation's start."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Solutions, Task, joined
from mofalr.algorithms.operators.selection import least_among_feasible
from mofalr.parameters import Sizes, declare
from mofalr.pareto import Array
from mofalr.pareto.dominance import dominance_matrix

_WORK = 50_000_000  # the most coordinates moved between two evaluations, so that a large run can be stopped


@dataclass(frozen=True)
class FireflyParams(Sizes):
    gamma: float = declare(
        1.0,
        "Light absorption",
        "This sets how fast the attraction fades with the distance r: β = β₀·exp(−γr²). If you raise it, only nearby "
        "fireflies attract each other.",
        symbol="γ",
        high=100,
        log=True,
    )
    beta0: float = declare(
        1.0,
        "Attractiveness",
        "This is the attraction between two fireflies at distance 0. If you raise it, a dominated firefly takes a "
        "longer step towards better fireflies. At 0 there is no attraction.",
        symbol="β₀",
        high=3,
    )
    alpha: float = declare(
        0.2,
        "Step size",
        "This is the size of the random step, as a share of each variable's range. If you raise it, the fireflies "
        "explore more widely, but less precisely.",
        symbol="α",
        high=2,
        log=True,
    )
    noise: str = declare(
        "uniform",
        "Random step",
        "The random step is drawn from a uniform or a normal distribution. The papers allow both, and they do not say "
        "which was used for their results.",
        choices=("uniform", "normal"),
    )
    cooling: str = declare(
        "none",
        "Cooling of α",
        "Cooling makes the step size α smaller during the run. With “Budget”, α falls to 1/10,000 of its first value "
        "by the end of the run. With “Generation”, α shrinks by 10% in each generation. With “None”, α stays the same.",
        choices=("none", "budget", "generation"),
    )


def inactive(p: FireflyParams) -> dict[str, str]:
    rules = [
        (p.beta0 == 0, "gamma compensation", "β₀ is 0, so there is no attraction."),
        (p.alpha == 0, "noise cooling", "α is 0, so there is no random step."),
    ]
    return {name: why for applies, names, why in rules if applies for name in names.split() if hasattr(p, name)}


def weighted_best(swarm: Solutions, archive: Solutions, rng: Generator) -> Array:
    """g*, the position with the least randomly weighted sum of objectives. The archive helps out an undefined swarm."""
    among = swarm if swarm.violation.min() < np.inf else archive
    return among.X[least_among_feasible(among.F @ rng.random(among.F.shape[1]), among.violation)]


def between_best_and_elite(swarm: Solutions, archive: Solutions, rng: Generator) -> Array:
    """For each firefly, a random point between g* and a random archive member."""
    c, elite = rng.random((len(swarm), 1)), archive.X[rng.integers(len(archive), size=len(swarm))]
    return c * weighted_best(swarm, archive, rng) + (1 - c) * elite


def sweep(
    swarm: Solutions, free: Array, t: int, task: Task, p: FireflyParams, rng: Generator, m: float = 1.0
) -> Solutions:
    """Move and evaluate generation t. A firefly that nobody dominates goes to its row of `free`, plus a random step."""
    x, dominated_by = swarm.X, dominance_matrix(swarm.F, swarm.violation).T
    cooled = {"none": 1.0, "budget": 10 ** (-4 * task.progress), "generation": 0.9**t}[p.cooling]
    reach = p.alpha * cooled * (task.upper - task.lower)
    start = np.where(dominated_by.any(axis=1, keepdims=True), x, free + reach * _noise(x.shape, p, rng))
    count = max(1, _WORK // x.size)
    blocks = [slice(i, i + count) for i in range(0, min(len(x), task.left), count)]
    return joined(*(task.evaluate(attracted(start[b], x, dominated_by[b], reach, m, task, p, rng)) for b in blocks))


def attracted(
    start: Array, x: Array, dominated_by: Array, reach: Array, m: float, task: Task, p: FireflyParams, rng: Generator
) -> Array:
    """y ← clip(y + m·β·(x_j − y) + α·ε) for each dominator j in turn. All fireflies take their k-th step together."""
    steps = dominated_by.sum(axis=1)
    order = np.argsort(-steps, kind="stable")  # so that those still moving are always the first rows
    moved, dominators = start[order], np.argsort(~dominated_by[order], axis=1, kind="stable").T
    still_moving = len(steps) - np.bincount(steps).cumsum()[:-1]
    # NumPy is faster on arrays of one shape than when it has to broadcast a short row.
    lower, upper, reach = (np.tile(row, (len(start), 1)) for row in (task.lower, task.upper, reach))
    for j, n in zip(dominators, still_moving.tolist(), strict=False):
        y = moved[:n]
        offset = x.take(j[:n], axis=0) - y
        offset *= (m * p.beta0 * np.exp(-p.gamma * np.vecdot(offset, offset)))[:, None]
        y += offset
        y += reach[:n] * _noise(y.shape, p, rng)
        np.minimum(np.maximum(y, lower[:n], out=y), upper[:n], out=y)
    return moved[order.argsort()]


def _noise(shape: tuple[int, ...], p: FireflyParams, rng: Generator) -> Array:
    """ε. Where α is 0 its kind must not matter, not even to how many random numbers are used up."""
    return rng.standard_normal(shape) if p.noise == "normal" and p.alpha else rng.random(shape) - 0.5
