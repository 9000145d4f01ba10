"""Giving a user's problem or algorithm a name, by which every page and command knows it."""

import hashlib
import inspect
import os
import re
import warnings
from collections.abc import Collection
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from mofalr import limits, spec
from mofalr.algorithms import ALGORITHMS
from mofalr.algorithms.base import Algorithm
from mofalr.algorithms.checks import checked_algorithm
from mofalr.errors import InputError, quoted
from mofalr.evaluation.evaluator import Batch
from mofalr.evaluation.options import Options
from mofalr.parameters import EVALUATIONS, Sizes, declared
from mofalr.pareto import Array
from mofalr.problems import PROBLEMS, YIELDING, Problem
from mofalr.problems.definitions.cells import as_text
from mofalr.problems.foreign import is_pymoo_problem
from mofalr.problems.problem import changed
from mofalr.problems.suites.benchmark import check_fixed
from mofalr.run import as_problem
from mofalr.scoring import checked_front, front_warnings

FAMILY = "Yours"
_SIZES = {"evaluations": 2_000, "population": 40}  # modest, because a function that is worth a plug-in is seldom quick
_PROBES = 20
_FRONT_ADVICE = (
    "To score {} by IGD, give it a reference front: write register(problem, front=…) with an array, "
    "such as pymoo's problem.pareto_front(), or with a file's path."
)


@dataclass(frozen=True)
class Registration:
    """Where `register` was called."""

    file: str
    line: int
    digest: str  # of the plug-in that was being loaded, if any

    def __str__(self) -> str:
        return f"{Path(self.file).name}, line {self.line}"


@dataclass
class Registry:
    problems: dict[str, Registration] = field(default_factory=dict)
    algorithms: dict[str, Registration] = field(default_factory=dict)
    loading: str = ""  # the digest of the plug-in whose code is running
    timeout: float | None = None  # for the calls that count a problem's objectives


REGISTERED = Registry()


@dataclass(frozen=True)
class PluginProblem:
    name: str
    problem: Problem
    revision: str
    family: str = FAMILY

    @property
    def objectives(self) -> int | None:
        return self.problem.n_objectives

    def least_variables(self, objectives: int) -> int | None:
        return None

    def build(self, variables: int | None = None, objectives: int | None = None) -> Problem:
        check_fixed(self.name, "variables", self.problem.n_variables, variables)
        check_fixed(self.name, "objectives", self.objectives or 0, objectives)
        return self.problem


def register(
    thing: Any,
    name: str | None = None,
    *,
    evaluations: int | None = None,
    population: int | None = None,
    front: Any = None,
) -> None:
    """Register a problem or an algorithm, so that you can use it by its name.

    If you call `register` in a file that you give as `--plugin`, the name works on every page and in every command.

    Parameters
    ----------
    thing
        A `Problem`, an `Algorithm`, or a problem or an algorithm from pymoo.
    name
        The name to register. The default is the object's own name, or the name of its class.
    evaluations, population
        Only for a problem. These are the default budget and the default population of its runs. If you leave them out,
        they are 2,000 and 40. The archive is as large as the population.
    front
        Only for a problem. This is the reference front for IGD. Give a table with a row for each point, or a path.
        pymoo's own `pareto_front()` is never called for you, because it may download a file.

    Examples
    --------
    >>> register(Problem(lambda x: (x[0], 1 - x[0]), [0], [1]), name="seesaw", evaluations=200)
    >>> minimize("seesaw", "mofa-lr-plus").evaluations
    200
    """
    caller: Any = inspect.currentframe()
    place = Registration(caller.f_back.f_code.co_filename, caller.f_back.f_lineno, REGISTERED.loading)
    sizes = {key: size for key, size in (("evaluations", evaluations), ("population", population)) if size is not None}
    if isinstance(thing, Problem) or is_pymoo_problem(thing):
        problem = as_problem(thing)
        name = _free_name(problem.name if name is None else name, PROBLEMS, REGISTERED.problems, place, YIELDING)
        problem, revision = named_problem(problem, name, sizes), place.digest
        if front is not None:
            points = _given_front(front, problem)
            problem = changed(problem, front=points, front_label="Reference front")
            revision += hashlib.sha256(points.tobytes()).hexdigest()  # stored scores hold for this front only
        elif is_pymoo_problem(thing):
            problem = changed(problem, front_advice=_FRONT_ADVICE.format(name))
        _put(PluginProblem(name, problem, revision), PROBLEMS, REGISTERED.problems, place)
        spec.built.cache_clear()
    elif front is not None:
        raise InputError("front can be given only for a problem. An algorithm never sees the reference front.")
    elif sizes:
        raise InputError(
            "evaluations and population can be given only for a problem. An algorithm has its own defaults."
        )
    else:
        algorithm = as_algorithm(thing, name)
        name = _free_name(algorithm.name if name is None else name, ALGORITHMS, REGISTERED.algorithms, place)
        _put(checked_algorithm(replace(algorithm, name=name)), ALGORITHMS, REGISTERED.algorithms, place)


def as_algorithm(thing: Any, name: str | None) -> Algorithm:
    if isinstance(thing, Algorithm):
        return thing
    if isinstance(thing, type):
        raise InputError(f"register takes an object, not a class: write {thing.__name__}(…).")
    if all(hasattr(thing, method) for method in ("setup", "next", "infill", "advance")):
        from mofalr.plugins.pymoo_algorithm import from_pymoo  # pymoo is optional

        return from_pymoo(thing, name)
    hint = " Wrap a function as Problem(f, lower, upper)." * callable(thing)
    raise InputError(f"register takes a problem or an algorithm, not {quoted(thing)}.{hint}")


def _free_name(
    given: Any,
    taken: dict[str, Any],
    registered: dict[str, Registration],
    place: Registration,
    yielding: Collection[str] = (),
) -> str:
    name = as_text(given, "The name", 40)
    if re.search(r"[,/\\]|\.toml$", name, re.IGNORECASE):
        raise InputError(f"The name {quoted(name)} must not contain a comma or a slash, and must not end in .toml.")
    if other := next((other for other in taken if other.lower() == name.lower()), None):
        # Outside a plug-in, the same name again is a notebook's cell that has been run again.
        is_taken = bool(place.digest) if other in registered else other not in yielding
        if is_taken:
            owner = f"in {registered[other]}" if other in registered else "by mofalr itself"
            raise InputError(f'The name {quoted(name)} is taken {owner}. Give another name, as in name="my-{name}".')
    return name


def _put(entry: Any, taken: dict[str, Any], registered: dict[str, Registration], place: Registration) -> None:
    """In place of whatever has its name, in any letter case."""
    for other in [other for other in taken if other.lower() == entry.name.lower()]:
        del taken[other]
        registered.pop(other, None)
    taken[entry.name], registered[entry.name] = entry, place


def _given_front(front: Any, problem: Problem) -> Array:
    notes: tuple[str, ...] = ()
    if isinstance(front, str | os.PathLike):
        from mofalr.files.front_reader import load_front  # slow to import

        read = load_front(Path(front), problem)
        front, notes = read.points, read.notes
    elif sorted(map(str, getattr(front, "columns", ()))) == sorted(names := list(problem.objective_names or ())):
        front = front.rename(columns=str)[names]  # a DataFrame's columns are matched by name
    points = checked_front(front, problem).copy()
    for note in (*notes, *front_warnings(points, problem.signs)):
        warnings.warn(note, stacklevel=3)
    return points


def named_problem(given: Problem, name: str, sizes: dict[str, int]) -> Problem:
    given.details.check_computed()
    parameters = {"evaluations": EVALUATIONS, **declared(Sizes)}
    sizes = {key: parameters[key].parse(size) for key, size in (_SIZES | sizes).items()}
    sizes["archive"] = sizes["population"] = min(sizes["population"], sizes["evaluations"])
    M, labels = (given.n_objectives, given.details.labels) if given.n_objectives else _probed(given)
    if M > limits.OBJECTIVES:
        raise InputError(f"{name} has {M} objectives; the dashboard shows at most {limits.OBJECTIVES}.")
    names = tuple(map(str, labels or (f"f{m + 1}" for m in range(M))))
    problem = changed(given, n_objectives=M, objective_names=names, labels=labels, signs=given.signs * np.ones(M))
    problem = changed(problem, name=name, built_in=False, sizes=sizes)
    return problem if problem.front is None else changed(problem, front=checked_front(problem.front, problem))


def _probed(problem: Problem) -> tuple[int, tuple[Any, ...] | None]:
    """The number of objectives, and the labels that f gives them."""
    domain, only_f = problem.details.domain, changed(problem, functions={"f": problem.details.functions["f"]})
    X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (_PROBES, problem.n_variables))
    probes = Batch(np.arange(_PROBES), domain.values(domain.positions(X)))
    with closing(Options(timeout=REGISTERED.timeout).calls(only_f)) as evaluator:
        for k in range(_PROBES):
            [answers] = evaluator.evaluate(probes[k : k + 1])
            if answers.F.shape[1] > 1:
                return answers.F.shape[1], evaluator.caller.reader.labels
    raise InputError(
        f"Your objective function gave None or NaN for all {_PROBES} designs that were tried, so the number of "
        "objectives is unknown. Give objective_names."
    )
