"""Where visitors reach the dashboard, if a proxy stands between, and which pages may call it."""

from dataclasses import dataclass
from urllib.parse import urlsplit

import streamlit as st

from mofalr.errors import InputError, quoted

_USUAL_PORTS = {"http": 80, "https": 443}


@dataclass
class PublicAddress:
    origin: str = ""
    path: str = ""  # such as /tools/mofalr, with no slash at its end

    def set(self, url: str) -> None:
        parts = urlsplit(url.strip()) if (origin := plain_origin(url)) else None
        if parts is None or parts.query or parts.fragment or parts.username:
            example = "https://example.edu/mofalr/"
            raise InputError(f"--public-url must be an address such as {example}, not {quoted(url, 80)}.")
        self.origin, self.path = origin, parts.path.rstrip("/")


PUBLIC = PublicAddress()


def plain_origin(url: str) -> str:
    """As a browser writes it. Empty if this is no web address."""
    try:
        parts = urlsplit(url.strip())
        host = (
            f"[{parts.hostname}]" if ":" in (parts.hostname or "") else (parts.hostname or "").encode("idna").decode()
        )
        usual = _USUAL_PORTS[parts.scheme]
        port = "" if parts.port in (None, usual) else f":{parts.port}"
    except (ValueError, KeyError):
        return ""
    return f"{parts.scheme}://{host}{port}" if host else ""


def base_path() -> str:
    """Streamlit's own `server.baseUrlPath`."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def is_allowed(origin: str, host: str | None) -> bool:
    """Whether a page from `origin` is the dashboard's own. An entry of Streamlit's list may lack its scheme."""
    if not (plain := plain_origin(origin)):
        return False
    parts = urlsplit(plain)
    listed = {plain_origin(entry) or entry.strip().lower() for entry in st.get_option("server.corsAllowedOrigins")}
    is_same = plain == plain_origin(f"{parts.scheme}://{host or ''}")
    return is_same or plain == PUBLIC.origin or bool(listed & {plain, parts.netloc, parts.hostname})
