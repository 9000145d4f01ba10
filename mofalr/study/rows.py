"""Results as one row for each run: what `mofalr bench --out` writes, and what ships with the package."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields
from functools import cache
from pathlib import Path
from statistics import fmean

from mofalr.algorithms import get_algorithm
from mofalr.files.tables import csv_bytes
from mofalr.spec import RunSpec, run_spec
from mofalr.study.progress import Records
from mofalr.study.record import Record

DATA = Path(__file__).parent / "data"
_SCORING_SECONDS = 0.15  # for one run's checkpoints, which its `seconds` leave out


@dataclass(frozen=True, slots=True)
class Row:
    problem: str
    algorithm: str
    seed: int
    evaluations: int
    igd: float | None
    hv: float | None
    seconds: float
    revision: int  # the algorithm's
    population: int
    archive: int

    def spec(self) -> RunSpec:
        """The run behind a shipped row, which follows the paper's protocol."""
        return run_spec(self.problem, self.algorithm, seed=self.seed)


def rows_of(specs: Iterable[RunSpec], records: Records) -> list[Row]:
    """The finished runs, by problem, algorithm and seed, each in the order in which `specs` first has it."""
    cells: dict[str, dict[str, list[Row]]] = {}
    for spec in specs:
        cell = cells.setdefault(spec.problem.name, {}).setdefault(spec.method.algorithm, [])
        if record := records.get(spec):
            cell.append(_row(spec, record))
    return [row for problem in cells.values() for cell in problem.values() for row in cell]


def rows_csv(rows: Iterable[Row]) -> bytes:
    return csv_bytes([column.name for column in fields(Row)], map(astuple, rows))


@cache
def shipped_rows() -> tuple[Row, ...]:
    return tuple(read_rows(DATA / "results.csv"))


def estimated_seconds(specs: Sequence[RunSpec], workers: int, timed: Iterable[Row] | None = None) -> float | None:
    """How long these runs would take if none were stored, on the machine that timed the shipped ones."""
    rates = defaultdict(list)
    for row in shipped_rows() if timed is None else timed:
        for kind in _kinds(row.problem, row.algorithm, row.population):
            rates[kind].append(row.seconds / row.evaluations)
    if not rates:
        return None
    budgets: Counter[tuple[str, str, int]] = Counter()
    for spec in specs:
        budgets[spec.problem.name, spec.method.algorithm, spec.method.params.population] += spec.method.evaluations
    seconds = _SCORING_SECONDS * len(specs)
    for cell, evaluations in budgets.items():
        seconds += evaluations * fmean(next(rates[kind] for kind in _kinds(*cell) if kind in rates))
    return seconds / max(1, min(workers, len(specs)))


def _kinds(problem: str, algorithm: str, population: int) -> list[tuple[object, ...]]:
    """What a run has in common with others, from the most telling to nothing at all."""
    return [(algorithm, population, problem), (algorithm, population), (algorithm,), ()]


def read_rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [
            Row(
                line["problem"],
                line["algorithm"],
                int(line["seed"]),
                int(line["evaluations"]),
                float(line["igd"]) if line["igd"] else None,
                float(line["hv"]) if line["hv"] else None,
                float(line["seconds"]),
                int(line["revision"]),
                int(line["population"]),
                int(line["archive"]),
            )
            for line in csv.DictReader(file)
        ]


def _row(spec: RunSpec, record: Record) -> Row:
    method = spec.method
    return Row(
        spec.problem.name,
        method.algorithm,
        method.seed,
        record.evaluations,
        record.igd,
        record.hv,
        round(record.seconds, 4),
        get_algorithm(method.algorithm).revision,
        method.params.population,
        method.params.archive,
    )
