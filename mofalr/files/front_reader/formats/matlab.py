"""MATLAB's .mat files, up to version 7, which SciPy reads."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.errors import InputError
from mofalr.files.front_reader.formats.arrays import MOST_NUMBERS, array_table
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.raw_table import RawTable

_HEADER = 128  # bytes
_MATRIX, _COMPRESSED = 14, 15  # types of element
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_SPARSE, _OPAQUE, _CONTAINERS = 5, 17, (1, 2, 3, 16, 17)  # classes of matrix
_COMPLEX = 0x800  # a flag
_MOST_ELEMENTS = 500_000
_TOO_LARGE = (
    f"After unpacking, the variables are larger than the limit of {limits.FILE_BYTES // 2**20} MB. Save only the "
    "objectives."
)
_ADVICE = "In MATLAB, save the objectives as a plain matrix: save('front.mat', 'F', '-v7')."
_OBJECTS = (
    f"It holds MATLAB objects, such as a table or PlatEMO's solutions. {_ADVICE} For PlatEMO, first set F = "
    "result{end}.objs."
)


def matches(content: bytes) -> bool:
    return content.startswith(b"MATLAB 7.3 MAT") or (
        content.startswith(b"MATLAB") and content[126:128] in (b"IM", b"MI")
    )


def read(content: bytes, expected: ExpectedColumns) -> RawTable:
    if content.startswith(b"MATLAB 7.3"):
        raise InputError(f"This is a MATLAB v7.3 file, and mofalr cannot read its HDF5 format. {_ADVICE}")
    from scipy.io import loadmat

    try:
        _check_sizes(content)
        with warnings.catch_warnings(action="ignore"):
            saved = loadmat(io.BytesIO(content), simplify_cells=True)
        variables = {name: _plain(value) for name, value in saved.items() if not name.startswith("__")}
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in zlib or SciPy
        raise InputError(f"This MATLAB file is damaged or cut short. {_ADVICE}") from None
    try:
        return array_table(variables, expected, "a MATLAB file")
    except InputError:
        # PlatEMO keeps its solutions as objects inside a cell array, where no front is looked for.
        leaves = list(_leaves(variables))
        has_matrix = any(isinstance(leaf, np.ndarray) and leaf.ndim > 1 for leaf in leaves)
        if not has_matrix and any(isinstance(leaf, InputError) for leaf in leaves):
            raise InputError(_OBJECTS) from None
        raise


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _leaves(item)
    else:
        yield value


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray) and type(value) is not np.ndarray:
        return InputError(_OBJECTS)
    if isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.kind == "O" and value.ndim):
        return [_plain(item) for item in value]
    # MATLAB stacks matrices along the last axis, and NumPy along the first.
    return np.moveaxis(value, 2, 0) if isinstance(value, np.ndarray) and value.ndim == 3 else value


def _check_sizes(content: bytes) -> None:
    """SciPy trusts every stated size and type, so a small file could exhaust the memory or crash the process."""
    order = "<" if content[126:128] == b"IM" else ">"
    pending: list[tuple[int, memoryview]] = []
    unpacked = numbers = 0
    for kind, body in _elements(memoryview(content)[_HEADER:], order):
        if kind == _COMPRESSED:
            body = memoryview(zlib.decompressobj().decompress(body, limits.FILE_BYTES + 1 - unpacked))
        if (unpacked := unpacked + len(body)) > limits.FILE_BYTES:
            raise InputError(_TOO_LARGE)
        pending += _elements(body, order) if kind == _COMPRESSED else [(kind, body)]
    for seen, (kind, body) in enumerate(pending):  # the list grows by the parts of each matrix
        if kind == _MATRIX and len(body):
            parts = list(_elements(body, order))
            numbers += _checked_count(parts, len(body), order)
            pending += parts
        elif kind != _MATRIX and kind not in _DATA_TYPES:
            raise ValueError("unknown type")
        if numbers > MOST_NUMBERS or max(seen, len(pending)) > _MOST_ELEMENTS:
            raise InputError(_TOO_LARGE)


def _checked_count(parts: list[tuple[int, memoryview]], size: int, order: str) -> int:
    """The number of values in a matrix, whose parts are its flags, its shape, its name and its data."""
    (flags,) = struct.unpack_from(order + "I", parts[0][1])
    matrix_class = flags & 0xFF
    if matrix_class not in _CONTAINERS:
        needed = (6 if matrix_class == _SPARSE else 4) + bool(flags & _COMPLEX)
        if len(parts) < needed or any(kind == _MATRIX for kind, _ in parts):
            raise ValueError("no data")
    if matrix_class in (_SPARSE, _OPAQUE):
        return 0
    shape = np.frombuffer(parts[1][1], order + "i4")[:32].tolist()
    if math.prod(map(abs, shape)) > size:
        raise ValueError("more values than bytes")
    return math.prod(max(side, 1) for side in shape)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Each has a type, a length and its bytes. Up to four bytes are packed into the eight of the tag."""
    place = count = 0
    while place < len(data):
        kind, length = struct.unpack_from(order + "II", data, place)
        if (count := count + 1) > _MOST_ELEMENTS:
            raise InputError(_TOO_LARGE)
        if kind >> 16:
            yield kind & 0xFFFF, data[place + 4 : place + 4 + min(kind >> 16, 4)]
            place += 8
        elif place + 8 + length > len(data):
            raise ValueError("cut short")
        else:
            yield kind, data[place + 8 : place + 8 + length]
            place += 8 + length + (0 if kind == _COMPRESSED else -length % 8)
