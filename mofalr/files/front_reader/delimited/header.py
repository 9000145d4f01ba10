"""A table with its column names: telling a header from a title, and both from a damaged row of numbers."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.encoding import plain
from mofalr.files.front_reader.delimited import cells
from mofalr.files.front_reader.delimited.cells import BLANK, LABEL, NUMBER
from mofalr.files.front_reader.delimited.footnotes import find_footnotes
from mofalr.files.front_reader.delimited.layout import HEADER_LINES, TextLayout, TextLine, find_layout
from mofalr.files.front_reader.delimited.line_breaks import with_whole_rows
from mofalr.files.front_reader.delimited.rows import RowReader
from mofalr.files.front_reader.delimited.wanted_layout import find_wanted_layout
from mofalr.files.front_reader.names import RUN_TITLE, UNIT, counted, names_objective, names_run_or_feasibility
from mofalr.files.front_reader.raw_table import RawTable, TextSource
from mofalr.files.front_reader.wanted import NoRows, WantedColumns
from mofalr.pareto import Array


def read_table(
    text: str, separators: Sequence[str] = cells.SEPARATORS, wanted: WantedColumns | None = None
) -> RawTable:
    """With `wanted`, the table has those columns, and all others are text."""
    text, notes = with_whole_rows(text)
    if wanted is None:
        layout = find_layout(text, separators)
        header, names = _header(layout)
    else:
        try:
            layout, header, names = find_wanted_layout(text, separators, wanted)
        except NoRows as empty:
            if not wanted.results:
                raise
            source = TextSource(
                mark="," if empty.separator == ";" else ".", separator=empty.separator, header=empty.header
            )
            return RawTable(np.empty((0, len(empty.header))), tuple(empty.header), source=source)
    titles = [line for line in layout.above if line != header and not cells.is_comment(line.text)]
    for line in () if wanted and header else titles:  # there, the first line with a value is the first row
        _check_title(line, layout, header)
    for line in titles[-3:]:
        role = "units or a title" if header and line.number > header.number else "a title"
        notes.append(f"Line {line.number} ({quoted(line.text.strip())}) was taken as {role}.")
    if footnotes := find_footnotes(text, layout):
        more = f", together with all lines down to line {footnotes[-1].number}" * (len(footnotes) > 1)
        notes.append(f"Line {footnotes[0].number} ({quoted(footnotes[0].text.strip())}) was taken as a note{more}.")
    reader = RowReader(layout, header, lines=[] if wanted else None, may_end_early=bool(wanted and wanted.results))
    values = reader.read(text[: footnotes[0].start] if footnotes else text)
    if summaries := reader.summaries:
        which = ", ".join(summaries[:10]) + ", …" * (len(summaries) > 10)
        notes.append(f"Left out: {counted(len(summaries), 'summary row')}, {which}.")
    columns = [c for c, kind in enumerate(layout.kinds) if kind == LABEL]
    texts = {names[c]: reader.labels[k :: len(columns)] for k, c in enumerate(columns) if names and names[c]}
    if wanted is None:
        notes += [f"Column {c + 1} holds text and was left out." for c in columns if not (names and names[c])]
        if header is not None:
            _check_names(names, layout)
    if header is None and not reader.faulty and values.size:
        notes += _doubt_first_row(layout, values)
    kept = tuple(name for name, kind in zip(names, layout.kinds, strict=True) if kind == NUMBER) if names else None
    start = f"Line {layout.first.number}"
    source = TextSource(reader.lines or (), reader.written, layout.mark, layout.separator, names)
    return RawTable(values, kept, texts, reader.runs(), tuple(notes), start, reader.explain, source)


def _check_names(names: list[str], layout: TextLayout) -> None:
    if names.count("values") > 1:
        raise InputError("The header takes two lines. In Optuna, call trials_dataframe() without multi_index.")
    for name, kind in zip(names, layout.kinds, strict=True):
        if kind == BLANK and names_objective(name):
            raise InputError(f"Line {layout.first.number}: the value of {quoted(name)} is missing.")


def _header(layout: TextLayout) -> tuple[TextLine | None, list[str]]:
    """The line with a name for each column. If there are several, the most telling, or else the lowest."""
    found: list[tuple[TextLine | None, list[str]]] = []
    for line in reversed(layout.above[-HEADER_LINES:]):
        names = next((names for names in _readings(line, layout) if _fits(names, layout)), None)
        # Of comments, only one just above the numbers is a header, as numpy.savetxt writes it.
        if names and (not cells.is_comment(line.text) or line == layout.above[-1] or any(map(names_objective, names))):
            found.append((line, [name.removeprefix("'") for name in names]))
    return max(found, key=lambda header: _evidence(header[1]), default=(None, []))


def _evidence(names: list[str]) -> tuple[bool, ...]:
    """How surely these are the columns' names, and not a title above them or their units below."""
    are_units = 2 * sum(not name or UNIT.fullmatch(name) is not None for name in names) > len(names)
    return any(map(names_objective, names)), any(map(names_run_or_feasibility, names)), not are_units


def _readings(line: TextLine, layout: TextLayout) -> Iterator[list[str]]:
    """The ways in which a line might split into names."""
    bare = line.text.strip().lstrip("#%/ ")
    numbered = "".join(cells.data_cells(layout.first.text, layout.separator)[:1]).isdecimal()
    # A leading # or % may open a comment, head the row numbers, or be part of a name.
    opens_comment = layout.separator == " " and not numbered and line.text.split()[0] in ("#", "%", "//")
    for text in [bare] if opens_comment else [bare, line.text] if line.text.startswith("# ") else [line.text, bare]:
        yield cells.split(text, layout.separator)
        yield cells.split(plain(text), layout.separator)
        if layout.separator == " ":
            yield from cells.spaced_names(text)
    for separator in cells.SEPARATORS:
        if any(map(names_objective, names := cells.split(bare, separator))):
            yield names
    # R and pandas leave the column of row numbers without a name.
    if numbered:
        names = cells.split(bare, layout.separator)
        if len(names) > 1 and (layout.separator != " " or all(map(names_objective, names[-2:]))):
            yield ["", *names]


def _fits(names: list[str], layout: TextLayout) -> bool:
    if len(names) != len(layout.kinds):
        return False
    # pandas numbers the columns that have no name.
    unnamed = [name for name in names if not names_run_or_feasibility(name)]
    numbers = list(map(str, range(len(unnamed))))
    if unnamed == ["", *numbers[:-1]] or (unnamed == numbers and 1 < len(unnamed) < len(names)):
        return True
    if sum(map(names_objective, names)) > 1:
        return True
    over_numbers = [name for name, kind in zip(names, layout.kinds, strict=True) if kind == NUMBER]
    numeric = any(cells.possible_marks(name) or re.match(r"[-+]?\d*[.,]\d", name) for name in map(plain, over_numbers))
    return not numeric and all(over_numbers[1:]) and not all(cells.kind(name) == NUMBER for name in over_numbers)


def _check_title(line: TextLine, layout: TextLayout, header: TextLine | None) -> None:
    """Leaving out a line must not lose a point, nor a header that disagrees with the numbers."""
    row = [cell for cell in cells.data_cells(line.text, layout.separator) if cell]
    numbers = [cell for cell in row if cells.kind(cell) == NUMBER]
    if RUN_TITLE.fullmatch(line.text.lower()) or cells.summary_label(row):
        return
    if (
        header is not None
        and len(numbers) < len(row)
        and (line.number < header.number or all(map(UNIT.fullmatch, row)))
    ):
        return
    columns = len(layout.kinds) - layout.kinds.count(BLANK)
    worded = row and cells.kind(row[0]) == LABEL and all(cell.isdecimal() for cell in numbers)  # "Run 3"
    numeric = 2 * len(numbers) >= len(row) or not any(cells.kind(cell) == LABEL for cell in row)
    if (numeric and not worded and re.search(r"\d", "".join(row))) or (numbers and numbers == row):
        raise InputError(
            f"Line {line.number} ({quoted(line.text)}) is not a header, and it does not have {columns} values like "
            f"line {layout.first.number}. Correct it, or start it with # if it is a comment."
        )
    single_words = layout.separator != " " and not numbers and not any(" " in cell for cell in row)
    if (
        header is None
        and len(row) > 1
        and (sum(map(names_objective, row)) > 1 or (single_words and ", " not in line.text))
    ):
        raise InputError(
            f"Line {layout.first.number} has {columns} values, but the header on line {line.number} names {len(row)} "
            "columns."
        )


def _doubt_first_row(layout: TextLayout, values: Array) -> list[str]:
    """pandas heads unnamed columns 0, 1, …, and yet (0, 1) is also where many fronts start."""
    first, rest = layout.first, values[1:]
    if cells.data_cells(first.text, layout.separator) != list(map(str, range(values.shape[1]))) or len(rest) < 5:
        return []
    low, high = rest.min(axis=0), rest.max(axis=0)
    # Another row of whole numbers, such as (1, 0), makes this one look like a point too.
    if (rest == rest.round()).all(axis=1).any() and not (rest == values[0]).all(axis=1).any():
        return []
    if (np.maximum(low - values[0], values[0] - high) / 2 > high / 2 - low / 2).any():
        raise InputError(
            f"Line {first.number} ({quoted(first.text)}) could be column numbers or a point far from the rest. "
            "Delete it, or put a header such as f1, f2 above it."
        )
    return [f"Line {first.number} ({quoted(first.text)}) was taken as a point, not as column numbers."]
