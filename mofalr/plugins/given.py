"""Problems and algorithms that a study is given as objects, as in a notebook. Workers get copies of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from mofalr.algorithms import ALGORITHMS, BUILT_IN, UNREGISTERED, get_algorithm
from mofalr.algorithms.base import Algorithm
from mofalr.algorithms.checks import checked_algorithm
from mofalr.algorithms.presets import Search
from mofalr.errors import InputError, quoted
from mofalr.plugins.registry import REGISTERED, as_algorithm, named_problem
from mofalr.problems import PROBLEMS, Problem
from mofalr.problems.definitions.cells import as_text
from mofalr.problems.foreign import is_pymoo_problem
from mofalr.problems.problem import changed
from mofalr.run import as_problem
from mofalr.scoring import PILOTS, problem_scorer
from mofalr.spec import ProblemSpec, problem_spec

if TYPE_CHECKING:
    from mofalr.plugins.identity import Identity


@dataclass(frozen=True)
class Copy:
    """An object as it was when the study began, so that a later edit cannot mix two versions."""

    identity: "Identity"
    packed: bytes = field(compare=False, repr=False)

    def opened(self) -> Any:
        from mofalr.evaluation.packing import unpacked  # cloudpickle is slow to import

        return unpacked(self.packed)["(whole)"]


@dataclass(frozen=True, kw_only=True)
class GivenProblem(ProblemSpec):
    copy: Copy
    problem: Problem = field(compare=False)

    def build(self) -> Problem:
        return self.problem

    def __reduce__(self) -> tuple[Any, ...]:
        return _opened_problem, (self.name, self.copy)


GIVEN_ALGORITHMS: dict[str, Copy] = {}  # by their names in UNREGISTERED


def spec_for(given: Any, **sizes: Any) -> ProblemSpec:
    """For a name, a `Problem` or a pymoo problem. `sizes` are the objectives and variables of a named one."""
    if isinstance(given, str):
        named = problem_spec(given, **sizes)
        place = REGISTERED.problems.get(named.name)
        if not place or place.digest:  # a worker knows it, or loads its plug-in
            return named
        given = PROBLEMS[named.name].build(None, None)
    elif not (isinstance(given, Problem) or is_pymoo_problem(given)):
        hint = " Wrap a function as Problem(f, lower, upper)." * callable(given)
        raise InputError(f"A problem must be a name, a Problem or a pymoo problem, not {quoted(given)}.{hint}")
    elif sizes:
        raise InputError(f"{' and '.join(sizes)} can be set only for a problem that is given by its name.")
    problem = as_problem(given)
    if problem.built_in:
        return problem_spec(problem.name, problem.n_variables, problem.n_objectives)
    if problem.details.definition and problem.front is None and not problem.details.sizes:
        return ProblemSpec(problem.name, definition=problem.details.definition)
    return _given_problem(problem)


def run_pilot(spec: ProblemSpec) -> None:
    """Where one is needed. It is that of a registered problem, since a user's function may be costly."""
    if isinstance(spec, GivenProblem) and spec.problem.front is None:
        problem_scorer(as_registered := named_problem(spec.problem, spec.name, dict(spec.problem.details.sizes or {})))
        PILOTS[spec.problem] = PILOTS[as_registered]


def name_for(given: Any) -> tuple[str, str]:
    """For a name, an `Algorithm` or one of pymoo's: the user's name for it, and the one for its runs."""
    if isinstance(given, str):
        algorithm = get_algorithm(given)
        place = REGISTERED.algorithms.get(algorithm.name)
        if not place or place.digest:
            return algorithm.name, algorithm.name
    elif any(given is ALGORITHMS[name] for name in BUILT_IN):
        return given.name, given.name
    else:
        if isinstance(given, type) or not (isinstance(given, Algorithm) or hasattr(given, "infill")):
            hint = f" Write {given.__name__}(…)." if isinstance(given, type) else ""
            raise InputError(
                f"An algorithm must be a name, an Algorithm or a pymoo algorithm, not {quoted(given)}.{hint}"
            )
        algorithm = checked_algorithm(as_algorithm(given, None))
    from mofalr.plugins.identity import identity

    name = as_text(algorithm.name, "The algorithm's name", 40)
    ours = {word.lower() for each in BUILT_IN for word in (each, ALGORITHMS[each].title)}
    for word in (word for word in (name, algorithm.title) if word.lower() in ours):
        raise InputError(f"The name {quoted(word)} belongs to a built-in algorithm. Give your algorithm another name.")
    found = identity(replace(algorithm, idea="", source=""))
    algorithm = replace(algorithm, name=f"{name}@{found.digest}")
    functions = algorithm.search.functions if isinstance(algorithm.search, Search) else {"search": algorithm.search}
    GIVEN_ALGORITHMS[algorithm.name] = _copy(algorithm, name, found, {**functions, "defaults": algorithm.defaults})
    UNREGISTERED[algorithm.name] = algorithm
    return name, algorithm.name


def receive(copy: Copy) -> None:
    """In a worker: know an algorithm by the name that its runs have."""
    algorithm: Algorithm = copy.opened()
    UNREGISTERED[algorithm.name] = algorithm


def _given_problem(given: Problem) -> GivenProblem:
    from mofalr.plugins.identity import identity

    name = as_text(given.name, "The problem's name", 80)
    found = identity(
        (given.front, changed(given, functions={}, rounding_check=None) if given.details.definition else given)
    )
    problem = changed(named_problem(given, name, {}), sizes=given.details.sizes)  # it has counted the objectives
    return GivenProblem(name, copy=_copy(problem, name, found, problem.details.functions), problem=problem)


def _opened_problem(name: str, copy: Copy) -> GivenProblem:
    return GivenProblem(name, copy=copy, problem=copy.opened())


def _copy(whole: Any, name: str, found: "Identity", functions: Mapping[str, Any]) -> Copy:
    from mofalr.evaluation.packing import packed

    try:
        return Copy(found, packed({**functions, "(whole)": whole}))
    except InputError as error:
        raise InputError(
            f"{name} cannot be sent to the processes that make a study's runs: {error.__context__}. "
            "Create that object inside the function."
        ) from None
