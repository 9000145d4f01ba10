"""The runs of one setting over several seeds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mofalr.pareto import Array
from mofalr.spec import ProblemSpec, RunSpec
from mofalr.study.progress import Records
from mofalr.study.statistics import quartiles

Sheet = tuple[list[str], list[list[object]]]  # a header and rows, as `csv_bytes` takes them


@dataclass(frozen=True)
class Measure:
    name: str
    column: int  # of `Record.curve`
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


@dataclass(frozen=True)
class Sample:
    """The final values of the runs that have finished. None stands for no feasible solution, or for no run yet."""

    measure: Measure
    specs: tuple[RunSpec, ...]
    values: tuple[float | None, ...]  # one for each of `specs`
    lower: float | None  # quartile
    median: float | None
    upper: float | None
    planned: int  # runs

    @property
    def is_complete(self) -> bool:
        return len(self.values) == self.planned

    @property
    def losses(self) -> Array:
        return self.measure.losses(self.values)

    @property
    def loss(self) -> float:
        """The median, turned so that smaller is better."""
        return float(self.measure.losses([self.median])[0])

    @property
    def typical(self) -> RunSpec | None:
        """The run in the middle: the one to show."""
        order = np.argsort(self.losses, kind="stable")
        return self.specs[order[(len(order) - 1) // 2]] if self.specs else None


def sample_of(measure: Measure, specs: Sequence[RunSpec], records: Records) -> Sample:
    found = [(spec, record) for spec in specs if (record := records.get(spec))]
    values = tuple(record.igd if measure == IGD else record.hv for _, record in found)
    return summarised(measure, tuple(spec for spec, _ in found), values, len(specs))


def summarised(measure: Measure, specs: tuple[RunSpec, ...], values: tuple[float | None, ...], planned: int) -> Sample:
    lower, median, upper = (None if np.isnan(q) else float(q) for q in measure.quartiles(values or [None]))
    return Sample(measure, specs, values, lower, median, upper, planned)
