"""Files that a visitor uploads. They come by plain HTTP, and leave the server's memory once they are read."""

import secrets
import threading
from collections.abc import Callable
from typing import Any

import streamlit as st

from mofalr import limits
from mofalr.ui.state import inbox, kept, session
from mofalr.ui.state.kept import Kept
from mofalr.ui.state.page_state import LinkSetting, PageState
from mofalr.ui.widgets import components, controls
from mofalr.viz.formatting import markdown

_reading = threading.Lock()  # one file at a time: the largest takes several times its size in memory


def uploader(label: str, key: str, take: Callable[[PageState, bytes, str], PageState], help: str) -> None:
    """`take` gets the content and the name. If it refuses them, the visitor is told why."""

    def read(state: PageState, file: dict[str, str]) -> PageState:
        with _reading:
            return take(state, inbox.take(file["ticket"]), file["name"])

    components.mount("upload", {"label": label, "help": help, "mostBytes": limits.FILE_BYTES}, f"upload-{key}", read)


def setting(name: str, kind: type) -> LinkSetting:
    """The place of an upload in a page's value. What was read from the file is of this `kind`."""
    return LinkSetting(name, None, lambda text: kept.find(text, kind))


def keep(name: str, content: Any, size: int) -> Kept:
    return kept.keep(secrets.token_hex(10), name, content, size)


def remove_button(label: str, name: str) -> None:
    controls.button(label, lambda state: state.with_settings(**{name: None}), f"{label}-{name}")


def warn_if_unused(name: str, why_not: Callable[[PageState], str], consequence: str) -> None:
    """An upload that the address names is never left out in silence."""
    if (file := session.state()[name]) is None:
        return
    lost = f"This server no longer has the file {file.name}, and a link cannot contain a file. Upload it again."
    if why := lost if file.content is None else why_not(session.state()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(markdown(f"{why} {consequence}"), icon=":material/warning:")
            remove_button("Go on without it", name)
