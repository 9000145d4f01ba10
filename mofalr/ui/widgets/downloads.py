"""Files that a visitor downloads. A click is an action like any other; the browser then fetches the file by HTTP."""

import re
import secrets
from collections.abc import Callable

from mofalr.files.writers.spreadsheets import Sheet, csv_bytes
from mofalr.ui.state import session
from mofalr.ui.state.connection import Download, connection
from mofalr.ui.state.page_state import PageState
from mofalr.ui.widgets import components, controls


def download(
    label: str,
    make: Callable[[], bytes],
    name: str,
    *,
    ready: bool = True,
    waits_for: Callable[[], bool] = lambda: True,
    help: str | None = None,
) -> None:
    """`make` is called after the click, as soon as `waits_for` is true."""
    key = f"download-{label}"

    def wish(state: PageState) -> PageState:
        session.visitor().wishes.add(key)
        return state

    tip = help if ready else "You can download this when there are results."
    controls.button(label, wish, key, icon=":material/download:", disabled=not ready, help=tip)
    if ready:
        send_if_wished(key, make, name, waits_for)


def send_if_wished(
    key: str, make: Callable[[], bytes], name: str, waits_for: Callable[[], bool] = lambda: True
) -> None:
    """The file comes from the drawing after the click, so it includes a change that was made just before."""
    wishes, waiting = session.visitor().wishes, connection().downloads
    if key in wishes:
        wishes.remove(key)
        name = re.sub(r"[^\w.-]+", "-", name).strip("-.")
        waiting[secrets.token_hex(8)] = Download(key, name, make, waits_for)
    for ticket, file in list(waiting.items()):
        if file.button == key:
            with session.hidden():
                components.mount("download", {"path": f"{connection().id}/{ticket}", "name": file.name}, ticket)


def download_sheet(label: str, sheet: Callable[[], Sheet], name: str, ready: bool, help: str | None = None) -> None:
    download(label, lambda: csv_bytes(*sheet()), name, ready=ready, help=help)
