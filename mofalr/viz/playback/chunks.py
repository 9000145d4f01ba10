"""One frame on the wire: the length of a JSON header, the header, then the arrays that it lists.

`web/stream.js` reads it. It is never stored, so it may change with any release.
"""

import json
import struct
from collections.abc import Iterator

import numpy as np

from mofalr.pareto import Array
from mofalr.viz.theme import Json


def encode(header: Json, **arrays: Array) -> bytes:
    shapes = {name: [array.dtype.name, array.size] for name, array in arrays.items()}
    text = json.dumps({**header, "arrays": shapes}, separators=(",", ":"), allow_nan=False).encode()
    return b"".join([struct.pack("<I", len(text)), text, *(array.tobytes() for array in arrays.values())])


def decode(chunks: bytes) -> Iterator[Json]:
    """Of each chunk in turn: the header, with each array added to it, flat."""
    position = 0
    while position < len(chunks):
        start, position = position + 4, position + 4 + struct.unpack_from("<I", chunks, position)[0]
        content = json.loads(chunks[start:position])
        for name, (kind, size) in content.pop("arrays").items():
            content[name] = np.frombuffer(chunks, kind, size, position)
            position += content[name].nbytes
        yield content
