"""Benchmark's views: our shipped results, the published ones, the two side by side, and the visitor's own table."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from mofalr.algorithms import ALGORITHMS, get_algorithm, label_of
from mofalr.parameters import EVALUATIONS
from mofalr.problems import PROBLEMS
from mofalr.spec import DEFAULT_ALGORITHM, RunSpec
from mofalr.study.analysis import table_export
from mofalr.study.analysis.benchmark_table import IMPOSSIBLE_MARK, BenchmarkTable, scientific, table_of
from mofalr.study.analysis.measures import IGD
from mofalr.study.analysis.samples import summarised
from mofalr.study.analysis.score_rows import ScoreRow, rows_csv, rows_of
from mofalr.study.designs.benchmark import table_specs
from mofalr.study.designs.plan import RUNS
from mofalr.study.paper import published
from mofalr.study.paper.published import PAPER_ALGORITHMS, PAPER_PROBLEMS
from mofalr.study.paper.shipped import shipped_rows
from mofalr.study.storage.scored_run import ScoresByRun
from mofalr.ui.state import session
from mofalr.ui.state.page_settings import LinkSetting, PageSettings, names, page_settings, view_setting
from mofalr.ui.widgets import components, controls, page_controls, study_progress
from mofalr.ui.widgets.downloads import download
from mofalr.viz import study_plots
from mofalr.viz.formatting import counted, markdown, number
from mofalr.viz.web.content import TableCell

VIEWS = {"ours": "Ours", "published": "Published", "both": "Side by side", "own": "Run your own"}
_FILES = {".csv": "CSV", ".xlsx": "Excel", ".tex": "LaTeX"}
_STATUS = {"reproduced": ("=", ""), "better": ("▼", "good"), "worse": ("▲", "bad")}
_MARK_STYLES = {"+": "good", "-": "bad"}
_SMALL = {"algorithms": ("nsga-ii", "mofa-lr-plus", "mofa-lr"), "problems": ("ZDT1", "ZDT1-shifted", "ZDT4")}
_ROOMY = 7  # rows or columns, beyond which the type is smaller
_PAPERS_BUDGET = 0
_ORDER = tuple(dict.fromkeys((*PAPER_ALGORITHMS[:-1], *reversed(ALGORITHMS))))


def show() -> None:
    settings = _settings()
    session.publish(settings.query() | {"view": settings["view"]})
    page_controls.views(settings, VIEWS)

    with st.sidebar:
        sidebar_controls(settings)

    with session.errors_as_message():
        _view(settings)


def _settings() -> PageSettings:
    return page_settings(
        view_setting(VIEWS),
        names("algorithms", "algorithm", ALGORITHMS),
        names("problems", "problem", PROBLEMS),
        LinkSetting("control", DEFAULT_ALGORITHM, lambda name: get_algorithm(name).name),
        replace(RUNS, default=10, log=True),
        LinkSetting("budget", _PAPERS_BUDGET, replace(EVALUATIONS, name="budget").parse),
    )


def _options(view: str) -> dict[str, Sequence[str]]:
    return {
        "algorithms": PAPER_ALGORITHMS if view in ("published", "both") else _ORDER,
        "problems": tuple(PROBLEMS) if view == "own" else PAPER_PROBLEMS,
    }


def _chosen(settings: PageSettings, kind: str) -> tuple[str, ...]:
    options = _options(settings["view"])[kind]
    chosen = tuple(name for name in settings[kind] if name in options)
    chosen = chosen or (_SMALL[kind] if settings["view"] == "own" else tuple(options))
    return tuple(sorted(chosen, key=lambda name: name == settings["control"]))  # the control is the last column


def sidebar_controls(settings: PageSettings) -> None:
    view = settings["view"]
    for kind, options in _options(view).items():
        label = label_of if kind == "algorithms" else str
        nothing = ", ".join(map(label, _SMALL[kind])) if view == "own" else "All"
        page_controls.several(settings, kind.capitalize(), kind, options, format_func=label, placeholder=nothing)
    algorithms, change = _chosen(settings, "algorithms"), partial(settings.__setitem__, "control")
    tip = "The last column, against which the others are marked and tested."
    controls.select("Control", algorithms[-1], change, "control", {a: label_of(a) for a in sorted(algorithms)}, tip)
    if view == "own":
        page_controls.control(settings, "runs")
        stops = sorted({_PAPERS_BUDGET, *controls.ladder(EVALUATIONS), settings["budget"]})
        slider = partial(st.select_slider, options=stops, format_func=lambda n: f"{n:,}" if n else "As in the paper")
        tip = "Evaluations for each run. The paper gives 50,000 for two objectives and 200,000 for three."
        page_controls.widget(settings, slider, "Budget", "budget", help=tip)


def _view(settings: PageSettings) -> None:
    problems, algorithms = _chosen(settings, "problems"), _chosen(settings, "algorithms")
    if settings["view"] == "own":
        specs = table_specs(problems, algorithms, settings["runs"], {"evaluations": settings["budget"] or None})

        def own(finished: ScoresByRun) -> None:
            rows = rows_of(specs, finished)
            _results(table_of(rows, problems, algorithms, settings["runs"]), rows)

        study_progress.run_study("table", specs, own, unasked=False)
    elif settings["view"] == "both":
        _side_by_side(problems, algorithms)
    elif settings["view"] == "published":
        _results(published.published_table(problems, algorithms), ())
    else:
        _results(_shipped_table(problems, algorithms), shipped_rows())


@lru_cache(maxsize=16)
def _shipped_table(problems: tuple[str, ...], algorithms: tuple[str, ...]) -> BenchmarkTable:
    return table_of(shipped_rows(), problems, algorithms)


def _results(table: BenchmarkTable, rows: Sequence[ScoreRow]) -> None:
    header, shown = table_export.grid(table)
    cells: list[list[str | TableCell]] = [
        [problem, *(_cell(table, problem, a) for a in table.algorithms)] for problem in table.problems
    ]
    _clickable(header, [*cells, *shown[len(cells) :]], table.problems, table.algorithms, rows)
    with st.container(horizontal=True):
        _downloads(lambda suffix: table_export.FORMATS[suffix](table), "table", bool(table.cells))
        if rows:
            download("Runs CSV", lambda: rows_csv(rows), "runs.csv", help="A row for each run.")
    st.markdown(markdown(table.conclusion))
    st.caption("  \n".join(map(markdown, table.notes)))
    if table.diagram:
        figure = study_plots.rank_diagram(table.diagram, table.control)
        components.figure(figure, "ranks", "Critical-difference diagram", 130 + 22 * len(table.tested))


def _cell(table: BenchmarkTable, problem: str, algorithm: str) -> TableCell:
    cell = table.cells.get((problem, algorithm))
    if cell is None or cell.mean is None:
        return TableCell(cell.text if cell else "", "\u00a0")
    spread = "" if cell.std is None else f"({scientific(cell.std, 1)})"
    styles = ["best" * cell.best, "flagged" * cell.impossible, _MARK_STYLES.get(cell.mark, "")]
    detail = f"{cell.feasible_share} {spread} {cell.mark.replace('-', '−')}{IMPOSSIBLE_MARK * cell.impossible}"
    return TableCell(scientific(cell.mean, 2), detail, " ".join(styles), f"{cell.text}, {cell.runs} runs")


def _side_by_side(problems: Sequence[str], algorithms: Sequence[str]) -> None:
    every = published.side_by_side(shipped_rows())
    pairs = {(problem, algorithm): every[problem, algorithm] for problem in problems for algorithm in algorithms}
    rows = [[problem, *(_pair(pairs[problem, algorithm]) for algorithm in algorithms)] for problem in problems]
    counts = Counter(pair.status for pair in pairs.values())
    st.markdown(
        f"Our mean IGD over the published one: **{counts['reproduced']}** reproduced (=), "
        f":blue-background[**{counts['better']}** better (▼)] and :orange-background[**{counts['worse']}** worse (▲)]."
    )
    _clickable(["Problem", *map(label_of, algorithms)], rows, problems, algorithms, shipped_rows())  # type: ignore[arg-type]
    with st.container(horizontal=True):
        _downloads(partial(published.pairs_file, pairs), "side-by-side", True)
    st.caption("  \n".join(map(markdown, published.pairs_notes(pairs))))


def _pair(pair: published.Reproduction) -> TableCell:
    theirs = scientific(pair.published.mean or 0, 2) + f" {IMPOSSIBLE_MARK}" * pair.published.impossible
    if pair.ours is None or pair.ours.mean is None or pair.status is None:
        return TableCell("–", theirs)
    symbol, style = _STATUS[pair.status]
    tip = f"Ours is {pair.status}: {pair.ours.text} in {pair.ours.runs} runs; published {pair.published.text}"
    return TableCell(f"{symbol} {scientific(pair.ours.mean, 2)}", theirs, style, tip)


def _downloads(make: Callable[[str], bytes], stem: str, ready: bool) -> None:
    for suffix, label in _FILES.items():
        download(label, partial(make, suffix), stem + suffix, ready=ready)


def _clickable(
    header: Sequence[str],
    cells: Sequence[Sequence[str | TableCell]],
    problems: Sequence[str],
    algorithms: Sequence[str],
    rows: Sequence[ScoreRow],
) -> None:
    """The table, and under it the runs of the cell that was clicked."""
    style = "dense" if len(algorithms) > _ROOMY or len(problems) > _ROOMY else ""
    if not rows:
        components.table(header, cells, "plain-table", style=style)
        return
    chosen = session.remembered("benchmark-cell", lambda: {"problem": "", "algorithm": "", "seed": 1})
    row = problems.index(chosen["problem"]) if chosen["problem"] in problems else 0
    column = algorithms.index(chosen["algorithm"]) if chosen["algorithm"] in algorithms else len(algorithms) - 1

    def choose(cell: list[int]) -> None:
        if cell[0] < len(problems) and 0 < cell[1] <= len(algorithms):
            chosen.update(problem=problems[cell[0]], algorithm=algorithms[cell[1] - 1])

    components.table(header, cells, "table", on_click=choose, selected=(row, column + 1), style=style)
    _runs([each for each in rows if (each.problem, each.algorithm) == (problems[row], algorithms[column])], chosen)


def _runs(rows: list[ScoreRow], chosen: dict) -> None:
    if not rows:
        st.caption("This cell has no runs yet.")
        return
    specs: dict[int, RunSpec] = {row.seed: row.spec().with_settings(evaluations=row.evaluations) for row in rows}
    scores = {row.seed: row.igd for row in rows}
    seed = chosen["seed"] if chosen["seed"] in specs else rows[0].seed
    pick = partial(chosen.__setitem__, "seed")
    words, dots = st.columns([2, 5], vertical_alignment="center")
    with dots:
        sample = summarised(IGD, tuple(specs.values()), tuple(scores.values()), len(rows))
        figure = study_plots.spread({"": sample}, IGD, [0, seed], "")
        components.figure(figure, "cell-runs", "The final IGD of each run", 100, lambda point: pick(point[1]))
    with words:
        label = f"{label_of(rows[0].algorithm)} on {rows[0].problem}: {counted(len(rows), 'run')}"
        controls.select(label, seed, pick, "cell-seed", {s: f"Seed {s}: {number(scores[s], 4)}" for s in specs})
        session.open_in("run", specs[seed])
