"""A problem's formulas, parsed together and evaluated in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems.formulas.parser import Scope, parse_constraint, parse_formula
from mofalr.problems.formulas.program import Number, Program, Slot, run
from mofalr.problems.formulas.tokens import name_key

MOST_COMPARISONS = 2_000  # each is a column of values, and one constraint can chain many

Named = Sequence[tuple[str, str]]  # (name, formula)
Properties = Mapping[str, Sequence[float]]  # of a choice: by name, the value for each option


@dataclass(frozen=True, eq=False)
class Model:
    """The slots are the variables, `properties`, then the value of each of `steps`: defined values, then objectives."""

    properties: list[tuple[int, Array]]  # a choice's column, and the property's value for each option
    steps: list[Program]
    n_objectives: int
    comparisons: list[Program]
    differences: list[Program]  # of the two sides of each ==

    def objectives(self, X: Array) -> Array:
        return _columns(self._slots(X)[-self.n_objectives :], len(X))

    def constraints(self, X: Array) -> Array:
        slots = self._slots(X)
        return _columns([run(program, slots) for program in self.comparisons], len(X))

    def equalities(self, X: Array) -> Array:
        slots = self._slots(X)
        return _columns([run(program, slots) for program in self.differences], len(X))

    def _slots(self, X: Array) -> list[Array | float]:
        slots: list[Array | float] = list(np.ascontiguousarray(X.T))
        slots += [values[X[:, d].astype(int)] for d, values in self.properties]
        for program in self.steps:
            slots.append(run(program, slots))
        return slots


def parse_model(variables: Mapping[str, Properties], defines: Named, objectives: Named, constraints: Named) -> Model:
    """Each formula may use the variables and every defined value and objective before it.

    A variable that has properties is a choice.
    """
    scope = Scope(later={name_key(name) for name, _ in (*defines, *objectives)})
    properties: list[tuple[int, Array]] = []
    for d, (name, own) in enumerate(variables.items()):
        if own:
            first = len(variables) + len(properties)
            scope.choices[name_key(name)] = {name_key(key): Slot(slot) for slot, key in enumerate(own, first)}
            properties += [(d, np.array(values)) for values in own.values()]
        else:
            scope.known[name_key(name)] = Slot(d)
    steps: list[Program] = []
    for kind, formulas in (("Defined value", defines), ("Objective", objectives)):
        for name, text in formulas:
            program = parse_formula(text, f"{kind} {quoted(name)}", scope)
            value = (
                program[-1] if isinstance(program[-1], Number) else Slot(len(variables) + len(properties) + len(steps))
            )
            scope.known.setdefault(name_key(name), value)  # an objective may be named after the value that it shows
            steps.append(program)
    comparisons = [
        comparison
        for name, text in constraints
        for comparison in parse_constraint(text, f"Constraint {quoted(name)}", scope)
    ]
    if len(comparisons) > MOST_COMPARISONS:
        raise InputError(f"The constraints make more than {MOST_COMPARISONS:,} comparisons, which is the limit.")
    inequalities = [program for program, is_equality in comparisons if not is_equality]
    equalities = [program for program, is_equality in comparisons if is_equality]
    return Model(properties, steps, len(objectives), inequalities, equalities)


def constant(text: str, label: str) -> float:
    """The value of a formula without names, such as sqrt(2)."""
    return float(run(parse_formula(text, label, Scope()), []))


def _columns(values: list[Array | float], rows: int) -> Array:
    table = np.empty((rows, len(values)))
    for m, column in enumerate(values):
        table[:, m] = column
    return table
