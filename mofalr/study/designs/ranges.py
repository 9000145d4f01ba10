"""The parameters that a sweep or a tuning varies, and their ranges."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mofalr.algorithms import CAVEAT_MARK, get_algorithm
from mofalr.algorithms.own_equations.symbols import SPARE
from mofalr.algorithms.presets import Search
from mofalr.errors import InputError, known_name
from mofalr.parameters import Parameter
from mofalr.plugins.registry import REGISTERED
from mofalr.spec import RunSpec
from mofalr.study.designs.plan import check_scored

# Where it is worth looking, unless the user says otherwise.
_RANGES = {"gamma": (0.01, 100), "beta0": (0, 3), "alpha": (0.002, 2), "population": (10, 400), "archive": (10, 400)}
_RANGES |= dict.fromkeys(SPARE, (0.01, 10))


@dataclass(frozen=True)
class ParameterRange:
    """The range in which to vary a parameter."""

    parameter: Parameter
    low: float
    high: float

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def log(self) -> bool:
        return self.parameter.log and self.low > 0

    @property
    def whole(self) -> bool:
        return isinstance(self.parameter.default, int)

    def values(self, steps: int) -> tuple[float, ...]:
        """Spread about evenly, and round, so that a link or a label can give them exactly."""
        spread = (np.geomspace if self.log else np.linspace)(self.low, self.high, steps).tolist()
        inner = (self._rounded(value, value - below) for below, value in pairwise(spread[:-1]))
        return tuple(sorted({self.low, self.high, *(value for value in inner if self.low < value < self.high)}))

    def _rounded(self, value: float, step: float) -> float:
        """To the fewest digits that keep it within a fifth of a step. Even steps such as 0.75 are round as they are."""
        candidates = [float(f"{value:.{digits}g}") for digits in range(1, 18)]
        is_round = not self.log and math.isclose(candidates[2], value)
        found = candidates[2] if is_round else next(each for each in candidates if abs(each - value) <= step / 5)
        return round(found) if self.whole else found


def plugin_numbers(algorithm: str) -> dict[str, Parameter]:
    """The numbers that a plug-in's algorithm declares. A variant of MOFA-LR has none of its own."""
    entry = get_algorithm(algorithm)
    declared = entry.parameters if algorithm in REGISTERED.algorithms and not isinstance(entry.search, Search) else {}
    numbers = {name: each for name, each in declared.items() if not isinstance(each.default, bool | str)}
    return {name: each for name, each in numbers.items() if name not in ("population", "archive")}


def tunable(base: RunSpec) -> dict[str, Parameter]:
    """The parameters that can be swept or searched for this run's algorithm."""
    algorithm = get_algorithm(base.method.algorithm)
    names = [name for name in (*plugin_numbers(algorithm.name), *_RANGES) if name in algorithm.usable]
    unused = {*SPARE} & {*algorithm.inactive(base.method.params)} - {*plugin_numbers(algorithm.name)}
    return {name: algorithm.parameters[name] for name in names if name not in unused}


def span(base: RunSpec, name: str, low: object = None, high: object = None) -> ParameterRange:
    parameters = tunable(base)
    parameter = parameters[known_name(f"{base.method.algorithm} parameter to tune", name, parameters)]
    usual = (
        (parameter.low, parameter.high)
        if parameter.name in plugin_numbers(base.method.algorithm)
        else _RANGES[parameter.name]
    )
    least, most = max(usual[0], parameter.low), min(usual[1], parameter.high)
    if parameter.name == "population":
        most = min(most, base.method.evaluations)
    least, most = parameter.parse(least if low is None else low), parameter.parse(most if high is None else high)
    if least >= most:
        raise InputError(f"The lowest {parameter.name} ({least:g}) must be below the highest ({most:g}).")
    base.with_settings(**{parameter.name: most})  # refuses a population beyond the budget
    return ParameterRange(parameter, least, most)


def spans_of(base: RunSpec, given: Iterable[ParameterRange | str]) -> tuple[ParameterRange, ...]:
    """A name stands for the parameter's usual range."""
    check_scored(base.problem)
    spans = tuple(span(base, each) if isinstance(each, str) else each for each in given)
    if len({each.name for each in spans}) < len(spans):
        raise InputError("Choose each parameter only once.")
    return spans


def warnings_for(base: RunSpec, spans: Sequence[ParameterRange]) -> list[str]:
    """What would mislead someone who varies these parameters."""
    algorithm, names = get_algorithm(base.method.algorithm), [each.name for each in spans]
    warnings = [f"{CAVEAT_MARK} {algorithm.caveat}"] if algorithm.caveat else []
    size = "archive" if algorithm.has_archive else "population"
    if size in names:
        warnings.append(
            f"A larger {size} lowers IGD and raises hypervolume simply because more solutions cover the front more "
            "densely. This does not mean that the search is better."
        )
    inactive = algorithm.inactive(base.with_settings(**{each.name: each.high for each in spans}).method.params)
    return warnings + [
        f"{s.parameter.title} has no effect here. {inactive[s.name]}" for s in spans if s.name in inactive
    ]
