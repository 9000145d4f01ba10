"""Which values should I use? Sweeps, and an automatic search."""

import streamlit as st

from mofalr.ui import controls, links, sidebar, state
from mofalr.ui.sections import tune

setup = tune.setup()
view = setup.views(tune.VIEWS)

with st.sidebar:
    controls.problem_picker()
    controls.settings(state.SHARED, ["evaluations"])
    sidebar_rest = st.container()
    sidebar.folded(state.SHARED, "Starting values and preset", without=["evaluations", "seed"])

with state.explaining():
    with sidebar_rest:
        spans = tune.sidebar_controls(setup)
    state.publish(links.run_query(state.visitor().spec) | setup.query())
    (tune.sweep_view if view == "sweep" else tune.search_view)(setup, spans)
