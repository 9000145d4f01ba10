"""A problem: objectives over a box, and perhaps constraints."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems.functions import RowFunction

_LARGEST_BOUND = 1e100  # squared distances must not overflow


class Problem:
    """Minimise `f` between the bounds `lower` and `upper`.

    f: maps an (n, D) array to an (n, M) array, or one point to its M values; M is at least 2.
    constraints: a function of the same kind; a point is feasible where all its values are ≤ 0.
    scale_objectives: measure distances between solutions with each objective scaled to its range.
    vectorized: whether the functions take a matrix. By default the first call finds out.
    maximize: per objective, whether it is maximised instead. Results keep each objective's own sign.
    front: points of the true front, or a function that makes them. It is used for scores and plots only.
    """

    def __init__(
        self,
        f: Callable[[Array], Any],
        lower: Sequence[float] | Array,
        upper: Sequence[float] | Array,
        *,
        constraints: Callable[[Array], Any] | None = None,
        scale_objectives: bool = True,
        vectorized: bool | None = None,
        name: str = "Problem",
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        maximize: Sequence[bool] | None = None,
        front: Array | Callable[[], Array] | None = None,
    ) -> None:
        self.name = name
        self.lower, self.upper, self.variable_names = _checked_bounds(lower, upper, variable_names)
        self.scale_objectives = scale_objectives
        self.objective_names = tuple(objective_names) if objective_names is not None else None
        self.signs = np.where(maximize, -1.0, 1.0) if maximize is not None else np.ones(1)
        counts = {len(given) for given in (objective_names, maximize) if given is not None}
        if len(counts) > 1:
            raise InputError("objective_names and maximize must have one entry for each objective.")
        # None until the first evaluation, if nothing above tells.
        self.n_objectives = counts.pop() if counts else None
        self._f = RowFunction(f, "f", vectorized, least_columns=2, columns=self.n_objectives)
        self._g = None if constraints is None else RowFunction(constraints, "constraints", vectorized, least_columns=1)
        self._front = front

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}, {self.n_variables} variables>"

    @property
    def n_variables(self) -> int:
        return len(self.lower)

    @property
    def constrained(self) -> bool:
        return self._g is not None

    @cached_property
    def front(self) -> Array | None:
        """The reference front, one row per point, or None if it is not known."""
        return self._front() if callable(self._front) else self._front

    def evaluate(self, X: Array) -> Array:
        """The objectives of each row of X, as an (n, M) array."""
        return self._f(self._as_rows(X))

    def violation(self, X: Array) -> Array:
        """For each row of X, the sum of its positive constraint values: 0 if feasible, infinite if undefined."""
        if self._g is None:
            return np.zeros(len(X))
        G = self._g(self._as_rows(X))
        with np.errstate(all="ignore"):
            return np.where(np.isfinite(G).all(axis=1), np.maximum(G, 0).sum(axis=1), np.inf)

    def _as_rows(self, X: Array) -> Array:
        X = np.asarray(X, dtype=float)
        if X.ndim != 2 or X.shape[1] != self.n_variables:
            raise InputError(f"X must have shape (n, {self.n_variables}), not {X.shape}.")
        return X


def _checked_bounds(lower: Any, upper: Any, names: Sequence[str] | None) -> tuple[Array, Array, tuple[str, ...]]:
    try:
        size = max(len(lower), len(upper))
    except TypeError:
        raise InputError("lower and upper must each be a list with one bound for each variable.") from None
    if not 1 <= size <= limits.VARIABLES:
        raise InputError(f"A problem must have from 1 to {limits.VARIABLES:,} variables, not {size:,}.")
    names = tuple(names) if names is not None else tuple(f"x{d + 1}" for d in range(size))
    if len(names) != size:
        raise InputError(f"variable_names must have {size} entries, one for each variable, not {len(names)}.")
    low, high = _side(list(lower), "lower", names), _side(list(upper), "upper", names)
    for name, a, b in zip(names, low, high, strict=True):
        if a > b:
            raise InputError(f"The lower bound of {name} ({a:g}) is above its upper bound ({b:g}).")
    return low, high, names


def _side(bounds: list[Any], side: str, names: tuple[str, ...]) -> Array:
    values = np.empty(len(names))
    for d, name in enumerate(names):
        if d >= len(bounds) or bounds[d] is None:
            raise InputError(f"The {side} bound of {name} is missing.")
        try:
            values[d] = float(bounds[d])
        except (TypeError, ValueError, OverflowError):
            values[d] = np.nan
        if not abs(values[d]) <= _LARGEST_BOUND:
            raise InputError(
                f"The {side} bound of {name} must be a finite number within ±{_LARGEST_BOUND:g}, "
                f"not {quoted(bounds[d])}."
            )
    values.flags.writeable = False
    return values
