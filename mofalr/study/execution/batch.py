"""One benchmark from start to end, for the command and for `bench`."""

import sys
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from mofalr.files.writers.whole_file import check_writable
from mofalr.parameters import Parameter
from mofalr.result import Result
from mofalr.spec import RunSpec
from mofalr.study.analysis.results import StudyResults
from mofalr.study.designs.benchmark import Benchmark
from mofalr.study.execution.engine import Engine
from mofalr.study.execution.progress import Snapshot
from mofalr.study.execution.workers import Pool
from mofalr.study.storage.store import Store, StoreError, UnusableStore, default_store, temporary_store

JOBS = Parameter(
    "jobs",
    1,
    "Jobs",
    "This many runs are computed at the same time. By default, there is one for each processor core.",
    low=1,
    high=256,
)
_FAILURES_SHOWN = 10

Tell = Callable[[Iterable[str]], None]


def carried_out(plan: Benchmark, pool: Pool, path: Path | None, tell: Tell) -> tuple[StudyResults, Snapshot]:
    """Make the runs that the store at `path` lacks. The results outlast the store: they hold the final objectives."""
    sets: dict[RunSpec, Result | None] = {}
    needed = plan.choice if plan.choice.target is None else replace(plan.choice, kind="target", indicator=None)
    with closing(_store(path, tell)) as store, closing(Engine(store, pool)) as engine:
        engine.submit("", "", plan.specs, needed)
        for snapshot in _followed(engine, tell):
            # At once, since a full store drops its oldest runs.
            sets |= {spec: _objectives(engine.result(spec)) for spec in snapshot.finished if spec not in sets}
    return plan.results(snapshot.finished, sets.get), snapshot


def failure_notes(plan: Benchmark, snapshot: Snapshot) -> list[str]:
    names = {column.algorithm: column.name for column in plan.columns}
    notes = [
        f"{names[spec.method.algorithm]} on {spec.problem.name} with seed {spec.method.seed} failed. {reason}"
        for spec, reason in list(snapshot.failures.items())[:_FAILURES_SHOWN]
    ]
    more = snapshot.failed - _FAILURES_SHOWN
    return notes + [f"{more:,} more runs failed."] * (more > 0)


def _store(path: Path | None, tell: Tell) -> Store:
    if path:
        if not path.is_file():
            check_writable(path)
        return Store(path)
    try:
        return default_store()
    except UnusableStore:
        raise
    except StoreError as error:
        tell(
            [f"{error} These runs will not be kept. To keep them, name a file with --store, or with store= in Python."]
        )
        return temporary_store()


def _followed(engine: Engine, tell: Tell) -> Iterable[Snapshot]:
    """Until the study ends. Progress is one changing line on a terminal or in a notebook, and a few lines in a log."""
    live, said, due = sys.stderr.isatty() or "ipykernel" in sys.modules, set[str](), 0.0
    while snapshot := engine.snapshot("", "", wait=0.5):
        if live:
            print(f"\r{'':70}\r", end="", file=sys.stderr)
        tell(notice for notice in snapshot.notices if notice not in said)
        said.update(snapshot.notices)
        if not snapshot.running:
            print(f"{snapshot.summary} ({snapshot.reused:,} from the store)", file=sys.stderr)
            yield snapshot
            return
        if live or time.monotonic() > due:
            print(snapshot.summary, end="" if live else "\n", file=sys.stderr, flush=True)
            due = time.monotonic() + 5
        yield snapshot


def _objectives(result: Result | None) -> Result | None:
    """Without its variables, which may be many."""
    if result is None:
        return None
    return replace(result, X=result.X[:, :0].copy(), F=result.F.copy(), violation=result.violation.copy())
