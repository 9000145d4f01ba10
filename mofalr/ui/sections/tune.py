"""Tune's two views: a sweep, and an automatic search."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from mofalr.algorithms.mofa_lr.params import Params
from mofalr.errors import InputError, quoted
from mofalr.parameters import declared
from mofalr.spec import RunSpec
from mofalr.study import search as searching
from mofalr.study.plan import RUNS, label_of, seeded
from mofalr.study.progress import Progress, Records, duration
from mofalr.study.samples import measure_of
from mofalr.study.service import SEARCH, service
from mofalr.study.sweep import STEPS, Point, Span, Sweep, best_point, span, sweep, tunable
from mofalr.ui import components, controls, fronts, state, studies, study_figures
from mofalr.ui.components import Cell
from mofalr.ui.links import as_text
from mofalr.ui.setup import Setting, Setup, names, page_setup, view_setting
from mofalr.ui.sidebar import TUNABLE
from mofalr.ui.text import counted, markdown, number

VIEWS = {"sweep": "Sweep", "search": "Find good values"}
_HEIGHT = "clamp(300px, 100vh - 290px, 700px)"


def _range_setting(name: str) -> Setting:
    def parse(text: str) -> tuple[float, ...]:
        ends = tuple(map(declared(Params)[name].parse, text.split(",")[:3]))
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"It must be a lower and a higher value, such as 2,3, not {quoted(text)}.")
        return ends

    return Setting(f"{name}_range", None, parse, lambda ends: ",".join(map(as_text, ends)))


def setup() -> Setup:
    return page_setup(
        view_setting(VIEWS),
        names("sweep", "parameter", TUNABLE, ("gamma", "alpha")),
        names("search", "parameter", TUNABLE, ("gamma", "beta0", "alpha")),
        replace(STEPS, default=5),
        replace(RUNS, default=3, label="Seeds", help="How many runs each set of values gets.", log=True),
        replace(searching.TRIALS, log=True),
        *map(_range_setting, TUNABLE),
    )


def _spans(setup: Setup) -> list[Span]:
    base = state.visitor().spec
    available = tunable(base)
    chosen = [name for name in setup[setup["view"]] if name in available] or ["population"]
    return [
        span(base, name, *(setup[f"{name}_range"] or ())) for name in chosen[: 2 if setup["view"] == "sweep" else None]
    ]


def _cleared(setup: Setup) -> list[Span]:
    """The spans, without a range that the algorithm or the budget no longer allows."""
    try:
        return _spans(setup)
    except InputError as error:
        state.visitor().notices.append(f"{error} The ranges are back to their defaults.")
        setup.values = {name: value for name, value in setup.values.items() if not name.endswith("_range")}
        return _spans(setup)


def sidebar_controls(setup: Setup) -> list[Span]:
    view, available, spans = setup["view"], tunable(state.visitor().spec), _cleared(setup)
    setup[view] = tuple(each.name for each in spans)
    label = "Sweep one or two" if view == "sweep" else "Search over"
    setup.several(
        label,
        view,
        available,
        format_func=lambda name: available[name].title,
        max_selections=2 if view == "sweep" else None,
    )
    for each in spans:
        _range_slider(setup, each)
    setup.control("steps" if view == "sweep" else "trials")
    setup.control("runs")
    return spans


def _range_slider(setup: Setup, current: Span) -> None:
    parameter, ends = current.parameter, (current.low, current.high)
    stops = (
        controls.ladder(parameter)
        if parameter.log
        else np.linspace(parameter.low, parameter.high, 31).round(6).tolist()
    )

    def change(chosen: tuple[float, float]) -> None:
        span(state.visitor().spec, current.name, *chosen)
        setup[f"{current.name}_range"] = tuple(chosen)

    slider = partial(st.select_slider, value=ends, options=sorted({*stops, *ends}), format_func="{:g}".format)
    controls.bound(
        slider, f"Range of {parameter.symbol or parameter.label.lower()}", ends, change, f"{current.name}-range"
    )


def sweep_view(setup: Setup, spans: list[Span]) -> None:
    plan = sweep(state.visitor().spec, spans, setup["steps"], setup["runs"])
    _warn(plan.warnings)
    studies.run_study("sweep", plan.specs, partial(_cells, plan))


def _cells(plan: Sweep, records: Records) -> None:
    samples = plan.samples(records)
    points, clicked = list(samples), state.kept("clicked-cell", dict[str, Point])
    chosen = clicked["point"] if clicked.get("point") in samples else best_point(samples)

    def choose(index: int) -> None:
        clicked["point"] = points[index % len(points)]

    left, right = st.columns([3, 2], gap="medium")
    with left:
        components.figure(study_figures.sweep_figure(plan, samples, chosen), "sweep", "The sweep", _HEIGHT, choose)
    with right:
        if chosen is not None and (typical := samples[chosen].typical):
            values = {each.name: value for each, value in zip(plan.spans, chosen, strict=True)}
            _front(typical, _described(plan.base, values))
            _offer(values, plan.base, typical)
        else:
            st.caption("A cell's front appears here when it has a run.")
    st.caption("The best of many cells owes something to luck. Find good values tests its winner on fresh seeds.")
    header = [*(each.parameter.title for each in plan.spans), "Runs", "Median", "Lower quartile", "Upper quartile"]
    rows = [
        [*map(_value, (*point, len(s.values))), *map(_score, (s.median, s.lower, s.upper))]
        for point, s in samples.items()
    ]
    selected = (points.index(chosen), None) if chosen else None
    components.table(
        header, rows, "cells", on_click=lambda cell: choose(cell[0]), selected=selected, style="rows", height=300
    )
    studies.download_sheet("Table CSV", lambda: plan.sheet(records), "sweep.csv", bool(records))


def _front(spec: RunSpec, title: str) -> None:
    if (result := service().result(spec)) is None:
        st.caption("This run's solutions have left the store. Open it in Run to see them.")
        return
    figure = fronts.solutions_figure(spec.problem.build(), result.F, f"{title}: the median run")
    components.figure(figure, "cell-front", "The final archive of the chosen cell", f"calc({_HEIGHT} - 48px)")


def _offer(values: Mapping[str, float], base: RunSpec, run: RunSpec) -> None:
    """Only `values` are applied: the visitor may have changed the problem or the budget since `base`."""
    now = state.visitor().spec
    with st.container(horizontal=True, vertical_alignment="center"):
        applied = values.items() <= now.method.settings().items()
        if st.button("In use" if applied else "Apply these values", disabled=applied, help="Use them on every page."):
            with state.noticing():
                state.set_spec(now.but(**values))
            st.rerun()
        state.open_in("run", run)
        if not applied and seeded(now, 1) != seeded(base, 1):
            then = f"{label_of(base.method.algorithm)} on {base.problem.name}, {base.method.evaluations:,} evaluations"
            st.caption(markdown(f"Your settings have changed since these values were found ({then})."))


def search_view(setup: Setup, spans: list[Span]) -> None:
    me, base = studies.owner(), state.visitor().spec
    plan = searching.search(base, spans, setup["trials"], setup["runs"])
    _warn(plan.warnings)
    last = service().search_snapshot(me)
    with st.container(horizontal=True, vertical_alignment="center"):
        is_current = last is not None and last.plan == plan
        st.button(
            "Start",
            type="primary",
            icon=":material/play_arrow:",
            on_click=service().search,
            args=(me, plan),
            disabled=is_current,
        )
        seconds, _ = studies.estimate([base] * plan.total)
        st.caption(
            f"Optuna tries {plan.trials} sets of values on {counted(plan.runs, 'seed')} each. The winner then meets "
            f"the starting values on {plan.fresh_runs} fresh seeds. That is {plan.total:,} runs, about "
            f"{duration(seconds)}."
        )

    def refresh() -> Progress | None:
        now = service().search_snapshot(me)
        if now is not None:
            studies.progress_bar(SEARCH, now.progress)
        _findings(now.plan if now else plan, now.findings if now else searching.Findings())
        return now.progress if now else None

    studies.while_running(last.progress if last else None, refresh)


def _findings(plan: searching.Search, found: searching.Findings) -> None:
    base = plan.base
    with st.container():
        if found.conclusion:
            holds = found.retest is not None and found.retest.verdict.finding == "better"
            winner = f"The winner on {base.problem.name}: {_described(base, found.best.values)}. " if found.best else ""
            (st.success if holds else st.info)(markdown(winner + found.conclusion))
        if found.recommended:
            _offer(found.recommended.values, base, base.but(**found.recommended.values))
    left, right = st.columns([3, 2], gap="medium")
    titles = {each.name: each.parameter.title for each in plan.spans}
    with left:
        figure = study_figures.trials_figure(found, measure_of(base.problem), plan.trials)
        components.figure(figure, "trials", "The score of each trial", 330)
    with right:
        figure = study_figures.importance_figure({titles[name]: share for name, share in found.importances.items()})
        components.figure(figure, "importance", "The importance of each parameter", 330)
    if found.trials:
        rows = [[*map(_value, (t.number, *t.values.values())), _score(t.sample.median)] for t in found.trials]
        components.table(["Trial", *titles.values(), "Median"], rows, "trial-table", height=300)
        studies.download_sheet("Table CSV", found.sheet, "trials.csv", True)


def _value(value: float) -> Cell:
    return Cell(f"{value:g}", order=value)


def _score(value: float | None) -> Cell:
    return Cell(number(value, 4), order=value)


def _described(base: RunSpec, values: Mapping[str, float]) -> str:
    parameters = tunable(base)
    return ", ".join(f"{parameters[name].symbol or name} = {value:g}" for name, value in values.items())


def _warn(warnings: list[str]) -> None:
    with st.container():
        if warnings:
            st.warning(markdown(" ".join(warnings)))
