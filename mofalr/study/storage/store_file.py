"""The store's SQLite file: making one, and telling a sound one from one that is damaged, newer or not ours."""

import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

from mofalr.errors import InputError

FORMAT = 1
_APPLICATION = 0x4D4F4641  # "MOFA": tells our files from other SQLite files
_PATIENCE = 20  # seconds to wait for another process that is writing
_MOST_FORMATS = 255

# Scores and solutions lie apart, so that noting a run's use does not rewrite the large part.
_SCHEMA = f"""
PRAGMA auto_vacuum = FULL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    key TEXT PRIMARY KEY, description TEXT NOT NULL, curve BLOB NOT NULL,
    points INTEGER NOT NULL, seconds REAL NOT NULL, used REAL NOT NULL);
CREATE INDEX IF NOT EXISTS runs_by_use ON runs (used);
CREATE TABLE IF NOT EXISTS sets (
    key TEXT PRIMARY KEY REFERENCES runs ON DELETE CASCADE, variables INTEGER NOT NULL, objectives INTEGER NOT NULL,
    evaluations INTEGER NOT NULL, undefined INTEGER NOT NULL, solutions BLOB NOT NULL);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""
# Any other error is about the file's surroundings, such as a full disk or a lock.
_DAMAGE = {
    *(sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR),
    *(sqlite3.SQLITE_CONSTRAINT, sqlite3.SQLITE_TOOBIG),
}


class StoreError(InputError):
    """The store cannot be read or written just now."""


class UnusableStore(StoreError):
    """The file is newer, or no store at all. Nothing is written to it."""


class ForeignFile(UnusableStore):
    """The file does not begin as a store does."""


class Damage(sqlite3.DatabaseError):
    """SQLite can read the file, but it is not a sound store. `check_header` tells whether it ever was one."""


def is_damage(error: Exception) -> bool:
    """SQLite's own message may quote damaged bytes, which Python then cannot decode."""
    return isinstance(error, Damage | UnicodeDecodeError) or getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE


def connect(path: Path | None) -> sqlite3.Connection:
    """With no path, to a temporary file."""
    db = sqlite3.connect(path.absolute() if path else "", timeout=_PATIENCE, check_same_thread=False)
    db.text_factory = lambda text: text.decode(errors="replace")  # a damaged text then fails its checksum
    db.execute("PRAGMA foreign_keys = ON")
    return db


def prepare(db: sqlite3.Connection, path: Path | None, *, read_only: bool = False, thorough: bool = True) -> bool:
    """Make the tables in an empty file, or check those that are there. True if they were made."""
    db.execute(f"PRAGMA query_only = {read_only}")
    marks = "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    application, version, tables = db.execute(marks).fetchone()
    # SQLite takes a file of one byte for an empty database.
    if (application, version, tables) == (0, 0, 0) and not (read_only or (path and path.stat().st_size == 1)):
        db.executescript(_SCHEMA)
        return True
    if application == _APPLICATION:
        _check_format(path, version)
    if (application, version) != (_APPLICATION, FORMAT) or not _our_layout() <= _layout(db):
        raise Damage
    if thorough and db.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        raise Damage
    if thorough and path and _header(path)[18] > 2:  # SQLite would take the file for read-only
        raise Damage
    return False


def check_header(path: Path) -> None:
    """Refuse a file, unless its first bytes show that it is a store of our format."""
    header = _header(path)
    if (int.from_bytes(header[68:72]) ^ _APPLICATION).bit_count() > 1:  # one bit may have flipped
        raise ForeignFile(
            f"{path} is not a mofalr store, or is too damaged to be recognised. It was left untouched. "
            "Move it away, and a new store will take its place."
        )
    _check_format(path, int.from_bytes(header[60:64]))


def _check_format(path: Path | None, version: int) -> None:
    """A number that is one bit away from ours is damaged, unless a real format could have it."""
    if version > FORMAT and (version <= _MOST_FORMATS or (version ^ FORMAT).bit_count() > 1):
        raise UnusableStore(
            f"{path} has format {version}, from a newer mofalr. This version reads only format {FORMAT}, so the file "
            "was left untouched. Upgrade mofalr, or use another store."
        )


def _header(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(100)


def _layout(db: sqlite3.Connection) -> set[tuple[str, ...]]:
    return {tuple(str(sql).split()) for (sql,) in db.execute("SELECT sql FROM sqlite_master")}


@cache
def _our_layout() -> set[tuple[str, ...]]:
    with closing(sqlite3.connect(":memory:")) as db:
        db.executescript(_SCHEMA)
        return _layout(db)
