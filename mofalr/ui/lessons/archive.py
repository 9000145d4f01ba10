"""Lesson 6."""

import numpy as np

from mofalr.algorithms.base import Solutions
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.algorithms.mofa_lr.search import archive_rows
from mofalr.parameters import Parameter
from mofalr.ui.lessons.lesson import VILLAGES, WELL, Lesson, LessonView, cost_figure
from mofalr.viz import theme
from mofalr.viz.formatting import number

_SIZE = 30

TEXT = r"""
Fireflies move on, so MOFA-LR keeps the undominated solutions that it has seen in an **archive**. The archive is the
result of the run. It has a fixed size, and when too many solutions qualify, some must go.

MOFA-LR uses the rule of an older algorithm, **SPEA2**:

1. Find the two solutions closest to each other in objective space.
2. Delete the one that is also closer to its second-nearest neighbour.
3. Look again, and repeat until the archive fits.

A simpler rule works out the crowding distances of lesson 1 once, and deletes the most crowded solutions.

On the Run page the archive also supplies the leader: each firefly draws two members and follows the less crowded one.
That is our reading, not the paper's words.
"""


def show(deletions: int) -> LessonView:
    # Two crowded stretches among scattered points, as a swarm leaves them.
    along = np.r_[0, 0.05, 0.1, 0.45, 0.55, 0.9, 0.95, 1, np.linspace(0.15, 0.37, 11), np.linspace(0.63, 0.85, 11)]
    along[8:] += np.random.default_rng(4).normal(0, 0.004, _SIZE - 8)
    X = VILLAGES[0] + np.sort(along)[:, None] * (VILLAGES[1] - VILLAGES[0])
    offered = Solutions(X, WELL.evaluate(X), WELL.violation(X))
    figures, gaps = [], []
    for rule, title in (("spea2", "SPEA2"), ("crowding", "Crowding distance, once")):
        kept, after = (
            archive_rows(offered, Params(archive=_SIZE - k, archive_rule=rule), False)
            for k in (deletions, deletions + 1)
        )
        F = offered.F
        data = [
            theme.points("infeasible", np.delete(F, kept, axis=0), name="Deleted"),
            theme.points("archive", F[kept], marker={"size": 9}),
            theme.points("chosen", F[np.setdiff1d(kept, after)], name="Next to go"),
        ]
        figures.append(cost_figure(data, high=1.08 * F.max()))
        figures[-1]["layout"]["title"]["text"] = title
        gaps.append(number(np.linalg.norm(np.diff(F[kept], axis=0), axis=1).max(), 2))
    readout = (
        f"**{_SIZE - deletions}** of {_SIZE} solutions are left. The widest gap between neighbours is **{gaps[0]}** "
        f"with SPEA2 and **{gaps[1]}** with crowding distance."
    )
    return LessonView(figures, readout)


LESSON = Lesson(
    "archive",
    "The archive",
    "Archive",
    TEXT,
    (Parameter("deletions", 0, "Deletions", "How many solutions have been deleted.", low=0, high=_SIZE - 6),),
    show,
    try_this="Delete one at a time with the arrow keys, up to 20. Which rule leaves holes?",
    question="Why does the simpler rule leave holes?",
    answer="All members of a crowded stretch look crowded, so it deletes them all. SPEA2 looks again after each "
    "deletion, and sees that those left now have room.",
)
