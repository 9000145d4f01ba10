"""Runs studies in the background, for one owner or many, and stores each run as it finishes.

One thread does all the scheduling. It exists only while there is work, and so do the workers.
"""

import threading
import time
from collections import Counter
from collections.abc import Hashable, Iterable
from concurrent.futures import Future
from dataclasses import dataclass, field
from itertools import islice

from mofalr.errors import InputError
from mofalr.processes import WorkerLost
from mofalr.result import Result
from mofalr.spec import RunSpec
from mofalr.study.analysis.measures import FINAL, MeasureChoice
from mofalr.study.designs.plan import MOST_RUNS, check_runs
from mofalr.study.execution.progress import Snapshot, Study
from mofalr.study.execution.workers import Pool
from mofalr.study.storage.buffered_store import BufferedStore
from mofalr.study.storage.earlier_runs import all_keys, stored_scores
from mofalr.study.storage.scored_run import RunScores, ScoredRun, key_of
from mofalr.study.storage.store import Store

_ATTEMPTS = 3  # a run whose worker dies this often is taken to be the cause
_LARGE = 40e6  # bytes of arrays; smaller runs never wait for memory
_TICK = 0.25  # seconds between two looks at the work when nothing happens


@dataclass(frozen=True)
class SharingPolicy:
    """How owners share the workers. A free worker always goes to the owner who has the fewest."""

    patience: float = 1.0  # seconds that an owner with no worker waits before one is added or taken for them
    spare: int = 2  # workers that may be added
    turn: float = 15.0  # seconds before a run may lose its worker; it starts again later, with four times as long
    memory: float = float("inf")  # bytes that large runs may need together; one is always allowed
    linger: float = 5.0  # seconds that idle workers are kept


@dataclass
class _Owner:
    studies: dict[str, Study] = field(default_factory=dict)
    served: float = field(default_factory=time.monotonic)  # when it last had a worker, or no need of one


@dataclass(frozen=True)
class _Run:
    owner: Hashable
    spec: RunSpec
    future: "Future[ScoredRun | str]"
    started: float


class Engine:
    """Each owner has studies by name, and sees no one else's. Equal runs are computed once, whoever asks."""

    def __init__(self, store: Store, pool: Pool, sharing: SharingPolicy | None = None, notice: str = "") -> None:
        self._store, self._pool = BufferedStore(store), pool
        self._sharing, self._notice = sharing or SharingPolicy(), notice
        self._changed = threading.Condition()  # guards the owners and their studies
        self._wake = threading.Event()
        self._owners: dict[Hashable, _Owner] = {}
        self._thread: threading.Thread | None = None
        self._closed = False
        self._shown_notices = 0  # of the store
        # Only the scheduling thread touches these three.
        self._running: dict[str, _Run] = {}
        self._deaths: Counter[str] = Counter()
        self._interruptions: Counter[str] = Counter()

    def submit(
        self,
        owner: Hashable,
        name: str,
        specs: Iterable[RunSpec],
        choice: MeasureChoice = FINAL,
        *,
        stopped: bool = False,
    ) -> None:
        """Start a study, in place of the owner's study of that name. If that has the same runs, nothing changes.

        A stored run that cannot give the chosen measure is computed again. A `stopped` study has the stored runs
        only, until it is resumed.
        """
        specs = list(islice(specs, MOST_RUNS + 1))
        check_runs(len(specs))
        with self._changed:
            study = self._study(owner, name)
            is_same = study and list(study.specs.values()) == list(dict.fromkeys(specs))
            known = study.finished.copy() if study else {}
        if study and is_same and all(choice.is_met_by(spec, run) for spec, run in known.items()):
            with self._changed:
                if len(study.finished) == len(known):  # or else one has just come in, which may not do
                    study.choice = choice
                    return
        keyed = {key_of(spec): spec for spec in specs}
        old_notices = self._shown_notices
        study = Study(keyed, stored_scores(key_of, self._store.scores, keyed, choice.kind), choice)
        for spec, run in study.finished.items():  # so that a change to one variant costs the others nothing
            if (old := known.get(spec)) and (old.seconds, old.hv) == (run.seconds, run.hv):
                run.further.update(old.further)
        study.old_notices, study.stopped = old_notices, stopped
        with self._changed:
            self._owners.setdefault(owner, _Owner()).studies[name] = study
            self._announce_change()

    def snapshot(self, owner: Hashable, name: str, wait: float | None = 0) -> Snapshot | None:
        """The study now, or None if there is none. `wait` is how long to wait for it to end; None is for ever."""
        with self._changed:
            self._changed.wait_for(lambda: not ((study := self._study(owner, name)) and study.running), wait)
            if not (study := self._study(owner, name)):
                return None
            news = self._store.notices[study.old_notices :]
            self._shown_notices = study.old_notices + len(news)
            return study.snapshot(tuple(filter(None, (self._notice, *news, self._store.trouble))))

    def result(self, spec: RunSpec) -> Result | None:
        """A finished run's final set, unless the store has dropped it since."""
        return next(filter(None, map(self._store.result, all_keys(key_of, spec))), None)

    def stop(self, owner: Hashable, name: str) -> None:
        with self._changed:
            if study := self._study(owner, name):
                study.stopped = True
                self._announce_change()

    def resume(self, owner: Hashable, name: str) -> None:
        """Go on after `stop`, and try failed runs again."""
        with self._changed:
            if (study := self._study(owner, name)) and not study.running:
                study.resume()
                self._announce_change()

    def drop(self, owner: Hashable) -> None:
        """Stop and forget all of an owner's studies. Their finished runs stay in the store."""
        with self._changed:
            self._owners.pop(owner, None)
            self._announce_change()

    def close(self) -> None:
        """Stop everything, and wait until the workers are gone."""
        with self._changed:
            self._owners.clear()
            self._closed, thread = True, self._thread
            self._announce_change()
        if thread:
            thread.join()

    def _study(self, owner: Hashable, name: str) -> Study | None:
        return self._owners[owner].studies.get(name) if owner in self._owners else None

    def _studies(self) -> list[Study]:
        return [study for owner in self._owners.values() for study in owner.studies.values()]

    def _announce_change(self) -> None:
        self._changed.notify_all()
        self._wake.set()
        if self._thread is None and any(study.running for study in self._studies()):
            self._thread = threading.Thread(target=self._schedule, name="mofalr-studies", daemon=True)
            self._thread.start()

    def _schedule(self) -> None:
        busy = time.monotonic()
        while True:
            self._wake.clear()
            try:
                self._cancel_unwanted()
                finished = [key for key, run in self._running.items() if run.future.done()]
                try:
                    self._start_runs()  # first, so that no worker waits for the disk
                finally:
                    for key in finished:
                        self._collect(key)
            except Exception as error:  # such as a lost cluster, or no memory for another process
                self._give_up(error)
            if self._has_work():
                busy = time.monotonic()
            elif self._closed or time.monotonic() - busy > self._sharing.linger:
                self._store.save()  # outside the lock: a slow disk must not hold up every visitor's page
                self._pool.rest()
                with self._changed:
                    if not self._has_work():
                        self._deaths.clear()
                        self._interruptions.clear()
                        self._thread = None
                        return
            self._wake.wait(_TICK)

    def _has_work(self) -> bool:
        with self._changed:
            return bool(self._running) or any(study.running for study in self._studies())

    def _cancel_unwanted(self) -> None:
        with self._changed:
            wanted = [study.waiting for study in self._studies() if study.running]
            unwanted = [key for key in self._running if not any(key in waiting for waiting in wanted)]
        for key in unwanted:
            if not self._running[key].future.done():
                self._pool.cancel(self._running.pop(key).future)

    def _start_runs(self) -> None:
        while choice := self._next_run():
            owner, study, key, starved = choice
            if not self._has_room(study.specs[key], starved):
                return
            spec, scores = study.specs[key], self._store.scores([key]).get(key)
            if scores and study.choice.is_met_by(spec, scores):  # another process has computed it by now
                self._settle(key, scores, reused=True)
                continue
            future = self._pool.start(spec, study.choice.enough_on(spec.problem))
            future.add_done_callback(lambda _: self._wake.set())
            study.served = time.monotonic()
            self._running[key] = _Run(owner, spec, future, study.served)

    def _next_run(self) -> tuple[Hashable, Study, str, bool] | None:
        """Whose turn it is, with which run, and whether they have been kept waiting."""
        now, choices = time.monotonic(), []
        workers = Counter(run.owner for run in self._active().values())
        holders = {run.owner for run in self._running.values()}
        all_long = all(now - run.started > self._sharing.patience for run in self._active().values())
        with self._changed:
            for name, owner in self._owners.items():
                ready = [(study, key) for study in owner.studies.values() if (key := self._first_waiting(study))]
                if name in holders or not ready:
                    owner.served = now
                starved = not workers[name] and (all_long or now - owner.served > self._sharing.patience)
                for study, key in ready:
                    choices.append(((workers[name], owner.served, study.served), (name, study, key, starved)))
        return min(choices, key=lambda choice: choice[0])[1] if choices else None

    def _first_waiting(self, study: Study) -> str | None:
        return next((key for key in study.waiting if key not in self._running), None) if study.running else None

    def _active(self) -> dict[str, _Run]:
        return {key: run for key, run in self._running.items() if not run.future.done()}

    def _has_room(self, spec: RunSpec, starved: bool) -> bool:
        """For an owner who has been kept waiting, room is made by interrupting runs that have had their turn."""
        while True:
            active, now = self._active(), time.monotonic()
            memory = _memory(spec) + sum(_memory(run.spec) for run in active.values())
            fits = memory <= self._sharing.memory or _memory(spec) in (0, memory)
            if fits and len(active) < self._pool.size() + (self._sharing.spare if starved else 0):
                return True
            in_the_way = {k: run for k, run in active.items() if fits or _memory(run.spec)}
            overdue = [k for k, run in in_the_way.items() if now - run.started > self._turn(k)]
            if not (starved and overdue):
                return False
            workers = Counter(run.owner for run in active.values())
            key = max(overdue, key=lambda k: (workers[active[k].owner], active[k].started))  # the least work is lost
            self._interruptions[key] += 1
            self._pool.cancel(self._running.pop(key).future)

    def _turn(self, key: str) -> float:
        return self._sharing.turn * 4.0 ** self._interruptions[key]

    def _collect(self, key: str) -> None:
        try:
            answer = self._running.pop(key).future.result()
        except WorkerLost:
            self._deaths[key] += 1
            self._wake.set()
            if self._deaths[key] < _ATTEMPTS:
                return
            answer = f"The worker process for this run died {_ATTEMPTS} times, perhaps because it ran out of memory."
        del self._deaths[key], self._interruptions[key]
        if isinstance(answer, str):
            self._settle(key, answer)
        elif answer.key != key:
            self._settle(
                key, "The worker for this run has another version of mofalr. Install the same version on every worker."
            )
        else:
            self._store.put(answer)
            self._settle(key, answer.scores)

    def _settle(self, key: str, answer: RunScores | str, reused: bool = False) -> None:
        with self._changed:
            for study in self._studies():
                study.settle(key, answer, reused)
            self._changed.notify_all()

    def _give_up(self, error: Exception) -> None:
        reason = str(error) if isinstance(error, InputError) else f"The workers failed: {error}."
        with self._changed:
            for study in self._studies():
                if study.running:
                    study.stopped, study.error = True, reason
            self._changed.notify_all()


def _memory(spec: RunSpec) -> float:
    return spec.working_memory if spec.working_memory > _LARGE else 0
