"""IGD and hypervolume of a result. This is the only place where a run meets the true front."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated
from mofalr.pareto.indicators import hypervolume, igd
from mofalr.pareto.spread import best_spread
from mofalr.problems import Problem
from mofalr.run import as_problem, solve
from mofalr.spec import method_for

BOX = 1.1  # hypervolume is measured from the ideal point to this multiple of the front's range
# By number of objectives: the time for exact hypervolume grows steeply with it.
_MOST_POINTS = {4: 50_000, 5: 10_000, 6: 1_000, 7: 300, 8: 150, 9: 80, 10: 60}
PILOT = {"evaluations": 10_000, "population": 100, "archive": 100, "seed": 0}


@dataclass(frozen=True)
class Score:
    """None where undefined: IGD needs a reference front, and both need a feasible solution."""

    points: int
    igd: float | None
    hv: float | None


@dataclass(frozen=True, eq=False)
class Scorer:
    """One fixed yardstick for every set on a problem. It takes objectives with their own signs."""

    signs: Array
    ideal: Array  # with every objective minimised, as are `span` and `front`
    span: Array
    scaled: bool  # IGD is measured in units of `span`
    front: Array | None  # in the units of IGD

    def __call__(self, F: Array, violation: Array | None = None) -> Score:
        F = self._counted(F, violation)
        return Score(len(F), self._igd(F), self._hv(F))

    def progress(self, F: Array, violation: Array | None = None) -> float | None:
        """The figure that a curve shows: IGD if there is a front, else hypervolume."""
        F = self._counted(F, violation)
        return self._hv(F) if self.front is None else self._igd(F)

    def _counted(self, F: Array, violation: Array | None) -> Array:
        F = (F if violation is None else F[violation == 0]) * self.signs
        return F[nondominated(F)]

    def _igd(self, F: Array) -> float | None:
        if self.front is None or not len(F):
            return None
        return igd((F - self.ideal) / self.span if self.scaled else F, self.front)

    def _hv(self, F: Array) -> float | None:
        return hypervolume((F - self.ideal) / (BOX * self.span), np.ones(F.shape[1])) if len(F) else None


def front_scorer(front: Array, signs: Array | None = None, scaled: bool = False) -> Scorer:
    signs = np.ones(1) if signs is None else signs
    front = front * signs
    ideal, span = _box(front)
    return Scorer(signs, ideal, span, scaled, (front - ideal) / span if scaled else front)


@lru_cache(maxsize=32)
def problem_scorer(problem: Problem) -> Scorer:
    """Scores against the problem's front.

    With no front, a short pilot run fixes the hypervolume's box, so that all runs on the problem share one. No
    algorithm sees the pilot's points.
    """
    if problem.front is not None:
        return front_scorer(_checked(problem.front, "front"), problem.signs, problem.scale_objectives)
    pilot = solve(problem, method_for(problem, "mofa-lr-plus", PILOT))
    ideal, span = _box(pilot.F * problem.signs) if len(pilot.F) else (np.zeros(1), np.ones(1))
    return Scorer(problem.signs, ideal, span, True, None)


def scorer_for(problem: Problem, front: Array | None = None) -> Scorer:
    """Scores against `front` if one is given, else against the problem's own."""
    if front is None:
        return problem_scorer(problem)
    _same_objectives(front, "The reference front", problem.n_objectives, problem.name)
    return front_scorer(front, problem.signs, problem.scale_objectives)


@lru_cache(maxsize=256)
def best_igd(scorer: Scorer, points: int) -> float | None:
    """The lowest IGD found for this many points placed directly on the front."""
    return None if scorer.front is None else igd(best_spread(scorer.front, points), scorer.front)


def score(F: Any, problem: Any = None, *, front: Any = None) -> Score:
    """IGD and hypervolume of the non-dominated rows of F, against a problem's front or a `front` of your own."""
    F = _checked(F, "F")
    front = None if front is None else _checked(front, "front")
    if problem is not None:
        problem = as_problem(problem)
        if front is None and problem.front is None:
            raise InputError(f"{problem.name} has no reference front. Pass one as front.")
        scorer = scorer_for(problem, front)
    elif front is not None:
        scorer = front_scorer(front)
    else:
        raise InputError("score needs a problem or a front to score against.")
    _same_objectives(F, "The set to score", len(scorer.ideal), "the reference front")
    check_scorable(F, "F")
    return scorer(F)


def check_scorable(F: Array, name: str) -> None:
    rows, objectives = F.shape
    if objectives > max(_MOST_POINTS):
        raise InputError(f"{name} has {objectives} objectives; at most {max(_MOST_POINTS)} can be scored.")
    if rows > (most := _MOST_POINTS.get(objectives, rows)):
        raise InputError(f"{name} has {rows:,} points; with {objectives} objectives the limit is {most:,}.")


def _box(F: Array) -> tuple[Array, Array]:
    span = np.ptp(F, axis=0)
    return F.min(axis=0), np.where(span > 0, span, 1.0)


def _checked(points: Any, name: str) -> Array:
    try:
        points = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a table of numbers, one row for each point.") from None
    if points.ndim != 2 or len(points) == 0 or points.shape[1] < 2:
        raise InputError(f"{name} must have shape (n, M) with n ≥ 1 and M ≥ 2, not {points.shape}.")
    if not np.isfinite(points).all():
        raise InputError(f"Row {np.argmin(np.isfinite(points).all(axis=1)) + 1} of {name} holds NaN or infinity.")
    return points


def _same_objectives(points: Array, name: str, expected: int | None, other: str) -> None:
    if expected not in (None, points.shape[1]):
        raise InputError(f"{name} has {points.shape[1]} objectives, but {other} has {expected}.")
