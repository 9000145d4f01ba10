"""Lesson 8."""

import numpy as np

from mofalr.algorithms.base import Solutions, joined
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.run import Step
from mofalr.ui.lessons.lesson import Lesson, LessonView, cost_figure, map_figure, well_run
from mofalr.viz import theme
from mofalr.viz.diagrams import labelled, segments

PSEUDOCODE = {
    "rank": "sort the fireflies into fronts; choose leaders and $x_\\text{worst}$",
    "move": "if dominated, make the opposition move (eq. 9); else the Lévy move (eq. 11)",
    "mutate": "perhaps try a mutant (eqs. 12, 13); keep it if it dominates",
    "archive": "offer all new solutions to the archive; cut it to size",
}

TEXT = """
Now put the parts together, back at the well. One round of them is a **generation**.

Scatter the fireflies at random. Then, until the budget is spent:
"""


def show(phase: str, generation: int) -> LessonView:
    before, after = well_run(seed=2)[generation - 1 : generation + 1]
    lines = [
        f"{number}. :blue-background[**{name.capitalize()}:** {line}]"
        if name == phase
        else f"{number}. **{name.capitalize()}:** {line}"
        for number, (name, line) in enumerate(PSEUDOCODE.items(), 1)
    ]
    draw = {"rank": _rank, "move": _move, "mutate": _mutate, "archive": _archive}[phase]
    (on_map, readout), (in_costs, _) = draw(before, after, "X"), draw(before, after, "F")
    hidden = [trace | {"showlegend": False} for trace in on_map]
    return LessonView(
        [map_figure(hidden), cost_figure(in_costs, high=1.1)], readout, "\n".join(lines) + "\n\nReturn the archive."
    )


def _at(solutions: Solutions, space: str) -> Array:
    return solutions.X if space == "X" else solutions.F


def _rank(before: Step, after: Step, space: str) -> tuple[list[theme.Json], str]:
    trace = after.generation.trace
    P, dominated = _at(trace.start, space), trace.ranking.fronts > 0
    data = [
        theme.points("opposition", P[dominated], name="Dominated"),
        theme.points("levy", P[~dominated], name="Front 1"),
        theme.points("leader", _at(trace.ranking.leaders, space), name="Leaders"),
        labelled("chosen", P[trace.ranking.worst], "x_worst"),
    ]
    counts = f"**{dominated.sum()}** fireflies are dominated and **{(~dominated).sum()}** are not."
    return data, f"{counts} The leaders come from the archive, so there need not be a firefly at each."


def _move(before: Step, after: Step, space: str) -> tuple[list[theme.Json], str]:
    trace = after.generation.trace
    start, end, nine = _at(trace.start, space), _at(trace.flight.swarm, space), trace.flight.by_opposition
    data = [theme.points("population", start, name="Before", marker={"size": 5})]
    for role, who in (("opposition", nine), ("levy", ~nine)):
        data += [segments(start[who], end[who], "", theme.ROLES[role].colour, 1.3), theme.points(role, end[who])]
    lengths = np.linalg.norm(trace.flight.swarm.X - trace.start.X, axis=1)
    said = [
        f"**{who.sum()}** made the {name} move, {lengths[who].mean():.2f} long on average."
        for name, who in (("opposition", nine), ("Lévy", ~nine))
        if who.any()
    ]
    return data, " ".join(said)


def _mutate(before: Step, after: Step, space: str) -> tuple[list[theme.Json], str]:
    trace = after.generation.trace
    tried, P = trace.mutation, _at(trace.flight.swarm, space)
    mutants = _at(tried.mutants, space)
    data = [
        theme.points("population", P, name="Firefly"),
        segments(P[tried.tried], mutants, "", theme.ROLES["mutation"].colour),
        theme.points("infeasible", mutants[~tried.kept], name="Mutant, thrown away", marker={"size": 9}),
        theme.points("mutation", mutants[tried.kept], name="Mutant, kept"),
    ]
    return data, f"Mutants tried: **{len(mutants)}**. Kept: **{tried.kept.sum()}**."


def _archive(before: Step, after: Step, space: str) -> tuple[list[theme.Json], str]:
    trace, old, new = after.generation.trace, before.generation.result, after.generation.result
    offered = _at(joined(trace.flight.landed, trace.mutation.mutants), space)
    stayed = (old.X[:, None] == new.X).all(axis=2).any(axis=1)
    data = [
        theme.points("population", offered[~trace.entered], name="Not taken"),
        theme.points("infeasible", _at(old, space)[~stayed], name="Deleted", marker={"size": 9}),
        theme.points("archive", _at(new, space), marker={"size": 9}),
        theme.points("chosen", offered[trace.entered], name="New"),
    ]
    changes = (
        f"**{trace.entered.sum()}** of {len(offered)} new solutions entered the archive and **{(~stayed).sum()}** left."
    )
    return data, f"{changes} It holds {len(new)}, after {after.evaluations} evaluations."


LESSON = Lesson(
    "generation",
    "One whole generation",
    "A generation",
    TEXT,
    (
        Parameter("phase", "rank", "Phase", "The line of the recipe that is shown.", choices=tuple(PSEUDOCODE)),
        Parameter("generation", 1, "Generation", "Later generations mutate more.", low=1, high=7),
    ),
    show,
    try_this="Go through the four phases in generation 1, then in generation 7. Which improves more: the fireflies or "
    "the archive?",
    question="What decides how many fireflies use each search mode?",
    answer="Dominance alone. Far from the front, most are dominated and converge. As they arrive, fewer are, and more "
    "of them spread. No schedule is needed. On the Run page, the chart of search modes shows this hand-over on ZDT1.",
)
