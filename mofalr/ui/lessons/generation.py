"""One whole generation."""

from dataclasses import dataclass, replace

import numpy as np

from mofalr.algorithms.base import Solutions, joined
from mofalr.algorithms.mofa_lr.search import PAPER, Trace, advance
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.pareto.indicators import nearest
from mofalr.ui.lessons.lesson import (
    VILLAGES,
    Lesson,
    LessonView,
    Moved,
    cost_figure,
    map_figure,
    move_arrows,
    well_run,
    well_task,
    with_moved,
)
from mofalr.viz import theme
from mofalr.viz.diagrams import draggable, labelled, segments
from mofalr.viz.playback.explain import move_name, move_terms, term_name

PHASES = {
    "rank": "**Rank.** The fireflies are sorted into fronts, which tells us which of them are dominated. Each firefly "
    r"gets a leader from the archive, and the worst firefly, $x_\text{worst}$, is found.",
    "move": "**Move.** Each dominated firefly makes the opposition move (eq. 9), and every other firefly makes the "
    "Lévy move (eq. 11). The arrows are the steps of the chosen firefly. A move is random, so it can also lead away "
    "from the front.",
    "mutate": "**Mutate.** Some fireflies try a mutant, in which one variable is changed. A mutant is kept only if it "
    "dominates its firefly. Later generations try more mutants.",
    "archive": "**Archive.** All new solutions are offered to the archive. It keeps those that are not dominated. If "
    "it is then too full, it deletes the most crowded ones.",
}
_SEED = 98  # a run whose first opposition moves all come closer to the front; the lesson says that this is lucky
_SIZE = 14
_GENERATIONS = 7
_FAR = 1.5  # from the middle of the map
_PARAMS = Params(population=_SIZE, archive=10)

TEXT = r"""
Now we put the parts together. MOFA-LR starts with fireflies at random places. Then it repeats four phases until its
budget is spent: rank, move, mutate and archive. One round of these phases is a **generation**.

The pale blue discs on the map mark where the fireflies start in this generation. You can drag them.
"""

MORE = r"""
When the budget is spent, the algorithm returns the archive.

We chose a run in which all the first opposition moves come closer to the line AB. That is lucky: over many runs, only
about half of them do. The opposite point pulls towards (0, 0), and the villages do not lie there. A bad move does
not harm the archive, which keeps the good solutions.

As on the Run page, the leaders here come from the archive, and the random step gets smaller as a firefly comes near its
leader.

Each drag computes the generation again with the same random numbers. But if one firefly changes its search mode, these
numbers are shared out differently. The moves of all the fireflies can then change suddenly.
"""


@dataclass(frozen=True)
class _Round:
    trace: Trace
    before: Solutions  # the archive
    after: Solutions
    firefly: int = 0


def one_round(generation: int, moved: Moved, seed: int = _SEED) -> _Round:
    last, task = well_run(seed)[generation - 1], well_task()
    swarm = task.evaluate(with_moved(last.generation.population.X, moved))
    task.spent, task.budget = last.evaluations, 2 * _SIZE * _GENERATIONS
    made = advance(swarm, last.generation.result, None, task, _PARAMS, np.random.default_rng(generation), PAPER)
    return _Round(made.trace, last.generation.result, made.result)


def came_closer(trace: Trace) -> Array:
    """For each dominated firefly, whether its move ended nearer to the line AB than it began."""
    line = np.linspace(VILLAGES[0], VILLAGES[1], 200)
    before, after = (nearest(swarm.X, line)[0] for swarm in (trace.start, trace.flight.swarm))
    return (after < before)[trace.ranking.fronts > 0]


def show(phase: str, generation: int, firefly: int, moved: Moved) -> LessonView:
    now = replace(one_round(generation, moved), firefly=firefly - 1)
    trace, swarm = now.trace, now.trace.start
    draw = {"rank": _rank, "move": _move, "mutate": _mutate, "archive": _archive}[phase]
    (on_map, readout), (in_costs, _) = draw(now, "X"), draw(now, "F")
    move = move_terms(trace, now.firefly)
    arrows = [term_name(move.kind, name) for name in move.terms]
    on_map = [each | {"showlegend": each["name"] in arrows} for each in on_map]
    the_map = draggable(map_figure(on_map, -0.25, 1.05), {f"Firefly {k + 1}": x for k, x in enumerate(swarm.X)})
    return LessonView([the_map, cost_figure(in_costs, high=1.1)], readout, PHASES[phase])


def _at(solutions: Solutions, space: str) -> Array:
    return solutions.X if space == "X" else solutions.F


def _rank(now: _Round, space: str) -> tuple[list[theme.Json], str]:
    trace = now.trace
    P, dominated = _at(trace.start, space), trace.ranking.fronts > 0
    data = [
        theme.points("opposition", P[dominated], name="Dominated"),
        theme.points("levy", P[~dominated], name="Front 1"),
        theme.points("leader", _at(trace.ranking.leaders, space), name="Leaders"),
        labelled("chosen", P[trace.ranking.worst], "x_worst"),
    ]
    counts = f"**{dominated.sum()}** fireflies are dominated and **{(~dominated).sum()}** are not."
    return data, f"{counts} The leaders come from the archive, so a leader can be at a place where no firefly is now."


def _move(now: _Round, space: str) -> tuple[list[theme.Json], str]:
    trace = now.trace
    start, end = _at(trace.start, space), _at(trace.flight.swarm, space)
    data = [theme.points("population", start, name="Before", marker={"size": 5})]
    for made, who in trace.moves.by_mode():
        faint = theme.translucent(theme.ROLES[made.kind].colour, 0.35)
        data += [segments(start[who], end[who], "", faint, 1.3), theme.points(made.kind, end[who])]
    move = move_terms(trace, now.firefly)
    data.append(theme.points("chosen", start[now.firefly], showlegend=False))
    if space == "X":
        data += move_arrows(move.kind, move.start, move.terms)
    state = "dominated" if trace.ranking.fronts[now.firefly] else "non-dominated"
    steps = [f"{term_name(move.kind, name)} ({dx:+.2f}, {dy:+.2f})" for name, (dx, dy) in move.terms.items()]
    readout = f"Firefly {now.firefly + 1} is {state}, so it makes the **{move_name(move.kind)}**. "
    readout += f"Its steps are: {', '.join(steps).replace('-', '−')}."
    if (trace.flight.swarm.X[now.firefly] != move.target).any():
        readout += " It stops at the edge of the map."
    if np.abs(move.target - 0.5).max() > _FAR:
        readout += " This is one of the rare very long steps, so the figure has zoomed out to show it."
    if len(closer := came_closer(trace)):
        readout += f" Of the dominated fireflies, **{closer.sum()} of {len(closer)}** come closer to the line AB."
    return data, readout


def _mutate(now: _Round, space: str) -> tuple[list[theme.Json], str]:
    trace = now.trace
    tried, P = trace.mutation, _at(trace.flight.swarm, space)
    mutants = _at(tried.mutants, space)
    data = [
        theme.points("population", P, name="Firefly"),
        segments(P[tried.tried], mutants, "", theme.ROLES["mutation"].colour),
        theme.points("infeasible", mutants[~tried.kept], name="Mutant, thrown away", marker={"size": 9}),
        theme.points("mutation", mutants[tried.kept], name="Mutant, kept"),
    ]
    if not len(mutants):
        return data, "No firefly tried a mutant, because the chance is still small. Raise **Generation** to see some."
    return data, f"In this generation, **{len(mutants)}** fireflies tried a mutant, and **{tried.kept.sum()}** kept it."


def _archive(now: _Round, space: str) -> tuple[list[theme.Json], str]:
    trace, old, new = now.trace, now.before, now.after
    offered = _at(joined(trace.flight.landed, trace.mutation.mutants), space)
    stayed = (old.X[:, None] == new.X).all(axis=2).any(axis=1)
    data = [
        theme.points("population", offered[~trace.entered], name="Not taken"),
        theme.points("infeasible", _at(old, space)[~stayed], name="Deleted", marker={"size": 9}),
        theme.points("archive", _at(new, space), marker={"size": 9}),
        theme.points("chosen", offered[trace.entered], name="New"),
    ]
    changes = f"Of {len(offered)} new solutions, **{trace.entered.sum()}** entered the archive."
    return data, f"{changes} It lost **{(~stayed).sum()}** of its old members, and now holds {len(new)}."


LESSON = Lesson(
    "generation",
    "One whole generation",
    "A generation",
    TEXT,
    MORE,
    (
        Parameter("phase", "move", "Phase", "The phase that the figures show.", choices=tuple(PHASES)),
        Parameter("generation", 1, "Generation", "The generation that the figures show.", low=1, high=_GENERATIONS),
        Parameter(
            "firefly", 1, "Firefly", "The firefly to look at. You can also choose one on the map.", low=1, high=_SIZE
        ),
    ),
    show,
    try_this="In the Move phase, drag firefly 1 onto the line AB. Which move does it make now? Then look at the "
    "other three phases.",
    question="What decides how many fireflies use each search mode?",
    answer="Only dominance decides. At the start of a run on ZDT1, most fireflies are dominated, so they make "
    "the opposition move. As they come near the front, fewer are dominated, and more of them make the "
    "Lévy move. The algorithm needs no timetable for this. On the Run page, the chart of search modes "
    "shows the change.",
    draggable=True,
    selects="firefly",
    starts_over=("generation",),
)
