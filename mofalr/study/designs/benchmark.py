"""The runs of a benchmark: algorithms against problems."""

from collections.abc import Iterable, Mapping, Sequence

from mofalr.errors import InputError, known_name
from mofalr.spec import ProblemSpec, RunSpec, parameters_of, run_spec
from mofalr.study.designs.plan import (
    distinct_problems,
    over_seeds,
    seeds,
)


def table_specs(
    problems: Iterable[ProblemSpec | str], algorithms: Sequence[str], runs: object, settings: Mapping[str, object]
) -> list[RunSpec]:
    """Each algorithm on each problem, with the seeds from 1 to `runs`. A setting goes to those that have it."""
    if not algorithms:
        raise InputError("Choose at least one algorithm.")
    known = {name: None for algorithm in algorithms for name in parameters_of(algorithm)}
    settings = {known_name("setting", name, known): value for name, value in settings.items()}
    if "seed" in settings:
        raise InputError("The seeds go from 1 to the number of runs, so seed cannot be set.")
    cells = [
        run_spec(problem, algorithm, **{name: settings[name] for name in settings if name in parameters_of(algorithm)})
        for problem in distinct_problems(problems)
        for algorithm in algorithms
    ]
    return over_seeds(cells, seeds(runs))
