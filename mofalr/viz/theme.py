"""One colour and one marker for each role, on every page, and the layout that all plots share.

Figures are plain Plotly dictionaries. The colours are Okabe and Ito's, safe for colour-blind readers and visible on
light and dark. A colour that starts with @ depends on the theme, and the browser fills it in.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mofalr.pareto import Array

Json = dict[str, Any]

INK = "@ink"
PAPER = "@paper"
GREY = "#8a919c"
FAINT = "rgba(138,145,156,0.45)"
WALLS = "@walls"  # a 3D plot's grid, which cannot be translucent
_GRID = "rgba(138,145,156,0.18)"
BLUE, RED, ORANGE, GREEN, PINK, SKY = "#2b8cde", "#d55e00", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"
# No role has one of these. Curves also differ by their dashes, which tells them apart without colour.
VARIANTS = ("#7b61ff", "#9a9a12", "#e0245e", "#00a9b8", "#a5673f", "#c23fd6", "#6fbf3f", "#5b7a9d")
_IN_3D = {"x": 0.3, "diamond": 0.33, "square": 0.45}  # Plotly draws these symbols larger there
DASHES = ("solid", "dash", "dot", "dashdot")


@dataclass(frozen=True)
class Role:
    label: str
    colour: str
    symbol: str  # one of the few that 3D plots have too
    size: float


ROLES = {
    "front": Role("True front", GREY, "circle", 3),
    "overlay": Role("Uploaded front", SKY, "circle-open", 12),  # wide enough to show around another marker
    "infeasible": Role("Infeasible", FAINT, "x", 6),
    "population": Role("Population", RED, "circle-open", 7),
    "unmoved": Role("Not moved: budget spent", GREY, "circle-open", 7),
    "partner": Role("Not moved: the partner j", INK, "circle-open", 7),
    # The kinds of move. Eq. 9 is orange and eq. 11 green, and a move that has lost its operator is hollow.
    "opposition": Role("Opposition move", ORANGE, "diamond", 8),
    "attraction": Role("Attraction move", ORANGE, "diamond-open", 8),
    "drift": Role("Move with no pull", ORANGE, "circle-open", 7),
    "levy": Role("Lévy move", GREEN, "square", 7),
    "uniform": Role("Uniform move", GREEN, "square-open", 7),
    "following": Role("Move to the leader", GREEN, "circle-open", 7),
    "own9": Role("Your move (eq. 9)", ORANGE, "x", 8),
    "own11": Role("Your move (eq. 11)", GREEN, "cross", 8),
    "archive": Role("Archive", BLUE, "circle", 6),
    "mutation": Role("Mutation", PINK, "cross", 9),
    "spark": Role("CMA-ES sample", INK, "circle", 3.5),
    "repaired": Role("Repair step", SKY, "square", 5),
    "sparse": Role("One variable changed", GREY, "square-open", 11),
    "redrawn": Role("Repeat avoided", PINK, "x", 6),
    "forgiven": Role("Violation forgiven", RED, "x", 6),
    # Of mofa-lr-gp. What is only predicted is hollow.
    "predicted": Role("Predicted front", GREEN, "square-open", 5),
    "expected": Role("New design, as predicted", ORANGE, "diamond-open", 13),
    "newest": Role("New design, as evaluated", ORANGE, "diamond", 10),
    "leader": Role("Leader", INK, "diamond-open", 15),
    "dominator": Role("Dominator", RED, "square-open", 14),
    "chosen": Role("Chosen", INK, "circle-open", 17),
}


def coordinates(P: Array) -> Json:
    P = np.atleast_2d(P)
    return {"type": "scatter3d" if P.shape[1] == 3 else "scatter", **dict(zip("xyz", P.T, strict=False))}


def points(role: str, P: Array, **more: Any) -> Json:
    style = ROLES[role]
    trace = coordinates(P)
    size = style.size if trace["type"] == "scatter" else style.size * _IN_3D.get(style.symbol, 0.55)
    marker = {"color": style.colour, "symbol": style.symbol, "size": size}
    marker["line"] = {"width": 1.6 if style.symbol.endswith("open") else 0, "color": style.colour}
    marker |= more.pop("marker", {})
    return {**trace, "mode": "markers", "name": style.label, "marker": marker, "hoverinfo": "x+y+z+name", **more}


def line(x: Any, y: Any, name: str, colour: str, width: float = 2, dash: str = "solid", **more: Any) -> Json:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style, **more}


def path(P: Array, name: str, colour: str, width: float = 2, dash: str = "solid", **more: Any) -> Json:
    """A line through the rows of P."""
    return line(P[:, 0], P[:, 1], name, colour, width, dash, **more)


def band(x: Any, low: Any, high: Any, colour: str) -> Json:
    x, low, high = (np.asarray(values, dtype=float) for values in (x, low, high))
    known = np.isfinite(low) & np.isfinite(high)
    outline = np.r_[x[known], x[known][::-1]], np.r_[low[known], high[known][::-1]]
    style: Json = {"fill": "toself", "fillcolor": translucent(colour, 0.18), "hoverinfo": "skip", "showlegend": False}
    return line(*outline, "", colour, 0, **style)


def variant_line(x: Any, y: Any, name: str, place: int, **more: Any) -> Json:
    return line(x, y, name, VARIANTS[place % len(VARIANTS)], 2.4, DASHES[place % len(DASHES)], **more)


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str = "", log: bool = False, **more: Any) -> Json:
    style = {
        "title": {"text": title, "standoff": 6, "font": {"size": 14}},
        "gridcolor": _GRID,
        "zeroline": False,
        "automargin": True,
    }
    return style | ({"type": "log", "tickformat": ".3~g", "minorloglabels": "complete"} if log else {}) | more


def evaluations_axis(title: str = "Evaluations", **more: Any) -> Json:
    return axis(title, log=True, tickformat=",", **more)


def layout(x: Json, y: Json, z: Json | None = None, *, title: str = "", **more: Any) -> Json:
    common: Json = {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "font": {"color": INK, "size": 13},
        "margin": {"l": 50, "r": 12, "t": 30 if title else 8, "b": 40},
        "title": {"text": title, "x": 0, "xref": "container", "y": 1, "yanchor": "top", "font": {"size": 14}},
        "legend": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "hovermode": "closest",
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": GREY, "activecolor": INK},
    }
    common["title"]["pad"] = {"t": 6, "l": 4}
    if z is None:
        return common | {"xaxis": x, "yaxis": y} | more
    walls = {"showbackground": False, "showspikes": False, "gridcolor": WALLS, "nticks": 5, "tickfont": {"size": 11}}
    scene = {"xaxis": x | walls, "yaxis": y | walls, "zaxis": z | walls, "aspectmode": "cube"}
    scene["camera"] = {"eye": {"x": 1.75, "y": 1.1, "z": 0.75}, "center": {"x": 0, "y": 0, "z": -0.15}}
    return common | {"scene": scene, "margin": {"l": 0, "r": 0, "t": 30 if title else 0, "b": 0}} | more
