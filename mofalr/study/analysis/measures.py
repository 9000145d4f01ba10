"""The numbers by which runs are compared.

A measure is an indicator of a run's final set, or one number from its curve of IGD or of hypervolume. For a new kind,
add it to `KINDS`, and say in `Measure` what it is called and how it is read; every page and command then offers it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mofalr.errors import InputError
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.scoring import Scorer, best_igd, problem_scorer
from mofalr.spec import DEFAULT_ALGORITHM, ProblemSpec, RunSpec, default_settings
from mofalr.study.analysis.indicators import BY_LABEL, INDICATORS
from mofalr.study.analysis.statistics import Arrivals, Side, quartiles
from mofalr.study.storage.curve import scoring_points
from mofalr.study.storage.scored_run import RunScores

KINDS = {"final": "Final", "anytime": "Anytime", "target": "Target"}
KIND = Parameter(
    "measure",
    "final",
    "Measure",
    "The measure is the number by which runs are compared. “Final” is the score at the end of the run. “Anytime” is "
    "the mean score over the whole run, with more weight on the early part (a logarithmic scale of evaluations). "
    "“Target” is the number of evaluations that the run needs to reach a given score.",
    choices=tuple(KINDS),
)
TARGET = Parameter(
    "target",
    0.01,
    "Target",
    "This is the IGD that a run must reach. If the problem has no reference front, the target is a hypervolume "
    "instead.",
    high=1e100,
)

# Multiples of the chosen target, from easy to hard, for the plot of targets reached.
LADDERS = {"IGD": np.geomspace(32, 0.5, 13), "hypervolume": np.linspace(0.4, 1, 13)}

_COLUMNS = {"IGD": 1, "hypervolume": 2}  # of `RunScores.curve`
_TIMES_BEST_IGD = 3
_SHARE_OF_PILOT = 0.98
_LEAST_IGD = 1e-12  # keeps one exact scoring point from making a geometric mean 0


@dataclass(frozen=True)
class Measure:
    indicator: str  # the label of one of INDICATORS; only IGD and hypervolume have curves
    kind: str = "final"
    target: float = 0.0  # counts only if `kind` is "target"

    @property
    def name(self) -> str:
        names = {"anytime": f"anytime {self.indicator}", "target": f"evaluations to {self.indicator} {self.target:g}"}
        return names.get(self.kind, self.indicator)

    @property
    def full_name(self) -> str:
        """The name for a sentence that could be about any kind of measure."""
        return f"final {self.name}" if self.kind == "final" else self.name

    @property
    def sign(self) -> int:
        """1 if smaller is better, −1 if larger is. What is minimised also ranges over powers of ten."""
        return 1 if BY_LABEL[self.indicator].lower_is_better or self.kind == "target" else -1

    @property
    def achievement(self) -> str:
        """What a run has done if it has a value."""
        deeds = {"anytime": "had a feasible solution at every scoring point", "target": "reached the target"}
        found = "enough feasible solutions" if self.is_about_gaps else "a feasible solution"
        return deeds.get(self.kind, f"found {found}")

    @property
    def is_about_gaps(self) -> bool:
        """Such an indicator needs two solutions or more, and is often exactly 0."""
        return self.indicator in ("Spacing", "Spread")

    @property
    def final(self) -> "Measure":
        return Measure(self.indicator)

    @property
    def hardest(self) -> "Measure":
        """With the last target of its ladder."""
        return replace(self, target=self.target * float(LADDERS[self.indicator][-1]))

    def is_known_from(self, scores: RunScores) -> bool:
        """Whether this record of a run can give it exactly."""
        if self.kind == "target" and scores.exact_to is not None:
            return self.final.sign * self.target >= self.final.sign * scores.exact_to
        return self.kind not in scores.lacks

    def of(self, scores: RunScores) -> float | None:
        """None ranks last: see `achievement`."""
        if not self.is_known_from(scores):
            raise ValueError(f"This record of a run cannot give its {self.name}.")
        if self.kind == "target":
            row = self._first_to_reach(scores)
            return None if row is None else float(scores.curve[row, 0])
        if self.kind == "anytime":
            return self.mean(self.at(scores, scoring_points(scores.evaluations)))
        return scores.final(BY_LABEL[self.indicator].name)

    def start_of(self, scores: RunScores) -> float | None:
        """The evaluations that had been spent when the generation that reached the target began."""
        row = self._first_to_reach(scores) if self.kind == "target" else None
        return None if row is None else float(scores.curve[row - 1, 0]) if row else 0.0

    def _first_to_reach(self, scores: RunScores) -> int | None:
        values = self.final.losses(scores.curve[:, _COLUMNS[self.indicator]])
        reached = np.flatnonzero(values <= self.final.sign * self.target)
        return int(reached[0]) if len(reached) else None

    def side(self, values: Sequence[float | None], starts: Sequence[float | None]) -> Side:
        """Some runs as `statistics.differences` takes them. `starts` count only for a target."""
        return Arrivals(self.losses(starts), self.losses(values)) if self.kind == "target" else self.losses(values)

    def at(self, scores: RunScores, evaluations: Array) -> Array:
        """The indicator after the last generation that had ended by then, or else for the initial population."""
        rows = np.maximum(np.searchsorted(scores.curve[:, 0], evaluations, side="right") - 1, 0)
        return scores.curve[rows, _COLUMNS[self.indicator]]

    def mean(self, values: Sequence[float | None] | Array) -> float | None:
        """Geometric for what is minimised. A set with no feasible solution has no IGD, and covers no volume."""
        numbers = np.array(values, dtype=float)
        if self.sign < 0:
            return float(np.nan_to_num(numbers).mean())
        return None if np.isnan(numbers).any() else float(np.exp(np.log(np.maximum(numbers, _LEAST_IGD)).mean()))

    def losses(self, values: Sequence[float | None] | Array) -> Array:
        """Values turned so that smaller is better. A run with no value is worse than any other."""
        numbers = np.array(values, dtype=float)
        return np.where(np.isnan(numbers), np.inf, self.sign * numbers)

    def quartiles(self, values: Sequence[float | None] | Array) -> Array:
        """Lower, median and upper, along the first axis; NaN where one falls on runs with no value."""
        found = quartiles(self.losses(values))[:: self.sign]
        return np.where(np.isinf(found), np.nan, self.sign * found)


IGD = Measure("IGD")
HYPERVOLUME = Measure("hypervolume")


@dataclass(frozen=True)
class MeasureChoice:
    """What a user asks for. The default indicator and the default target depend on the problem."""

    kind: str = "final"
    target: float | None = None
    indicator: str | None = None  # a name from INDICATORS; by default IGD, or hypervolume where there is no front
    has_ladder: bool = False  # the other targets of LADDERS are needed too

    def asks_the_same_as(self, other: "MeasureChoice") -> bool:
        is_alike = (self.kind, self.indicator) == (other.kind, other.indicator)
        return is_alike and (self.kind != "target" or self.target == other.target)

    def on(self, problem: ProblemSpec) -> Measure:
        usual = INDICATORS["hv" if problem.build().front is None else "igd"]
        indicator = INDICATORS[self.indicator or usual.name]
        if why := indicator.why_not_on(problem):
            raise InputError(why)
        if self.kind != "final" and indicator is not usual:
            raise InputError(
                f"On {problem.name}, the measure “{self.kind}” uses {usual.label}, which is recorded during a run. "
                f"{indicator.title} is known only at the end of a run, so choose the measure “final” for it."
            )
        measure = Measure(indicator.label, self.kind)
        return replace(measure, target=self.target_on(problem)) if self.kind == "target" else measure

    def is_met_by(self, spec: RunSpec, scores: RunScores) -> bool:
        """Whether this record will do. If not, the run must be computed again."""
        if self.kind != "target" or scores.exact_to is None:
            return self.kind not in scores.lacks
        return self._hardest_on(spec.problem).is_known_from(scores)

    def enough_on(self, problem: ProblemSpec) -> float | None:
        """The score after which a new run need not be scored in every generation. None if there is no such score.

        It serves the whole ladder of the default target. A run for a harder one then serves any target at all.
        """
        usual = MeasureChoice("target").on(problem).hardest
        asked = self._hardest_on(problem) if self.kind == "target" else usual
        return usual.target if usual.final.sign * asked.target >= usual.final.sign * usual.target else None

    def _hardest_on(self, problem: ProblemSpec) -> Measure:
        measure = MeasureChoice("target", self.target).on(problem)
        return measure.hardest if self.has_ladder else measure

    def check(self, problems: Iterable[ProblemSpec]) -> None:
        """Refuse an indicator that one of them cannot give, before any run is made."""
        for problem in problems if self.indicator else ():
            self.on(problem)

    def target_on(self, problem: ProblemSpec) -> float:
        built = problem.build()
        return default_target(built, problem_scorer(built)) if self.target is None else self.target


FINAL = MeasureChoice()


def why_unscored(problem: ProblemSpec) -> str:
    """Empty if its runs get a score."""
    why = "" if problem.build().front is not None else problem_scorer(problem.build()).why_no_hv
    return why and f"Runs on {problem.name} cannot be compared. {why} {problem.build().details.front_advice}".strip()


def default_target(problem: Problem, scorer: Scorer) -> float:
    """About three times the best IGD of the problem's usual archive, or most of the pilot run's hypervolume.

    It ignores a run's own archive size, so that all runs on a problem share it.
    """
    if scorer.front is None:
        return float(f"{_SHARE_OF_PILOT * scorer.pilot_hv:.3g}")
    if problem.details.target:
        return problem.details.target
    usual = int(default_settings(problem, DEFAULT_ALGORITHM)["archive"])
    points = max(1, min(usual, len(scorer.front) // 2))  # as many points as the front has would give 0
    return float(f"{_TIMES_BEST_IGD * (best_igd(scorer, points) or 0):.1g}")
