"""Reading what a user's function returns as a table of numbers, with one row for each point."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array

Labels = tuple[Any, ...]

_FLOATS = frozenset({float, np.float64})
_APART = (
    "Return only the objectives from the objective function, as in `return cost, mass`. Give the constraints in a "
    "second function, as constraints=."
)


class OneObjectiveError(InputError):
    """f answered with a single number for each point."""


@dataclass
class AnswerReader:
    """Reads the answers of one function, and holds each to the form of the earlier ones."""

    name: str  # the argument that gave the function: f, constraints or equalities
    variables: int
    width: int | None = None  # values for each point
    labels: Labels | None = None  # the order of named values: objective_names, or else that of the first answer
    lists_columns: bool | None = None  # whether a list that answers a matrix holds columns or rows
    is_guess: bool = False  # every answer so far was square, so its rows and columns could be swapped
    notes: list[str] = field(default_factory=list)
    _truths: list[bool] | None = None  # which constraints are given as True or False

    @property
    def is_constraint(self) -> bool:
        return self.name != "f"

    @property
    def title(self) -> str:
        """What messages call the function."""
        return f"{self.name if self.is_constraint else 'objective'} function"

    @property
    def names(self) -> tuple[str, ...] | None:
        """The labels, if they are text."""
        return self.labels if self.labels and all(isinstance(label, str) for label in self.labels) else None

    def is_truth(self, column: int) -> bool:
        return self._truths is not None and self._truths[column]

    def row(self, answer: Any) -> Array | None:
        """The values for one point, or None where the function is undefined."""
        if self._is_plain(values := answer if type(answer) in (list, tuple) else [answer]):
            return np.array(values)
        if _is_undefined(answer := _unpacked(answer)):
            return None
        values = self._values_of_point(answer)
        if len(values) == 1 and _is_undefined(values[0]):  # [nan], or DEAP's (nan,)
            return None
        return self._table(values, 1, answer)[0]

    def rows(self, answer: Any, n: int) -> Array | None:
        """The values for a matrix of n points, or None if all are undefined."""
        if _is_undefined(answer := _unpacked(answer)):
            return None
        if _labels_of(answer) is not None:
            return self._table(self._by_name(answer), n, answer)
        if isinstance(answer, list | tuple):
            if not self._holds_columns(answer, n):
                return self._listed_rows(answer)
            return self._table(list(answer), n, answer)
        if (shape := _shape(answer)) is None or len(shape) > 2:
            raise self._wrong_shape(answer, n)
        if len(shape) < 2:
            return self._table(self._values_of_point(answer) if n == 1 else [answer], n, answer)
        if shape[0] != n:
            raise self._wrong_shape(answer, n)
        self._note_layout(False, is_guess=n == shape[1] > 1)
        if type(answer) is np.ndarray and answer.dtype == float and self._is_as_before(shape[1]):
            return answer.copy()  # the usual case, which must be quick
        return self._table(list(_cells(answer).T), n, answer)

    def _is_plain(self, values: Any) -> bool:
        """Whether these are floats like the ones before: the usual case, which must be quick."""
        return self._is_as_before(len(values)) and _FLOATS.issuperset(map(type, values))

    def _is_as_before(self, width: int) -> bool:
        return width == self.width and (self.name == "f" or not any(self._truths or [True]))

    def _values_of_point(self, answer: Any) -> list[Any]:
        if _labels_of(answer) is not None:
            return self._by_name(answer)
        if isinstance(answer, list | tuple):
            if not self.is_constraint and len(answer) > 1 and any(isinstance(part, list | tuple) for part in answer):
                raise self._wrong_shape(answer, 1)  # (cost, [stress]) is not two objectives
            return self._values_of_point(_unpacked(answer[0])) if len(answer) == 1 else list(answer)
        cells = _cells(answer)
        if cells.size != max(cells.shape, default=1):
            raise self._wrong_shape(answer, 1)
        return list(cells.ravel())

    def _holds_columns(self, answer: list[Any] | tuple[Any, ...], n: int) -> bool:
        if len(answer) != n:
            # A function of one point, given as many points as variables, also seems to return columns.
            self._note_layout(True, is_guess=n == self.variables > 1)
            return True
        if n == 1:
            if np.prod(_shape(answer[0]) or 1) > 1:
                self._note_layout(False, is_guess=False)
            return False
        if any(_labels_of(part) is not None for part in answer) or not all(_is_column(part, n) for part in answer):
            return False
        if self.lists_columns is None:
            are_lists = all(isinstance(part, list | tuple) for part in answer)
            if isinstance(answer, list) and not are_lists:
                raise InputError(
                    f"Your {self.title} returned a list of {n} arrays for {n} points, so the arrays could be rows or "
                    "columns. Return np.column_stack(columns) or np.array(rows)."
                )
            self._note_layout(isinstance(answer, tuple) and not are_lists, is_guess=True)
        return bool(self.lists_columns)

    def _note_layout(self, columns: bool, *, is_guess: bool) -> None:
        if self.is_guess and columns != self.lists_columns:
            raise InputError(
                f"It is unclear whether your {self.title} returns rows or columns. Return np.column_stack(columns) or "
                "np.array(rows)."
            )
        self.is_guess = is_guess and (self.is_guess or self.lists_columns is None)
        self.lists_columns = columns

    def _listed_rows(self, answer: Any) -> Array | None:
        rows = [self.row(part) for part in answer]
        return None if self.width is None else stacked(rows, self.width)

    def _by_name(self, answer: Any) -> list[Any]:
        given = _labels_of(answer) or ()
        values = list(answer) if isinstance(answer, tuple) else [answer[label] for label in given]
        wanted = self.labels or given
        if not self.is_constraint and _holds_constraints(given, self.labels):
            raise InputError(
                f"Your objective function returned {_listed(given)}, which looks like objectives and constraints. "
                f"{_APART}"
            )
        # Other values may come along with the objectives, but a constraint must never be dropped.
        if set(wanted) <= set(given) and (len(wanted) == len(given) or not self.is_constraint):
            self.labels = wanted
            return [values[given.index(label)] for label in wanted]
        loose, loose_wanted = ([str(label).strip().casefold() for label in each] for each in (given, wanted))
        if len(set(loose)) == len(loose) and sorted(loose) == sorted(loose_wanted):
            return [values[loose.index(label)] for label in loose_wanted]
        mismatch = f"Your {self.title} returned values named {_listed(given)}, but {_listed(wanted)} were expected."
        misplaced = any(a != b and a in loose_wanted for a, b in zip(loose, loose_wanted, strict=False))
        if isinstance(answer, Mapping) or len(given) != len(wanted) or misplaced:
            raise InputError(f"{mismatch} Use the same names at every point, and in objective_names if you give it.")
        if (note := f"{mismatch} The values were matched by their order.") not in self.notes:
            self.notes.append(note)
        return values

    def _table(self, columns: list[Any], n: int, answer: Any) -> Array:
        least = 1 if self.is_constraint else 2
        if len(columns) < least or self.width not in (None, len(columns)):
            if len(columns) == 1 and not _is_column(columns[0], n):
                raise self._wrong_shape(answer, n)
            if len(columns) == 1:
                self._numbers(columns[0], answer)  # text or a set is not an objective at all
            raise self._wrong_shape(answer, n, len(columns))
        table, truths = np.empty((n, len(columns))), [False] * len(columns)
        for m, column in enumerate(columns):
            if n == 1 and isinstance(column, float):
                table[0, m] = column
            elif _is_column(column, n):
                table[:, m], truths[m] = self._numbers(column, answer)
            else:
                raise self._wrong_shape(answer, n)
        if self.is_constraint and truths != self._truths and np.isfinite(table).all():
            if self._truths is not None:
                raise self._mixed_truths()
            self._truths = truths
        self.width = len(columns)
        return table

    def _numbers(self, column: Any, answer: Any) -> tuple[Array, bool]:
        """One objective or constraint as numbers, and whether it is a constraint given as True or False."""
        cells = _cells(column).ravel()
        try:
            if cells.dtype.kind == "c" or (cells.dtype == object and any(isinstance(c, complex) for c in cells)):
                raise TypeError
            numbers = cells.astype(float)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"Your {self.title} must return real numbers, not {quoted(answer)}.") from None
        if not self.is_constraint or cells.dtype.kind not in "bO":
            return numbers, False
        truths = {isinstance(cell, bool | np.bool_) for cell in cells[~np.isnan(numbers)]}
        if len(truths) > 1:
            raise self._mixed_truths()
        return (1 - numbers, True) if True in truths else (numbers, False)  # True is satisfied, which is 0

    def _mixed_truths(self) -> InputError:
        return InputError(
            "A constraint is True or False at some points and a number at others. Always return a number that is ≤ 0 "
            "where the constraint is met, as in stress - 300."
        )

    def _wrong_shape(self, answer: Any, n: int, width: int | None = None) -> InputError:
        shape, points = _shape(answer), "one point" if n == 1 else f"{n} points"
        expected = "(M,) for a point, or (n, M) for a matrix of n points" if n == 1 else f"({n}, M)"
        expected += f", with M = {self.width}" if self.width else ", where M is the number of values for each point"
        returned = f"parts of unequal shape, {quoted(answer)}," if shape is None else f"shape {shape}"
        parts = list(answer.values()) if isinstance(answer, Mapping) else answer
        kind = InputError
        if self.is_constraint:
            advice = "Return one flat list of values for a point, or np.column_stack([g1, g2]) for a matrix."
        elif width == 1:
            kind, advice = (
                OneObjectiveError,
                ("That is only one objective. Return at least two, as in `return cost, mass`."),
            )
        elif isinstance(parts, list | tuple) and any(len(_shape(part) or ()) > (n > 1) for part in parts):
            advice = f"This looks like (objectives, constraints). {_APART}"
        else:
            advice = "Write `return cost, mass` for a point, or np.column_stack([cost, mass]) for a matrix."
        return kind(f"Your {self.title} returned {returned} for {points}. {advice} The expected shape is {expected}.")


def stacked(rows: list[Array | None], width: int) -> Array:
    """The rows as a table, with NaN for those that are undefined."""
    return np.array([np.full(width, np.nan) if row is None else row for row in rows]).reshape(len(rows), width)


def is_one_row_table(answer: Any) -> bool:
    shape: tuple[int, ...] = getattr(answer, "shape", ())
    return len(shape) == 2 and shape[0] == 1


def _unpacked(answer: Any) -> Any:
    """Generators and the like can be read only once, or not by position."""
    return list(answer) if isinstance(answer, Iterator | type({}.values())) else answer


def _is_undefined(answer: Any) -> bool:
    if isinstance(answer, np.ndarray) and answer.ndim == 0:
        answer = _cells(answer).item()
    return answer is None or (isinstance(answer, float | np.floating) and not math.isfinite(answer))


def _labels_of(answer: Any) -> Labels | None:
    """The names in a dict, named tuple, record array, DataFrame or Series. pandas is never imported."""
    if isinstance(answer, tuple):
        return getattr(answer, "_fields", None)
    if isinstance(answer, np.ndarray | np.void):
        return answer.dtype.names
    if isinstance(answer, Mapping):
        return tuple(answer)
    labels = tuple(answer.keys()) if hasattr(answer, "keys") else ()
    is_named = any(isinstance(label, str) for label in labels) and len(set(labels)) == len(labels)
    return labels if is_named else None


def _holds_constraints(given: Labels, wanted: Labels | None) -> bool:
    """Whether the names are like pymoo's {"F": …, "G": …}."""
    others = {str(label).lower() for label in given if label not in (wanted or ())}
    return bool(others & {"constraint", "constraints", "feasible"}) or (
        "F" in given and bool(others & {"g", "h", "cv"})
    )


def _cells(values: Any) -> Array:
    """An array in which True and False are still told from 1 and 0."""
    if isinstance(values, np.ma.MaskedArray):
        return np.array(values.tolist(), dtype=object)  # None where it is masked
    if isinstance(values, list | tuple):
        return np.array(values, dtype=object)
    if hasattr(values, "columns") and hasattr(values, "astype"):  # a DataFrame's columns may differ in type
        values = values.astype(object)
    return np.asarray(values)


def _shape(values: Any) -> tuple[int, ...] | None:
    """None if the parts are of unequal shape."""
    try:
        return tuple(np.shape(values))
    except ValueError:
        return None


def _is_column(values: Any, n: int) -> bool:
    return _shape(values) in ((n,), (n, 1), () if n == 1 else (n,))


def _listed(labels: Labels) -> str:
    return quoted(", ".join(map(str, labels)), 200)
