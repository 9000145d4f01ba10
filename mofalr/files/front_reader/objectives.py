"""Which columns of a table are the objectives, and which tell the run or whether a row is feasible."""

import re
from dataclasses import dataclass, replace

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.front_reader import names
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.raw_table import RawTable
from mofalr.files.front_reader.runs import numbers_runs
from mofalr.files.writers.solutions import SENSE_MARK

MOST_OBJECTIVES = 10  # beyond this, exact hypervolume can take minutes for a few points


@dataclass(frozen=True)
class ColumnRoles:
    objectives: list[int]  # places in the table's `values`, in the expected order
    runs: list[int | str]  # places, or names of columns of text
    feasibility: list[str]
    names: tuple[str, ...] | None = None  # of the objectives
    maximize: tuple[bool, ...] | None = None


def with_own_signs(table: RawTable, expected: ExpectedColumns, notes: list[str]) -> RawTable:
    """A column named "-stiffness" or "minus stiffness" becomes the objective "stiffness"."""
    header, keys = list(table.names or ()), [_objective_key(name) for name in table.names or ()]
    wanted = {
        _objective_key(name): name for name in expected.names or (f"f{m + 1}" for m in range(expected.count or 0))
    }
    factors = np.ones(len(header))
    for c, key in enumerate(keys):
        if (
            (minus := names.NEGATED.fullmatch(key))
            and minus[1] in wanted
            and key not in wanted
            and minus[1] not in keys
        ):
            notes.append(f"{quoted(header[c])} was taken as {quoted(wanted[minus[1]])} with its sign reversed.")
            mark = SENSE_MARK.search(header[c])
            sense = f" ({'max' if mark[1].lower() == 'min' else 'min'}imize)" if mark else ""
            header[c], factors[c] = wanted[minus[1]] + sense, -1
    if (factors > 0).all():
        return table
    return replace(table, names=tuple(header), values=table.values * factors)


def choose_columns(table: RawTable, expected: ExpectedColumns, notes: list[str]) -> ColumnRoles:
    if table.names is None:
        return _without_header(table, expected, notes)
    header = table.names
    objectives = _named_objectives(header, expected) or _remaining_columns(table, header, expected, notes)
    _check_count(len(objectives), table, expected)
    runs, feasibility = _run_columns(table, objectives, expected), _feasibility_columns(table, objectives, expected)
    if not SENSE_MARK.search(header[objectives[0]]):  # our own exports hold only variables besides
        unused = [name for c, name in enumerate(header) if c not in objectives and c not in runs]
        unused = [name for name in (*unused, *table.texts) if name and name not in (*runs, *feasibility)]
        if unused := [name for name in unused if not names.VARIABLE.fullmatch(names.key(name))]:
            taken = names.listed(header[c] for c in objectives)
            notes.append(
                f"The objectives are {taken}. These columns were not taken as objectives: {names.listed(unused)}."
            )
    objectives = _in_expected_order(objectives, header, expected)
    titles = tuple(SENSE_MARK.sub("", header[c]) for c in objectives)
    maximize = _senses([header[c] for c in objectives], expected)
    if not (maximize or expected.maximize) and re.search(r"(?i)\bmax|^values_", " ".join(titles)):
        notes.append('Only an objective whose name ends in "(maximize)" is maximised.')
    return ColumnRoles(objectives, runs, feasibility, titles, maximize)


def _without_header(table: RawTable, expected: ExpectedColumns, notes: list[str]) -> ColumnRoles:
    columns = list(range(table.values.shape[1]))
    runs: list[int | str] = []
    if _starts_with_row_numbers(table, expected):
        notes.append("The first column was taken as row numbers.")
        del columns[0]
    for end, place in (("last", columns[-1]), ("first", columns[0])) if len(columns) > 2 else ():
        if not numbers_runs(table.values[:, place]):
            continue
        if expected.count == len(columns) - 1:
            notes.append(f"The {end} column was taken as the number of the run.")
            runs.append(place)
            columns.remove(place)
        elif table.values[0, place] != table.values[-1, place] and len(table.values) > 3:
            notes.append(
                f'The {end} column was taken as an objective. If it numbers the runs, give it the header "run".'
            )
    _check_count(len(columns), table, expected)
    return ColumnRoles(columns, runs, [])


def _objective_key(name: str) -> str:
    return names.key(name).removeprefix("values_")


def _named_objectives(header: tuple[str, ...], expected: ExpectedColumns) -> list[int]:
    """The columns that the header shows to be the objectives, or none if it does not."""
    marked = [c for c, name in enumerate(header) if SENSE_MARK.search(name)]
    if len(marked) > 1:
        return marked
    keys = [_objective_key(name) for name in header]
    numbered = sorted(
        (int(m[1]), c) for c, name in enumerate(header) if (m := names.OBJECTIVE.fullmatch(names.key(name)))
    )
    of_optuna = [c for c, name in enumerate(header) if names.OPTUNA_OBJECTIVE.fullmatch(names.key(name))]
    wanted = [_objective_key(name) for name in expected.names or ()]
    # f1, f2, f3 is not a front of a problem that has only f1 and f2.
    if wanted and all(keys.count(key) == 1 for key in wanted) and max(len(numbered), len(of_optuna)) <= len(wanted):
        return sorted(map(keys.index, wanted))
    if len(numbered) > 1 and len(numbered) >= len(of_optuna):
        return [c for _, c in numbered]
    return of_optuna if len(of_optuna) > 1 else []


def _remaining_columns(
    table: RawTable, header: tuple[str, ...], expected: ExpectedColumns, notes: list[str]
) -> list[int]:
    """Every column that is not known to be something else."""
    keys = [names.key(name) for name in header]
    columns = [c for c in range(len(keys)) if _is_filled(table, c)] or list(range(len(keys)))
    first_is_known = names.names_run_or_feasibility(header[0]) or names.COUNTER.fullmatch(keys[0])
    if any(names.VARIABLE.fullmatch(key) for key in keys):
        columns = [c for c in columns if not (names.VARIABLE.fullmatch(keys[c]) or names.ROW_NUMBER.fullmatch(keys[c]))]
    elif columns[0] == 0 and not first_is_known and _starts_with_row_numbers(table, expected):
        notes.append("The first column was taken as row numbers.")
        del columns[0]
    if len(columns) > 2:  # two are both objectives, whatever they are called
        columns = [c for c in columns if not names.names_run_or_feasibility(header[c])]
    variables = {names.key(name) for name in expected.variables}
    counters = [c for c, key in enumerate(keys) if names.COUNTER.fullmatch(key) or names.ROW_NUMBER.fullmatch(key)]
    is_of_optuna = any(key.startswith("params_") for key in keys)
    # Each group is left out if enough columns remain without it.
    for group in (
        [c for c in columns if keys[c] in variables],
        [c for c in columns if names.BOOKKEEPING.fullmatch(keys[c])],
        [c for c in columns if c in counters and _is_whole(table, c)],
        [c for c in columns if names.SHORT_CONSTRAINT.fullmatch(keys[c])],
    ):
        if len(others := [c for c in columns if c not in group]) >= (expected.count or 2) or is_of_optuna:
            columns = others
        elif group and len(columns) > 2:
            notes.append(
                "These columns were taken as objectives, because there are no other suitable columns: "
                f"{names.listed(header[c] for c in group)}."
            )
    return columns


def _run_columns(table: RawTable, objectives: list[int], expected: ExpectedColumns) -> list[int | str]:
    def tells_run(name: str) -> bool:
        key = names.key(name)
        return name not in expected.variables and bool(names.RUN.fullmatch(key) or names.ALGORITHM.fullmatch(key))

    places = [c for c, name in enumerate(table.names or ()) if c not in objectives and tells_run(name)]
    return [*filter(tells_run, table.texts), *(c for c in places if _is_filled(table, c) and _is_whole(table, c))]


def _feasibility_columns(table: RawTable, objectives: list[int], expected: ExpectedColumns) -> list[str]:
    def tells_feasibility(name: str, after_objectives: bool) -> bool:
        key = names.key(name)
        patterns = [names.VIOLATION, names.FEASIBLE, names.CONSTRAINT] + [names.SHORT_CONSTRAINT] * after_objectives
        return name not in expected.variables and any(pattern.fullmatch(key) for pattern in patterns)

    header = enumerate(table.names or ())
    numbers = [
        n
        for c, n in header
        if c not in objectives and tells_feasibility(n, c > max(objectives)) and _is_filled(table, c)
    ]
    return numbers + [name for name, cells in table.texts.items() if tells_feasibility(name, False) and any(cells)]


def _is_whole(table: RawTable, column: int) -> bool:
    """Empty cells do not count."""
    return not (np.floor(table.values[:, column]) < table.values[:, column]).any()


def _is_filled(table: RawTable, column: int) -> bool:
    return not np.isnan(table.values[:, column]).all()


def _starts_with_row_numbers(table: RawTable, expected: ExpectedColumns) -> bool:
    first, rest = table.values[:, 0], table.values[:, 1:]
    if not np.isfinite(first).all():
        return False  # the bad cell is reported later
    whole = bool((first == first.round()).all())
    if table.names and names.ROW_NUMBER.fullmatch(names.key(table.names[0])):
        if not whole:
            raise InputError(
                f"The header does not name the first column, and its values from {table.start.lower()} onwards are "
                "not row numbers. Name each objective, as in f1, f2."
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
    against = (
        f" Without that column, there are too few objectives for {expected.source}."
        if expected.count == rest.shape[1] + 1
        else ""
    )
    raise InputError(
        f"From {table.start.lower()}, the first column counts the rows, but it could also be an objective.{against} "
        'Give the file a header that calls it "row" or "f1".'
    )


def _check_count(count: int, table: RawTable, expected: ExpectedColumns) -> None:
    found = f"{table.start} has {names.counted(count, 'objective')}"
    advice = (
        " Give one point on each line. If some columns are not objectives, add a header that names the objectives f1, "
        "f2, …"
    )
    if table.texts and count < (expected.count or 2):
        raise InputError(
            f"{found}, which is too few. These columns hold text, not numbers: {names.listed(table.texts)}."
        )
    if expected.count not in (None, count):
        raise InputError(f"{found}, but {expected.source} has {expected.count}.{advice * (count > 3)}")
    if not 2 <= count <= MOST_OBJECTIVES:
        raise InputError(f"{found}, but a front must have from 2 to {MOST_OBJECTIVES}.{advice * (count > 3)}")


def _in_expected_order(columns: list[int], header: tuple[str, ...], expected: ExpectedColumns) -> list[int]:
    keys, wanted = [_objective_key(header[c]) for c in columns], [_objective_key(name) for name in expected.names or ()]
    if keys == wanted or not wanted:
        return columns
    if sorted(keys) == sorted(set(wanted)):
        return [columns[keys.index(name)] for name in wanted]
    for m, name in enumerate(keys):
        if name in wanted and wanted[m] != name:
            raise InputError(
                f"The header has {quoted(header[columns[m]])} as objective {m + 1}, "
                f"but the objectives of {expected.source} are {', '.join(expected.names or ())}."
            )
    return columns


def _senses(header: list[str], expected: ExpectedColumns) -> tuple[bool, ...] | None:
    marks = [SENSE_MARK.search(name) for name in header]
    maximize = [mark is not None and mark[1].lower() == "max" for mark in marks]
    for m, wanted in enumerate(expected.maximize or ()):
        if marks[m] and maximize[m] != wanted:
            sense = "maximises" if wanted else "minimises"
            raise InputError(f"The header says {quoted(header[m])}, but {expected.source} {sense} that objective.")
    return (expected.maximize or tuple(maximize)) if any(marks) else None
