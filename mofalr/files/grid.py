"""The numbers of a table, read a block of lines at a time."""

import io
import re
from collections.abc import Iterator

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files import cells
from mofalr.files.cells import BLANK, LABEL, NUMBER
from mofalr.files.layout import Layout, Line, lines
from mofalr.pareto import Array

_BLOCK = 2**18  # characters


def read_numbers(text: str, layout: Layout) -> Array:
    """One column for each column of numbers. A row that does not fit the layout is an error, never left out."""
    parts = []
    for number, block in _blocks(text, layout.first):
        values = _all_at_once(block, layout)
        parts.append(_line_by_line(block, number, layout) if values is None else values)
    return np.concatenate(parts)


def _blocks(text: str, first: Line) -> Iterator[tuple[int, str]]:
    start, number = first.start, first.number
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        block = text[start:end]
        yield number, block
        start, number = end, number + block.count("\n")


def _all_at_once(block: str, layout: Layout) -> Array | None:
    """NumPy's fast reader, for a block of nothing but plain numbers. None for any other block."""
    separator, mark = layout.separator, layout.mark
    if set(layout.kinds) != {NUMBER} or separator == mark or len(block) > 2 * _BLOCK:
        return None
    if '"' in block:
        block = _unquoted(block, separator)
    if block.encode().translate(None, f"0123456789eE+- \t\n{separator}{mark}".encode()):
        return None
    if separator != " ":
        block = block.replace(separator + "\n", "\n")
    if not block.strip():
        return None
    try:
        source = io.StringIO(block.replace(mark, "."))
        values = np.loadtxt(source, delimiter=None if separator == " " else separator, ndmin=2, comments=None)
    except ValueError:
        return None
    return values if values.shape[1] == len(layout.kinds) and np.isfinite(values).all() else None


def _unquoted(block: str, separator: str) -> str:
    """The block without its quotes, if each pair encloses exactly one whole cell; else as it is."""
    cell = f'[^"\\n{separator}]'
    whole = re.fullmatch(f'(?:(?:"{cell}++"|{cell}*+)(?:[{separator}\\n]|\\Z))*+', block)
    return block.replace('"', "") if whole else block


def _line_by_line(block: str, number: int, layout: Layout) -> Array:
    rows = [_row(line, layout) for line in lines(block, 0, number) if not cells.is_comment(line.text)]
    return np.array(rows).reshape(-1, layout.kinds.count(NUMBER))


def _row(line: Line, layout: Layout) -> list[float]:
    row, values = cells.data_cells(line.text, layout.separator), []
    if len(row) != len(layout.kinds):
        raise InputError(
            f"Line {line.number} ({quoted(line.text)}) has {len(row)} value{'s' * (len(row) != 1)}, "
            f"but line {layout.first.number} has {len(layout.kinds)}. Mend it, or start it with # if it is a comment."
        )
    for column, (cell, kind) in enumerate(zip(row, layout.kinds, strict=True), 1):
        try:
            if kind == NUMBER:
                values.append(cells.number(cell, layout.mark))
            elif (kind == BLANK and cell) or (kind == LABEL and cells.possible_marks(cell)):
                raise InputError(f"{quoted(cell)} stands where line {layout.first.number} has no number")
        except InputError as error:
            raise InputError(f"Line {line.number}, column {column}: {error}.") from None
    return values
