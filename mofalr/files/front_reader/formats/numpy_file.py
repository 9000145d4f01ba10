"""NumPy's .npy and .npz files. Nothing is ever unpickled."""

import io
import math
import warnings
import zipfile

import numpy as np

from mofalr import limits
from mofalr.errors import InputError
from mofalr.files.front_reader.formats.arrays import MOST_NUMBERS, array_table
from mofalr.files.front_reader.front import ExpectedColumns
from mofalr.files.front_reader.raw_table import MOST_RUNS, RawTable

_NPY = b"\x93NUMPY"
_TOO_LARGE = (
    f"After unpacking, the arrays are larger than the limit of {limits.FILE_BYTES // 2**20} MB. Save only the "
    "objectives."
)


def matches(content: bytes) -> bool:
    first_name = content[30 : 30 + int.from_bytes(content[26:28], "little")]  # of the files in a zip archive
    return content.startswith(_NPY) or (content.startswith(b"PK\x03\x04") and first_name.endswith(b".npy"))


def read(content: bytes, expected: ExpectedColumns) -> RawTable:
    try:
        with warnings.catch_warnings(action="ignore"):  # about headers that Python 2 wrote
            value = _array(content) if content.startswith(_NPY) else _archive(content)
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in zipfile, zlib or NumPy's parser of headers
        raise InputError("This NumPy file is damaged or cut short. Save it again.") from None
    return array_table(value, expected, "a NumPy file")


def _archive(content: bytes) -> dict[str, np.ndarray | InputError]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > MOST_RUNS or sum(part.file_size for part in parts) > limits.FILE_BYTES:
            raise InputError(_TOO_LARGE)
        arrays = {}
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as file:  # without a size, it would unpack all before checking the stated one
                arrays[part.filename.removesuffix(".npy")] = _array(file.read(part.file_size + 1))
    if sum(array.size for array in arrays.values() if isinstance(array, np.ndarray)) > MOST_NUMBERS:
        raise InputError(_TOO_LARGE)
    return arrays


def _array(content: bytes) -> np.ndarray | InputError:
    """The error is returned, since an archive may hold objects beside the objectives."""
    file = io.BytesIO(content)
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    read_header = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return InputError(
            "The array holds Python objects, which are never unpickled. Save it with dtype=float. To save several "
            "runs, use numpy.savez(file, run1=F1, run2=F2)."
        )
    # NumPy would set aside all the memory that the header asks for before it finds the data missing.
    if math.prod(shape) * dtype.itemsize > len(content) - file.tell():
        raise InputError("The header of an array states more numbers than the file holds. Save it again.")
    if math.prod(max(side, 1) for side in shape) * max(dtype.itemsize // 8, len(dtype.names or "1")) > MOST_NUMBERS:
        raise InputError(_TOO_LARGE)
    return np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
