"""Lesson 2."""

from functools import lru_cache

import numpy as np

from mofalr.algorithms.mofa_lr import equations
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.pareto import Array
from mofalr.run import generations
from mofalr.spec import run_spec
from mofalr.ui.lessons.lesson import Lesson, LessonView, parameter
from mofalr.viz import theme
from mofalr.viz.formatting import number

_EVALUATIONS = 2_000
_FARTHEST = 3.0

TEXT = r"""
A real firefly flies towards a brighter one, and light fades with distance. Here "brighter" means "dominates me". A
firefly covers a share $\beta$ of the way to the one that attracts it:

$$
\beta(r) = \beta_0 \, e^{-\gamma r} \tag{1}
$$

$r$ is the distance between the two in decision space. $\beta_0$ is the share at distance 0, and $\gamma$ says how fast
it fades. (The equations have the numbers that they have in the paper on MOFA-LR.)

The curve matters only where distances really occur. The bars count them in the opening of a real run on **ZDT1**, a
standard test problem with two objectives and 30 variables, each between 0 and 1.
"""


@lru_cache(maxsize=64)
def distances(gamma: float, beta0: float) -> Array:
    """Every r at which eq. 9 used eq. 1."""
    spec = run_spec("ZDT1", gamma=gamma, beta0=beta0, evaluations=_EVALUATIONS)
    traces = [step.generation.trace for step in generations(spec.problem.build(), spec.method)][1:]
    return np.concatenate([trace.flight.opposition.values[r].ravel() for trace in traces for r in ("r_j", "r_best")])


def show(gamma: float, beta0: float) -> LessonView:
    p, seen = Params(gamma=gamma, beta0=beta0), distances(gamma, beta0)
    r = np.linspace(0, max(_FARTHEST, seen.max()), 400)
    counts, edges = np.histogram(seen, 45, (0, r[-1]))
    bars = {"type": "bar", "x": (edges[1:] + edges[:-1]) / 2, "y": counts, "name": "Distances in a run"}
    curve = theme.line(r, equations.attraction(r, p), "β(r)", theme.ROLES["opposition"].colour, 3.5, yaxis="y2")
    layout = theme.layout(
        theme.axis("Distance r", range=[0, r[-1]]), theme.axis("How often", side="right", showgrid=False)
    )
    layout["yaxis2"] = theme.axis(
        "Share of the way, β", overlaying="y", side="left", range=[0, max(1.05, 1.05 * beta0)]
    )
    layout["yaxis2"]["tickmode"] = "auto"
    typical = np.median(seen)
    readout = (
        f"Half of the {len(seen):,} distances were below **{number(typical, 2)}**. At that distance a firefly covers "
        f"**{equations.attraction(typical, p):.0%}** of the way."
    )
    return LessonView([{"data": [bars | {"marker": {"color": theme.FAINT}}, curve], "layout": layout}], readout)


LESSON = Lesson(
    "attraction",
    "Attraction",
    "Attraction",
    TEXT,
    (parameter("gamma"), parameter("beta0")),
    show,
    try_this="Raise γ to 20. At which distances do fireflies still attract each other?",
    question="The variables are lengths, and you change from metres to millimetres. What happens?",
    answer="Every distance grows a thousandfold, so β falls to nothing and fireflies stop attracting each other. "
    "γ has to suit the problem's scale: about 1 divided by a typical distance.",
)
