"""An uploaded checkpoint on Solve: the front of its run so far. While it is open, it takes the place of the page."""

import streamlit as st

from mofalr.evaluation.opened_checkpoint import OpenedCheckpoint, opened_checkpoint
from mofalr.ui.state import session
from mofalr.ui.state.page_state import PageState
from mofalr.ui.widgets import uploads
from mofalr.viz.formatting import markdown

SETTING = uploads.setting("checkpoint", OpenedCheckpoint)


def opened_in(state: PageState) -> OpenedCheckpoint | None:
    return state["checkpoint"] and state["checkpoint"].content


def _take(state: PageState, content: bytes, name: str) -> PageState:
    opened = opened_checkpoint(content, name)
    return state.with_settings(checkpoint=uploads.keep(name, opened, opened.result.X.nbytes + opened.result.F.nbytes))


def heading(opened: OpenedCheckpoint) -> None:
    progress = f"{opened.algorithm} has made {opened.spent:,} of {opened.budget:,} evaluations"
    with st.container(horizontal=True, vertical_alignment="center"):
        name = markdown(session.state()["checkpoint"].name)
        st.markdown(f"**{markdown(opened.problem.name)}**, from the checkpoint {name}. {markdown(progress)}.")
        uploads.remove_button("Close the checkpoint", "checkpoint")


def uploader() -> None:
    if opened_in(session.state()):
        tip = "If the run is still going, upload the file again to see its latest results."
        uploads.uploader("Open a checkpoint", "checkpoint", _take, tip)
    elif (fold := st.expander("A checkpoint", key="checkpoint-fold", on_change="rerun")).open:
        with fold:
            tip = (
                "A checkpoint is the file in which a run saves its evaluations. Upload it to see the front so far, "
                "even while the run is still going."
            )
            uploads.uploader("Open a checkpoint", "checkpoint", _take, tip)


def warn_if_missing() -> None:
    uploads.warn_if_unused("checkpoint", lambda state: "", "Until then, this page shows the problem from Define.")
