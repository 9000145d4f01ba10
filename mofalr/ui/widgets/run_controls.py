"""The controls of the page's run: a few up front, the rest folded away."""

from collections.abc import Collection, Mapping

import numpy as np
import streamlit as st

from mofalr.algorithms import get_algorithm
from mofalr.algorithms.mofa_lr.equations import attraction
from mofalr.algorithms.mofa_lr_plus.operators import operators_for
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.algorithms.own_equations.symbols import SPARE
from mofalr.plugins.registry import REGISTERED
from mofalr.spec import RunSpec, parameters_of
from mofalr.study.designs.comparison import ABLATIONS
from mofalr.ui.state import session
from mofalr.ui.state.run_editor import PAGE_RUN, RunEditor
from mofalr.ui.widgets import controls, equations
from mofalr.ui.widgets.problem_picker import problem_picker, variables_picker
from mofalr.viz.formatting import number
from mofalr.viz.playback.roles import possible_roles

TUNABLE = ("gamma", "beta0", "alpha", "population", "archive")
_NIL = 1e-3  # of β₀


def run_controls() -> None:
    problem_picker()
    algorithm = session.state().run.method.algorithm
    if REGISTERED.algorithms:
        controls.algorithm_picker(PAGE_RUN)
    is_foreign = algorithm in REGISTERED.algorithms and not equations.has_equations(session.state().run)
    up_front = tuple(get_algorithm(algorithm).usable) if is_foreign else (*SPARE, *TUNABLE, *ABLATIONS)
    if get_algorithm(algorithm).uses_models:
        up_front = ("evaluations", "population", "batch")
    controls.settings(PAGE_RUN, up_front)
    without = (*up_front, *["algorithm"] * bool(REGISTERED.algorithms))
    folded(PAGE_RUN, "Budget, seed, preset and more", without)


def folded(run: RunEditor, label: str, without: Collection[str] = (), algorithms: Collection[str] = ()) -> None:
    """All the run's other controls. They are built only while the fold is open, which keeps reruns quick."""
    fold = st.expander(label, key=f"{session.visitor().page.name}-{label}", on_change="rerun")
    if not fold.open:
        return
    spec = run.get(session.state())
    ordered = dict.fromkeys(("evaluations", "seed", *TUNABLE, *parameters_of(spec.method.algorithm)))
    names = [name for name in ordered if name not in without]
    first = [name for name in names if name in ("evaluations", "seed")]
    with fold:
        controls.settings(run, first)
        if not run.prefix:
            variables_picker()
        if "algorithm" not in without:
            controls.algorithm_picker(run, algorithms)
        controls.settings(run, names[len(first) :])
        controls.button("Reset to the defaults", run.reset, f"{run.prefix}reset", disabled=not spec.changed())


def described(algorithm: str, settings: Mapping[str, object]) -> list[str]:
    """Such as "γ = 2" and "Mutation off"."""
    parts = []
    for name, value in settings.items():
        parameter = parameters_of(algorithm)[name]
        if parameter.read_formula:
            parts.append(f"{parameter.label}: {value or 'built in'}")
        elif isinstance(value, bool):
            parts.append(f"{parameter.label} {'on' if value else 'off'}")
        elif isinstance(value, str):
            parts.append(f"{parameter.label}: {controls.choice_label(value)}")
        else:
            parts.append(f"{parameter.symbol or parameter.label} = {value:,.10g}")
    return parts


def attraction_advice(spec: RunSpec) -> str:
    """What to change if fireflies start too far apart to attract each other."""
    problem, p = spec.problem.build(), spec.method.params
    if not isinstance(p, Params) or p.mode == "levy" or p.beta0 == 0:
        return ""
    if "own9" in possible_roles(problem, spec.method):  # the advice is about the built-in eqs. 1 and 9
        return ""
    span = np.ptp(problem.details.domain.box, axis=0)
    # Two uniform points differ, in the root mean square, by span/√6 in each variable.
    ops = operators_for(span, p)
    r = ops.distance(span[None] / np.sqrt(6))
    beta = attraction(r, p).item()
    if beta > _NIL * p.beta0:
        return ""
    remedy = f"Lower γ to about {number(1 / r.item(), 1)}" + (
        "" if p.scaled_distance else ", or turn on Scaled distance"
    )
    return (
        f"The fireflies start too far apart to attract each other. At their typical distance of {number(r.item())}, "
        f"the attraction β is only {number(beta, 2)}. {remedy}."
    )
