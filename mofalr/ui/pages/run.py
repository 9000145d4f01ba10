"""Run: watch one run, and change it."""

import streamlit as st

from mofalr.algorithms import get_algorithm
from mofalr.algorithms.own_equations.symbols import SPARE
from mofalr.parameters import Parameter
from mofalr.spec import RunSpec
from mofalr.ui.state import session
from mofalr.ui.state.page_state import Page, PageState, view_setting
from mofalr.ui.state.run_editor import PAGE_RUN
from mofalr.ui.widgets import controls, equations, known_designs, page_controls, player, run_controls, uploaded_fronts
from mofalr.ui.widgets.embedding import SHOW

VIEWS = {"settings": "Settings", "equations": "Equations"}
# A run that was opened from a study is only looked at. It must not become the study's own starting point.
_FROM = Parameter("from", "run", "From", "", choices=("run", "compare", "tune", "benchmark"))


def _entered(last: PageState, shared: RunSpec) -> PageState:
    return last.with_run(shared).with_settings(**{"from": "run", "show": "page"})


PAGE = Page(
    "run",
    (view_setting(VIEWS), SHOW, _FROM, *equations.SETTINGS, known_designs.SETTING, *uploaded_fronts.SETTINGS),
    enter=_entered,
    shares=lambda state, shared: state["from"] == "run",
)


def show() -> None:
    with session.drawing(PAGE) as state:
        known_designs.warn_if_unused()
        uploaded_fronts.warn_if_unused("reference")
        uploaded_fronts.warn_if_unused("overlay")
        if state["show"] == "figure":
            _figure_and_controls(state)
            return
        player.watch(around=128, can_be_embedded=True)
        with st.sidebar:
            _sidebar(state)


def _sidebar(state: PageState) -> None:
    if state["from"] != "run":
        st.caption(
            f"You opened this run from {state['from'].capitalize()}. Changes here do not affect the other pages."
        )
        controls.button("Use it on every page", lambda state: state.with_settings(**{"from": "run"}), "share")
    if equations.has_equations(state.run):
        with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", key="views"):
            page_controls.switch("view", VIEWS)
            if equations.changed_in(state.run):
                equations.link_to_test(state.run)
        if state["view"] == "equations":
            _equations()
            return
    run_controls.run_controls()
    uploaded_fronts.uploader("overlay")
    # These two come only with a link from Solve.
    if state["reference"]:
        uploaded_fronts.uploader("reference")
    if state["start"]:
        known_designs.uploader()


def _equations() -> None:
    with st.container(key="equations"):
        equations.examples(PAGE_RUN)
        equations.editor(PAGE_RUN)
        controls.settings(PAGE_RUN, SPARE)


def _figure_and_controls(state: PageState) -> None:
    usable = get_algorithm(state.run.method.algorithm).usable
    names = [name for name in dict.fromkeys((*run_controls.TUNABLE, *usable)) if name in usable][:5]
    with st.container(key="embedded"):
        player.watch(around=110, has_downloads=False)
        for column, name in zip(st.columns(len(names), gap="medium"), names, strict=True):
            with column:
                controls.settings(PAGE_RUN, [name])
