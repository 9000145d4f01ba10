"""The archive."""

import numpy as np

from mofalr.algorithms.base import Solutions
from mofalr.algorithms.mofa_lr.search import PAPER
from mofalr.algorithms.mofa_lr.steps import archive_rows
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.parameters import Parameter
from mofalr.ui.lessons.lesson import (
    VILLAGES,
    WELL,
    Lesson,
    LessonView,
    cost_figure,
)
from mofalr.viz import theme
from mofalr.viz.diagrams import timed
from mofalr.viz.formatting import number

_SIZE = 30

TEXT = r"""
Fireflies keep moving, so they can lose a good position. MOFA-LR therefore copies the non-dominated solutions that it
finds into an **archive**. At the end, the archive is the result of the run.

The archive has a fixed size. When it is too full, crowded solutions are deleted, so that the rest still cover the
front evenly. The figures show two rules for this.

MOFA-LR uses the rule of an older algorithm, **SPEA2**. It finds the two solutions that are closest to each other,
deletes one of them, and then measures the distances again. The simpler rule computes each **crowding distance** only
once, and deletes the most crowded solutions all together.
"""

MORE = r"""
The SPEA2 rule has three steps:

1. Find the two solutions that are closest to each other in objective space.
2. Of these two, delete the one that is closer to its second-nearest neighbour.
3. Repeat until the archive has the right size.

On the Run page, the leaders also come from the archive. Each firefly picks two members at random, and follows the less
crowded one. The paper does not say this; it is our interpretation.
"""


def show(deletions: int) -> LessonView:
    # Two crowded stretches among scattered points, as a swarm leaves them.
    along = np.r_[0, 0.05, 0.1, 0.45, 0.55, 0.9, 0.95, 1, np.linspace(0.15, 0.37, 11), np.linspace(0.63, 0.85, 11)]
    along[8:] += np.random.default_rng(4).normal(0, 0.004, _SIZE - 8)
    X = VILLAGES[0] + np.sort(along)[:, None] * (VILLAGES[1] - VILLAGES[0])
    offered = Solutions(X, WELL.evaluate(X), WELL.violation(X))
    figures, gaps = [], []
    for rule, title in (("spea2", "SPEA2"), ("crowding", "The simpler rule")):
        sizes = range(_SIZE, _SIZE - deletions - 1, -1)
        archives = [archive_rows(offered, False, Params(archive=size, archive_rule=rule), PAPER) for size in sizes]
        F, kept = offered.F, archives[-1]
        survived = np.bincount(np.concatenate(archives))
        goes = np.where(survived > deletions, 2, survived / deletions)
        data = [
            timed(theme.points("infeasible", F, name="Deleted"), goes),
            timed(theme.points("archive", F, marker={"size": 9}), 0, goes),
        ]
        figure = cost_figure(data, high=1.08 * F.max())
        figure["layout"]["title"]["text"] = title
        figures.append(figure | {"seconds": 0.25 * deletions})
        gaps.append(number(np.linalg.norm(np.diff(F[kept], axis=0), axis=1).max(), 2))
    readout = (
        f"After the deletions, the widest gap between two neighbours is **{gaps[0]}** with SPEA2 and **{gaps[1]}** "
        "with the simpler rule."
    )
    return LessonView(figures, readout)


LESSON = Lesson(
    "archive",
    "The archive",
    "Archive",
    TEXT,
    MORE,
    (
        Parameter(
            "deletions", 20, "Deletions", f"How many of the {_SIZE} solutions are deleted.", low=1, high=_SIZE - 6
        ),
    ),
    show,
    try_this="Set the deletions to 10, and raise them step by step. Which rule leaves a hole in the front first?",
    question="Why does the simpler rule leave holes?",
    answer="In a crowded part of the front, every solution looks crowded, so the simpler rule deletes all of "
    "them. SPEA2 measures again after each deletion. It notices that the remaining solutions now have "
    "room, and keeps them.",
)
