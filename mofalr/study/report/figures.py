"""Which figures a study gets, their captions, and the process that draws them."""

import re
import threading
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from itertools import count
from typing import TypeVar

import numpy as np

from mofalr.pareto import Array
from mofalr.pareto.crowding import to_unit_range
from mofalr.pareto.spread import farthest_points
from mofalr.problems import Problem
from mofalr.processes import Worker, WorkerLost
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.benchmark_table import BenchmarkTable
from mofalr.study.analysis.measures import FINAL
from mofalr.study.analysis.results import StudyResults
from mofalr.study.analysis.score_rows import ScoreRow
from mofalr.study.analysis.statistics import LEVEL
from mofalr.study.report.plots import Boxes, Curve, Curves, FrontPanel, Fronts, Plot, Ranks
from mofalr.study.storage.curve import scoring_points

T = TypeVar("T")

NO_MATPLOTLIB = "The report has no figures, because they need matplotlib. To get them, run: pip install matplotlib"
_REFERENCE_POINTS = 400
_BOXES_DOWN = 55  # rows of boxes that fit on a page, if a panel's title and axis count as three
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_drawing = threading.Lock()  # one process at a time, however many visitors ask for a report


@dataclass(frozen=True, eq=False)
class Figure:
    section: str
    stem: str  # of its files
    caption: str
    plot: Plot
    problem: str = ""  # if it is about one


def figures_of(
    results: StudyResults, tables: Mapping[str, BenchmarkTable], rows: Mapping[str, Sequence[ScoreRow]]
) -> list[Figure]:
    """`tables` and the `rows` behind them are by the name of their measure."""
    scored = [problem for problem in results.problems if not results.why_no(None, problem)]
    found = [figure for problem in scored for figure in _fronts(results, problem)]
    found += [figure for problem in scored for figure in _convergence(results, problem)]
    found += [figure for name, table in tables.items() for figure in _boxes(name, table, rows[name])]
    found += [figure for name, table in tables.items() for figure in _ranks(name, table)]
    taken: set[str] = set()
    return [replace(figure, stem=_free_stem(figure.stem, taken)) for figure in found]


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


def drawn(figures: Sequence[Figure]) -> tuple[dict[str, bytes], list[str]]:
    """Their files by path, and why any are missing."""
    if not can_draw():
        return {}, [NO_MATPLOTLIB]
    files: dict[str, bytes] = {}
    faults: list[str] = []
    if not figures:
        return files, faults
    with _drawing:
        worker = Worker(_draw)
        try:
            for figure in figures:
                if isinstance(answer := worker.ask(figure.plot), str):
                    faults.append(answer if answer == NO_MATPLOTLIB else f"The figure {figure.stem} {answer}")
                else:
                    files[f"figures/{figure.stem}.pdf"], files[f"figures/{figure.stem}.svg"] = answer
        except WorkerLost:
            faults.append("Some figures are missing, because the process that drew them was ended.")
        finally:
            worker.end()
    return files, list(dict.fromkeys(faults))


def _draw(plot: Plot) -> tuple[bytes, bytes] | str:
    try:
        from mofalr.study.report.drawing import pdf_and_svg

        return pdf_and_svg(plot)
    except ImportError:
        return NO_MATPLOTLIB
    except Exception as error:  # such as for values near the largest number; the other figures are still of use
        return f"could not be drawn ({type(error).__name__}: {error})."


def _fronts(results: StudyResults, spec: ProblemSpec) -> Iterator[Figure]:
    problem = spec.build()
    panels = [_median_run(results, spec, place) for place in range(len(results.columns))]
    if not any(len(panel.points) for panel in panels):
        return
    objectives, reference = _objective_names(problem), _reference(problem)
    front = problem.details.front_label.lower()
    caption = f"{spec.name}: the final set of the run with the median {FINAL.on(spec).name}."
    if len(objectives) > 3:
        scale = "all these sets together" if reference is None else f"the {front} (grey)"
        caption += f" Each line is a solution. Each objective is scaled so that the range of {scale} goes from 0 to 1."
    else:
        caption += f" The {front} is grey." * (
            reference is not None
        ) + " The panels may have different axis ranges." * (len(panels) > 1)
    # In three dimensions, long names or long numbers need the whole width.
    largest = np.abs(np.vstack([panel.points for panel in panels])).max(axis=0)
    is_wordy = max(map(len, objectives)) > 3 or largest.max() >= 1_000 or largest.min() < 0.1
    across, most = (1, 6) if len(objectives) > 3 else (1, 3) if len(objectives) == 3 and is_wordy else (2, 8)
    for part in _parts(panels, most):
        plot = Fronts(objectives, reference, part, min(across, len(panels)))
        yield Figure("Final sets", f"front-{spec.name}", caption, plot, spec.name)


def _median_run(results: StudyResults, problem: ProblemSpec, place: int) -> FrontPanel:
    column, nothing = results.columns[place], np.empty((0, problem.build().n_objectives or 2))
    if (run := results.sample(problem, column).typical) is None:
        return FrontPanel(column.label, place, nothing, "No run has finished.")
    if (result := results.final_set(run)) is None:
        return FrontPanel(column.label, place, nothing, "The store no longer has this run.")
    if not result.feasible:
        return FrontPanel(column.label, place, nothing, "The median run found no feasible solution.")
    return FrontPanel(column.label, place, result.F)


def _objective_names(problem: Problem) -> list[str]:
    signs = np.broadcast_to(problem.signs, problem.n_objectives or 2)
    names = problem.objective_names or [f"f{m + 1}" for m in range(len(signs))]
    return [
        (name.translate(_LOWERED) if re.fullmatch(r"f\d+", name) else name) + " (maximised)" * bool(sign < 0)
        for name, sign in zip(names, signs, strict=True)
    ]


def _reference(problem: Problem) -> Array | None:
    """Few enough points for a vector figure. Parallel coordinates show only its range."""
    if problem.front is None:
        return None
    front = np.asarray(problem.front)
    if front.shape[1] > 3:
        return np.array([front.min(axis=0), front.max(axis=0)])
    front = front[:: 1 + len(front) // 20_000]
    return front[farthest_points(to_unit_range(front), _REFERENCE_POINTS)]


def _convergence(results: StudyResults, problem: ProblemSpec) -> Iterator[Figure]:
    measure, curves = FINAL.on(problem), []
    for place, column in enumerate(results.columns):
        if runs := [run for spec in results.cells[problem.name, column.name] if (run := results.finished.get(spec))]:
            # The curve begins when the first population has been evaluated.
            grid = np.unique(np.maximum(scoring_points(runs[0].evaluations), max(run.curve[0, 0] for run in runs)))
            quartiles = measure.quartiles(np.array([measure.at(run, grid) for run in runs]))
            curves.append(Curve(column.label, place, grid, quartiles))
    if any(np.isfinite(curve.quartiles[1]).any() for curve in curves):
        caption = (
            f"{problem.name}: the median {measure.name} during the runs. Each band covers the middle half of the "
            "runs, from the lower to the upper quartile."
        )
        if any(np.isnan(curve.quartiles).any() for curve in curves):
            caption += " A curve or a band is missing where too few runs had a feasible solution."
        plot = Curves(problem.name, _capital(measure.name), measure.sign > 0, curves)
        yield Figure("Convergence", f"convergence-{problem.name}", caption, plot, problem.name)


def _boxes(name: str, table: BenchmarkTable, rows: Sequence[ScoreRow]) -> Iterator[Figure]:
    values, panels = defaultdict(list), defaultdict(list)
    for row in rows:
        if row.problem in table.measures:
            values[row.problem, row.algorithm].append(row.value(table.measures[row.problem]))
    for problem, measure in table.measures.items():
        samples = [np.array(values[problem, column], dtype=float) for column in table.algorithms]
        if any(np.isfinite(sample).any() for sample in samples):
            what = "evaluations to the target" if measure.kind == "target" else measure.name
            panels[_capital(what), measure.sign > 0].append((problem, samples))
    labels = list(map(table.label, table.algorithms))
    lines = min(4, 1 + max(map(len, labels)) // 18)
    for (what, lower_is_better), alike in panels.items():
        for part in _parts(alike, 2 * max(1, _BOXES_DOWN // (3 + lines * len(labels)))):
            caption = (
                f"{what} over the runs. Each box goes from the lower to the upper quartile, with a bar at the median. "
                "The whiskers reach to the farthest run within 1.5 box lengths of the box. Dots show the runs that "
                "lie farther away."
            )
            if any(np.isnan(sample).any() for _, samples in part for sample in samples):
                caption += " A label n/N means that only n of N runs have a value. The box shows those n runs."
            yield Figure("Box plots", f"boxes-{name}", caption, Boxes(what, lower_is_better, labels, part))


def _ranks(name: str, table: BenchmarkTable) -> Iterator[Figure]:
    if diagram := table.diagram:
        what = measure_name(table)
        caption = (
            f"Mean ranks by {what}, where 1 is the best rank. A thick bar joins algorithms that Nemenyi's test cannot "
            f"tell apart at p < {LEVEL}. {table.conclusion}"
        )
        plot = Ranks(what, diagram, list(map(table.label, diagram.ranks)))
        yield Figure("Critical differences", f"ranks-{name}", caption, plot)


def measure_name(table: BenchmarkTable) -> str:
    """One name for all its rows, whose targets or indicators may differ."""
    names = ("evaluations to the target" if each.kind == "target" else each.name for each in table.measures.values())
    return " or ".join(dict.fromkeys(names))


def _parts(items: list[T], most: int) -> Iterator[list[T]]:
    return (items[start : start + most] for start in range(0, len(items), most))


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _free_stem(wanted: str, taken: set[str]) -> str:
    """A name that LaTeX and every file system take, also where capitals and small letters count as the same."""
    plain = unicodedata.normalize("NFKD", wanted).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", plain)[:60].strip("-")
    free = next(each for n in count(1) if (each := stem + f"-{n}" * (n > 1)).lower() not in taken)
    taken.add(free.lower())
    return free
