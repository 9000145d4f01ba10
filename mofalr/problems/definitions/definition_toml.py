"""The problem file's layout: TOML text to rows and back. `Definition` checks what the rows hold."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from mofalr.errors import InputError, quoted, suggestion
from mofalr.formulas.program import CONSTANTS
from mofalr.formulas.tokens import is_plain_name

VERSION = 3  # the newest
MOST_CHARACTERS = 500_000

# The spellings that are understood for each top-level key.
_SPELLINGS = {
    "version": ("version",),
    "name": ("name", "title"),
    "tolerance": ("tolerance",),
    "measured": ("measured",),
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
                f"Unknown section or key {quoted(given)}.{suggestion(given, _SPELLINGS)} A problem file can have the "
                "keys name, measured, tolerance and version, and the sections [variables], [define], [minimize], "
                "[maximize] and [constraints]."
            )
        if key in ("name", "tolerance", "measured"):
            rows[key] = content
        elif key != "version" and not isinstance(content, dict):
            raise InputError(
                f"{given} must be a section. Write the line [{key}], and below it one line name = value for each entry."
            )
        elif key != "version" and _holds_measured(content):
            raise InputError(f"The line measured = […] is in [{given}]. Move it above the first section.")
        elif key in ("minimize", "maximize"):
            rows["objectives"] += [(name, key, formula) for name, formula in content.items()]
        elif key != "version":
            rows["defines" if key == "define" else key] += content.items()
    return rows


def _holds_measured(section: Mapping[str, Any]) -> bool:
    """A variable may be named measured too, but its bounds are not names."""
    entries = next((value for key, value in section.items() if KEYS.get(key.strip().lower()) == "measured"), None)
    return isinstance(entries, list) and any(
        isinstance(entry, str) and is_plain_name(entry) and entry.lower() not in CONSTANTS for entry in entries
    )


def toml_text(heading: Mapping[str, Any], sections: Mapping[str, Iterable[tuple[tuple[str, ...], Any]]]) -> str:
    """An entry of a section has the parts of a dotted key, and a value."""
    lines = [f"{key} = {toml_value(value)}" for key, value in heading.items() if value is not None]
    for section, entries in sections.items():
        if body := [f"{'.'.join(map(toml_key, key))} = {toml_value(value)}" for key, value in entries]:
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
    return f' The line reads {quoted(line.strip())}. Entries look like width = [10, 50] or area = "width * height".'


def _check_version(document: dict[str, Any]) -> None:
    version = next((value for key, value in document.items() if key.strip().lower() == "version"), VERSION)
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(
            f"This problem file is version {quoted(version)}, but this mofalr reads only versions up to {VERSION}. "
            "Upgrade mofalr."
        )
    if not any(version in (known, str(known)) for known in range(1, VERSION + 1)):
        raise InputError(f"version must be 1, 2 or {VERSION}, or left out, not {quoted(version)}.")


def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml_value(name)


def toml_value(value: Any, key: Callable[[str], str] = toml_key) -> str:
    if isinstance(value, list):
        return "[" + ", ".join(toml_value(part, key) for part in value) + "]"
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key(name)} = {toml_value(part, key)}" for name, part in value.items()) + " }"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)  # without control characters, a JSON string is a TOML string
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0")
