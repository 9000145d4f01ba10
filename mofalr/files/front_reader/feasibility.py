"""Which rows are solutions: those whose trial was completed and that violate no constraint."""

import re
from collections.abc import Sequence

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.front_reader import names
from mofalr.files.front_reader.raw_table import Mask, RawTable
from mofalr.files.front_reader.status import counted_states, left_out_note, unfinished_rows
from mofalr.pareto import Array

_EQUALITY_TOLERANCE = 1e-4  # pymoo's
_YES = {"true", "t", "yes", "y", "1", "1.0", "wahr", "ja", "vrai", "oui", "verdadero", "истина", "是", "feasible"}
_NO = {"false", "f", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non", "falso", "ложь", "否", "infeasible"}


def complete_rows(table: RawTable, variables: Sequence[str], notes: list[str]) -> Mask:
    """All rows, unless a column of states says that some have not finished."""
    if not table.texts:
        return np.ones(len(table.values), dtype=bool)
    unfinished = unfinished_rows(table, notes, variables)
    if all(unfinished):
        raise InputError(f"No trial has finished ({counted_states(unfinished)}), so there is nothing to score.")
    notes += left_out_note(unfinished)
    return np.array([not status for status in unfinished])


def feasible_rows(table: RawTable, columns: Sequence[str], rows: Mask, notes: list[str]) -> Mask:
    """Those of `rows` that none of the named columns shows to be infeasible."""
    # A violation or a flag means the same in every tool. The sign of a constraint does not.
    verdicts = [name for name in columns if _is_verdict(names.key(name))]
    feasible, rules = rows.copy(), {}
    for name in verdicts or columns:
        violated, rules[name] = _violated(table, name, rows)
        feasible &= ~violated
    if rules:
        rule = " or ".join(f"{quoted(name)} {rule}" for name, rule in list(rules.items())[:5]) + " …" * (len(rules) > 5)
        if not feasible.any():
            raise InputError(
                f"Every row is infeasible, since {rule}. If the column does not show feasibility, rename or delete it."
            )
        count = names.counted(int(rows.sum() - feasible.sum()), "infeasible row")
        notes.append(f"Left out: {count}. A row is infeasible if {rule}.")
    return feasible


def _is_verdict(key: str) -> bool:
    return bool(names.VIOLATION.fullmatch(key) or names.FEASIBLE.fullmatch(key))


def _violated(table: RawTable, name: str, rows: Mask) -> tuple[Mask, str]:
    """The rows that one column rules out, and its rule in words."""
    key = names.key(name)
    if not names.VIOLATION.fullmatch(key) and (flag := names.FEASIBLE.fullmatch(key)):
        true = _flags(table, name, rows)
        return (true, "is true") if flag[1] else (~true, "is false")
    values = _numbers(table, name, rows)
    if names.VIOLATION.fullmatch(key) and key != "cv" and values[rows].max() == 0 > values[rows].min():
        return values < 0, "is below 0"  # jMetal and Borg write violations as negative numbers
    if key.startswith("h"):
        return np.abs(values) > _EQUALITY_TOLERANCE, f"is further than {_EQUALITY_TOLERANCE:g} from 0"
    return values > 0, "is above 0"


def _numbers(table: RawTable, name: str, rows: Mask) -> Array:
    if name in table.texts:
        cells = zip(table.texts[name], rows, strict=True)
        return np.array([_largest(cell, name) if wanted else 0 for cell, wanted in cells])
    column = (table.names or ()).index(name)
    table.check_finite(rows & np.isnan(table.values[:, column]), [column])  # infinity is a violation like any other
    return table.values[:, column]


def _largest(cell: str, name: str) -> float:
    """Optuna writes all the constraints of a trial in one cell: (0.5, -1)."""
    try:
        largest = float(np.max([float(part) for part in re.findall(r"[^\s,()\[\]]+", re.sub(r"np\.\w+", "", cell))]))
    except ValueError:
        largest = np.nan
    if np.isnan(largest):
        raise InputError(
            f"Column {quoted(name)} holds {quoted(cell)}. Give a number. A value above 0 means that the constraint is "
            "violated."
        )
    return largest


def _flags(table: RawTable, name: str, rows: Mask) -> Mask:
    cells = table.texts[name] if name in table.texts else [f"{value:g}" for value in _numbers(table, name, rows)]
    words = [cell.casefold().strip("[] ") for cell in cells]
    for cell, word, wanted in zip(cells, words, rows, strict=True):
        if wanted and word not in _YES and word not in _NO:
            raise InputError(f"Column {quoted(name)} holds {quoted(cell)}. Write true or false, or 1 or 0.")
    return np.array([word in _YES for word in words])
