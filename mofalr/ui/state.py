"""What the dashboard remembers of one visitor, from page to page, and how that stays in step with the address bar."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from mofalr.algorithms import get_algorithm
from mofalr.errors import InputError
from mofalr.spec import ProblemSpec, RunSpec, default_settings, problem_spec, run_spec
from mofalr.ui import links
from mofalr.ui.links import Query
from mofalr.ui.text import markdown

T = TypeVar("T")


@dataclass
class Visitor:
    spec: RunSpec  # the run that all pages share
    own_problem: ProblemSpec | None = None  # the last one that they defined
    page: str = ""
    pages: Mapping[str, Any] = field(default_factory=dict)
    link: Query = field(default_factory=dict)  # as this page last wrote it
    notices: list[str] = field(default_factory=list)
    notice_area: Any = None
    kept: dict[str, Any] = field(default_factory=dict)


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        st.session_state.visitor = Visitor(run_spec(links.DEFAULT_PROBLEM))
    return st.session_state.visitor


def kept(name: str, make: Callable[[], T]) -> T:
    """A page's own state, which outlives visits to other pages."""
    store = visitor().kept
    if name not in store:
        store[name] = make()
    return store[name]


def begin(page: str, pages: Mapping[str, Any]) -> None:
    me = visitor()
    if page != me.page:
        me.link = {}
    me.page, me.pages, me.notice_area = page, pages, st.empty()


def follow_link(own: Collection[str] = (), algorithm: str = links.DEFAULT_ALGORITHM) -> Query | None:
    """If the visitor came by a link or went back to one, adopt its run and return its `own` settings, the page's."""
    me, query = visitor(), st.query_params.to_dict()
    if not query or query == me.link:
        return None
    if run := {name: value for name, value in query.items() if name not in own}:
        set_spec(links.read_run(run, me.notices, algorithm))
    return {name: value for name, value in query.items() if name in own}


def publish(query: Query) -> None:
    """Put the page's whole set-up in the address bar, and show the notices that have gathered."""
    me = visitor()
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)
    me.link = query
    if me.notices:
        me.notice_area.warning("  \n".join(map(markdown, me.notices[:10])), icon=":material/warning:")
        me.notices = []


@contextmanager
def noticing() -> Iterator[None]:
    """Bad input becomes a notice, and what the visitor had stays as it was."""
    try:
        yield
    except InputError as error:
        visitor().notices.append(str(error))


def set_spec(spec: RunSpec) -> None:
    me = visitor()
    me.spec = spec
    if spec.problem.definition:
        me.own_problem = spec.problem


def set_setting(name: str, value: object) -> None:
    set_spec(visitor().spec.but(**{name: value}))


def set_problem(problem: ProblemSpec) -> None:
    spec = visitor().spec
    set_spec(run_spec(problem, spec.method.algorithm, **spec.changed()))


def set_variables(count: int) -> None:
    set_problem(problem_spec(visitor().spec.problem.name, count))


def set_algorithm(name: str) -> None:
    set_spec(with_algorithm(visitor().spec, name))


def with_algorithm(spec: RunSpec, name: str) -> RunSpec:
    """The visitor's changes carry over, except those that would undo what makes the new preset itself."""
    problem = spec.problem.build()
    old, new = default_settings(problem, spec.method.algorithm), default_settings(problem, name)
    carried = {setting: value for setting, value in spec.changed().items() if new.get(setting) == old[setting]}
    if not get_algorithm(spec.method.algorithm).has_archive:
        carried.pop("archive", None)
    return run_spec(spec.problem, name, **carried)


def open_in_run(spec: RunSpec, label: str = "Open in Run") -> None:
    if links.problem_query(spec.problem):
        st.page_link(
            visitor().pages["run"], label=label, icon=":material/play_circle:", query_params=links.run_query(spec)
        )
    elif st.button(label, icon=":material/play_circle:", type="tertiary"):  # too long for a link
        set_spec(spec)
        st.switch_page(visitor().pages["run"])
