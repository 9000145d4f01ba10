"""A user's problem as plain data: what the editor shows and the problem file holds."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mofalr import limits
from mofalr.errors import InputError, quoted
from mofalr.formulas.excel import excel_differences
from mofalr.formulas.model import Model, parse_model
from mofalr.formulas.tokens import COMPARING, name_key, tokens
from mofalr.pareto import Array
from mofalr.problems.definitions.cells import LONGEST_NAME, as_number, as_text, check_distinct, is_blank
from mofalr.problems.definitions.definition_toml import KEYS, MOST_CHARACTERS, toml_rows, toml_text
from mofalr.problems.definitions.grid import rounding_matters, value_errors
from mofalr.problems.definitions.variables import Variable, variable_from
from mofalr.problems.details import TOLERANCE
from mofalr.problems.domain import Domain
from mofalr.problems.functions.measured import by_formulas, not_computed
from mofalr.problems.problem import ArrayProblem, Problem, changed

MOST_FORMULAS = 1_000  # defined values, objectives and constraints together
MOST_FORMULA_CHARACTERS = 50_000  # in all formulas together
UNTITLED = "My problem"

Rows = Iterable[Sequence[Any]]


class Formula(NamedTuple):
    name: str
    formula: str


class Objective(NamedTuple):
    name: str
    sense: str  # "minimize" or "maximize"
    formula: str


@dataclass(frozen=True)
class Definition:
    """Made by `from_rows` or `from_toml`, which check everything and spell equal problems alike."""

    name: str
    variables: tuple[Variable, ...]
    defines: tuple[Formula, ...]
    objectives: tuple[Objective, ...]
    constraints: tuple[Formula, ...]
    tolerance: float | None = None  # of ==; None is the default, or a problem without one
    measured: tuple[str, ...] = ()  # values that come from an experiment or a program

    @classmethod
    def from_rows(
        cls,
        name: Any,
        *,
        variables: Rows,
        objectives: Rows,
        defines: Rows = (),
        constraints: Rows = (),
        tolerance: Any = None,
        measured: Any = (),
    ) -> "Definition":
        """Rows have the fields of `Objective` and `Formula`, or the arguments of `variable_from`.

        Cells are text or numbers. Blank rows are skipped.
        """
        definition = cls(
            UNTITLED if is_blank(name) else as_text(name, "The problem's name", LONGEST_NAME),
            tuple(variable_from(*row) for row in _named(variables, "Variable", limits.VARIABLES)),
            tuple(_formula("Defined value", *row) for row in _named(defines, "Defined value", MOST_FORMULAS)),
            _objectives(objectives),
            tuple(_constraint(*row) for row in _named(constraints, "Constraint", MOST_FORMULAS)),
            measured=_measured(measured),
        )
        margin = TOLERANCE.default if is_blank(tolerance) else TOLERANCE.parse(as_number(tolerance, "The tolerance"))
        if definition.has_equality and margin != TOLERANCE.default:
            definition = replace(definition, tolerance=float(margin))
        _check_whole(definition)
        definition.problem()  # checks the bounds and the formulas
        return definition

    @classmethod
    def from_toml(cls, text: str) -> "Definition":
        return cls.from_rows(**toml_rows(text))

    @property
    def has_equality(self) -> bool:
        return any(token.kind == "==" for _, formula in self.constraints for token in tokens(formula))

    @property
    def warnings(self) -> list[str]:
        """What may not mean what its author thinks. Every result of the problem repeats these."""
        formulas: list[Formula | Objective] = [*self.defines, *self.objectives, *self.constraints]
        return [f"In {quoted(row.name)}, {note}" for row in formulas for note in excel_differences(row.formula)]

    @property
    def version(self) -> int:
        """The lowest version of the problem file that holds it."""
        if self.measured or any(variable.log for variable in self.variables):
            return 3
        return 2 if self.has_equality or not all(variable.is_continuous for variable in self.variables) else 1

    def to_toml(self) -> str:
        """The canonical text: `from_toml` gives back an equal definition."""
        sections: dict[str, list[Any]] = {
            "variables": [entry for variable in self.variables for entry in variable.entries],
            "define": [((name,), formula) for name, formula in self.defines],
        }
        for name, sense, formula in self.objectives:
            sections.setdefault(sense, []).append(((name,), formula))
        sections["constraints"] = [((name,), formula) for name, formula in self.constraints]
        heading = {"version": self.version, "name": self.name, "tolerance": self.tolerance}
        return toml_text(heading | {"measured": list(self.measured) or None}, sections)

    def model(self) -> Model:
        variables = {variable.name: dict(variable.properties) for variable in self.variables}
        variables |= {name: {} for name in self.measured}
        objectives = [(objective.name, objective.formula) for objective in self.objectives]
        return parse_model(variables, self.defines, objectives, self.constraints)

    def problem(self, front: Array | Callable[[], Array] | None = None) -> Problem:
        model, domain = self.model(), self._domain()
        if not all(variable.is_continuous for variable in self.variables):
            model = replace(model, errors=partial(value_errors, domain))
        problem: Problem = ArrayProblem(
            model.objectives,
            [variable.lower for variable in self.variables],
            [variable.upper for variable in self.variables],
            constraints=model.constraints if model.comparisons else None,
            equalities=model.equalities if model.differences else None,
            tolerance=float(TOLERANCE.default) if self.tolerance is None else self.tolerance,
            step=[variable.step for variable in self.variables],
            vectorized=True,
            name=self.name,
            variable_names=[variable.name for variable in self.variables],
            objective_names=[objective.name for objective in self.objectives],
            maximize=[objective.sense == "maximize" for objective in self.objectives],
            front=front,
        )
        check, notes = partial(rounding_matters, model, domain), tuple(self.warnings)
        if self.measured:
            functions, formulas = dict.fromkeys(problem.details.functions, not_computed), partial(by_formulas, model)
            problem = changed(problem, functions=functions, measured=self.measured, from_measured=formulas)
            check = partial(bool, False)  # no design can be worked out again
        return changed(problem, domain=domain, definition=self.to_toml(), definition_notes=notes, rounding_check=check)

    def _domain(self) -> Domain:
        lower, upper, step = np.array([(each.lower, each.upper, each.step) for each in self.variables], dtype=float).T
        options = {d: variable.options for d, variable in enumerate(self.variables) if variable.options}
        logs, names = [each.log for each in self.variables], [each.name for each in self.variables]
        return Domain(lower, upper, step).with_options(options).with_logs(logs, names)


def _named(rows: Rows, kind: str, most: int) -> Iterator[tuple[Any, ...]]:
    """The rows that hold anything, with their names checked."""
    count = 0
    for number, (name, *rest) in enumerate(rows, 1):
        content = rest[-1:] if kind == "Objective" else rest  # an editor fills in the sense by itself
        if all(map(is_blank, (name, *content))):
            continue
        if (count := count + 1) > most:
            raise InputError(f"A problem can have at most {most:,} {kind.lower()}s.")
        if is_blank(name) and kind == "Constraint":
            name = f"constraint {number}"
        name = as_text(name, f"The name of {kind.lower()} {number}", LONGEST_NAME)
        if "`" in name or name.lstrip("+-").replace(".", "", 1).isdecimal():
            raise InputError(
                f"{kind} {quoted(name)} needs another name. A name cannot be a number, and cannot contain a backtick."
            )
        yield name, *rest


def _measured(given: Any) -> tuple[str, ...]:
    if not isinstance(given, list | tuple) or not all(isinstance(name, str) for name in given):
        raise InputError(f'measured must be a list of names, as in measured = ["stress", "sag"], not {quoted(given)}.')
    return tuple(name for (name,) in _named(([name] for name in given), "Measured value", MOST_FORMULAS))


def _formula(kind: str, name: str, formula: Any) -> Formula:
    return Formula(name, as_text(formula, f"The formula of {kind.lower()} {quoted(name)}", limits.FORMULA_CHARACTERS))


def _constraint(name: str, formula: Any) -> Formula:
    constraint = _formula("Constraint", name, formula)
    if not any(token.kind in COMPARING for token in tokens(constraint.formula)):
        equality = quoted(f"{name} == {constraint.formula}")
        single = f" A single = only gives a constraint its name. For an equality, write two equals signs: {equality}."
        is_named = not re.fullmatch(r"constraint \d+", name)
        raise InputError(f"Constraint {quoted(name)} needs <=, >= or ==, as in stress <= 300.{single * is_named}")
    return constraint


def _objectives(rows: Rows) -> tuple[Objective, ...]:
    objectives = []
    for name, given, formula in _named(rows, "Objective", limits.OBJECTIVES):
        sense = KEYS.get(given.strip().lower()) if isinstance(given, str) else None
        if sense not in ("minimize", "maximize"):
            raise InputError(f"Objective {quoted(name)} must be set to minimize or maximize, not {quoted(given)}.")
        objectives.append(Objective(name, sense, _formula("Objective", name, formula).formula))
    if len(objectives) < 2:
        raise InputError(
            f"A problem needs two objectives or more, but this one has {len(objectives)}. Give at least two formulas "
            "to minimize or maximize."
        )
    # The file has one section for each sense, so objectives of one sense stand together.
    return tuple(sorted(objectives, key=lambda objective: objective.sense != objectives[0].sense))


def _check_whole(definition: Definition) -> None:
    if not definition.variables:
        raise InputError("A problem needs at least one variable.")
    formulas: list[Formula | Objective] = [*definition.defines, *definition.objectives, *definition.constraints]
    characters = sum(len(row.formula) for row in formulas)
    if len(formulas) > MOST_FORMULAS or characters > MOST_FORMULA_CHARACTERS:
        raise InputError(
            f"This problem has {len(formulas):,} formulas with {characters:,} characters in total. The limits are "
            f"{MOST_FORMULAS:,} formulas and {MOST_FORMULA_CHARACTERS:,} characters."
        )
    names = [variable.name for variable in definition.variables] + [row.name for row in definition.defines]
    check_distinct(names, "variables or defined values")
    check_distinct([*names, *definition.measured], "variables, defined values or measured values")
    for name, _, formula in definition.objectives:  # in a table of results, one column would have to hold both
        if name_key(name) in map(name_key, definition.measured) and name_key(formula.strip("`")) != name_key(name):
            raise InputError(
                f"Objective {quoted(name)} has the same name as a measured value, but its formula is not that value. "
                "Rename one of them."
            )
    check_distinct((row.name for row in definition.objectives), "objectives")
    check_distinct((row.name for row in definition.constraints), "constraints")
    if (length := len(definition.to_toml())) > MOST_CHARACTERS:
        raise InputError(f"This problem takes {length:,} characters as a file; the limit is {MOST_CHARACTERS:,}.")
