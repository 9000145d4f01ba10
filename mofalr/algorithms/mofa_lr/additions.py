"""This project's ways of using the archive in the search. None of them is in the paper."""

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Solutions
from mofalr.algorithms.mofa_lr.equations import random_indices
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.algorithms.mofa_lr.ranking import less_crowded_of_two
from mofalr.algorithms.mofa_lr.sparse_moves import moving_variables
from mofalr.pareto import Array
from mofalr.pareto.crowding import to_unit_range

LONGEST_STEP = 1.5  # of a differential mutation, as a multiple of its direction
BEND = 0.3  # the scatter of each variable's part in a step along the front
NEAREST_OF = 12  # a neighbour is the nearest of this many random archive members


def champions(F: Array, count: int, rng: Generator) -> Array:
    """For each of `count` random weightings of the objectives, the row with the least weighted sum.

    Dominance cannot tell which of the archive's members have come closest to the front. A weighted sum can.
    """
    weights = rng.exponential(size=(count, F.shape[1])) ** 3  # cubed, so that the ends of a front get their turn
    return (weights @ to_unit_range(F).T).argmin(axis=1)


def restart_rows(F: Array, count: int, p: Params, rng: Generator) -> Array:
    """Where restarts begin: at a champion, or else at the less crowded of two archive members."""
    rows = less_crowded_of_two(F, count, rng)
    at_champion = rng.random(count) < p.champion
    rows[at_champion] = champions(F, int(at_champion.sum()), rng)
    return rows


def differential_steps(
    parents: Solutions, swarm: Solutions, archive: Solutions, spent: int, p: Params, rng: Generator
) -> Array:
    """Steps made of differences between known points, as in differential evolution. There are three kinds:

    - half set some variables to champion + a − b, for two random fireflies a and b, which can jump between optima;
    - a sixth go towards that point in all variables, which follows a valley that lies across the axes;
    - a third follow the front, and with it any constraint's boundary that the front lies on.

    The differences shrink as the search converges, so the steps need no schedule.
    """
    n, D = parents.X.shape
    kind, length = rng.random((2, n))
    a, b = swarm.X.take(random_indices(len(swarm), 2 * n, rng).reshape(2, n), 0)
    direction = archive.X.take(champions(archive.F, n, rng), 0) - parents.X + a - b
    near = (kind < 1 / 3).nonzero()[0]
    direction[near] = along_front(parents[near], archive, rng)
    moving = moving_variables(n, D, spent, p, rng)
    return direction * np.where(kind[:, None] < 1 / 2, LONGEST_STEP * length[:, None], moving)


def along_front(parents: Solutions, archive: Solutions, rng: Generator) -> Array:
    """a − b + u(x − c), for three archive members near x. The last term leads outwards at an end of the front."""
    a, b, c = archive.X.take(neighbours(parents.F, archive.F, 3, rng), 0)
    direction = a - b + rng.random((len(parents), 1)) * (parents.X - c)
    return direction * rng.normal(1, BEND, direction.shape)  # a straight step would leave a curved boundary


def neighbours(F: Array, members: Array, count: int, rng: Generator) -> Array:
    """`count` times for each row of F, the nearest of a few random `members`, other than itself."""
    drawn = random_indices(len(members), count * len(F) * NEAREST_OF, rng).reshape(count, len(F), NEAREST_OF)
    gaps = np.zeros(drawn.shape)
    for f, theirs in zip(F.T, members.T, strict=True):
        span = np.ptp(theirs) or 1.0
        gaps += np.minimum(np.abs(theirs[drawn] - f[:, None]), 1e6 * span) / span  # the limit prevents overflow
    nearest = np.where(gaps > 0, gaps, np.inf).argmin(axis=2, keepdims=True)
    return np.take_along_axis(drawn, nearest, axis=2)[..., 0]
