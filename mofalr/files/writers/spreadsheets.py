"""Writing tables. A user's text stays text: no cell can become a spreadsheet formula."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

Sheet = tuple[Sequence[object], Sequence[Sequence[object]]]  # a header and rows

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
