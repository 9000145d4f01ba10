"""`score`: the indicators of the points that a user gives."""

import warnings
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.problems.senses import signs_of
from mofalr.result import Result
from mofalr.run import as_problem
from mofalr.scoring.reference import (
    check_same_objectives,
    check_scorable,
    checked_points,
    front_warnings,
    reference_point_warnings,
    with_reference_point,
)
from mofalr.scoring.scorer import Score, front_scorer


def score(
    F: Any, problem: Any = None, *, front: Any = None, maximize: Any = None, reference_point: Any = None
) -> Score:
    """Score the non-dominated rows of F against the reference front of a problem, or against your own `front`.

    IGD is the mean Euclidean distance from a point of the front to the nearest row. Hypervolume is the share of a box
    that the rows dominate. In each objective, the box starts at the best value of the front, and is 1.1 times as wide
    as the front. The returned `Score` also has IGD+, GD, Spacing and Spread.

    Parameters
    ----------
    F
        A table with a row for each solution and a column for each objective. You can also give a `Result`. Then only
        its feasible solutions are scored.
    problem
        A `Problem`, or the name of a built-in problem. It gives the reference front. It also says which objectives are
        maximised, and whether the objectives are scaled for IGD.
    front
        Your own reference front, with a row for each point. You get a warning if some of its points dominate others.
    maximize
        Which objectives are maximised, written as for `Problem`. By default, the problem or the `Result` says this.
    reference_point
        One value for each objective. Do not reverse the sign of a maximised objective. The hypervolume is then the
        volume between the rows and this point, in the units of the objectives, and no front is needed.

    Examples
    --------
    >>> F = [[1, 1], [2, 3], [3, 4]]
    >>> found = score(F, front=F, maximize=[False, True])
    >>> found.points, found.igd
    (3, 0.0)
    >>> score([[1, 2], [2, 1]], reference_point=[3, 3]).hv
    3.0
    """
    problem = None if problem is None else as_problem(problem)
    given = problem.front if problem and front is None else front
    if given is None and reference_point is None:
        lack = (
            f"{problem.name} has no reference front. Pass a front of your own"
            if problem
            else "score needs a problem or a front"
        )
        raise InputError(f"{lack}, or a reference_point to score against.")
    names = (problem and problem.objective_names) or tuple(getattr(F, "columns", ())) or None
    if isinstance(F, Result):
        names = names or F.details.objective_names or None
    points = F.F if isinstance(F, Result) else checked_points(_in_order(F, names), "F")
    reference = None if given is None else checked_points(_in_order(given, names), "front")
    if reference is not None:
        if problem is not None:
            check_same_objectives(reference, "The reference front", problem.n_objectives, problem.name)
        check_same_objectives(points, "The set to score", reference.shape[1], "the reference front")
    elif problem is not None:
        check_same_objectives(points, "The set to score", problem.n_objectives, problem.name)
    check_scorable(points, "F")
    signs = _agreed_signs(F, problem, None if maximize is None else signs_of(maximize, names), points.shape[1])
    is_ours = front is None and problem is not None and problem.built_in
    for note in [] if is_ours or reference is None else front_warnings(reference, signs):
        warnings.warn(f"{note} If an objective is maximised, say so, as in maximize=[False, True].", stacklevel=2)
    scorer = None if reference is None else front_scorer(reference, signs, bool(problem and problem.scale_objectives))
    if scorer is None or reference_point is not None:
        scorer = with_reference_point(scorer, _point_in_order(reference_point, names), signs, points.shape[1])
    for note in reference_point_warnings(scorer, points):
        warnings.warn(note, stacklevel=2)
    feasible = points[F.violation == 0] if isinstance(F, Result) else points.copy()
    found = replace(scorer, is_patient=True)(feasible)
    vars(found)["_further"] = partial(scorer.further, F=feasible)
    return found


def _point_in_order(point: Any, names: tuple[Any, ...] | None) -> Any:
    """A dict or a Series that has these names, as a list in their order."""
    is_named = hasattr(point, "keys") and names and set(point.keys()) == set(names)
    return [point[name] for name in names or ()] if is_named else point


def _in_order(table: Any, names: tuple[Any, ...] | None) -> Any:
    """A DataFrame that has these columns, with them in this order."""
    columns = tuple(getattr(table, "columns", ()))
    is_named = names and all(isinstance(name, str) for name in names) and len(set(columns)) == len(columns)
    return table[list(names)] if names and is_named and set(columns) == set(names) else table


def _agreed_signs(F: Any, problem: Problem | None, given: Array | None, objectives: int) -> Array:
    stated = {
        "maximize": given,
        "the problem": None if problem is None else problem.signs,
        "the result": signs_of(F.maximize) if isinstance(F, Result) and F.maximize else None,
    }
    senses = {}
    for source, signs in stated.items():
        if signs is None:
            continue
        if len(signs) not in (1, objectives):
            raise InputError(f"F has {objectives} objectives, but {source} describes {len(signs)} objectives.")
        senses[source] = tuple((signs * np.ones(objectives) < 0).tolist())
    if len(set(senses.values())) > 1:
        said = ", but ".join(f"{source} says {list(flags)}" for source, flags in senses.items())
        raise InputError(f"It is unclear which objectives are maximised. {said[0].upper()}{said[1:]}. Make them agree.")
    return signs_of(next(iter(senses.values()), None))
