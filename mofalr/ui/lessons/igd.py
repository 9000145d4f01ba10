"""IGD."""

from functools import cache

import numpy as np

from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.pareto.indicators import igd, nearest
from mofalr.pareto.spread import best_spread
from mofalr.problems import get_problem
from mofalr.ui.lessons.lesson import Lesson, LessonView, Moved, with_moved
from mofalr.viz import objective_space, theme
from mofalr.viz.diagrams import draggable, segments
from mofalr.viz.formatting import number
from mofalr.viz.front_shape import thinned

_PROBLEM = get_problem("ZDT1")
_FRONT = np.asarray(_PROBLEM.front)

TEXT = r"""
**IGD** is the mean distance from the true front to the nearest archive member. Lower is better. It punishes both
staying far away and leaving gaps.
"""

MORE = r"""
How good is an archive? On a test problem such as ZDT1 the true front is known, so we can measure it.

Cover the true front with 10,000 **reference points**. From each, measure the distance $d$ to the nearest archive
member. The mean of these distances is the **inverted generational distance**:

$$
\text{IGD} = \frac{d_1 + d_2 + \dots + d_{10000}}{10000}
$$

Lower is better. An archive far from the front scores badly, and so does one that covers only a part of it. So one
number judges both converging and spreading.

The optimizer never sees the true front. It is used only for the score.
"""


@cache
def _perfect(size: int, covered: float) -> Array:
    return best_spread(_FRONT[: round(covered * len(_FRONT)) : 5], size)


def show(size: int, offset: float, covered: float, moved: Moved) -> LessonView:
    F = with_moved(_perfect(size, covered) + offset / np.sqrt(2), moved, 1.25)
    shown = thinned(_FRONT, 90)
    lines = segments(shown, F[nearest(shown, F)[1]], "Some of the distances", theme.translucent(theme.RED, 0.7))
    figure = objective_space.solutions_figure(_PROBLEM, F)
    figure["data"] = [*figure["data"][:-1], lines, theme.points("archive", F, marker={"size": 10})]
    figure["layout"]["xaxis"] |= {"range": [-0.05, 1.25], "constrain": "domain"}
    figure["layout"]["yaxis"] |= {"range": [-0.05, 1.25], "constrain": "domain", "scaleanchor": "x"}
    readout = (
        f"IGD = **{number(igd(F, _FRONT))}**. The best that {size} points can reach is about "
        f"**{number(igd(_perfect(size, 1.0), _FRONT))}**."
    )
    return LessonView([draggable(figure, {f"Member {k + 1}": f for k, f in enumerate(F)})], readout)


LESSON = Lesson(
    "igd",
    "IGD, the score",
    "The score",
    TEXT,
    MORE,
    (
        Parameter("size", 6, "Archive size", "How many points there are.", low=2, high=60),
        Parameter("offset", 0.1, "Distance from the front", "0 puts the points on the front.", high=0.3),
        Parameter("covered", 1.0, "Share of the front covered", "1 spreads the points over all of it.", low=0.2),
    ),
    show,
    try_this="Drag the points. How low can you get it?",
    question="Why does a perfect archive not score 0?",
    answer="Most reference points lie between two archive members, however well those are placed. Twice as many "
    "members halve the score with no better search. So compare IGD only at equal archive sizes, and against the dotted "
    "“best possible” line on the Run page.",
    draggable=True,
    starts_over=("size", "offset", "covered"),
)
