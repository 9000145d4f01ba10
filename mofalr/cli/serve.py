"""With no command, start the dashboard."""

import argparse
import errno
import os
import socket
import sys
import threading
import time
import webbrowser

from mofalr.errors import InputError, quoted
from mofalr.parameters import Parameter

_PORT = Parameter(
    "--port", 8501, "Port", "the port to listen on (default: the first free one from 8501)", low=1, high=65_535
)
_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", metavar="N", help=_PORT.help)
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--host",
        metavar="ADDRESS",
        default="127.0.0.1",
        help="0.0.0.0 lets other computers connect (default: only this one)",
    )


def execute(args: argparse.Namespace) -> None:
    port = _free_port(args.host, None if args.port is None else _PORT.parse(args.port))
    from streamlit.web import cli

    from mofalr.ui.server import HOME

    threading.Thread(target=_announce, args=(args.host, port, not args.no_browser), daemon=True).start()
    # Streamlit's own welcome would ask an outside service for this machine's address.
    options = [f"--server.address={args.host}", f"--server.port={port}", "--logger.hideWelcomeMessage=true"]
    cli.main(["run", str(HOME / "app.py"), *options, "--logger.level=warning"], prog_name="mofalr")


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else range(8501, 8601):
        try:
            with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
                if os.name != "nt":  # there it would take over a port in use
                    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind((host.strip() or "?", port))
            return port
        except (OSError, TypeError, ValueError) as error:
            code = getattr(error, "errno", None)
            if code == errno.EACCES:
                raise InputError(f"You may not use port {port}. Choose one above 1023 with --port.") from None
            if code != errno.EADDRINUSE:
                raise InputError(
                    f"--host must be an address of this computer, such as 127.0.0.1 or 0.0.0.0, not {quoted(host)}."
                ) from None
    raise InputError(f"Port {port} is in use. Stop the program that uses it, or choose another with --port.")


def _announce(host: str, port: int, open_browser: bool) -> None:
    local = _EVERYWHERE.get(host, host)
    while True:
        try:
            socket.create_connection((local, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://{f'[{local}]' if ':' in local else local}:{port}"
    print(f"mofalr is running at {url}. Press Ctrl+C to stop it.", flush=True)
    if host in _EVERYWHERE:
        print(
            f"Others reach it at http://{socket.gethostname()}:{port}, or by this computer's IP address. "
            "There is no login: anyone on the network can use it.",
            flush=True,
        )
    # With no screen, `webbrowser` would start a text browser in this terminal.
    has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys()
    if open_browser and has_screen:
        webbrowser.open(url)
