"""Drawing objective space: its axes, a reference front, and a set of solutions against it."""

from functools import lru_cache

import numpy as np

from mofalr.pareto import Array
from mofalr.pareto.crowding import to_unit_range
from mofalr.pareto.spread import as_chain, farthest_points
from mofalr.problems import Problem
from mofalr.viz import formatting, theme
from mofalr.viz.theme import Json

_LINE_POINTS = 600
_SURFACE_POINTS = 700
_GAP = 0.04  # of the front's extent: a longer step along a curve is a gap


def objective_names(problem: Problem) -> list[str]:
    signs = np.broadcast_to(problem.signs, problem.n_objectives or 2)
    names = problem.objective_names or ("f1", "f2")
    return [name + (" (maximised)" if sign < 0 else "") for name, sign in zip(names, signs, strict=True)]


def objective_layout(problem: Problem, **more: object) -> Json:
    subscripted = {"f1": "f₁", "f2": "f₂", "f3": "f₃"}
    axes = [theme.axis(formatting.plotly(subscripted.get(name, name))) for name in objective_names(problem)]
    return theme.layout(*axes, **more)  # type: ignore[arg-type]


def outline(front: Array) -> tuple[Array, bool]:
    """Few enough points to draw, and whether they form a line. A row of NaN marks a gap in the line."""
    chain = as_chain(front)
    if chain is None:
        front = thinned(front, 10_000)
        return front[farthest_points(to_unit_range(front), _SURFACE_POINTS)], False
    steps = np.linalg.norm(np.diff(to_unit_range(chain), axis=0), axis=1)
    gaps = np.flatnonzero(steps > _GAP)
    if len(gaps) > 20 or len(chain) < 50:
        return thinned(chain, _LINE_POINTS), False
    along = np.r_[0, steps.cumsum()]
    even = np.searchsorted(along, np.linspace(0, along[-1], _LINE_POINTS))
    rows = np.unique(np.r_[even.clip(max=len(chain) - 1), gaps, gaps + 1])
    return np.insert(chain[rows], np.searchsorted(rows, gaps + 1), np.nan, axis=0), True


def thinned(P: Array, most: int) -> Array:
    return P if len(P) <= most else P[np.linspace(0, len(P) - 1, most).astype(int)]


def front_trace(front: Array, name: str) -> Json:
    P, is_line = outline(front)
    if not is_line:
        return theme.points("front", P, name=name, hoverinfo="skip", opacity=0.6)
    style = {"color": theme.GREY, "width": 2 if P.shape[1] == 2 else 4}
    return {**theme.coordinates(P), "mode": "lines", "name": name, "line": style, "hoverinfo": "skip"}


@lru_cache(maxsize=32)
def front_traces(problem: Problem) -> tuple[Json, ...]:
    """The problem's front, or nothing if it has none."""
    # Only the benchmarks, which are the unscaled problems, have a front that is known exactly.
    label = "Best known front" if problem.scale_objectives else "True front"
    return () if problem.front is None else (front_trace(problem.front, label),)


def solutions_figure(problem: Problem, F: Array, title: str = "") -> Json:
    return {
        "data": [*front_traces(problem), theme.points("archive", F)],
        "layout": objective_layout(problem, title=title),
    }


def choice_figure(problem: Problem, F: Array, inside: Array, bend: int, chosen: int | None) -> Json:
    data = [
        theme.points("archive", F[~inside], name="Outside the ranges", marker={"color": theme.FAINT}),
        theme.points("archive", F[inside], name="Solution", customdata=np.flatnonzero(inside)),
        theme.points("leader", F[bend], name="Knee", marker={"color": theme.SERIES[1], "line": {"width": 2}}),
    ]
    if chosen is not None:
        data.append(theme.points("chosen", F[chosen], marker={"size": 22 if F.shape[1] == 2 else 12}))
    return {"data": data, "layout": objective_layout(problem)}
