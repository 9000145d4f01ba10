"""What goes by plain HTTP, so that it reruns no page: scripts, frames, progress, downloads and uploads."""

import asyncio
import gzip
import mimetypes
import tempfile
import time
from dataclasses import asdict
from functools import cache
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route

from mofalr import limits
from mofalr.errors import InputError
from mofalr.ui.state import inbox
from mofalr.ui.state.connection import CONNECTIONS
from mofalr.viz.playback.chunks import encode
from mofalr.viz.playback.recording import find_recording
from mofalr.viz.web import ASSETS

_WAIT_SECONDS = 0.4  # for the first new frame, before answering with none
_NO_STORE = {"Cache-Control": "no-store"}
_BYTES_PER_ANSWER = 2 * 2**20  # of frames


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
    recording = find_recording(request.path_params["token"])
    if recording is None or (stream := recording.stream(request.path_params["name"])) is None:
        return Response(status_code=404)
    start = request.path_params["start"]
    stream.want()
    deadline = time.monotonic() + _WAIT_SECONDS
    while len(stream.chunks) <= start and not stream.done and time.monotonic() < deadline:
        await asyncio.sleep(0.01 if start == 0 else 0.05)
    done, body, end = stream.done, bytearray(), start
    while end < len(stream.chunks) and len(body) < _BYTES_PER_ANSWER:
        body += stream.chunks[end]
        end += 1
    if (done := done and end >= len(stream.chunks)) and recording.recorded.result:
        body += encode({"warnings": recording.recorded.result.warnings})
    headers = {
        "X-Done": str(int(done)),
        "X-Message": quote(stream.message),
        "Cache-Control": "no-store",
        "Content-Encoding": "identity",  # floats hardly compress, and trying would hold up the server
    }
    return Response(bytes(body), media_type="application/octet-stream", headers=headers)


async def progress(request: Request) -> Response:
    """The answer waits a moment, so that the browser can ask again at once, even from a tab in the background."""
    for _ in range(3):
        await asyncio.sleep(_WAIT_SECONDS / 3)
        connection = CONNECTIONS.get(request.path_params["connection"])
        if connection is None or (read := connection.reports.get(request.path_params["name"])) is None:
            return Response(status_code=404)
        if not (report := await run_in_threadpool(read)).is_running:
            break
    return JSONResponse(asdict(report), headers=_NO_STORE)


async def download(request: Request) -> Response:
    connection = CONNECTIONS.get(request.path_params["connection"])
    if connection is None or (file := connection.downloads.pop(request.path_params["ticket"], None)) is None:
        return PlainTextResponse("The connection to the server was lost. Press the button again.", 404)
    while not file.is_ready():
        if await request.is_disconnected():
            return Response(status_code=204)
        await asyncio.sleep(0.05)
    try:
        return Response(await run_in_threadpool(file.make), media_type="application/octet-stream", headers=_NO_STORE)
    except InputError as error:
        return PlainTextResponse(str(error), 409)


async def upload(request: Request) -> Response:
    """Answers with the ticket by which the page then asks for the file to be read."""
    try:
        file = tempfile.TemporaryFile()  # noqa: SIM115 (the inbox closes it)
        async for part in request.stream():
            if file.tell() + file.write(part) > limits.FILE_BYTES:
                return Response(status_code=413)
    except ClientDisconnect:
        return Response(status_code=204)
    except OSError as error:
        return PlainTextResponse(f"The server could not save the file: {error.strerror}.", 507)
    return PlainTextResponse(inbox.put(file))


def run_page(request: Request) -> Response:
    """Run is the front page, but /run is the address that people guess."""
    return RedirectResponse(f"./?{request.url.query}")


ROUTES = [
    Route("/player/assets/{version}/{name}", asset),
    Route("/player/streams/{token}/{name}/{start:int}", chunks),
    Route("/player/progress/{connection}/{name}", progress),
    Route("/player/downloads/{connection}/{ticket}", download),
    Route("/player/uploads", upload, methods=["POST"]),
    Route("/player/hello", lambda request: Response(status_code=204), methods=["POST"]),  # for web/early.js
    Route("/run", run_page),
]
