"""Widgets made from parameter declarations. A widget shows the visitor's state and changes it through a callback."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from mofalr.algorithms import ALGORITHMS, get_algorithm, label_of
from mofalr.parameters import Parameter, Value
from mofalr.plugins.registry import REGISTERED
from mofalr.spec import parameters_of
from mofalr.ui.state import session
from mofalr.ui.state.run_editor import RunEditor
from mofalr.viz.formatting import markdown

CHOICE_LABELS = {"levy": "Lévy", "spea2": "SPEA2"}
_MOST_STOPS = 100  # of a slider for whole numbers; a wider range is typed
_RUNGS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)  # of a logarithmic slider, in each power of ten


def synced(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    change: Callable[[Any], None],
    key: str,
    *,
    may_be_empty: bool = False,
    **more: Any,
) -> None:
    options = (getattr(widget, "keywords", {}) | more).get("options")

    def take(given: Any) -> None:
        # When the options change, a browser that is a step behind reports an old one, or none, as a new choice.
        # Streamlit passes that on even from a `required` widget.
        if given is None and not may_be_empty:
            return
        chosen = given if isinstance(given, list | tuple) else [given]
        if options is None or all(each is None or each in options for each in chosen):
            change(given)

    # A control that the browser builds anew starts at its minimum or empty, and reports that, unless it is set here.
    # A late message can make the state look right all the same. Setting it always would undo what is being typed.
    me = session.visitor()
    if key not in me.previous_controls or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    me.current_controls.add(key)
    widget(label, key=key, on_change=session.on_change(key, take), **more)


def select(
    label: str, value: Any, change: Callable[[Any], None], key: str, options: Mapping[Any, str], help: str | None = None
) -> None:
    """`options` gives the text of each value."""
    synced(st.selectbox, label, value, change, key, options=options, format_func=options.get, help=help)


def control(
    parameter: Parameter, value: Value, change: Callable[[Any], None], *, prefix: str = "", inactive: str = ""
) -> None:
    """`inactive` is the reason why the parameter has no effect now, if it has none."""
    tip = f"**No effect now.** {inactive} " if inactive else ""
    label = markdown(parameter.title) + (f" :small[({markdown(inactive.rstrip('.'))})]" if inactive else "")
    show = partial(
        synced, label=label, value=value, change=change, key=prefix + parameter.name, disabled=bool(inactive)
    )
    show = partial(show, help=tip + markdown(parameter.help))
    if isinstance(value, bool):
        show(st.toggle)
    elif isinstance(value, str):
        many = len(parameter.choices) > 4
        widget = st.selectbox if many else partial(st.segmented_control, required=True, width="stretch")
        show(widget, options=parameter.choices, format_func=choice_label)
    elif parameter.log:
        show(st.select_slider, options=sorted({*ladder(parameter), value}), format_func=lambda rung: f"{rung:,.10g}")
    elif isinstance(value, int) and parameter.high - parameter.low <= _MOST_STOPS:
        show(st.slider, min_value=int(parameter.low), max_value=int(parameter.high))
    elif isinstance(value, int):
        show(st.number_input, min_value=int(parameter.low), max_value=int(parameter.high), required=True)
    else:
        width = parameter.high - parameter.low
        step = 0.05 if 1 < width <= 100 else 10.0 ** math.floor(math.log10(width / 100 or 1))
        digits = "%.2f" if step >= 0.01 else "%g"
        show(st.slider, min_value=float(parameter.low), max_value=float(parameter.high), step=step, format=digits)


def choice_label(choice: str) -> str:
    return CHOICE_LABELS.get(choice, choice.capitalize())


def ladder(parameter: Parameter) -> list[Any]:
    """The stops of a logarithmic slider."""
    kind, low = type(parameter.default), parameter.low or 0.001
    if parameter.name == "evaluations":
        low = 100
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(parameter.high)) + 1)
    rungs = {kind(float(f"{rung}e{power}")) for power in powers for rung in _RUNGS}
    return sorted({rung for rung in rungs if low <= rung <= parameter.high} | ({0.0} if parameter.low == 0 else set()))  # type: ignore[operator]


def settings(run: RunEditor, names: Iterable[str]) -> None:
    """Controls for those of `names` that the run's algorithm has."""
    method = run.get().method
    algorithm, values = get_algorithm(method.algorithm), method.settings()
    parameters, inactive = parameters_of(algorithm.name), algorithm.inactive(method.params)
    for name in names:
        if name in ("evaluations", "seed", *algorithm.usable):
            change = partial(run.set_setting, name)
            control(parameters[name], values[name], change, prefix=run.prefix, inactive=inactive.get(name, ""))


def algorithm_picker(run: RunEditor) -> None:
    algorithm = get_algorithm(run.get().method.algorithm)
    tip = "Plug-ins, the presets of MOFA-LR, then its rivals. † marks one that we could not rebuild faithfully."
    options = {name: label_of(name) for name in (*REGISTERED.algorithms, *ALGORITHMS)}
    select("Preset or algorithm", algorithm.name, run.set_algorithm, f"{run.prefix}algorithm", options, tip)
    st.caption(markdown(f"{algorithm.idea} {algorithm.caveat}"), help=markdown(algorithm.source))
