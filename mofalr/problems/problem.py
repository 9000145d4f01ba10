"""A problem: objectives over a box, and perhaps constraints."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import fields, replace
from functools import cached_property, partial
from typing import Any, Final

import numpy as np

from mofalr import limits
from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems.details import TOLERANCE, Details
from mofalr.problems.domain import stepped_domain
from mofalr.problems.functions.caller import Caller
from mofalr.problems.functions.measured import as_objectives, not_computed
from mofalr.problems.senses import signs_of

_LARGEST_BOUND = 1e100  # squared distances must not overflow


class Problem:
    """An optimisation problem: minimise the objectives f(x), where lower ≤ x ≤ upper and constraints(x) ≤ 0.

    A `Problem` only describes what to solve, and a run never changes it. Below, D is the number of variables and M is
    the number of objectives. A point x holds one value for each variable.

    Parameters
    ----------
    f
        Your objective function. It takes one point, and returns the values of two or more objectives.
        It can instead take an (n, D) array of n points, and return an (n, M) array or M columns.
        If it returns named values, such as a dict or a DataFrame, they are matched by name.
        It can return None or NaN to mark a point as undefined.
        If you measure the objectives yourself, give None as `f`, give `objective_names`, and use `suggest`.
    lower, upper
        The lower and upper bound of each variable. They must be finite. To fix a variable, give it equal bounds.
    constraints
        A function that returns the values of the constraints. It takes the same input as `f`, and is called after `f`.
        A point is feasible if each value is ≤ 0 or True.
    equalities, tolerance
        `equalities` is a function that returns values that should be 0. It takes the same input as `f`, and is called
        last. A point is feasible if each value is within `tolerance` of 0.
    step
        The step of each variable, or one step for all variables. A step of 0 means that the variable is continuous.
        Any other step allows only the values lower, lower + step, lower + 2·step, and so on, up to upper.
        Your functions then get only allowed values, and a run never evaluates the same point twice.
    log
        True or False for each variable, or one value for all variables. True searches the variable on a log scale,
        which suits bounds such as 1e-6 and 1. Your functions and the result still get its values, not their logarithms.
    scale_objectives
        If True, each objective is scaled to its range before distances between solutions are measured.
    vectorized
        True if your functions take a matrix of many points, and False if they take one point. By default, mofalr makes
        a few extra calls to find out. If a function returns a flat list for one point, it is called point by point.
    name, variable_names, objective_names
        The names that messages and tables show.
    maximize
        Which objectives are maximised. For each objective, give True, "max" or 1 to maximise it, and False, "min" or −1
        to minimise it. A single True maximises all objectives. In the result, a maximised objective keeps its sign.
    front
        Points of the true front, or a function that returns them. They are used only for scores and plots.

    Examples
    --------
    >>> problem = Problem(lambda x: (x[0], x[0] + x[1]), [0, 0], [1, 1], maximize=["min", "max"])
    >>> problem.evaluate([[0.25, 0.5]]).tolist()
    [[0.25, 0.75]]
    >>> Problem(lambda x: x, [0, 0], [9, 9], step=[1, 0.5]).evaluate([[2.3, 2.3]]).tolist()
    [[2.0, 2.5]]
    """

    built_in: Final = False

    def __init__(
        self,
        f: Callable[[Array], Any] | None,
        lower: Sequence[float] | Array,
        upper: Sequence[float] | Array,
        *,
        constraints: Callable[[Array], Any] | None = None,
        equalities: Callable[[Array], Any] | None = None,
        tolerance: float = 1e-4,
        step: Sequence[float] | Array | float | None = None,
        log: Sequence[bool] | bool | None = None,
        scale_objectives: bool = True,
        vectorized: bool | None = None,
        name: str = "Problem",
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        maximize: Sequence[bool | int | str] | bool | str | None = None,
        front: Array | Callable[[], Array] | None = None,
    ) -> None:
        low, high, names = _checked_bounds(lower, upper, variable_names)
        domain, tolerance = stepped_domain(low, high, step, names).with_logs(log, names), TOLERANCE.parse(tolerance)
        labels = tuple(objective_names) if objective_names is not None else None
        signs = signs_of(maximize, labels)
        given = {"constraints": constraints, "equalities": equalities}
        functions = {"f": not_computed if f is None else f}
        functions |= {argument: each for argument, each in given.items() if each is not None}
        for argument, function in functions.items():
            if not callable(function):
                raise InputError(f"{argument} must be a function, not {quoted(function)}.")
        self.name: Final = name
        self.lower: Final = low
        self.upper: Final = high
        self.variable_names: Final = names
        self.objective_names: Final = labels
        self.scale_objectives: Final = scale_objectives
        self.n_objectives: Final = _count_objectives(labels, signs)
        self.signs: Final = signs if maximize is None else signs * np.ones(self.n_objectives or 1)
        vectorized, is_trusted = None if vectorized is None else bool(vectorized), isinstance(self, ArrayProblem)
        details = Details(domain, functions, tolerance, vectorized, labels, is_trusted)
        if f is None:
            measured = _measured_names(objective_names, names)
            details = replace(details, measured=measured, from_measured=partial(as_objectives, details))
        self.details: Final = details  # not public
        self._front = front

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}, {self.n_variables} variables>"

    @property
    def n_variables(self) -> int:
        """The number of variables, D.

        >>> Problem(lambda x: x, [0, 0], [1, 1]).n_variables
        2
        """
        return len(self.lower)

    @property
    def constrained(self) -> bool:
        """Whether the problem has constraints.

        >>> Problem(lambda x: x, [0, 0], [1, 1]).constrained
        False
        """
        return len(self.details.functions) > 1

    @cached_property
    def front(self) -> Array | None:
        """The reference front, one row per point, or None if it is not known.

        >>> Problem(lambda x: x, [0, 0], [1, 1], front=lambda: [[0.0, 0.0]]).front
        [[0.0, 0.0]]
        """
        return self._front() if callable(self._front) else self._front

    def evaluate(self, X: Array) -> Array:
        """Compute the objectives for each row of the (n, D) array X. The result is an (n, M) array.

        An undefined objective is NaN. A discrete variable is first moved to its nearest allowed value.

        >>> Problem(lambda x: (x[0], 1 - x[0]), [0], [1]).evaluate([[0.0], [0.25]]).tolist()
        [[0.0, 1.0], [0.25, 0.75]]
        """
        self.details.check_computed()
        return self._direct[0].batches(self._as_rows(X))[0]

    def violation(self, X: Array) -> Array:
        """Compute the total violation for each row of the (n, D) array X: the sum of its positive constraint values.

        The violation is 0 if the point is feasible, and infinite if the point is undefined. A constraint that is False
        adds 1. An equality adds the amount by which it exceeds the tolerance. The objective function is called first,
        so the constraints may read values that it stores.

        >>> problem = Problem(lambda x: (x[0], 1 - x[0]), [0], [1], constraints=lambda x: x[0] - 0.5)
        >>> problem.violation([[0.25], [0.75]]).tolist()
        [0.0, 0.25]
        """
        return self._direct[1].assess(self._as_rows(X))[1][:, 0] if self.constrained else np.zeros(len(X))

    @cached_property
    def _direct(self) -> tuple[Caller, Caller]:
        """For `evaluate` and `violation`, so that they make their trial calls once. No run uses these."""
        only_f = replace(self.details, functions={"f": self.details.functions["f"]})
        return Caller(only_f, self.n_objectives), Caller(self.details, self.n_objectives)

    def _as_rows(self, X: Array) -> Array:
        X = np.asarray(X, dtype=float)
        if X.ndim != 2 or X.shape[1] != self.n_variables:
            raise InputError(f"X must have shape (n, {self.n_variables}), not {X.shape}.")
        if len(discrete := self.details.domain.discrete) and np.isnan(X[:, discrete]).any():
            raise InputError("X holds NaN for a discrete variable.")
        domain = self.details.domain
        allowed = domain.values(domain.positions(X))
        return np.where(domain.step > 0, allowed, X) if domain.logs else allowed


class ArrayProblem(Problem):
    """A problem of this package's own making. Its functions map a matrix to a matrix, so they need no checks."""


def changed(problem: Problem, **changes: Any) -> Problem:
    """A copy with other values for some of its attributes or its details."""
    details = {each.name: changes.pop(each.name) for each in fields(Details) if each.name in changes}
    other = copy(problem)
    vars(other).pop("_direct", None)
    vars(other).update(changes, details=replace(problem.details, **details))
    return other


def _measured_names(objectives: Sequence[str] | None, variables: tuple[str, ...]) -> tuple[str, ...]:
    """They name the columns of a table of results, beside the variables."""
    if objectives is None or isinstance(objectives, str) or len(objectives) < 2:
        raise InputError(
            "f must be a function. It can be None only if the objectives are measured, and then you must name at "
            'least two of them, as in objective_names=["cost", "mass"].'
        )
    seen = set()
    for name in (*variables, *objectives):
        if not isinstance(name, str) or not name.strip() or name.strip().casefold() in seen:
            raise InputError(f"Each variable and measured objective needs a name of its own, not {quoted(name)}.")
        seen.add(name.strip().casefold())
    return tuple(objectives)


def _count_objectives(names: tuple[str, ...] | None, signs: Array) -> int | None:
    """None if neither tells."""
    if names is None:
        return len(signs) if len(signs) > 1 else None
    if len(signs) not in (1, len(names)):
        raise InputError("objective_names and maximize must have one entry for each objective.")
    return len(names)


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
