"""A table of results as text, CSV, Excel and LaTeX. Each carries the table's notes. Also its runs, as a sheet."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from mofalr.files.writers.latex import Bold, latex_bytes
from mofalr.files.writers.spreadsheets import Sheet, csv_bytes, excel_bytes
from mofalr.spec import RunSpec
from mofalr.study.analysis.benchmark_table import BenchmarkTable
from mofalr.study.analysis.results import StudyResults
from mofalr.study.analysis.score_rows import ScoreRow, rows_table
from mofalr.study.analysis.setups import setup_notes, with_setups

_BEST = "* marks the best mean on each problem."
_MARK_NAMES = ("Better (+)", "Worse (-)", "No clear difference (=)")


def grid(table: BenchmarkTable) -> tuple[list[str], list[list[str]]]:
    """The table as it is shown: a row for each problem, then the totals. The best cells are `Bold`."""
    algorithms, rows = table.algorithms, []
    for problem in table.problems:
        cells = [table.cells.get((problem, algorithm)) for algorithm in algorithms]
        rows.append([problem, *("" if not cell else Bold(cell.text) if cell.best else cell.text for cell in cells)])
    rows.append(["Runs", *map(table.runs, algorithms)])
    rows.append(["Wins", *(str(table.wins(algorithm)) for algorithm in algorithms)])
    if ranks := table.mean_ranks:
        rows.append(["Mean rank", *(f"{ranks[name]:.2f}" if name in ranks else "" for name in algorithms)])
    if corrected := {each.algorithm: f"{each.p:.3g}" for each in table.post_hoc}:
        rows.append(["Holm's p", *(corrected.get(algorithm, "") for algorithm in algorithms)])
    if any(tallies := [table.tally(algorithm) for algorithm in algorithms]):
        rows.append(["+/-/=", *("/".join(map(str, tally or ())) for tally in tallies)])
    return ["Problem", *map(table.label, algorithms)], rows


def table_text(table: BenchmarkTable, width: int = 120) -> str:
    """For a terminal: as many columns side by side as fit."""
    header, rows = grid(table)
    columns = [[_starred(text) for text in column] for column in zip(header, *rows, strict=True)]
    first, *others = ([text.ljust(max(map(len, column)) + 2) for text in column] for column in columns)
    blocks = [first]
    for column in others:
        if blocks[-1] is not first and len(blocks[-1][0] + column[0]) > width:
            blocks.append(first)
        blocks[-1] = [line + text for line, text in zip(blocks[-1], column, strict=True)]
    notes = [textwrap.fill(note, width) for note in (*table.notes, _BEST, table.conclusion)]
    return "\n\n".join("\n".join(map(str.rstrip, lines)) for lines in (*blocks, notes))


def table_csv(table: BenchmarkTable) -> bytes:
    return csv_bytes(*_sheet(table))


def table_excel(table: BenchmarkTable) -> bytes:
    """The table as shown, and a second sheet with its numbers in full precision."""
    numbers = [
        [problem, table.label(algorithm), table.measures[problem].name, c.mean, c.std, c.runs, c.lacking]
        for (problem, algorithm), c in table.cells.items()
    ]
    is_target = any(measure.kind == "target" for measure in table.measures.values())
    lacking = "runs that missed the target" if is_target else "infeasible runs"
    lacking = "runs with too few solutions" if any(each.is_about_gaps for each in table.measures.values()) else lacking
    header = ["problem", "algorithm", "measure", "mean", "std", "runs", lacking]
    bold = [(r, c) for r, row in enumerate(grid(table)[1]) for c, text in enumerate(row) if isinstance(text, Bold)]
    return excel_bytes({"Table": _sheet(table), "Numbers": (header, numbers)}, {"Table": bold})


def table_latex(table: BenchmarkTable) -> bytes:
    header, rows = grid(table)
    return latex_bytes(header, rows, [*table.notes, "The best mean is bold.", table.conclusion], len(table.problems))


FORMATS: dict[str, Callable[[BenchmarkTable], bytes]] = {".csv": table_csv, ".xlsx": table_excel, ".tex": table_latex}


def table_file(table: BenchmarkTable, specs: Iterable[RunSpec], suffix: str) -> bytes:
    """A table of shipped or published results in one of FORMATS, with notes that say what was run."""
    shown = (spec for spec in specs if (spec.problem.name, spec.method.algorithm) in table.cells)
    return FORMATS[suffix](replace(table, warnings=(*table.warnings, *setup_notes(shown))))


def results_file(results: StudyResults, table: BenchmarkTable, suffix: str) -> bytes:
    """The same for one of a study's own tables."""
    return FORMATS[suffix](replace(table, warnings=(*table.warnings, *results.setup_notes())))


def rows_sheet(rows: Sequence[ScoreRow], specs: Iterable[RunSpec]) -> Sheet:
    """A row for each shipped run: its scores, and then its budget and settings."""
    by_cell = {(spec.problem.name, spec.method.algorithm): spec for spec in specs}
    sheet = rows_table(rows, has_further=False)
    return with_setups(sheet, ([by_cell[row.problem, row.algorithm]] for row in rows))


def _sheet(table: BenchmarkTable) -> Sheet:
    header, shown = grid(table)
    rows: list[list[object]] = [list(map(_starred, row)) for row in shown]
    if any(tallies := [table.tally(algorithm) for algorithm in table.algorithms]):
        # A spreadsheet would read 3/2/1 as a date.
        rows[-1:] = [[name, *(tally[i] if tally else "" for tally in tallies)] for i, name in enumerate(_MARK_NAMES)]
    return with_notes((header, rows), [*table.notes, _BEST, table.conclusion])


def with_notes(sheet: Sheet, notes: Sequence[str]) -> Sheet:
    header, rows = sheet
    padding: list[object] = [""] * (len(header) - 1)
    return header, [*rows, *([note, *padding] for note in notes)]


def _starred(text: str) -> str:
    return f"{text} *" if isinstance(text, Bold) else text
