"""Define your own problem, watch it being solved, and choose a solution."""

import streamlit as st

from mofalr.ui.pages.solve import choose, define, start
from mofalr.ui.state import links, session
from mofalr.ui.state.page_settings import page_settings, view_setting
from mofalr.ui.widgets import controls, page_controls, player, run_controls, uploads

VIEWS = {"define": "Define", "watch": "Watch", "choose": "Choose"}


def show() -> None:
    settings = page_settings(view_setting(VIEWS, default="watch"), defaults=define.LINK_DEFAULTS)
    spec = start.started(define.current())
    session.publish({"algorithm": spec.method.algorithm} | settings.query() | links.run_query(spec))
    view = page_controls.views(settings, VIEWS)

    with st.sidebar:
        define.sources(settings)
        controls.settings(define.RUN, ["evaluations"])
        run_controls.folded(define.RUN, "Seed, preset and more", without=["evaluations"])
        st.caption(define.WHY)
        start.uploader(spec.problem)
        uploads.front_uploader(spec.problem, "reference")
        for page in ("run", "compare", "tune"):
            session.open_in(page, spec)

    if view == "define":
        define.editor(settings)
    elif view == "watch":
        player.watch(spec, around=172, front_is_reference=True)
    else:
        player.with_result(spec, lambda recording, result: choose.chooser(recording.token, recording.problem, result))
