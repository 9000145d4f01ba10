"""A worker: another process on this machine, which does one job at a time, and leaves when its parent does."""

import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_SAFE_PATH = "PYTHONSAFEPATH"
_GLANCE_SECONDS = 0.1
_starting = threading.Lock()

Wait = Callable[[Callable[[], bool]], None]  # returns once its argument, which blocks for a moment, is true


class WorkerLost(Exception):
    """The job may well succeed on another worker."""


def _wait(has_happened: Callable[[], bool]) -> None:
    while not has_happened():
        pass


class Worker:
    """A polite one yields the processor to everything else."""

    def __init__(self, work: Callable[[Any], Any], *, polite: bool = False, one_thread: bool = True) -> None:
        # Unlike multiprocessing's spawn, loky does not rerun the main script, which may be the dashboard.
        from joblib.externals.loky.backend import get_context

        context, variables = get_context("loky"), dict.fromkeys(_THREAD_COUNTS * one_thread, "1")
        self._pipe, theirs = context.Pipe()
        arguments = (theirs, work, polite)
        self.process = context.Process(target=_serve, args=arguments, daemon=True, env=variables)
        self._is_ready = False
        with theirs, _starting, _safe_path(), _interrupts_held():
            self.process.start()

    def ask(self, job: Any, wait: Wait = _wait) -> Any:
        try:
            self._is_ready = self._is_ready or self._answer(wait)  # sending to one that never starts could block
            self._pipe.send(job)
            return self._answer(wait)
        except (EOFError, OSError):
            raise WorkerLost from None

    def end(self) -> None:
        self._pipe.close()
        self.process.terminate()
        self.process.join()

    def _answer(self, wait: Wait) -> Any:
        # On Windows, the pipe of a worker that dies while it starts is never closed.
        wait(lambda: self._pipe.poll(_GLANCE_SECONDS) or not self.process.is_alive())
        if not self._pipe.poll():
            raise WorkerLost
        return self._pipe.recv()


@contextmanager
def _safe_path() -> Iterator[None]:
    """Python would start by importing from the current folder, and so run a student's own random.py."""
    if _SAFE_PATH in os.environ:
        yield
        return
    os.environ[_SAFE_PATH] = "mofalr"
    try:
        yield
    finally:
        del os.environ[_SAFE_PATH]


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started within inherits this, so Ctrl-C cannot make it print a traceback while it is starting."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()  # or starting them would undo what follows
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Any, work: Callable[[Any], Any], polite: bool) -> None:
    """A worker's life."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    if polite:
        _lower_priority()
    # A user's function may start processes of its own, as it would anywhere else.
    multiprocessing.current_process().daemon = False
    if os.environ.get(_SAFE_PATH) == "mofalr":
        del os.environ[_SAFE_PATH]
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                jobs.put(pipe.recv())
        os._exit(0)  # the parent has gone, perhaps killed: leave at once, even in the middle of a job

    threading.Thread(target=listen, daemon=True).start()
    with suppress(OSError):
        pipe.send(True)
        while True:
            pipe.send(work(jobs.get()))


def _lower_priority() -> None:
    if sys.platform == "win32":
        import ctypes

        this_process, below_normal = ctypes.c_void_p(-1), 0x4000
        ctypes.windll.kernel32.SetPriorityClass(this_process, below_normal)
    else:
        with suppress(OSError):
            os.nice(10)
