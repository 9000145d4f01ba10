"""What the values of a problem's functions have shown that its author should know."""

from dataclasses import dataclass, field

import numpy as np

from mofalr import limits
from mofalr.pareto import Array
from mofalr.problems.details import TOLERANCE, Details
from mofalr.problems.functions.calls import UserFunction
from mofalr.problems.functions.residues import has_inexact_steps, is_tiny

_ENOUGH_POINTS = 20  # to tell how large an equality's values get
_WIDE_DEFAULT = 0.02  # of an equality's largest value; a tolerance that the user chose is wide if it covers them all
_ROUNDING = 1e-14  # as a share of a constraint's largest value


@dataclass
class Observations:
    details: Details
    too_large: set[int] = field(default_factory=set)  # objectives
    equality_points: int = 0
    largest_equalities: dict[int, float] = field(default_factory=dict)
    largest_constraints: dict[int, float] = field(default_factory=dict)
    least_violations: dict[int, float] = field(default_factory=dict)  # of those that are tiny
    constraint_values: dict[int, set[float]] = field(default_factory=dict)  # while they have only been 0 or 1

    def see_objectives(self, F: Array) -> None:
        if np.count_nonzero(is_beyond := np.abs(F) > limits.OBJECTIVE_VALUE):
            self.too_large.update(np.flatnonzero((is_beyond & np.isfinite(F)).any(axis=0)).tolist())

    def see_equalities(self, H: Array) -> None:
        self.equality_points += int(np.isfinite(H).all(axis=1).sum())
        _keep_largest(self.largest_equalities, H)

    def see_constraints(self, G: Array) -> None:
        if self.details.is_trusted:
            return
        for k, column in enumerate(G.T):
            if (seen := self.constraint_values.setdefault(k, set())) <= {0, 1}:
                seen.update(column[~np.isnan(column)].tolist())
        if len(self.details.domain.discrete):
            _keep_largest(self.largest_constraints, G)
            for row, k in np.argwhere(is_tiny(G, self.details.domain) & (G > 0)).tolist():
                self.least_violations[k] = min(self.least_violations.get(k, np.inf), G[row, k])

    def notes(self, functions: list[UserFunction]) -> list[str]:
        if not (self.too_large or self.constraint_values or self.largest_equalities):
            return []  # the usual case, and it is asked after every generation
        names, tolerance, notes = self.details.labels, self.details.tolerance, []
        share = _WIDE_DEFAULT if tolerance == TOLERANCE.default else 1
        for k, seen in self.constraint_values.items():
            if not functions[1].reader.is_truth(k) and seen == {0, 1}:
                notes.append(
                    f"Constraint {k + 1} was always 0 or 1, and 1 counts as violated. If it is a comparison, an array "
                    "has turned its True into 1, which reverses its meaning. Write a - b in place of a <= b."
                )
            elif functions[1].reader.is_truth(k) and has_inexact_steps(self.details.domain):
                notes.append(
                    f"Constraint {k + 1} is True or False, so a rounding error can make a design that is exactly on "
                    "the limit infeasible. For example, 0.1 + 0.2 <= 0.3 is False in Python. Return a number instead: "
                    "write a - b in place of a <= b."
                )
        notes += [
            f"Objective {repr(names[m]) if names else m + 1} is too large for some designs. A value beyond "
            f"±{limits.OBJECTIVE_VALUE:g} counts as infinity. Divide the objective by a constant, or take its "
            "logarithm."
            for m in sorted(self.too_large)
        ]
        notes += [
            f"The tolerance of {tolerance:g} is wide for equality {k + 1}, because all its values are small. Designs "
            "that clearly miss the equality therefore count as feasible. Set a smaller tolerance, or multiply the "
            "equality by a large number."
            for k, largest in self.largest_equalities.items()
            if self.equality_points >= _ENOUGH_POINTS and 0 < share * largest < tolerance
        ]
        notes += [
            f"Constraint {k + 1} was violated by so little that the cause may be rounding, as in 0.1 + 0.2 > 0.3. If "
            "designs on the limit are allowed, subtract a small margin from the constraint, such as 1e-9 times its "
            "usual size."
            for k, least in sorted(self.least_violations.items())
            if least <= _ROUNDING * self.largest_constraints[k]
        ]
        return notes


def _keep_largest(largest: dict[int, float], table: Array) -> None:
    for k, size in enumerate(np.abs(table).max(axis=0, where=np.isfinite(table), initial=0).tolist()):
        largest[k] = max(largest.get(k, 0), size)
