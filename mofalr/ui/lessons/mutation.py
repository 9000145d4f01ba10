"""Mutation."""

import numpy as np

from mofalr.algorithms.mofa_lr import equations
from mofalr.algorithms.mofa_lr.search import PAPER
from mofalr.algorithms.mofa_lr.steps import mutate
from mofalr.algorithms.mofa_lr_plus.params import DEFAULT
from mofalr.parameters import Parameter
from mofalr.ui.lessons.lesson import Lesson, LessonView, Moved, map_figure, well_task, with_moved
from mofalr.viz import theme
from mofalr.viz.diagrams import draggable, labelled

_COPIES = 100
_FIREFLY = (0.4, 0.2)

TEXT = r"""
After its move, a firefly at $x$ may try a **mutant**. A mutant is a copy of the firefly in which one variable gets a
new random value. If the mutant dominates the firefly, it takes the firefly's place. Otherwise it is thrown away.

Computing the objectives of one solution is an **evaluation**, and a run has a fixed **budget** of evaluations. Let $t$
be the fraction of the budget that is spent, so $t$ grows from 0 to 1.

The **chance** that a firefly tries a mutant is $t$. The **reach**, which is the largest possible change, is $1 - t$
times the range of the variable. So late in a run there are more mutants, and they stay closer to their firefly.
"""

MORE = r"""
Near the line AB, few places are better in both costs, so few mutants are kept there.

The paper writes the chance and the reach with a number $p_m$ that falls from 1 to 0:

$$
p_m = 1 - t \tag{12}
$$

A firefly tries a mutant if a random number between 0 and 1 is at least $p_m$. Let $x_d$ be the chosen variable, $l_d$
its lower bound and $u_d$ its upper bound. The new value is drawn uniformly from the interval

$$
x_d \pm p_m\,(u_d - l_d) \tag{13}
$$
"""


def show(spent: float, moved: Moved) -> LessonView:
    task, [x] = well_task(), with_moved(np.array(_FIREFLY), moved)
    copies = task.evaluate(np.tile(x, (_COPIES, 1)))
    chance, reach = equations.mutation_chance(spent), equations.mutation_reach(spent)
    tried = mutate(copies, chance, spent, task, DEFAULT, np.random.default_rng(1), PAPER)
    mutants = tried.mutants.X
    the_map = map_figure(
        [
            theme.points("infeasible", mutants[~tried.kept], name="Mutant, thrown away"),
            theme.points("mutation", mutants[tried.kept], name="Mutant, kept"),
            labelled("chosen", x, "x", "bottom left"),
        ],
        showlegend=True,
    )
    t, colour = np.linspace(0, 1, 21), theme.ROLES["mutation"].colour
    curves = [
        theme.line(t, [equations.mutation_chance(each) for each in t], "Chance", colour, 3),
        theme.line(
            t, [equations.mutation_reach(each) for each in t], "Reach, as a fraction of the range", colour, 3, "dash"
        ),
        theme.points("chosen", np.array([[spent, chance], [spent, reach]]), showlegend=False),
    ]
    across, up = (
        theme.axis("Fraction of the budget spent, t", range=[-0.05, 1.05]),
        theme.axis(range=[-0.05, 1.05], tickformat=".0%"),
    )
    readout = (
        f"We put {_COPIES} fireflies at $x$. Of these, **{len(mutants)}** tried a mutant, and "
        f"**{tried.kept.sum()}** kept it."
    )
    return LessonView(
        [
            draggable(the_map, {"The firefly": x}),
            {"data": curves, "layout": theme.layout(across, up, title="Over a run")},
        ],
        readout,
    )


LESSON = Lesson(
    "mutation",
    "Mutation",
    "Mutation",
    TEXT,
    MORE,
    (Parameter("spent", 0.5, "Fraction of the budget spent", "0 is the start of a run, and 1 is its end.", "t"),),
    show,
    try_this="Drag $x$ towards the line AB. Are more mutants kept, or fewer? Then raise $t$. How do the mutants on "
    "the map change?",
    question="Why do the mutants on the map lie on two lines?",
    answer="Each mutant changes only one variable, so it moves parallel to one axis. This can be useful late in "
    "a run. When nearly all variables are right, changing all of them almost always does harm, but "
    "changing one can still help. In our runs, mutation helps a lot on the test problem ZDT4, and makes "
    "no clear difference on ZDT1.",
    draggable=True,
)
