"""Arrows, labelled points, handles and animation, for figures that explain."""

from collections.abc import Mapping

import numpy as np

from mofalr.pareto import Array
from mofalr.viz import theme
from mofalr.viz.theme import Json


def arrow(tail: Array, head: Array, colour: str, name: str = "", dash: str = "solid") -> Json:
    tip = {"symbol": "arrow", "angleref": "previous", "size": [0, 11], "color": colour, "line": {"width": 0}}
    trace = theme.path(np.array([tail, head]), name, colour, 2.2, dash, hoverinfo="skip", showlegend=bool(name))
    return trace | {"mode": "lines+markers", "marker": tip}


def segments(tails: Array, heads: Array, name: str, colour: str, width: float = 1) -> Json:
    path = np.stack([tails, heads, np.full_like(tails, np.nan)], axis=1).reshape(-1, 2)
    return theme.path(path, name, colour, width, hoverinfo="skip", showlegend=bool(name))


def labelled(role: str, point: Array, label: str, position: str = "top center", **more: object) -> Json:
    """A point with a symbol such as x_best beside it."""
    name, _, index = label.partition("_")
    text = f"{name}<sub>{index}</sub>" if index else name
    trace = theme.points(role, point, text=[text], textposition=position, showlegend=False, **more)
    return trace | {"mode": "markers+text", "textfont": {"size": 15}, "cliponaxis": False, "hoverinfo": "skip"}


def timed(trace: Json, comes: Array | float, goes: Array | float = 2.0) -> Json:
    """A trace whose points come and go at these shares of its figure's `seconds`."""
    count = len(trace["x"])
    return trace | {"meta": {"comes": np.round(np.broadcast_to(comes, count), 3), "goes": np.broadcast_to(goes, count)}}


def unfolding(figure: Json, *names: str, seconds: float = 3) -> Json:
    """The figure with the traces of these names drawn point by point."""
    data = [timed(t, np.linspace(0, 1, len(t["x"]))) if t.get("name") in names else t for t in figure["data"]]
    return figure | {"data": data, "seconds": seconds}


def draggable(figure: Json, points: Mapping[str, Array]) -> Json:
    """The figure with a handle on each of these points, by name. A drag is reported as {handle: index, to: point}."""
    layout = figure["layout"] | {"dragmode": False}
    return figure | {"layout": layout, "handles": [{"name": name, "at": at} for name, at in points.items()]}
