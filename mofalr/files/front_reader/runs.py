"""Dividing the points of a file into runs."""

from collections.abc import Sequence

import numpy as np

from mofalr.files.front_reader import names
from mofalr.files.front_reader.raw_table import MOST_RUNS, Mask, RawTable, RunDivision
from mofalr.pareto import Array


def points_by_run(
    table: RawTable, columns: Sequence[int | str], points: Array, kept: Mask, notes: list[str]
) -> dict[str, Array]:
    """`points` are those of the `kept` rows. A run with none of them stays, because it counts in the median."""
    division = _by_columns(table, columns, kept) if columns else None
    if division is None or len(division.names) < 2:
        division = table.runs
    if division is None or len(division.names) < 2:
        return {}
    found = f"The file holds {len(division.names):,} runs, {division.evidence}."
    if len(division.names) > MOST_RUNS:
        notes.append(f"{found} That is more than {MOST_RUNS:,}, so all their points are scored together.")
        return {}
    notes.append(found)
    of_point = division.of_row[kept]
    ends = np.bincount(of_point, minlength=len(division.names)).cumsum()
    return dict(zip(division.names, np.split(points[np.argsort(of_point, kind="stable")], ends[:-1]), strict=True))


def numbers_runs(column: Array) -> bool:
    """Whether a column without a name reads 1, 1, 1, 2, 2, …, as moocore numbers its sets."""
    if column[0] not in (0, 1) or not np.isfinite(column).all() or column[-1] - column[0] >= len(column) - 1:
        return False
    steps = np.diff(column)
    return bool(((steps == 0) | (steps == 1)).all())


def _by_columns(table: RawTable, columns: Sequence[int | str], kept: Mask) -> RunDivision:
    """A column of numbers is given by its place, and one of text by its name."""
    table.check_finite(kept, [column for column in columns if isinstance(column, int)])
    cells = [_labels(table, column) for column in columns]
    places: dict[str, int] = {}
    of_row = [places.setdefault(" ".join(row), len(places)) for row in zip(*cells, strict=True)]
    if table.names:
        titles = [column if isinstance(column, str) else table.names[column] for column in columns]
        evidence = f"told apart by {names.listed(titles)}"
    else:
        evidence = f"numbered in the {'first' if columns[0] == 0 else 'last'} column"
    return RunDivision(np.array(of_row), tuple(places), evidence)


def _labels(table: RawTable, column: int | str) -> Sequence[str]:
    if isinstance(column, str):
        return table.texts[column]
    values, places = np.unique(table.values[:, column], return_inverse=True)
    labels = [repr(value).removesuffix(".0") for value in values.tolist()]
    return [labels[place] for place in places.tolist()]
