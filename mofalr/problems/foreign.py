"""A pymoo problem as a `Problem`. It is known by its attributes, so pymoo is never imported."""

from typing import Any

import numpy as np

from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.problems.problem import Problem


def is_pymoo_problem(candidate: object) -> bool:
    return all(hasattr(candidate, name) for name in ("n_var", "n_obj", "xl", "xu", "evaluate"))


def from_pymoo(source: Any) -> Problem:
    """Its `pareto_front()` is left alone, because it may download a file."""
    name = type(source).__name__
    _check_supported(source, name)
    constrained = getattr(source, "n_ieq_constr", 0) > 0
    latest: dict[str, Array] = {}

    def values(X: Array, key: str) -> Array:
        # pymoo gives objectives and constraints in one call, so the constraints come from the call just made.
        if key == "F" or not np.array_equal(X, latest.get("X", ())):
            wanted = ["F", "G"] if constrained else ["F"]
            latest.update(source.evaluate(X.copy(), return_values_of=wanted, return_as_dictionary=True), X=X)
        return latest[key]

    return Problem(
        lambda X: values(X, "F"),
        _bounds(source.xl, source.n_var),
        _bounds(source.xu, source.n_var),
        constraints=(lambda X: values(X, "G")) if constrained else None,
        vectorized=True,
        name=name,
        objective_names=[f"f{m + 1}" for m in range(source.n_obj)],
    )


def _check_supported(source: Any, name: str) -> None:
    if source.n_obj < 2:
        raise InputError(f"{name} has {source.n_obj} objective; at least 2 are needed.")
    if getattr(source, "n_eq_constr", 0) > 0:
        raise InputError(f"{name} has equality constraints, which are not supported. Write h = 0 as |h| − ε ≤ 0.")
    if getattr(source, "vars", None) is not None or not _is_real(getattr(source, "vtype", None)):
        raise InputError(f"{name} has integer, binary or mixed variables. Only real ones, set by xl and xu, work here.")
    if source.n_var < 1:
        raise InputError(f"{name} must set n_var, its number of variables.")


def _is_real(vtype: Any) -> bool:
    return vtype is None or (isinstance(vtype, type) and issubclass(vtype, float | np.floating))


def _bounds(given: Any, size: int) -> list[Any]:
    bounds = [given] * size if np.ndim(given) == 0 else list(given)
    if len(bounds) != size:
        raise InputError(f"xl and xu must each have n_var = {size} entries, not {len(bounds)}.")
    return bounds
