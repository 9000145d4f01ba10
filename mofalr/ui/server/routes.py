"""The player's files and its frames. Both go by plain HTTP, so that playing never reruns a page."""

import asyncio
import gzip
import mimetypes
import time
from functools import cache
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from mofalr.viz.playback.recording import find_stream
from mofalr.viz.web import ASSETS

_WAIT_SECONDS = 0.4  # for the first new frame, before answering with none
_MOST_BYTES = 2 * 2**20  # per answer


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(ASSETS[name].read_bytes(), compresslevel=4)


def asset(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in ASSETS:
        return Response(status_code=404)
    # The address changes with the content, so a browser may keep a file for good.
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Content-Encoding": "identity"}
    headers["Vary"] = "Accept-Encoding"
    kind = "text/javascript" if name.endswith(".js") else mimetypes.guess_type(name)[0]
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(ASSETS[name].read_bytes(), media_type=kind, headers=headers)
    return Response(_compressed(name), media_type=kind, headers=headers | {"Content-Encoding": "gzip"})


async def chunks(request: Request) -> Response:
    """The browser says how many chunks it has, and gets the next ones. Asking is what keeps a run computing."""
    stream = find_stream(request.path_params["token"], request.path_params["name"])
    if stream is None:
        return Response(status_code=404)
    start = request.path_params["start"]
    stream.want()
    deadline = time.monotonic() + _WAIT_SECONDS
    while len(stream.chunks) <= start and not stream.done and time.monotonic() < deadline:
        await asyncio.sleep(0.01 if start == 0 else 0.05)
    done, body, end = stream.done, bytearray(), start
    while end < len(stream.chunks) and len(body) < _MOST_BYTES:
        body += stream.chunks[end]
        end += 1
    headers = {
        "X-Done": str(int(done and end >= len(stream.chunks))),
        "X-Message": quote(stream.message),
        "Cache-Control": "no-store",
        "Content-Encoding": "identity",  # floats hardly compress, and trying would hold up the server
    }
    return Response(bytes(body), media_type="application/octet-stream", headers=headers)


def run_page(request: Request) -> Response:
    """Run is the front page, but /run is the address that people guess."""
    return RedirectResponse(f"./?{request.url.query}")


ROUTES = [
    Route("/player/assets/{version}/{name}", asset),
    Route("/player/streams/{token}/{name}/{start:int}", chunks),
    Route("/player/hello", lambda request: Response(status_code=204), methods=["POST"]),  # for web/early.js
    Route("/run", run_page),
]
