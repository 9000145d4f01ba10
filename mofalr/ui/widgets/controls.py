"""Controls, most of them made from parameter declarations. Each shows a part of the page's value, and can change it."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from mofalr.algorithms import ALGORITHMS, get_algorithm, label_of
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.algorithms.own_equations.symbols import SPARE
from mofalr.parameters import Parameter, Value
from mofalr.plugins.registry import REGISTERED
from mofalr.spec import parameters_of
from mofalr.ui.state import session
from mofalr.ui.state.page_state import Action, Change
from mofalr.ui.state.run_editor import RunEditor
from mofalr.viz.formatting import markdown

CHOICE_LABELS = {"levy": "Lévy", "spea2": "SPEA2"}
_MOST_STOPS = 100  # of a slider for whole numbers; a wider range is typed
_RUNGS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)  # of a logarithmic slider, in each power of ten


def synced(widget: Callable[..., Any], label: str, value: Any, change: Change, key: str, **style: Any) -> None:
    """One of Streamlit's widgets, showing `value`. `key` says what it edits."""
    options, text = list(style.get("options", ())), style.get("format_func", str)
    if widget is st.selectbox:
        given = {"index": None if value is None else options.index(value)}
    else:
        given = {"default" if widget in (st.segmented_control, st.pills, st.multiselect) else "value": value}
    # A browser names its choice by the option's text, so other texts need another control.
    shape = [text(option) for option in options], *map(style.get, ("min_value", "max_value", "step", "disabled"))
    session.control(
        key, value, shape, change, lambda key, changed: widget(label, key=key, on_change=changed, **given, **style)
    )


def button(label: str, action: Action, key: str, **style: Any) -> None:
    """`key` says what it acts on."""
    session.trigger(
        key,
        lambda key, clicked: st.button(label, key=key, on_click=clicked, **style),
        lambda is_clicked: action if is_clicked else None,
    )


def select(
    label: str, value: Any, change: Change, key: str, options: Mapping[Any, str], help: str | None = None, **style: Any
) -> None:
    """`options` gives the text of each value."""
    synced(st.selectbox, label, value, change, key, options=options, format_func=options.get, help=help, **style)


def switch(label: str, value: Any, change: Change, key: str, options: Mapping[Any, str], **style: Any) -> None:
    """A row of buttons, of which one is always chosen."""
    style |= {"options": options, "format_func": options.get, "required": True}
    synced(st.segmented_control, label, value, change, key, **style)


def control(parameter: Parameter, value: Value, change: Change, *, prefix: str = "", inactive: str = "") -> None:
    """`inactive` is the reason why the parameter has no effect now, if it has none."""
    tip = f"**This setting has no effect at the moment.** {inactive} " if inactive else ""
    label = markdown(parameter.title) + (f" :small[({markdown(inactive.rstrip('.'))})]" if inactive else "")
    show = partial(
        synced, label=label, value=value, change=change, key=prefix + parameter.name, disabled=bool(inactive)
    )
    show = partial(show, help=tip + markdown(parameter.help))
    if isinstance(value, bool):
        show(st.toggle)
    elif isinstance(value, str):
        if len(parameter.choices) > 4:
            show(st.selectbox, options=parameter.choices, format_func=choice_label)
        else:
            show(
                st.segmented_control,
                options=parameter.choices,
                format_func=choice_label,
                required=True,
                width="stretch",
            )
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
        low = min(100, int(parameter.default) // 5)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(parameter.high)) + 1)
    rungs = {kind(float(f"{rung}e{power}")) for power in powers for rung in _RUNGS}
    return sorted({rung for rung in rungs if low <= rung <= parameter.high} | ({0.0} if parameter.low == 0 else set()))  # type: ignore[operator]


def settings(run: RunEditor, names: Iterable[str]) -> None:
    """Controls for those of `names` that the run's algorithm has. Formulas have an editor of their own."""
    method = run.get(session.state()).method
    algorithm, values = get_algorithm(method.algorithm), method.settings()
    parameters, inactive = parameters_of(algorithm.name), algorithm.inactive(method.params)
    for name in names:
        is_spare = name in SPARE and name in inactive and isinstance(method.params, Params)
        if name in ("evaluations", "seed", *algorithm.usable) and not (is_spare or parameters[name].read_formula):
            change = partial(run.set_setting, name=name)
            control(parameters[name], values[name], change, prefix=run.prefix, inactive=inactive.get(name, ""))


def algorithm_picker(run: RunEditor, among: Iterable[str] = ()) -> None:
    algorithm = get_algorithm(run.get(session.state()).method.algorithm)
    tip = (
        "A preset is a version of MOFA-LR. The list shows any plug-ins first, then the presets, and then other "
        "algorithms. A † marks an algorithm that we could not rebuild exactly as its authors made it."
    )
    options = {name: label_of(name) for name in among or (*REGISTERED.algorithms, *ALGORITHMS)}
    select("Preset or algorithm", algorithm.name, run.set_algorithm, f"{run.prefix}algorithm", options, tip)
    st.caption(markdown(f"{algorithm.idea} {algorithm.caveat}"), help=markdown(algorithm.source))
