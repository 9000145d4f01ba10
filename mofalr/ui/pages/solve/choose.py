"""Choosing one solution from a result: a plot and a table that are linked, filters, the knee, and weights."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from mofalr.files.writers.solutions import solution_table
from mofalr.files.writers.spreadsheets import csv_bytes, excel_bytes
from mofalr.pareto import Array
from mofalr.pareto.choice import compromise, knee, within
from mofalr.problems import Problem
from mofalr.result import Result
from mofalr.spec import COSTLY_ALGORITHM
from mofalr.ui.pages.solve.choice import WEIGHT, choices_by_column, column_names, shown_variables, weights_of
from mofalr.ui.state import session
from mofalr.ui.state.page_state import PageState
from mofalr.ui.widgets import components, controls
from mofalr.ui.widgets.downloads import download
from mofalr.viz import parallel
from mofalr.viz.formatting import markdown, number
from mofalr.viz.objective_space import choice_figure, is_parallel, parallel_choice_figure
from mofalr.viz.web.content import TableCell

_STOPS = 50
_KNEE = (
    "Beyond the knee, a small gain in one objective costs a large loss in another, so the knee is often a good "
    "choice. If the front has no such bend, its most balanced solution is marked instead."
)


def chooser(problem: Problem, result: Result, token: str) -> None:
    """`token` is different for each result, so that a late click cannot land on another."""
    state = session.state()
    for warning in result.warnings:
        is_advice = f'"{COSTLY_ALGORITHM}"' in warning  # on a small budget; nothing is wrong with the result
        (st.caption if is_advice else st.warning)(markdown(warning))
    if not len(result.F):
        return
    M, variables, names = result.F.shape[1], shown_variables(problem), column_names(problem)
    values = np.hstack([result.F, result.X[:, variables]])
    options = choices_by_column(problem)
    plot, knobs = st.columns([3, 2], gap="medium")
    with knobs:
        _knobs(problem, token, values, options)
    wanted = [state["ranges"].get(name) for name in names]  # by column
    inside = within(values, [None if column in options else ends for column, ends in enumerate(wanted)])
    for column, labels in options.items():
        inside &= np.isin(values[:, column], [labels.index(label) for label in wanted[column] or labels])
    minimised, rows = result.F * problem.signs, np.flatnonzero(inside)
    bend, chosen = knee(minimised), state["pick"] - 1
    if chosen not in rows:
        chosen = compromise(minimised, weights_of(state), inside) if len(rows) else None

    def pick_or_brush(state: PageState, event: Any) -> PageState:
        if not isinstance(event, dict):
            return state.with_settings(pick=event + 1)
        m = event["axis"]
        stops, (foot, head) = np.array(_stops(values[:, m])), parallel.box_of(result.F)[m]
        ends = [float(stops[np.abs(stops - foot - height * (head - foot)).argmin()]) for height in event["heights"]]
        return _with_range(state, ends, names[m])

    with plot:
        shown = (problem, result.F, inside, bend, chosen)
        brushed = {m: ends for m, ends in enumerate(wanted[:M]) if ends}
        figure = parallel_choice_figure(*shown, brushed) if is_parallel(problem) else choice_figure(*shown)
        about, height = "The solutions in objective space", "clamp(280px, 100vh - 420px, 600px)"
        components.figure(figure, "solutions", about, height, pick_or_brush, token)
    if chosen is None:
        st.info("No solution lies within all the ranges. Widen a range, or clear them all.")
        controls.button("Clear the ranges", _without_ranges, "clear-ranges")
        return
    if (pick := state["pick"]) and pick != chosen + 1:
        why = f"Solution {pick} is outside the ranges" if pick <= len(values) else f"This run has no solution {pick}"
        knobs.caption(f"{why}, so the weights have picked solution {chosen + 1}.")
    cells = [
        [
            TableCell(f"{i + 1}{' (knee)' * (i == bend)}", order=i),
            *(TableCell(number(value, 5), order=value) for value in result.F[i].tolist()),
            *(_variable_cell(problem, d, value) for d, value in zip(variables, values[i, M:].tolist(), strict=True)),
            *([] if result.feasible else [TableCell(number(result.violation[i], 5), order=float(result.violation[i]))]),
        ]
        for i in rows.tolist()
    ]
    selected = (int(rows.searchsorted(chosen)), None)
    header = ["No.", *names, *["violation"] * (not result.feasible)]
    components.table(
        header,
        cells,
        "solution-table",
        on_click=lambda state, cell: state.with_settings(pick=int(rows[cell[0]]) + 1),
        subject=(token, rows.tolist()),
        selected=selected,
        style="rows",
        height=230,
    )
    _downloads(problem, result, rows, chosen)


def _with_range(state: PageState, ends: Sequence[Any], name: str) -> PageState:
    return state.with_settings(
        ranges={key: each for key, each in (state["ranges"] | {name: tuple(ends)}).items() if each}
    )


def _without_ranges(state: PageState) -> PageState:
    return state.with_settings(ranges={})


def _weighed(state: PageState, weight: int, m: int) -> PageState:
    return state.with_settings(pick=0, weights=tuple(weight if k == m else w for k, w in enumerate(weights_of(state))))


def _variable_cell(problem: Problem, d: int, value: float) -> TableCell:
    domain = problem.details.domain
    return TableCell(str(domain.value_shown(d, value)) if domain.step[d] else number(value, 5), order=value)


def _knobs(problem: Problem, token: str, values: Array, options: Mapping[int, Sequence[str]]) -> None:
    """`options` has the labels of each named choice, by column."""
    state, run = session.state(), token[:8]
    names, M = column_names(problem), len(weights_of(state))
    discrete = {M + k for k, d in enumerate(shown_variables(problem)) if d in problem.details.domain.discrete}
    logs = {M + k for k, d in enumerate(shown_variables(problem)) if d in problem.details.domain.logs}
    weights, ranges = st.tabs(["Weights", "Ranges"])
    with weights, st.container(height=280 if M > 3 else "content", border=False):
        for m, weight in enumerate(weights_of(state)):
            label, change = f"How much {markdown(names[m])} matters", partial(_weighed, m=m)
            controls.synced(st.slider, label, weight, change, f"weight-{run}-{m}", min_value=0, max_value=WEIGHT.high)
        st.caption(
            "The weights pick a compromise. You can also click any solution. The **knee** is where the front bends "
            "most.",
            help=_KNEE,
        )
    with ranges, st.container(height=280, border=False):
        for column, name in sorted(enumerate(names), key=lambda named: named[0] not in options):
            wanted = state["ranges"].get(name, ())
            show = partial(controls.synced, label=markdown(name), change=partial(_with_range, name=name))
            show = partial(show, key=f"range-{run}-{column}")
            if column in options:
                found = dict.fromkeys([*(options[column][int(k)] for k in np.unique(values[:, column])), *wanted])
                show(st.pills, value=list(wanted), options=found, format_func=markdown, selection_mode="multi")
                continue
            stops = _stops(values[:, column], column in discrete, column in logs)
            if len(stops := sorted({*stops, *map(float, wanted)})) > 1:
                ends = wanted or (stops[0], stops[-1])
                show(st.select_slider, value=ends, options=stops, format_func=_labels(stops).get)


def _stops(values: Array, is_discrete: bool = False, is_log: bool = False) -> list[float]:
    low, high = values.min(), values.max()
    spaced = np.geomspace(low, high, _STOPS + 1).clip(low, high) if is_log else np.linspace(low, high, _STOPS + 1)
    return np.unique(values if is_discrete else spaced).tolist()


def _labels(stops: list[float]) -> dict[float, str]:
    """With as few digits as tell the stops apart: Streamlit knows a stop by its label."""
    if all(stop.is_integer() and abs(stop) < 1e9 for stop in stops):
        return {stop: f"{stop:.0f}" for stop in stops}
    digits = next(d for d in range(3, 19) if len({f"{stop:.{d}g}" for stop in stops}) == len(stops))
    return {stop: f"{stop:.{digits}g}" for stop in stops}


def _downloads(problem: Problem, result: Result, rows: Array, chosen: int) -> None:
    def sheet(indices: Array | list[int]) -> tuple[list[str], list[list[float]]]:
        header, every = solution_table(problem, result)
        return header, [every[i] for i in indices]

    with st.container(horizontal=True, vertical_alignment="center"):
        download(
            f"Solution {chosen + 1}", lambda: csv_bytes(*sheet([chosen])), f"{problem.name}-solution-{chosen + 1}.csv"
        )
        download("CSV", lambda: csv_bytes(*sheet(rows)), f"{problem.name}-solutions.csv")
        workbook = lambda: excel_bytes({"Solutions": sheet(rows), "Chosen": sheet([chosen])})  # noqa: E731
        download("Excel", workbook, f"{problem.name}-solutions.xlsx")
        hidden = problem.n_variables - len(shown_variables(problem))
        more = f" The downloads include all {problem.n_variables} variables." * bool(hidden)
        st.caption(f"{len(rows)} of {len(result.F)} solutions lie within the ranges.{more}", width="content")
        if len(rows) < len(result.F):
            controls.button(
                "Clear the ranges", _without_ranges, "clear-ranges", type="tertiary", icon=":material/undo:"
            )
