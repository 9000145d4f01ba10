"""What the visitor has chosen on Choose, as settings of the page: the weights, the ranges and the picked solution."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.parameters import Parameter
from mofalr.problems import Problem
from mofalr.ui.pages.solve.checkpoint import opened_in
from mofalr.ui.state.page_state import LinkSetting, PageState
from mofalr.viz.objective_space import objective_names

_SHOWN_VARIABLES = 30  # and every named choice after them
WEIGHT = Parameter("weight", 5, "Weight", "", high=10)
_PICK = Parameter(
    "pick", 0, "Pick", "The number of the solution that was clicked. It overrules the weights.", high=10**6
)

# By the name of an objective or a variable: its lowest and highest value, or the wanted options of a choice.
Ranges = Mapping[str, tuple[Any, ...]]


def _read_ranges(text: str) -> Ranges:
    try:
        return {name: tuple(ends) for name, ends in json.loads(text).items()}
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise InputError('It must be written like {"mass": [2, 5], "material": ["oak"]}.') from None


def _read_weights(text: str) -> tuple[int, ...]:
    return tuple(map(WEIGHT.parse, text.split(",")))


SETTINGS = (
    _PICK,
    LinkSetting("weights", (), _read_weights, lambda weights: ",".join(map(str, weights))),
    LinkSetting(
        "ranges", {}, _read_ranges, lambda ranges: json.dumps(ranges, ensure_ascii=False, separators=(",", ":"))
    ),
)


def shown_variables(problem: Problem) -> list[int]:
    return [d for d in range(problem.n_variables) if d < _SHOWN_VARIABLES or d in problem.details.domain.choices]


def column_names(problem: Problem) -> list[str]:
    """Of the objectives, then of the variables that are shown. A range is known by them, so no two are equal."""
    names = objective_names(problem)
    for d in shown_variables(problem):
        name = problem.variable_names[d]
        while name in names:
            name += " (variable)"
        names.append(name)
    return names


def choices_by_column(problem: Problem) -> dict[int, Sequence[str]]:
    """The labels of each named choice."""
    choices, first = problem.details.domain.choices, len(objective_names(problem))
    return {column: choices[d] for column, d in enumerate(shown_variables(problem), first) if d in choices}


def _problem_of(state: PageState) -> Problem:
    return opened.problem if (opened := opened_in(state)) else state.run.problem.build()


def weights_of(state: PageState) -> tuple[int, ...]:
    return state["weights"] or (int(WEIGHT.default),) * (_problem_of(state).n_objectives or 2)


def settled(state: PageState, before: PageState | None, notices: list[str]) -> PageState:
    """A new run has other solutions, so the choice begins afresh."""
    if before:
        is_same = before.run == state.run and all(
            before[name] == state[name] for name in ("start", "results", "checkpoint")
        )
        return state if is_same else state.with_settings(pick=0, weights=(), ranges={})
    problem = _problem_of(state)
    if len(weights_of(state)) != (problem.n_objectives or 2):
        notices.append(
            f"In the link, weights: {problem.name} needs one weight for each objective. Equal weights are used instead."
        )
        state = state.with_settings(weights=())
    names = column_names(problem)
    options = {names[column]: labels for column, labels in choices_by_column(problem).items()}
    ranges = {name: ends for name, ends in state["ranges"].items() if name in names and _fit(ends, options.get(name))}
    notices += [
        f"In the link, the range of {quoted(n)} does not fit this problem, so it is ignored."
        for n in state["ranges"]
        if n not in ranges
    ]
    return state.with_settings(ranges=ranges)


def _fit(ends: tuple[Any, ...], options: Sequence[str] | None) -> bool:
    if options:
        return all(each in options for each in ends)
    are_numbers = all(isinstance(end, int | float) and abs(end) < 1e308 for end in ends)
    return len(ends) == 2 and are_numbers and ends[0] <= ends[1]
