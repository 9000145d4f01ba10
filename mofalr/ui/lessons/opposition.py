"""The opposition move."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mofalr.algorithms.mofa_lr.equations import opposition_move
from mofalr.algorithms.mofa_lr.search import PAPER
from mofalr.algorithms.mofa_lr_plus.params import LITERAL
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.ui.lessons.lesson import (
    TERM_COLOURS,
    WELL,
    Lesson,
    LessonView,
    Moved,
    cost_figure,
    map_figure,
    move_arrows,
    parameter,
    well_run,
    well_task,
    with_moved,
)
from mofalr.viz import theme
from mofalr.viz.diagrams import arrow, draggable, labelled
from mofalr.viz.playback.explain import terms_of

_FIRST_SEED = 4063  # an example in which every arrow can be seen, and the move succeeds
_DRAWS = 263  # likewise, of its random numbers; k is then near its mean, ½

TEXT = r"""
A dominated firefly at $x$ is in a bad place, so it looks on the other side of the population. It computes its
**opposite point** $x^*$ from the leader $x_\text{best}$, the worst firefly $x_\text{worst}$ and a random number $k$
between 0 and 1. If $k = 1$, this mirrors $x$ through the midpoint of those two fireflies.

$$
x^* = k\,(x_\text{best} + x_\text{worst}) - x \tag{10}
$$

Then it adds four steps. The first goes a fraction $\beta_j$ of the way to a firefly $x_j$ that dominates it. The second
goes a fraction $\beta_\text{best}$ of the way to the leader. The third goes a random fraction $\omega_2$ of the way to
$x^*$. The last is a random vector $\varepsilon$ times a constant $\alpha$, the **step size**. The new position is $x'$:

$$
\begin{aligned} x' = x &+ \beta_j\,(x_j - x) + \beta_\text{best}\,(x_\text{best} - x) \\
&+ \omega_2\,(x^* - x) + \alpha\,\varepsilon \end{aligned} \tag{9}
$$

Each step is measured from $x$, along a dotted line. To add the steps, the map draws them as arrows, one after another.
"""

MORE = r"""
MOFA-LR has two ways to move a firefly, called **search modes**. This is the first. Its purpose is to **converge**,
which means to get closer to the true front.

Each $\beta$ comes from eq. 1, with its own distance. The number $\omega_2$ (omega) lies between 0 and 1, and
has the same name as in the paper. Each component of $\varepsilon$ (epsilon) lies between −½ and ½. A firefly that would
leave the map is put on its edge.

These are the equations of the paper. On the Run page, the random step is also multiplied by $|x_\text{best} - x|$, so
that it gets smaller near the leader. We added this factor because our results then come close to the paper's.

We chose a first example in which the move succeeds. In many of the other examples, it does not.

While you drag a point, the random numbers stay the same, and so does the choice of $x_j$, $x_\text{best}$ and
$x_\text{worst}$.
"""


def show(example: int, gamma: float, alpha: float, moved: Moved) -> LessonView:
    # Leader and random step as the paper prints them, which is how the lessons so far have told it.
    trace = well_run(_FIRST_SEED + example - 1, 14, 28, leader="population")[1].generation.trace
    ranking, X = trace.ranking, trace.start.X
    firefly = np.where(np.arange(len(X)) == ranking.worst, -1, ranking.fronts).argmax()
    cast = [X[firefly], X[ranking.dominator[firefly]], ranking.leaders.X[firefly], X[ranking.worst]]
    x, x_j, x_best, x_worst = with_moved(np.array(cast), moved)[:, None]
    p, rng = replace(LITERAL, gamma=gamma, alpha=alpha), np.random.default_rng(_DRAWS + example)
    move = opposition_move(x, x_j, x_best, x_worst, p, rng, PAPER)
    before, landed = well_task().evaluate(x), well_task().evaluate(x + move.total)
    named = {"x": ("chosen", x), "x_j": ("dominator", x_j), "x_best": ("leader", x_best)}
    named |= {"x_worst": ("population", x_worst), "x′": ("opposition", landed.X)}

    def marks(place: Callable[[Array], Array]) -> list[theme.Json]:
        return [
            labelled(role, place(point), label, "bottom center" if label in ("x′", "x_best") else "top center")
            for label, (role, point) in named.items()
        ]

    star = labelled("opposition", move.values["x*"], "x*", marker={"symbol": "diamond-open", "line": {"width": 2}})
    arrows = move_arrows(move.kind, x[0], terms_of(move, 0))
    aims = {"dominator": x_j, "leader": x_best, "opposite": move.values["x*"]}
    guides = [
        theme.path(np.vstack([x, aim]), "", TERM_COLOURS[term], 1, "dot", hoverinfo="skip", showlegend=False)
        for term, aim in aims.items()
    ]
    the_map = map_figure([*guides, *arrows, *marks(np.asarray), star], -0.35, 1.08)
    the_map = draggable(the_map, {label: point[0] for label, (_, point) in list(named.items())[:4]})
    costs = cost_figure([arrow(before.F[0], landed.F[0], theme.ORANGE, "The whole move"), *marks(WELL.evaluate)], 1.1)
    outcome = "dominates" if landed.dominate(before)[0] else "is dominated by" if before.dominate(landed)[0] else ""
    values = {symbol: value.flat[0] for symbol, value in move.values.items()}
    readout = f"The new position $x'$ **{outcome}** the old position $x$."
    if not outcome:
        readout = "**Neither** the new position $x'$ nor the old position $x$ dominates the other."
    readout += (
        f" In this move, $k$ = {values['k']:.2f} and $\\omega_2$ = {values['ω₂']:.2f}. The attractions are "
        f"$\\beta_j$ = {values['β_j']:.2f} and $\\beta_\\text{{best}}$ = {values['β_best']:.2f}."
    )
    return LessonView([the_map, costs], readout)


LESSON = Lesson(
    "opposition",
    "The opposition move",
    "Opposition",
    TEXT,
    MORE,
    (
        Parameter(
            "example", 1, "Example", "Each example has another population and other random numbers.", low=1, high=20
        ),
        parameter("gamma"),
        parameter("alpha"),
    ),
    show,
    try_this=r"Fireflies often gather in one region. So drag $x_\text{best}$ and $x_\text{worst}$ next to "
    "$x$. Is $x^*$ now near them, or near the corner (0, 0)?",
    question="Is the opposite point a good guess at a better place?",
    answer="It is a good guess only if the best places lie near the point (0, 0). Suppose that all three "
    r"fireflies have gathered at one place $x$. Then eq. 10 gives $x^* = k\,(x + x) - x$. On average $k$ is ½, "
    "which gives $x^* = 0$, wherever that place is. So the opposite point pulls the "
    "fireflies towards 0. The last two lessons show why that matters.",
    draggable=True,
    starts_over=("example",),
)
