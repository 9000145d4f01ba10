"""The built-in problems, by name."""

from typing import Protocol

from mofalr.errors import known_name
from mofalr.problems.benchmark import shifted
from mofalr.problems.dtlz import DTLZ
from mofalr.problems.engineering import ENGINEERING
from mofalr.problems.problem import Problem
from mofalr.problems.zdt import ZDT


class BuiltIn(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def revision(self) -> int: ...
    @property
    def least_variables(self) -> int | None:
        """None if the number of variables is fixed."""

    def build(self, variables: int | None = None) -> Problem: ...


_ALL: tuple[BuiltIn, ...] = (*ZDT, *DTLZ, *map(shifted, (*ZDT, DTLZ[-1])), *ENGINEERING)
PROBLEMS = {entry.name: entry for entry in _ALL}


def get_problem(name: str, variables: int | None = None) -> Problem:
    """A built-in problem, with its reference front.

    Parameters
    ----------
    name
        ZDT1 to ZDT4, ZDT6, DTLZ1 to DTLZ7, a shifted one such as ZDT1-shifted, RE21, RE34 or welded-beam,
        in any letter case.
    variables
        The number of variables. None is the usual number, which the three engineering problems always have.

    Examples
    --------
    >>> get_problem("zdt1", variables=10)
    <Problem 'ZDT1', 10 variables>
    """
    return PROBLEMS[known_name("problem", name, PROBLEMS)].build(variables)
