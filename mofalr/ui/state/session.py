"""What the dashboard remembers of one visitor, from page to page, and how that stays in step with the address bar."""

import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SessionState, get_session_state

from mofalr.errors import InputError
from mofalr.spec import ProblemSpec, RunSpec, run_spec
from mofalr.ui.state import links
from mofalr.ui.state.links import Query
from mofalr.viz.formatting import markdown
from mofalr.viz.web import FOLDER

T = TypeVar("T")

_HISTORY = FOLDER / "history.html"


@dataclass
class Visitor:
    spec: RunSpec  # the run that all pages share
    own_problem: ProblemSpec | None = None  # the last one that they defined
    page: str = ""
    pages: Mapping[str, Any] = field(default_factory=dict)
    link: Query = field(default_factory=dict)  # as last written
    has_arrived: bool = False  # this page has read its link
    notices: list[str] = field(default_factory=list)  # not yet shown
    shown_notices: list[str] = field(default_factory=list)
    keeps_notices: bool = False
    notice_area: Any = None
    previous_controls: set[str] = field(default_factory=set)  # by key, from the last rerun that reached its end
    current_controls: set[str] = field(default_factory=set)  # in this rerun so far
    remembered: dict[str, Any] = field(default_factory=dict)


def _state() -> SessionState:
    """Like `st.session_state`, but a newer rerun cannot stop a callback here, which would lose its change."""
    return get_session_state()._state


def visitor() -> Visitor:
    if "visitor" not in (state := _state()):
        state["visitor"] = Visitor(run_spec(links.DEFAULT_PROBLEM))
    return state["visitor"]


def on_change(key: str, take: Callable[[Any], None]) -> Callable[[], None]:
    """A widget's callback. A change can arrive after its widget has left the page, and is then dropped."""

    def changed() -> None:
        if key in _state():
            visitor().keeps_notices = False
            with errors_as_notices():
                take(_state()[key])

    return changed


def remembered(name: str, make: Callable[[], T]) -> T:
    """A page's own state, which outlives visits to other pages."""
    store = visitor().remembered
    if name not in store:
        store[name] = make()
    return store[name]


@dataclass
class Connection:
    """What a visitor has only while their tab is open: recordings, and work on the study engine."""

    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    recordings: dict[str, Any] = field(default_factory=dict)
    on_close: set[Callable[[str], None]] = field(default_factory=set)

    def close(self) -> None:
        self.recordings.clear()
        for release in self.on_close:
            release(self.id)


@st.cache_resource(scope="session", on_release=Connection.close, show_spinner=False)
def connection() -> Connection:
    return Connection()


def begin(page: str, pages: Mapping[str, Any]) -> None:
    me = visitor()
    if page != me.page:
        me.has_arrived = me.keeps_notices = False
        me.previous_controls = set()
    me.current_controls = set()
    st.html(_HISTORY, unsafe_allow_javascript=True)
    me.page, me.pages, me.notice_area = page, pages, st.empty()


def end() -> None:
    me = visitor()
    me.previous_controls = me.current_controls  # the same set, so that a fragment's later controls join it


def follow_link(own: Collection[str] = (), defaults: Query | None = None) -> Query | None:
    """If the visitor came by a link or went back to one, adopt its run and return its `own` settings, the page's."""
    me, query = visitor(), st.query_params.to_dict()
    # On any other rerun the address may be out of date: a quick second change leaves before the first has reached it.
    went_back = getattr(get_script_run_ctx(), "is_history_navigation", False)
    # Going back to an address with no settings, Streamlit sends the last ones again, even if they are another page's.
    if not query or (query == me.link if went_back else me.has_arrived):
        return None
    if run := {name: value for name, value in query.items() if name not in own}:
        set_spec(links.read_run((defaults or {}) | run, me.notices))
    return {name: value for name, value in query.items() if name in own}


def publish(query: Query) -> None:
    """Put the page's whole set-up in the address bar, and show the notices that have gathered."""
    me = visitor()
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)
    me.has_arrived, me.link = True, query
    if not links.problem_query(me.spec.problem) and me.page != "learn":
        st.sidebar.caption("This problem is too long for a link. Share its file instead.")
    kept = me.shown_notices if me.keeps_notices else []
    me.shown_notices, me.notices, me.keeps_notices = list(dict.fromkeys(me.notices + kept))[:10], [], False
    if me.shown_notices:
        me.notice_area.warning("  \n".join(map(markdown, me.shown_notices)), icon=":material/warning:")


def keep_notices() -> None:
    """Call this before a rerun that the visitor did not cause: they may not have read the notices yet."""
    visitor().keeps_notices = True


@contextmanager
def errors_as_notices() -> Iterator[None]:
    """Bad input becomes a notice, and what the visitor had stays as it was."""
    try:
        yield
    except InputError as error:
        visitor().notices.append(str(error))


@contextmanager
def errors_as_message() -> Iterator[None]:
    """Settings that do not go together give a message in place of the view. The controls stay, to mend them."""
    try:
        yield
    except InputError as error:
        st.error(markdown(str(error)))


def set_spec(spec: RunSpec) -> None:
    me = visitor()
    me.spec = spec
    if spec.problem.definition:
        me.own_problem = spec.problem


def open_in(page: str, spec: RunSpec, label: str = "") -> None:
    """A link that takes this run to another page."""
    target = visitor().pages[page]
    label, icon = label or f"Open in {target.title}", ":material/arrow_forward:"
    if links.problem_query(spec.problem):
        st.page_link(target, label=label, icon=icon, query_params=links.run_query(spec))
    elif st.button(label, icon=icon, type="tertiary"):  # the problem is too long for a link
        set_spec(spec)
        st.switch_page(target)
