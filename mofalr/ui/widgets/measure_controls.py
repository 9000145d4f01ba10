"""Choosing what a study measures."""

from collections.abc import Iterable, Sequence
from typing import Any

import streamlit as st

from mofalr.scoring import APPROXIMATE, problem_scorer
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.indicators import INDICATOR, INDICATORS
from mofalr.study.analysis.measures import KIND, KINDS, TARGET, MeasureChoice, why_unscored
from mofalr.study.analysis.samples import Sample
from mofalr.ui.state import links
from mofalr.ui.state.page_state import LinkSetting, PageState, setter
from mofalr.ui.widgets import controls
from mofalr.viz import terms
from mofalr.viz.playback.pilots import lacks_pilot

SETTINGS = (
    LinkSetting("measure", None, KIND.parse),
    LinkSetting("target", None, TARGET.parse, links.as_text),
    LinkSetting("indicator", None, INDICATOR.parse),
)
_USUAL = ""  # as an option: IGD where there is a front, and hypervolume elsewhere


def choice_of(state: PageState, default: str) -> MeasureChoice:
    """An indicator is for the final set. It is kept, but not used, while another measure is chosen."""
    kind = state["measure"] or ("final" if state["indicator"] else default)
    return MeasureChoice(kind, state["target"], state["indicator"] if kind == "final" else None)


def measure_picker(state: PageState, default: str, problems: Sequence[ProblemSpec]) -> MeasureChoice:
    choice = choice_of(state, default)
    tip = f"{KIND.help}\n\n{terms.IGD} {terms.HYPERVOLUME}"
    controls.switch(KIND.label, choice.kind, setter("measure"), "measure", KINDS, help=tip, width="stretch")
    with st.container():
        if choice.kind == "final":
            _indicator_picker(choice, problems)
    return choice


def _indicator_picker(choice: MeasureChoice, problems: Sequence[ProblemSpec]) -> None:
    usual = {"hv" if problem.build().front is None else "igd" for problem in problems}
    options = {_USUAL: "IGD or hypervolume"} if len(usual) > 1 else {}
    options |= {name: each.title for name, each in INDICATORS.items()}
    default = _USUAL if len(usual) > 1 else usual.pop()

    def change(state: PageState, name: str) -> PageState:
        return state.with_settings(measure="final", indicator=None if name == default else name)

    controls.select(INDICATOR.label, choice.indicator or default, change, "indicator", options, INDICATOR.help)
    st.caption(INDICATORS[choice.indicator or default or "igd"].advice)


def target_picker(state: PageState, problem: ProblemSpec | None) -> None:
    """`problem` is None where there are several, each with a default of its own."""
    default = "Each problem's default"
    if problem and not lacks_pilot(problem) and not why_unscored(problem):
        measure = MeasureChoice("target").on(problem)
        default = f"{measure.indicator} {measure.target:g}"
    tip = (
        f"{TARGET.help} If you leave this box empty, the target is usually three times the best possible IGD. Without "
        "a reference front, it is 98% of the hypervolume of a pilot run, which is a short run made in advance."
    )
    style: dict[str, Any] = {"min_value": 0.0, "max_value": TARGET.high, "step": 0.001, "format": "%g", "help": tip}
    controls.synced(_box, TARGET.label, state["target"], setter("target"), "target", placeholder=default, **style)


def _box(label: str, key: str, value: float | None, **style: Any) -> float | None:
    """Streamlit lets a number be deleted only if its default is empty, so this box gets its value by its key."""
    if key not in st.session_state:
        st.session_state[key] = value
    return st.number_input(label, value=None, key=key, **style)


def advice(samples: Iterable[Sample]) -> None:
    """A measure that no run has a value for tells nothing apart."""
    tried = [sample for sample in samples if sample.values]
    with st.container():
        by_volume = [sample.specs[0].problem for sample in tried if sample.measure.indicator == "hypervolume"]
        if by_volume and problem_scorer(by_volume[0].build()).is_approximate:
            st.caption(APPROXIMATE)
        if tried and tried[0].measure.kind == "target" and not any(sample.defined for sample in tried):
            measure = tried[0].measure
            st.info(
                f"No run has reached {measure.indicator} {measure.target:g}. "
                "Set an easier target, raise the budget, or choose the measure Anytime."
            )
