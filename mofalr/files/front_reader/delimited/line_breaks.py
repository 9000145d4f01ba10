"""Line breaks inside quoted cells, which do not end a row."""

import re

from mofalr.files.front_reader.delimited import cells

INNER_BREAK = "\u2028"  # no decoded text holds it, so it can stand for such a break, and lines can still be counted

_ALL_BUT_QUOTES = bytes(set(range(256)) - set(b'"\n'))
_QUOTED_CELL = re.compile(r'(?<![^\n,;\t| ])"(?:[^"]++|"")*+"(?=[\n,;\t| ]|\Z)')
_OPEN_LINE = re.compile(r'^(?:[^"\n]*+"[^"\n]*+")*+[^"\n]*+"', re.MULTILINE)
_LIKE_A_ROW = re.compile(r"\n[-+]?[0-9.]+[,;\t|] ?[-+]?[0-9.]")


def with_whole_rows(text: str) -> tuple[str, list[str]]:
    """The text with each row on one line, and a note if a stray quote may have swallowed rows."""
    if '"' not in text or b'"' not in text.encode().translate(None, _ALL_BUT_QUOTES).replace(b'""', b""):
        return text, []
    parts, notes, done, place = [], list[str](), 0, 0
    while line := _OPEN_LINE.search(text, place):
        place = line.end()
        if cells.is_comment(line[0]) and not line[0].startswith('"'):
            continue
        place = line.start()
        # A cell that ends on a later line may be followed there by another such cell.
        while (start := text.find('"', place)) >= 0 and text.find("\n", place, start) < 0:
            cell = _QUOTED_CELL.match(text, start)
            place = cell.end() if cell else start + 1
            if cell and "\n" in cell[0]:
                parts += [text[done:start], cell[0].replace("\n", INNER_BREAK)]
                done = place
                if not notes and _LIKE_A_ROW.search(cell[0]):
                    first = text.count("\n", 0, start) + 1
                    last = first + cell[0].count("\n")
                    notes.append(f"The text in quotes from line {first} to line {last} was read as one cell.")
    return "".join([*parts, text[done:]]), notes
