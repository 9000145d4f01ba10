"""Watch one run, and change it."""

import streamlit as st

from mofalr.ui import links, player, sidebar, state, transfers

state.follow_link()
spec = state.visitor().spec
state.publish(links.run_query(spec))

player.watch(spec, around=128)
with st.sidebar:
    sidebar.run_controls()
    transfers.front_uploader(
        spec.problem,
        "overlay",
        "A front from another tool",
        "Lay it over the plot",
        "It is scored, and leaves the score of this run as it is.",
    )
