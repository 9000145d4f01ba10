"""Attraction."""

from functools import lru_cache

import numpy as np

from mofalr.algorithms.mofa_lr import equations
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.pareto import Array
from mofalr.run import generations
from mofalr.spec import run_spec
from mofalr.ui.lessons.lesson import Lesson, LessonView, Moved, parameter, with_moved
from mofalr.viz import theme
from mofalr.viz.diagrams import arrow, draggable, labelled
from mofalr.viz.formatting import number

_EVALUATIONS = 2_000
_FARTHEST = 3.0

TEXT = r"""
In nature, a firefly flies towards a brighter one. In MOFA-LR, a firefly flies towards one that dominates it. Light
fades with distance, so the attraction is weaker when the two are far apart.

Let $r$ be the distance between them, and $\beta$ (beta) the fraction of that distance which the firefly flies. You
choose two constants: $\beta_0$ is the fraction at distance 0, and $\gamma$ (gamma) says how fast it fades.

$$
\beta(r) = \beta_0 \, e^{-\gamma r} \tag{1}
$$

For example, with $\beta = 0.5$ the firefly flies half of the way. The grey bars do not show $\beta$. They show how
often each distance occurs in a run of the algorithm with your constants.
"""

MORE = r"""
The distance $r$ is measured in decision space. The equations have the same numbers as in the paper on MOFA-LR.

The curve matters only at distances that really occur. The bars count the distances early in one run on **ZDT1**. That
is a standard test problem with two objectives and 30 variables, each between 0 and 1.
"""


@lru_cache(maxsize=64)
def distances(gamma: float, beta0: float, seed: int = 1) -> Array:
    """Every r at which eq. 9 used eq. 1."""
    spec = run_spec("ZDT1", gamma=gamma, beta0=beta0, evaluations=_EVALUATIONS, seed=seed)
    traces = [step.generation.trace for step in generations(spec.problem.build(), spec.method)][1:]
    return np.concatenate([trace.moves.opposition.values[r].ravel() for trace in traces for r in ("r_j", "r_best")])


def show(gamma: float, beta0: float, moved: Moved) -> LessonView:
    p, seen = Params(gamma=gamma, beta0=beta0), distances(gamma, beta0)
    r, top = np.linspace(0, max(_FARTHEST, seen.max()), 400), 1.05 * max(1, beta0)
    counts, edges = np.histogram(seen, 45, (0, r[-1]))
    bars = {"type": "bar", "x": (edges[1:] + edges[:-1]) / 2, "y": 0.6 * top * counts / counts.max()}
    bars |= {"name": "How often this distance occurs", "marker": {"color": theme.FAINT}, "hoverinfo": "skip"}
    away, track = with_moved(np.array([1.2, 0]), moved, r[-1])[0, 0], -0.1 * top
    beta, firefly = float(equations.attraction(away, p)), np.array([away, track])
    data = [
        bars,
        theme.line(r, equations.attraction(r, p), "β(r)", theme.ORANGE, 3.5),
        theme.line([away, away], [track, beta], "", theme.INK, 1, "dot", showlegend=False),
        labelled("dominator", np.array([0, track]), "brighter", "bottom center"),
        arrow(firefly, np.array([away * (1 - beta), track]), theme.RED, "Its step"),
        labelled("opposition", firefly, "firefly", "bottom center", marker={"size": 12}),
    ]
    x = theme.axis("Distance r", range=[min(0, away * (1 - beta)) - 0.3, r[-1] + 0.1])
    y = theme.axis("Fraction of the way, β", range=[2 * track, top])
    readout = (
        f"At a distance of **{number(away, 2)}**, the firefly flies **{beta:.0%}** of the way. "
        f"In the run, half of all distances are below {number(np.median(seen), 2)}."
    )
    return LessonView([draggable({"data": data, "layout": theme.layout(x, y)}, {"The firefly": firefly})], readout)


LESSON = Lesson(
    "attraction",
    "Attraction",
    "Attraction",
    TEXT,
    MORE,
    (parameter("gamma"), parameter("beta0")),
    show,
    try_this=r"Drag the firefly closer to the brighter one, and watch its step. Then raise $\gamma$ to 20. How "
    "close must it be now to fly half of the way?",
    question="Suppose that the variables are lengths, and you change their unit from metres to millimetres. What "
    "happens to the attraction?",
    answer=r"Every distance $r$ becomes 1,000 times larger. So $\beta$ falls to almost 0, and the fireflies stop "
    r"attracting each other. To get the same attraction as before, you must divide $\gamma$ by 1,000. A "
    r"good $\gamma$ depends on the scale of the problem.",
    draggable=True,
)
