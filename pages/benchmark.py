"""The paper's experiment: its table, ours, and the visitor's own."""

import streamlit as st

from mofalr.ui import state
from mofalr.ui.sections import benchmark

setup = benchmark.setup()
state.publish(setup.query() | {"view": setup["view"]})
setup.views(benchmark.VIEWS)

with st.sidebar:
    benchmark.sidebar_controls(setup)

with state.explaining():
    benchmark.show(setup)
