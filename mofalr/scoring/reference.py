"""What a problem is scored against: its front, a given front, a reference point, or else a pilot run."""

import sys
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated
from mofalr.problems import Problem
from mofalr.run import solve
from mofalr.scoring.pilot import PILOTS, box_scorer, pilot_method, pilot_notice
from mofalr.scoring.scorer import Scorer, front_scorer

_MOST_OBJECTIVES = 31  # moocore's limit


@lru_cache(maxsize=32)
def problem_scorer(problem: Problem) -> Scorer:
    """Scores against the problem's front.

    With no front, a short pilot run fixes the hypervolume's box, so that all runs on the problem share one. No
    algorithm sees the pilot's points.
    """
    if problem.front is not None:
        return front_scorer(checked_points(problem.front, "front"), problem.signs, problem.scale_objectives)
    problem.details.check_computed()
    if problem not in PILOTS and not problem.details.is_trusted:  # a user's function may be a costly simulation
        print(f"mofalr: {pilot_notice(problem)}", file=sys.stderr, flush=True)
    pilot = PILOTS.get(problem) or solve(problem, pilot_method(problem))
    if problem.details.sizes:
        PILOTS[problem] = pilot
    return replace(box_scorer(problem, pilot), why_no_igd=problem.details.front_advice)


def checked_front(front: Any, problem: Problem) -> Array:
    points = checked_points(front, "front")
    check_same_objectives(points, "The reference front", problem.n_objectives, problem.name)
    return points


def scorer_for(problem: Problem, front: Array | None = None) -> Scorer:
    """Scores against `front` if one is given, else against the problem's own."""
    if front is None:
        return problem_scorer(problem)
    return front_scorer(checked_front(front, problem), problem.signs, problem.scale_objectives)


def with_reference_point(scorer: Scorer | None, point: Any, signs: Array, objectives: int) -> Scorer:
    """It keeps the IGD of `scorer`, if there is one. `point` has the objectives' own signs."""
    try:
        corner = np.array(point.replace(",", " ").split() if isinstance(point, str) else point, dtype=float)
    except (TypeError, ValueError):
        corner = np.empty(0)
    if corner.shape != (objectives,) or not np.isfinite(corner).all():
        raise InputError(
            f"The reference point must be {objectives} numbers, one for each objective, not {quoted(point)}."
        )
    scorer = scorer or Scorer(signs, np.zeros(objectives), np.ones(objectives), False, None)
    return replace(scorer, reference_point=corner * signs)


def reference_point_warnings(scorer: Scorer, F: Array) -> list[str]:
    if scorer.reference_point is None or not len(F) or (F * scorer.signs < scorer.reference_point).all(axis=1).any():
        return []
    return [
        "No solution is better than the reference point in every objective, so the hypervolume is 0. The reference "
        "point must lie above the values of a minimised objective, and below the values of a maximised objective."
    ]


def front_warnings(front: Array, signs: Array) -> list[str]:
    """No point of a true front dominates another. Where some do, the senses are often wrong."""
    dominated = len(front) - len(nondominated(front * signs))
    note = (
        f"In the reference front, {dominated:,} of the {len(front):,} points are dominated by other points. A true "
        "front has no dominated points."
    )
    return [note] if dominated else []


def check_scorable(F: Array, name: str) -> None:
    if F.shape[1] > _MOST_OBJECTIVES:
        raise InputError(f"{name} has {F.shape[1]} objectives; at most {_MOST_OBJECTIVES} can be scored.")


def checked_points(points: Any, name: str) -> Array:
    try:
        points = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a table of numbers, one row for each point.") from None
    if points.ndim != 2 or len(points) == 0 or points.shape[1] < 2:
        raise InputError(f"{name} must have shape (n, M) with n ≥ 1 and M ≥ 2, not {points.shape}.")
    if not np.isfinite(points).all():
        raise InputError(f"Row {np.argmin(np.isfinite(points).all(axis=1)) + 1} of {name} holds NaN or infinity.")
    return points


def check_same_objectives(points: Array, name: str, expected: int | None, other: str) -> None:
    if expected not in (None, points.shape[1]):
        raise InputError(f"{name} has {points.shape[1]} objectives, but {other} has {expected}.")
