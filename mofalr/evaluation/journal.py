"""The checkpoint file: a journal of evaluations, to which records are only ever added. docs/formats.md describes it."""

import json
import math
import os
import struct
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from weakref import WeakSet

import numpy as np

from mofalr.errors import InputError
from mofalr.evaluation.evaluator import Answers, merged
from mofalr.pareto import Array

VERSION = 1
_NAME = b"mofalr checkpoint "
_FIRST_LINE = b"%s%d\n" % (_NAME, VERSION)
_HEAD = struct.Struct("<4sQI")  # kind, length, CRC-32 of the content
_WIDTHS = struct.Struct("<II")  # of a row, and of its part C
_FACTS, _ROWS = b"MFAC", b"MROW"
_SYNC_SECONDS = 1.0  # a killed process loses nothing anyway; this bounds what a power cut can take
_FAILED = "failed "  # and an evaluation's number: the name of a fact

_open_files: WeakSet[Any] = WeakSet()
if sys.platform != "win32":  # a forked process would hold the lock on, even after this one has been killed
    os.register_at_fork(after_in_child=lambda: [file.close() for file in _open_files])


class CheckpointError(InputError):
    """The file cannot serve this run."""


class CheckpointInUse(CheckpointError):
    """Another run has it open."""


def refusal(path: Path | None, fault: str) -> CheckpointError:
    return CheckpointError(
        f"The checkpoint {path} {fault}. The file was not changed. Name a new checkpoint. If you want to start from "
        f"the best designs of the old one, give {path} as the start."
    )


@dataclass
class Contents:
    facts: dict[str, Any] = field(default_factory=dict)
    blocks: list[tuple[Array, int]] = field(default_factory=list)  # rows of number, C, X and F; and the width of C
    length: int = 0  # in bytes, of the whole records
    is_damaged: bool = False  # whole records follow one that is not

    def evaluations(self) -> Answers:
        D = len(self.facts.get("run", {}).get("variables", ()))
        parts = [np.split(rows, [1, 1 + width, 1 + width + D], axis=1) for rows, width in self.blocks]
        answers = merged([Answers(numbers[:, 0].astype(int), X, F, C) for numbers, C, X, F in parts])
        if not self.facts.get("nan_has_width"):  # in such a run, a row of NaN did not tell the number of objectives
            answers.narrow_before = min(answers.numbers[~np.isnan(answers.F).all(axis=1)], default=math.inf)
        names = {number: f"{_FAILED}{number}" for number in answers.numbers[~answers.is_defined].tolist()}
        answers.failures = {number: self.facts[name] for number, name in names.items() if name in self.facts}
        return answers


def is_journal(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():  # reading a pipe would empty it
            with path.open("rb") as file:
                return file.read(len(_NAME)) == _NAME
    return False


def read_journal(path: Path) -> Contents:
    try:
        return parsed_journal(path.read_bytes(), path)
    except OSError as error:
        raise CheckpointError(f"Cannot read the checkpoint {path}: {error.strerror}.") from None


class Journal:
    """Open for one run. The file is not changed before the first record is added."""

    def __init__(self, path: Path) -> None:
        self.path, self._synced = path, time.monotonic()
        try:
            self._file = path.open("a+b", buffering=0)
        except OSError as error:
            raise CheckpointError(f"Cannot use the checkpoint {path}: {error.strerror}.") from None
        try:
            _open_files.add(self._file)
            self._lock()
            self._file.seek(0)
            self.contents = parsed_journal(self._file.readall(), path)
        except BaseException:
            self._file.close()
            raise
        self._is_trimmed = False

    def add_facts(self, facts: dict[str, Any]) -> None:
        """They take the place of earlier facts of the same names."""
        if new := {name: value for name, value in facts.items() if self.contents.facts.get(name) != value}:
            self._add(_FACTS, json.dumps(new).encode())
            self.contents.facts |= new

    def add_rows(self, answers: Answers) -> None:
        if answers.failures:
            self.add_facts({f"{_FAILED}{number}": what for number, what in answers.failures.items()})
        rows = np.concatenate([answers.numbers[:, None], answers.C, answers.X, answers.F], axis=1, dtype="<f8")
        self._add(_ROWS, _WIDTHS.pack(rows.shape[1], answers.C.shape[1]) + rows.tobytes())

    def close(self) -> None:
        with suppress(OSError, ValueError):  # it may be closed already
            os.fsync(self._file.fileno())
        self._file.close()

    def _add(self, kind: bytes, content: bytes) -> None:
        record = _HEAD.pack(kind, len(content), zlib.crc32(content)) + content
        if not self._is_trimmed:
            self._file.truncate(self.contents.length)  # drops a torn record
            record, self._is_trimmed = (b"" if self.contents.length else _FIRST_LINE) + record, True
        while record:
            record = record[self._file.write(record) :]
        if time.monotonic() > self._synced + _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def _lock(self) -> None:
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(2**31 - 2)  # a locked byte cannot be read by others, so it lies far out
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                # Unlike lockf, it is not lost when this process opens and closes the file again.
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise CheckpointInUse(f"Another run is using the checkpoint {self.path}.") from None
        except OSError:
            pass  # some network drives have no locks


def parsed_journal(content: bytes, path: Path) -> Contents:
    if _FIRST_LINE.startswith(content):  # new, or torn in its first line
        return Contents()
    if not content.startswith(_FIRST_LINE):
        fault = (
            "was written by a newer mofalr. Upgrade mofalr"
            if content.startswith(_NAME)
            else "is not a checkpoint. Name another file"
        )
        raise CheckpointError(f"{path} {fault}. The file was not changed.")
    found = Contents(length=len(_FIRST_LINE))
    try:
        while record := _record(content, found.length):
            kind, body = record
            if kind == _FACTS:
                found.facts |= json.loads(bytes(body))
            else:
                width, of_C = _WIDTHS.unpack_from(body)
                found.blocks.append((np.frombuffer(body, "<f8", offset=_WIDTHS.size).reshape(-1, width), of_C))
            found.length += _HEAD.size + len(body)
    except (ValueError, TypeError, struct.error):
        found.is_damaged = True
    found.is_damaged |= any(_record(content, place) for place in _possible_heads(content, found.length + 1))
    return found


def _record(content: bytes, place: int) -> tuple[bytes, memoryview] | None:
    if len(content) < place + _HEAD.size:
        return None
    kind, length, checksum = _HEAD.unpack_from(content, place)
    body = memoryview(content)[place + _HEAD.size :][:length]
    return (kind, body) if kind in (_FACTS, _ROWS) and len(body) == length and zlib.crc32(body) == checksum else None


def _possible_heads(content: bytes, start: int) -> Iterator[int]:
    for kind in (_FACTS, _ROWS):
        place = start - 1
        while (place := content.find(kind, place + 1)) >= 0:
            yield place
