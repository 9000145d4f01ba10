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
class ResultDetails:
    """What this package knows of a result beyond its public attributes. One from a store has none of it."""

    problem: Problem | None = None  # None once it has been pickled, which a user's functions may not survive
    label: str = ""
    variable_names: tuple[str, ...] = ()
    objective_names: tuple[str, ...] = ()
    domain: Domain | None = None
    notes: tuple[str, ...] = ()
    failed: int = 0  # of the undefined evaluations, those whose call never returned
    history: tuple[Array, ...] | None = None  # blocks of rows; see `history_parts`

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"problem": None}


@dataclass(frozen=True, eq=False)
class Result:
    """The solutions that a run found. Each solution is one row, and the rows are sorted by the first objective.

    If the run found no feasible solution, the rows are the designs that violate the constraints least.

    Attributes
    ----------
    X, F, violation
        The variables, the objectives and the total constraint violation of each solution. A maximised objective keeps
        its sign. For a choice among names, X holds the index of the chosen option, counted from 0.
    evaluations
        How many designs were evaluated.
    undefined
        How many of those designs were left out, because they failed or gave None, NaN or infinity.
    maximize
        For each objective, whether it was maximised. `score` uses this.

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
    details: ResultDetails = field(default=ResultDetails(), repr=False)  # not public

    @property
    def feasible(self) -> bool:
        """True if there is at least one solution, and all solutions meet every constraint.

        >>> minimize("ZDT1", evaluations=200).feasible
        True
        """
        return len(self.X) > 0 and not self.violation.any()

    @property
    def warnings(self) -> list[str]:
        """The warnings about this result, as a list of texts. The list is empty if there is nothing to report.

        >>> minimize("ZDT1", evaluations=1_000).warnings
        []
        """
        notes = []
        if undefined := self.undefined - self.details.failed:
            notes.append(
                f"{undefined:,} of {self.evaluations:,} evaluations gave NaN or infinity. Those designs were left out."
            )
        if self.violation.any():
            notes.append(
                "No feasible solution was found. The result holds the designs that violate the constraints least "
                f"(total violation {self.violation.min():.4g})."
            )
        return [*notes, *self.details.notes]

    def table(self) -> "DataFrame":
        """The solutions as a pandas DataFrame. Each row has the variables and then the objectives of one solution.

        A choice is shown by the name of its option. If no solution is feasible, there is also a column `violation`.

        >>> minimize("RE36", evaluations=400).table().dtypes.astype(str).tolist()
        ['int64', 'int64', 'int64', 'int64', 'float64', 'float64', 'float64']
        """
        return self._frame({}, self.X, self.F, {"violation": self.violation} if self.violation.any() else {})

    def knee(self) -> int:
        """The index of the knee: the solution where a gain in one objective starts to cost more in the others.

        Each objective is scaled from 0 at its best value to 1 at its worst. The knee is the solution with the smallest
        sum. A straight or concave front has no knee, so the most balanced solution is chosen instead.

        >>> import numpy as np
        >>> Result(np.zeros((3, 1)), np.array([[0, 9], [1, 1], [9, 0]]), np.zeros(3), 3, 0).knee()
        1
        """
        return choice.knee(self.F * signs_in(self))

    @property
    def history(self) -> "DataFrame | None":
        """A DataFrame with a row for each evaluation, or None if the run did not have `history=True`.

        The objectives are the values that your function returned. Results that were `known` before the run come first,
        and have 0 in the column `evaluation`.

        >>> list(minimize("RE21", evaluations=200, history=True).history.columns[[0, 1, 2, -1]])
        ['evaluation', 'generation', 'x1', 'violation']
        """
        if self.details.history is None:
            return None
        counts, X, F, violation = history_parts(self)
        return self._frame({"evaluation": counts[:, 0], "generation": counts[:, 1]}, X, F, {"violation": violation})

    def _frame(self, before: dict[str, Array], X: Array, F: Array, after: dict[str, Array]) -> "DataFrame":
        import pandas as pd  # slow to import

        domain, taken = self.details.domain, {*before, *after}
        names = self.details.variable_names or tuple(f"x{d + 1}" for d in range(X.shape[1]))
        objectives = [f"{name} (objective)" if name in taken else name for name in objective_names(self)]
        variables = [f"{name} (variable)" if name in {*taken, *objectives} else name for name in names]
        values = [domain.column_shown(d, x) if domain else x for d, x in enumerate(X.T)]
        frame = pd.DataFrame(dict(enumerate([*before.values(), *values, *F.T, *after.values()])))
        return frame.set_axis([*before, *variables, *objectives, *after], axis="columns")


def signs_in(result: Result) -> Array:
    return np.where(result.maximize or [False] * result.F.shape[1], -1.0, 1.0)


def objective_names(result: Result) -> tuple[str, ...]:
    return result.details.objective_names or tuple(f"f{m + 1}" for m in range(result.F.shape[1]))


def history_parts(result: Result) -> tuple[Array, Array, Array, Array]:
    """Evaluation and generation, variables, objectives, violation."""
    D = result.X.shape[1]
    width = 3 + D + result.F.shape[1]
    # Until the function is first defined, a block does not know how many objectives there are.
    blocks = [
        np.pad(b, ((0, 0), (0, width - b.shape[1])), constant_values=np.nan) for b in result.details.history or ()
    ]
    rows = np.vstack(blocks or [np.empty((0, width))])
    return rows[:, :2].astype(int), rows[:, 3 : 3 + D], rows[:, 3 + D :], rows[:, 2]


def with_warnings(result: Result, *notes: str) -> Result:
    """The result with more to tell the user. Empty notes are left out."""
    return replace(result, details=replace(result.details, notes=(*result.details.notes, *filter(None, notes))))
