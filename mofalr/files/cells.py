"""One line of a table: its cells, and the numbers that they spell."""

import csv
import math
import re

from mofalr.errors import InputError, quoted
from mofalr.problems.formulas.tokens import TYPED_SYMBOLS

SEPARATORS = (";", "\t", "|", ",", " ")  # where two fit a file equally well, the earlier one is meant
NUMBER, LABEL, BLANK, OTHER = "number", "label", "blank", "other"

_EXPONENT = r"(?:[eEdD][-+]?[0-9]+)?"  # Fortran writes D
_SPACES = " '’\xa0\u202f\u2009"  # these only ever group thousands
_SPELLING = {
    mark: re.compile(
        rf"[-+]?(?:(?:[0-9]++|[1-9][0-9]{{0,2}}(?:[{group}{_SPACES}][0-9]{{3}})++)(?:[{mark}][0-9]{{{least},}}+)?"
        rf"|[{mark}][0-9]++){_EXPONENT}"
    )
    for mark, group, least in ((".", ",", 0), (",", ".", 1))
}
_TO_PYTHON = {mark: str.maketrans(mark + "dD", ".ee", group + _SPACES) for mark, group in (".,", ",.")}
_UNDEFINED = re.compile(r"[-+]?(?:nan|inf|infinity|∞)|n/?a|null|none|#(?:n/a|nv|[a-z/0]+[!?]|#+)", re.IGNORECASE)
_SPREADSHEET_ERROR = r"(?i:N/A|NV\b|[A-Z/0]+[!?](?:$|[\s,;\"]))"
_COMMENT = re.compile(rf"""["']?(?:#(?!{_SPREADSHEET_ERROR})|%|//|```)""")
_END_COMMENT = re.compile(rf"(?<=[0-9 \t])(?:#(?!{_SPREADSHEET_ERROR}|#+(?:$|[\t,;]))|//)")


def is_comment(line: str) -> bool:
    return _COMMENT.match(plain(line).lstrip()) is not None


def is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\xa0\u3000\f')


def plain(text: str) -> str:
    return text if text.isascii() else text.translate(TYPED_SYMBOLS)


def split(line: str, separator: str) -> list[str]:
    """The cells, without quotes, padding or empty cells at the end."""
    if '"' not in line:
        cells = line.split(None if separator == " " else separator)
    else:
        try:
            text = " ".join(line.split()) if separator == " " else line
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def data_cells(line: str, separator: str) -> list[str]:
    return split(_END_COMMENT.split(plain(line), maxsplit=1)[0], separator)


def kind(cell: str) -> str:
    """NaN and its like count as numbers here, so that a row that holds one is refused, not taken for a header."""
    if _SPELLING["."].fullmatch(cell) or _SPELLING[","].fullmatch(cell) or _UNDEFINED.fullmatch(cell):
        return NUMBER
    return BLANK if not cell else LABEL if cell[0].isalpha() else OTHER


def possible_marks(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number: both for 12 and for 1,234."""
    return [mark for mark, spelling in _SPELLING.items() if spelling.fullmatch(cell)]


def number(cell: str, mark: str) -> float:
    if _SPELLING[mark].fullmatch(cell):
        value = float(cell.translate(_TO_PYTHON[mark]))
        if math.isfinite(value):
            return value
    elif possible_marks(cell):
        raise InputError(f"{quoted(cell)} does not fit the other numbers, whose decimal mark is {mark!r}")
    raise InputError(f"{quoted(cell)} is not a finite number" if cell else "a value is missing")
