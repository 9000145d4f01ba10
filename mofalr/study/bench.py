"""A study from Python: `bench`, and what it returns."""

import inspect
import math
import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mofalr.algorithms import label_of
from mofalr.errors import InputError, quoted
from mofalr.plugins.given import GIVEN_ALGORITHMS, GivenProblem, name_for, run_pilot, spec_for
from mofalr.problems import expanded
from mofalr.scoring import APPROXIMATE
from mofalr.study.analysis.benchmark_table import Column
from mofalr.study.analysis.indicators import INDICATOR
from mofalr.study.analysis.results import StudyResults
from mofalr.study.analysis.table_export import table_text
from mofalr.study.designs.benchmark import Benchmark, benchmark
from mofalr.study.designs.repeats import for_objects
from mofalr.study.execution.batch import JOBS, carried_out, failure_notes
from mofalr.study.execution.progress import Snapshot
from mofalr.study.execution.workers import LocalPool, Pool, cores
from mofalr.study.report import write_report
from mofalr.study.storage.earlier_runs import gap_notes

if TYPE_CHECKING:
    from pandas import DataFrame

_SETTINGS: dict[object, object] = {"true": True, "false": False, None: math.nan}  # as pandas reads them from a file
_SCORES = ("igd", "hv", "anytime", "to_target", "target", "before_target", "igd_plus", "gd", "spacing", "spread")


class Study:
    """The results of `bench`. Print a study to see the table of the final IGD, with its marks and notes."""

    def __init__(self, results: StudyResults) -> None:
        self._results = results

    def __repr__(self) -> str:
        return table_text(self._results.table())

    @property
    def runs(self) -> "DataFrame":
        """A row for each run, as `mofalr bench --out` writes it. An undefined score is NaN."""
        from pandas import DataFrame  # slow to import

        header, rows = self._results.runs_sheet()
        settings = [str(name).startswith("set:") for name in header]
        rows = [[_SETTINGS.get(v, v) if is_set else v for v, is_set in zip(row, settings, strict=True)] for row in rows]
        return DataFrame(rows, columns=list(header)).astype(dict.fromkeys(_SCORES, float))

    def table(self, indicator: str = "igd", *, marks: bool = False) -> "DataFrame":
        """The mean of an indicator, with a row for each problem and a column for each algorithm.

        Parameters
        ----------
        indicator
            One of "igd", "hv", "igd_plus", "gd", "spacing" and "spread". If the indicator cannot be computed for a
            problem, a warning says why.
        marks
            If this is True, each cell is text, as in a paper. It has the mean, the standard deviation, and a mark
            that compares the algorithm with the last column: better (+), worse (-) or no clear difference (=).
            The notes that belong under the table are in `attrs["notes"]`.
        """
        from pandas import DataFrame, Index

        results, name = self._results, INDICATOR.parse(indicator)
        table = results.table(name)
        lines = [[table.cells.get((p.name, column.name)) for column in results.columns] for p in results.problems]
        values = [[cell and (cell.text if marks else cell.mean) for cell in line] for line in lines]
        rows, columns = Index([p.name for p in results.problems], name="problem"), list(map(_heading, results.columns))
        frame = DataFrame(values, rows, columns, dtype=object if marks else float)
        frame.attrs["notes"] = [*table.notes, table.conclusion]
        doubts = [results.why_no(name, problem) for problem in results.problems]
        doubts += [note for note in table.warnings if APPROXIMATE in note]
        doubts += [
            f"The mean of {column} on {problem} uses only {cell.runs - cell.lacking} of {results.runs} runs. The "
            "other runs failed, or they have no value for this indicator."
            for (problem, column), cell in table.cells.items()
            if cell.runs - cell.lacking < results.runs
        ]
        if any(doubts):
            warnings.warn(" ".join(filter(None, doubts)), stacklevel=2)
        return frame

    def report(self, folder: str | os.PathLike[str]) -> None:
        """Write the tables, figures and method for a paper into this folder."""
        _tell(write_report(self._results, _path(folder, "folder")))


def bench(
    algorithms: Any,
    problems: Any,
    *,
    runs: int = 30,
    evaluations: int | None = None,
    workers: Any = None,
    store: str | os.PathLike[str] | None = None,
    **settings: Any,
) -> Study:
    """Run each algorithm on each problem with the seeds from 1 to `runs`, as `mofalr bench` does.

    Each run is stored when it ends. To continue after an interruption, repeat the call.

    Parameters
    ----------
    algorithms
        Names, variants, other `Algorithm` objects or pymoo's algorithms. The statistical tests compare each
        algorithm with the last one.
    problems
        Names, `Problem` objects or pymoo's problems. "ZDT", "DTLZ", "WFG" and "UF" each mean all the problems of
        that family.
    evaluations
        The budget of each run. By default, it is the budget that `minimize` would use.
    workers
        A number of processes, or a Dask `Client`. By default, there is one process for each core.
    store
        The file that keeps the runs. By default, it is the store that the dashboard and the command line use.
    **settings
        Each setting applies to every algorithm that has it. `objectives` and `variables` apply to the problems.

    Returns
    -------
    Study
        It has `runs`, `table(indicator)` and `report(folder)`.

    Examples
    --------
    >>> mine = variant("mofa-lr", "cauchy", eq11="x + w*(x_best - x) + c1*cauchy", c1=0.1)
    >>> study = bench([mine, "mofa-lr"], ["ZDT1"], runs=2, evaluations=200, workers=1)
    >>> len(study.runs), list(study.table("igd_plus").columns)
    (4, ['cauchy', 'mofa-lr'])
    """
    path, pool = None if store is None else _path(store, "store"), _pool(workers)
    sizes = {name: settings.pop(name) for name in ("variables", "objectives") if name in settings}
    named = [name_for(each) for each in _listed(algorithms)]
    given = [one for each in _listed(problems) for one in (expanded([each]) if isinstance(each, str) else [each])]
    settings = {"evaluations": evaluations, **settings}
    plan = benchmark([spec_for(each, **sizes) for each in given], named, runs, settings)
    frame: Any = inspect.currentframe()
    plan = replace(plan, repeat=for_objects(plan.columns, plan.problems, plan.runs, settings, frame.f_back.f_globals))
    for problem in plan.problems:
        run_pilot(problem)
    try:
        results, snapshot = carried_out(plan, pool, path, _tell)
    except KeyboardInterrupt:
        _tell(["Stopped. The finished runs are stored. To continue, repeat the call."])
        raise
    _tell([*_reuse_notes(plan, snapshot), *gap_notes(snapshot.finished.values(), has_advice=False)])
    if len(snapshot.finished) < snapshot.total:
        causes = "\n".join([*failure_notes(plan, snapshot), *snapshot.notices])
        if not snapshot.finished:
            raise InputError(f"No run finished.\n{causes}")
        warnings.warn(f"Only {len(snapshot.finished):,} of {snapshot.total:,} runs finished.\n{causes}", stacklevel=2)
    return Study(results)


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _path(given: Any, name: str) -> Path:
    if not isinstance(given, str | os.PathLike) or not os.fspath(given):
        raise InputError(f"{name} must be a path, not {quoted(given)}.")
    return Path(given).expanduser()


def _pool(workers: Any) -> Pool:
    if hasattr(workers, "nthreads"):
        from mofalr.study.execution.cluster import ClusterPool

        pool = ClusterPool(workers)
        _tell(["The cluster has no workers yet. Waiting for one."] * (not pool.size()))
        return pool
    if hasattr(workers, "submit"):
        raise InputError(f"workers must be a number of processes or a Dask Client, not {type(workers).__name__}.")
    return LocalPool(cores() if workers is None else replace(JOBS, name="workers", label="Workers").parse(workers))


def _heading(column: Column) -> str:
    """Its name, unless the study's settings have changed an equation."""
    return column.name if column.label == label_of(column.algorithm) else column.label


def _reuse_notes(plan: Benchmark, snapshot: Snapshot) -> list[str]:
    """A user's own code is known only as far as Python can see, so its stored runs are never used in silence."""
    names, reused = {column.algorithm: column.name for column in plan.columns}, set()
    notes = {}
    for spec in plan.specs:
        copies = [(names[spec.method.algorithm], GIVEN_ALGORITHMS.get(spec.method.algorithm))]
        copies += [(spec.problem.name, spec.problem.copy)] if isinstance(spec.problem, GivenProblem) else []
        for name, found in ((name, copy.identity) for name, copy in copies if copy):
            if found.doubt:
                notes[name] = (
                    f"Stored runs of {name} are never reused, because mofalr cannot tell whether you have edited its "
                    f"code: {found.doubt}."
                )
            elif found.has_own_code and spec in snapshot.from_store:
                reused.add(name)
    caution = (
        f"Runs of {', '.join(sorted(reused))} came from the store, because your Python code and its data are "
        "unchanged. mofalr does not check files, other programs or environment variables. If one of those has "
        "changed, use another store."
    )
    return [*notes.values(), *[caution] * bool(reused)]


def _tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"mofalr: {note}", file=sys.stderr)
