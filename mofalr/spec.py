"""The one small value that describes a run: it is the link, the cache key, the unit of work and the store's key."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

from mofalr import limits
from mofalr.algorithms import ALGORITHMS, get_algorithm, label_of
from mofalr.algorithms.mofa_lr_plus.params import DEFAULT, Params, usual_archive_rule
from mofalr.algorithms.own_equations.symbols import EQUATIONS, SPARE
from mofalr.errors import InputError, known_name
from mofalr.parameters import EVALUATIONS, SEED, Parameter, Sizes, Value
from mofalr.problems import PROBLEMS, Problem, get_problem
from mofalr.problems.definitions.definition import Definition

DEFAULT_ALGORITHM = "mofa-lr"
USER_PROBLEM_ALGORITHM = "mofa-lr-plus"  # the default for a problem file
COSTLY_ALGORITHM = "mofa-lr-gp"
_MODEL_EVALUATIONS = replace(EVALUATIONS, default=100, high=limits.MODEL_EVALUATIONS)
_LARGER = {"evaluations": 200_000, "population": 200, "archive": 200}


@dataclass(frozen=True)
class Method:
    """How to solve a problem: everything about a run but the problem itself."""

    algorithm: str
    params: Sizes
    evaluations: int
    seed: int
    start: tuple[tuple[float, ...], ...] = ()  # designs to begin from; no link or study has any

    def settings(self) -> dict[str, Value]:
        return {"evaluations": self.evaluations, "seed": self.seed, **asdict(self.params)}

    def settings_in_use(self) -> dict[str, Value]:
        """For keys and records: without the settings for one's own equations, where they are not used."""
        settings, p = self.settings(), self.params
        if not isinstance(p, Params):
            return settings
        typed = [name for name in EQUATIONS if settings[name]]
        unused = [name for name in SPARE if not typed and settings[name] == getattr(DEFAULT, name)]
        return {name: value for name, value in settings.items() if name not in {*EQUATIONS, *unused} - {*typed}}

    @property
    def label(self) -> str:
        return label_of(self.algorithm, self.settings())


@dataclass(frozen=True)
class ProblemSpec:
    """A problem as plain data: a built-in one by name, or a user's by the text of its problem file."""

    name: str
    variables: int | None = None  # None: the usual number
    definition: str = ""
    objectives: int | None = None  # None: the usual number

    @property
    def sizes(self) -> dict[str, int]:
        """Those that are not the usual ones, by the name of their setting."""
        return {name: size for name, size in (("objectives", self.objectives), ("variables", self.variables)) if size}

    def build(self) -> Problem:
        return built(self)


@dataclass(frozen=True)
class RunSpec:
    problem: ProblemSpec
    method: Method

    @property
    def working_memory(self) -> int:
        return working_memory(self.problem.build(), self.method)

    def changed(self) -> dict[str, Value]:
        """The settings that differ from the algorithm's defaults on this problem."""
        defaults = default_settings(self.problem.build(), self.method.algorithm)
        return {name: value for name, value in self.method.settings().items() if value != defaults[name]}

    def with_settings(self, **settings: object) -> "RunSpec":
        return run_spec(self.problem, self.method.algorithm, **{**self.method.settings(), **settings})


def problem_spec(name: str, variables: Any = None, objectives: Any = None) -> ProblemSpec:
    """A checked built-in problem, in the one spelling that equal problems share."""
    problem = get_problem(name, variables, objectives)
    D, M = problem.n_variables, problem.n_objectives
    usual_D, usual_M = get_problem(name, objectives=M).n_variables, get_problem(name).n_objectives
    return ProblemSpec(problem.name, None if usual_D == D else D, objectives=None if usual_M == M else M)


def with_objectives(name: str, objectives: int | None) -> ProblemSpec:
    """A built-in problem with this many objectives, if it can have any number."""
    return problem_spec(name, objectives=None if PROBLEMS[name].objectives else objectives)


def budget_of(problem: Problem, method: Method) -> int:
    """The evaluations that a run spends: fewer than it may, if the problem has fewer points."""
    return int(min(method.evaluations, problem.details.domain.size))


def working_memory(problem: Problem, method: Method) -> int:
    """A generous guess at a run's bytes: copies of the solutions, and tables of all pairs."""
    rows = method.params.population + method.params.archive
    has_formula = any(getattr(method.params, name, "") for name in EQUATIONS)
    for_formulas = 8 * 4 * limits.EQUATION_PARTS * method.params.population * has_formula
    return (120 * rows + for_formulas) * problem.n_variables + 16 * rows**2


def definition_spec(definition: Definition) -> ProblemSpec:
    """A user's problem, in the one spelling that equal problems share."""
    return ProblemSpec(definition.name, definition=definition.to_toml())


def run_spec(problem: ProblemSpec | str, algorithm: str = DEFAULT_ALGORITHM, /, **settings: object) -> RunSpec:
    """A checked run. Values may be text, as in a flag or a link."""
    problem = problem_spec(problem) if isinstance(problem, str) else problem
    return RunSpec(problem, method_for(problem.build(), algorithm, settings))


def parameters_of(algorithm: str) -> dict[str, Parameter]:
    """Every setting that a run of this algorithm takes."""
    entry = get_algorithm(algorithm)
    return {"evaluations": _MODEL_EVALUATIONS if entry.uses_models else EVALUATIONS, "seed": SEED, **entry.parameters}


def default_settings(problem: Problem, algorithm: str) -> dict[str, Value]:
    """The algorithm's defaults under the paper's protocol, which gives three objectives more of everything."""
    entry = get_algorithm(algorithm)
    budget = parameters_of(algorithm)["evaluations"].default
    settings = {"evaluations": budget, "seed": SEED.default, **asdict(entry.defaults)}
    usual = {"evaluations": EVALUATIONS.default, **asdict(Sizes())}
    sizes = problem.details.sizes or (_LARGER if (problem.n_objectives or 2) > 2 else {})
    # A plug-in's algorithm keeps the sizes that it has chosen.
    settings |= {name: size for name, size in sizes.items() if settings[name] == usual[name]}
    settings |= {name: getattr(entry.defaults, name) for name in entry.own_sizes}
    if entry.has_fixed_population:
        settings["population"] = entry.defaults.population
    if settings.get("archive_rule") == "auto" and problem.n_objectives:  # so that the page and the store name the rule
        settings["archive_rule"] = usual_archive_rule(problem.n_objectives)
    return settings


def method_for(problem: Problem, algorithm: str, settings: Mapping[str, object], known: int = 0) -> Method:
    """Check `settings` and fill in the rest. A value of None stands for the default.

    `known` counts the results that can stand in the first population at no cost.
    """
    entry = get_algorithm(algorithm)
    if problem.constrained and not entry.handles_constraints:
        able = ", ".join(name for name, other in ALGORITHMS.items() if other.handles_constraints)
        raise InputError(f"{entry.name} cannot handle constraints. Use one of these algorithms: {able}.")
    parameters = parameters_of(entry.name) | {"evaluations": EVALUATIONS}
    values: dict[str, Any] = default_settings(problem, entry.name)
    for given, raw in settings.items():
        name = known_name(f"{entry.name} setting", given, parameters)
        if raw is not None:
            values[name] = parameters[name].parse(raw)
    evaluations, seed = values.pop("evaluations"), values.pop("seed")
    if entry.uses_models:
        from mofalr.algorithms.mofa_lr_gp.proposal import check_variables  # slow to import

        check_variables(problem.details.domain)
        if evaluations > limits.MODEL_EVALUATIONS:
            raise InputError(
                f"{entry.name} is for costly problems, and takes a budget of at most {limits.MODEL_EVALUATIONS} "
                f"evaluations, not {evaluations:,}. Lower the budget, or use {USER_PROBLEM_ALGORITHM}."
            )
    if entry.has_fixed_population:
        values["population"] = entry.defaults.population
    if evaluations + known < values["population"]:
        less = f", minus the {known:,} known designs" * bool(known)
        raise InputError(
            f"The budget of evaluations ({evaluations:,}) must be at least the population "
            f"({values['population']:,}){less}. Raise the budget, or lower the population."
        )
    if not entry.has_archive:
        values["archive"] = values["population"]  # it returns its population
    return Method(entry.name, replace(entry.defaults, **values), evaluations, seed)


@lru_cache(maxsize=64)
def built(spec: ProblemSpec) -> Problem:
    if spec.definition:
        return Definition.from_toml(spec.definition).problem()
    return get_problem(spec.name, spec.variables, spec.objectives)
