"""A user's Python functions in place of MOFA-LR's equations and rules. Each takes what it needs by name."""

import inspect
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Solutions, Task, joined
from mofalr.algorithms.mofa_lr.operators import Operators
from mofalr.algorithms.operators.start import until_defined
from mofalr.algorithms.own_equations.formula import Equation, Term, Values
from mofalr.algorithms.own_equations.symbols import EQUATIONS, SYMBOLS, symbols_of, why_not
from mofalr.errors import InputError, quoted, suggestion
from mofalr.parameters import Sizes
from mofalr.pareto import Array

Function = Callable[..., Any]
Functions = Mapping[str, Function]  # by what they replace

ARGUMENTS = {
    **{name: (*symbols_of(name), "rng") for name in EQUATIONS},
    "leader": ("swarm", "archive", "t", "rng"),
    "archive_rule": ("F", "size", "rng"),
    "first_population": ("size", "lower", "upper", "rng"),
}


def arguments_of(name: str, function: Function) -> list[str]:
    """Those that the function asks for. Any other must have a default."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a Python function with named arguments, not {quoted(function)}.") from None
    offered, named = ARGUMENTS[name], (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    for each in parameters:
        if each.kind not in named:
            raise InputError(
                f"The function for {name} must name each argument, without *args or **kwargs. It can take "
                f"{', '.join(offered)}."
            )
        if each.name not in offered and each.default is each.empty:
            reason = why_not(each.name, name) if name in EQUATIONS and each.name in SYMBOLS else ""
            advice = f" {reason}" if reason else f"{suggestion(each.name, offered)} It can take {', '.join(offered)}."
            raise InputError(f"The function for {name} cannot have the argument {each.name}.{advice}")
    return [each.name for each in parameters if each.name in offered]


def equation_from(name: str, function: Function) -> Equation:
    wanted = arguments_of(name, function)

    def value(values: Values) -> Array:
        answer = _numbers(name, _called(function, wanted, values))
        shape = values["r" if name == "eq1" else "x"].shape
        if answer.shape not in ((), shape, (shape[0], 1), (1, shape[1])) and not answer.shape == shape[1:] != (1,):
            raise InputError(f"The function for {name} must return an array of shape {shape}, not {answer.shape}.")
        return answer

    return Equation(value, (Term("your function's step", lambda v: value(v) - v["x"]),), frozenset(wanted) - {"rng"})


def with_rules(ops: Operators, functions: Functions, task: Task, rng: Generator) -> Operators:
    """With the user's leader, archive rule and first population, if any."""
    call = {name: partial(_called, each, arguments_of(name, each)) for name, each in functions.items()}

    def leaders(swarm: Solutions, fronts: Array, archive: Solutions, p: Sizes, rng: Generator) -> Solutions:
        chosen = call["leader"]({"swarm": swarm, "archive": archive, "t": task.progress, "rng": rng})
        if not isinstance(chosen, Solutions) or chosen.X.ndim != 2 or len(chosen) not in (1, len(swarm)):
            raise InputError(
                "The function for leader must return rows of swarm or archive, as in archive[[0]]: either one row, "
                "or one for each firefly."
            )
        return chosen[np.arange(len(swarm)) % len(chosen)]

    def archive_rule(F: Array, scale_objectives: bool, p: Sizes) -> Array:
        answer = call["archive_rule"]({"F": F, "size": p.archive, "rng": rng})
        rows = _numbers("archive_rule", np.flatnonzero(answer) if np.asarray(answer).dtype == bool else answer)
        kept = np.intersect1d(rows, np.arange(len(F))).astype(int)
        if rows.shape != kept.shape or not 1 <= len(kept) <= p.archive:
            raise InputError(
                "The function for archive_rule must return the numbers of the rows that stay in the archive. Return "
                f"from 1 to {p.archive} different whole numbers, each from 0 to {len(F) - 1}."
            )
        return kept

    def first_population(task: Task, size: int, rng: Generator) -> Solutions:
        given = {"size": size, "lower": task.lower, "upper": task.upper, "rng": rng}
        X, shape = _numbers("first_population", call["first_population"](given)), (size, len(task.lower))
        if X.shape != shape or not np.isfinite(X).all():
            raise InputError(
                f"The function for first_population must return finite numbers in an array of shape {shape}."
            )
        waiting = sum(len(each) for each in (task.details.start, task.details.unused) if each is not None)
        known = [task.sample(min(size, waiting), rng)] if waiting else []
        return until_defined(joined(*known, task.evaluate(X[sum(map(len, known)) :])), task, rng)

    return replace(
        ops,
        leaders=leaders if "leader" in call else ops.leaders,
        archive_rule=archive_rule if "archive_rule" in call else ops.archive_rule,
        first_population=first_population if "first_population" in call else ops.first_population,
    )


def _called(function: Function, wanted: list[str], values: Values) -> Any:
    """On copies, so that a function that writes to its arguments cannot change the swarm."""
    return function(**{name: values[name] if name == "rng" else deepcopy(values[name]) for name in wanted})


def _numbers(name: str, answer: Any) -> Array:
    try:
        if answer is not None and not np.iscomplexobj(answer):
            return np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        pass
    raise InputError(f"The function for {name} must return an array of real numbers, not {quoted(answer)}.")
