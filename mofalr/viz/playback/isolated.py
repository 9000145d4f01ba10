"""A plug-in's run, in a process of its own: there it can be slow, hold the interpreter or crash, and trouble nobody."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.plugins.loading import Parcel, fault, problem_registration
from mofalr.processes import Worker, WorkerLost
from mofalr.run import Step, generations
from mofalr.spec import RunSpec
from mofalr.viz.playback.streams import Pause

Answers = list[tuple[Array, Array]]  # what `Problem._assess` gave, for each batch of one generation

_processes = threading.BoundedSemaphore(16)  # at once; each holds an interpreter and the plug-in


@dataclass
class IsolatedRun:
    """Only one reader leads, and has the function called. The others replay its answers, as it does after a pause."""

    spec: RunSpec
    notes: list[str] = field(default_factory=list)
    _answers: list[Answers] = field(default_factory=list)
    _has_ended: bool = False

    def steps(self, pause: Pause, leads: bool = False) -> Iterator[Step]:
        pause(lambda: _processes.acquire(blocking=False))
        try:
            worker = Worker(_Follower(), polite=True)
            try:
                yield from self._asked(worker, pause, leads)
            finally:
                worker.end()
        except WorkerLost:
            raise InputError("The plug-in's process died. It may have crashed in compiled code.") from None
        finally:
            _processes.release()

    def _asked(self, worker: Worker, pause: Pause, leads: bool) -> Iterator[Step]:
        number = 0
        while True:
            if not leads:
                pause(lambda number=number: len(self._answers) > number or self._has_ended)
            known = self._answers[number] if number < len(self._answers) else []
            reply = worker.ask((None if number else Parcel.of(self.spec), known), pause)
            if reply is None or isinstance(reply, str):
                self._has_ended = self._has_ended or leads
                if reply:
                    raise InputError(reply)
                return
            step, answers, notes = reply
            if number == len(self._answers):
                self._answers.append(answers if problem_registration(self.spec.problem) else [])
                self.notes = notes
            yield step
            number += 1


class _Follower:
    """In the worker: each call makes one generation."""

    def __call__(self, job: tuple[Parcel | None, Answers]) -> Any:
        parcel, known = job
        self._known, self._new = deque(known), list[tuple[Array, Array]]()
        try:
            if parcel is not None:
                self._spec = parcel.opened()
                self._problem = self._spec.problem.build()
                self._steps = generations(self._problem, self._spec.method, assess=self._assess)
            with suppress(StopIteration):
                return next(self._steps), self._new, self._problem._notes()
            return None
        except (Exception, SystemExit) as error:
            return fault(error, getattr(self, "_spec", None)) or str(error)

    def _assess(self, X: Array) -> tuple[Array, Array]:
        if self._known:
            return self._known.popleft()
        self._new.append(self._problem._assess(X))
        return self._new[-1]
