"""Runs on a Dask cluster."""

import logging
import time
from concurrent.futures import Future
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.plugins.loading import Parcel
from mofalr.processes import WorkerLost
from mofalr.spec import RunSpec
from mofalr.study.execution.workers import attempt
from mofalr.study.storage.scored_run import ScoredRun, compute

_TIMEOUT = 10  # seconds
_RECOUNT = 2  # seconds between two counts of the workers, which may come and go


class ClusterPool:
    def __init__(self, cluster: Any) -> None:
        """`cluster` is a scheduler's address, or the user's own Dask Client, which is left open."""
        self._is_ours = isinstance(cluster, str)
        self._client = _connected(cluster) if self._is_ours else cluster
        self._address = cluster if self._is_ours else getattr(cluster.scheduler, "address", "that address")
        self._tasks: dict[Future[ScoredRun | str], Any] = {}
        self._threads, self._recount = 0, 0.0

    def size(self) -> int:
        if self._client.status != "running":
            raise InputError(f"The connection to the Dask scheduler at {self._address} was lost.")
        if time.monotonic() > self._recount:
            self._threads, self._recount = sum(self._client.nthreads().values()), time.monotonic() + _RECOUNT
        return 2 * self._threads  # with one run queued behind each, no worker waits for the network

    def start(self, spec: RunSpec, enough: float | None = None) -> "Future[ScoredRun | str]":
        future: Future[ScoredRun | str] = Future()

        def finish(task: Any) -> None:
            self._tasks.pop(future, None)
            try:
                future.set_result(task.result(timeout=_TIMEOUT))
            except BaseException:  # Dask's CancelledError is no Exception
                future.set_exception(WorkerLost())

        task = self._tasks[future] = self._client.submit(_attempt, Parcel.of(spec), enough, pure=False)
        task.add_done_callback(finish)
        return future

    def cancel(self, future: "Future[ScoredRun | str]") -> None:
        if (task := self._tasks.pop(future, None)) and self._client.status == "running":
            task.cancel()

    def rest(self) -> None:
        """The workers belong to the cluster."""

    def close(self) -> None:
        if self._is_ours:
            self._client.close(timeout=_TIMEOUT)


def _attempt(parcel: Parcel, enough: float | None) -> ScoredRun | str:
    return attempt(compute, (parcel, enough))


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A cluster needs Dask. Install it with: pip install 'mofalr[cluster]'") from None
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # its tracebacks repeat what we report
    try:
        return Client(address, timeout=_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"No Dask scheduler answers at {quoted(address, 80)}. An address looks like tcp://127.0.0.1:8786."
        ) from None
