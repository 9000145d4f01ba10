"""One frame on the wire: the length of a JSON header, the header, then the arrays that it lists.

`browser/stream.js` reads it. It is never stored, so it may change with any release.
"""

import json
import struct

import numpy as np

from mofalr.pareto import Array
from mofalr.ui.look import Json


def encode(header: Json, **arrays: Array) -> bytes:
    shapes = {name: [array.dtype.name, array.size] for name, array in arrays.items()}
    text = json.dumps({**header, "arrays": shapes}, separators=(",", ":"), allow_nan=False).encode()
    return b"".join([struct.pack("<I", len(text)), text, *(array.tobytes() for array in arrays.values())])


def decode(chunk: bytes) -> Json:
    """The header, with each array added to it, flat."""
    position = 4 + struct.unpack_from("<I", chunk)[0]
    content = json.loads(chunk[4:position])
    for name, (kind, size) in content.pop("arrays").items():
        content[name] = np.frombuffer(chunk, kind, size, position)
        position += content[name].nbytes
    return content
