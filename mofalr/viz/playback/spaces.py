"""The plots in which the player shows a swarm: their layouts, and an empty trace for each role."""

import numpy as np

from mofalr.problems import Problem
from mofalr.viz import formatting, theme
from mofalr.viz.landscape import landscape_traces
from mofalr.viz.objective_space import objective_layout
from mofalr.viz.playback import frames
from mofalr.viz.theme import Json

# From the bottom up. The archive is a pale layer under the fireflies, so that neither hides the other.
_LIVE_ROLES = ("archive", "infeasible", "population", "opposition", "levy", "mutation", "leader", "dominator", "chosen")
_ARCHIVE_UNDERNEATH = {"size": 13, "opacity": 0.4}


def objective_view(problem: Problem, still: list[Json], alone: bool) -> Json:
    """`still` has the traces that no frame changes."""
    width = problem.n_objectives or 2
    layout = _steady(objective_layout(problem), alone)
    figure = {"data": [*still, *_live_traces(width, 1 if alone else 0.75)], "layout": layout}
    about = "The swarm and the archive in objective space"
    return {"array": "F", "width": width, "axes": list(range(width)), "figure": figure, "about": about}


def decision_view(problem: Problem) -> Json:
    """For two variables."""
    margins = 0.04 * np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1)
    layout = _steady(theme.layout(*(theme.axis(formatting.axis_title(name)) for name in problem.variable_names)), True)
    words = "Decision space: the greyer, the more dominated" + "; solid grey is infeasible" * problem.constrained
    layout["title"] |= {"text": words, "font": {"size": 12}}
    layout["margin"]["t"] = 26
    figure = {"data": [*landscape_traces(problem), *_live_traces(2, 1)], "layout": layout}
    box = np.column_stack([problem.lower - margins, problem.upper + margins])
    about = "The swarm and the archive in decision space"
    return {"array": "X", "width": 2, "axes": [0, 1], "figure": figure, "about": about, "box": box}


def variables_figure(problem: Problem) -> Json:
    """Parallel coordinates, for any other number of variables."""
    names = [formatting.axis_title(name) for name in problem.variable_names[: frames.SHOWN_VARIABLES]]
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
    return {"count": len(names), "data": data, "layout": layout}


def _live_traces(axes: int, scale: float) -> list[Json]:
    nowhere = np.empty((0, axes))
    traces: dict[str, Json] = {
        role: theme.points(role, nowhere, hoverinfo="skip") | {"role": role} for role in _LIVE_ROLES
    }
    if axes == 2:  # in 3D, turning the plot shows what lies behind
        traces["archive"]["marker"] |= _ARCHIVE_UNDERNEATH
    for trace in traces.values():
        trace["marker"]["size"] *= scale
    trail = {**theme.coordinates(nowhere), "mode": "lines", "line": {"color": theme.INK, "width": 1.5}, "opacity": 0.55}
    return [trail | {"role": "trail", "name": "Its path", "hoverinfo": "skip"}, *traces.values()]


def _steady(layout: Json, alone: bool) -> Json:
    """With fixed margins, or the plot would shake as its ticks change."""
    layout |= {"showlegend": False, "hovermode": False}
    layout["font"]["size"] = 13 if alone else 11
    if "xaxis" in layout:
        layout["xaxis"]["automargin"] = layout["yaxis"]["automargin"] = False
        layout["margin"] = {"l": 58 if alone else 44, "r": 10, "t": 6, "b": 48 if alone else 38}
    return layout
