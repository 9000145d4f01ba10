"""The controls of the shared run: a few up front, the rest folded away."""

from collections.abc import Collection

import numpy as np
import streamlit as st

from mofalr.algorithms.mofa_lr import equations
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.spec import RunSpec, parameters_of, run_spec
from mofalr.ui import controls, state
from mofalr.ui.text import number

TUNABLE = ("gamma", "beta0", "alpha", "population", "archive")
ABLATIONS = ("mode", "opposition", "levy", "mutation")
_NIL = 1e-3  # of β₀


def run_controls() -> None:
    spec = state.visitor().spec
    controls.problem_picker()
    controls.settings(spec, (*TUNABLE, *ABLATIONS))
    folded(spec, shown=(*TUNABLE, *ABLATIONS))


def folded(spec: RunSpec, shown: Collection[str], label: str = "Budget, seed, preset and more") -> None:
    with st.expander(label):
        controls.settings(spec, [name for name in ("evaluations", "seed") if name not in shown])
        controls.variables_picker()
        controls.algorithm_picker(spec.method.algorithm)
        rest = [name for name in parameters_of(spec.method.algorithm) if name not in (*shown, "evaluations", "seed")]
        controls.settings(spec, rest)
        reset = run_spec(spec.problem, spec.method.algorithm)
        st.button("Reset to the defaults", on_click=state.set_spec, args=(reset,), disabled=spec == reset)


def attraction_advice(spec: RunSpec) -> str:
    """What to change if fireflies start too far apart to attract each other."""
    problem, p = spec.problem.build(), spec.method.params
    if not isinstance(p, Params) or p.mode == "levy" or p.beta0 == 0:
        return ""
    span = problem.upper - problem.lower
    # Two uniform points differ, in the root mean square, by span/√6 in each variable.
    r = equations.distance(span[None] / np.sqrt(6), span, p)
    beta = equations.attraction(r, p).item()
    if beta > _NIL * p.beta0:
        return ""
    remedy = f"Lower γ to about {number(1 / r.item(), 1)}" + (
        "" if p.scaled_distance else ", or turn on Scaled distance"
    )
    return (
        f"Attraction is nil at the start: fireflies are about {number(r.item())} apart, "
        f"where β = {number(beta, 2)}. {remedy}."
    )
