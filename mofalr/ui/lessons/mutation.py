"""Lesson 5."""

import numpy as np

from mofalr.algorithms.base import Task
from mofalr.algorithms.mofa_lr import equations
from mofalr.algorithms.mofa_lr.params import DEFAULT
from mofalr.algorithms.mofa_lr.search import mutate
from mofalr.parameters import Parameter
from mofalr.ui.lessons.lesson import WELL, Lesson, LessonView, map_figure
from mofalr.viz import theme
from mofalr.viz.diagrams import labelled

_COPIES = 100
_FIREFLY = (0.4, 0.2)

TEXT = r"""
After its move, a firefly may try a **mutant**: a copy with one variable drawn anew. The mutant takes its place only if
it dominates it.

Working out the objectives of one solution is an **evaluation**, and a run has a fixed **budget** of them. If $t$ is
the share of the budget spent, then

$$
p_m = 1 - t \tag{12}
$$

falls from 1 to 0. A firefly mutates if a random number from 0 to 1 is at least $p_m$, so the **chance** is $t$.
A variable $x_d$, with lower bound $l_d$ and upper bound $u_d$, is then drawn from

$$
x_d \pm p_m\,(u_d - l_d) \tag{13}
$$

so the **reach** shrinks as the chance grows.
"""


def show(spent: float) -> LessonView:
    task = Task(WELL.lower, WELL.upper, False, 2 * _COPIES, lambda X: (WELL.evaluate(X), WELL.violation(X)))
    copies = task.evaluate(np.tile(_FIREFLY, (_COPIES, 1)))
    chance, reach = equations.mutation_chance(spent, DEFAULT), equations.mutation_reach(spent)
    tried = mutate(copies, chance, spent, task, DEFAULT, np.random.default_rng(1))
    mutants = tried.mutants.X
    the_map = map_figure(
        [
            theme.points("infeasible", mutants[~tried.kept], name="Mutant, thrown away"),
            theme.points("mutation", mutants[tried.kept], name="Mutant, kept"),
            labelled("chosen", np.array(_FIREFLY), "x", "bottom left"),
        ],
        showlegend=True,
    )
    t, colour = np.linspace(0, 1, 21), theme.ROLES["mutation"].colour
    curves = [
        theme.line(t, [equations.mutation_chance(each, DEFAULT) for each in t], "Chance", colour, 3),
        theme.line(
            t, [equations.mutation_reach(each) for each in t], "Reach, as a share of the range", colour, 3, "dash"
        ),
        theme.points("chosen", np.array([[spent, chance], [spent, reach]]), showlegend=False),
    ]
    x, y = (
        theme.axis("Share of the budget spent, t", range=[-0.05, 1.05]),
        theme.axis(range=[-0.05, 1.05], tickformat=".0%"),
    )
    readout = (
        f"Of {_COPIES} fireflies at the same place $x$, **{len(mutants)}** tried a mutant, up to **{reach:.0%}** of "
        f"the range away, and **{tried.kept.sum()}** of the mutants were kept."
    )
    return LessonView([{"data": curves, "layout": theme.layout(x, y, title="Over a run")}, the_map], readout)


LESSON = Lesson(
    "mutation",
    "Mutation",
    "Mutation",
    TEXT,
    (Parameter("spent", 0.5, "Share of the budget spent", "0 is the start of a run and 1 its end.", "t"),),
    show,
    try_this="Slide from 0.1 to 0.9. Watch the mutants grow more numerous and stay closer.",
    question="Why do the mutants form a cross?",
    answer="Each changes only one variable. That is why mutation can be useful late in a run: when nearly all "
    "variables are right, changing them all at once almost always does harm, but changing one can still help. "
    "In our full-length runs it helps greatly on ZDT4, and makes no clear difference on ZDT1.",
)
