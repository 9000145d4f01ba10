"""Three small steps around every request."""

import logging
from dataclasses import dataclass, field
from urllib.parse import quote, unquote, urlsplit

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mofalr.ui.server.address import PUBLIC, base_path, is_allowed, plain_origin
from mofalr.viz.web import FOLDER, assets_url

_OUR_ROUTES = ("/player/", "/run")
_PAGES = ("/run", "/learn", "/compare", "/tune", "/benchmark", "/solve")
_MOST_LOGGED = 20  # origins


@dataclass
class OwnPagesOnly:
    """Refuse requests made by another site's page.

    Streamlit would refuse them too, but only after asking an outside service for this machine's address. With
    `server.enableCORS` off, as hosting services start the server, neither refuses any.
    """

    app: ASGIApp
    logged: set[str] = field(default_factory=set)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope) if scope["type"] != "lifespan" else Headers()
        if "origin" not in headers or not st.get_option("server.enableCORS"):
            return await self.app(scope, receive, send)
        if is_allowed(headers["origin"], headers.get("host")):
            MutableHeaders(scope=scope)["host"] = urlsplit(headers["origin"]).netloc  # so that Streamlit agrees
            return await self.app(scope, receive, send)
        origin = ascii(plain_origin(headers["origin"])[:200] or "an unnamed site").strip("'")
        reason = (
            f"mofalr refused a request from a page at {origin}, because the request was sent to a different address. "
            f"If that page is this dashboard behind a proxy, start mofalr with --public-url {origin} (add the path, "
            "if there is one). You can also list that address in Streamlit's server.corsAllowedOrigins."
        )
        if origin not in self.logged and len(self.logged) < _MOST_LOGGED:
            self.logged.add(origin)
            logging.getLogger("mofalr").warning(reason)
        if scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(reason, 403)(scope, receive, send)


@dataclass
class UnderPath:
    """Serve under the public path or Streamlit's own, whether or not a proxy has already taken it off."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        base = base_path()
        if scope["type"] == "lifespan" or not (prefix := unquote(PUBLIC.path) or base):
            return await self.app(scope, receive, send)
        path = scope["path"]
        if scope["type"] == "http" and path == prefix and path not in _PAGES:  # a page's files are named relative to it
            query = scope["query_string"].decode("latin-1")
            return await RedirectResponse(f"{quote(prefix)}/{'?' * bool(query)}{query}")(scope, receive, send)
        path = next((path.removeprefix(each) for each in (prefix, base) if path.startswith(f"{each}/")), path)
        inner = path if path.startswith(_OUR_ROUTES) else base + path

        async def send_with_prefix(message: Message) -> None:
            if message["type"] == "http.response.start" and "location" in (headers := MutableHeaders(scope=message)):
                target = urlsplit(headers["location"])
                if target.path.startswith("/"):
                    moved = quote(prefix) + target.path.removeprefix(quote(base))
                    headers["location"] = target._replace(scheme="", netloc="", path=moved).geturl()
            await send(message)

        await self.app({**scope, "path": inner, "raw_path": quote(inner).encode()}, receive, send_with_prefix)


@dataclass
class EarlyScript:
    """Put `early.js` at the top of Streamlit's page, and have the browser fetch plotly.js while that is starting."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (
            scope["type"] != "http"
            or scope["method"] != "GET"
            or "text/html" not in Headers(scope=scope).get("accept", "")
        ):
            return await self.app(scope, receive, send)
        asked = MutableHeaders(scope=scope)
        for name in ("accept-encoding", "if-none-match", "if-modified-since", "range"):
            del asked[name]  # the whole page is needed, as plain text
        held: list[Message] = []

        async def send_with_script(message: Message) -> None:
            is_start = message["type"] == "http.response.start"
            if not held and not (is_start and Headers(scope=message).get("content-type", "").startswith("text/html")):
                return await send(message)
            held.append(message)
            if not is_start and not message.get("more_body"):
                body, headers = b"".join(part["body"] for part in held[1:]), MutableHeaders(scope=held[0])
                if "content-disposition" not in headers and "/media/" not in scope["path"]:  # not a download
                    script = b'<head><meta charset="utf-8"><script>%s</script>' % (FOLDER / "early.js").read_bytes()
                    body = body.replace(b"<head>", script, 1)
                    headers.append("Link", f"<{assets_url()}plotly.min.js>; rel=preload; as=script")
                headers["content-length"] = str(len(body))
                await send(held[0])
                await send({"type": "http.response.body", "body": body})

        await self.app(scope, receive, send_with_script)
