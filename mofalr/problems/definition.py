"""A user's problem as plain data: what the editor shows and the problem file holds."""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, cast

from mofalr import limits
from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems.definition_toml import KEYS, toml_rows, toml_text
from mofalr.problems.formulas.model import constant, parse_model
from mofalr.problems.formulas.tokens import name_key
from mofalr.problems.problem import ArrayProblem, Problem

MOST_FORMULAS = 1_000  # defined values, objectives and constraints together
MOST_FORMULA_CHARACTERS = 50_000  # in all formulas together
LONGEST_NAME = 100
UNTITLED = "My problem"

Rows = Iterable[Sequence[Any]]


class Variable(NamedTuple):
    name: str
    lower: float
    upper: float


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

    @classmethod
    def from_rows(
        cls, name: Any, *, variables: Rows, objectives: Rows, defines: Rows = (), constraints: Rows = ()
    ) -> "Definition":
        """Rows have the fields of `Variable`, `Objective` and `Formula`, as text or numbers. Blank rows are skipped."""
        definition = cls(
            UNTITLED if _is_blank(name) else _text(name, "The problem's name", LONGEST_NAME),
            tuple(_variable(*row) for row in _named(variables, "Variable", limits.VARIABLES)),
            tuple(_formula("Defined value", *row) for row in _named(defines, "Defined value", MOST_FORMULAS)),
            _objectives(objectives),
            tuple(_formula("Constraint", *row) for row in _named(constraints, "Constraint", MOST_FORMULAS)),
        )
        _check_whole(definition)
        definition.problem()  # checks the bounds and the formulas
        return definition

    @classmethod
    def from_toml(cls, text: str) -> "Definition":
        return cls.from_rows(**toml_rows(text))

    def to_toml(self) -> str:
        """The canonical text: `from_toml` gives back an equal definition."""
        senses = dict.fromkeys(objective.sense for objective in self.objectives)
        return toml_text(
            self.name,
            {
                "variables": [(name, [lower, upper]) for name, lower, upper in self.variables],
                "define": self.defines,
                **{sense: [(o.name, o.formula) for o in self.objectives if o.sense == sense] for sense in senses},
                "constraints": self.constraints,
            },
        )

    def problem(self, front: Array | None = None) -> Problem:
        names = [variable.name for variable in self.variables]
        model = parse_model(names, self.defines, [(o.name, o.formula) for o in self.objectives], self.constraints)
        return ArrayProblem(
            model.objectives,
            [variable.lower for variable in self.variables],
            [variable.upper for variable in self.variables],
            constraints=model.constraints if self.constraints else None,
            vectorized=True,
            name=self.name,
            variable_names=names,
            objective_names=[objective.name for objective in self.objectives],
            maximize=[objective.sense == "maximize" for objective in self.objectives],
            front=front,
        )


def _named(rows: Rows, kind: str, most: int) -> Iterator[tuple[Any, ...]]:
    """The rows that hold anything, with their names checked."""
    count = 0
    for number, (name, *rest) in enumerate(rows, 1):
        content = rest[-1:] if kind == "Objective" else rest  # an editor fills in the sense by itself
        if all(map(_is_blank, (name, *content))):
            continue
        if (count := count + 1) > most:
            raise InputError(f"A problem can have at most {most:,} {kind.lower()}s.")
        if _is_blank(name) and kind == "Constraint":
            name = f"constraint {number}"
        name = _text(name, f"The name of {kind.lower()} {number}", LONGEST_NAME)
        if "`" in name or name.lstrip("+-").replace(".", "", 1).isdecimal():
            raise InputError(f"{kind} {quoted(name)} needs another name: not a number, and without a backtick.")
        yield name, *rest


def _variable(name: str, lower: Any, upper: Any) -> Variable:
    return Variable(name, _bound(lower, f"The lower bound of {name}"), _bound(upper, f"The upper bound of {name}"))


def _bound(value: Any, label: str) -> float:
    return constant(_text(value, label, limits.FORMULA_CHARACTERS), label) + 0.0  # −0.0 and 0.0 are one bound


def _formula(kind: str, name: str, formula: Any) -> Formula:
    return Formula(name, _text(formula, f"The formula of {kind.lower()} {quoted(name)}", limits.FORMULA_CHARACTERS))


def _objectives(rows: Rows) -> tuple[Objective, ...]:
    objectives = []
    for name, given, formula in _named(rows, "Objective", 3):
        sense = KEYS.get(given.strip().lower()) if isinstance(given, str) else None
        if sense not in ("minimize", "maximize"):
            raise InputError(f"Objective {quoted(name)} must be set to minimize or maximize, not {quoted(given)}.")
        objectives.append(Objective(name, sense, _formula("Objective", name, formula).formula))
    if len(objectives) < 2:
        raise InputError(f"A problem needs two or three objectives, to minimize or maximize, not {len(objectives)}.")
    # The file has one section for each sense, so objectives of one sense stand together.
    return tuple(sorted(objectives, key=lambda objective: objective.sense != objectives[0].sense))


def _check_whole(definition: Definition) -> None:
    if not definition.variables:
        raise InputError("A problem needs at least one variable.")
    formulas: list[Formula | Objective] = [*definition.defines, *definition.objectives, *definition.constraints]
    characters = sum(len(row.formula) for row in formulas)
    if len(formulas) > MOST_FORMULAS or characters > MOST_FORMULA_CHARACTERS:
        raise InputError(
            f"This problem has {len(formulas):,} formulas with {characters:,} characters in all; "
            f"the limits are {MOST_FORMULAS:,} and {MOST_FORMULA_CHARACTERS:,}."
        )
    for kind, rows in (
        ("variables or defined values", (*definition.variables, *definition.defines)),
        ("objectives", definition.objectives),
        ("constraints", definition.constraints),
    ):
        seen = set()
        for name in (str(row[0]) for row in rows):
            if name_key(name) in seen:
                raise InputError(f"Two {kind} are named {quoted(name)}.")
            seen.add(name_key(name))


def _is_blank(cell: Any) -> bool:
    return not cell.strip() if isinstance(cell, str) else cell is None or (isinstance(cell, float) and math.isnan(cell))


def _text(cell: Any, label: str, longest: int) -> str:
    """A cell as one line of text."""
    if _is_blank(cell):
        raise InputError(f"{label} is missing.")
    if isinstance(cell, Real) and not isinstance(cell, bool):
        if not -1e308 < cast(float, cell) < 1e308:
            raise InputError(f"{label} must be a finite number, not {quoted(cell)}.")
        return repr(float(cell)).removesuffix(".0")
    if not isinstance(cell, str):
        raise InputError(f"{label} must be text or a number, not {quoted(cell)}.")
    if len(cell) > longest:
        raise InputError(f"{label} has {len(cell):,} characters; the limit is {longest:,}.")
    text = " ".join(cell.split())
    for character in set(text):
        if unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff":
            raise InputError(f"{label} holds the invisible character U+{ord(character):04X}.")
    return text
