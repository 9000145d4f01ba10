"""A parameter is declared once. Widgets, flags, links, validation and docs all derive from that declaration."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any

from mofalr import limits
from mofalr.errors import InputError, quoted

Value = bool | int | float | str

_SWITCH_WORDS = dict.fromkeys(("true", "on", "yes", "1"), True) | dict.fromkeys(("false", "off", "no", "0"), False)


@dataclass(frozen=True)
class Parameter:
    """The type of `default` is the kind: a switch, a whole number, a real number, one of `choices` or a formula."""

    name: str
    default: Value
    label: str
    help: str
    symbol: str = ""
    low: float = 0
    high: float = 1
    choices: tuple[str, ...] = ()
    log: bool = False  # its effect is best seen on a logarithmic scale
    read_formula: Callable[[object], str] | None = None  # checks the text, if the value is a formula

    @property
    def title(self) -> str:
        return f"{self.label} {self.symbol}".strip()

    @property
    def allowed(self) -> str:
        if self.read_formula:
            return "a formula"
        if isinstance(self.default, bool):
            return "true or false"
        if isinstance(self.default, str):
            return "one of " + ", ".join(self.choices)
        if isinstance(self.default, int):
            return f"a whole number from {self.low:,.0f} to {self.high:,.0f}"
        return f"a number from {self.low:g} to {self.high:g}"

    def parse(self, raw: object) -> Any:
        """The value that `raw` stands for, be it a Python value or the text of a flag or a link."""
        value = self.read_formula(raw) if self.read_formula else self._read(raw)
        if value is None:
            raise InputError(f"{self.name} must be {self.allowed}, not {quoted(raw)}.")
        return value

    def _read(self, raw: Any) -> Value | None:
        if isinstance(self.default, bool | str):
            word = quoted(raw).strip("'").strip().lower()
            if isinstance(self.default, bool):
                return _SWITCH_WORDS.get(word)
            return word if word in self.choices else None
        try:
            number = math.nan if isinstance(raw, bool) else float(raw)
        except (TypeError, ValueError, OverflowError):
            return None
        if not self.low <= number <= self.high:
            return None
        if isinstance(self.default, int):
            return int(number) if number.is_integer() else None
        return number + 0.0  # −0.0 and 0.0 are one setting


def declare(default: Any, label: str, help: str = "", **details: Any) -> Any:
    """Declare a parameter of your algorithm, as a field of a subclass of `Sizes`.

    The parameter gets a control in the dashboard, and you can set it in a link or with `--set`. Its values are checked.

    Parameters
    ----------
    default
        The default value. Its type says whether the parameter is a switch, a whole number, a real number, or one of
        `choices`.
    label, help
        The label and the tooltip of the control.
    **details
        `low` and `high` are the limits of a number, and by default they are 0 and 1. `log=True` makes the slider
        logarithmic. `choices` lists the allowed words. `symbol` is shown after the label.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Params(Sizes):
    ...     weight: float = declare(0.5, "Weight", "The length of a step.", high=2)
    >>> Params().weight
    0.5
    """
    return field(default=default, metadata={"label": label, "help": help, **details})


@cache
def declared(params: type) -> dict[str, Parameter]:
    """The parameters of a dataclass whose fields were made by `declare`, by name."""
    return {f.name: Parameter(f.name, f.default, **f.metadata) for f in fields(params)}  # type: ignore[arg-type]


@dataclass(frozen=True)
class Sizes:
    """The parameters that every algorithm has: the population size and the archive size.

    To add parameters, write a frozen dataclass that inherits from this class, and use `declare`.

    Examples
    --------
    >>> Sizes(population=30)
    Sizes(population=30, archive=100)
    """

    population: int = declare(
        100,
        "Population",
        "This is the number of solutions that search at the same time. A larger population explores more widely, but "
        "the budget then lasts for fewer generations.",
        symbol="N",
        low=2,
        high=limits.POPULATION,
        log=True,
    )
    archive: int = declare(
        100,
        "Archive size",
        "The archive keeps the best solutions found, and it is the result of the run. A larger archive covers the "
        "front more densely, but it takes longer to update.",
        low=2,
        high=limits.POPULATION,
        log=True,
    )


EVALUATIONS = Parameter(
    "evaluations",
    50_000,
    "Budget",
    "This is the number of evaluations that a run may spend. A larger budget usually gives a better result, but the "
    "run takes longer.",
    low=2,
    high=limits.EVALUATIONS,
    log=True,
)
SEED = Parameter(
    "seed",
    1,
    "Seed",
    "The seed fixes the random numbers. The same seed repeats the same run, and another seed gives a different run. "
    "On another processor, the same seed may give a different run.",
    low=0,
    high=2**32 - 1,
)
VARIABLES = Parameter(
    "variables",
    30,
    "Variables",
    "This is the number of variables in one solution. More variables usually make the problem harder.",
    "D",
    2,
    limits.VARIABLES,
)
OBJECTIVES = Parameter(
    "objectives",
    3,
    "Objectives",
    "This is the number of objectives. With more objectives, more solutions are needed to cover the front.",
    "M",
    2,
    limits.OBJECTIVES,
)
