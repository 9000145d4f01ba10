"""What every algorithm is given, and what it gives back."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator

from mofalr.limits import OBJECTIVE_VALUE
from mofalr.parameters import Parameter, Sizes, declared
from mofalr.pareto import Array
from mofalr.pareto.crowding import crowding_by_front, to_unit_range
from mofalr.pareto.dominance import dominates, front_ranks, nondominated
from mofalr.pareto.shifted import shifted_truncate
from mofalr.pareto.truncation import spea2_truncate

if TYPE_CHECKING:
    from mofalr.algorithms.results import Results
    from mofalr.problems.domain import Domain


@dataclass(frozen=True, slots=True)
class Solutions:
    """Evaluated solutions, one in each row. All objectives are minimised. Do not change the arrays.

    Only a `Task` makes new solutions. Indexing picks rows, as in NumPy.

    Examples
    --------
    >>> task.sample(5, rng)[:3].F.shape
    (3, 2)
    """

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
        """Whether each row dominates the same row of `others`.

        A feasible solution dominates an infeasible one. Of two infeasible solutions, the smaller violation wins.

        >>> task.evaluate([[0, 0], [1, 0]]).dominate(task.evaluate([[0, 1], [0, 1]])).tolist()
        [True, False]
        """
        return dominates(self.F, others.F, self.violation, others.violation)

    def replaced(self, rows: Array, new: "Solutions") -> "Solutions":
        """A copy with `new` in place of `rows`.

        >>> task.evaluate([[0, 0], [1, 0]]).replaced([1], task.evaluate([[0, 1]])).X.tolist()
        [[0.0, 0.0], [0.0, 1.0]]
        """
        if not len(new):
            return self
        X, F, violation = self.X.copy(), self.F.copy(), self.violation.copy()
        X[rows], F[rows], violation[rows] = new.X, new.F, new.violation
        return Solutions(X, F, violation)

    def best(self, *, repeats: bool = False) -> Array:
        """The indices of the non-dominated rows. A solution with undefined values, such as NaN, is never among them.

        >>> task.evaluate([[0, 1], [0, 0], [1, 0]]).best().tolist()
        [1, 2]
        """
        rows = nondominated(self.F, self.violation, repeats=repeats)
        return rows[:0] if len(rows) and self.violation[rows[0]] == np.inf else rows

    def ranked(self) -> "Solutions":
        """The rows from best to worst, as in NSGA-II. They are sorted by front, and then by crowding distance.

        >>> task.evaluate([[0, 1], [0, 0]]).ranked().X.tolist()
        [[0.0, 0.0], [0.0, 1.0]]
        """
        fronts = front_ranks(self.F, self.violation)
        return self[np.lexsort((-crowding_by_front(self.F, fronts), fronts))]


def thinned_to(size: int, solutions: Solutions) -> Solutions:
    """The non-dominated, and of those at most `size`, well spread."""
    best = solutions[solutions.best()]
    truncate = spea2_truncate if best.F.shape[1] <= 3 else shifted_truncate
    return best if len(best) <= size else best[truncate(to_unit_range(best.F), size)]


def joined(*parts: Solutions) -> Solutions:
    """The rows of all the parts, in order.

    Examples
    --------
    >>> len(joined(task.sample(2, rng), task.sample(3, rng)))
    5
    """
    return Solutions(
        np.concatenate([part.X for part in parts]),
        np.concatenate([part.F for part in parts]),
        np.concatenate([part.violation for part in parts]),
    )


@dataclass
class TaskDetails:
    """What this package's own algorithms may know and set beyond a task's public attributes."""

    stepped: Array = field(default_factory=lambda: np.arange(0))  # the variables that are not continuous
    has_equalities: bool = False
    admit: Callable[[Array], Array] = lambda X: X  # the points that are evaluated in place of those asked for
    note_equalities: Callable[[Array], None] | None = None  # is given their values, for each batch
    start: Array | None = None  # the user's designs, until they are evaluated
    unused: Solutions | None = None  # the user's designs and best known results, until `sample` has given them out
    not_finite: Counter[int] = field(default_factory=Counter)  # positions that a user's equation gave, by its number

    # For an algorithm that `uses_models`
    domain: "Domain | None" = None
    tolerance: float = 0.0  # of an equality
    known: "Results | None" = None  # what the user had before the run; it costs no budget
    pending: Array | None = None  # the positions of the user's designs that are still under way
    evaluated: "list[Results]" = field(default_factory=list)  # each batch of this run
    pause: Callable[[], None] = lambda: None  # to be called often during long work; it may wait, or raise


@dataclass
class Task:
    """What an algorithm knows about a problem: the bounds, a way to evaluate designs, and the budget.

    The algorithm is not told the name of the problem or its true front.

    Attributes
    ----------
    lower, upper
        The bounds of the variables. Treat every variable as continuous: `evaluate` handles whole numbers and choices.
    budget, spent
        The number of evaluations that the run may make, and the number that it has made.
    constrained
        Whether the problem has constraints.

    Examples
    --------
    >>> task.lower.tolist(), task.upper.tolist(), task.budget
    ([0.0, 0.0], [1.0, 1.0], 10)
    """

    lower: Array
    upper: Array
    scale_objectives: bool
    budget: int
    _function: Callable[[Array], tuple[Array, Array]]  # X → objectives, violation
    details: TaskDetails = field(default_factory=TaskDetails)  # not public
    spent: int = 0
    undefined: int = 0
    constrained: bool = False
    _objectives: int = 0

    @property
    def left(self) -> int:
        """The evaluations that may still be made.

        >>> len(task.sample(4, rng)), task.left
        (4, 6)
        """
        return self.budget - self.spent

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1. The paper writes it as t/G_max.

        >>> len(task.sample(4, rng)), task.progress
        (4, 0.4)
        """
        return self.spent / self.budget

    def clip(self, X: Array) -> Array:
        """Move each row of X to the nearest point within the bounds.

        >>> task.clip([[-1, 0.5]]).tolist()
        [[0.0, 0.5]]
        """
        return np.minimum(np.maximum(X, self.lower), self.upper)

    def sample(self, count: int, rng: Generator) -> Solutions:
        """Evaluate `count` points that are drawn uniformly at random within the bounds.

        If the user gave `start` or `known`, those designs are used first, beginning with the best.

        >>> task.sample(4, rng).X.shape
        (4, 2)
        """
        details = self.details
        if details.start is not None:
            start, details.start = details.start, None
            details.unused = joined(*filter(None, [details.unused]), self.evaluate(start)).ranked()
        if details.unused:
            given, details.unused = details.unused[:count], details.unused[count:]
            return joined(given, self.sample(count - len(given), rng)) if len(given) < count else given
        return self.evaluate(self.lower + (self.upper - self.lower) * rng.random((count, len(self.lower))))

    def evaluate(self, X: Array) -> Solutions:
        """Clip and evaluate the rows of X. If the budget runs out, only the first rows come back.

        Where variables are discrete, each row comes back as an allowed point that has not been evaluated before.

        >>> task.evaluate([[1, -5]]).F.tolist(), len(task.evaluate([[0.5, 0.5]] * 20))
        ([[1.0, 0.0]], 9)
        """
        X = self.clip(X[: self.left])
        if len(X) == 0:
            return Solutions(X, np.empty((0, self._objectives)), np.empty(0))
        X = self.details.admit(X)
        F, violation = self._function(X)
        self.spent += len(X)
        self._objectives = F.shape[1]
        if np.count_nonzero(np.abs(F) <= OBJECTIVE_VALUE) + np.count_nonzero(violation < np.inf) < F.size + len(F):
            undefined = ~(np.abs(F) <= OBJECTIVE_VALUE).all(axis=1) | (violation == np.inf)
            self.undefined += int(undefined.sum())
            # Infinite violation makes these lose every comparison; finite objectives keep NaN out of distances.
            F = np.where(undefined[:, None], 0.0 if undefined.all() else F[~undefined].max(axis=0), F)
            violation = np.where(undefined, np.inf, violation)
        return Solutions(X, F, violation)


@dataclass(frozen=True, slots=True)
class Generation:
    """The state after one generation.

    Examples
    --------
    >>> swarm = task.sample(4, rng)
    >>> len(Generation(population=swarm, result=swarm).result)
    4
    """

    population: Solutions
    result: Solutions  # what the algorithm would return now; the run keeps its non-dominated members
    trace: Any = None  # how it came about, if the algorithm can tell


@dataclass(frozen=True)
class Algorithm:
    """An algorithm that you can pass to `register`.

    Parameters
    ----------
    name, title
        The name is used in commands and links. The title is shown in tables and figures.
    search
        `search(task, params, rng)` yields its initial state, and then one `Generation` after another until the budget
        is spent. It should call `task.sample` before it draws any other random numbers. The same seed then gives every
        algorithm the same start.
    defaults
        The default settings: an object of `Sizes`, or of a subclass with more parameters. `search` receives the
        settings of the run as `params`, in an object of the same class.
    idea, source
        One sentence that says how the algorithm works, and one that says where it was published.
    has_archive
        Set this to False if the algorithm returns its population as the result.

    Examples
    --------
    >>> def search(task, p, rng):
    ...     best = task.sample(p.population, rng)
    ...     yield Generation(best, best)
    ...     while task.left:
    ...         new = task.sample(p.population, rng)
    ...         best = joined(best, new).ranked()[: p.archive]
    ...         yield Generation(new, best)
    >>> register(Algorithm("guess", "Random search", search))
    >>> minimize("ZDT1", "guess", evaluations=250).evaluations
    250
    """

    name: str
    title: str
    search: Callable[[Task, Any, Generator], Iterator[Generation]]
    defaults: Sizes = field(default_factory=Sizes)
    idea: str = ""
    source: str = ""
    caveat: str = ""  # shown beside its results if they say little about the authors' own program
    has_archive: bool = True
    handles_constraints: bool = True
    keeps_order: bool = False  # row i of each population is the same individual, so the player can show it fly
    inactive: Callable[[Any], dict[str, str]] = lambda params: {}  # parameters without effect now, and why
    revision: int = 1  # raise it when a seeded run changes, so that stored results are not reused
    has_fixed_population: bool = False  # as by its reference directions
    uses_models: bool = False  # as mofa-lr-gp: it has a small budget, and spends its time between evaluations
    own_sizes: tuple[str, ...] = ()  # of population and archive, those that a variant has set for every problem

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters that `defaults` declares, by name.

        >>> list(Algorithm("mine", "Mine", search=print).parameters)
        ['population', 'archive']
        """
        params: type = type(self.defaults)
        return declared(params)

    @property
    def usable(self) -> list[str]:
        """The names of its parameters. `archive` is left out if the algorithm has no archive.

        >>> Algorithm("mine", "Mine", search=print, has_archive=False).usable
        ['population']
        """
        return [name for name in self.parameters if name != "archive" or self.has_archive]
