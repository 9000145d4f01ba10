"""The problem file's layout: TOML text to rows and back. `Definition` checks what the rows hold."""

import json
import re
import tomllib
from collections.abc import Iterable
from typing import Any

from mofalr.errors import InputError, quoted, suggestion

VERSION = 1
MOST_CHARACTERS = 500_000  # above anything that `toml_text` can write within the other limits

# The spellings that are understood for each top-level key.
_SPELLINGS = {
    "version": ("version",),
    "name": ("name", "title"),
    "variables": ("variables", "variable"),
    "define": ("define", "defines", "definitions", "constants"),
    "minimize": ("minimize", "minimise", "min"),
    "maximize": ("maximize", "maximise", "max"),
    "constraints": ("constraints", "constraint"),
}
KEYS = {spelling: key for key, spellings in _SPELLINGS.items() for spelling in spellings}


class NotTomlError(InputError):
    """The text breaks TOML's own rules, whatever problem it describes."""


def toml_rows(text: str) -> dict[str, Any]:
    """The arguments of `Definition.from_rows`."""
    document = _parsed(text)
    _check_version(document)
    rows: dict[str, Any] = {"name": None, "variables": [], "defines": [], "objectives": [], "constraints": []}
    for given, content in document.items():
        key = KEYS.get(given.strip().lower())
        if key is None:
            raise InputError(
                f"Unknown section or key {quoted(given)}.{suggestion(given, _SPELLINGS)} A problem file has a name, "
                "[variables], [define], [minimize], [maximize] and [constraints]."
            )
        if key == "name":
            rows["name"] = content
        elif key != "version" and not isinstance(content, dict):
            raise InputError(f"{given} must be a section: a line [{key}], then one line name = value for each entry.")
        elif key == "variables":
            rows["variables"] += [(name, *_bounds(name, pair)) for name, pair in content.items()]
        elif key in ("minimize", "maximize"):
            rows["objectives"] += [(name, key, formula) for name, formula in content.items()]
        elif key != "version":
            rows["defines" if key == "define" else key] += content.items()
    return rows


def toml_text(name: str, sections: dict[str, Iterable[tuple[str, str | list[float]]]]) -> str:
    lines = [f"version = {VERSION}", f"name = {_value(name)}"]
    for section, entries in sections.items():
        if body := [f"{_key(key)} = {_value(value)}" for key, value in entries]:
            lines += ["", f"[{section}]", *body]
    return "\n".join(lines) + "\n"


def _check_length(text: str) -> None:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"The problem file has {len(text):,} characters; the limit is {MOST_CHARACTERS:,}.")


def _parsed(text: str) -> dict[str, Any]:
    _check_length(text)
    # tomllib takes time and memory in the square of a dotted key's length.
    if re.search(
        r"""(?m)(?:^|[{,\[])[ \t]*+(?:(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){20}""", text
    ):
        raise InputError("The problem file nests too deeply.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise NotTomlError(f"The problem file is not valid TOML: {error}.{_advice(text, str(error))}") from None
    except RecursionError:
        raise InputError("The problem file nests too deeply.") from None
    except ValueError:
        raise InputError("The problem file holds a number with too many digits.") from None


def _advice(text: str, error: str) -> str:
    found = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]
    if "overwrite" in error or "twice" in error:
        return f" {quoted(line.strip())} repeats a name."
    return f' It reads {quoted(line.strip())}. Entries look like width = [10, 50] or area = "width * height".'


def _check_version(document: dict[str, Any]) -> None:
    version = next((value for key, value in document.items() if key.strip().lower() == "version"), VERSION)
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(
            f"This problem file is version {quoted(version)}, and this mofalr reads version {VERSION}. Upgrade mofalr."
        )
    if version not in (VERSION, str(VERSION)):
        raise InputError(f"version must be {VERSION}, or left out, not {quoted(version)}.")


def _bounds(name: str, pair: Any) -> tuple[Any, Any]:
    if not isinstance(pair, list) or len(pair) != 2:
        raise InputError(f"Variable {quoted(name)} needs two bounds, [lower, upper], not {quoted(pair)}.")
    return pair[0], pair[1]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: str | list[float]) -> str:
    if isinstance(value, list):
        return "[" + ", ".join(repr(bound).removesuffix(".0") for bound in value) + "]"
    return json.dumps(value, ensure_ascii=False)  # without control characters, a JSON string is a TOML string
