"""The scores of a front from a file: of all its points, and of each run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median

from mofalr.files.front_reader import Front
from mofalr.pareto import Array
from mofalr.scoring import Scorer, check_scorable


@dataclass(frozen=True)
class SetScore:
    points: int
    igd: float | None
    hv: float | None
    dominated: int


@dataclass(frozen=True)
class FrontScores:
    pooled: SetScore  # of all the points together
    runs: Mapping[str, SetScore]  # empty unless the file holds several
    hv_is_exact: bool = True  # all of them

    @property
    def median_igd(self) -> float | None:
        return _median([run.igd for run in self.runs.values()], worst=math.inf)

    @property
    def median_hv(self) -> float | None:
        return _median([run.hv for run in self.runs.values()], worst=-math.inf)


def score_front(front: Front, scorer: Scorer, name: str) -> FrontScores:
    """`name` is the file's, for messages."""
    exact: list[bool] = []

    def scored(points: Array) -> SetScore:
        score = scorer(points)
        exact.append(score.hv_is_exact)
        return SetScore(len(points), score.igd, score.hv, len(points) - score.points)

    check_scorable(front.points, name)
    return FrontScores(scored(front.points), {run: scored(points) for run, points in front.runs.items()}, all(exact))


def _median(scores: list[float | None], worst: float) -> float | None:
    """A run without a feasible point has no score and ranks last. Dropping it would flatter the algorithm."""
    middle = median(worst if score is None else score for score in scores)
    return middle if math.isfinite(middle) else None
