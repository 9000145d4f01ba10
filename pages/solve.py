"""Define your own problem, watch it being solved, and choose a solution."""

import streamlit as st

from mofalr.ui import controls, links, player, sidebar, state, transfers
from mofalr.ui.sections import choose, define
from mofalr.ui.setup import page_setup, view_setting

VIEWS = {"define": "Define", "watch": "Watch", "choose": "Choose"}

setup = page_setup(view_setting(VIEWS, default="watch"), defaults=define.LINK_DEFAULTS)
spec = define.current()
state.publish({"algorithm": spec.method.algorithm} | setup.query() | links.run_query(spec))
view = setup.views(VIEWS)

with st.sidebar:
    define.sources(setup)
    controls.settings(define.RUN, ["evaluations"])
    sidebar.folded(define.RUN, "Seed, preset and more", without=["evaluations"])
    st.caption(define.WHY)
    transfers.front_uploader(
        spec.problem,
        "reference",
        "A reference front",
        "Measure IGD against it",
        "Without one, the curve is hypervolume.",
    )
    for page in ("run", "compare", "tune"):
        state.open_in(page, spec)

if view == "define":
    define.editor(setup)
elif view == "watch":
    player.watch(spec, around=172, front_is_reference=True)
else:
    player.with_result(spec, lambda recording, result: choose.chooser(recording.token, recording.problem, result))
