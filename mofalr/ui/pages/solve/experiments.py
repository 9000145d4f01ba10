"""Solve for a problem whose values are measured: download designs, upload their results, and see the front so far."""

import hashlib
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import streamlit as st

from mofalr.algorithms.mofa_lr_gp.proposal import FIRST_DESIGNS, check_variables, missing_from_start
from mofalr.errors import InputError
from mofalr.evaluation.known import designs_left
from mofalr.files.results_table import ResultsTable, read_results, table_of
from mofalr.files.writers.spreadsheets import Sheet, csv_bytes, excel_bytes
from mofalr.problems import Problem
from mofalr.result import Result
from mofalr.run import known_step
from mofalr.spec import ProblemSpec
from mofalr.suggestions import COUNT, next_designs, suggestion_sheet
from mofalr.ui.pages.solve import choose
from mofalr.ui.state import session
from mofalr.ui.state.page_state import LinkSetting, PageState, setter
from mofalr.ui.widgets import components, controls, uploads
from mofalr.ui.widgets.downloads import download
from mofalr.viz import theme
from mofalr.viz.formatting import counted, markdown
from mofalr.viz.objective_space import is_parallel, solutions_figure

_MOST_BYTES = 2 * 10**6
_HELP = (
    "Use a CSV or Excel file with all your rows so far. If a design is not measured yet, leave its results empty. If "
    "its experiment failed, write “failed”."
)


@dataclass(frozen=True, eq=False)
class Upload:
    """The file itself is kept, so that an edited problem judges the same measurements anew."""

    name: str
    content: bytes


SETTINGS = uploads.setting("results", Upload), LinkSetting("count", None, COUNT.parse)


def is_measured(state: PageState) -> bool:
    return bool(state.run.problem.build().details.measured)


@lru_cache(maxsize=8)
def _read(upload: Upload, problem: ProblemSpec) -> ResultsTable:
    return read_results(upload.content, upload.name, problem.build())


def _take(state: PageState, content: bytes, name: str) -> PageState:
    if len(content) > _MOST_BYTES:
        raise InputError(
            f"{name} is larger than {_MOST_BYTES // 10**6} MB. For such a large table, use the command mofalr suggest."
        )
    _read(upload := Upload(name, content), state.run.problem)
    return state.with_settings(results=uploads.keep(name, upload, len(content)))


def _why_unused(state: PageState) -> str:
    if not is_measured(state):
        return f"{state['results'].name} is a table of results, but this problem has no measured values."
    try:
        _read(state["results"].content, state.run.problem)
    except InputError as error:
        return str(error)
    return ""


def warn_if_unused() -> None:
    uploads.warn_if_unused("results", _why_unused, "The results in this table are not used.")


def _table(state: PageState) -> ResultsTable | None:
    """None if the page names a table that cannot be used. Designs that ignore it might be paid for twice."""
    if (file := state["results"]) is None:
        return table_of(None, state.run.problem.build())
    return None if file.content is None or _why_unused(state) else _read(file.content, state.run.problem)


def _front(problem: Problem, table: ResultsTable) -> Result:
    return known_step(problem, table.known).result(problem)


def loop() -> None:
    state, problem = session.state(), session.state().run.problem.build()
    table, (plot, steps) = _table(state), st.columns([3, 2], gap="medium")
    with steps:
        st.markdown("**1. Download designs to try**")
        with session.errors_as_message():
            check_variables(problem.details.domain)
            _downloads(state, problem, table)
        st.markdown(
            f"**2. Measure** {markdown(', '.join(problem.details.measured))} for each design, and fill in the table."
        )
        st.markdown("**3. Upload the whole table**, and go back to step 1.")
        uploads.uploader("Table of results", "results", _take, _HELP)
        if table and state["results"]:
            uploads.remove_button("Remove the table", "results")
    with plot:
        if table and state["results"]:
            st.markdown(markdown(f"{state['results'].name} has {table.summary}"))
        if table and len((front := _front(problem, table)).F):
            figure, height = _figure(problem, table, front), "clamp(280px, 100vh - 330px, 600px)"
            components.figure(figure, "front-so-far", "The results so far in objective space", height)
            _warn((*front.warnings, *table.known.notes))
        else:
            st.info("The front appears here once the table has a finished row.")
            _warn(table.known.notes if table else ())


def _warn(notes: tuple[str, ...]) -> None:
    if notes:
        st.warning("  \n".join(map(markdown, notes)))


def _downloads(state: PageState, problem: Problem, table: ResultsTable | None) -> None:
    if table is None:
        st.caption("Upload your table first. Without it, new designs might repeat those that you have already tried.")
        return
    if not (left := designs_left(problem, table.known)):
        st.caption("Every design that the problem allows is already in the table.")
        return
    rows = len(table.known.taken(problem))
    wanted = state["count"] or max(int(COUNT.default), missing_from_start(problem.details.domain, rows, FIRST_DESIGNS))
    controls.control(COUNT, wanted, setter("count"), prefix="page-")
    count, name = int(min(wanted, left)), f"{problem.name}-designs-{rows + 1}"

    @cache
    def sheet() -> Sheet:
        return suggestion_sheet(problem, table, next_designs(problem, table, count, state.run.method.seed))

    with st.container(horizontal=True):
        label = f"{'Next' if rows else 'First'} {counted(count, 'design')}"
        download(label, lambda: csv_bytes(*sheet(), table.separator, table.decimal_mark), f"{name}.csv")
        download("As Excel", lambda: excel_bytes({"Designs": sheet()}), f"{name}.xlsx")
    if rows:
        st.caption("Finding new designs takes a few seconds. Paste the new rows at the end of your table.")


def _figure(problem: Problem, table: ResultsTable, front: Result) -> theme.Json:
    if is_parallel(problem):
        return solutions_figure(problem, front.F)
    results = table.known.results(problem)
    results = results[results.is_defined]
    F, is_feasible = results.F * problem.signs, results.violation == 0
    is_dominated = is_feasible & ~np.isin(np.arange(len(F)), results.solutions().best(repeats=True))
    traces = [
        theme.points("infeasible", F[~is_feasible], marker={"size": 9 if F.shape[1] == 2 else 3}),
        theme.points("unmoved", F[is_dominated], name="Dominated"),
        theme.points(
            "archive",
            F[is_feasible & ~is_dominated],
            name="Front so far",
            marker={"size": 10 if F.shape[1] == 2 else 5},
        ),
    ]
    return solutions_figure(problem, showlegend=True) | {"data": traces}


def chooser() -> None:
    state, problem = session.state(), session.state().run.problem.build()
    if (table := _table(state)) and len((front := _front(problem, table)).F):
        st.caption(markdown(f"{state['results'].name} has {table.summary}"))
        _warn(table.known.notes)
        choose.chooser(problem, front, hashlib.sha256(f"{state['results']}{state.run.problem}".encode()).hexdigest())
    else:
        st.info("There is nothing to choose from yet. Go to **Measure**, and upload a table with a finished row.")
