"""A table of designs to begin from: text or a workbook, with a row for each."""

import warnings
from collections.abc import Callable

import numpy as np

from mofalr import limits
from mofalr.errors import InputError
from mofalr.evaluation.start import allowed_designs, distinct
from mofalr.files.encoding import about_file
from mofalr.files.front_reader import NamedTable, WantedColumns, read_columns
from mofalr.files.front_reader.names import counted
from mofalr.files.front_reader.status import left_out_note
from mofalr.pareto import Array
from mofalr.problems import Problem

_NAMED_ROWS = 5  # of those that are left out


def read_start(content: bytes, name: str, problem: Problem, tell: Callable[[str], None] = warnings.warn) -> Array:
    """The designs that the problem allows. `tell` is given each note on what was left out or guessed."""
    variables = tuple(problem.variable_names)
    wanted = WantedColumns(variables, {variables[d]: options for d, options in problem.details.domain.choices.items()})
    with about_file(name):
        table = read_columns(content, wanted)
        notes = list(table.notes)
        X = _designs(table, problem, notes)
    for note in notes:
        tell(f"{name}: {note}")
    return X


def _designs(table: NamedTable, problem: Problem, notes: list[str]) -> Array:
    rows = [row for row, status in enumerate(table.unfinished) if not status]
    if rows:
        notes += left_out_note(table.unfinished)
    else:  # a list of designs that are only planned will do, since each is evaluated anew
        rows = list(range(len(table.unfinished)))
    if len(rows) > limits.START_ROWS:
        raise InputError(f"There may be at most {limits.START_ROWS:,} designs.")
    for variable in (name for d, name in enumerate(problem.variable_names) if d not in problem.details.domain.choices):
        for row in (row for row in rows if isinstance(table.columns[variable][row], str)):
            raise InputError(f"In {table.place(row)}, {variable}: {table.fault(variable, row)}.")
    columns = [[cells[row] for row in rows] for cells in table.columns.values()]
    X, faults = allowed_designs(columns, problem, lambda k: table.place(rows[k]))
    named = " ".join(list(faults.values())[:_NAMED_ROWS]) + " …" * (len(faults) > _NAMED_ROWS)
    if len(faults) == len(rows):
        raise InputError(f"The problem allows none of the designs. {named}")
    if faults:
        notes.append(
            f"{len(faults):,} of {counted(len(rows), 'design')} {'was' if len(faults) == 1 else 'were'} left out. "
            f"{named}"
        )
    X = np.delete(X, list(faults), axis=0)
    if repeats := len(X) - len(X := distinct(X)):
        notes.append(f"Left out: {counted(repeats, 'repeated design')}.")
    return X
