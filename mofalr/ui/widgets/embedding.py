"""Showing just a figure and its controls, inside a course page."""

import html
from urllib.parse import urlencode

import streamlit as st

from mofalr.parameters import Parameter
from mofalr.ui.state.links import Query

SHOW = Parameter("show", "page", "Show", "", choices=("page", "figure"))


def embed_code(query: Query, title: str) -> None:
    """It is built only while it is open: the browser takes a while to load what colours code."""
    if (fold := st.popover("Embed", key="embed", on_change="rerun")).open:
        address = f"{st.context.url}?{urlencode(query | {'show': 'figure', 'embed': 'true'})}"
        attributes = f'src="{html.escape(address)}" title="{html.escape(title)}" width="100%" height="640"'
        fold.code(f'<iframe {attributes} style="border: 0"></iframe>', "html", wrap_lines=True, width=560)
        fold.caption(
            "Paste this code into your course page. Students must be able to reach the address in it. If your course "
            "page uses https, this address must use https too."
        )
