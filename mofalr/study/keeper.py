"""The engine's way to the store. Trouble with the store becomes a notice, and never ends a study."""

from collections.abc import Iterable

from mofalr.run import Result
from mofalr.study.record import Outcome, Record
from mofalr.study.store import Store, StoreError

_UNSAVED_BYTES = 100 * 10**6


class Keeper:
    """Holds on to the runs that the store refuses, on a full disk for example, and offers them again."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._unsaved: dict[str, Outcome] = {}
        self.trouble = ""

    def records(self, keys: Iterable[str]) -> dict[str, Record]:
        keys = list(keys)
        held = {key: outcome.record for key in keys if (outcome := self._unsaved.get(key))}
        try:
            return self._store.records(keys) | held
        except StoreError as error:
            self.trouble = str(error)
            return held

    def result(self, key: str) -> Result | None:
        if outcome := self._unsaved.get(key):
            return outcome.result
        try:
            return self._store.result(key)
        except StoreError as error:
            self.trouble = str(error)
            return None

    def keep(self, outcome: Outcome) -> None:
        self._unsaved[outcome.key] = outcome
        self.save()

    def save(self) -> None:
        """Only the engine's own thread calls this and `keep`."""
        try:
            for key, outcome in list(self._unsaved.items()):
                self._store.put(outcome)
                del self._unsaved[key]
                self.trouble = ""
        except StoreError as error:
            self.trouble = f"{error} New results are shown, but are not saved while this lasts."
            held = sum(map(_bytes, self._unsaved.values()))
            while held > _UNSAVED_BYTES:
                held -= _bytes(self._unsaved.pop(next(iter(self._unsaved))))


def _bytes(outcome: Outcome) -> int:
    return outcome.result.X.nbytes + outcome.result.F.nbytes + outcome.record.curve.nbytes
