"""Reading a problem file as people type it. Valid TOML is read as it is; anything else is first mended line by line."""

import json
import re
import warnings
from collections.abc import Iterator

from mofalr.errors import InputError, quoted
from mofalr.files.encoding import about_file, decoded, encoding_notes, plain
from mofalr.files.typed_table import key_parts, typed_table
from mofalr.problems import Problem
from mofalr.problems.definitions.definition import Definition
from mofalr.problems.definitions.definition_toml import KEYS, NotTomlError, toml_value
from mofalr.problems.definitions.typed_lines import name_and_value, typed_list, typed_names, without_comment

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
    r"""Make a `Problem` from the text of a problem file. Its formulas are parsed, and are never run as Python code.

    Parameters
    ----------
    text
        The content of the file, as text or bytes. docs/formats.md describes the format.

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
    for note in definition.warnings:
        warnings.warn(note, stacklevel=2)
    return definition.problem()


def _mended(lines: list[str]) -> Iterator[str]:
    """One line out for each line in, so that a message names the line that the user sees."""
    section, started, closer = None, False, ""
    choice: list[str] = []  # the rest of a heading such as [variables.material]
    for number, line in enumerate(map(str.strip, lines), 1):
        kind = KEYS.get((section or "").lower())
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
        elif kind == "constraints" and _is_unnamed_constraint(line):
            raise InputError(
                f'The constraint on line {number}, {quoted(line)}, needs a name, as in limit = "x + y <= 4".'
            )
        elif (entry := _ENTRY.fullmatch(line)) and (section or entry[2] in "=＝" or entry[1].strip().lower() in KEYS):
            value, started = entry[3].strip(), True
            key, closer = entry[1].strip(), _closer(value, lines[number:])
            if section is None and KEYS.get(key.lower()) == "measured" and not closer:
                yield f"measured = {toml_value(typed_names(without_comment(value)))}"
                continue
            if kind != "variables" or len(choice) > 1:
                yield f"{_key(key)} = {_value(value)}"
                continue
            try:
                mended = _variable(key, value, bool(choice), bool(closer))
            except InputError as error:
                raise InputError(f"On line {number}: {error}") from None
            yield mended
        else:
            yield line if started else ""  # a title


def _is_unnamed_constraint(line: str) -> bool:
    line = without_comment(line)
    is_named = name_and_value(line, is_constraint=True) or re.search("[:：]", line)
    return not is_named and bool(re.search("[<>≤≥=]", plain(line)))


def _closer(value: str, following: list[str]) -> str:
    """What ends a value that runs over several lines. A list cannot run into the next entry or section."""
    if value[:3] in ('"""', "'''"):
        return "" if value[:3] in value[3:] else value[:3]
    if not plain(value).startswith("[") or re.search(r"[\]】]", plain(value)):
        return ""
    signs = (re.search(r"[][=]", plain(without_comment(line))) for line in following)
    return "]" if next((sign[0] for sign in signs if sign), "") == "]" else ""


def _variable(key: str, value: str, is_in_choice: bool, goes_on: bool) -> str:
    if plain(value).startswith("{"):
        return f"{_key(key) if is_in_choice else _dotted(key)} = {toml_value(typed_table(value, key))}"
    if goes_on:
        return f"{_key(key)} = {plain(without_comment(value))}"
    if not re.search(r"[][【,;]", plain(without_comment(value))):  # one number, such as a step
        return f"{_key(key)} = {_value(value)}"
    return f"{_key(key)} = [{', '.join(_value(part) for part in typed_list(without_comment(value), key))}]"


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


def _requoted(string: str) -> str:
    return string if string[0] == string[-1] and string[0] in "\"'" else _string(string[1:-1])


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
