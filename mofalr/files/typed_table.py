"""A table in braces as people type it, such as { range = [0, pi/2], step = 0.1 }: with or without TOML's quotes."""

import json
import re
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.files.encoding import plain
from mofalr.problems.definitions.typed_lines import check_commas

_QUOTED = r""" "(?:[^"\\]|\\.)*+" | '[^']*+' | “[^”]*+” """
_PIECE = re.compile(rf"\s*+({_QUOTED} | [][{{}},=:] | (?:[^][{{}},=:\#(]|\([^()]*+\)|\()++ | \#.*)", re.VERBOSE)
_SIGNS = set("[]{},=:")
_DEEPEST = 3


def typed_table(text: str, name: str) -> Any:
    """Dictionaries and lists, with text for each number. `name` is the variable's, for messages."""
    symbols = re.sub(_QUOTED.replace(" ", "") + "|[^\x00-\x7f]", _plain_symbol, text)
    pieces = [piece.strip() for piece in _PIECE.findall(symbols) if not piece.startswith("#")][::-1]
    for entries in re.findall(r"\[([^][]*)\]", symbols.partition("#")[0]):
        check_commas(entries, name)

    def mistake(why: str) -> InputError:
        return InputError(f"Variable {quoted(name)} cannot be read from {quoted(text)}: {why}.")

    def take(*wanted: str) -> bool:
        return bool(pieces and pieces[-1] in wanted and pieces.pop())

    def word() -> str:
        if not pieces or pieces[-1] in _SIGNS:
            raise mistake("a name or a number is missing")
        return unquoted(pieces.pop())

    def value(depth: int) -> Any:
        if depth > _DEEPEST or not (closer := "}" if take("{") else "]" if take("[") else ""):
            return word()
        entries: dict[Any, Any] = {}
        while not take(closer):
            key = word() if closer == "}" else len(entries)
            if closer == "}" and not take("=", ":"):
                if not entries:
                    raise mistake(
                        f"{quoted(key)} needs = and a value. For a list of numbers, write {{ values = [1, 2, 5] }}. "
                        f"For a choice, write a line for each option, as in {name}.steel = {{ density = 7.85 }}"
                    )
                raise mistake(
                    f"{quoted(key)} needs = and a value. If it is part of a decimal number, write the number with a "
                    "point"
                )
            if key in entries:
                raise mistake(f"{quoted(key)} comes twice")
            entries[key] = value(depth + 1)
            if not take(",") and pieces[-1:] != [closer]:
                raise mistake(f"a comma or {closer} is missing")
        return entries if closer == "}" else list(entries.values())

    table = value(1)
    if pieces:
        raise mistake(f"{quoted(pieces[-1])} follows the closing bracket")
    return table


def key_parts(key: str) -> list[str]:
    """A key such as material."mild steel", cut at the points that are not in quotes."""
    return [unquoted(part.strip()) for part in re.findall(rf"(?:{_QUOTED}|[^.])++", key, re.VERBOSE)] or [key]


def unquoted(text: str) -> str:
    if text[:1] + text[-1:] in ("''", "“”") and len(text) > 1:
        return text[1:-1]
    try:
        return json.loads(text) if text.startswith('"') else text
    except ValueError:
        return text


def _plain_symbol(match: re.Match[str]) -> str:
    """Full-width brackets and commas become plain ones. Names, and all in quotes, stay as they are."""
    symbol = {"【": "[", "】": "]", "、": ","}.get(match[0], plain(match[0]))
    return symbol if symbol in _SIGNS else match[0]
