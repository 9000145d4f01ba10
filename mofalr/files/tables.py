"""Writing tables. A user's text stays text: no cell can become a spreadsheet formula."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from mofalr.problems import Problem
from mofalr.run import Result


def csv_bytes(header: Sequence[object], rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8, with numbers in full precision and an empty cell for a missing one."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    content = text.getvalue()
    # Excel reads a file as UTF-8 only if it starts with a byte-order mark; plain ASCII needs none.
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")


def solution_table(problem: Problem, result: Result) -> tuple[list[str], list[list[float]]]:
    """A header and one row per solution: variables, then objectives."""
    objectives = problem.objective_names or [f"f{m + 1}" for m in range(result.F.shape[1])]
    return [*problem.variable_names, *objectives], np.hstack([result.X, result.F]).tolist()


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return "" if isinstance(value, float) and np.isnan(value) else value
