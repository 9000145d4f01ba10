"""Define your own problem, watch it being solved, and choose a solution."""

import streamlit as st

from mofalr.plugins.loading import problem_registration
from mofalr.spec import USER_PROBLEM_ALGORITHM, ProblemSpec, RunSpec, definition_spec, run_spec
from mofalr.ui.pages.solve import checkpoint, choice, choose, comments, define, experiments
from mofalr.ui.pages.solve.define import EXAMPLE, TEMPLATE_NAMED, templates
from mofalr.ui.state import session
from mofalr.ui.state.page_state import Page, PageState, view_setting
from mofalr.ui.state.run_editor import PAGE_RUN, set_problem
from mofalr.ui.widgets import controls, known_designs, page_controls, player, run_controls, uploaded_fronts, uploads

VIEWS = {"define": "Define", "watch": "Watch", "choose": "Choose"}
_WHY = (
    "The default here is MOFA-LR plus. Unlike the paper's version, it does not depend on your units or on where 0 lies."
)
_WHO = "MOFA-LR GP suggests the designs. Your table is the only record of your results, so keep that file."
_NO_RUN = "This page cannot run a problem with measured values, so the file is not used."


def _belongs_here(problem: ProblemSpec) -> bool:
    return bool(problem.definition or problem.name in TEMPLATE_NAMED or problem_registration(problem))


def _entered(last: PageState, shared: RunSpec) -> PageState:
    """With the shared run if its problem can be edited, or else with the last one that was here."""
    if _belongs_here(shared.problem):
        return last.with_run(shared)
    return last if _belongs_here(last.run.problem) else last.with_run(run_spec(EXAMPLE, USER_PROBLEM_ALGORITHM))


def _settled(state: PageState, before: PageState | None, notices: list[str]) -> PageState:
    if not _belongs_here(problem := state.run.problem):
        notices.append(
            f"{problem.name} cannot be edited, so this page shows an example instead. You can watch {problem.name} on "
            "the Run page."
        )
        state = state.with_run(run_spec(problem := EXAMPLE_PROBLEM, USER_PROBLEM_ALGORITHM))
    if not problem.definition and problem.name in templates():
        state = set_problem(state, definition_spec(TEMPLATE_NAMED[problem.name].definition))
    if before and before.run.problem != state.run.problem and state["comments"] is before["comments"]:
        state = state.with_settings(comments=())
    return choice.settled(state, before, notices)


def _is_shared(state: PageState, shared: RunSpec) -> bool:
    """Trying the example leaves a test problem on the other pages alone."""
    return state.run.problem != EXAMPLE_PROBLEM or _belongs_here(shared.problem)


EXAMPLE_PROBLEM = definition_spec(TEMPLATE_NAMED[EXAMPLE].definition)
PAGE = Page(
    "solve",
    (
        view_setting(VIEWS, default="watch"),
        comments.SETTING,
        known_designs.SETTING,
        uploaded_fronts.SETTINGS[1],
        *experiments.SETTINGS,
        checkpoint.SETTING,
        *choice.SETTINGS,
    ),
    run_defaults={"problem": EXAMPLE, "algorithm": USER_PROBLEM_ALGORITHM},
    settle=_settled,
    enter=_entered,
    shares=_is_shared,
)


def show() -> None:
    with session.drawing(PAGE) as state:
        if opened := checkpoint.opened_in(state):
            checkpoint.heading(opened)
            choose.chooser(opened.problem, opened.result, state["checkpoint"].key)
            with st.sidebar:
                checkpoint.uploader()
            return
        checkpoint.warn_if_missing()
        is_measured = experiments.is_measured(state)
        with st.container(horizontal=True, vertical_alignment="center"):
            page_controls.switch("view", VIEWS | {"watch": "Measure"} if is_measured else VIEWS)
            if state["view"] != "define":
                define.editor(has_boxes=False)
        _warn_of_unused_files(is_measured)
        if state["view"] == "define":
            define.editor(has_boxes=True)
        elif is_measured:
            (experiments.loop if state["view"] == "watch" else experiments.chooser)()
        elif state["view"] == "watch":
            player.watch(around=172)
        elif recording := player.finished_recording():
            assert recording.recorded.result is not None
            choose.chooser(recording.problem, recording.recorded.result, recording.token)
        with st.sidebar:
            _sidebar(state)


def _warn_of_unused_files(is_measured: bool) -> None:
    experiments.warn_if_unused()
    if is_measured:
        for name in ("start", "reference"):
            uploads.warn_if_unused(name, lambda state, name=name: f"{state[name].name} is meant for a run.", _NO_RUN)  # type: ignore[misc]
    else:
        known_designs.warn_if_unused()
        uploaded_fronts.warn_if_unused("reference")


def _sidebar(state: PageState) -> None:
    define.sources()
    if experiments.is_measured(state):
        controls.settings(PAGE_RUN, ["seed"])
        st.caption(_WHO)
        checkpoint.uploader()
        return
    controls.settings(PAGE_RUN, ["evaluations"])
    run_controls.folded(PAGE_RUN, "Seed, preset and more", without=["evaluations"])
    st.caption(_WHY)
    known_designs.uploader()
    uploaded_fronts.uploader("reference")
    checkpoint.uploader()
    files = {name: str(state[name]) for name in ("start", "reference") if state[name]}
    session.open_in("run", state.run, settings=files)
    for page in ("compare", "tune"):
        session.open_in(page, state.run)
    if files:
        st.caption("Compare and Tune do not use the files that you uploaded here.")
