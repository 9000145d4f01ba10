"""Writing a file whole or not at all. Every output goes through `write_file`."""

import errno
import os
import secrets
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from mofalr.errors import InputError


def write_file(path: Path, content: bytes) -> None:
    """If this fails, an earlier file at `path` is as it was.

    A pipe or a device has no earlier content to lose, and is written directly.
    """
    check_writable(path)
    try:
        if stream := _own_stream(path):
            stream.flush()
            with os.fdopen(os.dup(stream.fileno()), "wb") as file:  # opening it by name would empty it
                file.write(content)
        elif is_stream(path):
            path.write_bytes(content)
        elif not _replaced(_real(path), content):
            _overwrite(path, content)
    except OSError as error:
        kept = " The earlier file is unchanged." * (os.path.isfile(path) and not is_stream(path))  # noqa: PTH113
        raise InputError(_failure(path, error) + kept) from None


def check_writable(path: Path) -> None:
    """Call this before the work starts, so that a bad path costs no result."""
    try:
        if fault := "" if is_stream(path) else _fault(_real(path)):
            raise InputError(f"Cannot write {path}: {fault}.")
    except OSError as error:
        raise InputError(_failure(path, error)) from None


def is_stream(path: Path) -> bool:
    """Whether it is a pipe, a device, or this process's standard output or error."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return bool(_own_stream(path)) or not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _own_stream(path: Path) -> TextIO | None:
    """Standard output or error, if `path` leads there, as /dev/stdout does."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        with suppress(OSError, ValueError):
            status = os.fstat(stream.fileno())
            if status.st_ino and os.path.samestat(status, path.stat()):  # on Windows, devices have no number
                return stream
    return None


def _failure(path: Path, error: OSError) -> str:
    hint = " If another program, such as Excel, has the file open, close the file in that program." * isinstance(
        error, PermissionError
    )
    return f"Cannot write {path}: {error.strerror}.{hint}"


def _real(path: Path) -> Path:
    """The file that a link leads to, which need not exist yet."""
    real = Path(os.path.realpath(path))
    if real.is_symlink():
        raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
    return real


def _fault(path: Path) -> str:
    if path.is_dir():
        return "it is a folder"
    if not path.parent.is_dir():
        return f"the folder {path.parent} does not exist"
    if path.exists():
        if not os.access(path, os.W_OK):
            return "permission denied"
        os.close(os.open(path, os.O_WRONLY))  # on Windows, this fails while Excel has the file open
        return ""
    return "" if os.access(path.parent, os.W_OK) else "permission denied"


def _replaced(path: Path, content: bytes) -> bool:
    """A draft beside the file takes its name only once all of it is on the disk. False if the folder forbids that."""
    if not os.access(path.parent, os.W_OK):
        return False
    draft = path.with_name(f".mofalr-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            if path.exists():
                _copy_rights(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        # It is another user's file in a shared folder, or is mounted on its own into a container.
        if error.errno in (errno.EPERM, errno.EBUSY) and path.exists():
            return False
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
    return True


def _overwrite(path: Path, content: bytes) -> None:
    """Write over a file that cannot be replaced. It keeps its room on the disk, so its content can be put back."""
    earlier = path.read_bytes()
    try:
        _write_from_start(path, content)
    except BaseException:
        _write_from_start(path, earlier)
        raise


def _write_from_start(path: Path, content: bytes) -> None:
    with path.open("r+b") as file:
        file.write(content)
        file.truncate()
        os.fsync(file.fileno())


def _copy_rights(source: Path, target: Path) -> None:
    """As far as the system allows: a user may not give a file away, and a USB stick may know no rights at all."""
    status = source.stat()
    for owner in (-1, status.st_uid) if sys.platform != "win32" else ():
        with suppress(OSError):
            os.chown(target, owner, status.st_gid)
    with suppress(OSError):
        shutil.copymode(source, target)
