"""Waiting for the pilot run of a plug-in's problem, without which it has no score."""

import streamlit as st

from mofalr.scoring import pilot_method
from mofalr.spec import ProblemSpec
from mofalr.ui.state import session
from mofalr.viz.formatting import markdown
from mofalr.viz.playback.pilots import lacks_pilot, pilot_stream


def are_ready(*problems: ProblemSpec) -> bool:
    """If not, this shows why."""
    for problem in filter(lacks_pilot, problems):
        if (stream := pilot_stream(problem)).done:
            st.error(markdown(stream.message))
        else:
            _progress(problem)
        return False
    return True


@st.fragment(run_every=0.5)
def _progress(problem: ProblemSpec) -> None:
    stream, budget = pilot_stream(problem), pilot_method(problem.build()).evaluations
    stream.want()
    if stream.done:
        session.keep_notices()
        st.rerun()
    spent = int(stream.chunks[-1]) if stream.chunks else 0
    st.progress(spent / budget, markdown(f"Pilot run on {problem.name}: {spent:,} of {budget:,} evaluations"))
    st.caption("It has no reference front, so one short run first sets the box in which hypervolume is measured.")
