"""The designs to try next, for work that is done by hand or in a queue. A table of results is all the state."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from mofalr.algorithms.mofa_lr_gp.proposal import propose
from mofalr.algorithms.mofa_lr_gp.space import space_filling
from mofalr.parameters import SEED, Parameter
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.run import as_problem

if TYPE_CHECKING:
    from pandas import DataFrame

    from mofalr.files.results_table import ResultsTable

COUNT = Parameter("count", 4, "Designs", "How many designs to suggest.", low=1, high=256)

_DIGITS = 5  # that a suggested value has, so that it can be typed
_WIDEST_ROUNDING = 0.05  # of a variable's range: designs that are farther apart are never the same
_ROUNDS_WITH_MODELS, _ROUNDS = 3, 20


def suggest(problem: Any, table: Any = None, count: int = 4, seed: int = 1) -> "DataFrame":
    """Suggest which designs to try next, based on your results so far.

    These are the designs that "mofa-lr-gp" would try. The same table and the same seed give the same designs.

    Parameters
    ----------
    problem
        A `Problem`. Its objective function is never called, so that function can be None.
    table
        Your results so far, in any form that `minimize` takes as `known`. Give None to get the first designs.
        A row with empty results counts as under way. A row that says "failed", or holds an infinity, counts as failed.
        The designs of these rows are not suggested again.
    count
        How many designs to suggest. You get fewer only if the problem has no more untried designs.

    Returns
    -------
    DataFrame
        One row for each design, with its variables and then empty columns for its results.

    Examples
    --------
    >>> rig = Problem(None, [20, 1], [80, 5], variable_names=["heat", "hours"], objective_names=["cost", "waste"])
    >>> first = suggest(rig, count=10)
    >>> list(first.columns), first["cost"].isna().all().item()
    (['heat', 'hours', 'cost', 'waste'], True)
    >>> len(suggest(rig, first, count=2))
    2
    """
    import pandas as pd  # slow to import, as is the reader of tables

    from mofalr.files.known_results import given_results

    problem, count, seed = as_problem(problem), COUNT.parse(count), SEED.parse(seed)
    results = given_results(table, problem)
    X = next_designs(problem, results, count, seed)
    for note in (*results.known.notes, *shortage(X, count)):
        warnings.warn(note, stacklevel=2)
    columns = {title: problem.details.domain.column_shown(d, X[:, d]) for d, title in enumerate(results.variables)}
    return pd.DataFrame(columns | dict.fromkeys(results.results, np.nan))


def next_designs(problem: Problem, table: "ResultsTable", count: int, seed: int) -> Array:
    """As values. None of them is in the table, even if the table shows it rounded."""
    domain, known = problem.details.domain, table.known
    rng = np.random.default_rng([seed, len(table.written)])
    results, taken, pending = known.results(problem), known.taken(problem), domain.positions(known.under_way)
    found = spare = taken[:0]
    for attempt in range(_ROUNDS):
        missing, tried = count - len(found), domain.positions(np.vstack([found, spare]))
        if attempt < _ROUNDS_WITH_MODELS:
            under_way = np.vstack([pending, tried])
            new = propose(domain, results, missing, rng, pending=under_way, tolerance=problem.details.tolerance).X
        else:
            new = space_filling(domain, np.vstack([taken, tried]), missing, rng)
        new = _typable(problem, domain.values(new))
        is_old = _may_be_among(table, new, problem)
        found, spare = np.vstack([found, new[~is_old]]), np.vstack([spare, new[is_old]])
        if not is_old.any():
            break
    # A table with few digits can cover all of a small space. Its gaps are then the best that is left.
    return np.vstack([found, spare[~_is_among(table.written, spare)]])[:count]


def shortage(X: Array, count: int) -> list[str]:
    left = f"Only {len(X):,} of the problem's designs {'is' if len(X) == 1 else 'are'} not in the table yet."
    return [left if len(X) else "Every design that the problem allows is in the table."] * (len(X) < count)


def suggestion_sheet(problem: Problem, table: "ResultsTable", X: Array) -> tuple[list[str], list[list[Any]]]:
    """With the table's own columns in its own order, so that the rows can be pasted under it."""
    header = list(table.header)
    while not header[-1]:
        header.pop()
    places = {header.index(title): d for d, title in enumerate(table.variables)}
    rows = problem.details.domain.shown(X)
    return header, [[row[places[c]] if c in places else np.nan for c in range(len(header))] for row in rows]


def _typable(problem: Problem, X: Array) -> Array:
    """Continuous values lose the digits that nobody could set. An equality may need them all."""
    X, span = X.copy(), problem.upper - problem.lower
    for d in np.flatnonzero((problem.details.domain.step == 0) & (span > 0) & (not problem.details.has_equalities)):
        for row, value in enumerate(X[:, d].tolist()):
            size = min(span[d], abs(value)) if problem.lower[d] > 0 else span[d]
            if problem.lower[d] < value < problem.upper[d]:
                X[row, d] = round(value, _DIGITS - 1 - int(np.floor(np.log10(size / 1.001)))) + 0.0
    return X.clip(problem.lower, problem.upper)


def _may_be_among(table: "ResultsTable", X: Array, problem: Problem) -> Array:
    """For each design, whether a row of the table could be that design, rounded."""
    domain = problem.details.domain
    (lower, upper), places = domain.box, domain.positions(table.written.clip(problem.lower, problem.upper))
    reach = np.where(domain.step > 0, 0, _WIDEST_ROUNDING * (upper - lower))
    rounding = table.rounding
    return np.array(
        [
            ((np.abs(x - table.written) <= rounding) & (np.abs(position - places) <= reach)).all(axis=1).any()
            for x, position in zip(X, domain.positions(X), strict=True)
        ],
        dtype=bool,
    )


def _is_among(rows: Array, X: Array) -> Array:
    return np.array([(rows == x).all(axis=1).any() for x in X], dtype=bool)
