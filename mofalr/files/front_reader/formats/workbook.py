"""Excel workbooks. Each sheet is read as tab-separated text, one line for each row."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.errors import InputError, quoted
from mofalr.files.encoding import about_file
from mofalr.files.front_reader.delimited.header import read_table
from mofalr.files.front_reader.delimited.wanted_layout import columns_named
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.names import RUN_TITLE, names_objective
from mofalr.files.front_reader.raw_table import RawTable, stacked
from mofalr.files.front_reader.wanted import TableNotFound, WantedColumns

_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_MOST_ROWS = 2**20  # Excel's own limit for a sheet; here for all sheets together
_MOST_PARTS = 1_000
_NEVER_CALCULATED = re.compile(rb'<c r="([A-Z]+[0-9]+)"[^<>]*+><f[^<>]*+>[^<>]*+</f>(?:<v ?/>|<v></v>)?</c>')
_TOO_LARGE = (
    f"After unpacking, the workbook is larger than the limit of {limits.FILE_BYTES // 2**20} MB. Save it as CSV."
)


def matches(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_OR_LOCKED))


def read(content: bytes, expected: ExpectedColumns) -> RawTable:
    texts = sheet_texts(content)
    if len(texts) > 1 and all(RUN_TITLE.fullmatch(title.lower()) for title in texts):
        runs = {title.strip("'"): _sheet(title, text) for title, text in texts.items()}
        return stacked(runs, "one on each sheet")
    title, table = _only_table(texts)
    notes = (*table.notes, *[f"Sheet {title} was read."] * (len(texts) > 1))
    return replace(table, notes=notes, explain=lambda row, column: f"Sheet {title}: {table.explain(row, column)}")


def read_wanted(content: bytes, wanted: WantedColumns) -> tuple[str, RawTable]:
    """The name and the table of the sheet whose header names most of the columns. Among equals, the first that fits."""
    texts = sheet_texts(content)
    matched = {title: columns_named(text, "\t", wanted) for title, text in texts.items()}
    best, errors = [title for title in texts if matched[title] == max(matched.values())], []
    for title in best:
        try:
            table = read_table(texts[title], "\t", wanted)
        except TableNotFound as error:
            errors.append(f"Sheet {title}: {error}")
        except InputError as error:
            raise InputError(f"Sheet {title}: {error}") from None
        else:
            others = ", ".join(other for other in best[:6] if other != title and matched[other])
            note = f"Sheet {title} was read{f', and not {others}' * bool(others)}."
            return title, replace(table, notes=(*table.notes, *[note] * (len(texts) > 1)))
    raise InputError(errors[0] if errors else "The workbook is empty.")


def _sheet(title: str, text: str, *, whole: bool = False) -> RawTable:
    """`whole` asks for a table without a bad cell, unless its header names the objectives."""
    with about_file(f"Sheet {title}"):
        table = read_table(text, "\t")
        if whole and not _names_objectives(table):
            table.check_finite(np.ones(len(table.values), dtype=bool), range(table.values.shape[1]))
    return table


def _names_objectives(table: RawTable) -> bool:
    return any(map(names_objective, table.names or ()))


def _only_table(texts: dict[str, str]) -> tuple[str, RawTable]:
    """The only sheet with a table of numbers, or the only one whose header names objectives."""
    tables, errors = {}, []
    for title, text in texts.items():
        try:
            tables[title] = _sheet(title, text, whole=len(texts) > 1)
        except InputError as error:
            errors.append((len(text), str(error)))
    named = {title: table for title, table in tables.items() if _names_objectives(table)}
    # A fault in the largest sheet must not pass the choice to some small table beside it.
    if errors and not named and max(errors)[0] > max((len(texts[title]) for title in tables), default=0):
        raise InputError(max(errors)[1])
    if not tables:
        raise InputError("The workbook holds no points.")
    first, *others = (named or tables).items()
    if others:
        raise InputError(
            f"Sheets {first[0]} and {others[0][0]} both hold tables of numbers. Keep only the sheet with the front."
        )
    return first


def sheet_texts(content: bytes) -> dict[str, str]:
    """The visible sheets that hold anything, by name."""
    if content.startswith(_OLD_OR_LOCKED):
        raise InputError("This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV.")
    from openpyxl import load_workbook

    try:
        _check_parts(content)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not needed
            return _texts(load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False))
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in zipfile, the XML parser or openpyxl
        raise InputError("This is a damaged workbook, or another kind of archive. Save it as .xlsx or CSV.") from None


def _check_parts(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > limits.FILE_BYTES:
            raise InputError(_TOO_LARGE)
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as file:
                xml = file.read(part.file_size + 1)  # with no size, it would unpack all before checking the stated one
                if b"<!ENTITY" in xml.replace(b"\0", b""):
                    raise zipfile.BadZipFile
            for cell in _NEVER_CALCULATED.finditer(xml):
                if b't="str"' not in cell[0]:
                    raise InputError(
                        f"Cell {cell[1].decode()} holds a formula that was never calculated. "
                        "Open the workbook in a spreadsheet program and save it again."
                    )


def _texts(book: Any) -> dict[str, str]:
    texts, characters, rows = {}, 0, 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # the stated size is often wrong
        lines, width = [], 0
        for row in sheet.iter_rows(values_only=True):
            width = max(width, len(row))  # a workbook leaves out the empty cells at the end of a row
            lines.append("\t".join(map(_text, row)) + "\t" * (width - len(row) if row else 0))
            # A few bytes can stand for a far-off cell, or for a long text many times over.
            characters, rows = characters + len(lines[-1]), rows + 1
            if characters > limits.FILE_BYTES or rows > _MOST_ROWS:
                raise InputError(_TOO_LARGE)
        if any(line.strip() for line in lines):
            texts[quoted(sheet.title)] = "\n".join(lines)
    return texts


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return re.sub(r"(\.[0-9]{3})$", r"\g<1>0", repr(value))  # unlike 1.234, 1.2340 can be read only one way
    text = " ".join(str(value)[:200].split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
