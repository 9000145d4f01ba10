"""Tune's automatic search: starting it, and its report."""

import streamlit as st

from mofalr.study.designs import tuning
from mofalr.study.designs.tuning_export import exported_trials
from mofalr.study.execution.progress import Progress
from mofalr.study.execution.service import TUNING, TuningSnapshot, service
from mofalr.ui.pages.tune.results import described, headings, offer, summary, value_cell, warn
from mofalr.ui.state.page_state import Action, PageState
from mofalr.ui.widgets import components, controls, measure_controls, study_progress
from mofalr.ui.widgets.downloads import download_sheet
from mofalr.viz.formatting import counted, markdown
from mofalr.viz.study_plots.tune import importance_figure, trials_figure


def show(state: PageState, plan: tuning.Tuning, started: tuning.Tuning | None, start: Action) -> None:
    """`plan` is what the controls say, and `started` is what they said when Start was last pressed."""
    warn(plan.warnings)
    with st.container(horizontal=True, vertical_alignment="center"):
        controls.button(
            "Start", start, "search", type="primary", icon=":material/play_arrow:", disabled=plan == started
        )
        _, cost = study_progress.estimate([plan.base] * plan.total)
        st.caption(
            f"The search (by Optuna) tries {plan.trials} sets of values, with {counted(plan.runs, 'seed')} each. The "
            f"best set is then tested against the starting values on {plan.fresh_runs} fresh seeds. In total, there "
            "are "
            f"{cost}."
        )
    with st.container():
        found = _follow(started, is_stopped=state["stopped"] == TUNING)
        if started and not started.choice.asks_the_same_as(plan.choice):
            st.caption(
                f"The last search used the measure {started.measure.full_name}. Choose that measure to see its "
                "results again."
            )
            started, found = None, tuning.TuningReport()
    _report(started or plan, found)


def _follow(started: tuning.Tuning | None, is_stopped: bool) -> tuning.TuningReport:
    """A search always tries the same values. So after a reload it starts again, and races through the stored runs."""
    me = study_progress.owner()
    if started and not is_stopped:
        service().tuning(me, started)
    else:
        service().stop(me, TUNING)
    if started is None:
        return tuning.TuningReport()

    def progress() -> Progress | None:
        now = service().tuning_snapshot(me)
        return now.progress if now else None

    def resume(state: PageState) -> PageState:
        service().resume(study_progress.owner(), TUNING)
        return state.with_settings(stopped="")

    def stop(state: PageState) -> PageState:
        return state.with_settings(stopped=TUNING)

    now = service().tuning_snapshot(me)
    if now is None or now.plan != started:
        now = TuningSnapshot(started, tuning.TuningReport(), Progress(0, started.total, 0, False, True, None, ()))
    study_progress.show_progress(TUNING, now.progress, progress, resume, stop)
    study_progress.show_notices(*now.progress.notices)
    return now.report


def _report(plan: tuning.Tuning, found: tuning.TuningReport) -> None:
    base = plan.base
    measure_controls.advice(trial.sample for trial in found.trials)
    with st.container():
        if found.conclusion:
            holds = found.retest is not None and found.retest.verdict.finding == "better"
            winner = (
                f"The winner on {base.problem.name} is {described(base, found.best.values)}. " if found.best else ""
            )
            (st.success if holds else st.info)(markdown(winner + found.conclusion))
        if found.recommended:
            offer(found.recommended.values, base, base.with_settings(**found.recommended.values))
    left, right = st.columns([3, 2], gap="medium")
    titles = {each.name: each.parameter.title for each in plan.spans}
    with left:
        figure = trials_figure(found, plan.measure, plan.trials)
        components.figure(figure, "trials", "The score of each trial", 330)
    with right:
        figure = importance_figure({titles[name]: share for name, share in found.importances.items()})
        components.figure(figure, "importance", "The importance of each parameter", 330)
    if found.trials:
        rows = [[*map(value_cell, (t.number, *t.values.values())), *summary(t.sample).values()] for t in found.trials]
        header = ["Trial", *titles.values(), *headings(found.trials[0].sample)]
        components.table(header, rows, "trial-table", height=300)
        download_sheet("Table CSV", lambda: exported_trials(plan, found), "trials.csv", True)
