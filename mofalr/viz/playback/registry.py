"""The recordings that visitors hold. Equal runs share one, and one that nobody holds is freed."""

import hashlib
import threading
from weakref import WeakValueDictionary

from mofalr.pareto import Array
from mofalr.scoring import scorer_for
from mofalr.spec import RunSpec
from mofalr.viz.playback.recording import Recording
from mofalr.viz.playback.streams import Stream

_recordings: WeakValueDictionary[str, Recording] = WeakValueDictionary()
_lock = threading.Lock()


def recording_of(spec: RunSpec, front: Array | None = None) -> Recording:
    """`front`, if given, is the reference for IGD in place of the problem's own."""
    # Only someone who already knows the whole run, a user's formulas included, can work out its token.
    scorer_key = hashlib.sha256(repr(spec.problem).encode() + (b"" if front is None else front.tobytes())).hexdigest()
    token = hashlib.sha256(f"{scorer_key}{spec.method}".encode()).hexdigest()[:32]
    if (known := _recordings.get(token)) is not None:
        return known
    recording = Recording(token, scorer_key, spec, scorer_for(spec.problem.build(), front))
    with _lock:
        return _recordings.setdefault(token, recording)


def find_stream(token: str, name: str) -> Stream | None:
    recording = _recordings.get(token)
    return None if recording is None else recording.stream(name)
