"""The dashboard's entry: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from mofalr.ui import server

app = st.App(Path(server.__file__).with_name("script.py"), **server.OPTIONS)
