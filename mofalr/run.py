"""One run: its budget, its steps and its result."""

import warnings
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.algorithms.base import Generation, Solutions, Task
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems import Problem, get_problem
from mofalr.problems.foreign import from_pymoo, is_pymoo_problem
from mofalr.problems.visits import Visits
from mofalr.spec import DEFAULT_ALGORITHM, USER_PROBLEM_ALGORITHM, Method, budget_of, method_for

_FIREFLY_SETTINGS = ("gamma", "beta0", "alpha")


@dataclass(frozen=True, eq=False)
class Result:
    """The best trade-offs found, one per row, in order of the first objective.

    If nothing feasible was found, these are the least violating points.

    Attributes
    ----------
    X, F, violation
        For each solution: its variables, its objectives with their own signs, and its total constraint violation.
        In X, a named choice is its place in its list, from 0.
    evaluations, undefined
        How many points were evaluated, and how many of those gave None, NaN or infinity and so were left out.
    maximize
        For each objective, whether it was maximised. `score` reads it.

    Examples
    --------
    >>> result = minimize("ZDT1", evaluations=1_000, archive=5)
    >>> result.X.shape[1], result.F.shape[1], result.evaluations, result.maximize
    (30, 2, 1000, (False, False))
    """

    X: Array
    F: Array
    violation: Array
    evaluations: int
    undefined: int
    maximize: tuple[bool, ...] | None = None
    _notes: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        """Whether there are solutions, and they satisfy every constraint.

        >>> minimize("ZDT1", evaluations=200).feasible
        True
        """
        return len(self.X) > 0 and not self.violation.any()

    @property
    def warnings(self) -> list[str]:
        """What a user should be told along with this result, in sentences.

        >>> minimize("ZDT1", evaluations=200).warnings
        []
        """
        notes = []
        if self.undefined:
            notes.append(
                f"{self.undefined:,} of {self.evaluations:,} evaluations gave NaN or infinity. "
                "Those points were left out."
            )
        if self.violation.any():
            notes.append(
                "No feasible solution was found. These are the least violating points "
                f"(total violation {self.violation.min():.4g})."
            )
        return [*notes, *self._notes]


@dataclass(frozen=True, slots=True)
class Step:
    """A generation, and the count of evaluations at its end."""

    number: int
    generation: Generation
    evaluations: int
    undefined: int

    def best(self) -> Solutions:
        """The result so far, with every objective minimised."""
        return self.generation.result[self.generation.result.best()]

    def result(self, problem: Problem) -> Result:
        best = self.best()
        best = best[np.argsort((best.F * problem.signs)[:, 0], kind="stable")]
        F = best.F * problem.signs
        maximize = tuple((problem.signs * np.ones(F.shape[1]) < 0).tolist())
        result = Result(problem._domain.values(best.X), F, best.violation, self.evaluations, self.undefined, maximize)
        is_exhausted = self.evaluations == problem._domain.size
        exhausted = f"The run ended when it had evaluated every allowed point: there are only {self.evaluations:,}."
        return with_warnings(result, *problem._notes(), exhausted * is_exhausted)


class _NothingDefined(Exception):
    """f has given only None or a lone NaN, so the number of objectives is still unknown."""


def generations(problem: Problem, method: Method, pause: Callable[[], None] = lambda: None) -> Iterator[Step]:
    """Run step by step. `pause` is called before each batch of evaluations: it may wait, or raise to stop the run."""

    def evaluate(X: Array) -> tuple[Array, Array]:
        pause()
        F, violation = problem._assess(domain.values(X))
        if F.shape[1] == 1:
            task.spent += len(X)
            task.undefined += len(X)
            raise _NothingDefined
        return F * problem.signs, violation

    domain, rng = problem._domain, np.random.default_rng(method.seed)
    task = Task(*domain.box, problem.scale_objectives, budget_of(problem, method), evaluate)
    if len(domain.discrete):
        task._admit = Visits(domain, np.random.default_rng([method.seed, 1])).new
    while task.left >= min(method.params.population, task.budget):
        with suppress(_NothingDefined):  # it can only come from the first population, so draw another
            for number, generation in enumerate(get_algorithm(method.algorithm).search(task, method.params, rng)):
                yield Step(number, generation, task.spent, task.undefined)
            return
    raise InputError(
        f"f gave None or NaN at all {task.spent:,} points tried. Check that it ends with `return cost, mass` or the "
        "like, and that the bounds hold points where it is defined."
    )


def solve(problem: Problem, method: Method) -> Result:
    return deque(generations(problem, method), maxlen=1)[0].result(problem)


def minimize(
    problem: Any,
    algorithm: str | None = None,
    *,
    seed: int | None = None,
    evaluations: int | None = None,
    population: int | None = None,
    archive: int | None = None,
    gamma: float | None = None,
    beta0: float | None = None,
    alpha: float | None = None,
    **settings: Any,
) -> Result:
    """Search for the Pareto front: the feasible points at which no objective can improve unless another worsens.

    Parameters
    ----------
    problem
        A `Problem`, the name of a built-in one, or a pymoo problem.
    algorithm
        "mofa-lr" by default, which is drawn towards the origin. Use "mofa-lr-plus" for a problem of your own.
    seed
        The same seed gives the same run. Here and below, None stands for the default.
    evaluations
        The budget: how many points may be evaluated.
    population, archive
        How many solutions search at once, and how many are kept as the result.
    gamma, beta0, alpha
        A firefly algorithm's light absorption, attractiveness and step size.
    **settings
        The algorithm's other parameters, which docs/reference.md lists.

    Returns
    -------
    Result
        Read its `warnings` before you use it.

    Examples
    --------
    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [-5], [5])
    >>> result = minimize(problem, "mofa-lr-plus", seed=1, evaluations=1_000, population=20, archive=10)
    >>> result.F.shape, bool((abs(result.X - 1) < 1.05).all())
    ((10, 2), True)
    """
    common = {"seed": seed, "evaluations": evaluations, "population": population, "archive": archive}
    settings = common | {"gamma": gamma, "beta0": beta0, "alpha": alpha} | settings
    problem, method = _prepared(problem, algorithm, settings)
    result = solve(problem, method)
    for note in result._notes:
        warnings.warn(note, stacklevel=2)
    return with_warnings(result, origin_warning(problem, method))


def steps(problem: Any, algorithm: str | None = None, **settings: Any) -> Iterator[Result]:
    """`minimize`, one generation at a time: the result after the initial population, then after each generation.

    The arguments are those of `minimize`, and the last result is the one that it returns.

    Examples
    --------
    >>> [result.evaluations for result in steps("ZDT1", "nsga-ii", evaluations=60, population=20)]
    [20, 40, 60]
    """
    return _results(*_prepared(problem, algorithm, settings))


def with_warnings(result: Result, *notes: str) -> Result:
    """The result with more to tell the user. Empty notes are left out."""
    return replace(result, _notes=(*result._notes, *filter(None, notes)))


def _results(problem: Problem, method: Method) -> Iterator[Result]:
    told: set[str] = set()
    for step in generations(problem, method):
        result = step.result(problem)
        for note in sorted(set(result._notes) - told):
            told.add(note)
            warnings.warn(note, stacklevel=2)
        yield with_warnings(result, origin_warning(problem, method))


def _prepared(problem: Any, algorithm: str | None, settings: Mapping[str, object]) -> tuple[Problem, Method]:
    problem = as_problem(problem)
    # Not every algorithm has these three.
    given = {name: value for name, value in settings.items() if value is not None or name not in _FIREFLY_SETTINGS}
    method = method_for(problem, DEFAULT_ALGORITHM if algorithm is None else algorithm, given)
    # Someone who never chose an algorithm is unlikely to read result.warnings.
    if algorithm is None and (note := origin_warning(problem, method)):
        warnings.warn(note, stacklevel=3)
    return problem, method


def origin_warning(problem: Problem, method: Method) -> str:
    """Empty unless the paper's opposite point, which depends on the origin, is used on a user's problem."""
    params = method.params
    if problem.built_in or method.algorithm == USER_PROBLEM_ALGORITHM or not isinstance(params, Params):
        return ""
    if params.centred_opposite or not params.opposition or params.mode == "levy":
        return ""
    return (
        f"{method.algorithm} is drawn towards the origin, so it can miss a front that lies elsewhere. "
        f'For a problem of your own, use the algorithm "{USER_PROBLEM_ALGORITHM}".'
    )


def as_problem(problem: Any) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str):
        return get_problem(problem)
    if is_pymoo_problem(problem):
        return from_pymoo(problem)
    raise InputError(f"problem must be a Problem, a problem's name or a pymoo problem, not {quoted(problem)}.")
