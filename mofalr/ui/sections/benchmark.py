"""Benchmark's views: our shipped results, the published ones, the two side by side, and the visitor's own table."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from mofalr.algorithms import ALGORITHMS, get_algorithm
from mofalr.parameters import EVALUATIONS
from mofalr.problems import PROBLEMS
from mofalr.spec import DEFAULT_ALGORITHM, RunSpec
from mofalr.study import export, published
from mofalr.study.plan import PAPER_ALGORITHMS, PAPER_PROBLEMS, RUNS, label_of, table_specs
from mofalr.study.progress import Records
from mofalr.study.rows import Row, rows_csv, rows_of, shipped_rows
from mofalr.study.samples import IGD, summarised
from mofalr.study.table import IMPOSSIBLE_MARK, Table, scientific, table_of
from mofalr.ui import components, controls, state, studies, study_figures
from mofalr.ui.components import Cell
from mofalr.ui.rank_diagram import rank_diagram
from mofalr.ui.setup import Setting, Setup, names, page_setup, view_setting
from mofalr.ui.text import counted, markdown, number
from mofalr.ui.transfers import download

VIEWS = {"ours": "Ours", "published": "Published", "both": "Side by side", "own": "Run your own"}
_FILES = {".csv": "CSV", ".xlsx": "Excel", ".tex": "LaTeX"}
_STATUS = {"reproduced": ("=", ""), "better": ("▼", "good"), "worse": ("▲", "bad")}
_MARK_STYLES = {"+": "good", "-": "bad"}
_SMALL = {"algorithms": ("nsga-ii", "mofa-lr-plus", "mofa-lr"), "problems": ("ZDT1", "ZDT1-shifted", "ZDT4")}
_ROOMY = 7  # rows or columns, beyond which the type is smaller
_PAPERS_BUDGET = 0
_ORDER = tuple(dict.fromkeys((*PAPER_ALGORITHMS[:-1], *reversed(ALGORITHMS))))


def setup() -> Setup:
    return page_setup(
        view_setting(VIEWS),
        names("algorithms", "algorithm", ALGORITHMS),
        names("problems", "problem", PROBLEMS),
        Setting("control", DEFAULT_ALGORITHM, lambda name: get_algorithm(name).name),
        replace(RUNS, default=10, log=True),
        Setting("budget", _PAPERS_BUDGET, replace(EVALUATIONS, name="budget").parse),
    )


def _options(view: str) -> dict[str, Sequence[str]]:
    return {
        "algorithms": PAPER_ALGORITHMS if view in ("published", "both") else _ORDER,
        "problems": tuple(PROBLEMS) if view == "own" else PAPER_PROBLEMS,
    }


def _chosen(setup: Setup, kind: str) -> tuple[str, ...]:
    options = _options(setup["view"])[kind]
    chosen = tuple(name for name in setup[kind] if name in options)
    chosen = chosen or (_SMALL[kind] if setup["view"] == "own" else tuple(options))
    return tuple(sorted(chosen, key=lambda name: name == setup["control"]))  # the control is the last column


def sidebar_controls(setup: Setup) -> None:
    view = setup["view"]
    for kind, options in _options(view).items():
        label = label_of if kind == "algorithms" else str
        nothing = ", ".join(map(label, _SMALL[kind])) if view == "own" else "All"
        setup.several(kind.capitalize(), kind, options, format_func=label, placeholder=nothing)
    algorithms, change = _chosen(setup, "algorithms"), partial(setup.__setitem__, "control")
    tip = "The last column, against which the others are marked and tested."
    controls.bound(
        st.selectbox,
        "Control",
        algorithms[-1],
        change,
        "control",
        options=sorted(algorithms),
        format_func=label_of,
        help=tip,
    )
    if view == "own":
        setup.control("runs")
        setup.widget(
            st.select_slider,
            "Budget",
            "budget",
            options=sorted({_PAPERS_BUDGET, *controls.ladder(EVALUATIONS), setup["budget"]}),
            format_func=lambda budget: f"{budget:,}" if budget else "As in the paper",
            help="Evaluations for each run. The paper gives 50,000 for two objectives and 200,000 for three.",
        )


def show(setup: Setup) -> None:
    problems, algorithms = _chosen(setup, "problems"), _chosen(setup, "algorithms")
    if setup["view"] == "own":
        specs = table_specs(problems, algorithms, setup["runs"], {"evaluations": setup["budget"] or None})

        def own(records: Records) -> None:
            rows = rows_of(specs, records)
            _results(table_of(rows, problems, algorithms, setup["runs"]), rows)

        studies.run_study("table", specs, own, unasked=False)
    elif setup["view"] == "both":
        _side_by_side(problems, algorithms)
    elif setup["view"] == "published":
        _results(published.published_table(problems, algorithms), ())
    else:
        _results(_shipped_table(problems, algorithms), shipped_rows())


@lru_cache(maxsize=16)
def _shipped_table(problems: tuple[str, ...], algorithms: tuple[str, ...]) -> Table:
    return table_of(shipped_rows(), problems, algorithms)


def _results(table: Table, rows: Sequence[Row]) -> None:
    header, shown = export.grid(table)
    cells: list[list[str | Cell]] = [
        [problem, *(_cell(table, problem, a) for a in table.algorithms)] for problem in table.problems
    ]
    _clickable(header, [*cells, *shown[len(cells) :]], table.problems, table.algorithms, rows)
    with st.container(horizontal=True):
        _downloads(lambda suffix: export.FORMATS[suffix](table), "table", bool(table.cells))
        if rows:
            download("Runs CSV", lambda: rows_csv(rows), "runs.csv", help="A row for each run.")
    st.markdown(markdown(table.conclusion))
    st.caption("  \n".join(map(markdown, table.notes)))
    if table.diagram:
        height = 130 + 22 * len(table.tested)
        components.figure(rank_diagram(table.diagram, table.control), "ranks", "Critical-difference diagram", height)


def _cell(table: Table, problem: str, algorithm: str) -> Cell:
    cell = table.cells.get((problem, algorithm))
    if cell is None or cell.mean is None:
        return Cell(cell.text if cell else "", "\u00a0")
    spread = "" if cell.std is None else f"({scientific(cell.std, 1)})"
    styles = ["best" * cell.best, "flagged" * cell.impossible, _MARK_STYLES.get(cell.mark, "")]
    detail = f"{cell.feasible_share} {spread} {cell.mark.replace('-', '−')}{IMPOSSIBLE_MARK * cell.impossible}"
    return Cell(scientific(cell.mean, 2), detail, " ".join(styles), f"{cell.text}, {cell.runs} runs")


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
        _downloads(partial(export.pairs_file, pairs), "side-by-side", True)
    st.caption("  \n".join(map(markdown, export.pairs_notes(pairs))))


def _pair(pair: published.Pair) -> Cell:
    theirs = scientific(pair.published.mean or 0, 2) + f" {IMPOSSIBLE_MARK}" * pair.published.impossible
    if pair.ours is None or pair.ours.mean is None or pair.status is None:
        return Cell("–", theirs)
    symbol, style = _STATUS[pair.status]
    tip = f"Ours is {pair.status}: {pair.ours.text} in {pair.ours.runs} runs; published {pair.published.text}"
    return Cell(f"{symbol} {scientific(pair.ours.mean, 2)}", theirs, style, tip)


def _downloads(make: Callable[[str], bytes], stem: str, ready: bool) -> None:
    for suffix, label in _FILES.items():
        download(label, partial(make, suffix), stem + suffix, ready=ready)


def _clickable(
    header: Sequence[str],
    cells: Sequence[Sequence[str | Cell]],
    problems: Sequence[str],
    algorithms: Sequence[str],
    rows: Sequence[Row],
) -> None:
    """The table, and under it the runs of the cell that was clicked."""
    style = "dense" if len(algorithms) > _ROOMY or len(problems) > _ROOMY else ""
    if not rows:
        components.table(header, cells, "plain-table", style=style)
        return
    chosen = state.kept("benchmark-cell", lambda: {"problem": "", "algorithm": "", "seed": 1})
    row = problems.index(chosen["problem"]) if chosen["problem"] in problems else 0
    column = algorithms.index(chosen["algorithm"]) if chosen["algorithm"] in algorithms else len(algorithms) - 1

    def choose(cell: list[int]) -> None:
        if cell[0] < len(problems) and 0 < cell[1] <= len(algorithms):
            chosen.update(problem=problems[cell[0]], algorithm=algorithms[cell[1] - 1])

    components.table(header, cells, "table", on_click=choose, selected=(row, column + 1), style=style)
    _runs([each for each in rows if (each.problem, each.algorithm) == (problems[row], algorithms[column])], chosen)


def _runs(rows: list[Row], chosen: dict) -> None:
    if not rows:
        st.caption("This cell has no runs yet.")
        return
    specs: dict[int, RunSpec] = {row.seed: row.spec().but(evaluations=row.evaluations) for row in rows}
    scores = {row.seed: row.igd for row in rows}
    seed = chosen["seed"] if chosen["seed"] in specs else rows[0].seed
    pick = partial(chosen.__setitem__, "seed")
    words, dots = st.columns([2, 5], vertical_alignment="center")
    with dots:
        figure = study_figures.spread(
            {"": summarised(IGD, tuple(specs.values()), tuple(scores.values()), len(rows))}, IGD, [0, seed], ""
        )
        components.figure(figure, "cell-runs", "The final IGD of each run", 100, lambda point: pick(point[1]))
    with words:
        label = f"{label_of(rows[0].algorithm)} on {rows[0].problem}: {counted(len(rows), 'run')}"
        controls.bound(
            st.selectbox,
            label,
            seed,
            pick,
            "cell-seed",
            options=specs,
            format_func=lambda s: f"Seed {s}: {number(scores[s], 4)}",
        )
        state.open_in("run", specs[seed])
