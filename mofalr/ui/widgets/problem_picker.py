"""Choosing the shared run's problem: its family, then the problem itself and its size."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mofalr.parameters import OBJECTIVES, VARIABLES
from mofalr.plugins.registry import REGISTERED
from mofalr.problems import PROBLEMS
from mofalr.problems.engineering import Engineering
from mofalr.spec import DEFAULT_ALGORITHM, USER_PROBLEM_ALGORITHM, with_objectives
from mofalr.ui.state import session
from mofalr.ui.state.run_editor import SHARED
from mofalr.ui.widgets import controls
from mofalr.ui.widgets.problem_card import problem_card

_OWN = "(own)"


def problem_picker() -> None:
    problem, families = session.visitor().spec.problem, _families()
    chosen = _OWN if problem.definition else problem.name
    family = next(name for name, members in families.items() if chosen in members)
    switch = partial(st.segmented_control, options=families, required=True, width="stretch")

    def open_family(name: str) -> None:
        _choose(next(iter(families[name])))

    controls.synced(switch, "Family", family, open_family, "family", label_visibility="collapsed")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        menu = partial(st.selectbox, options=families[family], format_func=families[family].get)
        controls.synced(menu, "Problem", chosen, _choose, "problem", label_visibility="collapsed")
        problem_card(problem)
    if not problem.definition and PROBLEMS[problem.name].objectives is None:
        controls.control(OBJECTIVES, problem.objectives or OBJECTIVES.default, SHARED.set_objectives)


def variables_picker() -> None:
    spec = session.visitor().spec.problem
    problem = spec.build()
    if not spec.definition and (least := PROBLEMS[spec.name].least_variables(problem.n_objectives or 2)):
        controls.control(replace(VARIABLES, low=least), problem.n_variables, _set_variables)


def _set_variables(count: int) -> None:
    """A step of one goes on to the next number that the problem allows."""
    spec = session.visitor().spec.problem
    now, group = spec.build().n_variables, getattr(PROBLEMS[spec.name], "group", 1)
    SHARED.set_variables(now + (count - now) * group if abs(count - now) == 1 else count)


def _families() -> dict[str, dict[str, str]]:
    """The problems of each, with their labels."""
    families: dict[str, dict[str, str]] = {}
    for name, entry in PROBLEMS.items():
        families.setdefault(entry.family, {})[name] = name
    if own := session.visitor().own_problem:
        families[Engineering.family] = {_OWN: f"{own.name} (yours)"} | families[Engineering.family]
    return families


def _choose(option: str) -> None:
    me = session.visitor()
    if option == _OWN and me.own_problem:
        SHARED.set_problem(me.own_problem)
    else:
        SHARED.set_problem(with_objectives(option, me.spec.problem.objectives))
        if option in REGISTERED.problems and me.spec.method.algorithm == DEFAULT_ALGORITHM:
            SHARED.set_algorithm(USER_PROBLEM_ALGORITHM)
