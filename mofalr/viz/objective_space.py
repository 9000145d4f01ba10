"""Drawing objective space: its axes, a reference front, and a set of solutions against it."""

from functools import lru_cache

import numpy as np

from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.viz import formatting, theme
from mofalr.viz.front_shape import front_shape
from mofalr.viz.theme import Json


def objective_names(problem: Problem) -> list[str]:
    signs = np.broadcast_to(problem.signs, problem.n_objectives or 2)
    names = problem.objective_names or ("f1", "f2")
    return [name + (" (maximised)" if sign < 0 else "") for name, sign in zip(names, signs, strict=True)]


def objective_layout(problem: Problem, **more: object) -> Json:
    axes = [theme.axis(formatting.axis_title(name)) for name in objective_names(problem)]
    return theme.layout(*axes, **more)  # type: ignore[arg-type]


def shape_traces(front: Array, name: str) -> list[Json]:
    shape = front_shape(front)
    traces = [theme.points("front", shape.loose, opacity=0.6)] if len(shape.loose) else []
    if shape.is_line:
        style = {"color": theme.GREY, "width": 2 if front.shape[1] == 2 else 7}
        traces.append({**theme.coordinates(shape.points), "mode": "lines", "line": style})
    elif len(shape.triangles):
        surface = {"type": "mesh3d", **dict(zip("ijk", shape.triangles.T, strict=True)), "showlegend": True}
        lighting = {"ambient": 0.7, "diffuse": 0.7, "specular": 0}
        traces.append(
            theme.coordinates(shape.points) | surface | {"color": theme.GREY, "opacity": 0.4, "lighting": lighting}
        )
    unnamed = [trace | {"name": "", "hoverinfo": "skip", "showlegend": False} for trace in traces[:-1]]
    return [*unnamed, traces[-1] | {"name": name, "hoverinfo": "skip"}]


@lru_cache(maxsize=32)
def front_traces(problem: Problem) -> tuple[Json, ...]:
    """The problem's front, or nothing if it has none."""
    # Only the benchmarks, which are the unscaled problems, have a front that is known exactly.
    label = "Best known front" if problem.scale_objectives else "True front"
    return () if problem.front is None else tuple(shape_traces(problem.front, label))


def solutions_figure(problem: Problem, F: Array, title: str = "") -> Json:
    return {
        "data": [*front_traces(problem), theme.points("archive", F)],
        "layout": objective_layout(problem, title=title),
    }


def choice_figure(problem: Problem, F: Array, inside: Array, bend: int, chosen: int | None) -> Json:
    data = [
        theme.points("archive", F[~inside], name="Outside the ranges", marker={"color": theme.FAINT}),
        theme.points("archive", F[inside], name="Solution", customdata=np.flatnonzero(inside)),
        theme.points("leader", F[bend], name="Knee", marker={"color": theme.RED, "line": {"width": 2}}),
    ]
    if chosen is not None:
        data.append(theme.points("chosen", F[chosen], marker={"size": 22 if F.shape[1] == 2 else 12}))
    return {"data": data, "layout": objective_layout(problem)}
