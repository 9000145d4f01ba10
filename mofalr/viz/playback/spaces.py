"""The plots in which the player shows a swarm: their layouts, and an empty trace for each role."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.problems.problem import ArrayProblem
from mofalr.viz import formatting, parallel, theme
from mofalr.viz.front_shape import thinned
from mofalr.viz.landscape import landscape_traces
from mofalr.viz.objective_space import front_traces, is_parallel, objective_layout, objective_names
from mofalr.viz.playback import frames
from mofalr.viz.theme import Json

_ARCHIVE_UNDERNEATH = {"size": 13, "opacity": 0.4}
_STILL_POINTS = 1_500
_MOST_TICKS = 10
_MOST_LOG_TICKS = 8


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What stands still behind the swarm."""

    front: Array | None
    upload: Array | None
    labels: Mapping[str, str]  # of the roles "front" and "overlay"


def backdrop_of(problem: Problem, reference: Array | None, overlay: Array | None) -> Backdrop:
    """An upload is either a `reference`, in place of the problem's front, or an `overlay`, as well as it."""
    if reference is not None:
        return Backdrop(None, reference, {"overlay": "Reference front"})
    return Backdrop(
        problem.front, overlay, {"front": problem.details.front_label, "overlay": theme.ROLES["overlay"].label}
    )


def objective_view(problem: Problem, backdrop: Backdrop, roles: Mapping[str, str], alone: bool) -> Json:
    """`roles` has the label of each role that can appear, from the bottom up."""
    width, about = problem.n_objectives or 2, "The swarm and the archive in objective space"
    view = {"array": "F", "width": width, "axes": list(range(width)), "about": about}
    if is_parallel(problem):
        return view | _parallel_view(objective_names(problem), backdrop, roles, alone)
    still = [] if backdrop.front is None else [*front_traces(problem)]
    if backdrop.upload is not None:
        points = thinned(backdrop.upload, _STILL_POINTS)
        still.append(theme.points("overlay", points, name=backdrop.labels["overlay"], hoverinfo="skip"))
    layout = _steady(objective_layout(problem), alone)
    return view | {"figure": {"data": [*still, *_live_traces(roles, width, alone)], "layout": layout}}


def _parallel_view(names: list[str], backdrop: Backdrop, roles: Mapping[str, str], alone: bool) -> Json:
    """With empty scatter plots of two and three objectives, which `web/projection.js` fills in as asked."""
    nothing = np.empty((0, len(names)))
    front, overlay, labels = backdrop.front, backdrop.upload, backdrop.labels
    sets = {role: P for role, P in (("front", front), ("overlay", overlay)) if P is not None}
    data = [] if front is None else [parallel.band(np.zeros((2, len(names))), labels["front"]) | {"role": "band"}]
    lines = roles if overlay is None else {"overlay": labels["overlay"], **roles}
    data += [parallel.lines(role, nothing, name=label) | {"role": role} for role, label in lines.items()]
    layout = parallel.layout(names, showlegend=False)
    layout["font"]["size"] = 13 if alone else 11

    def scatter(axes: int) -> Json:
        nowhere = np.empty((0, axes))
        still = [theme.points(role, nowhere, name=labels[role], opacity=0.5 if role == "front" else 1) for role in sets]
        empty = theme.layout(*(theme.axis() for _ in range(axes)))
        return {"data": [*still, *_live_traces(roles, axes, alone)], "layout": _steady(empty, alone)}

    many = {
        "names": names,
        "titles": list(map(formatting.axis_title, names)),
        "band": None if front is None else parallel.box_of(front).T,
        "overlay": nothing if overlay is None else thinned(overlay, frames.SHOWN_SOLUTIONS),
        "still": [
            np.vectorize(lambda value: float(f"{value:.5g}"))(thinned(P, _STILL_POINTS // 2)) for P in sets.values()
        ],
        "scatters": {"2": scatter(2), "3": scatter(3)},
    }
    return {"figure": {"data": data, "layout": layout}, "many": many}


def decision_view(problem: Problem, roles: Mapping[str, str]) -> Json:
    """For two variables."""
    lower, upper = problem.details.domain.box
    margins = 0.04 * np.where(upper > lower, upper - lower, 1)
    x, y = (
        theme.axis(
            formatting.axis_title(name) + " (log scale)" * (d in problem.details.domain.logs), **_ticks(problem, d)
        )
        for d, name in enumerate(problem.variable_names)
    )
    layout = _steady(theme.layout(x, y), True)
    words = "Decision space: greyer areas are worse"
    if problem.constrained:
        words = "Greyer areas are worse. Solid grey is infeasible."
    is_cheap = isinstance(problem, ArrayProblem)  # a user's own function is not called 10,000 times for a picture
    layout["title"] |= {"text": words if is_cheap else "Decision space", "font": {"size": 12}}
    layout["margin"]["t"] = 26
    layout["yaxis"]["automargin"] = 1 in (*problem.details.domain.choices, *problem.details.domain.logs)
    data = [*(landscape_traces(problem) if is_cheap else ()), *_live_traces(roles, 2, alone=True)]
    tips = {"symbol": "arrow", "angleref": "previous", "size": 11, "color": theme.RED}
    data.append(theme.line([], [], "", theme.RED, role="terms", mode="lines+markers", marker=tips, hoverinfo="skip"))
    figure = {"data": data, "layout": layout}
    box = np.column_stack([lower - margins, upper + margins])
    about = "The swarm and the archive in decision space"
    return {"array": "X", "width": 2, "axes": [0, 1], "figure": figure, "about": about, "box": box}


def _ticks(problem: Problem, d: int) -> Json:
    """An axis of positions is labelled with the user's values, where those differ."""
    domain = problem.details.domain
    if d in domain.logs:
        values = _log_ticks(*domain.logs[d])
        return {"tickvals": np.log10(values).tolist(), "ticktext": [f"{value:.12g}" for value in values]}
    if not (options := domain.choices.get(d) or domain.lists.get(d)):
        return {"dtick": domain.step[d], "tick0": domain.lower[d]} if domain.counts[d] <= _MOST_TICKS else {}
    places = range(0, len(options), 1 + len(options) // (_MOST_TICKS + 1))
    words = [formatting.plotly(str(domain.position_shown(d, place))) for place in places]
    return {"tickvals": list(places), "ticktext": words}


def _log_ticks(low: float, high: float) -> list[float]:
    """The roundest numbers of which the range holds at least three, or else its ends."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits in ((1,), (1, 2, 5), range(1, 10)):
        ticks = [tick for power in powers for digit in digits if low <= (tick := float(f"{digit}e{power}")) <= high]
        if len(ticks) >= 3:
            return ticks[:: 1 + len(ticks) // _MOST_LOG_TICKS]
    return sorted({low, high})


def variables_figure(problem: Problem, roles: Mapping[str, str]) -> Json:
    """Parallel coordinates, for any other number of variables."""
    names = [formatting.axis_title(name) for name in problem.variable_names[: frames.SHOWN_VARIABLES]]
    data = [
        theme.line([], [], roles[role], theme.translucent(theme.ROLES[role].colour, 0.3), 1, role=role)
        for role in ("population", "archive")
    ] + [theme.line([], [], "Chosen", theme.INK, role="chosen", showlegend=False)]
    every = 1 + len(names) // 11
    x = theme.axis(tickvals=list(range(len(names)))[::every], ticktext=names[::every], range=[-0.3, len(names) - 0.7])
    y = theme.axis(tickvals=[0, 1], ticktext=["lower", "upper"], range=[-0.03, 1.03])
    shown = f"The first {len(names)} variables" if len(names) < problem.n_variables else "Variables"
    title = f"{shown}: each line is a solution (up to {frames.SHOWN_SOLUTIONS} per colour)"
    if len(names) == 1:  # a line through one point would not show
        data = [trace | {"mode": "markers", "marker": {"color": trace["line"]["color"], "size": 8}} for trace in data]
        title = f"The variable: each dot is a solution (up to {frames.SHOWN_SOLUTIONS} per colour)"
    layout = theme.layout(x, y, title=title, hovermode=False, showlegend=True)
    layout["title"]["font"]["size"] = 13
    domain, style = problem.details.domain, {"showarrow": False, "bgcolor": theme.PAPER, "font": {"size": 11}}
    layout["annotations"] = [
        style | {"x": d, "y": (place - domain.lower[d]) / (domain.upper[d] - domain.lower[d] or 1), "text": word}
        for d in sorted({*domain.lists, *domain.choices, *domain.logs} & set(range(len(names))))
        for place, word in zip(*_ticks(problem, d).values(), strict=True)
    ]
    return {"count": len(names), "data": data, "layout": layout}


def _live_traces(roles: Mapping[str, str], axes: int, alone: bool) -> list[Json]:
    nowhere = np.empty((0, axes))
    traces: dict[str, Json] = {
        role: theme.points(role, nowhere, name=label, hoverinfo="skip") | {"role": role}
        for role, label in roles.items()
    }
    if axes == 2:  # in 3D, turning the plot shows what lies behind
        traces["archive"]["marker"] |= _ARCHIVE_UNDERNEATH
    for trace in traces.values():
        trace["marker"]["size"] *= 1 if alone else 0.75
    trail = {**theme.coordinates(nowhere), "mode": "lines", "line": {"color": theme.INK, "width": 1.5}, "opacity": 0.55}
    return [trail | {"role": "trail", "name": "Recent path", "hoverinfo": "skip"}, *traces.values()]


def _steady(layout: Json, alone: bool) -> Json:
    """With fixed margins, or the plot would shake as its ticks change."""
    layout |= {"showlegend": False, "hovermode": False}
    layout["font"]["size"] = 13 if alone else 11
    if "xaxis" in layout:
        layout["xaxis"]["automargin"] = layout["yaxis"]["automargin"] = False
        layout["margin"] = {"l": 58 if alone else 44, "r": 10, "t": 6, "b": 48 if alone else 38}
    return layout
