"""All that the player needs before the first frame: layouts, empty traces and labels. Frames only fill them in."""

from collections.abc import Mapping, Sequence

import numpy as np

from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.viz import formatting, theme
from mofalr.viz.objective_space import front_trace, front_traces, objective_layout, thinned
from mofalr.viz.playback import frames
from mofalr.viz.playback.recording import Recording
from mofalr.viz.theme import Json

_LIVE_ROLES = ("infeasible", "population", "opposition", "levy", "archive", "mutation", "leader", "dominator", "chosen")
_SMALL_MARGIN = {"l": 52, "r": 10, "t": 28, "b": 22}


def scene(
    runs: Mapping[str, Recording],
    *,
    previous: Recording | None = None,
    reference: Array | None = None,
    overlay: Array | None = None,
    colours: Sequence[int] = (0,),
) -> Json:
    """For one run, or several by name on the same problem and budget.

    `previous` lends its curve. `reference` is drawn in place of the problem's front, and `overlay` as well as it.
    `colours` gives each run's place in `theme.SERIES`.
    """
    first = next(iter(runs.values()))
    problem, budget = first.problem, first.spec.method.evaluations
    alone = len(runs) == 1
    still = [*front_traces(problem)] if reference is None else [front_trace(reference, "Reference front")]
    if overlay is not None:
        still.append(theme.points("overlay", thinned(overlay, 1_500), hoverinfo="skip"))
    return {
        "space": first.scorer_key,  # the view is kept while this stays the same
        "budget": budget,
        "tick": max(budget / 1_000, min(run.spec.method.params.population for run in runs.values())),
        "measure": first.measure,
        "moves": frames.MOVES,
        "runs": [
            {"token": run.token, "name": name, "colour": theme.SERIES[colour]}
            for (name, run), colour in zip(runs.items(), colours, strict=True)
        ],
        "plot": _plot(problem, still, alone),
        "curve": _curve(runs, previous, colours),
        "modes": _modes(budget) if alone and first.is_mofa_lr else None,
        "variables": _variables(problem) if alone else None,
        "fireflies": first.spec.method.params.population if alone and first.is_mofa_lr else 0,
    }


def _plot(problem: Problem, still: list[Json], alone: bool) -> Json:
    nowhere = np.empty((0, problem.n_objectives or 2))
    trail = {**theme.coordinates(nowhere), "mode": "lines", "line": {"color": theme.INK, "width": 1.5}, "opacity": 0.55}
    live: list[Json] = [trail | {"role": "trail", "name": "Trail", "hoverinfo": "skip"}]
    live += [theme.points(role, nowhere, hoverinfo="skip") | {"role": role} for role in _LIVE_ROLES]
    layout = objective_layout(problem, showlegend=False, hovermode=False)
    if not alone:
        layout["font"]["size"] = 11
        for trace in live[1:]:
            trace["marker"]["size"] *= 0.75
    for name in ("xaxis", "yaxis"):
        if name in layout:
            layout[name]["automargin"] = False  # or the plot would shake as its ticks change
            layout["margin"] = {"l": 58 if alone else 44, "r": 10, "t": 6, "b": 48 if alone else 38}
    return {"data": [*still, *live], "layout": layout}


def _evaluations_axis(budget: int, title: str = "") -> Json:
    return theme.axis(title, range=[0, budget], fixedrange=True, automargin=False)


def _curve(runs: Mapping[str, Recording], previous: Recording | None, colours: Sequence[int]) -> Json:
    first = next(iter(runs.values()))
    budget = first.spec.method.evaluations
    data = []
    if previous is not None:
        _, evaluations, scores = zip(*previous.curve(), strict=True)
        data.append(theme.line(evaluations, scores, "Previous run", theme.FAINT))
    if first.measure == "IGD":
        data.append(theme.line([], [], "Best possible", theme.GREY, 1.5, "dot", role="floor"))
    for index, name in enumerate(runs):
        label = "This run" if len(runs) == 1 else formatting.plotly(name)
        data.append(
            theme.line([], [], label, theme.SERIES[colours[index]], 2.2, theme.DASHES[colours[index] % 4], role=index)
        )
    y = theme.axis(log=first.measure == "IGD", fixedrange=True)
    better = "lower" if first.measure == "IGD" else "higher"
    corner = {"x": 1, "xanchor": "right"} | ({"y": 1, "yanchor": "top"} if better == "lower" else {"y": 0})
    layout = theme.layout(
        _evaluations_axis(budget, "Evaluations"),
        y,
        title=f"{first.measure} ({better} is better)",
        showlegend=True,
        legend={**corner, "bgcolor": theme.PAPER, "font": {"size": 12}},
        margin=_SMALL_MARGIN | {"t": 28, "b": 42},
    )
    return {"data": data, "layout": layout}


def _modes(budget: int) -> list[Json]:
    def chart(title: str, roles: tuple[str, ...], y: Json, **style: object) -> Json:
        data = [
            theme.line([], [], theme.ROLES[role].label, theme.ROLES[role].colour, role=role, **style)  # type: ignore[arg-type]
            for role in roles
        ]
        layout = theme.layout(_evaluations_axis(budget), y | {"fixedrange": True}, title=title, showlegend=False)
        layout["title"]["font"]["size"] = 13
        return {"data": data, "layout": layout | {"margin": _SMALL_MARGIN}}

    share = theme.axis(range=[0, 1], tickformat=".0%", dtick=0.5)
    return [
        chart("Share of fireflies in each mode", frames.OPERATORS[:2], share, stackgroup="all", width=0.6),
        chart("New archive members so far, by operator", frames.OPERATORS, theme.axis(rangemode="tozero")),
    ]


def _variables(problem: Problem) -> Json:
    """The plane for two variables, and parallel coordinates for any other number."""
    names = [formatting.plotly(name) for name in problem.variable_names[: frames.SHOWN_VARIABLES]]
    about = {"count": len(names), "lower": problem.lower[:2], "upper": problem.upper[:2]}
    if problem.n_variables == 2:
        data = [theme.points(role, np.empty((0, 2))) | {"role": role} for role in ("population", "archive", "chosen")]
        margins = 0.04 * (problem.upper - problem.lower)
        ranges = zip(names, problem.lower - margins, problem.upper + margins, strict=True)
        x, y = (theme.axis(name, range=[low, high]) for name, low, high in ranges)
        return {**about, "data": data, "layout": theme.layout(x, y, hovermode=False)}
    data = [
        theme.line([], [], theme.ROLES[role].label, theme.translucent(theme.ROLES[role].colour, 0.3), 1, role=role)
        for role in ("population", "archive")
    ] + [theme.line([], [], "Chosen", theme.INK, role="chosen", showlegend=False)]
    every = 1 + len(names) // 11
    x = theme.axis(tickvals=list(range(len(names)))[::every], ticktext=names[::every], range=[-0.3, len(names) - 0.7])
    y = theme.axis(tickvals=[0, 1], ticktext=["lower", "upper"], range=[-0.03, 1.03])
    shown = f"The first {len(names)} variables" if len(names) < problem.n_variables else "Variables"
    title = f"{shown}: a line for each solution, up to {frames.SHOWN_SOLUTIONS} of a kind"
    layout = theme.layout(x, y, title=title, hovermode=False, showlegend=True)
    layout["title"]["font"]["size"] = 13
    return {**about, "data": data, "layout": layout}
