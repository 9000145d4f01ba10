"""Benchmark's views: our shipped results, the published ones, the two side by side, and the visitor's own table."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from mofalr.algorithms import ALGORITHMS, get_algorithm, label_of
from mofalr.files.writers.spreadsheets import Sheet
from mofalr.limits import MODEL_EVALUATIONS
from mofalr.parameters import EVALUATIONS, OBJECTIVES, Parameter
from mofalr.plugins.registry import REGISTERED
from mofalr.problems import PROBLEMS
from mofalr.scoring import FURTHER
from mofalr.spec import COSTLY_ALGORITHM, DEFAULT_ALGORITHM, ProblemSpec, parameters_of, with_objectives
from mofalr.study.analysis import table_export
from mofalr.study.analysis.attainment import targets_reached
from mofalr.study.analysis.benchmark_table import IMPOSSIBLE_MARK, BenchmarkTable, scientific, table_of
from mofalr.study.analysis.indicators import INDICATORS
from mofalr.study.analysis.measures import IGD, MeasureChoice
from mofalr.study.analysis.results import StudyResults
from mofalr.study.analysis.score_rows import ScoreRow
from mofalr.study.designs.benchmark import benchmark
from mofalr.study.designs.plan import RUNS, check_scored
from mofalr.study.execution.service import service
from mofalr.study.paper import published
from mofalr.study.paper.published import PAPER_ALGORITHMS, PAPER_PROBLEMS
from mofalr.study.paper.shipped import shipped_rows
from mofalr.study.report.shipped import shipped_results
from mofalr.study.storage.scored_run import ScoresByRun
from mofalr.ui.pages.benchmark import cell_runs
from mofalr.ui.state import session
from mofalr.ui.state.page_state import LinkSetting, Page, PageState, names, problem_names, setter, view_setting
from mofalr.ui.widgets import components, controls, measure_controls, page_controls, study_progress
from mofalr.ui.widgets.downloads import download, download_sheet
from mofalr.ui.widgets.pilot_progress import are_ready
from mofalr.ui.widgets.report_download import download_report
from mofalr.viz import terms
from mofalr.viz.formatting import counted, markdown
from mofalr.viz.study_plots.benchmark import distance_map, rank_diagram
from mofalr.viz.study_plots.compare import targets_figure
from mofalr.viz.web.content import TableCell

VIEWS = {"ours": "Ours", "published": "Published", "both": "Side by side", "own": "Run your own"}
_FORMS = {"picture": "Picture", "table": "Table"}
_FILES = {".csv": "CSV", ".xlsx": "Excel", ".tex": "LaTeX"}
_STATUS = {"reproduced": ("=", ""), "too noisy to tell": ("?", ""), "better": ("▼", "good"), "worse": ("▲", "bad")}
_MARK_STYLES = {"+": "good", "-": "bad"}
_SMALL = {"algorithms": ("nsga-ii", "mofa-lr-plus", "mofa-lr"), "problems": ("ZDT1", "ZDT1-shifted", "ZDT4")}
_PAPERS_BUDGET = 0
_RUNS_TIP = (
    "The file has a row for each run. With more than five objectives, the hypervolume is an approximation, which is "
    "the same each time."
)
_PICTURE_TIP = (
    "Each problem is a column. For example, 2× means twice as bad as the best algorithm on that problem. A bold "
    "number beside an algorithm is its mean rank over the problems, where 1 is best."
)
_PICTURE_TIP += f"\n\n{terms.IGD} {terms.HYPERVOLUME}"
_ORDER = tuple(dict.fromkeys((*PAPER_ALGORITHMS[:-1], *reversed(ALGORITHMS))))


PAGE = Page(
    "benchmark",
    (
        view_setting(VIEWS),
        names("algorithms", "algorithm", ALGORITHMS),
        problem_names("problems"),
        LinkSetting("control", DEFAULT_ALGORITHM, lambda name: get_algorithm(name).name),
        replace(RUNS, default=10, log=True),
        LinkSetting("budget", _PAPERS_BUDGET, replace(EVALUATIONS, name="budget").parse),
        replace(OBJECTIVES, label="Objectives of DTLZ and WFG"),
        Parameter("show", "picture", "Show", "", choices=tuple(_FORMS)),
        *measure_controls.SETTINGS,
        *cell_runs.SETTINGS,
        *study_progress.SETTINGS,
    ),
    has_run=False,
)


def show() -> None:
    with session.drawing(PAGE) as state:
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            page_controls.switch("view", VIEWS)
            if state["view"] != "both":
                page_controls.switch("show", _FORMS)
        with st.sidebar, session.errors_as_message():
            sidebar_controls(state)
        with session.errors_as_message():
            _view(state)


def _options(view: str) -> dict[str, Sequence[str]]:
    shipped = [name for name in _ORDER if name not in REGISTERED.algorithms]
    if view == "own":
        return {"algorithms": [*REGISTERED.algorithms, *shipped], "problems": [*{**REGISTERED.problems, **PROBLEMS}]}
    shipped = [name for name in shipped if not ALGORITHMS[name].uses_models]  # the paper's budget is beyond those
    return {"algorithms": shipped if view == "ours" else PAPER_ALGORITHMS, "problems": PAPER_PROBLEMS}


def _chosen(state: PageState, kind: str) -> tuple[str, ...]:
    options = _options(state["view"])[kind]
    chosen = tuple(name for name in state[kind] if name in options)
    chosen = chosen or (_SMALL[kind] if state["view"] == "own" else tuple(options))
    return tuple(sorted(chosen, key=lambda name: name == state["control"]))  # the control is the last column


def _problems(state: PageState) -> list[ProblemSpec]:
    objectives = state["objectives"] if state["view"] == "own" else None
    return [with_objectives(name, objectives) for name in _chosen(state, "problems")]


def sidebar_controls(state: PageState) -> None:
    view = state["view"]
    if view in ("published", "both"):
        st.caption("The paper reports only the final IGD, so there is no other measure.", help=terms.IGD)
    elif measure_controls.measure_picker(state, "final", _problems(state)).kind == "target":
        if view == "own":
            measure_controls.target_picker(state, None)
        else:
            st.caption(
                "These results use each problem's default target. To set another target, choose **Run your own**."
            )
    for kind, options in _options(view).items():
        label = label_of if kind == "algorithms" else str
        nothing = ", ".join(map(label, _SMALL[kind])) if view == "own" else "All"
        page_controls.several(kind.capitalize(), kind, options, format_func=label, placeholder=nothing)
    algorithms, change = _chosen(state, "algorithms"), setter("control")
    tip = "The control is the baseline: every other algorithm is compared with it. It is the last column of the table."
    controls.select("Control", algorithms[-1], change, "control", {a: label_of(a) for a in sorted(algorithms)}, tip)
    if view == "own":
        if any(PROBLEMS[name].objectives is None for name in _chosen(state, "problems")):
            page_controls.control("objectives")
        page_controls.control("runs")
        budget = _budget(state)
        ladder = controls.ladder(parameters_of(COSTLY_ALGORITHM)["evaluations"] if _uses_models(state) else EVALUATIONS)
        stops = sorted({*[_PAPERS_BUDGET] * (not _uses_models(state)), *ladder, budget})
        style: dict[str, Any] = {"options": stops, "format_func": lambda n: f"{n:,}" if n else "As in the paper"}
        tip = "How many evaluations each run may use. The paper uses 50,000 for two objectives and 200,000 for three."
        tip += " Textbook problems and problems from plug-ins have smaller budgets of their own."
        controls.synced(st.select_slider, "Budget", budget, setter("budget"), "budget", help=tip, **style)
        if _uses_models(state):
            st.caption(f"{label_of(COSTLY_ALGORITHM)} is made for small budgets, so all algorithms get this budget.")


def _uses_models(state: PageState) -> bool:
    return any(get_algorithm(name).uses_models for name in _chosen(state, "algorithms"))


def _budget(state: PageState) -> int:
    if not _uses_models(state) or 0 < state["budget"] <= MODEL_EVALUATIONS:
        return state["budget"]
    problems = [with_objectives(name, state["objectives"]) for name in _chosen(state, "problems")]
    return benchmark(problems, _chosen(state, "algorithms"), 1, {}).specs[0].method.evaluations


def _view(state: PageState) -> None:
    problems, algorithms = _chosen(state, "problems"), _chosen(state, "algorithms")
    choice = measure_controls.choice_of(state, "final")
    if state["view"] == "own":
        _own(state, algorithms, choice)
    elif state["view"] == "both":
        _side_by_side(problems, algorithms)
    elif state["view"] == "published":
        table = published.published_table(problems, algorithms)
        _results(state, table, (), partial(table_export.table_file, table, ()))
    elif choice.indicator in FURTHER:
        label = INDICATORS[choice.indicator].label
        st.info(f"These results include only IGD and hypervolume. To measure {label}, choose **Run your own**.")
    else:
        rows = [row for row in shipped_rows() if row.problem in problems and row.algorithm in algorithms]
        table = _shipped_table(problems, algorithms, choice.kind, choice.indicator)
        _results(
            state,
            table,
            rows,
            lambda suffix: table_export.table_file(table, map(ScoreRow.spec, rows), suffix),
            lambda: table_export.rows_sheet(rows, map(ScoreRow.spec, rows)),
            partial(shipped_results, problems, algorithms, choice),
        )


def _own(state: PageState, algorithms: Sequence[str], choice: MeasureChoice) -> None:
    if not are_ready(*(problems := _problems(state))):
        return
    check_scored(*problems)
    choice.check(problems)
    plan = benchmark(problems, algorithms, state["runs"], {"evaluations": _budget(state) or None}, choice)
    finished = study_progress.run_study("table", plan.specs, replace(choice, has_ladder=True), unasked=False)
    results = plan.results(finished, service().engine.result)
    table, rows = results.table(), results.rows([choice.indicator], has_curves=choice.kind != "final")
    _results(
        state, table, rows, partial(table_export.results_file, results, table), results.runs_sheet, lambda: results
    )
    ladder = replace(choice, kind="target", has_ladder=True)
    if choice.kind != "final" and all(ladder.is_met_by(spec, run) for spec, run in finished.items()):
        _targets(algorithms, ladder, finished)


@lru_cache(maxsize=16)
def _shipped_table(
    problems: tuple[str, ...], algorithms: tuple[str, ...], kind: str, indicator: str | None
) -> BenchmarkTable:
    return table_of(shipped_rows(), problems, algorithms, kind=kind, indicator=indicator)


def _targets(algorithms: Sequence[str], choice: MeasureChoice, finished: ScoresByRun) -> None:
    shares = {}
    for algorithm in algorithms:
        if runs := [(choice.on(s.problem), run) for s, run in finished.items() if s.method.algorithm == algorithm]:
            shares[label_of(algorithm)] = targets_reached(runs)
    figure = targets_figure(shares, list(map(label_of, algorithms)))
    components.figure(figure, "targets", "Targets reached on all problems together")


def _results(
    state: PageState,
    table: BenchmarkTable,
    rows: Sequence[ScoreRow],
    table_file: Callable[[str], bytes],
    runs_sheet: Callable[[], Sheet] | None = None,
    study: Callable[[], StudyResults] | None = None,
) -> None:
    """The last three are called only for a download. `table_file` takes the suffix of a format."""
    selection = cell_runs.selection_in(table.problems, table.algorithms)
    if state["show"] == "picture":
        name = "evaluations to the target" if (kind := table.measures[table.problems[0]].kind) == "target" else ""
        name = name or f"{kind} {' or '.join(dict.fromkeys(each.indicator for each in table.measures.values()))}"
        words = f"Each cell shows **how many times worse than the best** an algorithm is, in mean {name}."
        st.markdown(f"{words} Brighter is better.", help=_PICTURE_TIP)
        figure = distance_map(table, selection.place if rows else None)
        height = f"clamp({60 + 19 * len(table.algorithms)}px, 100vh - 290px, {60 + 60 * len(table.algorithms)}px)"
        components.figure(
            figure, "distances", "Each algorithm's distance from the best", height, selection.choose, selection.subject
        )
    else:
        header, shown = table_export.grid(table)
        cells = [[problem, *(_cell(table, problem, a) for a in table.algorithms)] for problem in table.problems]
        cell_runs.table(header, [*cells, *shown[len(cells) :]], selection, bool(rows))  # type: ignore[list-item]
    if rows:
        objectives = state["objectives"] if state["view"] == "own" else None
        cell_runs.show(rows, selection, table.measures[selection.problem], objectives)
    with st.container(horizontal=True):
        _downloads(table_file, "table", bool(table.cells))
        if rows and runs_sheet:
            download_sheet("Runs CSV", runs_sheet, "runs.csv", True, _RUNS_TIP)
        if study:
            download_report(study, bool(rows), is_shipped=state["view"] == "ours")
    st.markdown(markdown(table.conclusion))
    st.caption("  \n".join(map(markdown, table.notes)))
    if table.diagram:
        figure = rank_diagram(table.diagram, table.control)
        components.figure(figure, "ranks", "Critical-difference diagram", 130 + 22 * len(table.tested))


def _cell(table: BenchmarkTable, problem: str, algorithm: str) -> TableCell:
    cell = table.cells.get((problem, algorithm))
    if cell is None or cell.mean is None:
        return TableCell(cell.text if cell else "", "\u00a0")
    spread = "" if cell.std is None else f"({scientific(cell.std, 1)})"
    styles = ["best" * cell.best, "flagged" * cell.impossible, _MARK_STYLES.get(cell.mark, "")]
    detail = f"{cell.share_counted} {spread} {cell.mark.replace('-', '−')}{IMPOSSIBLE_MARK * cell.impossible}"
    tip = f"Mean (standard deviation) of {counted(cell.runs, 'run')}: {cell.text}"
    return TableCell(scientific(cell.mean, 2), detail, " ".join(styles), tip)


def _side_by_side(problems: Sequence[str], algorithms: Sequence[str]) -> None:
    every = published.side_by_side(shipped_rows())
    pairs = {(problem, algorithm): every[problem, algorithm] for problem in problems for algorithm in algorithms}
    rows = [[problem, *(_pair(pairs[problem, algorithm]) for algorithm in algorithms)] for problem in problems]
    counts = Counter(pair.status for pair in pairs.values())
    st.markdown(
        "Each cell shows our mean IGD, with the published value below it. "
        f"Our results: **{counts['reproduced']}** reproduced (=), "
        f"**{counts['too noisy to tell']}** too noisy to tell (?), "
        f":blue-background[**{counts['better']}** better (▼)] and :orange-background[**{counts['worse']}** worse (▲)]."
    )
    selection = cell_runs.selection_in(problems, algorithms)
    cell_runs.table(["Problem", *map(label_of, algorithms)], rows, selection, True)  # type: ignore[arg-type]
    cell_runs.show(shipped_rows(), selection, IGD)
    with st.container(horizontal=True):
        _downloads(partial(published.pairs_file, pairs), "side-by-side", True)
    st.caption("  \n".join(map(markdown, published.pairs_notes(pairs))))


def _pair(pair: published.Reproduction) -> TableCell:
    theirs = scientific(pair.published.mean or 0, 2) + f" {IMPOSSIBLE_MARK}" * pair.published.impossible
    if pair.ours is None or pair.ours.mean is None or pair.status is None:
        return TableCell("–", theirs)
    symbol, style = _STATUS[pair.status]
    tip = (
        f"{pair.status.capitalize()}. Our {pair.ours.runs} runs give {pair.ours.text}. The paper gives "
        f"{pair.published.text}."
    )
    return TableCell(f"{symbol} {scientific(pair.ours.mean, 2)}", theirs, style, tip)


def _downloads(make: Callable[[str], bytes], stem: str, ready: bool) -> None:
    for suffix, label in _FILES.items():
        download(label, partial(make, suffix), stem + suffix, ready=ready)
