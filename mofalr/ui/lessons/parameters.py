"""What γ, β₀, α and the population do."""

from dataclasses import replace

from mofalr.spec import problem_spec
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.designs.comparison import Variant, comparison
from mofalr.ui.lessons.lesson import Lesson, LessonView, against, parameter, scores_of
from mofalr.viz.diagrams import unfolding
from mofalr.viz.study_plots.compare import curves

_PROBLEM = problem_spec("ZDT1")
SEEDS = 15
BUDGET = 10_000
_MEASURES = {"final": "Final IGD", "anytime": "Anytime IGD", "target": "Evaluations to the target"}

TEXT = rf"""
A **parameter** is a constant that you choose before a run. Here $\gamma$ says how fast attraction fades, $\beta_0$ is
its strength, and $\alpha$ is the size of the random steps.

One run can be lucky. So your settings and the default settings each run {SEEDS} times on ZDT1, with different random
numbers. The curves show the median IGD, and a statistical test says whether a difference is clear.

There are three ways to judge a run. The **final IGD** is the IGD at the end. The **anytime IGD** is an average over
the whole run, so it rewards being good early. The third counts the **evaluations to the target**, the dotted line.
For all three, lower is better.
"""

MORE = rf"""
The lesson starts with $\gamma = 0.01$. The default is $\gamma = 1$.

The **population** is the number of fireflies. A larger population spends more evaluations on each generation, so the
budget of {BUDGET:,} evaluations lasts for fewer generations.

Both axes of the figure are logarithmic. The anytime IGD is the average height of a run's curve, as you see it on these
axes. So the part from 100 to 1,000 evaluations counts as much as the part from 1,000 to 10,000.

The band around a curve holds the middle half of the runs.
"Clearly" means that luck alone would give such a difference less than 5% of the time.

A **seed** is the number that fixes all random numbers of a run. These runs use the seeds 1 to {SEEDS}.
"""


def show(**settings: float) -> LessonView:
    plan = comparison([Variant("Defaults"), Variant("Yours", settings=settings)], [_PROBLEM], SEEDS, BUDGET)
    finished = {spec: scores_of(spec) for spec in plan.specs}
    lines = []
    for kind, name in _MEASURES.items():
        defaults, yours = replace(plan, choice=MeasureChoice(kind)).table(finished)
        lines.append(f"{name}: {against(yours, defaults, 'with the defaults')}")
    figure = curves(plan.bands(_PROBLEM, finished), ["Defaults", "Yours"], MeasureChoice("target").on(_PROBLEM))
    return LessonView([unfolding(figure, "Defaults", "Yours", seconds=2)], "  \n".join(lines))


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
    try_this=r"Raise $\gamma$ to 1, the default, and then to 100. Do the three measures agree on whether 100 is "
    "better?",
    question=r"Is $\gamma = 100$ better than the default, $\gamma = 1$?",
    answer=r"It depends on what you measure. With $\gamma = 100$ the final IGD is a little better, but the "
    "anytime IGD is worse, because the runs start more slowly. The evaluations to the target show no "
    "clear difference. So decide what matters to you before you compare settings, and always use many "
    "runs.",
)
