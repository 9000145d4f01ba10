"""Finished runs, in one SQLite file. Each is written in a transaction of its own, so a crash loses none."""

import itertools
import os
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from platformdirs import user_data_path

from mofalr.result import Result
from mofalr.study.storage.rescue import sound_rows
from mofalr.study.storage.scored_run import RunScores, ScoredRun
from mofalr.study.storage.store_file import (
    FORMAT,
    ForeignFile,
    StoreError,
    UnusableStore,
    check_header,
    connect,
    is_damage,
    prepare,
)
from mofalr.study.storage.stored_rows import RunRow, SetRow, as_rows, sound_run

__all__ = ["DEFAULT_LIMIT", "FORMAT", "Store", "StoreEntry", "StoreError", "UnusableStore"]
__all__ += ["default_path", "default_store", "temporary_store"]

T = TypeVar("T")

DEFAULT_LIMIT = 500 * 10**6  # bytes; a store that the user names has no limit
_BOTH_ROWS = "SELECT runs.*, sets.* FROM runs LEFT JOIN sets ON sets.key = runs.key"


@dataclass(frozen=True, eq=False)
class StoreEntry:
    """A run as the store lists it. It may be from any version, so its description is left as text.

    A damaged run has only its key.
    """

    key: str
    description: str = "{}"
    variables: int | None = None
    objectives: int | None = None
    undefined: int | None = None
    scores: RunScores | None = None


class Store:
    """Safe to share between threads, and its file between processes. With no path it lasts until it is closed.

    It follows whatever file is at its path, and mends a damaged one. `notices` tells of that, oldest first.
    Without `check`, a file that cannot be used is refused only at each use.
    """

    _db: sqlite3.Connection

    def __init__(
        self, path: Path | None = None, limit: int | None = None, *, read_only: bool = False, check: bool = True
    ) -> None:
        self.path, self.limit, self._read_only = path, limit, read_only
        self.notices: list[str] = []
        self._lock = threading.Lock()
        self._file = path  # None while the runs are in a temporary file
        self._is_open = self._is_closed = False
        self._opened: os.stat_result | None = None  # the file, when it was opened
        self._left: os.stat_result | None = None  # and after our last use of it
        self._version = 0  # changes when another connection has written to it
        self._damaged: set[str] = set()  # keys that a notice has told of
        if check:
            self._use(lambda: None)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            self._disconnect()

    def __len__(self) -> int:
        return self._use(lambda: self._number("SELECT count(*) FROM runs"))

    def scores(self, keys: Iterable[str]) -> dict[str, RunScores]:
        """The records of those keys that are stored and sound."""
        keys = list(keys)

        def read() -> dict[str, RunScores]:
            found = self._read(keys, lambda run: run.scores)
            if found and self.limit:
                with suppress(sqlite3.OperationalError), self._db:  # a full disk must not get in the way of reading
                    self._db.executemany("UPDATE runs SET used = ? WHERE key = ?", ((time.time(), k) for k in found))
            return found

        return self._use(read)

    def result(self, key: str) -> Result | None:
        return self._use(lambda: self._read([key], lambda run: run.result).get(key))

    def runs(self, prefix: str = "") -> list[StoreEntry]:
        """Every run whose key starts with `prefix`, in the order of storing. Listing does not count as use."""
        query = f"{_BOTH_ROWS} WHERE substr(runs.key, 1, ?) = ? ORDER BY runs.rowid"
        return self._use(lambda: [_entry(*_split(both)) for both in self._db.execute(query, (len(prefix), prefix))])

    def put(self, run: ScoredRun) -> None:
        """It takes the place of any run with the same key, which may be damaged."""

        def write() -> None:
            with self._db:
                self._insert(*as_rows(run))
                while self.limit and self._size() > self.limit:
                    oldest = "DELETE FROM runs WHERE key = (SELECT key FROM runs ORDER BY used, rowid LIMIT 1)"
                    if not self._db.execute(oldest).rowcount:
                        break
            self._damaged.discard(run.key)

        self._use(write)

    def clear(self) -> None:
        def delete() -> None:
            if self._file != self.path:
                raise StoreError(f"{self.path} is damaged and cannot be replaced, so it was not cleared.")
            with self._db:
                self._db.execute("DELETE FROM runs")

        self._use(delete)

    def _read(self, keys: list[str], part: Callable[[ScoredRun], T]) -> dict[str, T]:
        found, damaged = {}, set()
        with self._db:
            self._db.execute("BEGIN")  # one lock on the file for all of them
            for key in keys:
                if both := self._db.execute(f"{_BOTH_ROWS} WHERE runs.key = ?", (key,)).fetchone():
                    if (run := sound_run(*_split(both))) and run.key == key:
                        found[key] = part(run)
                    else:
                        damaged.add(key)
        if count := len(damaged - self._damaged):
            self.notices.append(
                f"The store {self.path} has {_runs(count, 'damaged')}. A damaged run is not used: a study that needs "
                "it computes it again."
            )
        self._damaged |= damaged
        return found

    def _insert(self, row: RunRow, final: SetRow) -> None:
        self._db.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?)", row)
        self._db.execute("INSERT OR REPLACE INTO sets VALUES (?, ?, ?, ?, ?, ?)", final)

    def _number(self, query: str) -> int:
        return int(self._db.execute(query).fetchone()[0])

    def _size(self) -> int:
        pages = self._number("PRAGMA page_count") - self._number("PRAGMA freelist_count")
        return pages * self._number("PRAGMA page_size")

    def _use(self, action: Callable[[], T]) -> T:
        """Every use of the file goes through here. If it meets damage, it is tried again on the rescued runs."""
        where = self.path or "in the temporary folder"
        with self._lock:
            if self._is_closed:
                raise StoreError(f"The store {where} has been closed.")
            try:
                try:
                    self._follow_file()
                    return action()
                except (sqlite3.Error, UnicodeDecodeError) as error:
                    if not (self._file and is_damage(error)):
                        raise
                self._rescue(self._file)
                return action()
            except (sqlite3.Error, UnicodeDecodeError, OSError) as error:
                raise StoreError(f"Cannot use the store {where}: {getattr(error, 'strerror', error)}.") from None
            finally:
                self._left = _status(self._file)

    def _follow_file(self) -> None:
        """Open the file, also if it has been deleted, replaced or changed since our last use of it."""
        now, thorough = _status(self._file), True
        if self._is_open and not self._file:
            return
        if self._is_open and now and self._left and _is_same_file(now, self._opened):
            if (now.st_size, now.st_mtime_ns) == (self._left.st_size, self._left.st_mtime_ns):
                return
            # Checking every page takes long, and there is no need if the change was another process's new run.
            thorough = self._number("PRAGMA data_version") == self._version
        had_file = self._opened is not None
        if had_file and self._file and not now:
            self._file.parent.mkdir(parents=True, exist_ok=True)
        if self._open(thorough) and had_file:
            self.notices.append(f"The store {self.path} was moved, emptied or deleted, so a new one was started there.")

    def _open(self, thorough: bool = True) -> bool:
        """True if the store is new."""
        self._disconnect()
        self._db = connect(self._file)
        try:
            self._opened = _status(self._file)
            is_new = prepare(self._db, self._file, read_only=self._read_only and bool(self._file), thorough=thorough)
            self._version = self._number("PRAGMA data_version")
        except BaseException:
            self._db.close()  # Windows cannot move a file that is open
            raise
        self._is_open = True
        return is_new

    def _disconnect(self) -> None:
        if self._is_open:
            self._db.close()
        self._is_open = False

    def _rescue(self, file: Path) -> None:
        """Carry the sound runs over into a new store. The damaged file is kept, and is never written to."""
        self._disconnect()
        if not _is_same_file(_status(file), self._opened):  # another process was quicker
            self._open()
            return
        try:
            check_header(file)
        except ForeignFile:  # it may be a store that has lost its header, and reading it does no harm
            if not (self._read_only and any(sound_rows(file))):
                raise
        if not self._read_only and (kept := _moved_aside(file)):
            try:
                rescued = self._refill(kept)
            except (sqlite3.Error, OSError):  # such as a full disk
                self._disconnect()
                kept.replace(file.resolve())
            else:
                with suppress(OSError):
                    shutil.copymode(kept, file)
                self.notices.append(f"The store {self.path} was damaged, so it was moved to {kept}. {rescued}")
                return
        self._file = None
        unsaved = " It cannot be replaced, so new runs are lost when mofalr stops." * (not self._read_only)
        self.notices.append(f"The store {self.path} is damaged, and was left untouched. {self._refill(file)}{unsaved}")

    def _refill(self, damaged: Path) -> str:
        """Start anew with the sound runs of that file, and say how many there were."""
        self._open()
        with self._db:
            for row, final in sound_rows(damaged):
                self._insert(row, final)
        runs = _runs(self._number("SELECT count(*) FROM runs"), "undamaged")
        return f"{runs} could be rescued. The other runs are computed again when a study needs them."


def default_path() -> Path:
    return Path(os.environ.get("MOFALR_STORE") or user_data_path("mofalr", appauthor=False) / "runs.sqlite")


def default_store(*, check: bool = True) -> Store:
    """The user's own store, which drops the runs that were used longest ago to stay within its limit."""
    path = default_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError(f"Cannot use the store {path}: {error.strerror}.") from None
    return Store(path, DEFAULT_LIMIT, check=check)


def temporary_store() -> Store:
    return Store(None, DEFAULT_LIMIT)


def _split(both: tuple[object, ...]) -> tuple[RunRow, SetRow]:
    return RunRow._make(both[: len(RunRow._fields)]), SetRow._make(both[len(RunRow._fields) :])


def _entry(row: RunRow, final: SetRow) -> StoreEntry:
    if not (run := sound_run(row, final)):
        return StoreEntry(str(row.key))
    return StoreEntry(row.key, run.description, final.variables, final.objectives, final.undefined, run.scores)


def _runs(count: int, kind: str) -> str:
    return f"{count:,} {kind} run{'s' * (count != 1)}"


def _status(file: Path | None) -> os.stat_result | None:
    try:
        return file.stat() if file else None
    except OSError:
        return None


def _is_same_file(one: os.stat_result | None, other: os.stat_result | None) -> bool:
    return bool(one and other and os.path.samestat(one, other))


def _moved_aside(file: Path) -> Path | None:
    """Its new path, or None if it may not be moved. A link to it stays, and will lead to the new store."""
    real = file.resolve()
    names = (f"{real.name}.damaged" + f"-{n}" * (n > 1) for n in itertools.count(1))
    free = next(path for path in map(real.with_name, names) if not os.path.lexists(path))
    try:
        return real.rename(free) if os.access(real, os.W_OK) else None
    except OSError:
        return None
