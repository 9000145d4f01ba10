"""With no command, start the dashboard."""

import argparse
import errno
import os
import runpy
import socket
import sys
import threading
import time
import webbrowser

from mofalr.errors import InputError, quoted
from mofalr.parameters import Parameter

_PORT = Parameter(
    "--port", 8501, "Port", "The port of the dashboard (default: the first free port from 8501).", low=1, high=65_535
)
_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", metavar="N", help=_PORT.help)
    parser.add_argument("--no-browser", action="store_true", help="Start the dashboard without opening a browser.")
    parser.add_argument(
        "--host",
        metavar="ADDRESS",
        default="127.0.0.1",
        help="The address at which the dashboard listens. By default, only this computer can connect. Give 0.0.0.0 to "
        "let other computers connect too.",
    )
    parser.add_argument(
        "--public-url",
        metavar="URL",
        help="The address that visitors type, if they reach the dashboard through a proxy.",
    )


def execute(args: argparse.Namespace) -> None:
    port = _free_port(args.host, None if args.port is None else _PORT.parse(args.port))
    from mofalr.ui.server import HOME
    from mofalr.ui.server.address import PUBLIC

    if args.public_url is not None:
        PUBLIC.set(args.public_url)
        print(f"Through the proxy, the address of the dashboard is {PUBLIC.origin}{PUBLIC.path}/", flush=True)
    threading.Thread(target=_announce, args=(args.host, port, not args.no_browser), daemon=True).start()
    # Streamlit's own welcome would ask an outside service for this machine's address.
    options = [f"--server.address={args.host}", f"--server.port={port}", "--logger.hideWelcomeMessage=true"]
    sys.argv = ["streamlit", "run", str(HOME / "app.py"), *options, "--logger.level=warning"]
    runpy.run_module("streamlit", run_name="__main__")


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else range(8501, 8901):
        try:
            _probe(host, port)
            return port
        except (OSError, TypeError, ValueError) as error:
            code = getattr(error, "errno", None)
            if code not in (errno.EACCES, errno.EADDRINUSE):
                raise InputError(
                    f"--host must be an address of this computer, such as 127.0.0.1 or 0.0.0.0, not {quoted(host)}."
                ) from None
    if code == errno.EACCES:  # Windows reserves whole ranges, for virtual machines
        raise InputError(
            f"You may not use port {port}: the system reserves it. Use --port to choose another port above 1023."
        )
    raise InputError(f"Port {port} is in use. Stop the program that uses it, or choose another with --port.")


def _probe(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.socket(family) as probe:
        # On Windows, SO_REUSEADDR would take over a port in use.
        probe.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        probe.bind((host.strip() or "?", port))
    # Windows and macOS let 127.0.0.1 be bound while another program listens on every address, or the other way round.
    with socket.socket(family) as caller:
        caller.settimeout(0.2)
        if caller.connect_ex((_EVERYWHERE.get(host, host), port)) == 0:
            raise OSError(errno.EADDRINUSE, "in use")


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
            f"Other people can open it at http://{socket.gethostname()}:{port}, or with this computer's IP address in "
            "place of its name. There is no login: anyone on the network can use it.",
            flush=True,
        )
    # With no screen, `webbrowser` would start a text browser in this terminal.
    has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys()
    if open_browser and has_screen:
        webbrowser.open(url)
