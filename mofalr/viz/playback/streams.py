"""Background work that lasts only while a browser asks for it, and takes turns with everyone else's.

One stream computes at a time: more would only fight over Python's interpreter lock and slow the pages down. The turn
goes to the stream that has had the least time, so a newcomer is served at once and a huge run holds nobody up.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice

from mofalr.errors import InputError

Pause = Callable[..., None]  # given a function that blocks for a moment, it waits until that is true

SLICE_SECONDS = 0.02
PARK_SECONDS = 1.0  # unasked for this long, a stream stops computing
QUIT_SECONDS = 15.0  # and after this long it frees its thread; asked again, it replays to where it was
MEMORY = 1_500e6  # bytes of working memory for all large streams together: two of the largest
_PAGE_SECONDS = 0.2
_SMALL = 20e6  # a stream that needs less never waits for memory


class _Abandoned(BaseException):
    """Unwinds a run that nobody watches. Not an `Exception`, so that nothing on the way catches it."""


class _Turns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[threading.Event, float] = {}
        self._taken = False

    def take(self, seconds_had: float) -> None:
        with self._lock:
            if not self._taken:
                self._taken = True
                return
            mine = threading.Event()
            self._waiting[mine] = seconds_had
        mine.wait()

    def give(self) -> None:
        with self._lock:
            if self._waiting:
                neediest = min(self._waiting, key=self._waiting.__getitem__)
                del self._waiting[neediest]
                neediest.set()
            else:
                self._taken = False

    def is_due(self, seconds_had: float) -> bool:
        with self._lock:
            return any(other < seconds_had for other in self._waiting.values())


class _Memory:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._free = MEMORY

    def take(self, amount: float) -> bool:
        with self._lock:
            fits = amount <= self._free
            self._free -= amount * fits
            return fits

    def give(self, amount: float) -> None:
        with self._lock:
            self._free += amount


_turns, _memory = _Turns(), _Memory()
_pages_began: dict[int, float] = {}  # by thread


@contextmanager
def ahead_of_streams() -> Iterator[None]:
    """Streams slow down for the first moments of this, so that a page answers promptly on a busy server."""
    _pages_began[threading.get_ident()] = time.monotonic()
    try:
        yield
    finally:
        del _pages_began[threading.get_ident()]


class Stream:
    """The chunks that `produce` has yielded so far. It must yield the same ones each time, and call `pause` often."""

    def __init__(self, produce: Callable[[Pause], Iterator[bytes]], memory: float = 0) -> None:
        self.chunks: list[bytes] = []
        self.done = False
        self.message = ""  # why it waits, or why it failed
        self._produce = produce
        self._memory = memory if memory >= _SMALL else 0
        self._lock = threading.Lock()
        self._working = False
        self._wanted_at = self._turn_began = self._seconds_had = 0.0

    @property
    def is_idle(self) -> bool:
        return self._unasked_for() > PARK_SECONDS

    def want(self) -> None:
        self._wanted_at = time.monotonic()
        with self._lock:
            if self.done or self._working:
                return
            if not _memory.take(self._memory):
                self.message = (
                    "This run is waiting for other very large runs to finish. A smaller run would start at once."
                )
                return
            self.message, self._working = "", True
        threading.Thread(target=self._work, name="mofalr-stream", daemon=True).start()

    def wait(self) -> None:
        while not self.done:
            self.want()
            time.sleep(0.02)

    def _work(self) -> None:
        self._take_turn()
        try:
            for chunk in islice(self._produce(self._pause), len(self.chunks), None):
                self.chunks.append(chunk)
            self.done = True
        except _Abandoned:
            pass
        except InputError as error:
            self.message, self.done = str(error), True
        except Exception:
            logging.getLogger("mofalr").exception("A run failed")
            self.message, self.done = "The run failed. The server's log has the details.", True
        finally:
            _turns.give()
            _memory.give(self._memory)
            self._working = False

    def _take_turn(self) -> None:
        _turns.take(self._seconds_had)
        self._turn_began = time.monotonic()

    def _unasked_for(self) -> float:
        return time.monotonic() - self._wanted_at

    def _wait_outside(self, has_happened: Callable[[], bool]) -> None:
        """For another process, and without the turn, however long that takes."""
        self._seconds_had += time.monotonic() - self._turn_began
        _turns.give()
        try:
            while self.is_idle or not has_happened():
                if self._unasked_for() >= QUIT_SECONDS:
                    raise _Abandoned
                time.sleep(0.01)
        finally:
            self._take_turn()

    def _pause(self, until: Callable[[], bool] | None = None) -> None:
        if until is not None:
            return self._wait_outside(until)
        now = time.monotonic()
        if now - max(_pages_began.copy().values(), default=-_PAGE_SECONDS) < _PAGE_SECONDS:
            time.sleep(0.003)
        if now - self._turn_began < SLICE_SECONDS:
            return
        self._seconds_had += now - self._turn_began
        self._turn_began = now
        while self.is_idle or _turns.is_due(self._seconds_had):
            _turns.give()
            while PARK_SECONDS < self._unasked_for() < QUIT_SECONDS:
                time.sleep(0.05)
            self._take_turn()
            if self._unasked_for() >= QUIT_SECONDS:
                raise _Abandoned
            if not self.is_idle:
                return
