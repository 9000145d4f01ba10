"""The layout of a table whose columns are known by name. They may hold words, and there may be only one."""

from collections.abc import Iterator, Sequence
from itertools import islice

from mofalr.errors import InputError, quoted, suggestion
from mofalr.files.encoding import plain
from mofalr.files.front_reader.delimited import cells
from mofalr.files.front_reader.delimited.cells import LABEL, NUMBER
from mofalr.files.front_reader.delimited.layout import (
    HEADER_LINES,
    Kinds,
    TextLayout,
    TextLine,
    finished_layout,
    first_lines,
    lines,
)
from mofalr.files.front_reader.wanted import NoRows, TableNotFound, WantedColumns

_MOST_LINES = 100_000  # they are read cell by cell


def find_wanted_layout(
    text: str, separators: Sequence[str], wanted: WantedColumns
) -> tuple[TextLayout, TextLine | None, list[str]]:
    """The layout, the header, and the name of each column. Columns that are not wanted count as text."""
    if text.count("\n") > _MOST_LINES and next(islice(lines(text), _MOST_LINES, None), None):
        raise InputError(f"The table has more than {_MOST_LINES:,} rows.")
    comments, sample = first_lines(text)
    header, separator, titles = _header(_top(comments, sample), separators, wanted)
    first: TextLine | None
    if header is None:
        if wanted.results:
            raise TableNotFound(f"The table needs a header with the columns {quoted(', '.join(wanted.names), 200)}.")
        separator, first = _first_bare_row(sample, separators, wanted)
        titles, kinds = list(wanted.names), _kinds(dict(enumerate(wanted.names)), len(wanted.names), wanted)
    else:
        body = [line for line in sample if line.number > header.number]
        first = next((line for line in body if _holds_value(line, separator, wanted)), None)
        if first is None:
            raise NoRows(f"No row of values was found under the header on line {header.number}.", titles, separator)
        titles = [""] * _has_unnamed_row_numbers(body[body.index(first) :], separator, len(titles)) + titles
        if len(separators) == 1:  # a sheet, whose cells cannot slip: what stands beside the table does no harm
            titles += [""] * (max(line.count(separator) for line in text.split("\n")) + 1 - len(titles))
        kinds = _kinds({place: name for name, place in wanted.places(titles).items()}, len(titles), wanted)
    # A lone column has no separator, and so a semicolon cannot hint at decimal commas.
    shape = "\t" if len(kinds) == 1 and separator not in first.text else separator, kinds, first
    return finished_layout(text, comments, sample, shape, header is not None, wanted.words), header, titles


def columns_named(text: str, separators: Sequence[str], wanted: WantedColumns) -> int:
    """The most of the wanted columns that one line near the top names."""
    readings = (titles for line in _top(*first_lines(text)) for _, titles in _readings(line, separators))
    return max((len(wanted.places(titles)) for titles in readings), default=0)


def _top(comments: list[TextLine], sample: list[TextLine]) -> list[TextLine]:
    return sorted((*comments[: 5 * HEADER_LINES], *sample[: 2 * HEADER_LINES]))


def _kinds(names: dict[int, str], width: int, wanted: WantedColumns) -> Kinds:
    return tuple(NUMBER if c in names and names[c] not in wanted.options else LABEL for c in range(width))


def _header(
    top: list[TextLine], separators: Sequence[str], wanted: WantedColumns
) -> tuple[TextLine | None, str, list[str]]:
    """The first line that names every column. There is none only if no line names any."""
    nearest: tuple[dict[str, int], list[str]] = {}, []
    found: list[tuple[bool, TextLine, str, list[str]]] = []
    for line in top:
        for separator, titles in _readings(line, separators):
            places = wanted.places(titles)
            if wanted.are_among(places):
                found.append((_fits_rows(line, separator, len(titles), top), line, separator, titles))
                if found[-1][0] and not cells.is_comment(line.text):
                    return line, separator, titles
            elif len(places) > len(nearest[0]) and (separator != " " or 2 * len(places) >= len(titles)):
                nearest = places, titles
    if found:
        return max(found, key=lambda header: (header[0], not cells.is_comment(header[1].text)))[1:]
    places, titles = nearest
    for name in (name for name in wanted.names if places and name not in places):
        others = [title for c, title in enumerate(titles) if c not in places.values()]
        raise TableNotFound(f"The header has no column {quoted(name)}.{suggestion(name, others)}")
    return None, "", []


def _readings(line: TextLine, separators: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    if not any(map(str.isalpha, line.text)):
        return
    text = plain(line.text)
    for separator in separators:
        # A leading # may open a comment, head the row numbers, or be part of a name.
        for spelling in dict.fromkeys([text.lstrip("#%/ "), text]):
            yield separator, cells.split(spelling, separator)
        if separator == " ":
            yield from ((separator, titles) for titles in cells.spaced_names(text.lstrip("#%/ ")))


def _fits_rows(header: TextLine, separator: str, width: int, top: list[TextLine]) -> bool:
    """A title such as "Results for width and height" names the columns too, but the rows are not as wide."""
    below = [line for line in top if line.number > header.number and not cells.is_comment(line.text)]
    rows = [cells.data_cells(line.text, separator) for line in below]
    return any(len(row) == width and any(map(cells.possible_marks, row)) for row in rows)


def _holds_value(line: TextLine, separator: str, wanted: WantedColumns) -> bool:
    """A row of units does not."""
    row = cells.data_cells(line.text, separator)
    return any(cells.kind(cell) == NUMBER or cell.removeprefix("'").casefold() in wanted.words for cell in row)


def _has_unnamed_row_numbers(rows: list[TextLine], separator: str, width: int) -> bool:
    """As R writes a table, and as pandas prints one."""
    split = [cells.data_cells(line.text, separator) for line in rows]
    is_like_theirs = separator == " " or (separator != "," and rows[0].text.startswith('"'))
    if not is_like_theirs or len(split) < 2 or any(len(row) != width + 1 for row in split):
        return False
    return any([row[0] for row in split] == [str(first + k) for k in range(len(split))] for first in (0, 1))


def _first_bare_row(sample: list[TextLine], separators: Sequence[str], wanted: WantedColumns) -> tuple[str, TextLine]:
    """Without a header, a row holds the wanted columns, in their order, and no others."""
    for line in sample[:HEADER_LINES]:
        for separator in separators:
            row = cells.data_cells(line.text, separator)
            if len(row) != len(wanted.names):
                continue
            pairs = zip(wanted.names, row, strict=True)
            if all(name in wanted.options or cells.possible_marks(cell) for name, cell in pairs):
                return separator, line
            if len(row) > 1 and separator != " " and not any(map(cells.possible_marks, row)):
                raise _not_found(wanted)  # a header with other names, whose columns may come in any order
    raise _not_found(wanted)


def _not_found(wanted: WantedColumns) -> TableNotFound:
    return TableNotFound(
        f"No table of designs was found. It needs a header with the columns {quoted(', '.join(wanted.names), 200)}. "
        f"Without a header, it needs exactly {len(wanted.names)} values on each line."
    )
