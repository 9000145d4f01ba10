"""Two small steps around every request."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mofalr.viz.web import assets_url


@dataclass
class OwnPagesOnly:
    """Refuse requests made by another site's page.

    Streamlit would refuse them too, but only after asking an outside service for this machine's address.
    """

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or _is_own(Headers(scope=scope)):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse("Only the dashboard's own pages may call it.", 403)(scope, receive, send)


@dataclass
class PreloadPlotly:
    """Have the browser fetch plotly.js while Streamlit's page is still starting."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_hint(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type", "").startswith("text/html"):
                    headers.append("Link", f"<{assets_url()}plotly.min.js>; rel=preload; as=script")
            await send(message)

        await self.app(scope, receive, send_with_hint)


def _is_own(headers: Headers) -> bool:
    try:
        return "origin" not in headers or urlsplit(headers["origin"]).netloc == headers.get("host")
    except ValueError:
        return False
