"""Reading a problem file as people type it. Valid TOML is read as it is; anything else is first mended line by line."""

import json
import re
import warnings
from collections.abc import Iterator

from mofalr.errors import InputError, quoted
from mofalr.files.encoding import about_file, decoded, encoding_notes, plain
from mofalr.files.typed_table import key_parts, typed_table
from mofalr.problems import Problem
from mofalr.problems.definition import Definition
from mofalr.problems.definition_toml import KEYS, NotTomlError, toml_value

_QUOTES = '"“”„＂«»', "'‘’‚＇"
_STRING = "|".join(rf"[{marks}](?:[^{marks}\\]|\\.)*+[{marks}]" for marks in _QUOTES)
_COMMENT = re.compile(r"[#＃;；%]|//|```")
_SECTION = re.compile(r"[\[［【]([^\[\]［］【】=]*+)[\]］】]\s*+(?:[#＃;；].*)?")
_ENTRY = re.compile(rf"({_STRING}|[^=＝:：<>≤≥]++)\s*+([=＝:：])(.*)")
_QUOTED_VALUE = re.compile(rf"({_STRING})\s*+(?:(?:[#＃;；]|//).*)?")
_TOML_NUMBER = re.compile(r"[-+]?(?:0|[1-9][0-9_]*+)(?:\.[0-9_]++)?(?:[eE][-+]?[0-9]++)?")


def read_problem(content: bytes, name: str) -> Definition:
    """`name` is the file's, for messages."""
    with about_file(name):
        text = decoded(content, words_matter=True)
        try:
            return Definition.from_toml(text)
        except NotTomlError:
            return Definition.from_toml("\n".join(_mended(text.split("\n"))))


def parse_problem(text: str | bytes) -> Problem:
    r"""The problem that a problem file describes. Its formulas are parsed, and never run as Python.

    Parameters
    ----------
    text
        The file's content, as text or bytes, in the format of docs/formats.md.

    Examples
    --------
    >>> problem = parse_problem('[variables]\nx = [0, 2]\n[minimize]\ncost = "x"\n[maximize]\narea = "x^2"')
    >>> problem.evaluate([[1.5]]).tolist()
    [[1.5, 2.25]]
    """
    if not isinstance(text, str | bytes):
        raise InputError(f"parse_problem takes the content of a problem file, as text or bytes, not {quoted(text)}.")
    content = text.encode(errors="replace") if isinstance(text, str) else text
    definition = read_problem(content, "The problem")
    for note in encoding_notes(content):
        warnings.warn(f"The problem: {note}", stacklevel=2)
    return definition.problem()


def _mended(lines: list[str]) -> Iterator[str]:
    """One line out for each line in, so that a message names the line that the user sees."""
    section, started, closer = None, False, ""
    choice: list[str] = []  # the rest of a heading such as [variables.material]
    for line in map(str.strip, lines):
        if closer:  # within a value that runs over several lines
            line = plain(line) if closer == "]" else line
            closer = "" if closer in line else closer
            yield line
        elif not line or _COMMENT.match(line):
            yield ""
        elif heading := _SECTION.fullmatch(line):
            first, *choice = key_parts(heading[1])
            section, started = plain(first).strip().strip("\"'"), True
            yield f"[{'.'.join(map(_string, [section, *choice]))}]"
        elif (entry := _ENTRY.fullmatch(line)) and (section or entry[2] in "=＝" or entry[1].strip().lower() in KEYS):
            value, started = entry[3].strip(), True
            closer = _closer(value)
            bounds = KEYS.get((section or "").lower()) == "variables"
            if bounds and plain(value).startswith("{"):
                key = _key(entry[1].strip()) if choice else _dotted(entry[1].strip())
                yield f"{key} = {toml_value(typed_table(value, entry[1].strip()))}"
            else:
                yield f"{_key(entry[1].strip())} = {_bounds(value) if bounds and len(choice) < 2 else _value(value)}"
        else:
            yield line if started else ""  # a title


def _closer(value: str) -> str:
    if value[:3] in ('"""', "'''"):
        return "" if value[:3] in value[3:] else value[:3]
    return "]" if plain(value).startswith("[") and "]" not in plain(value) else ""


def _key(key: str) -> str:
    if re.fullmatch(_STRING, key):
        return _requoted(key)
    return key if re.fullmatch(r"[A-Za-z0-9_.-]+", key) else _string(key)


def _dotted(key: str) -> str:
    """A choice and one of its options, as in material.steel."""
    return ".".join(map(_string, key_parts(key)))


def _value(value: str) -> str:
    if string := _QUOTED_VALUE.fullmatch(value):
        return _requoted(string[1])
    if not value or value[0] in "".join(_QUOTES) + "[{":
        return value
    bare = re.split("[#＃]", value)[0].strip()
    return bare if _TOML_NUMBER.fullmatch(bare) else _string(bare)


def _bounds(value: str) -> str:
    """Each bound as a formula. Between semicolons, a comma is a decimal comma, unless it may group thousands."""
    value = plain(value).replace("【", "[").replace("】", "]").replace("、", ",").split("#")[0].strip()
    if value[:1] + value[-1:] not in ("[]", "()"):
        return value
    inside = value[1:-1].strip().removesuffix(",")
    if ";" in inside:
        parts = [re.sub(r"(?<=\d),(?!\d{3}\b)|(?<=\b0),", ".", part) for part in inside.split(";")]
    else:
        parts = inside.split(",")
    if any(re.fullmatch(r"0\d\d", part) for part in parts[1:]):  # [1,000] is not [1, 0]
        return value
    return "[" + ", ".join(_value(part.strip()) for part in parts) + "]"


def _requoted(string: str) -> str:
    return string if string[0] == string[-1] and string[0] in "\"'" else _string(string[1:-1])


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
