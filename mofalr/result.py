"""What a run gives."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mofalr.pareto import Array, choice
from mofalr.problems import Problem
from mofalr.problems.domain import Domain

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a result comes from, for its tables and plots."""

    problem: Problem | None  # None once it has been pickled, which a user's functions may not survive
    label: str
    variable_names: tuple[str, ...]
    objective_names: tuple[str, ...] | None
    domain: Domain

    @classmethod
    def of(cls, problem: Problem, label: str) -> "Origin":
        labels = problem._functions[0].reader.labels or ()  # a function may have named its answers
        named = tuple(labels) if all(isinstance(label, str) for label in labels) else None
        return cls(problem, label, problem.variable_names, problem.objective_names or named or None, problem._domain)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"problem": None}


@dataclass(frozen=True, eq=False)
class Result:
    """The best trade-offs found, one per row, in order of the first objective.

    If nothing feasible was found, these are the least violating points.

    Attributes
    ----------
    X, F, violation
        For each solution: its variables, its objectives with their own signs, and its total constraint violation.
        In X, a named choice is its place in its list, from 0.
    evaluations, undefined
        How many points were evaluated, and how many of those gave None, NaN or infinity and so were left out.
    maximize
        For each objective, whether it was maximised. `score` reads it.

    Examples
    --------
    >>> result = minimize("ZDT1", evaluations=1_000, archive=5)
    >>> result.X.shape[1], result.F.shape[1], result.evaluations, result.maximize
    (30, 2, 1000, (False, False))
    """

    X: Array
    F: Array
    violation: Array
    evaluations: int
    undefined: int
    maximize: tuple[bool, ...] | None = None
    _notes: tuple[str, ...] = field(default=(), repr=False)
    _origin: Origin | None = field(default=None, repr=False)
    _history: tuple[Array, ...] | None = field(default=None, repr=False)  # blocks of rows; see `history_rows`

    @property
    def feasible(self) -> bool:
        """Whether there are solutions, and they satisfy every constraint.

        >>> minimize("ZDT1", evaluations=200).feasible
        True
        """
        return len(self.X) > 0 and not self.violation.any()

    @property
    def warnings(self) -> list[str]:
        """What a user should be told along with this result, in sentences.

        >>> minimize("ZDT1", evaluations=200).warnings
        []
        """
        notes = []
        if self.undefined:
            notes.append(
                f"{self.undefined:,} of {self.evaluations:,} evaluations gave NaN or infinity. "
                "Those points were left out."
            )
        if self.violation.any():
            notes.append(
                "No feasible solution was found. These are the least violating points "
                f"(total violation {self.violation.min():.4g})."
            )
        return [*notes, *self._notes]

    def table(self) -> "DataFrame":
        """A row for each solution: its variables, then its objectives, by their names.

        A choice has its name. If nothing feasible was found, there is a column `violation` too.

        >>> minimize("RE36", evaluations=400).table().dtypes.astype(str).tolist()
        ['int64', 'int64', 'int64', 'int64', 'float64', 'float64', 'float64']
        """
        return self._frame({}, self.X, self.F, {"violation": self.violation} if self.violation.any() else {})

    def knee(self) -> int:
        """The row at which a gain in one objective starts to cost more in the others.

        With each objective scaled from 0 at its best to 1 at its worst, it has the least sum. A straight or concave
        front has no such bend, and gives its most balanced row.

        >>> import numpy as np
        >>> Result(np.zeros((3, 1)), np.array([[0, 9], [1, 1], [9, 0]]), np.zeros(3), 3, 0).knee()
        1
        """
        return choice.knee(self.F * self._signs)

    @property
    def history(self) -> "DataFrame | None":
        """A row for each evaluation, if the run had `history=True`. Objectives are as the function gave them.

        >>> list(minimize("RE21", evaluations=200, history=True).history.columns[[0, 1, 2, -1]])
        ['evaluation', 'generation', 'x1', 'violation']
        """
        if self._history is None:
            return None
        counts, X, F, violation = self._history_parts()
        return self._frame({"evaluation": counts[:, 0], "generation": counts[:, 1]}, X, F, {"violation": violation})

    def _history_parts(self) -> tuple[Array, Array, Array, Array]:
        """Evaluation and generation, variables, objectives, violation."""
        blocks, D = self._history or (), self.X.shape[1]
        width = 3 + D + self.F.shape[1]
        # Until the function is first defined, a block does not know how many objectives there are.
        rows = np.vstack(
            [np.pad(b, ((0, 0), (0, width - b.shape[1])), constant_values=np.nan) for b in blocks]
            or [np.empty((0, width))]
        )
        return rows[:, :2].astype(int), rows[:, 3 : 3 + D], rows[:, 3 + D :], rows[:, 2]

    @property
    def _signs(self) -> Array:
        return np.where(self.maximize or [False] * self.F.shape[1], -1.0, 1.0)

    @property
    def _objective_names(self) -> tuple[str, ...]:
        return (self._origin and self._origin.objective_names) or tuple(f"f{m + 1}" for m in range(self.F.shape[1]))

    def _frame(self, before: dict[str, Array], X: Array, F: Array, after: dict[str, Array]) -> "DataFrame":
        import pandas as pd  # slow to import

        origin, taken = self._origin, {*before, *after}
        names = origin.variable_names if origin else tuple(f"x{d + 1}" for d in range(X.shape[1]))
        objectives = [f"{name} (objective)" if name in taken else name for name in self._objective_names]
        variables = [f"{name} (variable)" if name in {*taken, *objectives} else name for name in names]
        values = [origin.domain.column_shown(d, x) if origin else x for d, x in enumerate(X.T)]
        frame = pd.DataFrame(dict(enumerate([*before.values(), *values, *F.T, *after.values()])))
        return frame.set_axis([*before, *variables, *objectives, *after], axis="columns")


def history_rows(numbers: Array, generation: int, X: Array, F: Array, violation: Array) -> Array:
    return np.column_stack([numbers + 1, np.full(len(X), generation), violation, X, F])


def with_warnings(result: Result, *notes: str) -> Result:
    """The result with more to tell the user. Empty notes are left out."""
    return replace(result, _notes=(*result._notes, *filter(None, notes)))
