"""Which values the variables may take: any in a range, steps along it, listed numbers, or named choices.

A user's *values* are numbers; a choice is its place in its list, from 0. An algorithm moves *positions*. They are the
same, with two exceptions. A listed number's position is its place too, so that each has an equal share of the box.
On a log scale, the position is the logarithm to base 10, so that each power of ten has an equal share.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array

_EXACT = 2.0**50  # whole numbers up to here are exact, with room for rounding
_LOG_DIGITS = 12  # of a value on a log scale, so that it comes back from its logarithm unchanged


@dataclass(frozen=True, eq=False)
class Domain:
    lower: Array  # positions
    upper: Array
    step: Array  # 0 for a continuous variable
    lists: Mapping[int, tuple[float, ...]] = field(default_factory=dict)  # by variable, in ascending order
    choices: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    logs: Mapping[int, tuple[float, float]] = field(default_factory=dict)  # the bounds, as values

    @cached_property
    def discrete(self) -> Array:
        """The indices of the variables that are not continuous."""
        return np.flatnonzero(self.step)

    @cached_property
    def counts(self) -> Array:
        """How many values each variable has."""
        counts, d = np.where(self.upper > self.lower, np.inf, 1), self.discrete
        slack = 4 * np.spacing(np.maximum(np.abs(self.lower[d]), np.abs(self.upper[d])))  # 0.3/0.1 is 2.999…
        counts[d] = np.floor((self.upper[d] - self.lower[d] + slack) / self.step[d]) + 1
        return counts

    @cached_property
    def size(self) -> float:
        """How many points there are. Without a discrete variable, it counts as infinite."""
        return math.prod(self.counts.tolist()) if len(self.discrete) else math.inf

    @cached_property
    def box(self) -> tuple[Array, Array]:
        """Where an algorithm searches: half a step beyond the ends, or they would get half the chance of the rest."""
        if not len(self.discrete):
            return self.lower, self.upper
        margin = np.where(self.counts > 1, self.step / 2, 0)
        return self.lower - margin, self.snapped(self.upper[None])[0] + margin

    def snapped(self, positions: Array) -> Array:
        """The nearest allowed positions."""
        if not len(d := self.discrete):
            return positions
        lower, upper, step, last_place, is_tidy, scale = self._grid
        exact = lower + np.rint((positions[:, d] - lower) / step).clip(0, last_place) * step
        tidy = np.where(is_tidy, np.rint(exact * scale) / scale, exact)
        snapped = positions.copy()
        snapped[:, d] = tidy.clip(lower, upper) + 0.0
        return snapped

    @cached_property
    def _grid(self) -> tuple[Array, ...]:
        """What `snapped` needs of each discrete variable. A run calls it several times for each batch."""
        d, scale = self.discrete, self.decimal_scale
        return self.lower[d], self.upper[d], self.step[d], self.counts[d] - 1, scale > 0, np.maximum(scale, 1)

    def values(self, positions: Array) -> Array:
        """Of allowed positions."""
        values = positions.copy() if self.lists or self.logs else positions
        for d, listed in self.lists.items():
            values[:, d] = np.take(listed, positions[:, d].astype(int))
        for d in self.logs:
            values[:, d] = [self._from_logarithm(d, position) for position in positions[:, d].tolist()]
        return values

    def _from_logarithm(self, d: int, position: float) -> float:
        low, high = self.logs[d]
        if position <= self.lower[d]:
            return low
        if position >= self.upper[d]:
            return high
        return min(max(float(f"{10**position:.{_LOG_DIGITS}g}"), low), high)

    def positions(self, values: Array) -> Array:
        """Of the nearest allowed values."""
        positions = values.astype(float) if self.lists or self.logs else values
        for d, listed in self.lists.items():
            positions[:, d] = np.interp(values[:, d], listed, np.arange(len(listed)))
        for d, bounds in self.logs.items():
            positions[:, d] = [math.log10(value) for value in values[:, d].clip(*bounds).tolist()]
        return self.snapped(positions)

    def shown(self, values: Array) -> list[list[Any]]:
        """As the user would write them: aluminium and 37, not 1.0 and 37.0."""
        rows = values.tolist()
        for d in self.discrete.tolist():
            for row in rows:
                row[d] = self.value_shown(d, row[d])
        return rows

    def column_shown(self, d: int, values: Array) -> Array:
        """Whole numbers only if all of the variable's values are, so that the type does not depend on the rows."""
        if d in self.choices:
            return np.array(self.choices[d], dtype=object)[values.astype(int)]
        numbers = self.lists.get(d, (self.lower[d], self.step[d]))
        is_whole = self.step[d] and all(float(number).is_integer() for number in numbers)
        return values.astype(int) if is_whole and np.abs(values).max(initial=0) < _EXACT else values

    def value_shown(self, d: int, value: float) -> Any:
        if d in self.choices:
            return self.choices[d][int(value)]
        return int(value) if self.step[d] and value.is_integer() and abs(value) < _EXACT else value

    def position_shown(self, d: int, position: float) -> Any:
        if d in self.logs:
            return self._from_logarithm(d, position)
        return self.value_shown(d, float(self.lists[d][int(position)] if d in self.lists else position))

    def with_options(self, options: Mapping[int, Sequence[Any]]) -> "Domain":
        """With these variables as lists of ascending numbers, or of names."""
        lower, upper, step = self.lower.copy(), self.upper.copy(), self.step.copy()
        for d, listed in options.items():
            lower[d], upper[d], step[d] = 0, len(listed) - 1, 1
        choices = {d: tuple(listed) for d, listed in options.items() if isinstance(listed[0], str)}
        lists = {d: tuple(listed) for d, listed in options.items() if d not in choices}
        return replace(self, lower=lower, upper=upper, step=step, lists=lists, choices=choices)

    def with_logs(self, log: Any, names: Sequence[str]) -> "Domain":
        """With some variables on a log scale. `log` is as the user gave it: one for each, one for all, or None."""
        lower, upper, logs = self.lower.copy(), self.upper.copy(), {}
        for d, is_log in enumerate(_for_each_variable(False if log is None else log, "log", len(names))):
            if not isinstance(is_log, bool | np.bool_ | int | np.integer) or is_log not in (0, 1):
                raise InputError(f"log must be True or False for {names[d]}, not {quoted(is_log)}.")
            if not is_log:
                continue
            if self.step[d]:
                raise InputError(
                    f"{names[d]} cannot have both a step and a log scale. Remove one of the two. In a problem file, "
                    "you can also list its values, as in { values = [1, 10, 100] }."
                )
            if min(lower[d], upper[d]) <= 0:
                raise InputError(
                    f"{names[d]} is on a log scale, so its bounds must be above 0, not {lower[d]:g} and {upper[d]:g}."
                )
            logs[d] = float(lower[d]), float(upper[d])
            lower[d], upper[d] = map(math.log10, logs[d])
        return replace(self, lower=lower, upper=upper, logs=logs) if logs else self

    @cached_property
    def decimal_scale(self) -> Array:
        """The power of ten that makes all values of a variable whole, or 0. With it, three steps of 0.1 are 0.3."""
        scales = []
        for numbers in np.column_stack([self.lower, self.step, self.upper])[self.discrete].tolist():
            decimals = max(-int(Decimal(repr(number)).as_tuple().exponent) for number in numbers[:2])
            scale = 10.0 ** min(max(decimals, 0), 23)
            scales.append(scale if decimals < 23 and scale * max(map(abs, numbers)) < _EXACT else 0)
        return np.array(scales)


def stepped_domain(lower: Array, upper: Array, step: Any, names: Sequence[str]) -> Domain:
    """`step` is as the user gave it: one for each variable, one for all, or None."""
    given = _for_each_variable(step, "step", len(names))
    return Domain(
        lower, upper, np.array([_checked_step(*each) for each in zip(given, lower, upper, names, strict=True)])
    )


def _for_each_variable(given: Any, argument: str, count: int) -> list[Any]:
    try:
        entries = [given] * count if isinstance(given, str) else list(given)
    except TypeError:
        entries = [given] * count
    if len(entries) != count:
        raise InputError(f"{argument} must have {count} entries, one for each variable, not {len(entries)}.")
    return entries


def _checked_step(given: Any, lower: float, upper: float, name: str) -> float:
    try:
        step = 0.0 if given is None else float(given)
    except (TypeError, ValueError, OverflowError):
        step = math.nan
    if not 0 <= step < math.inf:
        raise InputError(f"The step of {name} must be above 0, or 0 for a continuous variable, not {quoted(given)}.")
    if 0 < (upper - lower) * (1 + 1e-9) < step:
        raise InputError(
            f"{name} has no allowed value above its lower bound: its step, {step:g}, is wider than its range, "
            f"{lower:g} to {upper:g}. The steps start at the lower bound. To fix a variable, give it equal bounds."
        )
    if step and max(abs(lower), abs(upper)) / step > _EXACT / 64:
        raise InputError(
            f"The step of {name}, {step:g}, is so small that it would be lost in rounding errors. Leave the step out."
        )
    return step
