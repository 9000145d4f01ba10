"""Result files of the MOEA Framework.

A header of comments gives the numbers of variables, objectives and (from version 5) constraints. Each entry has
properties such as //NFE=1000, a line for each solution, and a closing line that starts with #.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.front_reader.delimited import cells
from mofalr.files.front_reader.delimited.header import read_table
from mofalr.files.front_reader.delimited.layout import TextLine, lines
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.names import counted
from mofalr.files.front_reader.objectives import MOST_OBJECTIVES
from mofalr.files.front_reader.raw_table import RawTable, RunDivision

_HEADER = re.compile(r"(?:\s*+#[^\n]*+)*+")
_COUNT = re.compile(r"#\s*(?:NumberOf)?(Variables|Objectives|Constraints)\s*=\s*([0-9]{1,6})[ \t]*$", re.MULTILINE)
_DEFINITION = re.compile(r"#\s*(Objective|Constraint)\.([0-9]{1,6})\.Definition\s*=\s*(?:[\w.]*\.)?(\w+)(.*)")
_EPSILON = 1e-10  # the Framework's tolerance, where a definition gives none

# Whether a value satisfies a constraint, given the numbers in its definition.
_SATISFIED: dict[str, Callable[..., bool]] = {
    "Equal": lambda value, limit=0, epsilon=_EPSILON: abs(value - limit) <= epsilon,
    "NotEqual": lambda value, limit=0, epsilon=_EPSILON: abs(value - limit) > epsilon,
    "LessThan": lambda value, limit=0, epsilon=_EPSILON: value < limit - epsilon,
    "LessThanOrEqual": lambda value, limit=0, epsilon=_EPSILON: value <= limit + epsilon,
    "GreaterThan": lambda value, limit=0, epsilon=_EPSILON: value > limit + epsilon,
    "GreaterThanOrEqual": lambda value, limit=0, epsilon=_EPSILON: value >= limit - epsilon,
    "Between": lambda value, low, high, epsilon=_EPSILON: low - epsilon <= value <= high + epsilon,
    "Outside": lambda value, low, high, epsilon=_EPSILON: not low - epsilon <= value <= high + epsilon,
}


@dataclass(frozen=True)
class _ResultHeader:
    variables: int
    objectives: tuple[str, ...]  # names for the columns
    constraints: tuple[tuple[str, list[float]], ...]  # the kind of each, and its numbers


def matches(text: str) -> bool:
    counts = dict(_COUNT.findall(_header_text(text)))
    return "Objectives" in counts and "Variables" in counts


def read(text: str, expected: ExpectedColumns) -> RawTable:
    header = _header(_header_text(text))
    count = len(header.objectives)
    first = next((line for line in lines(text) if not cells.is_comment(line.text)), None)
    if first is None:
        raise InputError("The file holds no points.")
    notes = [f"It was read as a result file of the MOEA Framework, with {counted(count, 'objective')}."]
    evaluations = [int(spent) for spent in re.findall(r"\n//\s*NFE\s*=\s*([0-9]{1,18})", text)]
    if len(evaluations) > 1 and evaluations == sorted(set(evaluations)):
        notes.append(
            "The number of evaluations (NFE) rises from entry to entry. If the entries are stages of one run, the "
            "last entry is the result of that run."
        )
    if len(first.text.split()) <= count:  # objectives only, which the reader of tables is faster for
        table = read_table(text)
        names = header.objectives if table.values.shape[1] == count else table.names
        return replace(table, names=names, notes=(*notes, *table.notes))
    entries = list(_entries(text))
    values = np.array([_solution(line, header) for entry in entries for line in entry])
    of_row = np.repeat(np.arange(len(entries)), [len(entry) for entry in entries])
    runs = RunDivision(of_row, tuple(map(str, range(1, len(entries) + 1))), "one in each entry")
    names = (*header.objectives, *["feasible"] * bool(header.constraints))
    return RawTable(values[:, : len(names)], names, runs=runs, notes=tuple(notes), start=f"Line {first.number}")


def _header_text(text: str) -> str:
    match = _HEADER.match(text)
    return match[0] if match else ""


def _header(text: str) -> _ResultHeader:
    counts = {name: int(count) for name, count in _COUNT.findall(text)}
    if not 2 <= counts["Objectives"] <= MOST_OBJECTIVES:
        found = counted(counts["Objectives"], "objective")
        raise InputError(f"The header states {found}, but a front must have from 2 to {MOST_OBJECTIVES}.")
    defined = {(part, int(index) - 1): (kind, rest) for part, index, kind, rest in _DEFINITION.findall(text)}
    senses = [defined.get(("Objective", m), ("", ""))[0].lower() for m in range(counts["Objectives"])]
    marked = all(sense in ("minimize", "maximize") for sense in senses)
    constraints = [defined.get(("Constraint", c), ("Equal", "")) for c in range(counts.get("Constraints", 0))]
    return _ResultHeader(
        counts["Variables"],
        tuple(f"f{m + 1}" + f" ({sense})" * marked for m, sense in enumerate(senses)),
        tuple((kind, _arguments(rest)) for kind, rest in constraints),
    )


def _arguments(text: str) -> list[float]:
    """The numbers in ("stress",300.0)."""
    unnamed = re.sub(r'"[^"]*"', "", text)
    return [float(number) for number in re.findall(r"(?<![\w.])-?[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?", unnamed)]


def _entries(text: str) -> Iterator[list[TextLine]]:
    """An entry may have properties but no solution."""
    entry: list[TextLine] | None = None
    for line in lines(text):
        if line.text.lstrip().startswith("#"):
            if entry is not None:
                yield entry
            entry = None
        else:
            entry = [] if entry is None else entry
            if not cells.is_comment(line.text):
                entry.append(line)
    if entry:
        yield entry


def _solution(line: TextLine, header: _ResultHeader) -> list[float]:
    """Its objectives, then 1 if it is feasible. Variables may be missing, and need not be numbers."""
    row, count, constraints = line.text.split(), len(header.objectives), len(header.constraints)
    if len(row) in (header.variables + count + constraints, header.variables + count):
        row = row[header.variables :]
    elif len(row) != count + constraints:
        stated = f"{counted(header.variables, 'variable')}, {count} objectives and {counted(constraints, 'constraint')}"
        raise InputError(f"Line {line.number} has {counted(len(row), 'value')}, but the header states {stated}.")
    values = [cells.number(cell, ".") for cell in row]
    for cell, value in zip(row, values, strict=True):
        if not math.isfinite(value):
            raise InputError(f"Line {line.number}: {cells.fault(cell, '.')}.")
    checks = zip(values[count:], header.constraints, strict=False)
    return [*values[:count], all(_satisfies(value, *constraint) for value, constraint in checks)]


def _satisfies(value: float, kind: str, arguments: list[float]) -> bool:
    try:
        return _SATISFIED[kind](value, *arguments)
    except (KeyError, TypeError):
        raise InputError(
            f"The constraint {quoted(kind)} is not understood, so it is unclear which points are feasible."
        ) from None
