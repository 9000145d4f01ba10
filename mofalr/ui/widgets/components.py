"""Mounting the browser's three views: the player, a still figure and a table."""

import json
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from mofalr.ui.state import session
from mofalr.viz.theme import Json
from mofalr.viz.web import FOLDER, MODULES, assets_url
from mofalr.viz.web.content import TableCell, to_json

# All modules are asked for at once, so that none waits for the one that imports it.
_LOADER = """
export default function (component) {
  const base = new URL("%s", document.documentElement.dataset.folder ?? location.href);
  const load = (name) => import(new URL(name, base));
  %s.forEach(load);
  load("mount.js").then((module) => module.mount(component, base));
}
"""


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
    component(key=key, data=data, on_event_change=session.on_change(key, report))


def figure(
    content: Json, key: str, about: str, height: int | str = 380, on_click: Callable[[Any], None] | None = None
) -> None:
    """A plot that changes in place. `on_click` gets the `customdata` of the point or cell that was clicked."""
    mount("figure", {**content, "about": about, "height": height}, key, on_click)


def table(
    header: Sequence[str | TableCell],
    rows: Sequence[Sequence[str | TableCell]],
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
