"""Putting a report's files into a folder that may hold an earlier report, and files of the user's.

A record in the folder has the digest of each file that a report wrote. Only such a file is ever replaced or removed.
"""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mofalr.errors import InputError
from mofalr.files.writers.whole_file import check_writable, write_file

RECORD = "mofalr-report.json"
MAIN = "report.tex"
_VERSION = 1
_OUR_NAME = re.compile(r"(tables/|figures/)?[\w-]+\.\w+", re.ASCII)
_IN_EVERY_REPORT = (MAIN, "preamble.tex", "method.tex", "runs.csv")

Files = Mapping[str, bytes]  # by their paths in the folder
Digests = dict[str, list[str]]


def check_folder(folder: Path) -> None:
    """Call this before the study starts, so that a bad folder is found at once. It writes nothing."""
    _check(folder, dict.fromkeys(_IN_EVERY_REPORT, b""), _recorded(folder))


def write_folder(folder: Path, files: Files) -> None:
    earlier = _recorded(folder)
    _check(folder, files, earlier)
    try:
        for parent in {(folder / name).parent for name in files}:
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {error.filename}: {error.strerror}.") from None
    # If this is cut short, some files are old and some new, and the next report must know both as ours.
    both = earlier | {name: [*earlier.get(name, []), _digest(content)] for name, content in files.items()}
    write_file(folder / RECORD, _record(both))
    # The main file goes first and comes last, so that half a report never compiles as a whole one.
    for name in [MAIN, *(earlier.keys() - files.keys())]:
        if _is_among(folder / name, earlier.get(name, [])):
            with suppress(OSError):
                (folder / name).unlink()
    for name in sorted(files, key=lambda name: name == MAIN):
        write_file(folder / name, files[name])
    write_file(folder / RECORD, record_of(files))


def record_of(files: Files) -> bytes:
    return _record({name: [_digest(content)] for name, content in files.items()})


def _check(folder: Path, files: Files, earlier: Digests) -> None:
    theirs = []
    # Windows and macOS take two names that differ only in case for one file.
    ours = {name.lower(): digests for name, digests in earlier.items()}
    for name, content in files.items():
        path = folder / name
        nearest = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
        if not nearest.is_dir():
            raise InputError(f"Cannot write the report to {folder}: {nearest} is not a folder.")
        check_writable(nearest / path.absolute().relative_to(nearest).parts[0])
        if os.path.lexists(path) and not _is_among(path, [*ours.get(name.lower(), []), _digest(content)]):
            theirs.append(name)
    if theirs:
        raise InputError(
            f"The report would overwrite files in {folder} that you have made or changed: {', '.join(theirs[:5])}"
            f"{' and more' * (len(theirs) > 5)}. Nothing was written. Move or rename them, or choose another folder."
        )


def _recorded(folder: Path) -> Digests:
    path = folder / RECORD
    if not os.path.lexists(path):
        return {}
    try:
        record = json.loads(path.read_bytes())
        if record["version"] == _VERSION:
            return {name: [*digests] for name, digests in record["files"].items() if _OUR_NAME.fullmatch(name)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise InputError(f"{path} is damaged, or it was written by a newer mofalr. Choose another folder for the report.")


def _record(digests: Digests) -> bytes:
    return json.dumps({"version": _VERSION, "files": digests}, indent=1).encode()


def _is_among(path: Path, digests: list[str]) -> bool:
    try:
        return path.is_file() and _digest(path.read_bytes()) in digests
    except OSError:
        return False


def _digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()  # git changes the ends of lines on Windows
