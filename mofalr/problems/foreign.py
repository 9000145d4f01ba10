"""A pymoo problem as a `Problem`. It is known by its attributes, so pymoo is never imported."""

import math
import threading
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems.problem import Problem, changed


def is_pymoo_problem(candidate: object) -> bool:
    return all(hasattr(candidate, name) for name in ("n_var", "n_obj", "xl", "xu", "evaluate"))


def from_pymoo(source: Any) -> Problem:
    """Its `pareto_front()` is left alone, because it may download a file."""
    name = type(source).__name__
    if source.n_obj < 2:
        raise InputError(f"{name} has {source.n_obj} objective; at least 2 are needed.")
    declared = getattr(source, "vars", None)
    variables = _uniform(source, name) if declared is None else [_declared(*each) for each in declared.items()]
    lower, upper, step, options, convert = zip(*variables, strict=True)
    counts = {"F": source.n_obj, "G": getattr(source, "n_ieq_constr", 0), "H": getattr(source, "n_eq_constr", 0)}
    wanted = [key for key, count in counts.items() if count]
    latest = _Latest()

    def argument(X: Array) -> Array:
        if declared is None:
            return X.astype(convert[0])
        rows = [{key: to(value) for key, to, value in zip(declared, convert, x, strict=True)} for x in X.tolist()]
        return np.array(rows, dtype=object)

    def values(X: Array, key: str) -> Array:
        # pymoo gives objectives and constraints in one call, so the constraints come from the call just made.
        last = vars(latest)
        if key == "F" or not np.array_equal(X, last.get("X", ())):
            last.update(source.evaluate(argument(X), return_values_of=wanted, return_as_dictionary=True), X=X)
        return last[key]

    problem = Problem(
        lambda X: values(X, "F"),
        lower,
        upper,
        constraints=(lambda X: values(X, "G")) if "G" in wanted else None,
        equalities=(lambda X: values(X, "H")) if "H" in wanted else None,
        step=step,
        vectorized=True,
        name=name,
        variable_names=None if declared is None else list(map(str, declared)),
        objective_names=[f"f{m + 1}" for m in range(source.n_obj)],
    )
    domain = problem.details.domain.with_options({d: listed for d, listed in enumerate(options) if listed})
    is_elementwise, runner = bool(getattr(source, "elementwise", False)), getattr(source, "elementwise_runner", None)
    has_runner = is_elementwise and type(runner).__name__ not in ("LoopedElementwiseEvaluation", "NoneType")
    return changed(problem, domain=domain, is_elementwise=is_elementwise and not has_runner, has_runner=has_runner)


class _Latest(threading.local):
    """The values of pymoo's last call. Each thread has its own, and so has each copy."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Latest, ()


# Its bounds and step; its options, if it has any; and what turns one of our values into pymoo's.
_Variable = tuple[Any, Any, float, list[Any], Callable[[float], Any]]


def _uniform(source: Any, name: str) -> list[_Variable]:
    """Variables of one `vtype`, within `xl` and `xu`."""
    if source.n_var < 1:
        raise InputError(f"{name} must set n_var, its number of variables.")
    kind = _kind(getattr(source, "vtype", None), name)
    bounds = zip(_bounds(source.xl, source.n_var), _bounds(source.xu, source.n_var), strict=True)
    return [_ranged(f"x{d + 1}", kind, *pair) for d, pair in enumerate(bounds)]


def _declared(name: str, variable: Any) -> _Variable:
    if (options := getattr(variable, "options", None)) is None:
        return _ranged(name, _kind(getattr(variable, "vtype", object), name), *getattr(variable, "bounds", (0, 1)))
    if not len(options := list(options)):
        raise InputError(f"{name} has no options to choose from.")
    if all(isinstance(option, Real) and not isinstance(option, bool) and math.isfinite(option) for option in options):
        by_value: Mapping[float, Any] = {float(option): option for option in options}
        return min(by_value), max(by_value), 0, sorted(by_value), by_value.__getitem__
    return 0, len(options) - 1, 0, list(map(str, options)), lambda place: options[int(place)]


def _ranged(name: str, kind: type, lower: Any, upper: Any) -> _Variable:
    if kind is bool:
        return int(bool(lower)), int(upper is None or bool(upper)), 1, [], bool
    if kind is int and all(isinstance(bound, Real) and math.isfinite(bound) for bound in (lower, upper)):
        if math.ceil(lower) > math.floor(upper):
            raise InputError(f"{name} has no allowed value: there is no whole number between {lower:g} and {upper:g}.")
        lower, upper = math.ceil(lower), math.floor(upper)
    return lower, upper, int(kind is int), [], kind


def _kind(vtype: Any, name: str) -> type:
    try:
        return {"f": float, "i": int, "u": int, "b": bool}[np.dtype(vtype).kind]
    except (KeyError, TypeError):
        raise InputError(f"The vtype of {name} must be float, int or bool, not {quoted(vtype)}.") from None


def _bounds(given: Any, size: int) -> list[Any]:
    bounds = [given] * size if np.ndim(given) == 0 else list(given)
    if len(bounds) != size:
        raise InputError(f"xl and xu must each have n_var = {size} entries, not {len(bounds)}.")
    return bounds
