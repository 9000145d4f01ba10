"""What differs on Windows and macOS, by simulation."""

import errno
import multiprocessing
import os
import socket
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from mofalr import InputError
from mofalr.cli import serve
from mofalr.processes import Worker, WorkerLost
from mofalr.ui.server.address import PublicAddress, is_allowed


def test_workers_import_nothing_from_the_current_folder(tmp_path):
    for name in ("random", "secrets", "numpy", "joblib", "multiprocessing", "moocore"):
        (tmp_path / f"{name}.py").write_text("open('ran', 'w')")
    command = [Path(sysconfig.get_path("scripts")) / "mofalr", "bench", "--problems", "ZDT1", "--runs", "1"]
    subprocess.run([*command, "--evaluations", "200", "--jobs", "1"], cwd=tmp_path, check=True, capture_output=True)
    assert not (tmp_path / "ran").exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such limit")
def test_the_limit_on_open_files_is_raised():
    code = (
        "import resource as r; from mofalr.ui.server.tidying import allow_open_files as allow; "
        "r.setrlimit(r.RLIMIT_NOFILE, (256, 900)); allow(); print(r.getrlimit(r.RLIMIT_NOFILE)[0])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "900"


def test_a_reserved_port_is_passed_over(monkeypatch):
    def probe(host, port):
        if port < 8650:
            raise PermissionError(errno.EACCES, "forbidden by its access permissions")

    monkeypatch.setattr(serve, "_probe", probe)
    assert serve._free_port("127.0.0.1", None) == 8650
    with pytest.raises(InputError, match="port 8600: the system reserves it"):
        serve._free_port("127.0.0.1", 8600)


def test_a_busy_port_that_can_be_bound_is_still_busy(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        monkeypatch.setattr(socket.socket, "bind", lambda self, address: None)
        with pytest.raises(InputError, match="in use"):
            serve._free_port("127.0.0.1", other.getsockname()[1])


def test_a_worker_that_dies_while_starting_is_noticed_though_its_pipe_stays_open():
    worker = Worker(abs)
    worker.process.terminate()
    worker._pipe, kept_open = multiprocessing.Pipe()
    with pytest.raises(WorkerLost):
        worker.ask(bytes(10**6))
    worker.end()
    kept_open.close()


def test_which_pages_are_our_own(monkeypatch):
    public = PublicAddress()
    public.set("HTTPS://Example.edu:443/a/b/")
    monkeypatch.setattr("mofalr.ui.server.address.PUBLIC", public)
    assert (public.origin, public.path) == ("https://example.edu", "/a/b")
    assert is_allowed("https://example.edu", "127.0.0.1:8501") and is_allowed("http://[::1]:8501", "[::1]:8501")
    others = ("http://example.edu", "https://example.edu:8", "https://example.edu.invalid", "null", "http://[", "")
    assert not any(is_allowed(origin, "127.0.0.1:8501") for origin in others)
    for url in ("example.edu/mofalr", "ftp://example.edu", "https://example.edu/?a=1", "https://example.edu:x"):
        with pytest.raises(InputError, match="--public-url must be"):
            public.set(url)
