"""Tune's sweep: a grid of values, and the median run of the cell that was clicked."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import product

import streamlit as st

from mofalr.errors import InputError, quoted
from mofalr.spec import RunSpec
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.designs.sweep import Point, best_point, sweep
from mofalr.study.designs.tuning_export import exported_sweep
from mofalr.study.execution.service import service
from mofalr.ui.pages.tune import ranges
from mofalr.ui.pages.tune.results import described, headings, offer, summary, value_cell, warn
from mofalr.ui.state.links import as_text
from mofalr.ui.state.page_state import LinkSetting, PageState
from mofalr.ui.widgets import components, measure_controls, study_progress
from mofalr.ui.widgets.downloads import download_sheet
from mofalr.viz import objective_space
from mofalr.viz.study_plots.tune import sweep_figure

_HEIGHT = "clamp(300px, 100vh - 290px, 700px)"


def _read_cell(text: str) -> Point:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise InputError(f"It must be the cell's values, such as 1,0.2, not {quoted(text)}.") from None


CELL = LinkSetting("cell", None, _read_cell, lambda point: ",".join(map(as_text, point)))


def is_cell_on_the_grid(state: PageState) -> bool:
    with suppress(InputError):  # the page says why it has no grid
        axes = (each.values(state["steps"]) for each in ranges.spans(state.with_settings(view="sweep")))
        return state["cell"] in product(*axes)
    return False


def show(state: PageState, choice: MeasureChoice) -> None:
    plan = sweep(state.run, ranges.spans(state), state["steps"], state["runs"], choice)
    warn(plan.warnings)
    finished = study_progress.run_study("sweep", plan.specs, choice)
    samples = plan.samples(finished)
    measure_controls.advice(samples.values())
    points = list(samples)
    chosen = points[points.index(state["cell"])] if state["cell"] in samples else best_point(samples)

    def choose(state: PageState, index: int) -> PageState:
        return state.with_settings(cell=points[index])

    def choose_row(state: PageState, cell: Sequence[int]) -> PageState:
        return choose(state, cell[0])

    left, right = st.columns([3, 2], gap="medium")
    with left:
        components.figure(sweep_figure(plan, samples, chosen), "sweep", "The sweep", _HEIGHT, choose, points)
    with right:
        if chosen is not None and (typical := samples[chosen].typical):
            values = {each.name: value for each, value in zip(plan.spans, chosen, strict=True)}
            _front(typical, described(plan.base, values))
            offer(values, plan.base, typical)
        else:
            st.caption("The front of the selected cell appears here when one of its runs has finished.")
    st.caption(
        "The best cell may only have been lucky. The view **Find good values** guards against this: it tests its "
        "winner again on fresh seeds."
    )
    header = [*(each.parameter.title for each in plan.spans), *headings(samples[points[0]])]
    rows = [[*map(value_cell, point), *summary(sample).values()] for point, sample in samples.items()]
    selected = (points.index(chosen), None) if chosen else None
    components.table(
        header, rows, "cells", on_click=choose_row, subject=points, selected=selected, style="rows", height=300
    )
    download_sheet("Table CSV", lambda: exported_sweep(plan, finished), "sweep.csv", bool(finished))


def _front(spec: RunSpec, title: str) -> None:
    if (result := service().engine.result(spec)) is None:
        st.caption("The solutions of this run are no longer stored. Press **Open in Run** to compute them again.")
        return
    figure = objective_space.solutions_figure(spec.problem.build(), result.F, title=f"{title}: the median run")
    components.figure(figure, "cell-front", "The final archive of the chosen cell", f"calc({_HEIGHT} - 48px)")
