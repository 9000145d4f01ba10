"""A table of results, with a row for each design: finished, still under way, or failed."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.errors import InputError, quoted, suggestion
from mofalr.evaluation.earlier_runs import computed, costs_nothing
from mofalr.evaluation.known import Known
from mofalr.evaluation.start import allowed_designs
from mofalr.files.encoding import about_file
from mofalr.files.front_reader import NamedTable, WantedColumns, read_columns
from mofalr.files.front_reader.data_frame import frame_columns
from mofalr.files.front_reader.names import counted, listed
from mofalr.files.front_reader.status import says_failed, says_under_way
from mofalr.files.front_reader.wanted import RESULT_MARK
from mofalr.files.writers.solutions import SENSE_MARK
from mofalr.pareto import Array
from mofalr.problems import Problem

FINISHED, UNDER_WAY, FAILED = "finished", "under way", "failed"

_NAMED_ROWS = 5
_NO_VALUE = re.compile(r"|[-–—?]+|nan|n/?a|null|none|tb[ad]|#(?:n/a|nv|[a-z/0]+[!?])", re.IGNORECASE)
_INFINITY = re.compile(r"[-+]?(?:inf|infinity|∞|[0-9.]+e\+?[0-9]{3,})", re.IGNORECASE)
_MOST_ROUNDING = 0.02  # of a variable's range: a value that is farther from an allowed one was not merely rounded


@dataclass(frozen=True, eq=False)
class ResultsTable:
    known: Known
    summary: str  # how many rows are finished, under way and failed, and which
    written: Array  # the design of every row as it stands there, also of those that were left out
    variables: tuple[str, ...]  # the titles of their columns
    results: tuple[str, ...]
    header: tuple[str, ...]  # all the titles, in the table's order
    separator: str = ","
    decimal_mark: str = "."
    entries: frozenset[tuple[float | str, ...]] = frozenset()  # the cells of each row that has any result

    @property
    def rounding(self) -> Array:
        """How far each value of `written` may be from the one that was meant."""
        return _half_units(self.written)


def read_results(content: bytes, name: str, problem: Problem) -> ResultsTable:
    """From text or a workbook."""
    with about_file(name):
        table = _understood(read_columns(content, _wanted(problem)), problem)
    return replace(table, known=replace(table.known, notes=tuple(f"{name}: {note}" for note in table.known.notes)))


def results_in_frame(frame: Any, problem: Problem) -> ResultsTable:
    """From a DataFrame."""
    return _understood(frame_columns(frame, _wanted(problem)), problem)


def table_of(known: Known | None, problem: Problem) -> ResultsTable:
    """For results that come from no table, or for none at all."""
    M = problem.n_objectives or (known.F.shape[1] if known else 0) or 2
    known = known or Known.of(np.empty((0, problem.n_variables)), np.empty((0, M)), np.empty(0))
    variables = problem.variable_names
    results = problem.details.measured or (
        *_objectives(problem)[:M],
        *[_violation(problem)] * _needs_violation(problem),
    )
    works = np.count_nonzero(np.isfinite(known.F).all(axis=1) & (known.violation < np.inf))
    summary = f"{counted(len(known.X), 'result')}: {works:,} finished, {len(known.X) - works:,} failed."
    return ResultsTable(known, summary, known.X, variables, results, (*variables, *results))


def _half_units(X: Array) -> Array:
    """Half a unit of each value's last digit: how far rounding may have moved it."""
    half = np.zeros_like(X)
    for decimals in range(14, -7, -1):
        half[np.round(X, decimals) == X] = 0.5000001 * 10.0**-decimals
    return half


def _apart(name: str, problem: Problem) -> str:
    return name + RESULT_MARK * (name in problem.variable_names)


def _objectives(problem: Problem) -> list[str]:
    """Without names, as many as a table may have."""
    names = problem.objective_names or [f"f{m + 1}" for m in range(max(limits.OBJECTIVES, problem.n_objectives or 0))]
    return [_apart(str(name), problem) for name in names]


def _violation(problem: Problem) -> str:
    return "violation" + RESULT_MARK * ("violation" in (*problem.variable_names, *(problem.objective_names or ())))


def _needs_violation(problem: Problem) -> bool:
    return problem.constrained and not costs_nothing(problem)


def _wanted(problem: Problem) -> WantedColumns:
    variables = problem.variable_names
    options = {variables[d]: options for d, options in problem.details.domain.choices.items()}
    results = dict.fromkeys([*problem.details.measured, *_objectives(problem), _violation(problem)])
    return WantedColumns(variables, options, tuple(results))


def _result_columns(table: NamedTable, problem: Problem) -> tuple[list[str], bool]:
    """The columns that a finished row has filled, and whether they are the measured values."""
    measured, objectives, violation = problem.details.measured, _objectives(problem), _violation(problem)
    if measured and all(name in table.columns for name in measured):
        return list(measured), True
    if not problem.objective_names:
        count = max((m + 1 for m, name in enumerate(objectives) if name in table.columns), default=0)
        if count > (problem.n_objectives or count):
            raise InputError(
                f"The table belongs to another problem: it has {count} objectives, not {problem.n_objectives}."
            )
        objectives = objectives[: problem.n_objectives or max(count, 2)]
    names = [*objectives, *[violation] * _needs_violation(problem)]
    missing = [name for name in names if name not in table.columns]
    if not missing:
        return names, False
    if missing == [violation] and not measured:
        raise InputError(
            "The problem has constraints, but the table does not say which rows meet them. Add a column 'violation'. "
            "Write 0 if a design is feasible, and otherwise the amount by which it violates the constraints. The "
            "history of a run has this column."
        )
    name = next(name for name in (*measured, *missing) if name not in table.columns).removesuffix(RESULT_MARK)
    hint = suggestion(name, table.others) or " Name the problem's objectives, or call the columns f1, f2, …" * (
        not problem.objective_names
    )
    raise InputError(f"The table has no column {quoted(name)} for the results.{hint}")


def _check_same_problem(table: NamedTable, problem: Problem) -> None:
    signs = np.resize(problem.signs, len(objectives := _objectives(problem)))
    for name, sign in zip(objectives, signs, strict=True):
        if (mark := SENSE_MARK.search(table.titles.get(name, ""))) and (mark[1].lower() == "min") != (sign > 0):
            sense = "minimises" if sign > 0 else "maximises"
            raise InputError(
                f"The table belongs to another problem: it has {quoted(table.titles[name])}, but this problem {sense} "
                "that objective."
            )
    D = problem.n_variables
    if problem.variable_names[-1] == f"x{D}" and f"x{D + 1}" in table.others:
        raise InputError(
            f"The table belongs to another problem: it has x{D + 1}, but this problem has {counted(D, 'variable')}."
        )


def _understood(table: NamedTable, problem: Problem) -> ResultsTable:
    names, are_measured = _result_columns(table, problem)
    _check_same_problem(table, problem)
    notes, total = list(table.notes), len(table.unfinished)
    rows = _rows_with_design(table, problem, notes)
    X, written, is_allowed = _designs(table, rows, problem, notes)
    X, rows = X[is_allowed], rows[is_allowed]
    states = np.array([_state(table, row, names, notes) for row in rows.tolist()], dtype=object)
    cells = [[_number(table.columns[name][row]) for name in names] for row in rows.tolist()]
    values = np.where((states == FINISHED)[:, None], np.reshape(cells, (len(rows), len(names))), np.nan)
    is_over = states != UNDER_WAY
    place = lambda k: table.place(rows[is_over][k])  # noqa: E731
    if not is_over.any():
        known = table_of(None, problem).known
        known = known if are_measured else replace(known, F=np.empty((0, len(names) - _needs_violation(problem))))
    elif are_measured:
        known = computed(problem, X[is_over], values[is_over])
    else:
        _check_violations(table, rows[is_over], problem)
        known = _from_objectives(X[is_over], values[is_over], problem, place)
    works = (np.abs(known.F) <= limits.OBJECTIVE_VALUE).all(axis=1) & (known.violation < np.inf)
    if len(undefined := np.flatnonzero(~works & (states[is_over] == FINISHED))):
        notes.append(f"A formula or a result is not finite in {_named(place, undefined)}. Such a row counts as failed.")
        states[np.flatnonzero(is_over)[undefined]] = FAILED
    notes += _repeats(known[works], lambda k: place(np.flatnonzero(works)[k]))
    known = replace(known, under_way=X[~is_over], notes=(*_few(notes), *known.notes))
    parts = [_counted(state, rows[states == state], table.place) for state in (FINISHED, UNDER_WAY, FAILED)]
    summary = f"{counted(total, 'row')}: {', '.join(parts)}{f', {total - len(rows):,} left out' * (total > len(rows))}."
    variables, results = (tuple(table.titles[name] for name in each) for each in (problem.variable_names, names))
    lines = zip(*(table.columns[name] for name in (*problem.variable_names, *names)), strict=True)
    entries = frozenset(line for line in lines if any(cell != "" for cell in line[problem.n_variables :]))
    return ResultsTable(known, summary, written, variables, results, tuple(table.header), *_style(table), entries)


def _style(table: NamedTable) -> tuple[str, str]:
    """The separator and the decimal mark for further rows. Whole numbers do not show the mark, but semicolons do."""
    has_decimals = any(_number(cell) % 1 > 0 for cells in table.columns.values() for cell in cells)
    separator = "\t" if table.separator == " " else table.separator  # between spaces, no cell can be empty
    return separator, "," if separator == ";" and not has_decimals else table.decimal_mark


def _rows_with_design(table: NamedTable, problem: Problem, notes: list[str]) -> Array:
    """The rows in which every variable has a value."""
    choices = {problem.variable_names[d] for d in problem.details.domain.choices}
    rows, partial = [], []
    for row in range(len(table.unfinished)):
        texts = {name: cell for name, cells in table.columns.items() if isinstance(cell := cells[row], str)}
        empty = [name for name in problem.variable_names if name in texts and _is_empty(texts[name], name in choices)]
        words = [name for name in problem.variable_names if name in texts and name not in {*empty, *choices}]
        is_remark = len(texts) == len(table.columns) and all(texts[name][0].isalpha() for name in words)
        if words and not is_remark:
            raise InputError(f"In {table.place(row)}, {words[0]}: {table.fault(words[0], row)}.")
        if not empty and not words:
            rows.append(row)
        elif len(texts) < len(table.columns) or any(texts.values()):
            partial.append(row)
    if partial:
        notes.append(f"Not every variable has a value in {_named(table.place, partial)}. Such a row is left out.")
    return np.array(rows, dtype=int)


def _is_empty(text: str, is_choice: bool) -> bool:
    return not text if is_choice else _NO_VALUE.fullmatch(text) is not None  # "none" may be an option


def _designs(table: NamedTable, rows: Array, problem: Problem, notes: list[str]) -> tuple[Array, Array, Array]:
    """For each row: the nearest allowed design, the design as it is written, and whether the two are the same."""
    if not len(rows):
        return np.empty((0, problem.n_variables)), np.empty((0, problem.n_variables)), np.empty(0, dtype=bool)
    columns = [[table.columns[name][row] for row in rows.tolist()] for name in problem.variable_names]
    X, faults = allowed_designs(columns, problem, lambda k: table.place(rows[k]))
    written, choices = X.copy(), problem.details.domain.choices
    for d, cells in enumerate(columns):
        if d not in choices:
            written[:, d] = cells
        else:  # a word that is no option is no design at all
            options = {option.casefold() for option in choices[d]}
            written[[k for k in faults if str(cells[k]).strip().casefold() not in options], d] = np.nan
    scale = np.where(
        np.isin(np.arange(len(columns)), list(problem.details.domain.logs)), X, problem.upper - problem.lower
    )
    slack = np.minimum(_half_units(written), 0.5).clip(0, _MOST_ROUNDING * scale)
    is_near = np.abs(X - written) <= np.maximum(slack, 1e-9 * scale)
    if rounded := [k for k in faults if is_near[k].all()]:
        notes.append(
            f"The values in {_named(table.place, rows[rounded])} seem to be rounded, so the nearest allowed design "
            "was used."
        )
    if faults := {k: fault for k, fault in faults.items() if not is_near[k].all()}:
        named = " ".join(list(faults.values())[:_NAMED_ROWS]) + " …" * (len(faults) > _NAMED_ROWS)
        if len(faults) == len(rows):
            raise InputError(f"The problem allows none of the designs. {named}")
        notes.append(
            f"{len(faults):,} of {counted(len(rows), 'design')} {'was' if len(faults) == 1 else 'were'} left out. "
            f"{named}"
        )
    return X, written[~np.isnan(written).any(axis=1)], ~np.isin(np.arange(len(rows)), list(faults))


def _state(table: NamedTable, row: int, names: Sequence[str], notes: list[str]) -> str:
    status = table.unfinished[row]
    texts = {name: cell for name in names if isinstance(cell := table.columns[name][row], str)}
    if says_failed(status) or any(says_failed(text) or _INFINITY.fullmatch(text) for text in texts.values()):
        return FAILED
    for name, text in texts.items():
        if not (_NO_VALUE.fullmatch(text) or says_under_way(text)):
            raise InputError(
                f"In {table.place(row)}, {name.removesuffix(RESULT_MARK)}: {table.fault(name, row)}. Write a number, "
                "or 'failed', or leave it empty while the design is under way."
            )
    remark = next((title for title, cells in table.others.items() if cells[row] and says_failed(cells[row])), None)
    if not texts:
        if status:
            notes.append(f"In {table.place(row)}, the results were not used, since the status is {quoted(status)}.")
        elif remark is not None:
            notes.append(
                f"In {table.place(row)}, the results were used, although the column {quoted(remark)} reports a failure."
            )
        return UNDER_WAY if status else FINISHED
    # A run's history lists only what has been evaluated.
    if remark is not None or all(table.others.get(name, {row: ""})[row] for name in ("evaluation", "generation")):
        return FAILED
    if len(texts) < len(names):
        notes.append(f"In {table.place(row)}, there is no {listed(texts, 3)} yet, so the row counts as under way.")
    return UNDER_WAY


def _number(cell: float | str) -> float:
    return math.nan if isinstance(cell, str) else cell


def _check_violations(table: NamedTable, rows: Array, problem: Problem) -> None:
    cells = table.columns.get(_violation(problem))
    for row in rows.tolist() if cells else ():
        if (value := _number(cells[row])) < 0:  # type: ignore[index]
            raise InputError(
                f"In {table.place(row)}, the violation is {value:g}. It must be 0 for a feasible design, and above 0 "
                "for an infeasible one."
            )
        if value > 0 and not problem.constrained:
            raise InputError(
                f"The table belongs to another problem: {table.place(row)} has a violation, but this problem has no "
                "constraints."
            )


def _from_objectives(X: Array, values: Array, problem: Problem, place: Callable[[int], str]) -> Known:
    if _needs_violation(problem):
        return Known.of(X, values[:, :-1], np.nan_to_num(values[:, -1], nan=np.inf))
    if not costs_nothing(problem):
        return Known.of(X, values, np.zeros(len(X)))
    again, works = computed(problem, X), np.isfinite(values).all(axis=1)
    if works.any():
        slack = 0.05 * (np.abs(values) + np.ptp(values[works], axis=0))  # designs and results may both be rounded
        differing = np.flatnonzero(works & ~(np.abs(again.F - values) <= slack + 1e-12).all(axis=1))
        if 2 * len(differing) > works.sum():
            raise InputError(
                "The table belongs to another problem: the formulas give different results for "
                f"{_named(place, differing)}."
            )
        if len(differing):
            again = again.with_notes(
                f"The formulas give different results for {_named(place, differing)}. The results in the table were "
                "used."
            )
    return replace(again, F=values)


def _repeats(finished: Known, place: Callable[[int], str]) -> list[str]:
    """A note on the designs that were measured again, with other results."""
    _, first, design = np.unique(finished.X, axis=0, return_index=True, return_inverse=True)
    results = np.c_[finished.F, finished.violation]
    again = np.flatnonzero((results != results[first[design.ravel()]]).any(axis=1))
    rule = "A repeated design gets the mean of its results, and counts as feasible only if it was feasible every time"
    return [f"{rule}. An earlier design is repeated in {_named(place, again)}."] if len(again) else []


def _counted(state: str, rows: Array, place: Callable[[int], str]) -> str:
    return f"{len(rows):,} {state}" + (f" ({_named(place, rows)})" if len(rows) and state != FINISHED else "")


def _named(place: Callable[[int], str], rows: Array | list[int]) -> str:
    """As in "lines 4, 7" or "rows 4, 7 of sheet 'Data'"."""
    places = [place(row) for row in rows[:_NAMED_ROWS]]
    parts = [re.fullmatch(r"(\w+) (\d+)(.*)", each) for each in places]
    more = f" and {len(rows) - len(places):,} more" * (len(rows) > len(places))
    if len(parts) == 1 or not all(parts) or len({part[3] for part in parts if part}) > 1:
        return ", ".join(places) + more
    return f"{parts[0][1]}s {', '.join(part[2] for part in parts if part)}{more}{parts[0][3]}"  # type: ignore[index]


def _few(notes: list[str]) -> list[str]:
    """Of the notes on single rows, only the first."""
    single = [note for note in notes if note.startswith("In ")]
    dropped = set(single[_NAMED_ROWS:])
    return [note for note in notes if note not in dropped] + [f"There are {len(dropped):,} more such rows."] * bool(
        dropped
    )
