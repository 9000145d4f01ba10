"""A set of solutions, scored on one fixed scale."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar
from weakref import WeakKeyDictionary

import numpy as np

from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated
from mofalr.pareto.indicators import approximate_hypervolume, gd, hypervolume, igd, igd_plus, spacing, spread
from mofalr.pareto.spread import best_spread

FURTHER = ("igd_plus", "gd", "spacing", "spread")  # the indicators that are computed only when they are asked for
BOX = 1.1  # hypervolume is measured from the ideal point to this multiple of the front's range
# The most points whose hypervolume is exact, by number of objectives. Its time grows steeply with both.
_QUICKLY_EXACT = {2: math.inf, 3: math.inf, 4: 50_000, 5: 10_000}
_SLOWLY_EXACT = _QUICKLY_EXACT | {6: 1_000, 7: 300, 8: 150, 9: 80, 10: 60}  # in several seconds
_QUICK_DIRECTIONS, _SLOW_DIRECTIONS = 2**14, 2**16
_LIKE_THE_BOX = 0.1, 1.5  # a set that spans this much of the box in every objective is measured in the box's units
_LARGEST_EXPONENT = 1_000  # a float ends near 2^1024
APPROXIMATE = (
    "The hypervolume is an approximation here, because the exact value would take too long to compute. The same "
    "points always give the same value."
)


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


# A scorer's entry goes with the scorer, so that an uploaded front is freed when its visitor leaves.
_best_igds: WeakKeyDictionary[Scorer, dict[int, float]] = WeakKeyDictionary()


def front_scorer(front: Array, signs: Array | None = None, scaled: bool = False) -> Scorer:
    signs = np.ones(1) if signs is None else signs
    front = front * signs
    ideal, span = ideal_and_span(front)
    return Scorer(signs, ideal, span, scaled, (front - ideal) / span if scaled else front)


def best_igd(scorer: Scorer, points: int) -> float | None:
    """The lowest IGD found for this many points placed directly on the front."""
    if scorer.front is None:
        return None
    known = _best_igds.setdefault(scorer, {})
    if points not in known:
        known[points] = igd(best_spread(scorer.front, points), scorer.front)
    return known[points]


def ideal_and_span(F: Array) -> tuple[Array, Array]:
    span = np.ptp(F, axis=0)
    return F.min(axis=0), np.where(span > 0, span, 1.0)
