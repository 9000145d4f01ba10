"""Lesson 3."""

from collections.abc import Callable

import numpy as np

from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.ui.lessons.lesson import WELL, Lesson, LessonView, cost_figure, map_figure, parameter, well_run
from mofalr.viz import theme
from mofalr.viz.diagrams import arrow, labelled
from mofalr.viz.playback.explain import TERM_NAMES, move_terms

_COLOURS = {"dominator": theme.SERIES[1], "leader": theme.SERIES[0], "opposite": theme.SERIES[4], "random": theme.GREY}

_FIRST_SEED = 394  # an example in which every arrow can be seen

TEXT = r"""
A dominated firefly at $x$ knows that better places exist. Its job is to **converge**: to get to the front quickly.
This is MOFA-LR's first **search mode**. It mirrors itself to an **opposite point**, with a random $k$ from 0 to 1:

$$
x^* = k\,(x_\text{best} + x_\text{worst}) - x \tag{10}
$$

Then it adds four steps: towards a firefly $x_j$ that dominates it, towards the leader, towards the opposite point, and
at random.

$$
\begin{aligned} x' = x &+ \beta\,(x_j - x) + \beta\,(x_\text{best} - x) \\
&+ \omega_2\,(x^* - x) + \alpha\,\varepsilon \end{aligned} \tag{9}
$$

$x'$ is the new position, and each $\beta$ comes from its own distance. $\omega_2$ is random from 0 to 1,
$\varepsilon$ is random from −½ to ½ in each variable, and $\alpha$ is the step size. A firefly that leaves the map is
put back on its edge.
"""


def show(example: int, gamma: float, alpha: float) -> LessonView:
    # Leader and random step as the paper prints them, which is how the lessons so far have told it.
    trace = well_run(
        _FIRST_SEED + example - 1, 14, 28, gamma=gamma, alpha=alpha, leader="population", relative_step=False
    )[1].generation.trace
    nine = np.flatnonzero(trace.flight.by_opposition)
    row = int(np.argmax(np.where(nine == trace.ranking.worst, -1, trace.ranking.fronts[nine])))
    firefly = int(nine[row])
    move, X = move_terms(trace, firefly), trace.start.X
    path = np.cumsum([move.start, *move.terms.values()], axis=0)
    landed = trace.flight.landed[firefly : firefly + 1]
    x_star = trace.flight.opposition.values["x*"][row]
    named = [
        ("chosen", move.start, "x"),
        ("dominator", X[trace.ranking.dominator[firefly]], "x_j"),
        ("leader", trace.ranking.leaders.X[firefly], "x_best"),
        ("population", X[trace.ranking.worst], "x_worst"),
        ("opposition", landed.X[0], "x′"),
    ]

    def drawn(place: Callable[[Array], Array], legend: bool) -> list[theme.Json]:
        corners = place(path)
        arrows = [
            arrow(corners[k], corners[k + 1], _COLOURS[name], TERM_NAMES[name] if legend else "")
            for k, name in enumerate(move.terms)
        ]
        return arrows + [
            labelled(role, place(x[None]), label, "bottom center" if label in ("x′", "x_best") else "top center")
            for role, x, label in named
        ]

    everything: Array = np.vstack([path, x_star, [[0, 1]]])
    star = labelled("opposition", x_star, "x*", marker={"symbol": "diamond-open", "line": {"width": 2}})
    the_map = map_figure([*drawn(np.asarray, True), star], everything.min() - 0.08, everything.max() + 0.1)
    high = 1.15 * WELL.evaluate(np.vstack([path, X])).max()
    before = trace.start[firefly : firefly + 1]
    outcome = "dominates" if landed.dominate(before)[0] else "is dominated by" if before.dominate(landed)[0] else ""
    values = move.values
    readout = (
        f"Here $k$ = {values['k']:.2f} and $\\omega_2$ = {values['ω₂']:.2f}; $\\beta$ is {values['β_j']:.2f} towards "
        f"$x_j$ and {values['β_best']:.2f} towards the leader. "
        + (f"The new position **{outcome}** the old one." if outcome else "**Neither** position dominates the other.")
    )
    return LessonView([the_map, cost_figure(drawn(WELL.evaluate, False), high)], readout)


LESSON = Lesson(
    "opposition",
    "The opposition move",
    "Opposition",
    TEXT,
    (
        Parameter("example", 1, "Example", "Another population, with other random numbers.", low=1, high=20),
        parameter("gamma"),
        parameter("alpha"),
    ),
    show,
    try_this="Go through the examples and watch the arrow towards the opposite point. Which corner does it favour?",
    question="Is the opposite point a good guess?",
    answer="Only if the best places lie near x = (0, 0). On average k is ½, so x* is the midpoint of the best and the "
    "worst firefly minus x, which is near zero once they have gathered, wherever that is. The step is bold, but it "
    "pulls towards zero. Lesson 9 shows what follows from that.",
)
