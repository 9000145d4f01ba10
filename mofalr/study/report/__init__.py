"""A study as the files for a paper: tables, figures, the method, every run, and a LaTeX document of them all."""

import io
import os
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from mofalr.files.writers.spreadsheets import csv_bytes
from mofalr.study.analysis.benchmark_table import BenchmarkTable
from mofalr.study.analysis.indicators import INDICATORS
from mofalr.study.analysis.results import StudyResults
from mofalr.study.analysis.table_export import table_excel
from mofalr.study.report.document import preamble_latex, report_latex, table_latex
from mofalr.study.report.figures import Figure, drawn, figures_of
from mofalr.study.report.folder import MAIN, RECORD, check_folder, record_of, write_folder
from mofalr.study.report.method import method_latex
from mofalr.study.report.plots import Curves, Fronts
from mofalr.study.report.shipped import SHIPPED_LACKS, ShippedResults

__all__ = ["check_folder", "report_zip", "write_report"]


def write_report(results: StudyResults, folder: str | os.PathLike[str]) -> list[str]:
    """Write the files, making the folder if needed. It returns what the report lacks, in sentences for the user."""
    check_folder(path := Path(folder).expanduser())
    files, lacks = _report(results)
    write_folder(path, files)
    return lacks


def report_zip(results: StudyResults) -> bytes:
    """The same files, for a download."""
    files, content = _report(results)[0], io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, each in (files | {RECORD: record_of(files)}).items():
            archive.writestr(name, each)
    return content.getvalue()


def _report(results: StudyResults) -> tuple[dict[str, bytes], list[str]]:
    """The files by their paths, and what they lack."""
    results = replace(results, finished=dict(results.finished))  # more runs may finish meanwhile
    runs = csv_bytes(*results.runs_sheet())  # first, because it reads each final set once for all indicators
    tables = {name: results.table(name) for name in INDICATORS}
    rows = {name: results.rows([name], has_curves=False) for name in INDICATORS}
    if (kind := results.choice.kind) != "final":
        tables[kind], rows[kind] = results.table(), results.rows([None])
    tables = {name: table for name, table in tables.items() if table.cells}

    figures = figures_of(results, tables, rows)
    pictures, faults = drawn(figures)
    is_shipped = isinstance(results, ShippedResults)
    missing = [] if is_shipped else _missing_runs(results)
    lacks = [*missing, *([SHIPPED_LACKS] if is_shipped else _gaps(results, tables, figures)), *faults]

    shown = [figure for figure in figures if f"figures/{figure.stem}.pdf" in pictures]
    texts = {f"tables/{name}.tex": table_latex(name, table) for name, table in tables.items()}
    texts["method.tex"] = method_latex(results, tables, missing, is_shipped)
    texts[MAIN] = report_latex(tables, shown, results.repeat, [*lacks, *_why_no_diagram(tables)])
    texts["preamble.tex"] = preamble_latex(texts.values())
    texts[results.repeat.file_name] = results.repeat.text
    setup = results.setup_notes()
    books = {f"tables/{n}.xlsx": table_excel(replace(t, warnings=(*t.warnings, *setup))) for n, t in tables.items()}
    return {name: text.encode() for name, text in texts.items()} | books | pictures | {"runs.csv": runs}, lacks


def _missing_runs(results: StudyResults) -> list[str]:
    specs = [spec for cell in results.cells.values() for spec in cell]
    done, notes = sum(spec in results.finished for spec in specs), []
    if done < len(specs):
        notes.append(
            f"The study is incomplete: only {done:,} of its {len(specs):,} runs have a result. The other runs have "
            "failed or have not finished, so the tables and figures leave them out."
        )
    if dropped := done - len(results.rows(has_curves=False)):
        notes.append(
            f"The store no longer has the final sets of {dropped:,} runs. These runs are used only for IGD and "
            "hypervolume, and they are not in runs.csv. To get them back, repeat the study."
        )
    return notes


def _gaps(results: StudyResults, tables: Mapping[str, BenchmarkTable], figures: list[Figure]) -> list[str]:
    notes = []
    pictured = {(type(figure.plot), figure.problem) for figure in figures}
    for problem in results.problems:
        if why := results.why_no(None, problem):
            notes.append(why)
            continue
        if absent := [each.label for name, each in INDICATORS.items() if results.why_no(name, problem)]:
            notes.append(f"{problem.name} has no reference front, so it lacks these indicators: {', '.join(absent)}.")
        has_runs = any(problem.name == name for table in tables.values() for name, _ in table.cells)
        for kind, what in ((Fronts, "picture of its fronts"), (Curves, "convergence curves")):
            if has_runs and (kind, problem.name) not in pictured:
                notes.append(
                    f"{problem.name} has no {what}, because the median run of each algorithm has no feasible "
                    "solutions to show."
                )
    return notes


def _why_no_diagram(tables: Mapping[str, BenchmarkTable]) -> list[str]:
    why = (
        "There is no critical-difference diagram. It needs a complete study with at least two problems, and at least "
        "three algorithms that take part in the statistical tests."
    )
    return [] if any(table.diagram for table in tables.values()) else [why]
