"""The runs that ship with the package, as a study. They have their scores, but no curves and no final sets."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mofalr.files.writers.spreadsheets import Sheet
from mofalr.scoring import FURTHER
from mofalr.study.analysis.benchmark_table import BenchmarkTable, table_of
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.analysis.results import Column, Repeat, StudyResults
from mofalr.study.analysis.score_rows import ScoreRow
from mofalr.study.analysis.table_export import rows_sheet
from mofalr.study.paper.shipped import shipped_rows

SHIPPED_LACKS = (
    "The runs that come with mofalr include only their scores, without final sets or curves. The report therefore has "
    "no IGD+, GD, Spacing or Spread, no pictures of fronts, and no convergence curves. To get these, run the study "
    "yourself."
)


@dataclass(frozen=True, eq=False)
class ShippedResults(StudyResults):
    """Its algorithms have different numbers of runs, and it is complete as it is."""

    def rows(self, indicators: Iterable[str | None] = (), *, has_curves: bool = True) -> list[ScoreRow]:
        lacks_one = any(name in FURTHER for name in indicators)
        return [] if lacks_one else [row for row in shipped_rows() if (row.problem, row.algorithm) in self.cells]

    def table(self, indicator: str | None = None) -> BenchmarkTable:
        kind, problems = "final" if indicator else self.choice.kind, [problem.name for problem in self.problems]
        return table_of(self.rows([indicator]), problems, self.columns, kind=kind, indicator=indicator)

    def runs_sheet(self) -> Sheet:
        return rows_sheet(self.rows(), (spec for specs in self.cells.values() for spec in specs))


def shipped_results(problems: Sequence[str], algorithms: Sequence[str], choice: MeasureChoice) -> ShippedResults:
    specs = defaultdict(list)
    for row in shipped_rows():
        if row.problem in problems and row.algorithm in algorithms:
            specs[row.problem, row.algorithm].append(row.spec())
    algorithms = [name for name in algorithms if (problems[0], name) in specs]  # not all have shipped runs
    cells = {(problem, name): tuple(specs[problem, name]) for problem in problems for name in algorithms}
    by_runs = defaultdict(list)
    for name in algorithms:
        by_runs[len(cells[problems[0], name])].append(name)
    commands = (
        [",".join(names), "--problems", ",".join(problems), "--runs", str(runs), "--report", f"report-{runs}-runs"]
        for runs, names in by_runs.items()
    )
    repeat = Repeat("repeat.sh", "".join(f"mofalr bench --algorithms {shlex.join(words)}\n" for words in commands))
    on = tuple(cells[problem, algorithms[0]][0].problem for problem in problems)
    return ShippedResults(tuple(map(Column.of, algorithms)), on, cells, {}, lambda spec: None, repeat, choice)
