"""Why dominance fails with many objectives, and what cures it."""

from functools import lru_cache

import numpy as np

from mofalr.optimize import steps
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated
from mofalr.problems import get_problem
from mofalr.ui.lessons.lesson import Lesson, LessonView
from mofalr.viz import parallel
from mofalr.viz.diagrams import timed

_SIZE, BUDGET, _PICTURES = 40, 6_000, 12
_RULES = {"spea2": "Plain distance (SPEA2)", "shifted": "Shifted distance"}

TEXT = r"""
With more than three objectives we cannot plot the front. So each objective gets a vertical axis, and each member of
the archive is a line across these axes. On the true front of our example, every objective lies between 0 and
1, in the grey band. So a line that leaves the band is not on the front.

To dominate, a solution must be at least as good in **every** objective. With many objectives that is rare,
so bad solutions enter the archive too. The SPEA2 rule then keeps the solutions with the most room around them, and
those are often **far from the front**.

Another rule for deleting repairs this. Suppose that one solution is much worse than another in seven objectives, and
only a little better in the eighth. It is not dominated, but it is **almost dominated**. The rule deletes such solutions
first. Its name in the figure is **shifted distance**.
"""

MORE = rf"""
Let $p$ and $q$ be the objective values of two solutions. The shifted distance from $p$ to $q$ (Li, Yang and Liu, 2014)
counts only the objectives in which $q$ is worse:

$$d(p, q) = \lVert \max(q - p,\, 0) \rVert$$

The maximum is taken for each objective separately. For example, take $p = (0.9, 0.9, 0.2)$ and $q = (0.1, 0.1, 0.3)$.
Here $q$ is worse only in the last objective, by 0.1. So $d(p, q) = 0.1$, while $d(q, p)$ is about 1.1. The solution $p$
looks crowded, and it is deleted. In spite of the name,
this has nothing to do with the problem ZDT1-shifted.

The shifted distance is not in the paper on MOFA-LR. Our own variant, **MOFA-LR plus**, uses it when there are more than
three objectives. On the Run page you can choose it as the archive rule.

Each figure shows one run of MOFA-LR plus on the test problem DTLZ2, with {_SIZE} fireflies and {BUDGET:,} evaluations.
"""


@lru_cache(maxsize=32)
def archives(objectives: int, rule: str, seed: int = 1) -> list[Array]:
    """At moments evenly spread on a logarithmic clock."""
    problem, sizes = get_problem("DTLZ2", objectives=objectives), {"population": _SIZE, "archive": _SIZE}
    results = list(steps(problem, "mofa-lr-plus", archive_rule=rule, evaluations=BUDGET, seed=seed, **sizes))
    return [results[k - 1].F for k in np.unique(np.geomspace(1, len(results), _PICTURES).round().astype(int))]


def gap(F: Array) -> float:
    """The median distance from the true front, which is the unit sphere."""
    return float(np.median(np.linalg.norm(F, axis=1))) - 1


def show(objectives: int) -> LessonView:
    box, names = np.tile([0, 3.0], (objectives, 1)), [f"f{m + 1}" for m in range(objectives)]
    band = parallel.band(parallel.heights(np.outer([0, 1], np.ones(objectives)), box), "Range of the true front")
    figures, gaps = [], []
    for rule, title in _RULES.items():
        pictures = archives(objectives, rule)
        trace = parallel.lines("archive", parallel.heights(np.vstack(pictures), box).round(3))
        moments = np.r_[np.linspace(0, 1, len(pictures)), 2]
        which = np.repeat(range(len(pictures)), [len(F) * (objectives + 1) for F in pictures])
        data = [band, timed(trace, moments[which].round(3), moments[which + 1].round(3))]
        figures.append({"data": data, "layout": parallel.layout(names, box, title=title), "seconds": 4})
        gaps.append(gap(pictures[-1]))
    share = len(nondominated(np.random.default_rng(1).random((200, objectives)))) / 200
    readout = (
        f"With {objectives} objectives, **{share:.0%}** of 200 random points are not dominated. The archive's median "
        f"distance from the front ends at **{gaps[0]:.2f}** with SPEA2 and **{gaps[1]:.2f}** with the shifted distance."
    )
    return LessonView(figures, readout)


LESSON = Lesson(
    "many-objectives",
    "Many objectives",
    "Many objectives",
    TEXT,
    MORE,
    (Parameter("objectives", 8, "Objectives", "How many objectives the problem has.", "M", low=2, high=10),),
    show,
    try_this="Set the number of objectives to 2, and raise it step by step. When does the SPEA2 archive stop "
    "reaching the front?",
    question="Why does the SPEA2 rule work well with two objectives?",
    answer="With two objectives, a solution far from the front is nearly always dominated, so it never enters "
    "the archive. The rule then only has to choose among solutions that are all good. With more objectives, this "
    "protection gets weaker. In our runs with five or more objectives, the SPEA2 archive ends more than 0.1 away from "
    "the front.",
)
