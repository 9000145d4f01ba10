"""Choosing what a study measures."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from mofalr.scoring import problem_scorer
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.measures import KIND, KINDS, TARGET, MeasureChoice
from mofalr.study.analysis.samples import Sample
from mofalr.study.designs.plan import why_unscored
from mofalr.ui.state import links
from mofalr.ui.state.page_settings import LinkSetting, PageSettings
from mofalr.ui.widgets import controls
from mofalr.viz.playback.pilots import lacks_pilot

SETTINGS = LinkSetting("measure", None, KIND.parse), LinkSetting("target", None, TARGET.parse, links.as_text)


def choice_of(settings: PageSettings, default: str) -> MeasureChoice:
    return MeasureChoice(settings["measure"] or default, settings["target"])


def measure_picker(settings: PageSettings, default: str) -> MeasureChoice:
    switch = partial(st.segmented_control, options=KINDS, format_func=KINDS.get, required=True, width="stretch")
    kind, change = choice_of(settings, default).kind, partial(settings.__setitem__, "measure")
    controls.synced(switch, KIND.label, kind, change, "measure", help=KIND.help)
    return choice_of(settings, default)


def target_picker(settings: PageSettings, problem: ProblemSpec | None) -> None:
    """`problem` is None where there are several, each with a default of its own."""
    default = "Each problem's own"
    if problem and not lacks_pilot(problem) and not why_unscored(problem):
        measure = MeasureChoice("target").on(problem)
        default = f"{measure.indicator} {measure.target:g}"
    tip = f"{TARGET.help} Left empty, it is about three times the best possible IGD, or 98% of a pilot run's volume."
    box = partial(st.number_input, value=None, min_value=0.0, max_value=TARGET.high, step=0.001, format="%g", help=tip)
    change = partial(settings.__setitem__, "target")
    controls.synced(box, TARGET.label, settings["target"], change, "target", may_be_empty=True, placeholder=default)


def advice(samples: Iterable[Sample]) -> None:
    """A measure that no run has a value for tells nothing apart."""
    tried = [sample for sample in samples if sample.values]
    with st.container():
        if tried and (caveat := problem_scorer(tried[0].specs[0].problem.build()).caveat):
            st.caption(caveat)
        if tried and tried[0].measure.kind == "target" and not any(sample.defined for sample in tried):
            measure = tried[0].measure
            st.info(
                f"No run has reached {measure.indicator} {measure.target:g}. "
                "Set an easier target, raise the budget, or choose the measure Anytime."
            )
