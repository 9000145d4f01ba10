"""Mounting the browser's three views: the player, a still figure and a table."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from mofalr.ui import state
from mofalr.ui.browser import FOLDER, MODULES, assets_url
from mofalr.ui.look import Json

# All modules are asked for at once, so that none waits for the one that imports it.
_LOADER = """
export default function (component) {
  const base = new URL("%s", location.href);
  const load = (name) => import(new URL(name, base));
  %s.forEach(load);
  load("mount.js").then((module) => module.mount(component, base));
}
"""


@dataclass(frozen=True)
class Cell:
    """A table cell that is more than its text."""

    text: str
    detail: str = ""  # smaller, on a second line
    style: str = ""  # any of: best, good, bad, flagged
    tip: str = ""
    order: float | None = None  # what its column sorts by


def to_json(value: object) -> str:
    return json.dumps(_plain(value), allow_nan=False, separators=(",", ":"))


def mount(kind: str, content: Json, key: str, on_event: Callable[[Any], None] | None = None) -> None:
    """`on_event` gets what the view reports, before the page or its fragment reruns."""

    def report(values: Any) -> None:
        if on_event and values.get("event") is not None:
            on_event(values["event"])

    component = st.components.v2.component(
        "mofalr",
        js=_LOADER % (assets_url(), json.dumps(MODULES)),
        css=(FOLDER / "views.css").read_text(encoding="utf-8"),
        isolate_styles=False,  # a shadow root breaks Plotly's layout
    )
    data = {"kind": kind, "key": key, "reports": on_event is not None, "json": to_json(content)}
    component(key=key, data=data, on_event_change=state.on_change(key, report))


def figure(
    content: Json, key: str, about: str, height: int | str = 380, on_click: Callable[[Any], None] | None = None
) -> None:
    """A plot that changes in place. `on_click` gets the `customdata` of the point or cell that was clicked."""
    mount("figure", {**content, "about": about, "height": height}, key, on_click)


def table(
    header: Sequence[str | Cell],
    rows: Sequence[Sequence[str | Cell]],
    key: str,
    *,
    on_click: Callable[[Any], None] | None = None,
    selected: tuple[int, int | None] | None = None,
    style: str = "",
    height: int | None = None,
) -> None:
    """Everything in it is shown as plain text. `on_click` gets [row, column]. `style`: any of dense, rows, prose."""
    content = {"header": header, "rows": rows, "selected": selected, "style": style, "height": height}
    mount("table", content, key, on_click)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return np.where(np.isfinite(value), value, None).tolist() if value.dtype.kind == "f" else value.tolist()  # type: ignore[call-overload]
    if isinstance(value, Cell):
        return _plain({name: part for name, part in vars(value).items() if part != ""})
    if isinstance(value, dict):
        return {name: _plain(part) for name, part in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(part) for part in value]
    if isinstance(value, float | np.floating):
        return float(value) if np.isfinite(value) else None
    return value.item() if isinstance(value, np.generic) else value
