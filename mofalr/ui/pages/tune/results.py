"""What a sweep and a search both show: a set of values, its scores, and the offer to use it."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from mofalr.spec import RunSpec
from mofalr.study.analysis.samples import Sample
from mofalr.study.designs.plan import seeded
from mofalr.study.designs.ranges import tunable
from mofalr.ui.state import session
from mofalr.ui.state.page_state import PageState
from mofalr.ui.widgets import controls
from mofalr.viz import terms
from mofalr.viz.formatting import markdown, number
from mofalr.viz.study_plots.measure_axis import median_text
from mofalr.viz.web.content import TableCell

_TIPS = {
    "Reached": terms.REACHED,
    "Median": terms.MEDIAN,
    "Lower quartile": "A quarter of the runs are below this value.",
    "Upper quartile": "A quarter of the runs are above this value.",
    "Final IGD": f"{terms.FINAL} {terms.IGD}",
    "Final hypervolume": f"{terms.FINAL} {terms.HYPERVOLUME}",
}


def offer(values: Mapping[str, float], base: RunSpec, run: RunSpec) -> None:
    """Only `values` are applied: the visitor may have changed the budget since `base`."""
    now = session.state().run

    def apply(state: PageState) -> PageState:
        return state.with_run(state.run.with_settings(**values))

    with st.container(horizontal=True, vertical_alignment="center"):
        applied = values.items() <= now.method.settings().items()
        label, tip = "In use" if applied else "Apply these values", "Use these values on every page."
        controls.button(label, apply, f"apply-{dict(values)}", disabled=applied, help=tip)
        session.look_at(run)
        if not applied and seeded(now, 1) != seeded(base, 1):
            then = f"{base.method.label} on {base.problem.name}, with {base.method.evaluations:,} evaluations"
            st.caption(
                markdown(f"Your settings have changed since these values were found. They were found for {then}.")
            )


def summary(sample: Sample) -> dict[str, TableCell]:
    """By the heading of its column."""
    cells = {"Runs": value_cell(len(sample.values))}
    if sample.measure.kind == "target":
        cells["Reached"] = value_cell(sample.defined)
    cells["Median"] = TableCell(median_text(sample, 4), order=sample.median)
    for heading, quartile in (("Lower quartile", sample.lower), ("Upper quartile", sample.upper)):
        cells[heading] = TableCell(median_text(replace(sample, median=quartile), 4), order=quartile)
    return (
        cells if sample.measure.kind == "final" else cells | {f"Final {sample.measure.indicator}": _score(sample.final)}
    )


def headings(sample: Sample) -> list[str | TableCell]:
    """Of the columns of `summary`, with their tooltips."""
    return [TableCell(heading, tip=_TIPS.get(heading, "")) for heading in summary(sample)]


def value_cell(value: float) -> TableCell:
    return TableCell(f"{value:g}", order=value)


def _score(value: float | None) -> TableCell:
    return TableCell(number(value, 4), order=value)


def described(base: RunSpec, values: Mapping[str, float]) -> str:
    parameters = tunable(base)
    return ", ".join(f"{parameters[name].symbol or name} = {value:g}" for name, value in values.items())


def warn(warnings: list[str]) -> None:
    with st.container():
        if warnings:
            st.warning(markdown(" ".join(warnings)))
