"""Where workers' calls are made: in processes of our own, or in a user's executor."""

import math
import pickle
import queue
import threading
import traceback
import uuid
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import cloudpickle

from mofalr.errors import InputError
from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper
from mofalr.evaluation.fingerprint import fingerprint, overwritten, state_of
from mofalr.evaluation.packing import packed, unpacked
from mofalr.pareto import Array
from mofalr.problems.details import Functions
from mofalr.problems.functions.batches import Tables
from mofalr.processes import GLANCE_SECONDS, Worker, WorkerLate, WorkerLost

# A job takes along what earlier calls have taught, without the functions, and its reply brings back any news.
Reply = tuple[Tables, bytes | None]

_originals: dict[str, Functions] = {}  # by run, for the threads of the process that it runs in
_copy = threading.local()  # in any other process, each thread has the functions to itself
_turns = threading.Lock()


class Pool(Wrapper):
    """`evaluate` still makes its calls here. `answers` makes them in the pool."""

    def __init__(self, evaluator: Evaluator, sends: bool = True) -> None:
        super().__init__(evaluator)
        self._functions, self._packed = self.problem.details.functions, b""
        self.is_ready = False  # for several calls at once
        with suppress(InputError):  # it matters only if a worker is needed after all
            self._packed = packed(self._functions) if sends else b""  # before any call has changed them

    def see_answer(self) -> None:
        """A design that was evaluated alone has got its values."""
        self.is_ready = True

    def answers(self, batch: Batch, size: int) -> Iterator[Answers]:
        """From a call for each `size` designs, as they arrive, until the batch is late."""
        taught = cloudpickle.dumps(self.caller.batches.calling(None))
        starts = () if batch.is_late() else range(0, len(batch), size)
        parts = {self._submit(taught, batch.X[k : k + size]): batch[k : k + size] for k in starts}
        try:
            while parts and not batch.is_late():
                done = wait(parts, GLANCE_SECONDS, FIRST_COMPLETED).done
                # An error comes last, so that the answers beside it are recorded.
                for future in sorted(done, key=lambda each: (each.exception() is not None, parts[each].numbers[0])):
                    yield self._read(future.result(), parts.pop(future))
        finally:
            for future in parts:
                future.cancel()

    def _submit(self, taught: bytes, X: Array) -> "Future[Reply | str]":
        raise NotImplementedError

    def _read(self, reply: Reply | str, batch: Batch) -> Answers:
        if isinstance(reply, str):
            F, C = self.caller.assessed(self.caller.batches.undefined(len(batch)))
            return Answers(batch.numbers, batch.X, F, C, dict.fromkeys(batch.numbers.tolist(), reply))
        if reply[1]:
            self.caller.batches.learn_from(pickle.loads(reply[1]))
        return Answers(batch.numbers, batch.X, *self.caller.assessed(reply[0]))


class OwnProcesses(Pool):
    """A thread attends to each. One that has been ended is replaced when it is next needed."""

    def __init__(self, evaluator: Evaluator, count: int, timeout: float | None) -> None:
        super().__init__(evaluator)
        self._timeout, self._threads, self._is_closed = timeout, ThreadPoolExecutor(count), False
        self._idle = queue.SimpleQueue[Worker]()

    def close(self) -> None:
        self._is_closed = True
        self._threads.shutdown(cancel_futures=True)
        while not self._idle.empty():
            self._idle.get().end()
        super().close()

    def _submit(self, taught: bytes, X: Array) -> "Future[Reply | str]":
        self._packed = self._packed or packed(self._functions)
        return self._threads.submit(self._attend, taught, X)

    def _attend(self, taught: bytes, X: Array) -> Reply | str:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = self._started()
        try:
            return self._asked(worker, (taught, X), self._timeout or math.inf)
        except WorkerLate:
            return f"the call took longer than the timeout of {self._timeout:g} seconds"
        except WorkerLost:
            if self._timeout:
                return "the process died during the call"
            raise InputError(
                f"A worker process died while it evaluated x = {X[0].tolist()}. If you give a timeout, such a design "
                "counts as failed, and the run continues."
            ) from None
        finally:
            if worker.process.is_alive():
                self._idle.put(worker)

    def _started(self) -> Worker:
        worker = Worker(_work, one_thread=False)  # the number of threads can change how a sum is rounded
        try:
            self._asked(worker, self._packed, math.inf)
        except WorkerLost:
            raise InputError("A worker process died while it loaded the problem.") from None
        return worker

    def _asked(self, worker: Worker, job: Any, seconds: float) -> Any:
        """A worker that gives no proper reply is ended, and so are the programs that it has started."""
        try:
            if isinstance(reply := worker.ask(job, self._wait, seconds), BaseException):
                raise reply
            return reply
        except BaseException:
            worker.end()
            raise

    def _wait(self, has_happened: Any) -> None:
        while not has_happened():
            if self._is_closed:
                raise WorkerLost


class UsersExecutor(Pool):
    """Its threads may share the functions' state. They take turns if the first two calls have shown any."""

    def __init__(self, evaluator: Evaluator, executor: Any) -> None:
        super().__init__(evaluator, sends=not isinstance(executor, ThreadPoolExecutor))
        self._executor, self._run = executor, uuid.uuid4().hex
        self._states, self._constraints = [state_of(self._functions)], self._constraints_fingerprint()
        self._call: Any = None

    def see_answer(self) -> None:
        self._states.append(state_of(self._functions))
        self.is_ready = len(self._states) == 3

    def close(self) -> None:
        """The executor is the user's to shut down."""
        _originals.pop(self._run, None)
        super().close()

    def _submit(self, taught: bytes, X: Array) -> "Future[Reply | str]":
        self._call = self._call or self._prepared()
        return self._call(taught, X)

    def _prepared(self) -> Any:
        executor, _originals[self._run] = self._executor, self._functions
        shared = overwritten(*self._states) or "what the objective function stores" * (
            self._constraints != self._constraints_fingerprint()
        )
        if shared:
            self.own_notes["turns"] = (
                f"Your functions keep state between calls ({shared}), so the threads made their calls one after "
                "another. To run calls at the same time, use processes, as in workers=4."
            )
        sent = b"" if isinstance(executor, ThreadPoolExecutor) else self._packed or packed(self._functions)
        if hasattr(executor, "scatter"):  # a Dask client, which can send the functions once for all calls
            sent = executor.scatter(sent, broadcast=True, hash=False, timeout=math.inf)
            executor = executor.get_executor(pure=False)
        return partial(executor.submit, _in_executor, self._run, sent, bool(shared))

    def _constraints_fingerprint(self) -> dict[str, str]:
        """Even a log or a cache matters, if the constraints can read it. pymoo's come from the same call as f."""
        is_separate = not self.problem.details.is_elementwise
        return fingerprint([*self._functions.values()][1:] * is_separate, "constraints")


def _replied(functions: Functions, taught: bytes, X: Array) -> Reply:
    if getattr(_copy, "given", None) != (id(functions), taught):  # unpacking takes longer than a quick call
        _copy.batches, _copy.before = (pickle.loads(taught).calling(functions) for _ in range(2))
    _copy.given = None  # until the call has ended, and has taught nothing
    tables = _copy.batches(X)
    if _copy.batches != _copy.before:
        return tables, cloudpickle.dumps(_copy.batches.calling(None))
    _copy.given, _copy.held = (id(functions), taught), functions  # held, so that its id is not used again
    return tables, None


def _in_executor(run: str, sent: bytes, takes_turns: bool, taught: bytes, X: Array) -> Reply:
    if (functions := _originals.get(run)) is None:
        if getattr(_copy, "run", None) != run:
            with _turns:  # unpacking writes to the modules that all threads share
                _copy.functions, _copy.run = unpacked(sent), run
        functions = _copy.functions
    with _turns if takes_turns else nullcontext():
        return _replied(functions, taught, X)


def _work(job: bytes | tuple[bytes, Array]) -> Reply | BaseException | None:
    """In a process of our own, whose first job is the functions."""
    try:
        if not isinstance(job, bytes):
            return _replied(_copy.functions, *job)
        _copy.functions = unpacked(job)
        return None
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)  # a traceback cannot be sent back
        error.add_note("In a worker:\n" + "".join(frames.format()[-3:]).rstrip())
        vars(error)["worker_frames"] = [(frame.filename, frame.lineno) for frame in frames]
        try:
            return pickle.loads(cloudpickle.dumps(error))
        except Exception:  # not every exception survives the journey
            return RuntimeError("".join(traceback.format_exception_only(error)))
