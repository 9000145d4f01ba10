"""Holding a user's algorithm to the rules that make its results comparable with the others'."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, thinned_to
from mofalr.algorithms.presets import Search
from mofalr.errors import InputError, quoted
from mofalr.parameters import Sizes
from mofalr.pareto import Array
from mofalr.problems.definitions.cells import as_text

_IDLE_GENERATIONS = 1_000
# A parameter's name is also a keyword of `minimize` and a setting of a link.
_RESERVED = (
    *("problem", "algorithm", "algorithms", "definition", "variables", "objectives", "evaluations", "seed", "start"),
    *("checkpoint", "seconds", "workers", "progress", "history", "view", "variants", "runs", "also", "baseline"),
    *("plot", "measure", "target", "sweep", "search", "steps", "trials", "embed", "show"),
)


def checked_algorithm(algorithm: Algorithm) -> Algorithm:
    if not callable(algorithm.search):
        raise InputError("Write Algorithm(name, title, search), where search is a function of task, params and rng.")
    defaults = algorithm.defaults
    if not (isinstance(defaults, Sizes) and is_dataclass(defaults)):
        raise InputError(f"defaults must be an object such as Sizes() or Params(), not {quoted(defaults)}.")
    known = {each.name: each for each in fields(defaults)}
    for name in (*known, *getattr(type(defaults), "__annotations__", ())):
        if name not in known:
            raise InputError(f"The class that declares {name} needs the line @dataclass(frozen=True) above it.")
        if "label" not in known[name].metadata:
            raise InputError(f'Declare the parameter {name}, as in {name}: float = declare(0.5, "Label", high=2).')
        if name in _RESERVED or name != name.lower():
            raise InputError(
                f"The parameter {name} needs another name. The name must be in lower case, and it must not be one "
                "that mofalr itself uses, such as seed or evaluations."
            )
    for name, parameter in algorithm.parameters.items():
        parameter.parse(getattr(defaults, name))
    # A variant of MOFA-LR runs our own loop, and keeps the record from which its moves are marked.
    search = algorithm.search if isinstance(algorithm.search, Search) else partial(_checked_search, algorithm.search)
    return replace(algorithm, title=as_text(algorithm.title, "The title", 40), search=search)


def _checked_search(search: Callable[..., Any], task: Task, p: Sizes, rng: Generator) -> Iterator[Generation]:
    task.evaluate = partial(_checked_evaluate, task.evaluate, len(task.lower))  # type: ignore[method-assign]
    generations, reported, idle = search(task, p, rng), 0, 0
    if not isinstance(generations, Iterator):
        raise InputError("search must yield a Generation after each generation. Use yield, not return.")
    for generation in generations:
        parts = (generation.population, generation.result) if isinstance(generation, Generation) else (None,)
        if not all(isinstance(part, Solutions) for part in parts):
            raise InputError(
                "search must yield Generation(population, result). Both parts must be Solutions, such as "
                "task.evaluate returns."
            )
        idle = 0 if task.spent > reported else idle + 1
        if idle > _IDLE_GENERATIONS:
            raise InputError(
                f"search made no evaluation in {idle:,} generations. Call task.evaluate in each generation."
            )
        if not idle:
            reported, result = task.spent, generation.result
            yield Generation(
                generation.population, thinned_to(p.archive, result) if len(result) > p.archive else result
            )
    if reported < task.budget:
        raise InputError(
            f"search ended too early: its last yield came after {reported:,} of {task.budget:,} evaluations. It must "
            "loop with `while task.left`, and yield at the end of each generation."
        )


def _checked_evaluate(evaluate: Callable[[Array], Solutions], variables: int, X: Any) -> Solutions:
    X = np.asarray(X, dtype=float)
    if X.ndim != 2 or X.shape[1] != variables:
        raise InputError(f"task.evaluate takes an array of shape (n, {variables}), not {X.shape}.")
    if np.isnan(X).any():
        raise InputError("task.evaluate was given a point with NaN. Check how your search computes new points.")
    solutions = evaluate(X)
    for array in (solutions.X, solutions.F, solutions.violation):
        array.flags.writeable = False  # moving a point in place would leave it with the objectives of another
    return solutions
