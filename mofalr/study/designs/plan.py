"""From what a user wants to know to a list of runs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mofalr.algorithms import get_algorithm
from mofalr.errors import InputError, quoted
from mofalr.parameters import Parameter
from mofalr.spec import ProblemSpec, RunSpec, problem_spec
from mofalr.study.analysis.measures import why_unscored

MOST_RUNS = 20_000  # in one study
RUNS = Parameter(
    "runs",
    30,
    "Runs",
    "Each algorithm is run this many times on each problem, each time with a different seed. With more runs, the "
    "statistical test can detect smaller differences, but the study takes longer.",
    low=1,
    high=1_000,
)


def check_runs(count: int) -> None:
    if count > MOST_RUNS:
        raise InputError(f"A study may have at most {MOST_RUNS:,} runs. Choose fewer seeds, problems or settings.")


def check_scored(*problems: ProblemSpec) -> None:
    for why in filter(None, map(why_unscored, problems)):
        raise InputError(why)


def common_budget(specs: Sequence[RunSpec]) -> int | None:
    """Given runs with their default budgets: one that all can have, if an algorithm with models is among them."""
    small = [spec.method.evaluations for spec in specs if get_algorithm(spec.method.algorithm).uses_models]
    return max(*small, *(spec.method.params.population for spec in specs)) if small else None


def seeded(spec: RunSpec, seed: int) -> RunSpec:
    return RunSpec(spec.problem, replace(spec.method, seed=seed))


def seeds(runs: object) -> range:
    return range(1, RUNS.parse(runs) + 1)


def over_seeds(specs: Iterable[RunSpec], chosen: Sequence[int]) -> list[RunSpec]:
    """Every run with every seed. One seed is finished before the next, so that partial results compare fairly."""
    specs = list(dict.fromkeys(specs))
    check_runs(len(specs) * len(chosen))
    return [seeded(spec, seed) for seed in chosen for spec in specs]


def distinct_problems(problems: Iterable[ProblemSpec | str]) -> tuple[ProblemSpec, ...]:
    """Results are shown by a problem's name, so no two may share one."""
    by_name: dict[str, ProblemSpec] = {}
    for given in problems:
        problem = problem_spec(given) if isinstance(given, str) else given
        if by_name.setdefault(problem.name, problem) != problem:
            raise InputError(f"Two different problems are called {quoted(problem.name)}. Rename one of them.")
    if not by_name:
        raise InputError("Choose at least one problem.")
    return tuple(by_name.values())
