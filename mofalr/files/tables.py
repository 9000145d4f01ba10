"""Writing tables. A user's text stays text: no cell can become a spreadsheet formula."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from mofalr.problems import Problem
from mofalr.run import Result

Sheet = tuple[Sequence[object], Iterable[Iterable[object]]]  # a header and rows

# Spelt out, because "time (min)" is in minutes.
SENSE_MARK = re.compile(r"\s?\((min|max)imi[sz]e\)$", re.IGNORECASE)
_FORMULA_STARTS = ("=", "+", "-", "@")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_bytes(header: Sequence[object], rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8, with numbers in full precision and an empty cell for a missing one."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    content = text.getvalue()
    # Excel reads a file as UTF-8 only if it starts with a byte-order mark; plain ASCII needs none.
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")


def excel_bytes(sheets: Mapping[str, Sheet], bold: Mapping[str, Collection[tuple[int, int]]] | None = None) -> bytes:
    """A workbook. `bold` gives, by sheet, the (row, column) of cells to stress, from 0 and not counting the header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, heavy = Workbook(), Font(bold=True)
    book.remove(book.active)
    for title, (header, rows) in sheets.items():
        sheet = book.create_sheet(re.sub(r"[][\\/*?:']", "_", _NOT_IN_XML.sub("", title))[:31])
        sheet.freeze_panes = "A2"
        stressed = set((bold or {}).get(title, ()))
        for r, row in enumerate([header, *rows]):
            for c, value in enumerate(row):
                cell = sheet.cell(r + 1, c + 1, _excel_value(value))
                if isinstance(cell.value, str):
                    cell.data_type = "s"  # openpyxl takes text that starts with = for a formula
                    cell.quotePrefix = cell.value.startswith(_FORMULA_STARTS)  # and so would Excel, after an edit
                if r == 0 or (r - 1, c) in stressed:
                    cell.font = heavy
        for c, name in enumerate(header):
            sheet.column_dimensions[get_column_letter(c + 1)].width = min(max(len(str(name)) + 3, 14), 50)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def solution_table(problem: Problem, result: Result) -> tuple[list[str], list[list[float]]]:
    """A header and one row per solution: variables, then objectives."""
    return solution_header(problem, result.F.shape[1]), np.hstack([result.X, result.F]).tolist()


def solution_header(problem: Problem, n_objectives: int) -> list[str]:
    """x1, …, f1, … explain themselves. Among other names, objectives are marked: "mass (minimize)"."""
    usual = [f"x{d + 1}" for d in range(problem.n_variables)], [f"f{m + 1}" for m in range(n_objectives)]
    variables, objectives = list(problem.variable_names), list(problem.objective_names or usual[1])
    signs = np.broadcast_to(problem.signs, n_objectives)
    if (variables, objectives) == usual and (signs > 0).all():
        return variables + objectives
    return [f"{name} (variable)" if SENSE_MARK.search(name) else name for name in variables] + [
        f"{name} ({'minimize' if sign > 0 else 'maximize'})" for name, sign in zip(objectives, signs, strict=True)
    ]


def _excel_value(value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if value is None or isinstance(value, int | float) else _NOT_IN_XML.sub("", str(value))


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return "'" + value
    return "" if isinstance(value, float) and np.isnan(value) else value
