"""The engine's way to the store. Trouble with the store becomes a notice, and never ends a study."""

from collections.abc import Iterable

from mofalr.result import Result
from mofalr.study.storage.scored_run import RunScores, ScoredRun
from mofalr.study.storage.store import Store, StoreError

_UNSAVED_BYTES = 100 * 10**6
_UNSAVED = "New results are shown, but they are not saved until the store works again."


class BufferedStore:
    """Holds on to the runs that the store refuses, on a full disk for example, and offers them again."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._unsaved: dict[str, ScoredRun] = {}
        self.trouble = ""

    @property
    def notices(self) -> list[str]:
        """What has happened to the store so far, oldest first. `trouble` is what is wrong with it now."""
        return self._store.notices

    def scores(self, keys: Iterable[str]) -> dict[str, RunScores]:
        keys = list(keys)
        unsaved = {key: run.scores for key in keys if (run := self._unsaved.get(key))}
        try:
            stored = self._store.scores(keys)
        except StoreError as error:
            self.trouble = f"{error} {_UNSAVED}"
            return unsaved
        if not self._unsaved:
            self.trouble = ""
        return stored | unsaved

    def result(self, key: str) -> Result | None:
        if run := self._unsaved.get(key):
            return run.result
        try:
            return self._store.result(key)
        except StoreError as error:
            self.trouble = str(error)
            return None

    def put(self, run: ScoredRun) -> None:
        self._unsaved[run.key] = run
        self.save()

    def save(self) -> None:
        """Only the engine's own thread calls this and `put`."""
        try:
            for key, run in list(self._unsaved.items()):
                self._store.put(run)
                del self._unsaved[key]
                self.trouble = ""
        except StoreError as error:
            self.trouble = f"{error} {_UNSAVED}"
            unsaved = sum(map(_bytes, self._unsaved.values()))
            while unsaved > _UNSAVED_BYTES:
                unsaved -= _bytes(self._unsaved.pop(next(iter(self._unsaved))))


def _bytes(run: ScoredRun) -> int:
    return run.result.X.nbytes + run.result.F.nbytes + run.scores.curve.nbytes
