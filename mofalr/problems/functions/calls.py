"""Calling one of a user's functions, and finding out whether it takes a point or a matrix."""

import re
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems.functions.answers import AnswerReader, OneObjectiveError, is_one_row_table

# What NumPy, pandas and others say when code for a matrix meets a point. It only picks the error to show.
_WANTS_MATRIX = re.compile(
    r"too many indices|axis \S+ is out of bounds|index to scalar|tuple index out of range|2-?d\b|ndim"
    r"|float64' object is not|not enough values to unpack \(expected 2, got 1|shape of passed values",
    re.IGNORECASE,
)


class ExitError(InputError):
    """The function called sys.exit, which would end the program as if all were well."""


@dataclass
class UserFunction:
    """`takes_point` and `takes_matrix` are learnt at the first point, if neither is given."""

    function: Callable[[Array], Any]
    reader: AnswerReader
    takes_point: bool = False
    takes_matrix: bool = False
    changes_argument: bool = False

    def at(self, x: Array) -> Array | None:
        """The values at one point, or None where they are undefined."""
        if self.takes_point:
            return self.reader.row(self._call(x))
        if self.takes_matrix:
            return self._on_one_row(x, self.reader)
        return self._find_out(x)

    def on_matrix(self, X: Array) -> Array | None:
        return self.reader.rows(self._call(X), len(X))

    def _find_out(self, x: Array) -> Array | None:
        # The point comes first. A function of a point can run on a matrix and give wrong values of the right shape,
        # as x / x.sum() does, and perhaps only in a corner of the box that no trial would find.
        as_point, as_matrix = deepcopy(self.reader), deepcopy(self.reader)  # a failed trial must teach nothing
        try:
            answer = self._call(x)
            row = as_point.row(answer)
        except (OneObjectiveError, ExitError):
            raise  # given a matrix, x[0] would pass for a row of objectives
        except Exception as point_error:
            try:
                row = self._on_one_row(x, as_matrix)
            except Exception as matrix_error:
                error = _telling_error(point_error, matrix_error)
                raise error from error.__cause__  # without the other trial's traceback
            self.reader, self.takes_matrix = as_matrix, True
            return row
        if self.reader.is_constraint and row is not None and len(row) == len(x) > 1:
            # A loop over the rows of a matrix, given a point, loops over its variables instead.
            with suppress(Exception):
                if (single := self._on_one_row(x, as_matrix)) is not None and len(single) == 1:
                    self.reader, self.takes_matrix = as_matrix, True
                    return single
        self.reader, self.takes_point, self.takes_matrix = as_point, True, is_one_row_table(answer)
        return row

    def _on_one_row(self, x: Array, reader: AnswerReader) -> Array | None:
        rows = reader.rows(self._call(x[None]), 1)
        return None if rows is None else rows[0]

    def _call(self, points: Array) -> Any:
        argument = points.copy()  # the function may write to it
        try:
            answer = self.function(argument)
        except (Exception, SystemExit) as error:
            where = f"x = {points.ravel().tolist()}" if points.size == points.shape[-1] else f"X =\n{points}"
            if isinstance(error, SystemExit):
                advice = "To mark a design as undefined, return None."
                said = f"Your {self.reader.title} called sys.exit({quoted(error.code, 200)}) at {where}. {advice}"
                raise ExitError(said).with_traceback(error.__traceback__) from None
            form = "a point" if points.ndim == 1 else f"a matrix of shape {points.shape}"
            error.add_note(f"mofalr called your {self.reader.title} with {form}: {where}")
            raise
        if argument.tobytes() != points.tobytes():
            self.changes_argument = True
        return answer


def _telling_error(point_error: Exception, matrix_error: Exception) -> Exception:
    """The error from the kind of call that the function was written for, with a note of the other."""
    if _WANTS_MATRIX.search(str(point_error)) or (isinstance(point_error, AssertionError) and not point_error.args):
        shown, other, form = matrix_error, point_error, "a point"
    else:
        shown, other, form = point_error, matrix_error, "a matrix of one row"
    if not isinstance(shown, InputError) and repr(shown) != repr(other):
        shown.add_note(
            f"mofalr also tried to call the function with {form}, and that failed too ({type(other).__name__}). To "
            "skip these trials, set vectorized=False if the function takes one point, or vectorized=True if it takes "
            "a matrix."
        )
    return shown
