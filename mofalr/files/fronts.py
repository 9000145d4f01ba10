"""The one reader of fronts: from a file of any common form to its objective columns."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.cells import plain
from mofalr.files.header import OBJECTIVE_NAME, Table, names_objective, read_table
from mofalr.files.tables import SENSE_MARK
from mofalr.files.text import about_file, check_size, decoded, file_content
from mofalr.files.workbook import is_workbook, sheet_texts
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.problems.formulas.tokens import name_key

MOST_OBJECTIVES = 10  # beyond this, exact hypervolume can take minutes for a few points

_ROW_NUMBER_NAME = re.compile(
    r"|#|№|no\.?|nr\.?|id|idx|index|row(?:.?(?:no\.?|number))?|solution|point|unnamed: 0|序号|编号"
)
_VARIABLE_NAME = re.compile(r"(?:x|var|variable)[ _.]?[0-9]+")
_LARGEST = 1e150  # beyond this, squared distances overflow


@dataclass(frozen=True, eq=False)
class Front:
    points: Array  # one row each, every objective with its own sign
    names: tuple[str, ...] | None  # if the file has a header
    maximize: tuple[bool, ...] | None  # if the header says
    notes: tuple[str, ...]  # each guess that was made; show them to the user


@dataclass(frozen=True)
class _Expected:
    """What is known of the objectives from outside the file."""

    source: str = ""
    count: int | None = None
    names: tuple[str, ...] | None = None
    maximize: tuple[bool, ...] | None = None


def read_front(content: bytes, name: str, like: Problem | Front | None = None) -> Front:
    """`name` is the file's, for messages. Given `like`, the result has its objectives, in its order."""
    with about_file(name):
        check_size(len(content))
        table = _sheet(sheet_texts(content)) if is_workbook(content) else read_table(decoded(content))
        front = _objectives(table, _expected(like))
    return replace(front, notes=tuple(f"{name}: {note}" for note in front.notes))


def load_front(path: Path, like: Problem | Front | None = None) -> Front:
    return read_front(file_content(path), str(path), like)


def _expected(like: Problem | Front | None) -> _Expected:
    if isinstance(like, Front):
        return _Expected("the reference front", like.points.shape[1], like.names, like.maximize)
    if like is None or like.n_objectives is None:
        return _Expected()
    maximize = tuple(np.broadcast_to(like.signs < 0, like.n_objectives).tolist())
    return _Expected(like.name, like.n_objectives, like.objective_names, maximize)


def _sheet(texts: dict[str, str]) -> Table:
    """The only sheet with a table of numbers, or the only one whose header names objectives."""
    tables, errors = {}, []
    for title, text in texts.items():
        try:
            with about_file(f"Sheet {title}"):
                tables[title] = read_table(text, "\t")
        except InputError as error:
            errors.append((len(text), str(error)))
    named = {title: table for title, table in tables.items() if any(map(names_objective, table.names or ()))}
    # A fault in the largest sheet must not pass the choice to some small table beside it.
    if errors and not named and max(errors)[0] > max((len(texts[title]) for title in tables), default=0):
        raise InputError(max(errors)[1])
    if not tables:
        raise InputError("The workbook holds no points.")
    (title, table), *others = (named or tables).items()
    if others:
        raise InputError(f"Sheets {title} and {others[0][0]} both hold tables of numbers. Keep only the front's.")
    return replace(table, notes=(*table.notes, f"Sheet {title} was read.")) if len(texts) > 1 else table


def _objectives(table: Table, expected: _Expected) -> Front:
    notes = list(table.notes)
    columns = _named_columns(table.names, expected) if table.names else []
    if not columns:
        columns = list(range(table.values.shape[1]))
        if _starts_with_row_numbers(table, expected):
            notes.append("The first column was taken as row numbers.")
            del columns[0]
    elif table.names and not SENSE_MARK.search(table.names[columns[0]]):
        others = [name for c, name in enumerate(table.names) if c not in columns]
        if others := [name for name in others if not _VARIABLE_NAME.fullmatch(_key(name))]:
            notes.append(f"These columns were not taken as objectives: {', '.join(map(quoted, others[:10]))}.")
    _check_count(len(columns), table, expected)
    names = maximize = None
    if table.names:
        columns = _in_expected_order(columns, table.names, expected)
        names = tuple(SENSE_MARK.sub("", table.names[c]) for c in columns)
        maximize = _senses([table.names[c] for c in columns], expected)
        if not (maximize or expected.maximize) and re.search(r"(?i)\bmax", " ".join(names)):
            notes.append('Only an objective whose name ends in "(maximize)" is maximised.')
    points = table.values if columns == list(range(table.values.shape[1])) else table.values[:, columns]
    if max(points.max(), -points.min()) > _LARGEST:
        raise InputError(f"Point {np.abs(points).max(axis=1).argmax() + 1} has a value beyond ±{_LARGEST:g}.")
    return Front(np.ascontiguousarray(points), names, maximize, tuple(notes))


def _key(name: str) -> str:
    """A name without its letter case, its sense and its unit."""
    key = name_key(plain(SENSE_MARK.sub("", name))).casefold()
    return re.sub(r"(?<=\S) ?[(\[][^()\[\]0-9][^()\[\]]*[)\]]$", "", key)


def _named_columns(names: tuple[str, ...], expected: _Expected) -> list[int]:
    """The columns that the header shows to be the objectives, or none if it does not."""
    keys = [_key(name) for name in names]
    marked = [c for c, name in enumerate(names) if SENSE_MARK.search(name)]
    if len(marked) > 1:
        return marked
    numbered = sorted((int(m[1]), c) for c, key in enumerate(keys) if (m := OBJECTIVE_NAME.fullmatch(key)))
    wanted = [_key(name) for name in expected.names or ()]
    # f1, f2, f3 is not a front of a problem that has only f1 and f2.
    if wanted and all(keys.count(key) == 1 for key in wanted) and len(numbered) <= len(wanted):
        return sorted(map(keys.index, wanted))
    if len(numbered) > 1:
        return [c for _, c in numbered]
    rest = [c for c, key in enumerate(keys) if not (_VARIABLE_NAME.fullmatch(key) or _ROW_NUMBER_NAME.fullmatch(key))]
    return rest if any(map(_VARIABLE_NAME.fullmatch, keys)) else []


def _starts_with_row_numbers(table: Table, expected: _Expected) -> bool:
    first, rest = table.values[:, 0], table.values[:, 1:]
    whole = bool((first == first.round()).all())
    if table.names and _ROW_NUMBER_NAME.fullmatch(_key(table.names[0])):
        if not whole:
            raise InputError(
                f"The header does not name the first column, whose values on line {table.first_line} "
                "and below are not row numbers. Name each objective, as in f1, f2."
            )
        return True
    if not whole or first.min() not in (0, 1) or rest.shape[1] < 2 or (np.diff(np.sort(first)) != 1).any():
        return False
    if expected.count == rest.shape[1]:
        return True
    fractions = (rest != rest.round()).any()
    if len(first) < 3 or (expected.count and (table.names or not fractions or len(first) < 5)):
        return False
    if not expected.count and not table.names and fractions and len(first) >= 5:
        return True
    against = f" Without it, there are too few for {expected.source}." if expected.count == rest.shape[1] + 1 else ""
    raise InputError(
        f"From line {table.first_line}, the first column counts the rows, but it could also be an objective.{against} "
        'Give the file a header that calls it "row" or "f1".'
    )


def _check_count(count: int, table: Table, expected: _Expected) -> None:
    found = f"Line {table.first_line} has {count} objective{'s' * (count != 1)}"
    advice = " Give one point on each line, and if some columns are not objectives, head the objectives f1, f2, …"
    if expected.count not in (None, count):
        raise InputError(f"{found}, but {expected.source} has {expected.count}.{advice * (count > 3)}")
    if not 2 <= count <= MOST_OBJECTIVES:
        raise InputError(f"{found}; a front has from 2 to {MOST_OBJECTIVES}.{advice * (count > 3)}")


def _in_expected_order(columns: list[int], names: tuple[str, ...], expected: _Expected) -> list[int]:
    keys, wanted = [_key(names[c]) for c in columns], [_key(name) for name in expected.names or ()]
    if keys == wanted or not wanted:
        return columns
    if sorted(keys) == sorted(set(wanted)):
        return [columns[keys.index(key)] for key in wanted]
    for m, key in enumerate(keys):
        if key in wanted and wanted[m] != key:
            raise InputError(
                f"The header has {quoted(names[columns[m]])} as objective {m + 1}, "
                f"but the objectives of {expected.source} are {', '.join(expected.names or ())}."
            )
    return columns


def _senses(names: list[str], expected: _Expected) -> tuple[bool, ...] | None:
    marks = [SENSE_MARK.search(name) for name in names]
    maximize = [mark is not None and mark[1].lower() == "max" for mark in marks]
    for m, wanted in enumerate(expected.maximize or ()):
        if marks[m] and maximize[m] != wanted:
            sense = "maximises" if wanted else "minimises"
            raise InputError(f"The header says {quoted(names[m])}, but {expected.source} {sense} that objective.")
    return (expected.maximize or tuple(maximize)) if any(marks) else None
