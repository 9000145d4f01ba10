"""Having an outside program measure each design, as `mofalr run --command` does."""

import queue
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from mofalr.errors import InputError
from mofalr.evaluation.counting import FAILURES_NAMED
from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper
from mofalr.evaluation.program import Call, Failure, measure
from mofalr.processes import GLANCE_SECONDS, Worker, WorkerLost

FIRST_DESIGNS = 5  # if they all fail, the fault is hardly in the designs


class Command(Wrapper):
    """Each call is made by a worker, which ends the program even if this process is killed."""

    def __init__(self, inner: Evaluator, workers: int, timeout: float | None) -> None:
        super().__init__(inner)
        self._count, self._timeout = workers, timeout
        self._threads, self._idle = ThreadPoolExecutor(workers), queue.SimpleQueue[Worker]()
        self._home: Path | None = None  # of the designs' folders
        self._folders: list[Path] = []  # in the order of the calls
        self._failures: dict[Path, Failure] = {}
        self._has_succeeded = self._is_closed = False

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        """A call that has begun is paid for, so it may end even if the batch is late."""
        running: dict[Future[list[float] | Failure], tuple[Batch, Path]] = {}
        while running or (len(batch) and not batch.is_late()):
            while len(running) < self._count and len(batch) and not batch.is_late():
                design, batch = batch[:1], batch[1:]
                call = self._call(design)
                running[self._threads.submit(self._attend, call)] = design, call.folder
            for future in wait(running, GLANCE_SECONDS, FIRST_COMPLETED).done:
                yield self._read(future.result(), *running.pop(future))
            self._check_first_designs()

    def close(self) -> None:
        self._is_closed = True
        self._threads.shutdown(cancel_futures=True)
        while not self._idle.empty():
            self._idle.get().end()
        for folder in set(self._folders) - set(self._failures):  # those of calls that were interrupted are left
            shutil.rmtree(folder, ignore_errors=True)
        if self._home and not self._failures:
            with suppress(OSError):
                self._home.rmdir()
        super().close()

    def _call(self, design: Batch) -> Call:
        details = self.problem.details
        try:
            self._home = self._home or Path(tempfile.mkdtemp(prefix="mofalr-")).absolute()
        except OSError as error:
            raise InputError(f"Cannot make a temporary folder for the program: {error.strerror}.") from None
        self._folders.append(self._home / f"design-{design.numbers[0] + 1}")
        values = dict(zip(self.problem.variable_names, details.domain.shown(design.X)[0], strict=True))
        return Call(details.command, values, details.measured, self._folders[-1], self._timeout)

    def _attend(self, call: Call) -> list[float] | Failure:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = Worker(measure, one_thread=False)
        try:
            answer: list[float] | Failure = worker.ask(call, self._wait)
        except WorkerLost:
            worker.end()
            return Failure("the process that ran the program died")
        self._idle.put(worker)
        return answer

    def _wait(self, has_happened: Any) -> None:
        while not has_happened():
            if self._is_closed:
                raise WorkerLost

    def _read(self, answer: list[float] | Failure, design: Batch, folder: Path) -> Answers:
        failures = {}
        if isinstance(answer, Failure):
            self._failures[folder] = answer
            failures = {int(design.numbers[0]): f"{answer.reason}; its files and output are in {folder}"}
            answer = [np.nan] * len(self.problem.details.measured)
        self._has_succeeded |= not failures
        if len(self._failures) > FAILURES_NAMED:
            self.own_notes["folders"] = f"The folder of each design that failed was kept in {self._home}."
        return Answers(design.numbers, design.X, *self.caller.assess_measured(design.X, np.array([answer])), failures)

    def _check_first_designs(self) -> None:
        """The first that began, not the first that ended: a failure is often quicker than a success."""
        first = self._folders[:FIRST_DESIGNS]
        if self._has_succeeded or sum(folder in self._failures for folder in first) < FIRST_DESIGNS:
            return
        failure = self._failures[first[0]]
        printed = f"\nThe end of its output was:\n{failure.last_words}" * bool(failure.last_words)
        raise InputError(
            f"The first {FIRST_DESIGNS} designs all failed, so the run stopped. The first one failed because "
            f"{failure.reason}. Its files and output are in {first[0]}. If the program fails only for some designs, "
            f"use --start to give a design that works.{printed}"
        )
