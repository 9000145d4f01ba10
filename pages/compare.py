"""Does this part help? Variants side by side, and over many seeds."""

import streamlit as st

from mofalr.ui import controls, links, sidebar, state
from mofalr.ui.sections import compare, variants

setup = compare.setup()
state.publish(links.run_query(state.visitor().spec) | setup.query())
view = setup.views(compare.VIEWS)

with st.sidebar:
    controls.problem_picker()
    if view != "play":
        compare.study_controls(setup)
    if view != "operators":
        variants.editor(setup)
    sidebar.folded(state.SHARED, "Settings of all variants", without=sidebar.ABLATIONS)
    if view == "seeds":
        compare.baseline_picker(setup)

with state.explaining():
    {"play": compare.side_by_side, "seeds": compare.over_seeds, "operators": compare.operators}[view](setup)
