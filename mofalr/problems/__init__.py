"""The built-in problems, and those that plug-ins have registered, by name."""

from collections.abc import Iterable
from typing import Protocol

from mofalr.errors import InputError, known_name
from mofalr.problems.engineering import ENGINEERING, SHELF
from mofalr.problems.problem import Problem
from mofalr.problems.suites.benchmark import shifted
from mofalr.problems.suites.dtlz import DTLZ
from mofalr.problems.suites.textbook import TEXTBOOK
from mofalr.problems.suites.uf import UF
from mofalr.problems.suites.wfg import WFG
from mofalr.problems.suites.zdt import ZDT


class NamedProblem(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def revision(self) -> int | str: ...
    @property
    def family(self) -> str: ...
    @property
    def objectives(self) -> int | None:
        """None if their number can be chosen."""

    def least_variables(self, objectives: int) -> int | None:
        """None if their number is fixed."""

    def build(self, variables: int | None = None, objectives: int | None = None) -> Problem: ...


_ALL: tuple[NamedProblem, ...] = (*ZDT, *DTLZ, *WFG, *UF, *map(shifted, (*ZDT, DTLZ[-1])), *TEXTBOOK, *ENGINEERING)
BUILT_IN = {entry.name: entry for entry in _ALL}
PROBLEMS = dict(BUILT_IN)  # with those that have been registered
# Users could give these names to plug-ins and files before we used them, so their problem takes the place of ours.
YIELDING = frozenset(entry.name for entry in (*UF, *TEXTBOOK))
TEMPLATES = (*ENGINEERING, *TEXTBOOK, SHELF)  # what Solve can start from
_SUITES = {suite[0].family: [entry.name for entry in suite] for suite in (ZDT, DTLZ, WFG, UF)}


def expanded(names: Iterable[str]) -> list[str]:
    """The names without repeats, and with each of ZDT, DTLZ, WFG and UF replaced by the problems of that family.

    A known name gets its usual spelling. Any other text, such as a file's path, is left for the caller to judge.

    Examples
    --------
    >>> expanded(["zdt3", "ZDT", "beam.toml"])
    ['ZDT3', 'ZDT1', 'ZDT2', 'ZDT4', 'ZDT6', 'beam.toml']
    """
    members = (member for name in names for member in _family(name) or [name])
    return list(dict.fromkeys(_spelling(member) or member for member in members))


def problem_name(name: object) -> str:
    """The usual spelling of one problem's name."""
    if isinstance(name, str) and (members := _family(name)):
        raise InputError(
            f"{name.strip().upper()} is a family of problems, and one problem is needed here. "
            f"Choose from: {', '.join(members)}."
        )
    return known_name("problem", name, PROBLEMS)


def _spelling(name: str) -> str | None:
    return next((known for known in PROBLEMS if known.lower() == name.strip().lower()), None)


def _family(name: str) -> list[str]:
    """Nothing if a plug-in has given this name to a problem."""
    return [] if _spelling(name) else _SUITES.get(name.strip().upper(), [])


def get_problem(name: str, variables: int | None = None, objectives: int | None = None) -> Problem:
    """Return a built-in problem, with its reference front.

    Parameters
    ----------
    name
        ZDT1 to ZDT4, ZDT6, DTLZ1 to DTLZ7, WFG1 to WFG9, UF1 to UF10, a shifted problem such as ZDT1-shifted, SCH,
        FON, KUR, POL, BNH, SRN, TNK, RE21, RE34, RE36, RE61 or welded-beam. Small letters work too.
    variables
        The number of variables. None gives the usual number. It cannot be changed for the textbook and
        engineering problems.
    objectives
        The number of objectives of a DTLZ or WFG problem, from 2 to 10. The default is 3.

    Examples
    --------
    >>> get_problem("zdt1", variables=10)
    <Problem 'ZDT1', 10 variables>
    >>> get_problem("DTLZ2", objectives=5).front.shape[1]
    5
    """
    return PROBLEMS[problem_name(name)].build(variables, objectives)
