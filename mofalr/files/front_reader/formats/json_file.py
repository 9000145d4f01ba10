"""JSON: rows of numbers, records or named arrays, as one value or as one on each line."""

import json
import re

from mofalr.errors import InputError
from mofalr.files.front_reader.formats.arrays import array_table
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.raw_table import RawTable

_SPACE = re.compile(r"\s*")


def matches(text: str) -> bool:
    """Arrays of nothing but numbers are left to `printed_array`, which reads JSON's form among others."""
    return re.match(r'[\s\[]*+\{\s*+["}]|\s*+\[\s*+\[[\s\[]*+"', text) is not None


def read(text: str, expected: ExpectedColumns) -> RawTable:
    decoder, values, place = json.JSONDecoder(), [], 0
    try:
        while (space := _SPACE.match(text, place)) and space.end() < len(text):
            value, place = decoder.raw_decode(text, space.end())
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or holds a number that is too long.") from None
    return array_table(values[0] if len(values) == 1 else values, expected, "JSON")
