"""A problem's formulas, bounds, front and difficulty."""

from itertools import groupby

import numpy as np
import streamlit as st

from mofalr.plugins.loading import problem_registration
from mofalr.problems import PROBLEMS, Problem
from mofalr.problems.cards import card_of
from mofalr.problems.suites.file_problem import FileProblem
from mofalr.spec import ProblemSpec
from mofalr.ui.state import session
from mofalr.ui.state.run_editor import set_variables
from mofalr.ui.widgets import components, controls
from mofalr.viz.formatting import markdown
from mofalr.viz.objective_space import objective_names, solutions_figure

_NAMED_VARIABLES = 12


def problem_card(spec: ProblemSpec) -> None:
    """It is built only while it is open: the browser takes a while to load what sets formulas."""
    fold = st.popover("About", key=f"{session.visitor().page.name}-card", on_change="rerun")
    if not fold.open:
        return
    with fold, st.container(width=680):
        st.subheader(markdown(spec.name), anchor=False)
        if spec.definition:
            st.code(spec.definition, "toml", wrap_lines=True)
        elif place := problem_registration(spec):
            _from_plugin(spec.build(), str(place))
        else:
            _built_in(spec)


def _from_plugin(problem: Problem, place: str) -> None:
    bounds = zip(problem.variable_names[:_NAMED_VARIABLES], problem.lower, problem.upper, strict=False)
    variables = "; ".join(f"{name} from {low:g} to {high:g}" for name, low, high in bounds)
    more = f"; and {problem.n_variables - _NAMED_VARIABLES} more" * (problem.n_variables > _NAMED_VARIABLES)
    st.markdown(f"**Objectives.** {markdown(', '.join(objective_names(problem)))}")
    st.markdown(f"**Variables.** {markdown(variables + more)}")
    st.caption(
        markdown(
            f"This problem is a Python function{' with constraints' * problem.constrained}. It is registered in "
            f"{place}."
        )
    )


def _built_in(spec: ProblemSpec) -> None:
    entry, card, problem = PROBLEMS[spec.name], card_of(spec.name), spec.build()
    words, picture = st.columns([3, 2])
    with words:
        st.markdown(f"**The front.** {card.front}\n\n**What makes it hard.** {card.difficulty}")
        if isinstance(entry, FileProblem) and entry.about:
            st.markdown(entry.about)
        else:
            st.markdown(f"**Bounds.** {_bounds(problem)}")
        if problem.n_variables != 2 and entry.least_variables(problem.n_objectives or 2) == 2:
            controls.button("See its landscape, with two variables", lambda state: set_variables(state, 2), "landscape")
    with picture:
        figure = solutions_figure(problem, showlegend=False)
        figure["layout"]["annotations"] = []  # there is no room for the ends of parallel axes
        components.figure(figure, "card-front", "The problem's front", 210)
    if card.formulas:
        st.latex(r"\begin{gathered}" + r"\\[4pt]".join(card.formulas) + r"\end{gathered}")
    else:
        st.code(problem.details.definition, "toml", wrap_lines=True, height=260)
    if card.source:
        st.caption(f"Source: {card.source}")


def _bounds(problem: Problem) -> str:
    if np.array_equal(problem.upper, 2 * np.arange(1, problem.n_variables + 1)):
        return f"$x_d \\in [0, 2d]$ for $d = 1, …, {problem.n_variables}$"
    numbered = enumerate(zip(problem.lower, problem.upper, strict=True), 1)
    parts = []
    for (low, high), alike in groupby(numbered, key=lambda variable: variable[1]):
        first, *others = (f"x_{{{number}}}" if problem.n_variables > 1 else "x" for number, _ in alike)
        shown = [first, "…", others[-1]] if len(others) > 2 else [first, *others]
        parts.append(f"${', '.join(shown)} \\in [{low:g}, {high:g}]$")
    return "; ".join(parts).replace(f"{np.pi:g}", r"\pi")
