"""Octave's default format for `save`: text, with comments that name each variable."""

import io
import re

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.front_reader.formats.arrays import array_table
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.raw_table import RawTable

_MATRIX = re.compile(r"# name: (.+)\n# type: matrix\n# rows: [1-9][0-9]*\n# columns: [1-9][0-9]*\n(\s*[^#\s][^#]*+)")


def matches(text: str) -> bool:
    return text.startswith("# Created by Octave")


def read(text: str, expected: ExpectedColumns) -> RawTable:
    matrices = {}
    for name, rows in _MATRIX.findall(text):
        try:
            matrix = np.loadtxt(io.StringIO(rows), ndmin=2)
        except ValueError:
            raise InputError(f"{quoted(name)} is not a matrix of numbers.") from None
        if name in matrices:  # as the elements of a cell array are
            raise InputError("Several matrices have the same name. In Octave, save the file with the option -v7.")
        matrices[name] = matrix.squeeze()
    return array_table(matrices, expected, "an Octave file")
