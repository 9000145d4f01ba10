"""One or two parameters over a grid of values, at an equal budget."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.errors import InputError, known_name
from mofalr.parameters import Parameter
from mofalr.spec import RunSpec
from mofalr.study.plan import CAVEAT_MARK, check_runs, check_scored, label_of, seeded, seeds
from mofalr.study.progress import Records
from mofalr.study.samples import Sample, Sheet, measure_of, sample_of

Point = tuple[float, ...]  # a value for each axis

STEPS = Parameter("steps", 7, "Values", "How many values of the parameter are tried.", low=2, high=25)
# Where it is worth looking, unless the user says otherwise.
_RANGES = {"gamma": (0.01, 100), "beta0": (0, 3), "alpha": (0.002, 2), "population": (10, 400), "archive": (10, 400)}


@dataclass(frozen=True)
class Span:
    """The range in which to vary a parameter."""

    parameter: Parameter
    low: float
    high: float

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def log(self) -> bool:
        return self.parameter.log and self.low > 0

    @property
    def whole(self) -> bool:
        return isinstance(self.parameter.default, int)

    def values(self, steps: int) -> tuple[float, ...]:
        """Evenly spread, and rounded so that a link or a label can give them exactly."""
        spread = (np.geomspace if self.log else np.linspace)(self.low, self.high, steps)[1:-1]
        inner = (round(value) if self.whole else float(f"{value:.3g}") for value in spread)
        return tuple(sorted({self.low, self.high, *(value for value in inner if self.low < value < self.high)}))


def tunable(base: RunSpec) -> dict[str, Parameter]:
    """The parameters that can be swept or searched for this run's algorithm."""
    algorithm = get_algorithm(base.method.algorithm)
    names = [name for name in _RANGES if name in algorithm.usable]
    return {name: algorithm.parameters[name] for name in names}


def span(base: RunSpec, name: str, low: object = None, high: object = None) -> Span:
    parameters = tunable(base)
    parameter = parameters[known_name(f"{base.method.algorithm} parameter to tune", name, parameters)]
    usual = _RANGES[parameter.name]
    least, most = max(usual[0], parameter.low), min(usual[1], parameter.high)
    if parameter.name == "population":
        most = min(most, base.method.evaluations)
    least, most = parameter.parse(least if low is None else low), parameter.parse(most if high is None else high)
    if least >= most:
        raise InputError(f"The lowest {parameter.name} ({least:g}) must be below the highest ({most:g}).")
    base.but(**{parameter.name: most})  # refuses a population beyond the budget
    return Span(parameter, least, most)


def spans_of(base: RunSpec, given: Iterable[Span | str]) -> tuple[Span, ...]:
    """A name stands for the parameter's usual range."""
    check_scored(base.problem)
    spans = tuple(span(base, each) if isinstance(each, str) else each for each in given)
    if len({each.name for each in spans}) < len(spans):
        raise InputError("Choose each parameter only once.")
    return spans


def warnings_for(base: RunSpec, spans: Sequence[Span]) -> list[str]:
    """What would mislead someone who varies these parameters."""
    algorithm, names = get_algorithm(base.method.algorithm), [each.name for each in spans]
    warnings = [f"{CAVEAT_MARK} {algorithm.caveat}"] if algorithm.caveat else []
    size = "archive" if algorithm.has_archive else "population"
    if size in names:
        warnings.append(
            f"A larger {size} lowers IGD and raises hypervolume by itself, because more points cover the front more "
            "densely. That is no sign of a better search."
        )
    inactive = algorithm.inactive(base.but(**{each.name: each.high for each in spans}).method.params)
    return warnings + [
        f"{s.parameter.title} has no effect here. {inactive[s.name]}" for s in spans if s.name in inactive
    ]


@dataclass(frozen=True, eq=False)
class Sweep:
    """A plan. Its methods take whichever records there are so far."""

    base: RunSpec
    spans: tuple[Span, ...]
    axes: tuple[Point, ...]  # the values of each span
    cells: Mapping[Point, tuple[RunSpec, ...]]  # a run for each seed

    @property
    def specs(self) -> list[RunSpec]:
        return [spec for one_seed in zip(*self.cells.values(), strict=True) for spec in one_seed]

    @property
    def warnings(self) -> list[str]:
        return warnings_for(self.base, self.spans)

    def samples(self, records: Records) -> dict[Point, Sample]:
        """Every cell, with the last axis changing fastest."""
        measure = measure_of(self.base.problem)
        return {point: sample_of(measure, specs, records) for point, specs in self.cells.items()}

    def sheet(self, records: Records) -> Sheet:
        run = [self.base.problem.name, label_of(self.base.method.algorithm)]
        header = ["problem", "algorithm", *(each.name for each in self.spans), "measure", "runs"]
        return [*header, "median", "lower quartile", "upper quartile"], [
            [*run, *point, sample.measure.name, len(sample.values), sample.median, sample.lower, sample.upper]
            for point, sample in self.samples(records).items()
        ]


def sweep(base: RunSpec, over: Sequence[Span | str], steps: object = STEPS.default, runs: object = 5) -> Sweep:
    """`base` with `steps` values of each parameter, and the seeds from 1 to `runs`."""
    spans, chosen = spans_of(base, over), seeds(runs)
    if len(spans) not in (1, 2):
        raise InputError(f"A sweep takes one parameter or two, not {len(spans)}.")
    axes = tuple(each.values(STEPS.parse(steps)) for each in spans)
    check_runs(prod(map(len, axes)) * len(chosen))
    cells = {}
    for point in product(*axes):
        spec = base.but(**{each.name: value for each, value in zip(spans, point, strict=True)})
        cells[point] = tuple(seeded(spec, seed) for seed in chosen)
    return Sweep(base, spans, axes, cells)


def best_point(samples: Mapping[Point, Sample]) -> Point | None:
    """The cell with the best median so far. Among many cells, it owes something to luck."""
    scored = {point: sample.loss for point, sample in samples.items() if sample.median is not None}
    return min(scored, key=scored.__getitem__, default=None)
