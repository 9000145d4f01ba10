"""The indicators of a result. This is the only place where a run meets the true front."""

import math
import sys
import warnings
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated
from mofalr.pareto.indicators import approximate_hypervolume, gd, hypervolume, igd, igd_plus, spacing, spread
from mofalr.pareto.spread import best_spread
from mofalr.problems import Problem
from mofalr.problems.senses import signs_of
from mofalr.result import Result
from mofalr.run import as_problem, solve
from mofalr.spec import Method, method_for

FURTHER = ("igd_plus", "gd", "spacing", "spread")  # the indicators that are computed only when they are asked for
BOX = 1.1  # hypervolume is measured from the ideal point to this multiple of the front's range
# The most points whose hypervolume is exact, by number of objectives. Its time grows steeply with both.
_QUICKLY_EXACT = {2: math.inf, 3: math.inf, 4: 50_000, 5: 10_000}
_SLOWLY_EXACT = _QUICKLY_EXACT | {6: 1_000, 7: 300, 8: 150, 9: 80, 10: 60}  # in several seconds
_QUICK_DIRECTIONS, _SLOW_DIRECTIONS = 2**14, 2**16
_LIKE_THE_BOX = 0.1, 1.5  # a set that spans this much of the box in every objective is measured in the box's units
_LARGEST_EXPONENT = 1_000  # a float ends near 2^1024
_MOST_OBJECTIVES = 31  # moocore's limit
APPROXIMATE = (
    "The hypervolume is an approximation here, because the exact value would take too long to compute. The same "
    "points always give the same value."
)
PILOT = {"evaluations": 10_000, "population": 100, "archive": 100, "seed": 0}
# Stored scores depend on the pilot's box. If a pilot ever runs otherwise, tell study/storage/earlier_runs.py.
_PLAIN_PILOT = dict.fromkeys(("lanterns", "sparse_moves", "no_repeats", "leniency", "repair"), False)
_FLAT = 1e-12  # a range below this share of the values is only rounding


@dataclass(frozen=True)
class Score:
    """The indicators that say how good a set of solutions is.

    An indicator is None if it cannot be computed, for example because no solution is feasible.

    Attributes
    ----------
    points
        How many feasible, non-dominated solutions were scored.
    igd
        The mean distance from a point of the reference front to the nearest solution. Lower is better.
    hv
        The hypervolume: the share of a box that the solutions dominate. Higher is better. In each objective, the box
        starts at the best value of the reference front, and is 1.1 times as wide as that front.
        If you give a reference point, `hv` is the volume that the solutions dominate up to that point.
    hv_is_exact
        False if the exact hypervolume would take too long to compute, which happens with many objectives. `hv` is then
        an approximation. The same points always give the same value.
    igd_plus, gd, spacing, spread
        Further indicators, in the units of `igd`. Lower is better. All but `spacing` need a reference front.

    Examples
    --------
    >>> found = score([[0, 0], [1, 1]], front=[[0, 1], [1, 0]])
    >>> found
    Score(points=1, igd=1.0, hv=1.0)
    >>> found.igd_plus, found.gd, found.spacing
    (0.0, 1.0, None)
    """

    points: int
    igd: float | None
    hv: float | None
    hv_is_exact: ClassVar[bool] = True

    # These are no fields, since programs unpack and compare a Score's three. Each is computed when it is first read.
    @cached_property
    def igd_plus(self) -> float | None:
        """IGD+ is like IGD, but a distance counts only the objectives in which the solution is worse than the front.

        >>> score([[0, 1]], front=[[0, 1], [1, 0]]).igd_plus
        0.5
        """
        return self._further("igd_plus")

    @cached_property
    def gd(self) -> float | None:
        """The mean distance from a solution to the nearest point of the reference front.

        >>> score([[0, 3]], front=[[0, 1], [1, 0]]).gd
        2.0
        """
        return self._further("gd")

    @cached_property
    def spacing(self) -> float | None:
        """How unevenly the solutions are spaced. It is 0 if each is equally far from its nearest neighbour.

        It is the sample standard deviation of these distances, which are measured as city-block distances.

        >>> score([[0, 2], [1, 1], [2, 0]], reference_point=[3, 3]).spacing
        0.0
        """
        return self._further("spacing")

    @cached_property
    def spread(self) -> float | None:
        """How uneven the gaps between the solutions are, and how far the solutions are from the ends of the front.

        It needs at least two solutions.

        >>> score([[0, 2], [1, 1], [2, 0]], front=[[0, 2], [2, 0]]).spread
        0.0
        """
        return self._further("spread")

    def _further(self, name: str) -> float | None:
        """`score` puts its scorer's method in the place of this one."""
        return None


@dataclass(frozen=True)
class ApproximateScore(Score):
    hv_is_exact: ClassVar[bool] = False


@dataclass(frozen=True, eq=False)
class Scorer:
    """One fixed scale for every set on a problem. It takes objectives with their own signs."""

    signs: Array
    ideal: Array  # with every objective minimised, as are `span` and `front`
    span: Array
    scaled: bool  # IGD is measured in units of `span`
    front: Array | None  # in the units of IGD
    why_no_hv: str = ""  # for the user; `ideal` and `span` then only frame a plot
    why_no_igd: str = ""  # for a user who expects one
    pilot_hv: float = 0.0
    is_patient: bool = False  # it scores a few sets, not a whole curve, so an exact hypervolume may take seconds
    reference_point: Array | None = None  # minimised; with it, hypervolume is in the objectives' own units

    def __call__(self, F: Array, violation: Array | None = None) -> Score:
        F = self._counted(F, violation)
        hv = self._hv(F)
        return (Score if hv is None or self.is_exact(*F.shape) else ApproximateScore)(len(F), self._igd(F), hv)

    def is_exact(self, points: int, objectives: int) -> bool:
        return points <= (_SLOWLY_EXACT if self.is_patient else _QUICKLY_EXACT).get(objectives, 0)

    @property
    def is_approximate(self) -> bool:
        """Whether hypervolume is so for every set, however small."""
        return not self.why_no_hv and not self.is_exact(1, max(2, len(self.span)))

    @property
    def caveat(self) -> str:
        """What to say beside a curve or a study."""
        about_hv = self.why_no_hv or APPROXIMATE * (self.front is None and self.is_approximate)
        return f"{self.why_no_igd} {about_hv}".strip()

    def progress(self, F: Array, violation: Array | None = None) -> float | None:
        """The figure that a curve shows: IGD if there is a front, else hypervolume."""
        F = self._counted(F, violation)
        return self._hv(F) if self.front is None else self._igd(F)

    def further(self, name: str, F: Array, violation: Array | None = None) -> float | None:
        """One of FURTHER, in the units of IGD. A repeated row counts each time, as in other tools."""
        F = (F if violation is None else F[violation == 0]) * self.signs
        if not len(F) or self.why_no_hv:
            return None
        F = F[nondominated(F, repeats=True)]
        F = (F - self.ideal) / self.span if self.scaled else F
        if name == "spacing":
            return spacing(F)
        return None if self.front is None else {"igd_plus": igd_plus, "gd": gd, "spread": spread}[name](F, self.front)

    def _counted(self, F: Array, violation: Array | None) -> Array:
        F = (F if violation is None else F[violation == 0]) * self.signs
        return F[nondominated(F)]

    def _igd(self, F: Array) -> float | None:
        if self.front is None or not len(F):
            return None
        return igd((F - self.ideal) / self.span if self.scaled else F, self.front)

    def _hv(self, F: Array) -> float | None:
        if self.why_no_hv or not len(F):
            return None
        corner = self.reference_point
        if corner is None:
            F, corner = (F - self.ideal) / (BOX * self.span), np.ones(F.shape[1])
        inside, is_exact = F[(corner > F).all(axis=1)], self.is_exact(*F.shape)
        if not len(inside):
            return 0.0
        depths = corner - inside
        extents = depths.max(axis=0)
        if self.reference_point is None and _LIKE_THE_BOX[0] <= extents.min() <= extents.max() <= _LIKE_THE_BOX[1]:
            return self._volume(F, corner, is_exact)
        # Each objective gets a unit of its own size. Powers of two add no rounding to an exact volume.
        units = np.ldexp(1.0, np.frexp(extents)[1] - 1) if is_exact else _usual_depths(depths)
        return _times(self._volume(inside / units, corner / units, is_exact), units)

    def _volume(self, F: Array, corner: Array, is_exact: bool) -> float:
        if is_exact:
            return hypervolume(F, corner)
        return approximate_hypervolume(F, corner, _SLOW_DIRECTIONS if self.is_patient else _QUICK_DIRECTIONS)


def _usual_depths(depths: Array) -> Array:
    """The geometric mean of each column. A row counts by its volume, so a far row with little of it sets no unit."""
    logs = np.log(depths)
    volumes = logs.sum(axis=1)
    return np.exp(np.average(logs, axis=0, weights=np.exp(volumes - volumes.max())))


def _times(volume: float, units: Array) -> float:
    """The product, which a number must be able to hold."""
    fractions, exponents = np.frexp(np.append(units, volume))
    if volume and abs(exponent := int(exponents.sum())) > _LARGEST_EXPONENT:
        raise InputError(
            f"The hypervolume is too {'large' if exponent > 0 else 'small'} to be stored as a number: it is about "
            f"1e{exponent * math.log10(2):.0f}. Give the objectives and the reference point in other units."
        )
    return math.ldexp(fractions.prod(), int(exponents.sum()))


# A plug-in's pilot is dear and may be noisy, so it is run once and sent to the workers.
PILOTS: WeakKeyDictionary[Problem, Result] = WeakKeyDictionary()
# A scorer's entry goes with the scorer, so that an uploaded front is freed when its visitor leaves.
_best_igds: WeakKeyDictionary[Scorer, dict[int, float]] = WeakKeyDictionary()


def front_scorer(front: Array, signs: Array | None = None, scaled: bool = False) -> Scorer:
    signs = np.ones(1) if signs is None else signs
    front = front * signs
    ideal, span = _box(front)
    return Scorer(signs, ideal, span, scaled, (front - ideal) / span if scaled else front)


@lru_cache(maxsize=32)
def problem_scorer(problem: Problem) -> Scorer:
    """Scores against the problem's front.

    With no front, a short pilot run fixes the hypervolume's box, so that all runs on the problem share one. No
    algorithm sees the pilot's points.
    """
    if problem.front is not None:
        return front_scorer(_checked(problem.front, "front"), problem.signs, problem.scale_objectives)
    problem.details.check_computed()
    if problem not in PILOTS and not problem.details.is_trusted:  # a user's function may be a costly simulation
        print(f"mofalr: {pilot_notice(problem)}", file=sys.stderr, flush=True)
    pilot = PILOTS.get(problem) or solve(problem, pilot_method(problem))
    if problem.details.sizes:
        PILOTS[problem] = pilot
    return replace(box_scorer(problem, pilot), why_no_igd=problem.details.front_advice)


def pilot_notice(problem: Problem) -> str:
    return (
        f"{problem.name} has no reference front, so a pilot run will first spend {pilot_method(problem).evaluations:,} "
        "evaluations to set the box in which hypervolume is measured. To avoid that, give the problem a front."
    )


def pilot_method(problem: Problem) -> Method:
    """On a plug-in's problem it takes a quarter of the budget. There and with equalities, it needs every switch."""
    settings: dict[str, int] = dict(PILOT)
    if problem.details.sizes:
        evaluations = min(max(problem.details.sizes["evaluations"] // 4, 20), PILOT["evaluations"])
        settings |= {"evaluations": evaluations, "population": min(evaluations // 5, 20)}
    elif not problem.details.has_equalities:
        settings |= _PLAIN_PILOT
    return method_for(problem, "mofa-lr-plus", settings)


def box_scorer(problem: Problem, pilot: Result) -> Scorer:
    """Hypervolume in the box of one run's solutions."""
    ideal, span = _box(pilot.F * problem.signs) if len(pilot.F) else (np.zeros(1), np.ones(1))
    scorer = Scorer(problem.signs, ideal, span, True, None, _why_no_box(pilot))
    return replace(scorer, pilot_hv=scorer(pilot.F, pilot.violation).hv or 0.0)


def _why_no_box(pilot: Result) -> str:
    if not pilot.feasible:
        found = "no feasible point"
    elif len(pilot.F) == 1:
        found = "a single best point"
    elif (flat := np.ptp(pilot.F, axis=0) <= _FLAT * np.abs(pilot.F).max(axis=0)).any():
        found = f"only one value of objective {flat.argmax() + 1} among its best points"
    else:
        return ""
    return (
        "The problem has no reference front, so a short pilot run sets the box in which hypervolume is measured. That "
        f"run found {found}, so there is no score."
    )


def checked_front(front: Any, problem: Problem) -> Array:
    points = _checked(front, "front")
    _same_objectives(points, "The reference front", problem.n_objectives, problem.name)
    return points


def scorer_for(problem: Problem, front: Array | None = None) -> Scorer:
    """Scores against `front` if one is given, else against the problem's own."""
    if front is None:
        return problem_scorer(problem)
    return front_scorer(checked_front(front, problem), problem.signs, problem.scale_objectives)


def with_reference_point(scorer: Scorer | None, point: Any, signs: Array, objectives: int) -> Scorer:
    """It keeps the IGD of `scorer`, if there is one. `point` has the objectives' own signs."""
    try:
        corner = np.array(point.replace(",", " ").split() if isinstance(point, str) else point, dtype=float)
    except (TypeError, ValueError):
        corner = np.empty(0)
    if corner.shape != (objectives,) or not np.isfinite(corner).all():
        raise InputError(
            f"The reference point must be {objectives} numbers, one for each objective, not {quoted(point)}."
        )
    scorer = scorer or Scorer(signs, np.zeros(objectives), np.ones(objectives), False, None)
    return replace(scorer, reference_point=corner * signs)


def reference_point_warnings(scorer: Scorer, F: Array) -> list[str]:
    if scorer.reference_point is None or not len(F) or (F * scorer.signs < scorer.reference_point).all(axis=1).any():
        return []
    return [
        "No solution is better than the reference point in every objective, so the hypervolume is 0. The reference "
        "point must lie above the values of a minimised objective, and below the values of a maximised objective."
    ]


def best_igd(scorer: Scorer, points: int) -> float | None:
    """The lowest IGD found for this many points placed directly on the front."""
    if scorer.front is None:
        return None
    known = _best_igds.setdefault(scorer, {})
    if points not in known:
        known[points] = igd(best_spread(scorer.front, points), scorer.front)
    return known[points]


def score(
    F: Any, problem: Any = None, *, front: Any = None, maximize: Any = None, reference_point: Any = None
) -> Score:
    """Score the non-dominated rows of F against the reference front of a problem, or against your own `front`.

    IGD is the mean Euclidean distance from a point of the front to the nearest row. Hypervolume is the share of a box
    that the rows dominate. In each objective, the box starts at the best value of the front, and is 1.1 times as wide
    as the front. The returned `Score` also has IGD+, GD, Spacing and Spread.

    Parameters
    ----------
    F
        A table with a row for each solution and a column for each objective. You can also give a `Result`. Then only
        its feasible solutions are scored.
    problem
        A `Problem`, or the name of a built-in problem. It gives the reference front. It also says which objectives are
        maximised, and whether the objectives are scaled for IGD.
    front
        Your own reference front, with a row for each point. You get a warning if some of its points dominate others.
    maximize
        Which objectives are maximised, written as for `Problem`. By default, the problem or the `Result` says this.
    reference_point
        One value for each objective. Do not reverse the sign of a maximised objective. The hypervolume is then the
        volume between the rows and this point, in the units of the objectives, and no front is needed.

    Examples
    --------
    >>> F = [[1, 1], [2, 3], [3, 4]]
    >>> found = score(F, front=F, maximize=[False, True])
    >>> found.points, found.igd
    (3, 0.0)
    >>> score([[1, 2], [2, 1]], reference_point=[3, 3]).hv
    3.0
    """
    problem = None if problem is None else as_problem(problem)
    given = problem.front if problem and front is None else front
    if given is None and reference_point is None:
        lack = (
            f"{problem.name} has no reference front. Pass a front of your own"
            if problem
            else "score needs a problem or a front"
        )
        raise InputError(f"{lack}, or a reference_point to score against.")
    names = (problem and problem.objective_names) or tuple(getattr(F, "columns", ())) or None
    if isinstance(F, Result):
        names = names or F.details.objective_names or None
    points = F.F if isinstance(F, Result) else _checked(_in_order(F, names), "F")
    reference = None if given is None else _checked(_in_order(given, names), "front")
    if reference is not None:
        if problem is not None:
            _same_objectives(reference, "The reference front", problem.n_objectives, problem.name)
        _same_objectives(points, "The set to score", reference.shape[1], "the reference front")
    elif problem is not None:
        _same_objectives(points, "The set to score", problem.n_objectives, problem.name)
    check_scorable(points, "F")
    signs = _agreed_signs(F, problem, None if maximize is None else signs_of(maximize, names), points.shape[1])
    is_ours = front is None and problem is not None and problem.built_in
    for note in [] if is_ours or reference is None else front_warnings(reference, signs):
        warnings.warn(f"{note} If an objective is maximised, say so, as in maximize=[False, True].", stacklevel=2)
    scorer = None if reference is None else front_scorer(reference, signs, bool(problem and problem.scale_objectives))
    if scorer is None or reference_point is not None:
        scorer = with_reference_point(scorer, _point_in_order(reference_point, names), signs, points.shape[1])
    for note in reference_point_warnings(scorer, points):
        warnings.warn(note, stacklevel=2)
    feasible = points[F.violation == 0] if isinstance(F, Result) else points.copy()
    found = replace(scorer, is_patient=True)(feasible)
    vars(found)["_further"] = partial(scorer.further, F=feasible)
    return found


def _point_in_order(point: Any, names: tuple[Any, ...] | None) -> Any:
    """A dict or a Series that has these names, as a list in their order."""
    is_named = hasattr(point, "keys") and names and set(point.keys()) == set(names)
    return [point[name] for name in names or ()] if is_named else point


def front_warnings(front: Array, signs: Array) -> list[str]:
    """No point of a true front dominates another. Where some do, the senses are often wrong."""
    dominated = len(front) - len(nondominated(front * signs))
    note = (
        f"In the reference front, {dominated:,} of the {len(front):,} points are dominated by other points. A true "
        "front has no dominated points."
    )
    return [note] if dominated else []


def _in_order(table: Any, names: tuple[Any, ...] | None) -> Any:
    """A DataFrame that has these columns, with them in this order."""
    columns = tuple(getattr(table, "columns", ()))
    is_named = names and all(isinstance(name, str) for name in names) and len(set(columns)) == len(columns)
    return table[list(names)] if names and is_named and set(columns) == set(names) else table


def _agreed_signs(F: Any, problem: Problem | None, given: Array | None, objectives: int) -> Array:
    stated = {
        "maximize": given,
        "the problem": None if problem is None else problem.signs,
        "the result": signs_of(F.maximize) if isinstance(F, Result) and F.maximize else None,
    }
    senses = {}
    for source, signs in stated.items():
        if signs is None:
            continue
        if len(signs) not in (1, objectives):
            raise InputError(f"F has {objectives} objectives, but {source} describes {len(signs)} objectives.")
        senses[source] = tuple((signs * np.ones(objectives) < 0).tolist())
    if len(set(senses.values())) > 1:
        said = ", but ".join(f"{source} says {list(flags)}" for source, flags in senses.items())
        raise InputError(f"It is unclear which objectives are maximised. {said[0].upper()}{said[1:]}. Make them agree.")
    return signs_of(next(iter(senses.values()), None))


def check_scorable(F: Array, name: str) -> None:
    if F.shape[1] > _MOST_OBJECTIVES:
        raise InputError(f"{name} has {F.shape[1]} objectives; at most {_MOST_OBJECTIVES} can be scored.")


def _box(F: Array) -> tuple[Array, Array]:
    span = np.ptp(F, axis=0)
    return F.min(axis=0), np.where(span > 0, span, 1.0)


def _checked(points: Any, name: str) -> Array:
    try:
        points = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a table of numbers, one row for each point.") from None
    if points.ndim != 2 or len(points) == 0 or points.shape[1] < 2:
        raise InputError(f"{name} must have shape (n, M) with n ≥ 1 and M ≥ 2, not {points.shape}.")
    if not np.isfinite(points).all():
        raise InputError(f"Row {np.argmin(np.isfinite(points).all(axis=1)) + 1} of {name} holds NaN or infinity.")
    return points


def _same_objectives(points: Array, name: str, expected: int | None, other: str) -> None:
    if expected not in (None, points.shape[1]):
        raise InputError(f"{name} has {points.shape[1]} objectives, but {other} has {expected}.")
