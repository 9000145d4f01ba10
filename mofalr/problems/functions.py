"""Calling a user's function, whether it takes a matrix or one point, and checking what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array


@dataclass
class RowFunction:
    """Maps (n, D) to (n, columns). `vectorized` and `columns`, where None, are learnt from the first call."""

    function: Callable[[Array], Any]
    name: str
    vectorized: bool | None
    least_columns: int
    columns: int | None = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"{self.name} must be a function, not {quoted(self.function)}.")

    def __call__(self, X: Array) -> Array:
        # NaN and infinity are legal answers, which the run counts and reports, so NumPy need not warn of them.
        with np.errstate(all="ignore"):
            if self.vectorized is None:
                values = self._find_out(X)
            else:
                values = self._on_matrix(X) if self.vectorized else self._on_points(X)
        self.columns = values.shape[1]
        return values

    def _find_out(self, X: Array) -> Array:
        # Given a matrix, a function of one point returns x[0], x[1], … as rows or columns of length D. If n = D,
        # that can pass for a matrix function's answer, so such a first call is split in two.
        n, D = X.shape
        if n == D > 1:
            return np.vstack([self._find_out(X[:1]), self(X[1:])])
        try:
            values = self._on_matrix(X)
        except Exception as matrix_error:
            try:
                values = self._on_points(X)
            except Exception as point_error:
                only_points_ran = isinstance(point_error, InputError) and not isinstance(matrix_error, InputError)
                raise (point_error if only_points_ran else matrix_error) from None
            self.vectorized = False
            return values
        self.vectorized = not (values.shape == X.shape and n <= 10 and self._returns_per_point(X[0], n))
        return values if self.vectorized else self._on_points(X)

    def _returns_per_point(self, x: Array, count: int) -> bool:
        """Settles the other doubtful case: `count` rows of length D may be the `count` values of a point function."""
        try:
            return np.shape(self.function(x.copy())) == (count,)
        except Exception:
            return False

    def _on_matrix(self, X: Array) -> Array:
        values = self._numbers(self.function(X.copy()))  # a copy, as the function may write to its argument
        if values.shape == (len(X),) and self.least_columns == 1:
            values = values[:, None]
        if values.ndim != 2 or len(values) != len(X) or not self._fits(values.shape[1]):
            raise InputError(
                f"{self.name} returned shape {values.shape} for {len(X)} points; "
                f"expected ({len(X)}, {self.columns or 'M'}), one row for each point{self._at_least()}."
            )
        return values

    def _on_points(self, X: Array) -> Array:
        rows = [np.atleast_1d(self._numbers(self.function(x))) for x in X.copy()]
        for row in rows:
            if row.shape != rows[0].shape or row.ndim != 1 or not self._fits(len(row)):
                raise InputError(
                    f"{self.name} returned shape {row.shape} for one point; "
                    f"expected ({self.columns or 'M'},) for every point{self._at_least()}."
                )
        return np.array(rows)

    def _fits(self, columns: int) -> bool:
        return columns >= self.least_columns and self.columns in (None, columns)

    def _at_least(self) -> str:
        return "" if self.columns else f", with M ≥ {self.least_columns}"

    def _numbers(self, returned: Any) -> Array:
        try:
            if not np.iscomplexobj(returned):
                return np.array(returned, dtype=float, order="C")
        except (TypeError, ValueError):
            pass
        raise InputError(f"{self.name} must return real numbers in shape (n, M), not {quoted(returned)}.")
