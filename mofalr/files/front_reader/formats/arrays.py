"""Finding the front among arrays, lists and mappings, as NumPy, MATLAB and JSON files hold them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.errors import InputError, quoted
from mofalr.files.encoding import about_file
from mofalr.files.front_reader import names
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.objectives import MOST_OBJECTIVES
from mofalr.files.front_reader.raw_table import MOST_RUNS, RawTable, stacked
from mofalr.pareto import Array

MOST_NUMBERS = limits.FILE_BYTES // 4  # a byte in a file can become eight in memory

# In order of preference: pymoo's users save the true front, "pf", beside their F.
_OBJECTIVE_NAMES = (
    *("f", "resf", "objectives", "objectivevalues", "objs", "obj", "popobj", "fval", "fvals", "fun", "fitness"),
    *("values", "front", "paretofront", "pf", "points", "data"),
)
_VARIABLE_NAMES = ("x", "resx", "dec", "decs", "popdec", "vars", "variables", "population", "xl", "xu", "bounds")
_CONSTRAINT_NAMES = {"g": "g", "h": "h", "resg": "g", "popcon": "con", "rescv": "cv"}


def array_table(value: Any, expected: ExpectedColumns, kind: str) -> RawTable:
    """`kind` completes the note "It was read as …"."""
    try:
        table = _table(value, expected)
    except RecursionError:
        raise InputError("The data is nested too deeply to be a front.") from None
    if not table.values.size:
        raise InputError("The file holds no points.")
    rows, columns = table.values.shape
    note = (
        f"It was read as {kind}, with {names.counted(rows, 'row')} and {names.counted(columns, 'column')} of numbers."
    )
    return replace(table, notes=(note, *table.notes))


def _table(value: Any, expected: ExpectedColumns) -> RawTable:
    if isinstance(value, InputError):  # an array that could not be read, and now turns out to be needed
        raise value
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {name: value[name] for name in value.dtype.names}
    if isinstance(value, Mapping):
        return _of_mapping(value, expected)
    numbers = _numbers(value)
    if numbers is not None and (numbers.ndim in (1, 2) or not numbers.size):
        return _of_matrix(numbers, expected)
    if (
        not isinstance(value, list | np.ndarray)
        or (numbers is not None and numbers.ndim != 3)
        or not _is_sequence(value)
    ):
        raise InputError("No matrix of real numbers was found. Save the objectives with a row for each point.")
    if all(isinstance(item, Mapping) for item in value) and not _holds_table(value[0]):
        return _of_records(value, expected)
    if any(map(_holds_table, value)):
        return _of_runs(dict(zip(map(str, range(1, MOST_RUNS + 2)), value, strict=False)), expected)
    raise InputError(
        f"Row {_first_odd_row(value) + 1} must hold only real numbers, and must be as long as the other rows."
    )


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _numbers(value: Any) -> Array | None:
    """None unless the value is a regular array of real numbers. JSON's null becomes NaN."""
    if not _is_sequence(value) or (isinstance(value, np.ndarray) and value.dtype.kind not in "biufO"):
        return None
    if len(value) and isinstance(value[0], np.ndarray) and value[0].dtype.kind not in "biuf":
        return None
    try:
        with np.errstate(all="ignore"):
            return np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return None


def _first_odd_row(rows: Sequence[Any] | np.ndarray) -> int:
    shapes = [None if (numbers := _numbers(row)) is None else numbers.shape for row in rows]
    return next((r for r, shape in enumerate(shapes) if shape is None or shape != shapes[0]), 0)


def _holds_table(value: Any) -> bool:
    """Whether there are rows of numbers or records anywhere inside."""
    if isinstance(value, Mapping):
        return any(map(_holds_table, value.values()))
    if isinstance(value, np.ndarray) and value.dtype.kind != "O":
        return value.ndim > 1 or value.dtype.names is not None
    return _is_sequence(value) and any(_is_sequence(item) or isinstance(item, Mapping) for item in value[:100])


def _of_matrix(numbers: Array, expected: ExpectedColumns) -> RawTable:
    if not numbers.size:
        return RawTable(np.empty((0, 0)))
    matrix = np.atleast_2d(numbers)
    rows, columns = matrix.shape
    # One spare column may be a column of run numbers.
    if rows == expected.count and columns > rows + 1:
        return RawTable(matrix.T, notes=(f"The matrix is {rows} × {columns:,}, so each column was taken as a point.",))
    return RawTable(matrix)


def _of_runs(runs: Mapping[str, Any], expected: ExpectedColumns) -> RawTable:
    if len(runs) > MOST_RUNS:
        raise InputError(f"The file holds more than {MOST_RUNS:,} runs.")
    tables = {}
    for name, value in runs.items():
        with about_file(f"Run {quoted(name)}"):
            tables[name] = _table(value, expected)
    return stacked(tables, "one in each matrix")


def _of_records(records: Sequence[Mapping[str, Any]] | np.ndarray, expected: ExpectedColumns) -> RawTable:
    fields = dict.fromkeys(name for record in records for name in record)
    if len(fields) * len(records) > MOST_NUMBERS:
        raise InputError("The records have too many different fields.")
    return _of_mapping({name: [record.get(name) for record in records] for name in fields}, expected)


def _of_mapping(entries: Mapping[str, Any], expected: ExpectedColumns) -> RawTable:
    if isinstance(header := entries.get("columns"), list) and isinstance(rows := entries.get("data"), list):
        if any(not isinstance(row, list) or len(row) != len(header) for row in rows):  # pandas' orient="split"
            raise InputError('Each row of "data" needs a value for each of "columns".')
        return _of_columns({str(name): [row[c] for row in rows] for c, name in enumerate(header)})
    if len(entries) > 1 and all(map(_names_run, entries)) and all(map(_holds_table, entries.values())):
        return _of_runs(entries, expected)
    if entries and all(isinstance(value, Mapping) for value in entries.values()) and not _holds_table(entries):
        if all(map(str.isdecimal, entries)) and not all(map(str.isdecimal, next(iter(entries.values())))):
            return _of_records(list(entries.values()), expected)  # pandas' orient="index"
        if all(list(value) == list(next(iter(entries.values()))) for value in entries.values()):
            return _of_columns({name: list(value.values()) for name, value in entries.items()})  # and its default
    chosen = _objective_entry(entries, expected)
    if chosen is None:
        return _of_columns(entries)
    with about_file(quoted(chosen)):
        table = _table(entries[chosen], expected)
    table = _with_row_facts(table, {name: value for name, value in entries.items() if name != chosen})
    return replace(table, notes=(f"The points were read from {quoted(chosen)}.", *table.notes))


def _names_run(name: str) -> bool:
    return name.isdecimal() or names.RUN_TITLE.fullmatch(name.lower().removeprefix("f_")) is not None


def _bare(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()


def _fact_name(name: str) -> str | None:
    """The name as a column, if the entry tells the run or the feasibility of each row."""
    if _bare(name) in _CONSTRAINT_NAMES:
        return _CONSTRAINT_NAMES[_bare(name)]
    return name if names.STATUS.fullmatch(names.key(name)) or names.names_run_or_feasibility(name) else None


def _objective_entry(entries: Mapping[str, Any], expected: ExpectedColumns) -> str | None:
    """The entry with the objectives, or None if each entry is a column."""
    by_name = {
        _bare(name): name for name, value in entries.items() if _holds_table(value) or isinstance(value, InputError)
    }
    if known := next((name for name in _OBJECTIVE_NAMES if name in by_name), None):
        return by_name[known]
    if sum(map(names.names_objective, entries)) > 1 and not any(map(names.names_objective, by_name.values())):
        return None
    if _is_sequence(entries.get("F")):  # a single point
        return "F"
    found = [name for bare, name in by_name.items() if bare not in _VARIABLE_NAMES and not _fact_name(name)]
    if len(found) > 1:
        widths = (expected.count,) if expected.count else range(2, MOST_OBJECTIVES + 1)
        fitting = [name for name in found if (matrix := _numbers(entries[name])) is None or matrix.shape[-1] in widths]
        if len(fitting) != 1:
            raise InputError(
                f"Any of {names.listed(found)} could be the objectives. Give the right one the name F. If they are "
                "runs, name them run1, run2, and so on."
            )
        return fitting[0]
    if not found and len(entries) == 1 and _is_sequence(*entries.values()) and not by_name:
        return next(iter(entries))
    return found[0] if found else None


def _of_columns(entries: Mapping[str, Any]) -> RawTable:
    columns = {name: value for name, value in entries.items() if _is_sequence(value) and not _holds_table(value)}
    if sum(map(names.names_objective, columns)) > 1:  # then shorter or longer entries are something else
        length = len(next(value for name, value in columns.items() if names.names_objective(name)))
        columns = {
            name: value for name, value in columns.items() if len(value) == length or names.names_objective(name)
        }
    if len(columns) < 2 or len(set(map(len, columns.values()))) > 1:
        found = f", only {names.listed(entries)}" * bool(entries)
        raise InputError(f"No objectives were found{found}. Save them as a matrix named F, with a row for each point.")
    numbers = {name: values for name, value in columns.items() if (values := _numbers(value)) is not None}
    if not numbers:
        raise InputError("No column holds only numbers.")
    texts = {name: list(map(str, value)) for name, value in columns.items() if name not in numbers}
    table = RawTable(np.column_stack(list(numbers.values())), tuple(numbers), texts)
    return _with_row_facts(table, {name: value for name, value in entries.items() if _holds_table(value)})


def _with_row_facts(table: RawTable, entries: Mapping[str, Any]) -> RawTable:
    """Adds arrays such as CV, G and run as columns."""
    rows, width = table.values.shape
    columns: dict[str, Array] = {}
    texts, notes = dict(table.texts), list(table.notes)
    for name, value in entries.items():
        if (title := _fact_name(name)) is None or not _is_sequence(value) or not len(value):
            continue
        numbers = _numbers(value)
        if numbers is not None and numbers.size and rows in np.cumprod((1, *numbers.shape)):
            matrix = numbers.reshape(rows, -1)
            columns |= {title + str(c + 1) * (matrix.shape[1] > 1): column for c, column in enumerate(matrix.T)}
        elif numbers is None and len(value) == rows and table.runs is None:
            texts[title] = list(map(str, value))
        elif numbers is None or numbers.size:
            notes.append(f"{quoted(name)} was ignored, because it does not have a row for each point.")
    if not columns and len(texts) == len(table.texts):
        return replace(table, notes=tuple(notes))
    header = (*(table.names or (f"f{m + 1}" for m in range(width))), *columns)
    values = np.column_stack([table.values, *columns.values()])
    return replace(table, values=values, names=header, texts=texts, notes=tuple(notes))
