"""The runs of a benchmark: algorithms against problems."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mofalr.errors import InputError, known_name, quoted
from mofalr.spec import ProblemSpec, RunSpec, parameters_of, run_spec
from mofalr.study.analysis.indicators import INDICATORS, FinalSet
from mofalr.study.analysis.measures import FINAL, MeasureChoice
from mofalr.study.analysis.results import Column, Repeat, StudyResults
from mofalr.study.designs.plan import check_runs, common_budget, distinct_problems, seeded, seeds
from mofalr.study.designs.repeats import script
from mofalr.study.storage.scored_run import ScoresByRun

_RENAME = "Use variant or register to give each its own name."


@dataclass(frozen=True, eq=False)
class Benchmark:
    """A plan."""

    columns: tuple[Column, ...]
    problems: tuple[ProblemSpec, ...]
    cells: Mapping[tuple[str, str], tuple[RunSpec, ...]]  # by the names of a problem and a column: a run for each seed
    repeat: Repeat
    choice: MeasureChoice = FINAL

    @property
    def specs(self) -> list[RunSpec]:
        """One seed is finished before the next, so that partial results compare fairly."""
        return [spec for one_seed in zip(*self.cells.values(), strict=True) for spec in one_seed]

    @property
    def runs(self) -> int:
        return len(next(iter(self.cells.values())))

    def results(self, finished: ScoresByRun, final_set: FinalSet) -> StudyResults:
        return StudyResults(self.columns, self.problems, self.cells, finished, final_set, self.repeat, self.choice)


def benchmark(
    problems: Iterable[ProblemSpec | str],
    algorithms: Sequence[str | tuple[str, str]],
    runs: object,
    settings: Mapping[str, object],
    choice: MeasureChoice = FINAL,
) -> Benchmark:
    """Each algorithm on each problem, with the seeds from 1 to `runs`. A setting goes to those that have it.

    An algorithm may be a pair: the user's name for it, and the one that its runs have.
    """
    if not algorithms:
        raise InputError("Choose at least one algorithm.")
    names: dict[str, str] = {}
    for name, algorithm in ((each, each) if isinstance(each, str) else each for each in algorithms):
        if names.setdefault(name, algorithm) != algorithm:
            raise InputError(f"Two different algorithms are called {quoted(name)}. {_RENAME}")
    known = {name: None for algorithm in names.values() for name in parameters_of(algorithm)}
    settings = {known_name("setting", name, known): value for name, value in settings.items() if value is not None}
    if "seed" in settings:
        raise InputError("The seeds go from 1 to the number of runs, so seed cannot be set.")
    columns = tuple(
        replace(Column.of(algorithm, _taken(settings, algorithm)), name=name) for name, algorithm in names.items()
    )
    on, chosen = distinct_problems(problems), seeds(runs)
    for problem in on:
        problem.build().details.check_computed()
    first = {(p.name, c.name): run_spec(p, c.algorithm, **c.settings) for p in on for c in columns}
    if "evaluations" not in settings and (budget := common_budget(list(first.values()))):
        return benchmark(on, algorithms, runs, settings | {"evaluations": budget}, choice)
    check_runs(len(first) * len(chosen))
    if choice.indicator:  # a problem that lacks it is left out of the table, unless all do
        choice.check([problem for problem in on if not INDICATORS[choice.indicator].why_not_on(problem)] or on)
    cells = {cell: tuple(seeded(spec, seed) for seed in chosen) for cell, spec in first.items()}
    repeat = script([replace(column, settings={}) for column in columns], on, len(chosen), settings)
    return Benchmark(columns, on, cells, repeat, choice)


def _taken(settings: Mapping[str, object], algorithm: str) -> dict[str, object]:
    return {name: value for name, value in settings.items() if name in parameters_of(algorithm)}
