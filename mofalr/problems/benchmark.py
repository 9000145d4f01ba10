"""A test problem whose number of variables can be chosen, and its shifted form."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mofalr.parameters import VARIABLES
from mofalr.pareto import Array
from mofalr.problems.problem import ArrayProblem, Problem

FRONT_POINTS = 10_000


@dataclass(frozen=True)
class Benchmark:
    """The first M − 1 variables lie in [0, 1] and set the position along the front; the rest, the distance from it."""

    name: str
    f: Callable[[Array], Array]
    front: Callable[[], Array]
    objectives: int
    variables: int
    distance_bounds: tuple[float, float] = (0.0, 1.0)
    revision: int = 1  # raise it when f or the front changes, so that stored results are not reused

    @property
    def least_variables(self) -> int | None:
        return self.objectives

    def build(self, variables: int | None = None) -> Problem:
        size = self.variables if variables is None else replace(VARIABLES, low=self.objectives).parse(variables)
        lower, upper = np.zeros(size), np.ones(size)
        lower[self.objectives - 1 :], upper[self.objectives - 1 :] = self.distance_bounds
        problem = ArrayProblem(
            self.f,
            lower,
            upper,
            scale_objectives=False,
            vectorized=True,
            name=self.name,
            objective_names=[f"f{m + 1}" for m in range(self.objectives)],
            front=self.front,
        )
        problem.built_in = True
        return problem


def shifted(original: Benchmark, amount: float = 1.0) -> Benchmark:
    """The same front, with the optimum of each distance variable moved from 0 to `amount` times its offset."""
    first = original.objectives - 1

    def f(X: Array) -> Array:
        optimum = amount * original.distance_bounds[1] * offsets(X.shape[1])[first:]
        return original.f(np.hstack([X[:, :first], np.abs(X[:, first:] - optimum)]))

    return replace(original, name=f"{original.name}-shifted", f=f)


def offsets(variables: int) -> Array:
    """A different share of the upper bound, from 0.15 to 0.6, for each variable. These never change."""
    golden = 0.6180339887498949  # its multiples, modulo 1, never repeat and spread evenly
    return 0.15 + 0.45 * (np.arange(1, variables + 1) * golden % 1)
