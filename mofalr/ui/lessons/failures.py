"""Where MOFA-LR fails."""

from functools import cache

import numpy as np

from mofalr.algorithms import label_of
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.problems.suites.benchmark import offsets, shifted
from mofalr.problems.suites.zdt import ZDT
from mofalr.run import generations
from mofalr.scoring import problem_scorer
from mofalr.spec import method_for
from mofalr.study.paper.published import published_table
from mofalr.ui.lessons.lesson import Lesson, LessonView
from mofalr.viz import theme
from mofalr.viz.diagrams import timed, unfolding
from mofalr.viz.study_plots.benchmark import rank_diagram

_COLOURS = {
    "mofa-lr": theme.VARIANTS[0],
    "mofa-lr-plus": theme.VARIANTS[2],
    "mofa-lr-literal": theme.VARIANTS[1],
    "nsga-ii": theme.GREY,
}
_EVERY = 8  # generations between two points of a curve, after its first few

TEXT = r"""
The authors of MOFA-LR published no code, so we wrote it from their paper. Their own program may behave differently.
We found three weak points, which you can choose under **Finding**.
"""

MORE = r"""
You can run all these versions of MOFA-LR on the Run page. The sidebar there calls them **presets**.
"""

FINDINGS = {
    "optimum": """
**MOFA-LR does best when the optimum lies at 0.** The **optimum** is the set of best solutions. On ZDT1, all their
variables except the first are 0, and the opposite point pulls towards 0. If we shift the optimum away from 0, this pull
leads the wrong way.

For comparison, **NSGA-II** is a widely used algorithm, and **MOFA-LR plus** is our own variant.
""",
    "interpretation": """
**The result depends on how we interpret the paper.** If we take it word for word,
 all fireflies share one leader, and the
random step stays equally large during the whole run. This **literal** version stays far above the IGD that the paper
reports.

Our default version takes its leaders from the archive, and shrinks the random step near the leader. It comes close to
the reported IGD.
""",
    "evidence": """
**The paper's evidence is weak.** On each of 11 problems, it gives 13 algorithms a **rank**, from 1 for the best to 13
for the worst. MOFA-LR has the best mean rank. But ranks also vary by luck.

**Friedman's test** gives a number $p$. It is the chance of seeing differences this large if all the algorithms were
equally good. A result usually counts only if $p$ is below 0.05.

Two mean ranks are clearly different only if they are at least the **critical difference** apart. In the figure,
all the mean ranks are closer together than that.
""",
}

DETAILS = {
    "optimum": """
The shift moves the optimum in decision space. The true front stays the same, so the IGD values can be compared.

MOFA-LR plus is not in the paper. One of its changes is an opposite point that does not depend on where 0 lies.
""",
    "interpretation": """
The first lessons showed the literal version. We chose our default version because it comes close to the published IGD,
and the authors have not confirmed it. On the test problems ZDT3 and DTLZ3 it is still worse than the published values,
as the Benchmark page shows.
""",
    "evidence": """
A thick bar joins algorithms whose mean ranks are closer together than the critical difference.

These ranks come from the published scores, not from our runs.
""",
}


@cache
def curve(algorithm: str, shift: float) -> tuple[list[int], list[float | None]]:
    """IGD on ZDT1 under the paper's protocol, with seed 1."""
    problem = shifted(ZDT[0], shift).build()
    scorer, method = problem_scorer(problem), method_for(problem, algorithm, {})
    points = [
        (step.evaluations, scorer.progress(step.best().F))
        for step in generations(problem, method)
        if step.number < 4 * _EVERY or step.number % _EVERY == 0 or step.evaluations == method.evaluations
    ]
    return [spent for spent, _ in points], [score for _, score in points]


def _on_log_clock(evaluations: list[int]) -> Array:
    return np.log(np.divide(evaluations, evaluations[0])) / np.log(evaluations[-1] / evaluations[0])


def show(finding: str, shift: int) -> LessonView:
    table = published_table()
    if finding == "evidence":
        assert table.diagram and table.friedman
        impossible = sum(cell.impossible for cell in table.cells.values())
        readout = (
            f"The published scores give $p$ = **{table.friedman.p:.3f}**, so the best mean rank could be luck. "
            f"Also, **{impossible}** of the paper's scores cannot be right: they are lower than the IGD of a "
            "perfect archive with the same number of solutions. The Benchmark page marks them, under **Published**."
        )
        return LessonView(
            [unfolding(rank_diagram(table.diagram, "mofa-lr"), "Mean rank")],
            readout,
            FINDINGS[finding],
            DETAILS[finding],
        )
    algorithms = ("mofa-lr", "mofa-lr-plus", "nsga-ii") if finding == "optimum" else ("mofa-lr", "mofa-lr-literal")
    share = shift / 4 if finding == "optimum" else 0.0
    curves = {name: curve(name, share) for name in algorithms}
    data = [
        theme.line(*curves[name], label_of(name), _COLOURS[name], 3, dash)
        for name, dash in zip(curves, theme.DASHES, strict=False)
    ]
    if finding == "interpretation":
        published = table.cells["ZDT1", "mofa-lr"].mean
        data.append(
            theme.line(
                [curves["mofa-lr"][0][end] for end in (0, -1)],
                [published] * 2,
                "Reported in the paper",
                theme.INK,
                1.5,
                "dot",
            )
        )
    layout = theme.layout(theme.evaluations_axis(), theme.axis("IGD (lower is better)", log=True, range=[-2.6, 0.5]))
    figure = {"data": [timed(line, _on_log_clock(line["x"])) for line in data], "layout": layout, "seconds": 3}
    finals = ", ".join(f"{label_of(name)} **{scores[-1]:.2g}**" for name, (_, scores) in curves.items())
    moved = share * offsets(ZDT[0].build().n_variables)[1:]
    where = f", with the optimum moved from 0 to values between {moved.min():.2f} and {moved.max():.2f}" * bool(share)
    readout = f"Each algorithm ran once on ZDT1{where}. The IGD at the end is: {finals}."
    return LessonView([figure], readout, FINDINGS[finding], DETAILS[finding])


LESSON = Lesson(
    "failures",
    "Where it fails",
    "Where it fails",
    TEXT,
    MORE,
    (
        Parameter(
            "finding", "optimum", "Finding", "Three things that the paper does not say.", choices=tuple(FINDINGS)
        ),
        Parameter(
            "shift",
            0,
            "Shift the optimum away from 0",
            "The shift has four steps. Step 4 gives the problem ZDT1-shifted.",
            low=0,
            high=4,
        ),
    ),
    show,
    try_this="With the finding **Optimum**, raise the shift step by step. Which algorithm gets much worse? Then look "
    "at the other two findings.",
    question="Do the three findings mean that the idea of two search modes is wrong?",
    answer="No, but they do not prove the idea right either. The first two findings are about details of the "
    "equations, and the third says only that the paper's evidence is too weak. MOFA-LR plus keeps both modes, and "
    "the shift hardly hurts it. But it has many other changes too, so it does not prove that the two modes help. On "
    "the Compare page you can test each part over many runs.",
    inactive=lambda values: (
        {} if values["finding"] == "optimum" else {"shift": "The paper has no results for a shifted problem."}
    ),
)
