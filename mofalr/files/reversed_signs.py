"""Noticing a front that holds minus an objective, as tools that can only minimise save it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mofalr.errors import known_name
from mofalr.files.front_reader import Front
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated
from mofalr.problems import Problem
from mofalr.scoring import Scorer

_SAMPLE = 1_000  # points
_NEAR = 0.02  # a share of an objective's range


def objective_names(front: Front, like: Problem | Front | None) -> tuple[str, ...]:
    """The problem's names, else the file's, else f1, f2, …"""
    names = like.objective_names if isinstance(like, Problem) else front.names
    return names or tuple(f"f{m + 1}" for m in range(front.points.shape[1]))


def named_objectives(wanted: Sequence[str], names: Sequence[str]) -> list[int]:
    """The places of the objectives that a user has named."""
    return [names.index(known_name("objective", name, names)) for name in wanted]


def negated(front: Front, objectives: Sequence[int]) -> Front:
    """The front with the sign of these objectives reversed."""
    factors = np.where(np.isin(np.arange(front.points.shape[1]), objectives), -1.0, 1.0)
    return replace(front, points=front.points * factors, runs={name: F * factors for name, F in front.runs.items()})


def seemingly_reversed(front: Front, signs: Array, scorer: Scorer | None) -> list[int]:
    """The objectives that fit far better with the other sign. `scorer`, if any, tells where good values lie."""
    points = next((run for run in front.runs.values() if len(run)), front.points)  # runs dominate one another
    F = points[:: -(-len(points) // _SAMPLE)] * signs
    as_read = len(nondominated(F))

    def nondominated_if(flipped: Array) -> int:
        return len(nondominated(np.where(flipped, -F, F)))

    away, away_if_flipped = _distance(F, scorer), _distance(-F, scorer)
    misplaced = (away > _NEAR) & (away_if_flipped < away / 4)
    # A poor front can lie where the mirror image of a good one would. It stops being a front if it is mirrored.
    if misplaced.any() and not as_read > max(len(F) / 2, 2 * nondominated_if(misplaced)):
        return np.flatnonzero(misplaced).tolist()
    # Where the place tells nothing, the shape may: the points are a front only if every objective is minimised.
    maximised = (signs < 0) & (away_if_flipped <= away + _NEAR)
    if len(F) >= 5 and maximised.any() and 2 * as_read < 0.9 * len(F) <= nondominated_if(maximised):
        return np.flatnonzero(maximised).tolist()
    return []


def reversal_note(file: str, names: Sequence[str]) -> str:
    return (
        f"{file}: The sign of {' and '.join(names)} seems reversed. This happens when a tool can only minimise, and "
        "saves a maximised objective with a minus sign. The values were read without any change."
    )


def _distance(F: Array, scorer: Scorer | None) -> Array:
    """For each objective, how far the points lie outside the range of good values: the mean, as a share of it."""
    if scorer is None or scorer.why_no_hv or (scorer.front is None and scorer.reference_point is not None):
        return np.zeros(F.shape[1])
    return np.maximum(np.maximum(scorer.ideal - F, F - scorer.ideal - scorer.span), 0).mean(axis=0) / scorer.span
