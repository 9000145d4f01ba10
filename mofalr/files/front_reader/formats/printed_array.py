"""Numbers in brackets: print(F), repr(F), a list of tuples, a JSON array or a MATLAB literal. None is run as code."""

import re
from dataclasses import replace
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.files.front_reader.formats.arrays import array_table
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.raw_table import RawTable

_CALL = r"(?:(?:np|numpy|torch)\.)?(?:array|Array|matrix|tensor|float(?:16|32|64)|int(?:32|64))(?=\()"
_START = re.compile(
    rf"(?m)^(?:[^\n\[(#%]{{0,60}}[=:])?[ \t]*+((?:(?:{_CALL})?[\[(]\s*+)++(?:[-+]?\.?[0-9]|[-+]?inf|nan|NaN|null|\]))"
)
# Each is replaced by its line ends, so that a message names the line that the user sees.
_DECORATION = re.compile(rf"#.*|```.*|\b{_CALL}|\b(?:dtype=[\w.']+|shape=\([0-9, ]*\))|;\s*\Z")
_TOKEN = re.compile(r"[\[\]();]|[^\[\]();]+")
_SEARCHED = 2_000  # characters, in which the array must start
_DEEPEST = 8


def matches(text: str) -> bool:
    if (start := _START.search(text, 0, _SEARCHED)) is None:
        return False
    # A title such as "(1) First try" may stand above an ordinary table, or a label such as (1) in it.
    after_close = re.compile(r"[^\])]*+[\])][ \t,;]*+(?!dtype|shape)[^\W_]").match(text, start.start(1))
    table_above = re.search(r"(?m)^\W*[0-9.]+[ \t,;]+[-0-9.]+", text[: start.start()])
    ends = _DECORATION.sub("", text[-_SEARCHED:]).rstrip(" \t\n,").endswith(("]", ")"))
    return not table_above and (re.match(r"\[\s*[\[(]|\w", start[1]) is not None or (ends and not after_close))


def read(text: str, expected: ExpectedColumns) -> RawTable:
    start = _START.search(text, 0, _SEARCHED)
    assert start is not None
    above = text[: start.start(1)]
    body = _DECORATION.sub(lambda match: "\n" * match[0].count("\n"), text[start.start(1) :])
    if "..." in body or "…" in body:
        raise InputError(
            'The array was printed with "..." in place of some of its points. Save all of them with '
            'numpy.savetxt("front.txt", F).'
        )
    values = _parsed(body, above.count("\n") + 1)
    table = array_table(values[0] if len(values) == 1 else values, expected, "an array in brackets")
    title = re.sub(r"(?m)^\s*(?:#|%|//|```).*", "", above).strip()
    return replace(table, notes=(*table.notes, f"{quoted(title)} was taken as a title.")) if title else table


def _parsed(text: str, first_line: int) -> list[Any]:
    """Nested lists, one for each outermost pair of brackets."""
    open_lists: list[list[Any]] = [[]]
    rows: list[Any] = []  # MATLAB ends each with a semicolon
    for token in _TOKEN.finditer(text):
        try:
            if token[0] in "[(":
                open_lists.append([])
                if len(open_lists) > _DEEPEST:
                    raise ValueError("the brackets are nested too deeply")
            elif token[0] == ";":
                if open_lists[0] or len(open_lists) != 2 or text[0] != "[":
                    raise ValueError("a semicolon may only end a row, as in [1 2; 3 4]")
                rows.append(open_lists.pop())
                open_lists.append([])
            elif token[0] in "])":
                if len(open_lists) == 1:
                    raise ValueError("a bracket is closed that was never opened")
                closed = open_lists.pop()
                closed, rows = [*rows, *[closed] * bool(closed)] if rows else closed, []
                # Round brackets with one thing inside are those of a call, such as array(…) or float64(…).
                open_lists[-1].append(closed[0] if token[0] == ")" and len(closed) == 1 else closed)
            else:
                open_lists[-1] += map(_number, token[0].replace(",", " ").split())
        except ValueError as error:
            line = first_line + text.count("\n", 0, token.end() - len(token[0].lstrip()))
            raise InputError(f"Line {line}: {error}.") from None
    if len(open_lists) > 1:
        raise InputError("A bracket is never closed, so the array is cut short. Copy all of it.")
    return open_lists[0]


def _number(word: str) -> float:
    try:
        return float("nan" if word in ("null", "None") else word.replace("−", "-").replace("_", " "))
    except ValueError:
        raise ValueError(f"{quoted(word)} is not a number") from None
