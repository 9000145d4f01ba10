"""Waiting for the pilot run of a plug-in's problem, without which it has no score."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mofalr.problems.details import NOT_COMPUTED
from mofalr.scoring import pilot_method, pilot_notice
from mofalr.spec import ProblemSpec
from mofalr.ui.state.connection import Report
from mofalr.ui.widgets.progress import progress_bar
from mofalr.viz.formatting import markdown
from mofalr.viz.playback.pilots import lacks_pilot, pilot_stream


def are_ready(*problems: ProblemSpec) -> bool:
    """If not, this shows why."""
    if any(problem.build().details.measured for problem in problems):
        st.info(markdown(NOT_COMPUTED))
        return False
    for problem in filter(lacks_pilot, problems):
        if (stream := pilot_stream(problem)).done:
            st.error(markdown(stream.message))
        else:
            st.info(
                f"{markdown(pilot_notice(problem.build()))} The evaluations of the pilot run are saved, so a restart "
                "does not lose them."
            )
            # The pilot begins only when the browser, which then shows the notice, asks how far it has come.
            progress_bar("pilot", replace(_report(problem), is_running=True), partial(_go_on, problem))
        return False
    return True


def _go_on(problem: ProblemSpec) -> Report:
    pilot_stream(problem).want()
    return _report(problem)


def _report(problem: ProblemSpec) -> Report:
    stream, budget = pilot_stream(problem), pilot_method(problem.build()).evaluations
    spent = int(stream.chunks[-1]) if stream.chunks else 0
    return Report(spent / budget, f"Pilot run on {problem.name}: {spent:,} of {budget:,} evaluations", not stream.done)
