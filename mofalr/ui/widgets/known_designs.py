"""Beginning a run from an uploaded table of designs."""

from dataclasses import dataclass, replace

import streamlit as st

from mofalr.errors import InputError
from mofalr.evaluation.start import budget_fault, with_start
from mofalr.files.start_file import read_start
from mofalr.pareto import Array
from mofalr.problems.definitions.definition import Definition
from mofalr.spec import ProblemSpec, RunSpec
from mofalr.ui.state import session
from mofalr.ui.state.page_state import PageState
from mofalr.ui.widgets import uploads
from mofalr.viz.formatting import counted, markdown

_MOST_VALUES = 100_000
_HELP = "Use a CSV or Excel file with a column for each variable. A file that you downloaded from Choose also works."


@dataclass(frozen=True, eq=False)
class Designs:
    problem: ProblemSpec
    X: Array


SETTING = uploads.setting("start", Designs)


def run_of(state: PageState) -> RunSpec:
    """The page's run, from the uploaded designs if they can be used."""
    if not (file := state["start"]) or file.content is None or _why_unused(state):
        return state.run
    return replace(state.run, method=with_start(state.run.method, file.content.X, state.run.problem.build()))


def _why_unused(state: PageState) -> str:
    file = state["start"]
    if not _have_equal_variables(file.content.problem, state.run.problem):
        return f"The variables have changed since {file.name} was uploaded. Upload it again to use it."
    return budget_fault(file.name, len(file.content.X), state.run.method.evaluations)


def _have_equal_variables(a: ProblemSpec, b: ProblemSpec) -> bool:
    if a == b or not (a.definition and b.definition):
        return a == b
    return Definition.from_toml(a.definition).variables == Definition.from_toml(b.definition).variables


def warn_if_unused() -> None:
    uploads.warn_if_unused("start", _why_unused, "The run uses random starting designs instead.")


def uploader() -> None:
    state = session.state()
    if designs := run_of(state).method.start:
        st.caption(markdown(f"The run begins from {counted(len(designs), 'design')} in {state['start'].name}."))
        uploads.remove_button("Begin at random", "start")
    elif (fold := st.expander("Known designs", key="start-fold", on_change="rerun")).open:
        with fold:
            uploads.uploader("Begin from this table", "start", _take, _HELP)


def _take(state: PageState, content: bytes, name: str) -> PageState:
    X = read_start(content, name, state.run.problem.build(), session.notify)
    if X.size > _MOST_VALUES:
        raise InputError(
            f"{name} has {X.size:,} values, but the dashboard accepts at most {_MOST_VALUES:,}. Remove some rows."
        )
    return state.with_settings(start=uploads.keep(name, Designs(state.run.problem, X), X.nbytes))
