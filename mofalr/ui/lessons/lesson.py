"""What a lesson consists of, and the small problem that the lessons share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from mofalr.algorithms.base import Task
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.parameters import Parameter, Value, declared
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.run import Step, generations
from mofalr.spec import RunSpec, method_for
from mofalr.study.designs.comparison import ComparisonRow
from mofalr.study.storage.scored_run import RunScores, compute
from mofalr.viz import theme
from mofalr.viz.diagrams import arrow
from mofalr.viz.playback.explain import term_name
from mofalr.viz.study_plots.measure_axis import median_text
from mofalr.viz.theme import Json

Moved = Mapping[int, Sequence[float]]  # where each handle has been dragged to, by its index


@dataclass(frozen=True)
class LessonView:
    figures: list[Json]  # side by side, or on a phone one above the other
    readout: str  # what they show, in numbers
    text: str = ""  # goes on from the lesson's text, where that depends on a control
    more: str = ""  # likewise
    run: RunSpec | None = None  # a run whose equations the student can go on to change


@dataclass(frozen=True)
class Lesson:
    slug: str  # its link; never changes
    title: str
    short_title: str
    text: str  # the idea, beside the figure; it defines each symbol before it uses it
    more: str  # details, folded away
    controls: tuple[Parameter, ...]
    show: Callable[..., LessonView]  # takes each control by name, and `moved` if it is `draggable`
    try_this: str
    question: str
    answer: str
    draggable: bool = False
    selects: str = ""  # the control that takes the number of the handle last touched
    starts_over: tuple[str, ...] = ()  # the controls that put dragged points back
    inactive: Callable[[dict[str, Value]], dict[str, str]] = lambda values: {}  # controls without effect, and why

    def start(self) -> dict[str, Any]:
        """The arguments of `show` before the student has changed anything."""
        return {control.name: control.default for control in self.controls} | ({"moved": {}} if self.draggable else {})

    def changed(self, values: Mapping[str, Any], name: str, value: Value) -> dict[str, Any]:
        return {**values, name: value} | ({"moved": {}} if name in self.starts_over else {})

    def dragged(self, values: Mapping[str, Any], handle: int, place: Sequence[float]) -> dict[str, Any]:
        moved = {**values["moved"], handle: tuple(round(x, 3) for x in place)}  # rounded, to keep the address short
        return {**values, "moved": moved} | ({self.selects: handle + 1} if self.selects else {})


def parameter(name: str, **changes: object) -> Parameter:
    return replace(declared(Params)[name], **changes)  # type: ignore[arg-type]


@lru_cache(maxsize=2_048)
def scores_of(spec: RunSpec) -> RunScores:
    return compute(spec).scores


_FINDINGS = {"better": "That is **clearly better**.", "worse": "That is **clearly worse**."}


def against(row: ComparisonRow, baseline: ComparisonRow, whose: str) -> str:
    """The end of a sentence that gives two medians, and then what the test says about them."""
    finding = _FINDINGS.get(row.verdict.finding if row.verdict else "", "There is **no clear difference**.")
    return f"**{median_text(row.sample)}**, against {median_text(baseline.sample)} {whose}. {finding}"


TERM_COLOURS = {"dominator": theme.RED, "leader": theme.BLUE, "opposite": theme.ORANGE, "random": theme.GREY}

VILLAGES = np.array([[0.25, 0.7], [0.75, 0.4]])


def _squared_distances(X: Array) -> Array:
    return ((X[:, None] - VILLAGES) ** 2).sum(axis=2)


WELL = Problem(
    _squared_distances,
    [0, 0],
    [1, 1],
    scale_objectives=False,
    objective_names=["f1", "f2"],
    front=_squared_distances(np.linspace(VILLAGES[0], VILLAGES[1], 200)),
)


def with_moved(points: Array, moved: Moved, high: float = 1.0) -> Array:
    """A copy with the dragged rows where they were dropped, but within 0 and `high`."""
    points = np.array(points, dtype=float, ndmin=2)
    for row, place in moved.items():
        points[row : row + 1] = np.clip(place, 0, high)
    return points


def well_task() -> Task:
    return Task(WELL.lower, WELL.upper, False, 1_000, lambda X: (WELL.evaluate(X), WELL.violation(X)))


def move_arrows(kind: str, start: Array, terms: Mapping[str, Array]) -> list[Json]:
    """A move's terms, each from the tip of the one before."""
    path = np.cumsum([start, *terms.values()], axis=0)
    return [arrow(path[k], path[k + 1], TERM_COLOURS[name], term_name(kind, name)) for k, name in enumerate(terms)]


def well_run(seed: int, population: int = 14, evaluations: int = 170, **settings: object) -> list[Step]:
    settings |= {"seed": seed, "population": population, "archive": 10, "evaluations": evaluations}
    return list(generations(WELL, method_for(WELL, "mofa-lr", settings)))


def map_figure(data: list[Json], low: float = -0.03, high: float = 1.03, **more: object) -> Json:
    """The axes reach from `low` to `high`, and further if something in `data` would be cut off."""
    drawn = np.concatenate([[0.5], *(trace[axis] for trace in data for axis in "xy")])
    low, high = (np.nanmin(drawn) - 0.1 if np.nanmin(drawn) < low else low), max(high, np.nanmax(drawn) + 0.03)
    villages = theme.path(VILLAGES, "Best places", theme.GREY, mode="lines+markers+text", text=["A", "B"])
    villages |= {"textposition": ["middle left", "middle right"], "hoverinfo": "skip", "showlegend": False}
    x = theme.axis("x₁", range=[low, high], constrain="domain")
    y = theme.axis("x₂", range=[low, high], scaleanchor="x", constrain="domain")
    layout = theme.layout(x, y, title="Decision space: the map", **more)  # type: ignore[arg-type]
    border = {"type": "rect", "x0": 0, "x1": 1, "y0": 0, "y1": 1, "line": {"color": theme.FAINT}}
    return {"data": [villages, *data], "layout": layout | {"shapes": [border]}}


def cost_figure(data: list[Json], high: float = 0.9, **more: object) -> Json:
    front = theme.path(np.asarray(WELL.front), "True front", theme.GREY, hoverinfo="skip")
    x, y = (
        theme.axis(name, range=[-0.04 * high, high], constrain="domain") for name in ("f₁: cost to A", "f₂: cost to B")
    )
    layout = theme.layout(x, y | {"scaleanchor": "x"}, title="Objective space: the costs", **more)  # type: ignore[arg-type]
    return {"data": [front, *data], "layout": layout}
