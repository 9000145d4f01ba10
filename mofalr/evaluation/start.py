"""Designs to begin from, checked against the problem."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.algorithms.base import Solutions, thinned_to
from mofalr.errors import InputError, quoted, suggestion
from mofalr.evaluation.journal import read_journal
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.result import Result
from mofalr.spec import Method


def with_start(method: Method, start: Any, problem: Problem, checkpoint: Path | None = None) -> Method:
    """`start` is as `minimize` takes it."""
    if start is None:
        return method
    if isinstance(start, str | os.PathLike):
        if checkpoint and os.path.realpath(checkpoint) == os.path.realpath(Path(start).expanduser()):
            raise InputError(
                "start and checkpoint must be two different files. To continue a run, give only the checkpoint."
            )
        start = _best_of_checkpoint(Path(start).expanduser(), method.params.population)
    elif isinstance(start, Result):
        # By name if it can be, since a choice's place may differ between two problems.
        has_names = set(start.details.variable_names) == set(problem.variable_names)
        start = start.table() if has_names else start.X
    X = start_rows(start, problem)
    if fault := budget_fault("start", len(X), method.evaluations):
        raise InputError(fault)
    return replace(method, start=tuple(map(tuple, X.tolist())))


def budget_fault(name: str, designs: int, evaluations: int) -> str:
    """Empty if the budget is enough to evaluate every design."""
    if designs <= evaluations:
        return ""
    return (
        f"{name} has {designs:,} designs, but the budget is only {evaluations:,} evaluations. "
        "Raise the budget, or give fewer designs."
    )


def start_rows(start: Any, problem: Problem) -> Array:
    """From rows of values, or columns by name. None is repeated."""
    columns = _columns(start, problem)
    if not 1 <= len(columns[0]) <= limits.START_ROWS:
        raise InputError(f"start must have from 1 to {limits.START_ROWS:,} designs, not {len(columns[0]):,}.")
    labels = list(start.index) if hasattr(start, "iloc") and start.ndim == 2 else None

    def place(row: int) -> str:
        return f"row {row + 1} of start" + (f" (index {quoted(labels[row])})" if labels else "")

    X, faults = allowed_designs(columns, problem, place)
    for fault in faults.values():
        raise InputError(fault)
    return distinct(X)


def allowed_designs(
    columns: Sequence[Sequence[Any]], problem: Problem, place: Callable[[int], str]
) -> tuple[Array, dict[int, str]]:
    """All the rows, and a sentence on each one that the problem does not allow. `place` names a row for the user."""
    X = np.array(
        [[_value(cell, problem, d, row, place) for row, cell in enumerate(cells)] for d, cells in enumerate(columns)],
        dtype=float,
    ).T
    domain = problem.details.domain
    allowed = domain.values(domain.positions(np.clip(np.nan_to_num(X), problem.lower, problem.upper)))
    slack = 1e-9 * (problem.upper - problem.lower)  # a spreadsheet drops the last digits
    slack = np.where([d in domain.logs for d in range(len(slack))], 1e-9 * allowed, slack)
    is_wrong, faults = ~(np.abs(allowed - X) <= slack), {}
    for row in np.flatnonzero(is_wrong.any(axis=1)).tolist():
        d = int(is_wrong[row].argmax())
        if np.isnan(X[row, d]):
            options = quoted(", ".join(domain.choices[d]), 200)
            fault = f"must be one of {options}, not {quoted(columns[d][row])}"
        elif problem.lower[d] <= X[row, d] <= problem.upper[d]:
            fault = f"is {X[row, d]:.12g}, which is not an allowed value; the nearest is {allowed[row, d]:g}"
        else:
            fault = f"is {X[row, d]:.12g}, which is outside its bounds, {problem.lower[d]:g} to {problem.upper[d]:g}"
        faults[row] = f"In {place(row)}, {problem.variable_names[d]} {fault}."
    return allowed, faults


def distinct(X: Array) -> Array:
    """The rows in their order, without repeats."""
    return X[np.sort(np.unique(X, axis=0, return_index=True)[1])]


def _columns(start: Any, problem: Problem) -> list[Sequence[Any]]:
    names, D = problem.variable_names, problem.n_variables
    if isinstance(start, list | tuple) and start and all(isinstance(row, Mapping) for row in start):
        start = {name: [row.get(name) for row in start] for row in start for name in row}
    if hasattr(start, "keys") and any(isinstance(name, str) for name in start.keys()):  # noqa: SIM118 (a Series)
        given = {str(name): np.atleast_1d(np.asarray(cells, dtype=object)) for name, cells in start.items()}
        given |= {
            name.removesuffix(" (variable)"): cells for name, cells in given.items() if name.endswith(" (variable)")
        }
        for name in names:
            if name not in given:
                raise InputError(f"start has no column {quoted(name)}.{suggestion(name, given)}")
        if len({given[name].shape for name in names}) > 1:
            raise InputError("The columns of start must all have the same length.")
        return [given[name].tolist() for name in names]
    try:
        table = np.asarray(start, dtype=object)
    except ValueError:
        table = np.empty(0)
    table = table[None] if table.shape == (D,) and not np.ndim(table[0]) else table
    if table.ndim != 2 or table.shape[1] != D:
        raise InputError(f"start must have shape (n, {D}), with a row for each design, not {table.shape}.")
    return table.T.tolist()


def _value(cell: Any, problem: Problem, d: int, row: int, place: Callable[[int], str]) -> float:
    """NaN for a word that is none of the variable's options."""
    options = problem.details.domain.choices.get(d, ())
    if options and (isinstance(cell, str) or str(cell) in options):
        for spelling in (str, str.casefold):
            if spelling(str(cell).strip()) in (known := list(map(spelling, options))):
                return known.index(spelling(str(cell).strip()))
        return math.nan
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(value := float(cell)):
            return value
    raise InputError(f"In {place(row)}, {problem.variable_names[d]} must be a finite number, not {quoted(cell)}.")


def _best_of_checkpoint(path: Path, size: int) -> Array:
    """They are evaluated anew, since the problem may have changed."""
    contents = read_journal(path)
    recorded = contents.evaluations()
    if not (defined := recorded.is_defined).any():
        raise InputError(
            f"The checkpoint {path} holds no design with a usable result, so there is nothing to start from."
        )
    seen = Solutions(recorded.X, recorded.F * contents.facts["run"]["senses"], recorded.C[:, 0])[defined]
    seen = seen.ranked()[: max(size, 2_000)]  # truncation is slow on more
    best = thinned_to(size, seen)
    return np.vstack([best.X, seen.X[len(seen.best()) :]])[:size]
