"""Run: watch one run, and change it."""

import streamlit as st

from mofalr.ui.state import links, session
from mofalr.ui.widgets import player, run_controls, uploads


def show() -> None:
    session.follow_link()
    spec = session.visitor().spec
    session.publish(links.run_query(spec))

    player.watch(spec, around=128)
    with st.sidebar:
        run_controls.run_controls()
        uploads.front_uploader(spec.problem, "overlay")
