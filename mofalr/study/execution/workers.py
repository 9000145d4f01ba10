"""Worker processes on this machine. Each has one run at a time, so stopping or losing it touches no other run."""

import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from mofalr.errors import InputError
from mofalr.spec import RunSpec
from mofalr.study.storage.scored_run import ScoredRun, compute

Work = Callable[[RunSpec], ScoredRun]

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class WorkerLost(Exception):
    """The run may well succeed on another worker."""


class Pool(Protocol):
    """Where runs execute. A run's future gives its outcome, or the reason why it failed."""

    def size(self) -> int: ...
    def start(self, spec: RunSpec) -> "Future[ScoredRun | str]": ...
    def cancel(self, future: "Future[ScoredRun | str]") -> None: ...
    def rest(self) -> None:
        """Nothing is running: free whatever can be set up again."""


def attempt(work: Work, spec: RunSpec) -> ScoredRun | str:
    try:
        return work(spec)
    except InputError as error:
        return str(error)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def cores() -> int:
    from joblib import cpu_count  # it knows the limits of a container

    return int(cpu_count())


class LocalPool:
    """Starts processes as they are needed. Polite ones yield the processor to everything else."""

    def __init__(self, jobs: int, polite: bool = False, work: Work = compute) -> None:
        self._jobs, self._polite, self._work = jobs, polite, work
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[Future[ScoredRun | str], _Worker] = {}

    def size(self) -> int:
        return self._jobs

    def start(self, spec: RunSpec) -> "Future[ScoredRun | str]":
        future: Future[ScoredRun | str] = Future()
        with self._lock:
            worker = self._busy[future] = self._idle.pop() if self._idle else _Worker(self._work, self._polite)
        threading.Thread(target=self._attend, args=(worker, spec, future), name="mofalr-run", daemon=True).start()
        return future

    def cancel(self, future: "Future[ScoredRun | str]") -> None:
        with self._lock:
            if worker := self._busy.pop(future, None):
                worker.process.terminate()

    def rest(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for worker in idle:
            worker.end()

    def _attend(self, worker: "_Worker", spec: RunSpec, future: "Future[ScoredRun | str]") -> None:
        answer = None
        with suppress(EOFError, OSError):
            worker.pipe.send(spec)
            answer = worker.pipe.recv()
        with self._lock:
            cancelled = self._busy.pop(future, None) is None
            if reusable := answer is not None and not cancelled:
                self._idle.append(worker)
        if not reusable:
            worker.end()
        if answer is None:
            future.set_exception(WorkerLost())
        else:
            future.set_result(answer)


class _Worker:
    def __init__(self, work: Work, polite: bool) -> None:
        # Unlike multiprocessing's spawn, loky does not rerun the main script, which may be the dashboard.
        from joblib.externals.loky.backend import get_context

        context = get_context("loky")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, work, polite), daemon=True, env=_ONE_THREAD)
        with theirs, _interrupts_held():
            self.process.start()

    def end(self) -> None:
        self.pipe.close()
        self.process.terminate()
        self.process.join()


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


def _serve(pipe: Any, work: Work, polite: bool) -> None:
    """A worker's life."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    if polite:
        _lower_priority()
    specs: queue.SimpleQueue[RunSpec] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                specs.put(pipe.recv())
        os._exit(0)  # the parent has gone, perhaps killed: leave at once, even in the middle of a run

    threading.Thread(target=listen, daemon=True).start()
    with suppress(OSError):
        while True:
            pipe.send(attempt(work, specs.get()))


def _lower_priority() -> None:
    if sys.platform == "win32":
        import ctypes

        this_process, below_normal = ctypes.c_void_p(-1), 0x4000
        ctypes.windll.kernel32.SetPriorityClass(this_process, below_normal)
    else:
        with suppress(OSError):
            os.nice(10)
