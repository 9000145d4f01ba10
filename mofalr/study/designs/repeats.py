"""The command or the script that repeats a study."""

import shlex
import tokenize
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any

from mofalr.algorithms import ALGORITHMS, BUILT_IN, get_algorithm
from mofalr.algorithms.base import Algorithm
from mofalr.algorithms.checks import checked_algorithm
from mofalr.algorithms.presets import Search
from mofalr.plugins.given import GIVEN_ALGORITHMS, GivenProblem
from mofalr.plugins.registry import REGISTERED
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.results import Column, Repeat


def command(words: Iterable[object]) -> Repeat:
    """`words` follow "mofalr bench"."""
    return Repeat("repeat.sh", shlex.join(["mofalr", "bench", *map(str, words), "--report", "report"]) + "\n")


def script(
    columns: Sequence[Column], problems: Sequence[ProblemSpec], runs: int, settings: Mapping[str, object]
) -> Repeat:
    """For columns and problems that have names. `settings` are for every column that has them."""
    places = [REGISTERED.algorithms.get(column.algorithm) for column in columns]
    places += [REGISTERED.problems.get(problem.name) for problem in problems if not problem.definition]
    plugins = dict.fromkeys(place.file for place in places if place)
    opening = ["import runpy", *(f"runpy.run_path({file!r})" for file in plugins)] * bool(plugins)
    return python(list(map(_algorithm_code, columns)), list(map(problem_code, problems)), runs, settings, opening)


def for_objects(
    columns: Sequence[Column],
    problems: Sequence[ProblemSpec],
    runs: int,
    settings: Mapping[str, object],
    caller: Mapping[str, Any],
) -> Repeat:
    """For a call of `bench`. `caller` is the globals of the code that made it.

    Names, settings and formulas can be written out. The user's own code cannot, so their script is then the answer.
    """
    algorithms = [_variant_code(c) if c.algorithm in GIVEN_ALGORITHMS else repr(c.algorithm) for c in columns]
    codes = [None if isinstance(problem, GivenProblem) else problem_code(problem) for problem in problems]
    names = [column.name for column in columns] + [problem.name for problem in problems]
    missing = [name for name, code in zip(names, algorithms + codes, strict=True) if code is None]
    if missing and caller.get("__name__") == "__main__":
        with suppress(KeyError, OSError, ValueError, SyntaxError), tokenize.open(caller["__file__"]) as file:
            return Repeat("repeat.py", file.read())
    written = [code or f"own[{name!r}]" for name, code in zip(names, algorithms + codes, strict=True)]
    own = [
        "",
        "# These were defined in Python, so mofalr cannot write them here. Replace each ... with your definition.",
    ]
    own += ["own = {", *(f"    {name!r}: ...," for name in missing), "}"]
    return python(written[: len(columns)], written[len(columns) :], runs, settings, own * bool(missing))


def _variant_code(column: Column) -> str | None:
    """The shortest call of `variant` that gives it, if it differs from a built-in algorithm in settings alone."""
    entry, codes = get_algorithm(column.algorithm), []
    for base in (ALGORITHMS[name] for name in sorted(BUILT_IN)):
        if _apart_from_settings(base) == _apart_from_settings(entry):
            settings = asdict(entry.defaults).items()
            changes = {name: v for name, v in settings if v != getattr(base.defaults, name) or name in entry.own_sizes}
            codes.append(_algorithm_code(Column(column.name, column.label, base.name, changes)))
    return min(codes, key=len, default=None)


def _apart_from_settings(algorithm: Algorithm) -> tuple[object, ...]:
    search: object = algorithm.search
    if isinstance(search, partial) and search.args and not search.keywords:  # as checked_algorithm wraps it
        search = search.args[0] if search.func.__module__ == checked_algorithm.__module__ else search
    return search.functions if isinstance(search, Search) else search, algorithm.revision, type(algorithm.defaults)


def python(
    algorithms: Sequence[str],
    problems: Sequence[str],
    runs: int,
    settings: Mapping[str, object],
    opening: Sequence[str] = (),
) -> Repeat:
    """`algorithms` and `problems` are Python expressions, and `opening` is the lines that they need."""
    given = "".join(f", {name}={value!r}" for name, value in settings.items() if value is not None)
    lines = ["from mofalr import bench, get_problem, parse_problem, variant", *opening, ""]
    for name, codes in (("algorithms", algorithms), ("problems", problems)):
        lines += [f"{name} = [", *(f"    {code}," for code in codes), "]"]
    lines += [f"study = bench(algorithms, problems, runs={runs}{given})", 'study.report("report")']
    return Repeat("repeat.py", "\n".join(lines) + "\n")


def problem_code(problem: ProblemSpec) -> str:
    if problem.definition:
        return f"parse_problem({problem.definition!r})"
    sizes = "".join(f", {name}={size}" for name, size in problem.sizes.items())
    return f"get_problem({problem.name!r}{sizes})" if sizes else repr(problem.name)


def _algorithm_code(column: Column) -> str:
    entry, name = get_algorithm(column.algorithm), column.name.strip()
    changes = "".join(f", {each}={value!r}" for each, value in column.settings.items() if each in entry.usable)
    if not changes and name.lower() in (entry.name.lower(), entry.title.lower()):
        return repr(entry.name)
    is_taken = name.lower() in {word.lower() for each in BUILT_IN for word in (each, ALGORITHMS[each].title)}
    return f"variant({entry.name!r}, {name + ' (variant)' * is_taken!r}{changes})"
