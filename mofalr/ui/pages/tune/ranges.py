"""Which parameters Tune varies, and in what ranges: as settings of the page, and as controls."""

import numpy as np
import streamlit as st

from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.algorithms.own_equations.symbols import SPARE
from mofalr.errors import InputError, quoted
from mofalr.parameters import Parameter, declared
from mofalr.plugins.registry import REGISTERED
from mofalr.study.designs.ranges import ParameterRange, plugin_numbers, span, tunable
from mofalr.ui.state.links import as_text
from mofalr.ui.state.page_state import LinkSetting, PageState, names
from mofalr.ui.widgets import controls, page_controls
from mofalr.ui.widgets.run_controls import TUNABLE


def settings() -> list[LinkSetting]:
    known = {name: each for algorithm in REGISTERED.algorithms for name, each in plugin_numbers(algorithm).items()}
    known |= {name: declared(Params)[name] for name in (*TUNABLE, *SPARE)}
    return [
        names("sweep", "parameter", known, ("gamma", "alpha")),
        names("search", "parameter", known, ("gamma", "beta0", "alpha")),
        *map(_range_setting, known.values()),
    ]


def _range_setting(parameter: Parameter) -> LinkSetting:
    def parse(text: str) -> tuple[float, ...]:
        ends = tuple(map(parameter.parse, text.split(",")[:3]))
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"It must be a lower and a higher value, such as 2,3, not {quoted(text)}.")
        return ends

    return LinkSetting(f"{parameter.name}_range", None, parse, lambda ends: ",".join(map(as_text, ends)))


def _varied(state: PageState) -> tuple[str, ...]:
    available = tunable(state.run)
    chosen = [name for name in state[state["view"]] if name in available] or list(available)[:1]
    return tuple(chosen[: 2 if state["view"] == "sweep" else None])


def spans(state: PageState) -> list[ParameterRange]:
    return [span(state.run, name, *(state[f"{name}_range"] or ())) for name in _varied(state)]


def settled(state: PageState, notices: list[str]) -> PageState:
    """Without a parameter or a range that the algorithm or the budget no longer allows."""
    for name in _varied(state):
        try:
            if ends := state[f"{name}_range"]:
                span(state.run, name, *ends)
        except InputError as error:
            notices.append(f"{error} The range of {name} was reset to its default.")
            state = state.with_settings(**{f"{name}_range": None})
    return state.with_settings(**{state["view"]: _varied(state)})


def show_controls(state: PageState) -> None:
    view, available = state["view"], tunable(state.run)
    label = "Parameters (one or two)" if view == "sweep" else "Parameters to tune"
    tip = "A sweep tries a grid of values for these parameters." if view == "sweep" else None
    style = {"format_func": lambda name: available[name].title, "max_selections": 2 if view == "sweep" else None}
    page_controls.several(label, view, available, help=tip, **style)
    for each in spans(state):
        _range_slider(each)


def _range_slider(current: ParameterRange) -> None:
    parameter, ends = current.parameter, (current.low, current.high)
    linear = np.linspace(parameter.low, parameter.high, 31).round(6).tolist()
    stops = controls.ladder(parameter) if parameter.log else [round(x) for x in linear] if current.whole else linear

    def change(state: PageState, chosen: tuple[float, float]) -> PageState:
        span(state.run, current.name, *chosen)
        return state.with_settings(**{f"{current.name}_range": tuple(chosen)})

    label, options = f"Range of {parameter.symbol or parameter.label.lower()}", sorted({*stops, *ends})
    controls.synced(
        st.select_slider, label, ends, change, f"{current.name}-range", options=options, format_func="{:g}".format
    )
