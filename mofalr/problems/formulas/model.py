"""A problem's formulas, parsed together and evaluated in order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.problems.formulas.parser import Scope, parse_constraint, parse_formula
from mofalr.problems.formulas.program import Number, Program, Slot, run
from mofalr.problems.formulas.tokens import name_key

MOST_COMPARISONS = 2_000  # each is a column of values, and one constraint can chain many

Named = Sequence[tuple[str, str]]  # (name, formula)


@dataclass(frozen=True, eq=False)
class Model:
    """The slots are the variables, then the value of each of `steps`: the defined values, then the objectives."""

    steps: list[Program]
    n_objectives: int
    comparisons: list[Program]

    def objectives(self, X: Array) -> Array:
        return _columns(self._slots(X)[-self.n_objectives :], len(X))

    def constraints(self, X: Array) -> Array:
        slots = self._slots(X)
        return _columns([run(program, slots) for program in self.comparisons], len(X))

    def _slots(self, X: Array) -> list[Array | float]:
        slots: list[Array | float] = list(np.ascontiguousarray(X.T))
        for program in self.steps:
            slots.append(run(program, slots))
        return slots


def parse_model(variables: Sequence[str], defines: Named, objectives: Named, constraints: Named) -> Model:
    """Each formula may use the variables and every defined value and objective before it."""
    scope = Scope(
        known={name_key(name): Slot(d) for d, name in enumerate(variables)},
        later={name_key(name) for name, _ in (*defines, *objectives)},
    )
    steps: list[Program] = []
    for kind, formulas in (("Defined value", defines), ("Objective", objectives)):
        for name, text in formulas:
            program = parse_formula(text, f"{kind} {quoted(name)}", scope)
            value = program[-1] if isinstance(program[-1], Number) else Slot(len(variables) + len(steps))
            scope.known.setdefault(name_key(name), value)  # an objective may be named after the value that it shows
            steps.append(program)
    comparisons = [
        program for name, text in constraints for program in parse_constraint(text, f"Constraint {quoted(name)}", scope)
    ]
    if len(comparisons) > MOST_COMPARISONS:
        raise InputError(f"The constraints make more than {MOST_COMPARISONS:,} comparisons, which is the limit.")
    return Model(steps, len(objectives), comparisons)


def constant(text: str, label: str) -> float:
    """The value of a formula without names, such as sqrt(2)."""
    return float(run(parse_formula(text, label, Scope()), []))


def _columns(values: list[Array | float], rows: int) -> Array:
    table = np.empty((rows, len(values)))
    for m, column in enumerate(values):
        table[:, m] = column
    return table
