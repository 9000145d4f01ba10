"""The numbers by which runs are compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mofalr.pareto import Array
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.statistics import quartiles


@dataclass(frozen=True)
class Measure:
    name: str
    column: int  # of `RunScores.curve`
    sign: int  # 1 if smaller is better, −1 if larger is

    def losses(self, values: Sequence[float | None] | Array) -> Array:
        """Values turned so that smaller is better. A run with no feasible solution is worse than any other."""
        numbers = np.array(values, dtype=float)
        return np.where(np.isnan(numbers), np.inf, self.sign * numbers)

    def quartiles(self, values: Sequence[float | None] | Array) -> Array:
        """Lower, median and upper, along the first axis; NaN where one falls on runs with no feasible solution."""
        found = quartiles(self.losses(values))[:: self.sign]
        return np.where(np.isinf(found), np.nan, self.sign * found)


IGD = Measure("IGD", 1, 1)
HYPERVOLUME = Measure("hypervolume", 2, -1)


def measure_of(problem: ProblemSpec) -> Measure:
    return HYPERVOLUME if problem.build().front is None else IGD
