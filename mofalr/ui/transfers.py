"""Files that a visitor downloads and uploads."""

import re
import threading
from collections.abc import Callable
from typing import Any

import streamlit as st

from mofalr.files.fronts import read_front
from mofalr.pareto import Array
from mofalr.spec import ProblemSpec
from mofalr.ui import state
from mofalr.ui.text import markdown

_reading = threading.Lock()  # one file at a time: the largest takes several times its size in memory


def download(label: str, make: Callable[[], bytes], name: str, *, ready: bool = True, help: str | None = None) -> None:
    """The file is made on the click, and the page stays as it is."""
    name = re.sub(r"[^\w.-]+", "-", name).strip("-.")
    tip = help if ready else "Ready when there are results."
    st.download_button(label, make, name, icon=":material/download:", on_click="ignore", disabled=not ready, help=tip)


def upload(label: str, key: str, take: Callable[[bytes, str], Any], help: str) -> None:
    """`take` gets the content and the name, once. If it refuses them, the visitor is told why."""

    def read(file: Any) -> None:
        if file is not None:
            with _reading:
                take(file.getvalue(), file.name)

    st.file_uploader(label, key=key, on_change=state.on_change(key, read), help=help)


def uploaded_front(problem: ProblemSpec) -> Array | None:
    """The front that the visitor uploaded for this problem, if any."""
    front = state.connection().held.get("front")
    return front[2] if front and front[0] == problem else None


def front_uploader(problem: ProblemSpec, title: str, label: str, help: str) -> None:
    if (fold := st.expander(title, key=f"{state.visitor().page}-front-fold", on_change="rerun")).open:
        with fold:
            _front_controls(problem, label, help)


def _front_controls(problem: ProblemSpec, label: str, help: str) -> None:
    held = state.connection().held

    def take(content: bytes, name: str) -> None:
        front = read_front(content, name, problem.build())
        held["front"] = problem, name, front.points
        state.visitor().notices += front.notes

    def remove() -> None:
        held.pop("front", None)

    if (points := uploaded_front(problem)) is None:
        upload(label, f"front-{hash(problem)}", take, f"{help} CSV, text or Excel, with a row for each point.")
    else:
        st.caption(markdown(f"{held['front'][1]}: {len(points):,} points."))
        st.button("Remove the front", on_click=remove)
