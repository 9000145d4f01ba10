"""A study on a page: starting it, its progress, Stop, and results that arrive while the visitor watches."""

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from mofalr.plugins.loading import registrations
from mofalr.spec import RunSpec
from mofalr.study.analysis.indicators import with_indicators
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.execution.progress import Progress, duration
from mofalr.study.execution.service import service
from mofalr.study.paper.shipped import estimated_seconds
from mofalr.study.storage.scored_run import ScoresByRun
from mofalr.ui.state import session
from mofalr.ui.state.connection import Report, connection
from mofalr.ui.state.page_state import Action, LinkSetting, PageState
from mofalr.ui.widgets import controls
from mofalr.ui.widgets.progress import progress_bar
from mofalr.viz.formatting import counted, markdown

UNASKED_SECONDS = 45  # a study that should take less starts without being asked
# The study for which Start or Stop was pressed, so that it is still so after a reload.
SETTINGS = LinkSetting("started", "", str), LinkSetting("stopped", "", str)


def owner() -> str:
    """The visitor's id on the study engine, which drops their work when their tab closes."""
    connection().on_close.add(service().drop)
    return connection().id


def estimate(specs: Sequence[RunSpec]) -> tuple[float, str]:
    if any(map(registrations, specs)):
        return math.inf, f"{counted(len(specs), 'run')} (the time depends on the plug-in)"
    seconds = estimated_seconds(specs, service().workers) or 0.0
    return seconds, f"{counted(len(specs), 'run')} (about {duration(seconds)})"


def run_study(name: str, specs: list[RunSpec], choice: MeasureChoice, *, unasked: bool = True) -> ScoresByRun:
    """The runs that are finished so far, the stored ones included. Each can give the chosen measure."""
    me, state, engine, mark = owner(), session.state(), service().engine, _mark_of(specs)
    seconds, cost = estimate(specs)
    is_wanted = state["started"] == mark or (unasked and seconds <= UNASKED_SECONDS and state["stopped"] != mark)
    engine.submit(me, name, specs, choice, stopped=not is_wanted)
    if not is_wanted:
        engine.stop(me, name)
    if (now := engine.snapshot(me, name)) is None:  # the tab has just closed
        return {}

    def start(state: PageState) -> PageState:
        engine.resume(owner(), name)
        return state.with_settings(started=mark, stopped="")

    def stop(state: PageState) -> PageState:
        return state.with_settings(started="", stopped=mark)

    if now.stopped and not is_wanted and state["stopped"] != mark:
        with st.container(horizontal=True, vertical_alignment="center"):
            controls.button("Start", start, f"start-{mark}", type="primary", icon=":material/play_arrow:")
            stored = (
                f" The results below come from the {now.done:,} that {'is' if now.done == 1 else 'are'} already stored."
            )
            st.caption(f"This study has {cost}." + stored * bool(now.done))
    else:
        show_progress(name, now, partial(engine.snapshot, me, name), start, stop, mark)
    finished = with_indicators(now.finished, [choice.indicator], engine.result)
    dropped = len(now.finished) - len(finished)
    loss = f"The stored results of {counted(dropped, 'run')} are gone. Reload the page to compute them again."
    show_notices(*now.notices, *list(now.failures.values())[:3], *[loss] * bool(dropped))
    return finished


def show_progress(
    name: str, now: Progress, later: Callable[[], Progress | None], resume: Action, stop: Action, mark: str = ""
) -> None:
    def report(progress: Progress | None) -> Report:
        progress = progress or replace(now, running=False)
        return Report(progress.done / max(1, progress.total), progress.summary, progress.running, progress.done)

    with st.container(horizontal=True, vertical_alignment="center"):
        progress_bar(name, report(now), lambda: report(later()))
        if now.stopped or (now.failed and not now.running):
            controls.button("Resume", resume, f"resume-{name}-{mark}")
        else:
            controls.button("Stop", stop, f"stop-{name}-{mark}", disabled=not now.running)


def show_notices(*notices: str) -> None:
    with st.container():
        for notice in dict.fromkeys(notices):
            st.warning(markdown(notice))


def _mark_of(specs: Sequence[RunSpec]) -> str:
    """A short name for a study, in whatever order its runs come."""
    kinds = Counter(
        (spec.problem, spec.method.algorithm, spec.method.params, spec.method.evaluations) for spec in specs
    )
    return hashlib.sha256(repr(sorted(map(repr, kinds.items()))).encode()).hexdigest()[:8]
