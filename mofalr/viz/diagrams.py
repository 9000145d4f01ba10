"""Arrows, segments and labelled points, for figures that explain."""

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
