"""A run as the settings of a link, and back. A bad setting gives a notice and its default, never an error."""

import base64
import binascii
import hashlib
import zlib
from collections.abc import Mapping
from functools import lru_cache

from mofalr.algorithms import get_algorithm
from mofalr.errors import InputError, quoted, suggestion
from mofalr.parameters import Parameter, Value
from mofalr.problems.definitions.definition import Definition
from mofalr.spec import (
    DEFAULT_ALGORITHM,
    ProblemSpec,
    RunSpec,
    default_settings,
    definition_spec,
    parameters_of,
    problem_spec,
    run_spec,
)
from mofalr.ui.state import kept

Query = dict[str, str]

DEFAULT_PROBLEM = "ZDT1"
LONGEST_DEFINITION = 7_000  # characters in a link; servers and mail programs cut longer ones
_LONGEST_UNPACKED = 2**20


def as_text(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0")


def fits_a_link(problem: ProblemSpec) -> bool:
    return len(packed(problem.definition)) <= LONGEST_DEFINITION


def problem_query(problem: ProblemSpec) -> Query:
    if not problem.definition:
        return {"problem": problem.name} | {name: str(size) for name, size in problem.sizes.items()}
    if fits_a_link(problem):
        return {"definition": packed(problem.definition)}
    key = hashlib.sha256(problem.definition.encode()).hexdigest()[:20]
    return {"long_problem": str(kept.keep(key, problem.name, problem, len(problem.definition)))}


def run_query(spec: RunSpec, page_defaults: Mapping[str, str] | None = None) -> Query:
    """Only what differs from the defaults, so that links stay short."""
    algorithm = spec.method.algorithm
    is_usual = algorithm == DEFAULT_ALGORITHM and not page_defaults
    changed = {name: as_text(value) for name, value in spec.changed().items()}
    return problem_query(spec.problem) | ({} if is_usual else {"algorithm": algorithm}) | changed


def read_run(query: Mapping[str, str], notices: list[str], page_defaults: Mapping[str, str] | None = None) -> RunSpec:
    """`page_defaults` names the problem and the algorithm, for a page that does not open on the usual ones."""
    usual = page_defaults or {"problem": DEFAULT_PROBLEM, "algorithm": DEFAULT_ALGORITHM}
    settings = {name.lower(): value for name, value in query.items()}
    problem, algorithm = _read_problem(settings, usual["problem"], notices), usual["algorithm"]
    try:
        algorithm = run_spec(problem, settings.pop("algorithm", algorithm)).method.algorithm
    except InputError as error:
        notices.append(f"In the link: {error} The default, {algorithm}, is used instead.")
    parameters, defaults = parameters_of(algorithm), default_settings(problem.build(), algorithm)
    values = {}
    for name, raw in settings.items():
        if name in parameters:
            values[name] = read_value(parameters[name], raw, defaults[name], notices)
        else:
            known = f"{get_algorithm(algorithm).title} has no setting {quoted(name)}"
            notices.append(f"In the link: {known}, so it is ignored.{suggestion(name, parameters)}")
    try:
        return run_spec(problem, algorithm, **values)
    except InputError as error:  # the budget is below the population
        notices.append(f"In the link: {error} The default budget, {defaults['evaluations']:,}, is used instead.")
        return run_spec(problem, algorithm, **(values | {"evaluations": defaults["evaluations"]}))


def read_value(parameter: Parameter, raw: str, default: Value, notices: list[str]) -> Value:
    try:
        return parameter.parse(raw)
    except InputError as error:
        notices.append(f"In the link: {error} The default, {as_text(default)}, is used instead.")
        return default


def _read_problem(settings: Query, usual: str, notices: list[str]) -> ProblemSpec:
    name, variables = settings.pop("problem", usual), settings.pop("variables", None)
    objectives = settings.pop("objectives", None)
    try:
        if "definition" in settings:
            return definition_spec(Definition.from_toml(unpacked(settings.pop("definition"), "problem's definition")))
        if "long_problem" in settings:
            return _long_problem(settings.pop("long_problem"))
        problem = problem_spec(name)
    except InputError as error:
        notices.append(f"In the link: {error} The default, {usual}, is used instead.")
        problem = problem_spec(usual)
    try:
        problem = problem_spec(problem.name, objectives=objectives)
    except InputError as error:
        notices.append(f"In the link: {error} The default, {problem.build().n_objectives}, is used instead.")
    try:
        return problem_spec(problem.name, variables, problem.objectives)
    except InputError as error:
        notices.append(f"In the link: {error} The default, {problem.build().n_variables}, is used instead.")
        return problem


def _long_problem(text: str) -> ProblemSpec:
    if (found := kept.find(text, ProblemSpec)).content is None:
        raise InputError(
            f"The problem {quoted(found.name)} was too long to fit in a link, and this server no longer has it. "
            "Go to Solve, and upload the problem's file or restore its text under Define."
        )
    return found.content


@lru_cache(maxsize=32)
def packed(text: str) -> str:
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


def unpacked(text: str, subject: str) -> str:
    try:
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(base64.urlsafe_b64decode(text + "=" * (-len(text) % 4)), _LONGEST_UNPACKED)
        if unpacker.eof:
            return content.decode()
    except (binascii.Error, zlib.error, ValueError):
        pass
    raise InputError(f"The {subject} is cut off, damaged or too large.")
