"""The six indicators of a run's final set: what they are called, and what they mean."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from mofalr.parameters import Parameter
from mofalr.result import Result
from mofalr.scoring import FURTHER, problem_scorer
from mofalr.spec import ProblemSpec, RunSpec
from mofalr.study.storage.scored_run import ScoresByRun

FinalSet = Callable[[RunSpec], Result | None]  # None if the store has dropped the run


@dataclass(frozen=True)
class Indicator:
    name: str  # in flags, links and the headers of tables
    label: str  # in the middle of a sentence
    lower_is_better: bool
    needs_front: bool
    definition: str  # for a paper's method, after SCORED_SET
    advice: str  # what it rewards, and how it can mislead

    @property
    def title(self) -> str:
        return self.label[0].upper() + self.label[1:]

    def why_not_on(self, problem: ProblemSpec) -> str:
        """Empty if runs on the problem have it."""
        if not self.needs_front or problem.build().front is not None:
            return ""
        why = (
            f"{problem.name} has no reference front, so it has no {self.label}. You can use hypervolume or Spacing, "
            "which need no reference front."
        )
        return f"{why} {problem.build().details.front_advice}".strip()


SCORED_SET = "Each indicator is computed on the set P of feasible, non-dominated solutions that a run returns."
_ALL = (
    Indicator(
        "igd",
        "IGD",
        lower_is_better=True,
        needs_front=True,
        definition="IGD is the mean Euclidean distance from a point of the reference front to the nearest member of P.",
        advice="IGD is low when every part of the front has a solution near it. It also gets lower when you only add "
        "more solutions, and it can prefer a set that another set dominates.",
    ),
    Indicator(
        "hv",
        "hypervolume",
        lower_is_better=False,
        needs_front=False,
        definition="Hypervolume is the share of a box that P dominates. The box starts at the ideal point of the "
        "reference front, and in each objective it is 1.1 times as long as the range of that front.",
        advice="Hypervolume is high when the solutions dominate much of a fixed box. It favours solutions where the "
        "front bends. It is 0 for any set outside the box, even if the set is very near.",
    ),
    Indicator(
        "igd_plus",
        "IGD+",
        lower_is_better=True,
        needs_front=True,
        definition="IGD+ is defined like IGD, but its distance counts only the objectives in which the member of P is "
        "worse than the point of the reference front.",
        advice="IGD+ is like IGD, but it never prefers a dominated set. It hardly notices a missing part of the front "
        "if that part is nearly horizontal or vertical.",
    ),
    Indicator(
        "gd",
        "GD",
        lower_is_better=True,
        needs_front=True,
        definition="GD is the mean Euclidean distance from a member of P to the nearest point of the reference front, "
        "as in pymoo. PlatEMO's GD is smaller by about the square root of the size of P.",
        advice="GD is low when the solutions lie near the front. It ignores how much of the front they cover, so a "
        "single solution on the front gets a perfect score.",
    ),
    Indicator(
        "spacing",
        "Spacing",
        lower_is_better=True,
        needs_front=False,
        definition="Spacing is the sample standard deviation of the city-block distances from each member of P to its "
        "nearest neighbour, as in PlatEMO.",
        advice="Spacing is low when the gaps between neighbouring solutions are even. It ignores the front, so two "
        "solutions or a tight cluster get a good score even far from the front.",
    ),
    Indicator(
        "spread",
        "Spread",
        lower_is_better=True,
        needs_front=True,
        definition="Spread is (E + D) / (E + (n - M) d), as in PlatEMO. Here P has n members and M objectives, and d "
        "is the mean Euclidean distance from a member to its nearest neighbour. D is the sum of the absolute "
        "differences between these distances and d. For each objective, take the point of the reference front that is "
        "worst in that objective. E is the sum of the distances from these points to P.",
        advice="Spread is low when the gaps are even and the solutions reach the ends of the front. It says little "
        "about the distance from the front, and it does not notice a hole between two clusters.",
    ),
)
INDICATORS = {each.name: each for each in _ALL}
BY_LABEL = {each.label: each for each in _ALL}
INDICATOR = Parameter(
    "indicator",
    "igd",
    "Indicator",
    "The indicator is the formula that gives a score to the final solutions of each run.",
    choices=tuple(INDICATORS),
)


def with_indicators(finished: ScoresByRun, names: Iterable[str | None], final_set: FinalSet) -> ScoresByRun:
    """The runs that have these indicators, which is all but those that the store has dropped.

    A record has IGD and hypervolume from the start. The others are computed from the stored final set when they are
    first asked for, and the record then keeps them.
    """
    wanted = set(FURTHER).intersection(names)
    for spec, scores in finished.items():
        if (missing := [name for name in wanted if name not in scores.further]) and (result := final_set(spec)):
            scorer = problem_scorer(spec.problem.build())
            scores.further.update({name: scorer.further(name, result.F, result.violation) for name in missing})
    return {spec: scores for spec, scores in finished.items() if all(name in scores.further for name in wanted)}
