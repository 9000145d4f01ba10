"""The one engine that all of a server's visitors share, and their searches.

An `owner` is a visitor's id. Work goes on until it ends, is stopped or is dropped, whether or not anyone looks.
"""

import threading
import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from mofalr.run import Result
from mofalr.spec import RunSpec
from mofalr.study.engine import Engine, Sharing
from mofalr.study.progress import Progress, Records, Snapshot
from mofalr.study.search import Findings, Search, findings
from mofalr.study.store import StoreError, default_store, temporary_store
from mofalr.study.workers import LocalPool, cores

SEARCH = "search"  # the name under which an owner's search is stopped and resumed
_MOST_WORKERS = 6
_WORKER_MEMORY = 700e6  # bytes, for all large runs together


@dataclass(frozen=True)
class SearchSnapshot:
    plan: Search
    findings: Findings
    progress: Progress


class _Halted(Exception):
    pass


class _Searcher:
    """Drives one search from a thread of its own, handing the engine one batch of runs after another."""

    def __init__(self, engine: Engine, owner: Hashable, plan: Search) -> None:
        self._engine, self._owner, self._lock = engine, owner, threading.Lock()
        self._started, self._computed = time.monotonic(), 0
        self.now = SearchSnapshot(plan, Findings(), Progress(0, plan.total, 0, True, False, None, ()))
        threading.Thread(target=self._search, name="mofalr-search", daemon=True).start()

    def halt(self, *notices: str) -> None:
        with self._lock:
            if self.now.progress.running:
                notices = (*self.now.progress.notices, *notices)
                self._advance(running=False, stopped=True, seconds_left=None, notices=notices)
                self._engine.stop(self._owner, SEARCH)

    def _search(self) -> None:
        try:
            for found in findings(self.now.plan, self._run):
                with self._lock:
                    self.now = replace(self.now, findings=found)
            with self._lock:
                self._advance(done=self.now.plan.total, running=False, stopped=False, seconds_left=0.0)
        except _Halted:
            self.halt()
        except Exception as error:
            self.halt(f"The search failed: {error}")

    def _run(self, specs: list[RunSpec]) -> Records:
        with self._lock:  # so that nothing is submitted once `halt` has returned
            if (before := self.now.progress).stopped:
                raise _Halted
            self._engine.submit(self._owner, SEARCH, specs)
            self._engine.resume(self._owner, SEARCH)
        while True:
            batch = self._engine.snapshot(self._owner, SEARCH, wait=0.25)
            with self._lock:
                if batch is None or self.now.progress.stopped:
                    raise _Halted
                done, computed = before.done + batch.done, self._computed + batch.done - batch.reused
                left = (before.total - done) * (time.monotonic() - self._started) / computed if computed else None
                notices = tuple(dict.fromkeys((*before.notices, *batch.notices, *batch.failures.values())))
                self._advance(done=done, failed=before.failed + batch.failed, seconds_left=left, notices=notices)
            if batch.stopped:
                raise _Halted
            if not batch.running:
                self._computed = computed
                return batch.records

    def _advance(self, **changes: object) -> None:
        self.now = replace(self.now, progress=replace(self.now.progress, **changes))  # type: ignore[arg-type]


class Service:
    def __init__(self, engine: Engine, workers: int) -> None:
        self.workers = workers
        self._engine, self._lock = engine, threading.RLock()
        self._searchers: dict[Hashable, _Searcher] = {}

    def submit(self, owner: Hashable, name: str, specs: Iterable[RunSpec]) -> None:
        """Start a study, in place of the owner's study of that name. The same runs again change nothing."""
        self._engine.submit(owner, name, specs)

    def snapshot(self, owner: Hashable, name: str) -> Snapshot | None:
        return self._engine.snapshot(owner, name)

    def result(self, spec: RunSpec) -> Result | None:
        """A finished run's final set, unless the store has dropped it since."""
        return self._engine.result(spec)

    def search(self, owner: Hashable, plan: Search) -> None:
        """Start a search, in place of the owner's last one. The same plan again changes nothing."""
        with self._lock:
            if old := self._searchers.get(owner):
                if old.now.plan == plan:
                    return
                old.halt()
            self._searchers[owner] = _Searcher(self._engine, owner, plan)

    def search_snapshot(self, owner: Hashable) -> SearchSnapshot | None:
        searcher = self._searchers.get(owner)
        return searcher.now if searcher else None

    def stop(self, owner: Hashable, name: str) -> None:
        if name != SEARCH:
            self._engine.stop(owner, name)
        elif searcher := self._searchers.get(owner):
            searcher.halt()

    def resume(self, owner: Hashable, name: str) -> None:
        """Go on after `stop`. A search starts again, and races through the runs that are stored."""
        if name != SEARCH:
            self._engine.resume(owner, name)
            return
        with self._lock:
            if (old := self._searchers.get(owner)) and old.now.progress.stopped:
                self._searchers[owner] = _Searcher(self._engine, owner, old.now.plan)

    def drop(self, owner: Hashable) -> None:
        """Stop and forget all that an owner has here."""
        with self._lock:
            if searcher := self._searchers.pop(owner, None):
                searcher.halt()
            self._engine.drop(owner)


_shared: list[Service] = []
_starting = threading.Lock()


def service() -> Service:
    """This process's service. It holds no thread and no worker while it has no work."""
    with _starting:
        if not _shared:
            _shared.append(_new_service())
        return _shared[0]


def _new_service() -> Service:
    try:
        store, notice = default_store(), ""
    except StoreError as error:
        store, notice = temporary_store(), f"{error} Results are kept only until this server stops."
    workers = min(cores(), _MOST_WORKERS)
    return Service(Engine(store, LocalPool(workers, polite=True), Sharing(memory=_WORKER_MEMORY), notice), workers)
