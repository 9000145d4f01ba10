"""Tune's value, its sidebar and its two views."""

from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from mofalr.algorithms import label_of
from mofalr.errors import InputError
from mofalr.parameters import Parameter
from mofalr.study.designs import tuning
from mofalr.study.designs.plan import RUNS
from mofalr.study.designs.sweep import STEPS
from mofalr.ui.pages.tune import ranges, search, sweep
from mofalr.ui.state import links, session
from mofalr.ui.state.page_state import LinkSetting, Page, PageState, view_setting
from mofalr.ui.state.run_editor import PAGE_RUN
from mofalr.ui.widgets import controls, measure_controls, page_controls, run_controls, study_progress
from mofalr.ui.widgets.pilot_progress import are_ready
from mofalr.ui.widgets.problem_picker import problem_picker
from mofalr.viz import terms
from mofalr.viz.formatting import markdown

VIEWS = {"sweep": "Sweep", "search": "Find good values"}
_MEASURE = "anytime"  # at any budget it tells settings apart, whereas they may all miss a target


def page() -> Page:
    """Plug-ins add parameters, so this cannot be a constant."""
    settings: tuple[Parameter | LinkSetting, ...] = (
        view_setting(VIEWS),
        *ranges.settings(),
        replace(STEPS, default=5),
        replace(RUNS, default=3, label="Seeds", help=f"How many runs each set of values gets. {terms.SEED}", log=True),
        replace(tuning.TRIALS, log=True),
        *measure_controls.SETTINGS,
        *study_progress.SETTINGS,
        sweep.CELL,
        LinkSetting("searched", "", str),  # the page's address when Start was pressed, without its problem
    )
    return Page("tune", settings, settle=_settled)


def _settled(state: PageState, before: PageState | None, notices: list[str]) -> PageState:
    state = ranges.settled(state, notices)
    if before and before["sweep"] != state["sweep"]:
        state = state.with_settings(cell=None)
    if state["cell"] and not sweep.is_cell_on_the_grid(state):
        notices += ["In the link: The sweep has no cell with those values, so the best one is shown."] * (not before)
        state = state.with_settings(cell=None)
    if before and before.run.problem != state.run.problem:
        state = state.with_settings(searched="")
    return state


def show() -> None:
    with session.drawing(page()) as state:
        page_controls.switch("view", VIEWS)
        with st.sidebar:
            _sidebar(state)
        with session.errors_as_message():
            if not are_ready(state.run.problem):
                return
            if state["view"] == "sweep":
                sweep.show(state, measure_controls.choice_of(state, _MEASURE))
            else:
                search.show(state, _plan(state), _started_plan(state), _start)


def _sidebar(state: PageState) -> None:
    problem_picker()
    if measure_controls.measure_picker(state, _MEASURE, [state.run.problem]).kind == "target":
        measure_controls.target_picker(state, state.run.problem)
    controls.settings(PAGE_RUN, ["evaluations"])
    with st.container(), session.errors_as_message():
        ranges.show_controls(state)
    page_controls.control("steps" if state["view"] == "sweep" else "trials")
    page_controls.control("runs")
    algorithm = state.run.method.algorithm
    changed = {name: value for name, value in state.run.changed().items() if name not in ("evaluations", "seed")}
    but = f", with {', '.join(run_controls.described(algorithm, changed))}" * bool(changed)
    st.caption(markdown(f"You are tuning {label_of(algorithm)}{but}."))
    run_controls.folded(PAGE_RUN, "Starting values and preset", without=["evaluations", "seed"])


def _plan(state: PageState) -> tuning.Tuning:
    choice = measure_controls.choice_of(state, _MEASURE)
    return tuning.tuning(state.run, ranges.spans(state), state["trials"], state["runs"], choice=choice)


def _start(state: PageState) -> PageState:
    address = page().write(state.with_settings(searched="", started="", stopped="", cell=None))
    problem = links.problem_query(state.run.problem)
    return state.with_settings(searched=urlencode({k: v for k, v in address.items() if k not in problem}), stopped="")


def _started_plan(state: PageState) -> tuning.Tuning | None:
    if not state["searched"]:
        return None
    faults: list[str] = []
    then = page().read(dict(parse_qsl(state["searched"])) | links.problem_query(state.run.problem), state.run, faults)
    try:
        return None if faults or then["view"] != "search" else _plan(then)
    except InputError:  # only a link that was cut off or edited has such a search
        return None
