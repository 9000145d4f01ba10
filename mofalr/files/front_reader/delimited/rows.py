"""The rows of a table, read a block of lines at a time."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.encoding import plain
from mofalr.files.front_reader import names
from mofalr.files.front_reader.delimited import cells
from mofalr.files.front_reader.delimited.cells import BLANK, LABEL, NUMBER
from mofalr.files.front_reader.delimited.layout import TextLayout, TextLine, lines
from mofalr.files.front_reader.delimited.line_breaks import INNER_BREAK
from mofalr.files.front_reader.raw_table import RunDivision
from mofalr.pareto import Array

_BLOCK = 2**18  # characters


@dataclass
class RowReader:
    """Gathers the rows. A line that does not fit the layout is an error, never left out without a word."""

    layout: TextLayout
    header: TextLine | None
    lines: list[int] | None = None  # make it a list, to get the number of each row's line
    may_end_early: bool = False  # a row's last cells may be left out, as where results are still to come
    count: int = 0  # of the rows so far
    labels: list[str] = field(default_factory=list)  # the cells of text, row after row
    run_starts: list[int] = field(default_factory=list)  # rows that follow a line without a point
    has_marks: bool = False  # some of those lines are more than blank
    summaries: list[str] = field(default_factory=list)
    faulty: dict[int, TextLine] = field(default_factory=dict)  # by row

    def read(self, text: str) -> Array:
        """One column for each column of numbers, with NaN for a bad cell."""
        parts, number = [], self.layout.first.number
        for block in _blocks(text, self.layout.first.start):
            line_ends = block.count("\n")
            values = _all_at_once(block, self.layout) if self.lines is None else None
            if values is None:
                values = self._line_by_line(block, number)
            else:
                self._find_blank_lines(block, line_ends, len(values))
                self.count += len(values)
            parts.append(values)
            number += line_ends + block.count(INNER_BREAK)
        self._drop_closing_summaries()
        return np.concatenate(parts)[: self.count]

    def _drop_closing_summaries(self) -> None:
        """Last rows whose label, such as "mean", comes after their numbers. One that recurs is only a value."""
        if not (width := self.layout.kinds.count(LABEL)):
            return
        column, count = self.labels[::width], self.count
        while count > 1 and self._is_summary(label := column[count - 1]) and column.count(label) == 1:
            count -= 1
        if not any(map(names.SUMMARY.fullmatch, column[:count] if count < self.count else ())):
            self.summaries += [f"{quoted(label)} at the end" for label in column[count:]]
            self.count, self.labels = count, self.labels[: count * width]
            self.run_starts = [start for start in self.run_starts if start <= count]

    def _is_summary(self, label: str) -> bool:
        return names.SUMMARY.fullmatch(label) is not None and label.casefold() not in self.layout.words

    def runs(self) -> RunDivision | None:
        if not self.run_starts:
            return None
        is_start = np.zeros(self.count + 1, dtype=bool)
        is_start[self.run_starts] = True
        is_start[0] = False
        of_row = is_start[:-1].cumsum()
        if not of_row.any() or (is_start[1:-1].all() and not self.has_marks):  # a blank line after every row
            return None
        evidence = "divided by comments or headings" if self.has_marks else "divided by blank lines"
        doubt = (
            ""
            if self.has_marks
            else (" (if all the lines belong to one front, use the pooled score, which takes all points together)")
        )
        return RunDivision(of_row, tuple(map(str, range(1, of_row[-1] + 2))), evidence + doubt)

    def explain(self, row: int, column: int) -> str:
        fault = cells.fault(self.written(row, column), self.layout.mark)
        return f"Line {self.faulty[row].number}, column {self._place(column) + 1}: {fault}."

    def written(self, row: int, column: int) -> str:
        """A bad cell as it stands in the text."""
        line = self.faulty[row]
        return self._full_row(line, self._cells(line))[self._place(column)]

    def _place(self, column: int) -> int:
        return [c for c, kind in enumerate(self.layout.kinds) if kind == NUMBER][column]

    def _find_blank_lines(self, block: str, line_ends: int, rows: int) -> None:
        if line_ends + (not block.endswith("\n")) != rows:
            padding = " \t" + self.layout.separator
            blank = np.flatnonzero([not line.strip(padding) for line in block.removesuffix("\n").split("\n")])
            self.run_starts += (self.count + blank - np.arange(len(blank))).tolist()

    def _line_by_line(self, block: str, number: int) -> Array:
        rows, next_number = [], number
        for line in lines(block, 0, number):
            if line.number != next_number:
                self.run_starts.append(self.count)
            next_number = line.number + line.breaks + 1
            if (values := self._point(line)) is not None:
                rows.append(values)
                self.count += 1
                if self.lines is not None:
                    self.lines.append(line.number)
        if next_number < number + block.count("\n") + block.count(INNER_BREAK):
            self.run_starts.append(self.count)
        return np.array(rows).reshape(len(rows), self.layout.kinds.count(NUMBER))

    def _point(self, line: TextLine) -> list[float] | None:
        """None for a line that is known to hold no point."""
        if cells.is_comment(line.text) or self._is_heading(line):
            self.run_starts.append(self.count)
            self.has_marks = self.has_marks or (self.count > 0 and not line.text.startswith("```"))
            return None
        row = self._cells(line)
        if self.layout.has_summaries and (label := cells.summary_label(row)) and self._is_summary(label):
            self.summaries.append(f"{quoted(label)} on line {line.number}")
            return None
        values = []
        for column, (cell, kind) in enumerate(zip(self._full_row(line, row), self.layout.kinds, strict=True)):
            if kind == NUMBER:
                values.append(value := cells.number(cell, self.layout.mark))
                if not math.isfinite(value):
                    self.faulty[self.count] = line
            elif kind == LABEL and (
                self.header or self.layout.words or cell.isdecimal() or not cells.possible_marks(cell)
            ):
                self.labels.append(cell)
            elif cell or kind != BLANK:
                where = f"in a column where line {self.layout.first.number} has no number"
                raise InputError(f"Line {line.number}, column {column + 1}: {quoted(cell)} is {where}.")
        return values

    def _is_heading(self, line: TextLine) -> bool:
        """The header once more, or a line such as "Run 2"."""
        if self.header is not None and line.text == self.header.text:
            return True
        return not line.text[0].isdigit() and names.RUN_TITLE.fullmatch(line.text.lower()) is not None

    def _cells(self, line: TextLine) -> list[str]:
        layout = self.layout
        row = cells.data_cells(line.text, layout.separator)
        # A # may be part of a label, as in "Grade #2".
        if (layout.allows_gaps and len(row) < len(layout.kinds)) or (layout.words and "#" in line.text):
            whole = cells.split(plain(line.text), layout.separator)
            if len(row) < len(layout.kinds) or (whole[-1] != row[-1] and whole[-1].casefold() in layout.words):
                return whole
        return row

    def _full_row(self, line: TextLine, row: list[str]) -> list[str]:
        """With the empty cells at its end."""
        layout = self.layout
        missing = len(layout.kinds) - len(row)
        if missing == 0:
            return row
        if missing > 0 and layout.allows_gaps:
            written_out = line.text.count(layout.separator) + 1 >= len(layout.kinds)
            if written_out or self.may_end_early or NUMBER not in layout.kinds[len(row) :]:
                return row + [""] * missing
        other = self.header if layout.allows_gaps and self.header else layout.first
        raise InputError(
            f"Line {line.number} ({quoted(line.text)}) has {names.counted(len(row), 'value')}, where "
            f"{len(layout.kinds)} are expected, as on line {other.number}. Correct it, or start it with # if it is a "
            "comment."
        )


def _blocks(text: str, start: int) -> Iterator[str]:
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def _all_at_once(block: str, layout: TextLayout) -> Array | None:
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
