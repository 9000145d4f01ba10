"""How a table was written: its separator, its decimal mark, where its numbers start and what stands above them."""

import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mofalr.errors import InputError, quoted
from mofalr.files import cells
from mofalr.files.cells import BLANK, LABEL, NUMBER, OTHER

_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 500_000
_LONGEST_LINE = 200_000

Kinds = tuple[str, ...]  # of each cell in a row


class Line(NamedTuple):
    number: int
    start: int
    text: str


@dataclass(frozen=True)
class Layout:
    separator: str
    mark: str
    kinds: Kinds
    first: Line  # of the numbers
    above: tuple[Line, ...]  # titles, comments and the header


def lines(text: str, start: int = 0, number: int = 1) -> Iterator[Line]:
    """The lines that hold anything. `number` is that of the line at `start`."""
    for match in re.compile(r"[^\n]+").finditer(text, start):
        number += text.count("\n", start, match.start())
        start = match.end()
        if start - match.start() > _LONGEST_LINE:
            raise InputError(f"Line {number} is longer than {_LONGEST_LINE:,} characters. Give one point on each line.")
        if not cells.is_blank(match[0]):
            yield Line(number, match.start(), match[0])


def find_layout(text: str, separators: Sequence[str]) -> Layout:
    comments, sample = _sample(text)
    separator, kinds = _usual_row(sample, separators)
    index = next(i for i, line in enumerate(sample) if _kinds(line, separator) == kinds)
    first = sample[index]
    above = sorted([*sample[:index], *(line for line in comments if line.number < first.number)])
    if separator == ",":
        _check_commas_separate(sample[index:])
    return Layout(separator, _decimal_mark(text, first, separator), kinds, first, tuple(above))


def _sample(text: str) -> tuple[list[Line], list[Line]]:
    """The comments that may hold a header, and the first lines that are not comments."""
    comments: deque[Line] = deque(maxlen=_SAMPLE_LINES)
    sample, size = [], 0
    for line in lines(text):
        if cells.is_comment(line.text):
            comments.append(line)
            continue
        sample.append(line)
        size += len(line.text)
        if len(sample) == _SAMPLE_LINES or size > _SAMPLE_CHARACTERS:
            break
    if not sample:
        raise InputError("The file holds no points.")
    return list(comments), sample


def _kinds(line: Line, separator: str) -> Kinds:
    return tuple(map(cells.kind, cells.data_cells(line.text, separator)))


def _usual_row(sample: list[Line], separators: Sequence[str]) -> tuple[str, Kinds]:
    """The separator and the kinds of cell that the most lines share. Among equals, rows without labels win."""
    votes = Counter(
        (separator, kinds)
        for separator in separators
        for line in reversed(sample)
        if _could_be_point(line.text, separator, kinds := _kinds(line, separator))
    )
    if not votes:
        line = next((line for line in sample if re.match(r"\W*\d", line.text)), sample[-1])
        raise InputError(
            f"No table of numbers was found: line {line.number} reads {quoted(line.text)}. Each point needs a line "
            "with two or more numbers, separated by commas, semicolons, tabs or spaces."
        )
    return max(votes, key=lambda row: (votes[row], -separators.index(row[0]), LABEL not in row[1], BLANK not in row[1]))


def _could_be_point(text: str, separator: str, kinds: Kinds) -> bool:
    sentence = separator == " " and kinds.count(LABEL) > 1
    decimal_commas = separator == "," and re.search(r"\d,\d+\s\d", text) and "." not in text  # 0,5 100,3
    return kinds.count(NUMBER) >= 2 and OTHER not in kinds and not sentence and not decimal_commas


def _check_commas_separate(rows: list[Line]) -> None:
    """0,05,1,25 is more likely two numbers than four."""
    if not any("." in line.text or '"' in line.text for line in rows):
        for line in rows:
            if re.search(r"\d,0\d", line.text):
                raise InputError(
                    f"Line {line.number} ({quoted(line.text)}) seems to use commas both in and between numbers. "
                    "Separate the numbers with semicolons, or use decimal points."
                )


def _decimal_mark(text: str, first: Line, separator: str) -> str:
    """The first number that can be read only one way settles it for the file."""
    has_comma = text.find('"' if separator == "," else ",", first.start) >= 0 or text.find("，", first.start) >= 0
    if not has_comma and (separator != ";" or text.find(".", first.start) < 0):
        return "."
    doubts: dict[str, tuple[int, str]] = {}
    for line in lines(text, first.start, first.number):
        for cell in () if cells.is_comment(line.text) else cells.data_cells(line.text, separator):
            marks = cells.possible_marks(cell)
            if len(marks) == 1:
                return marks[0]
            for mark in marks:
                if mark in cell:
                    doubts.setdefault(mark, (line.number, cell))
    usual = "," if separator == ";" else "."
    for mark, (number, cell) in doubts.items():
        if mark != usual:
            raise InputError(
                f"Line {number}: {quoted(cell)} could be {cell.replace(mark, '')} or {cell.replace(mark, '.')}. "
                "Save the numbers with decimal points, without thousands separators, and with commas between them."
            )
    return usual
