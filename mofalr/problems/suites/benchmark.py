"""A test problem whose size can be chosen, and its shifted form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.parameters import OBJECTIVES, VARIABLES
from mofalr.pareto import Array
from mofalr.problems.problem import ArrayProblem, Problem, changed

FRONT_POINTS = 10_000


@dataclass(frozen=True)
class Benchmark:
    """The first variables set the position along the front; the rest, the distance from it. M counts objectives."""

    name: str
    f: Callable[[Array, int], Array]  # of X and M
    front: Callable[[int], Array]  # of M
    objectives: int | None  # None: any number
    distance_variables: int
    bounds: Callable[[int], tuple[Array, Array]] = lambda size: (np.zeros(size), np.ones(size))
    position_variables: Callable[[int], int] = lambda M: M - 1
    group: int = 1  # the distance variables come in groups of this size
    least_distance: int = 1  # the fewest distance variables
    true_up_to: int = int(OBJECTIVES.high)  # with more objectives, `front` is only what its authors intended
    target: float | None = None  # see `Details`
    revision: int = 1  # raise it when f or the front changes, so that stored results are not reused

    @property
    def family(self) -> str:
        return "Shifted" if self.name.endswith("-shifted") else self.name.rstrip("0123456789")

    def least_variables(self, objectives: int) -> int:
        return self.position_variables(objectives) + max(self.group, self.least_distance)

    def build(self, variables: int | None = None, objectives: int | None = None) -> Problem:
        if self.objectives:
            check_fixed(self.name, "objectives", self.objectives, objectives)
        M = self.objectives or OBJECTIVES.parse(OBJECTIVES.default if objectives is None else objectives)
        first = self.position_variables(M)
        usual = first + self.distance_variables
        size = usual if variables is None else replace(VARIABLES, low=self.least_variables(M)).parse(variables)
        if (size - first) % self.group:
            raise InputError(
                f"{self.name} uses the variables after the first {first} in pairs, so the number of these variables "
                "must be even."
            )
        problem = ArrayProblem(
            lambda X: self.f(X, M),
            *self.bounds(size),
            scale_objectives=False,
            vectorized=True,
            name=self.name,
            objective_names=[f"f{m + 1}" for m in range(M)],
            front=partial(self.front, M),
        )
        label = "True front" if self.true_up_to >= M else "Intended front"
        return changed(problem, built_in=True, front_label=label, target=self.target)


def check_fixed(name: str, what: str, fixed: int, given: object) -> None:
    if given not in (None, fixed, str(fixed)):
        raise InputError(f"{name} always has {fixed} {what}, not {quoted(given)}.")


def shifted(original: Benchmark, amount: float = 1.0) -> Benchmark:
    """The same front, with the optimum of each distance variable moved from 0 to `amount` times its offset."""

    def f(X: Array, M: int) -> Array:
        first, size = original.position_variables(M), X.shape[1]
        optimum = (amount * original.bounds(size)[1] * offsets(size))[first:]
        return original.f(np.hstack([X[:, :first], np.abs(X[:, first:] - optimum)]), M)

    return replace(original, name=f"{original.name}-shifted", f=f)


def offsets(variables: int) -> Array:
    """A different share of the upper bound, from 0.15 to 0.6, for each variable. These never change."""
    golden = 0.6180339887498949  # its multiples, modulo 1, never repeat and spread evenly
    return 0.15 + 0.45 * (np.arange(1, variables + 1) * golden % 1)
