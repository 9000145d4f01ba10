"""Run: watch one run, and change it."""

import streamlit as st

from mofalr.algorithms import get_algorithm
from mofalr.ui.state import links, session
from mofalr.ui.state.run_editor import SHARED
from mofalr.ui.widgets import controls, player, run_controls, uploads
from mofalr.ui.widgets.embedding import FIGURE_ONLY, is_figure_only


def show() -> None:
    session.follow_link(own=FIGURE_ONLY)
    spec, is_embedded = session.visitor().spec, is_figure_only()
    session.publish(links.run_query(spec) | (FIGURE_ONLY if is_embedded else {}))
    if is_embedded:
        _figure_and_controls()
        return

    player.watch(spec, around=128, can_be_embedded=True)
    with st.sidebar:
        run_controls.run_controls()
        uploads.front_uploader(spec.problem, "overlay")


def _figure_and_controls() -> None:
    spec = session.visitor().spec
    usable = get_algorithm(spec.method.algorithm).usable
    names = [name for name in dict.fromkeys((*run_controls.TUNABLE, *usable)) if name in usable][:5]
    with st.container(key="embedded"):
        player.watch(spec, around=110, has_downloads=False)
        for column, name in zip(st.columns(len(names), gap="medium"), names, strict=True):
            with column:
                controls.settings(SHARED, [name])
