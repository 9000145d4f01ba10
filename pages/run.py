"""Watch one run, and change it."""

import streamlit as st

from mofalr.ui import links, player, sidebar, state

state.follow_link()
spec = state.visitor().spec
state.publish(links.run_query(spec))


@st.fragment
def watch() -> None:
    recording, scene = player.watch(spec, around=128)
    with st.container(horizontal=True):
        player.takeaways(recording, scene)


watch()
with st.sidebar:
    sidebar.run_controls()
