"""Dominance, fronts and crowding."""

import numpy as np

from mofalr.algorithms.mofa_lr.ranking import least_crowded_of_first_front, most_crowded_of_last_front
from mofalr.parameters import Parameter
from mofalr.pareto.crowding import crowding_distance
from mofalr.pareto.dominance import dominance_matrix, front_ranks
from mofalr.ui.lessons.lesson import (
    Lesson,
    LessonView,
    Moved,
    cost_figure,
    map_figure,
    well_run,
    well_task,
    with_moved,
)
from mofalr.viz import theme
from mofalr.viz.diagrams import draggable, labelled
from mofalr.viz.formatting import number

SIZE = 12
SEED = 1786  # a population in which every firefly can be seen

TEXT = r"""
Villages A and B will share a well. Each place has two costs. One place **dominates** another if it is no worse in
either and better in one.
"""

MORE = r"""
Two villages, A and B, will share one well. A place $x = (x_1, x_2)$ on the map is a **solution**. It has two costs to
minimise, its **objectives** $f_1$ and $f_2$: the squared distance to each village. No place is best for both. The
figures show each solution twice: by its **variables** $x_1, x_2$ in **decision space**, and by its costs in **objective
space**.

One solution **dominates** another if it is no worse in either objective and better in one. Places that nothing can
dominate form the **true front**, drawn in grey. **MOFA-LR** is a method that looks for it with a **population** of
moving solutions, called **fireflies**.

Fireflies that nobody dominates are **front 1**. Take them away and the same rule gives front 2, and so on. Within a
front, a firefly's **crowding distance** is the gap between its two neighbours: the smaller, the more crowded.

The least crowded of front 1 is the **leader**, $x_\text{best}$. The most crowded of the last front is
$x_\text{worst}$.
"""


def show(firefly: int, moved: Moved) -> LessonView:
    swarm = well_task().evaluate(with_moved(well_run(SEED, SIZE, SIZE)[0].generation.population.X, moved))
    i = firefly - 1
    F, fronts, beats = swarm.F, front_ranks(swarm.F), dominance_matrix(swarm.F)
    best = least_crowded_of_first_front(F, fronts, np.random.default_rng(0))
    worst = most_crowded_of_last_front(F, fronts)
    peers = np.flatnonzero(fronts == fronts[i])
    room = crowding_distance(F[peers])[peers == i][0]

    def marks(P: np.ndarray, legend: bool) -> list[theme.Json]:
        numbers = list(range(1, SIZE + 1))
        everyone = theme.points("population", P, text=numbers, name="Firefly", showlegend=legend)
        return [
            everyone | {"mode": "markers+text", "textposition": "top right", "cliponaxis": False, "hoverinfo": "skip"},
            theme.points("dominator", P[beats[:, i]], name="Dominates it", showlegend=legend),
            theme.points("chosen", P[i], showlegend=legend),
            labelled("leader", P[best], "x_best", "bottom right"),
            labelled("population", P[worst], "x_worst", "bottom center"),
        ]

    chains = [F[fronts == k][F[fronts == k][:, 0].argsort()] for k in range(fronts.max() + 1)]
    lines = [
        theme.path(chain, "Fronts 1, 2, …", theme.FAINT, 1.5, "dot", showlegend=k == 0)
        for k, chain in enumerate(chains)
    ]
    costs = cost_figure([*lines, *marks(F, True)], high=1.12 * F.max())
    costs["layout"]["shapes"] = [
        {"type": "rect", "x0": F[i, 0], "y0": F[i, 1], "x1": far, "y1": far, "layer": "below", "line": {"width": 0}}
        | {"fillcolor": theme.translucent(colour, 0.13)}
        for far, colour in ((-1, theme.RED), (9, theme.BLUE))
    ]
    readout = (
        f"Firefly {firefly} dominates **{beats[i].sum()}** (blue area), and is dominated by **{beats[:, i].sum()}** "
        f"(orange area): **front {fronts[i] + 1}**. Crowding distance: {'∞' if np.isinf(room) else number(room, 2)}."
    )
    the_map = draggable(map_figure(marks(swarm.X, False)), {f"Firefly {k + 1}": x for k, x in enumerate(swarm.X)})
    return LessonView([the_map, costs], readout)


LESSON = Lesson(
    "dominance",
    "Dominance, fronts and crowding",
    "Dominance",
    TEXT,
    MORE,
    (Parameter("firefly", 4, "Firefly", "Or click one on the map.", low=1, high=SIZE),),
    show,
    try_this="Drag a firefly on the map until nobody dominates it.",
    question="Why is the leader at an end of front 1?",
    answer="An end has only one neighbour, so its crowding distance counts as infinite: nobody is less crowded. The "
    "two ends tie, and chance decides. Following a firefly with room around it draws the others to where few have "
    "been.",
    draggable=True,
    selects="firefly",
)
