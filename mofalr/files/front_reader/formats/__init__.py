"""The kinds of file that hold fronts. A file is known by its content, never by its name.

To add one, write a module with `matches(content)` and `read(content, expected)`, and list it below. `read` gives all
the columns as a `RawTable`. Choosing the objectives, the feasible rows and the runs is then done for every format.
"""

from dataclasses import replace

from mofalr.errors import InputError
from mofalr.files.encoding import decoded, encoding_notes
from mofalr.files.front_reader.delimited.header import read_table
from mofalr.files.front_reader.formats import (
    json_file,
    matlab,
    moea_framework,
    numpy_file,
    octave,
    printed_array,
    workbook,
)
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.raw_table import RawTable

# The first that matches reads the file. Text that none matches is a table with separators.
BINARY_FORMATS = (numpy_file, matlab, workbook)  # these are given bytes
TEXT_FORMATS = (moea_framework, octave, json_file, printed_array)  # and these text

_PICKLES = (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")


def read_any(content: bytes, expected: ExpectedColumns) -> RawTable:
    if content.startswith(_PICKLES):
        raise InputError(
            "This is a pickle file. mofalr never opens one, because it could run code. Save the objectives with "
            "numpy.save."
        )
    for binary_format in BINARY_FORMATS:
        if binary_format.matches(content):
            return binary_format.read(content, expected)
    text = decoded(content)
    text_format = next((each for each in TEXT_FORMATS if each.matches(text)), None)
    table = read_table(text) if text_format is None else text_format.read(text, expected)
    return replace(table, notes=(*encoding_notes(content), *table.notes))
