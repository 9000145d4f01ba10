"""What every algorithm is given, and what it gives back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from mofalr.parameters import Parameter, Sizes, declared
from mofalr.pareto import Array
from mofalr.pareto.dominance import dominates, nondominated

_LARGEST_OBJECTIVE = 1e150  # beyond this, squared distances overflow, so it counts as infinite


@dataclass(frozen=True, slots=True)
class Solutions:
    """Evaluated points, one per row. Objectives are minimised. The arrays are never written to."""

    X: Array
    F: Array
    violation: Array  # 0 if feasible; infinite if an objective or constraint was NaN or infinite

    def __len__(self) -> int:
        return len(self.X)

    def __getitem__(self, rows: Array | slice | list[int]) -> "Solutions":
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "i":  # `take` is about three times as fast
            return Solutions(self.X.take(rows, axis=0), self.F.take(rows, axis=0), self.violation[rows])
        return Solutions(self.X[rows], self.F[rows], self.violation[rows])

    def dominate(self, others: "Solutions") -> Array:
        """Row by row, by Deb's rule."""
        return dominates(self.F, others.F, self.violation, others.violation)

    def replaced(self, rows: Array, new: "Solutions") -> "Solutions":
        """A copy with `new` in place of `rows`."""
        X, F, violation = self.X.copy(), self.F.copy(), self.violation.copy()
        X[rows], F[rows], violation[rows] = new.X, new.F, new.violation
        return Solutions(X, F, violation)

    def best(self, *, repeats: bool = False) -> Array:
        """Indices of the non-dominated rows. An undefined point is never among them."""
        rows = nondominated(self.F, self.violation, repeats=repeats)
        return rows[:0] if len(rows) and self.violation[rows[0]] == np.inf else rows


def joined(*parts: Solutions) -> Solutions:
    return Solutions(
        np.concatenate([part.X for part in parts]),
        np.concatenate([part.F for part in parts]),
        np.concatenate([part.violation for part in parts]),
    )


@dataclass
class Task:
    """All that an algorithm knows of a problem: the box, a way to evaluate, and the budget. No name, no front."""

    lower: Array
    upper: Array
    scale_objectives: bool
    budget: int
    _function: Callable[[Array], tuple[Array, Array]]  # X → objectives, violation
    _admit: Callable[[Array], Array] = lambda X: X  # the points that are evaluated in place of those asked for
    spent: int = 0
    undefined: int = 0
    _objectives: int = 0

    @property
    def left(self) -> int:
        return self.budget - self.spent

    @property
    def progress(self) -> float:
        """The share of the budget spent: the paper's t/G_max."""
        return self.spent / self.budget

    def clip(self, X: Array) -> Array:
        return np.minimum(np.maximum(X, self.lower), self.upper)

    def sample(self, count: int, rng: Generator) -> Solutions:
        """Evaluate `count` points drawn uniformly from the box."""
        return self.evaluate(self.lower + (self.upper - self.lower) * rng.random((count, len(self.lower))))

    def evaluate(self, X: Array) -> Solutions:
        """Clip and evaluate the rows of X. If the budget runs out, only the first rows come back.

        Where variables are discrete, each row comes back as an allowed point that has not been evaluated before.
        """
        X = self.clip(X[: self.left])
        if len(X) == 0:
            return Solutions(X, np.empty((0, self._objectives)), np.empty(0))
        X = self._admit(X)
        F, violation = self._function(X)
        self.spent += len(X)
        self._objectives = F.shape[1]
        if np.count_nonzero(np.abs(F) <= _LARGEST_OBJECTIVE) + np.count_nonzero(violation < np.inf) < F.size + len(F):
            undefined = ~(np.abs(F) <= _LARGEST_OBJECTIVE).all(axis=1) | (violation == np.inf)
            self.undefined += int(undefined.sum())
            # Infinite violation makes these lose every comparison; finite objectives keep NaN out of distances.
            F = np.where(undefined[:, None], 0.0 if undefined.all() else F[~undefined].max(axis=0), F)
            violation = np.where(undefined, np.inf, violation)
        return Solutions(X, F, violation)


@dataclass(frozen=True, slots=True)
class Generation:
    """The state after one generation."""

    population: Solutions
    result: Solutions  # what the algorithm would return now; the run keeps its non-dominated members
    trace: Any = None  # how it came about, if the algorithm can tell


@dataclass(frozen=True)
class Algorithm:
    """An algorithm's entry in the registry.

    `search(task, params, rng)` yields its initial state, then one `Generation` after another until the budget is
    spent. Its first random draw is `task.sample`, so that one seed gives every algorithm the same start.
    """

    name: str
    title: str
    search: Callable[[Task, Any, Generator], Iterator[Generation]]
    defaults: Sizes
    idea: str
    source: str
    caveat: str = ""  # shown beside its results if they say little about the authors' own program
    has_archive: bool = True
    handles_constraints: bool = True
    keeps_order: bool = False  # row i of each population is the same individual, so the player can show it fly
    inactive: Callable[[Any], dict[str, str]] = lambda params: {}  # parameters without effect now, and why
    revision: int = 1  # raise it when a seeded run changes, so that stored results are not reused

    @property
    def parameters(self) -> dict[str, Parameter]:
        params: type = type(self.defaults)
        return declared(params)

    @property
    def usable(self) -> list[str]:
        """The names of its parameters, without an archive that it does not have."""
        return [name for name in self.parameters if name != "archive" or self.has_archive]
