"""What the dashboard adds to Streamlit's web server. `script.py` is what runs for each visitor."""

from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware

from mofalr.ui.server.middleware import EarlyScript, OwnPagesOnly, UnderPath
from mofalr.ui.server.routes import ROUTES
from mofalr.ui.server.tidying import tidying

_PACKAGE = Path(__file__).parents[2]
# A wheel carries app.py, pages/ and .streamlit/ inside the package; a checkout has them at its top.
HOME = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent


def _show_error(error: Exception) -> bool:
    st.error("Something went wrong on this page. Reload it to try again; the server's log has the details.")
    return True


OPTIONS: dict[str, Any] = {
    "routes": ROUTES,
    "middleware": [Middleware(OwnPagesOnly), Middleware(UnderPath), Middleware(EarlyScript)],
    "lifespan": tidying,
    "on_script_error": _show_error,
}
