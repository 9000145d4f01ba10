"""One or two parameters over a grid of values, at an equal budget."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from mofalr.errors import InputError
from mofalr.files.writers.spreadsheets import Sheet
from mofalr.parameters import Parameter
from mofalr.spec import RunSpec
from mofalr.study.analysis.measures import FINAL, MeasureChoice
from mofalr.study.analysis.samples import Sample, best_place, sample_of
from mofalr.study.designs.plan import check_runs, seeded, seeds
from mofalr.study.designs.ranges import ParameterRange, spans_of, warnings_for
from mofalr.study.storage.scored_run import ScoresByRun

Point = tuple[float, ...]  # a value for each axis

STEPS = Parameter(
    "steps",
    7,
    "Values",
    "The sweep tries this many values of each parameter. More values show more detail, but they need more runs.",
    low=2,
    high=25,
)


@dataclass(frozen=True, eq=False)
class Sweep:
    """A plan. Its methods take whichever runs have finished so far."""

    base: RunSpec
    spans: tuple[ParameterRange, ...]
    axes: tuple[Point, ...]  # the values of each span
    cells: Mapping[Point, tuple[RunSpec, ...]]  # a run for each seed
    choice: MeasureChoice = FINAL

    @property
    def specs(self) -> list[RunSpec]:
        return [spec for one_seed in zip(*self.cells.values(), strict=True) for spec in one_seed]

    @property
    def warnings(self) -> list[str]:
        return warnings_for(self.base, self.spans)

    def samples(self, finished: ScoresByRun) -> dict[Point, Sample]:
        """Every cell, with the last axis changing fastest."""
        measure = self.choice.on(self.base.problem)
        return {point: sample_of(measure, specs, finished) for point, specs in self.cells.items()}

    def sheet(self, finished: ScoresByRun) -> Sheet:
        run = [self.base.problem.name, self.base.method.label]
        header = ["problem", "algorithm", *(each.name for each in self.spans), "measure", "runs"]
        return [*header, "median", "lower quartile", "upper quartile", "runs with a value", "median final"], [
            [*run, *point, s.measure.name, len(s.values), s.median, s.lower, s.upper, s.defined, s.final]
            for point, s in self.samples(finished).items()
        ]


def sweep(
    base: RunSpec,
    over: Sequence[ParameterRange | str],
    steps: object = STEPS.default,
    runs: object = 5,
    choice: MeasureChoice = FINAL,
) -> Sweep:
    """`base` with `steps` values of each parameter, and the seeds from 1 to `runs`."""
    spans, chosen = spans_of(base, over), seeds(runs)
    if len(spans) not in (1, 2):
        raise InputError(f"A sweep takes one parameter or two, not {len(spans)}.")
    axes = tuple(each.values(STEPS.parse(steps)) for each in spans)
    check_runs(prod(map(len, axes)) * len(chosen))
    choice.check([base.problem])
    cells = {}
    for point in product(*axes):
        spec = base.with_settings(**{each.name: value for each, value in zip(spans, point, strict=True)})
        cells[point] = tuple(seeded(spec, seed) for seed in chosen)
    return Sweep(base, spans, axes, cells, choice)


def best_point(samples: Mapping[Point, Sample]) -> Point | None:
    """The cell with the best median so far. Among many cells, it owes something to luck."""
    scored = {point: sample for point, sample in samples.items() if sample.final is not None}
    points = list(scored)
    return points[best_place(list(scored.values()))] if scored else None
