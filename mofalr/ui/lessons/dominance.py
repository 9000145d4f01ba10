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
Two villages, A and B, will share one well. A place $x = (x_1, x_2)$ on the map is a **solution**. It has two costs,
called **objectives**: $f_1$ is its squared distance to A, and $f_2$ is its squared distance to B. We want both to be
small, but no place is best for both.

One solution **dominates** another if it is better in one objective and not worse in the other. The best compromises
are the places that nothing can dominate. They lie on the line AB, and their costs form the **true front**.

The algorithm **MOFA-LR** searches for this front with a **population** of moving solutions, called **fireflies**. The
fireflies that no other firefly dominates form **front 1**, the next best form front 2, and so on.

A firefly has a large **crowding distance** if its two neighbours in the same front are far apart. In front 1, the
firefly with the largest crowding distance is the **leader**, $x_\text{best}$. In the last front, the firefly with the
smallest one is the **worst**, $x_\text{worst}$.
"""

MORE = r"""
The figures show each firefly twice. The map is the **decision space**, and its axes are the **variables** $x_1$ and
$x_2$. The other figure is the **objective space**, and its axes are the costs.

If you take front 1 away, the fireflies that are then not dominated form front 2, and so on.

To compute a crowding distance, take the difference in $f_1$ between the two neighbours, and divide it by the range of
$f_1$ in the whole front. Do the same for $f_2$, and add the two fractions. A firefly at an end of its front has only
one neighbour, and its crowding distance counts as infinite.

This lesson chooses the leader as the paper on MOFA-LR does. On the Run page, the leaders come from a list of the best
solutions so far, called the archive. A later lesson explains that.
"""


def _named(chosen: np.ndarray, colour: str) -> str:
    numbers = ", ".join(str(k + 1) for k in np.flatnonzero(chosen))
    return f"no. {numbers} (in the {colour} area)" if numbers else "**no** other firefly"


def _crowding(front: np.ndarray, is_chosen: np.ndarray) -> str:
    [room] = crowding_distance(front)[is_chosen]
    if np.isinf(room):
        return "It is at an end of that front, so its crowding distance counts as infinite."
    return f"Its crowding distance is {number(room, 2)}, on a scale from 0 (no room) to 2 (the whole front)."


def show(firefly: int, moved: Moved) -> LessonView:
    swarm = well_task().evaluate(with_moved(well_run(SEED, SIZE, SIZE)[0].generation.population.X, moved))
    i = firefly - 1
    F, fronts, beats = swarm.F, front_ranks(swarm.F), dominance_matrix(swarm.F)
    best = least_crowded_of_first_front(F, fronts, np.random.default_rng(0))
    worst = most_crowded_of_last_front(F, fronts)
    peers = np.flatnonzero(fronts == fronts[i])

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
        f"Firefly {firefly} dominates {_named(beats[i], 'blue')}. It is dominated by {_named(beats[:, i], 'orange')}. "
        f"It belongs to **front {fronts[i] + 1}**. {_crowding(F[peers], peers == i)}"
    )
    the_map = draggable(map_figure(marks(swarm.X, False)), {f"Firefly {k + 1}": x for k, x in enumerate(swarm.X)})
    return LessonView([the_map, costs], readout)


LESSON = Lesson(
    "dominance",
    "Dominance, fronts and crowding",
    "Dominance",
    TEXT,
    MORE,
    (
        Parameter(
            "firefly", 4, "Firefly", "The firefly to look at. You can also choose one on the map.", low=1, high=SIZE
        ),
    ),
    show,
    try_this="You can drag every point that has a pale blue disc. Drag firefly 4 on the map "
    "until no other firefly dominates it. Where does it end up?",
    question="Why is the leader at an end of front 1?",
    answer="A firefly at an end has only one neighbour, so its crowding distance counts as infinite. Both ends "
    "have this value, and chance decides between them. A leader with much room around it draws the other "
    "fireflies to a part of the front that has few solutions.",
    draggable=True,
    selects="firefly",
)
