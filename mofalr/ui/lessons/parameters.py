"""What γ, β₀, α and the population do."""

from dataclasses import replace
from functools import lru_cache

from mofalr.spec import RunSpec, problem_spec
from mofalr.study.analysis.measures import KINDS, MeasureChoice
from mofalr.study.designs.comparison import Variant, comparison
from mofalr.study.storage.scored_run import RunScores, compute
from mofalr.ui.lessons.lesson import Lesson, LessonView, parameter
from mofalr.viz.diagrams import unfolding
from mofalr.viz.study_plots.compare import curves
from mofalr.viz.study_plots.measure_axis import median_text

_PROBLEM = problem_spec("ZDT1")
_SEEDS = 3
_BUDGET = 10_000

TEXT = "Parameters change **how fast** a run converges far more than where it ends. So measure speed too."

MORE = f"""
- **γ** shortens the reach of attraction, and **β₀** is its strength (eq. 1).
- **α** scales the random steps of both moves.
- A larger **population** spends more evaluations on each generation.

**Final** is the IGD at the end. **Anytime** is its geometric mean over the whole curve, so being good early counts.
**Target** counts the evaluations until IGD first reaches the dotted line.

Each figure is the median of {_SEEDS} seeds on ZDT1, with {_BUDGET:,} evaluations. That is too few for a verdict: the
Compare page runs more, and tests them.
"""


@lru_cache(maxsize=256)
def _scores(spec: RunSpec) -> RunScores:
    return compute(spec).scores


def show(**settings: float) -> LessonView:
    plan = comparison([Variant("Defaults"), Variant("Yours", settings=settings)], [_PROBLEM], _SEEDS, _BUDGET)
    finished = {spec: _scores(spec) for spec in plan.specs}
    rows = ["| | Defaults | Yours |", "|---|--:|--:|"]
    for kind, label in KINDS.items():
        samples = replace(plan, choice=MeasureChoice(kind)).samples(_PROBLEM, finished)
        rows.append(f"| {label} | {' | '.join(map(median_text, samples.values()))} |")
    figure = curves(plan.bands(_PROBLEM, finished), ["Defaults", "Yours"], MeasureChoice("target").on(_PROBLEM))
    return LessonView([unfolding(figure, "Defaults", "Yours", seconds=2)], "\n".join(rows))


LESSON = Lesson(
    "parameters",
    "What the parameters do",
    "Parameters",
    TEXT,
    MORE,
    (
        parameter("gamma", default=0.01),
        parameter("beta0"),
        parameter("alpha"),
        parameter("population", low=10, high=400),
    ),
    show,
    try_this="Raise γ to 100. Which of the three measures notices?",
    question="Why does weaker attraction converge sooner here?",
    answer="With a large γ, attraction fades and the opposite point does the converging. It pulls towards 0, which on "
    "ZDT1 is where the optimum lies. On ZDT1-shifted the gain is gone, so do not carry this γ to another problem.",
)
