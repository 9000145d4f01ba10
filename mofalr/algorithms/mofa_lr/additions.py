"""This project's ways of using the archive in the search. None of them is in the paper."""

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Solutions
from mofalr.algorithms.mofa_lr.equations import random_indices
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.algorithms.mofa_lr.ranking import less_crowded_of_two
from mofalr.pareto import Array
from mofalr.pareto.crowding import to_unit_range

LONGEST_STEP = 1.5  # of a differential mutation, as a multiple of its direction
WHOLE_STEPS = 0.3  # the share of differential mutations that change every variable


def champions(F: Array, count: int, rng: Generator) -> Array:
    """For each of `count` random weightings of the objectives, the row with the least weighted sum.

    Dominance cannot tell which of the archive's members have come closest to the front. A weighted sum can.
    """
    return (rng.exponential(size=(count, F.shape[1])) @ to_unit_range(F).T).argmin(axis=1)


def restart_rows(F: Array, count: int, p: Params, rng: Generator) -> Array:
    """Where restarts begin: at a champion, or else at the less crowded of two archive members."""
    rows = less_crowded_of_two(F, count, rng)
    at_champion = rng.random(count) < p.champion
    rows[at_champion] = champions(F, np.count_nonzero(at_champion), rng)
    return rows


def differential_steps(x: Array, archive: Solutions, p: Params, rng: Generator) -> Array:
    """s·(champion − x + a − b), for two random archive members a and b, as in differential evolution.

    Differences between good points shrink as the archive converges, and they point along a valley or a constraint's
    boundary. Only a step in all variables keeps that direction.
    """
    n, D = x.shape
    a, b = archive.X.take(random_indices(len(archive), 2 * n, rng).reshape(2, n), 0)
    direction = archive.X.take(champions(archive.F, n, rng), 0) - x + a - b
    s, whole = rng.random((2, n, 1))
    return LONGEST_STEP * s * direction * (moving_variables(n, D, p, rng) | (whole < WHOLE_STEPS))


def moving_variables(n: int, D: int, p: Params, rng: Generator) -> Array:
    """For each of n fireflies, which of its D variables move. One always does."""
    moving = rng.random((n, D)) < p.move_share
    moving[np.arange(n), random_indices(D, n, rng)] = True
    return moving
