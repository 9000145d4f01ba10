"""What this package knows of a problem beyond its public attributes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mofalr.errors import InputError
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.problems.domain import Domain

TOLERANCE = Parameter("tolerance", 1e-4, "Tolerance", "How far apart the two sides of == may be.", high=1e100)
NOT_COMPUTED = (
    "This problem's values are measured, so mofalr cannot compute them. To find out which designs to measure next, "
    "use suggest with your table of results. To let a program measure the values, use mofalr run FILE.toml --command "
    "PROGRAM."
)

Functions = Mapping[str, Callable[[Array], Any]]  # f, then the constraints and the equalities if there are any


@dataclass(frozen=True, eq=False)
class Details:
    domain: Domain
    functions: Functions
    tolerance: float
    vectorized: bool | None
    labels: tuple[Any, ...] | None  # the order of f's named values, if it is known
    is_trusted: bool  # the functions are our own, and map a matrix to a matrix, so their answers need no checks
    is_elementwise: bool = False  # pymoo's f takes a matrix, but only to loop over its rows
    has_runner: bool = False  # pymoo's f shares the rows among workers of its own
    front_label: str = "Reference front"
    front_advice: str = ""  # how to give it a front, where its user expects one
    sizes: Mapping[str, int] | None = None  # its own default budget, population and archive
    target: float | None = None  # its own default target of IGD, where the usual one is out of reach
    definition: str = ""  # the text of its problem file, if it has one
    definition_notes: tuple[str, ...] = ()
    rounding_check: Callable[[], bool] | None = None  # a problem file's answer to `rounding_matters`
    measured: tuple[str, ...] = ()  # the names of the values that come from outside; with any, no function is called
    # From (n, D) designs and their measured values to a table for each of `functions`, for `Caller.assessed`.
    # A design with a value that is not finite gets rows of NaN.
    from_measured: Callable[[Array, Array], list[Array]] | None = None
    command: tuple[str, ...] = ()  # the program that measures them, and its arguments; only --command sets it

    def check_computed(self) -> None:
        """Refuse a problem whose values are measured."""
        if self.measured:
            raise InputError(NOT_COMPUTED)

    @property
    def has_equalities(self) -> bool:
        return "equalities" in self.functions

    @cached_property
    def rounding_matters(self) -> bool:
        """Whether a design on a limit may be judged otherwise than by plain arithmetic."""
        if self.rounding_check is not None:
            return self.rounding_check()
        return len(self.functions) > 1 and len(self.domain.discrete) > 0
