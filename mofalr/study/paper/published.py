"""The paper's Table 1, and our results beside it."""

import csv
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from mofalr.algorithms import label_of
from mofalr.files.writers.latex import latex_bytes
from mofalr.files.writers.spreadsheets import Sheet, csv_bytes, excel_bytes
from mofalr.spec import run_spec
from mofalr.study.analysis.benchmark_table import (
    IMPOSSIBLE_MARK,
    BenchmarkTable,
    CellSummary,
    caveats,
    table_of,
    with_best,
)
from mofalr.study.analysis.measures import IGD
from mofalr.study.analysis.score_rows import ScoreRow
from mofalr.study.analysis.setups import setup_notes
from mofalr.study.analysis.table_export import with_notes
from mofalr.study.paper.shipped import DATA, shipped_rows

PAPER_PROBLEMS = ("ZDT1", "ZDT2", "ZDT3", "ZDT4", "ZDT6", "DTLZ2", "DTLZ3", "DTLZ4", "DTLZ5", "DTLZ6", "DTLZ7")
PAPER_ALGORITHMS = (
    *("monsfa", "cfmofa", "dmopso", "nmpso", "mmopso", "smpso", "mopso-cd"),
    *("moead-acd", "nsls", "nsga-ii-sdr", "top", "hvma-m", "mofa-lr"),
)
CITATION = (
    "Published values: Table 1 of Chen, Zhao, Xiao, Wang and Kang, “Double Search Mode Firefly Algorithm Based on "
    "Dynamic Reverse Learning and Levy Flight” (in Chinese, revised 2023)."
)
RULE = (
    "“Reproduced” means that our mean is within 10% of the published mean. “Too noisy to tell” means that the "
    "difference is larger, but at most twice its standard error. In all other cases, our result is “better” or "
    "“worse”."
)
_CLOSE = 0.1
_PUBLISHED_RUNS = 30
# `scoring.best_igd` for the paper's 100 or 200 points, which is too slow to work out whenever the table is shown.
BEST_IGD = {"ZDT1": 3.52e-3, "ZDT2": 3.64e-3, "ZDT3": 4.06e-3, "ZDT4": 3.52e-3, "ZDT6": 2.93e-3}
BEST_IGD |= {"DTLZ2": 3.36e-2, "DTLZ3": 3.36e-2, "DTLZ4": 3.36e-2, "DTLZ5": 1.94e-3, "DTLZ6": 1.94e-3, "DTLZ7": 3.12e-2}
_MARGIN = 0.9  # those are estimates, so only a value clearly below one counts as impossible

Status = Literal["reproduced", "too noisy to tell", "better", "worse"]


@dataclass(frozen=True)
class Reproduction:
    published: CellSummary
    ours: CellSummary | None  # None if we have no runs under the paper's protocol
    ratio: float | None  # our mean over the published one
    status: Status | None  # by RULE


def published_table(
    problems: Sequence[str] = PAPER_PROBLEMS, algorithms: Sequence[str] = PAPER_ALGORITHMS
) -> BenchmarkTable:
    """Those of the problems and algorithms that the paper has. It gives no runs, so there are no marks."""
    problems = tuple(problem for problem in problems if problem in PAPER_PROBLEMS)
    algorithms = tuple(algorithm for algorithm in algorithms if algorithm in PAPER_ALGORITHMS)
    cells: dict[tuple[str, str], CellSummary] = {}
    for problem in problems if algorithms else ():
        line = with_best({algorithm: _cells()[problem, algorithm] for algorithm in algorithms}, IGD)
        cells |= {(problem, algorithm): cell for algorithm, cell in line.items()}
    return BenchmarkTable(problems, algorithms, dict.fromkeys(problems, IGD), cells, CITATION)


def side_by_side(rows: Iterable[ScoreRow]) -> dict[tuple[str, str], Reproduction]:
    """Each published cell, by problem and algorithm, with ours. Runs of another budget or size are left out."""
    ours = table_of(filter(_follows_protocol, rows), PAPER_PROBLEMS, PAPER_ALGORITHMS).cells
    return {place: _pair(cell, ours.get(place)) for place, cell in published_table().cells.items()}


def pairs_sheet(pairs: dict[tuple[str, str], Reproduction]) -> Sheet:
    rows: list[list[object]] = []
    for (problem, algorithm), pair in pairs.items():
        theirs = pair.published
        ours = [pair.ours.mean, pair.ours.std, pair.ours.runs] if pair.ours else [None, None, 0]
        flag = f"{IMPOSSIBLE_MARK} published value is impossible" * theirs.impossible
        rows.append([problem, label_of(algorithm), theirs.mean, theirs.std, *ours, pair.ratio, pair.status, flag])
    header = ["problem", "algorithm", "published mean", "published std", "our mean", "our std", "our runs"]
    return [*header, "ours / published", "ours is", "note"], rows


@cache
def _cells() -> dict[tuple[str, str], CellSummary]:
    cells = {}
    with (DATA / "table1.csv").open(encoding="utf-8", newline="") as file:
        for line in csv.DictReader(file):
            problem, algorithm = line["problem"], line["algorithm"].lower().replace("/", "")
            mean, std = float(line["igd_mean"]), float(line["igd_std"])
            cells[problem, algorithm] = CellSummary(
                mean, std, _PUBLISHED_RUNS, impossible=mean < _MARGIN * BEST_IGD[problem]
            )
    return cells


@cache
def _protocol(problem: str) -> tuple[int, int, int]:
    method = run_spec(problem).method
    return method.evaluations, method.params.population, method.params.archive


def _follows_protocol(row: ScoreRow) -> bool:
    return row.problem in PAPER_PROBLEMS and (row.evaluations, row.population, row.archive) == _protocol(row.problem)


def _pair(published: CellSummary, ours: CellSummary | None) -> Reproduction:
    if ours is None or ours.mean is None or published.mean is None:
        return Reproduction(published, None, None, None)
    error = math.sqrt(sum((cell.std or 0) ** 2 / cell.runs for cell in (published, ours)))
    gap = ours.mean - published.mean
    status: Status = "reproduced"
    if abs(gap) > _CLOSE * published.mean:
        status = "too noisy to tell" if abs(gap) <= 2 * error else "better" if gap < 0 else "worse"
    return Reproduction(published, replace(ours, mark=""), ours.mean / published.mean, status)


def pairs_notes(pairs: dict[tuple[str, str], Reproduction]) -> list[str]:
    flag = (
        f"{IMPOSSIBLE_MARK} The published value is impossible: no set with that many solutions can have such a low IGD."
    )
    flagged = any(pair.published.impossible for pair in pairs.values())
    return [CITATION, RULE, *[flag] * flagged, *caveats(dict.fromkeys(algorithm for _, algorithm in pairs))]


def pairs_file(pairs: dict[tuple[str, str], Reproduction], suffix: str) -> bytes:
    """The side-by-side view, in one of FORMATS."""
    runs = (row.spec() for row in shipped_rows() if (row.problem, row.algorithm) in pairs)
    notes = [*pairs_notes(pairs), *setup_notes(runs)]
    if suffix == ".tex":
        rows = [
            [problem, label_of(algorithm), p.published.text, p.ours.text if p.ours else "", p.status or ""]
            for (problem, algorithm), p in pairs.items()
        ]
        return latex_bytes(["Problem", "Algorithm", "Published", "Ours", "Ours is"], rows, notes)
    sheet = with_notes(pairs_sheet(pairs), notes)
    return csv_bytes(*sheet) if suffix == ".csv" else excel_bytes({"Side by side": sheet})
