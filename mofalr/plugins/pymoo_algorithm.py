"""One of pymoo's algorithms, run under our budget, seed and counting, from the same first points as the others."""

from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from typing import Any

import numpy as np
import pymoo
from numpy.random import Generator
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.algorithms.operators.start import first_population
from mofalr.errors import InputError
from mofalr.parameters import Sizes
from mofalr.pareto import Array

_UNDEFINED = 1e100  # as a violation; pymoo's sums need a finite one
_FIXED = "The reference directions of this algorithm set the size of its population."


def from_pymoo(template: Any, name: str | None) -> Algorithm:
    kind, directions = type(template).__name__, getattr(template, "ref_dirs", None)
    size = int(getattr(template, "pop_size", None) or (Sizes.population if directions is None else len(directions)))
    return Algorithm(
        kind.lower(),
        f"{kind} (pymoo)" if name is None else name,
        partial(_search, deepcopy(template)),
        Sizes(size, size),
        idea=f"pymoo's {kind}, with the operators and settings that it was registered with.",
        source=f"pymoo {pymoo.__version__}",
        has_archive=False,
        has_fixed_population=directions is not None,
        revision=1 if _repair_of(template) is None else 2,
        inactive=lambda params: {} if directions is None else {"population": _FIXED},
    )


def _repair_of(algorithm: Any) -> Any:
    repair = getattr(getattr(algorithm, "initialization", None), "repair", None)
    return None if isinstance(repair, NoRepair) else repair


class _OurTask(Problem):
    """All constraints reach pymoo as one: their total violation."""

    def __init__(self, task: Task, objectives: int, algorithm: Any = None) -> None:
        constraints = int(task.constrained)
        super().__init__(
            n_var=len(task.lower), n_obj=objectives, n_ieq_constr=constraints, xl=task.lower, xu=task.upper
        )
        self.task, self.algorithm = task, algorithm
        self.last: Solutions | None = None  # the result, once the budget has cut a batch short

    def _evaluate(self, X: Array, out: dict[str, Any], *arguments: Any, **keywords: Any) -> None:
        solutions = self.task.evaluate(X)
        if missing := len(X) - len(solutions):
            members = self.algorithm.pop
            self.last = self.last or (joined(self.solutions(members), solutions) if np.size(members) > 1 else solutions)
            solutions = joined(solutions, self.last[[0] * missing])  # pymoo needs every row; its step is not used
        out.update(self.attributes(solutions))

    def attributes(self, solutions: Solutions) -> dict[str, Array]:
        """X too, since a whole number has been rounded. pymoo may change its own, so we read back the last."""
        G = np.minimum(solutions.violation, _UNDEFINED)[:, None][:, : self.n_ieq_constr]
        F = solutions.F.copy()
        if not self.task.constrained:
            F[solutions.violation == np.inf] += 1e6 * (1 + np.abs(F).max(axis=0))  # there is no other way to say so
        evaluated = np.column_stack([solutions.violation, solutions.F, solutions.X])
        return {"X": solutions.X.copy(), "F": F, "G": G, "evaluated_as": evaluated}

    def solutions(self, population: Any) -> Solutions:
        rows = np.array([row for row in population.get("evaluated_as", to_numpy=False) if row is not None])
        return Solutions(rows[:, 1 + self.n_obj :], rows[:, 1 : 1 + self.n_obj], rows[:, 0])


def _search(template: Any, task: Task, p: Sizes, rng: Generator) -> Iterator[Generation]:
    first = _first_population(_repair_of(algorithm := deepcopy(template)), task, p.population, rng)
    yield Generation(first, first)
    if not task.left:
        return
    problem, members = _OurTask(task, first.F.shape[1], algorithm), first
    _start(algorithm, problem, first, seed=int(rng.integers(2**31)))
    while task.left:
        before = task.spent
        # Some make one child at a time. A generation is then as many as the population.
        while task.left and task.spent - before < p.population:
            spent = task.spent
            algorithm.next()
            if task.spent == spent:
                raise InputError(f"pymoo's algorithm made no new point after {task.spent:,} evaluations.")
        if problem.last:
            yield Generation(members, problem.last)
            return
        members = problem.solutions(algorithm.pop)
        yield Generation(
            members, members if algorithm.opt is None else joined(members, problem.solutions(algorithm.opt))
        )


def _first_population(repair: Any, task: Task, size: int, rng: Generator) -> Solutions:
    """Our first points, repaired before they are evaluated, as pymoo would."""
    admit = task.details.admit
    if repair is not None:
        box, own_rng = _OurTask(task, 1), rng.spawn(1)[0]
        task.details.admit = lambda X: admit(task.clip(repair(box, Population.new(X=X), random_state=own_rng).get("X")))
    first = first_population(task, size, rng)
    task.details.admit = admit
    return first


def _start(algorithm: Any, problem: _OurTask, first: Solutions, seed: int) -> None:
    directions = getattr(algorithm, "ref_dirs", None)
    if directions is not None and directions.shape[1] != problem.n_obj:
        raise InputError(
            f"The algorithm's reference directions are for {directions.shape[1]} objectives, but the problem has "
            f"{problem.n_obj}."
        )
    if getattr(algorithm, "n_offsprings", None) == getattr(algorithm, "pop_size", 0):
        algorithm.n_offsprings = len(first)
    algorithm.pop_size = len(first)
    population = Population.new(**problem.attributes(first), H=np.empty((len(first), 0)))
    population.apply(lambda individual: individual.evaluated.update("FGH"))
    algorithm.setup(problem, termination=("n_eval", problem.task.budget), seed=seed, verbose=False, progress=False)
    algorithm.evaluator.n_eval = problem.task.spent
    algorithm._initialize()  # noqa: SLF001 (pymoo has no public way to begin from evaluated points)
    algorithm.advance(infills=population)
