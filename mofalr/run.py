"""One run: its budget, its steps and its result."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.algorithms.base import Generation, Solutions, Task
from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems import Problem, get_problem
from mofalr.problems.foreign import from_pymoo, is_pymoo_problem
from mofalr.spec import DEFAULT_ALGORITHM, Method, method_for


@dataclass(frozen=True, eq=False)
class Result:
    """The best trade-offs found, one per row, in order of the first objective.

    If nothing feasible was found, these are the least violating points.
    """

    X: Array
    F: Array
    violation: Array  # 0 for a feasible solution
    evaluations: int
    undefined: int  # evaluations that gave NaN or infinity; such points are never kept

    @property
    def feasible(self) -> bool:
        return len(self.X) > 0 and not self.violation.any()

    @property
    def warnings(self) -> list[str]:
        """What a user should be told along with this result."""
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
        return notes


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
        return Result(best.X, best.F * problem.signs, best.violation, self.evaluations, self.undefined)


def generations(problem: Problem, method: Method, pause: Callable[[], None] = lambda: None) -> Iterator[Step]:
    """Run step by step. `pause` is called before each batch of evaluations: it may wait, or raise to stop the run."""

    def evaluate(X: Array) -> tuple[Array, Array]:
        pause()
        return problem.evaluate(X) * problem.signs, problem.violation(X)

    task = Task(problem.lower, problem.upper, problem.scale_objectives, method.evaluations, evaluate)
    search = get_algorithm(method.algorithm).search(task, method.params, np.random.default_rng(method.seed))
    for number, generation in enumerate(search):
        yield Step(number, generation, task.spent, task.undefined)


def solve(problem: Problem, method: Method) -> Result:
    return deque(generations(problem, method), maxlen=1)[0].result(problem)


def minimize(problem: Any, algorithm: str = DEFAULT_ALGORITHM, **settings: Any) -> Result:
    """Solve `problem`: a `Problem`, the name of a built-in one, or a pymoo problem.

    The settings are `seed`, `evaluations`, `population`, `archive` and the algorithm's own parameters.
    """
    problem = as_problem(problem)
    return solve(problem, method_for(problem, algorithm, settings))


def steps(problem: Any, algorithm: str = DEFAULT_ALGORITHM, **settings: Any) -> Iterator[Result]:
    """`minimize`, one generation at a time: the result after the initial population, then after each generation."""
    problem = as_problem(problem)
    return (step.result(problem) for step in generations(problem, method_for(problem, algorithm, settings)))


def as_problem(problem: Any) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str):
        return get_problem(problem)
    if is_pymoo_problem(problem):
        return from_pymoo(problem)
    raise InputError(f"problem must be a Problem, a problem's name or a pymoo problem, not {quoted(problem)}.")
