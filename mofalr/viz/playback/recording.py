"""One run's frames, curve and result, filled in as the run is watched.

Visitors with equal runs share one recording, and one that nobody holds is freed.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from weakref import WeakValueDictionary

import numpy as np

from mofalr.algorithms.base import Solutions, joined
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.algorithms.mofa_lr.search import Trace
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.run import Result, origin_warning, with_warnings
from mofalr.scoring import Scorer, best_igd, scorer_for
from mofalr.spec import Method, RunSpec, budget_of
from mofalr.study.analysis.measures import default_target
from mofalr.viz.playback import frames
from mofalr.viz.playback.chunks import encode
from mofalr.viz.playback.explain import explanation_chunks
from mofalr.viz.playback.streams import Pause, Stream
from mofalr.viz.playback.viewport import Viewport
from mofalr.viz.theme import Json

_CACHED_FIREFLIES = 4
_FLOOR_AFTER = 8  # frames; finding the best IGD takes a moment, for which playback should not wait
_FLOOR_POINTS = 50_000  # with a larger reference front it would take too long


@dataclass
class RecordedRun:
    curve: dict[int, tuple[int, float | None]] = field(default_factory=dict)  # generation → evaluations, score
    result: Result | None = None


class Recording:
    def __init__(self, token: str, scorer_key: str, spec: RunSpec, scorer: Scorer) -> None:
        self.token, self.spec, self.scorer = token, spec, scorer
        self.scorer_key = scorer_key  # equal for runs whose scores can be compared
        self.problem = spec.problem.build()
        self.budget = budget_of(self.problem, spec.method)
        self.population = min(spec.method.params.population, self.budget)
        self.recorded = RecordedRun()
        self.is_mofa_lr = isinstance(spec.method.params, Params)
        # The streams do not refer back to the recording, so it is freed as soon as no visitor holds it.
        self.frames = Stream(
            partial(_frame_chunks, self.problem, spec.method, scorer, self.recorded), self.spec.working_memory
        )
        self.variables = Stream(partial(frames.variable_chunks, self.problem, spec.method), self.spec.working_memory)
        self._fireflies: OrderedDict[str, Stream] = OrderedDict()

    @property
    def measure(self) -> str:
        return "Hypervolume" if self.scorer.front is None else "IGD"

    @property
    def target(self) -> float | None:
        """A score that counts as converged, as in studies."""
        is_known = not self.scorer.why_no_hv if self.scorer.front is None else len(self.scorer.front) <= _FLOOR_POINTS
        return default_target(self.problem, self.scorer) if is_known else None

    def curve(self) -> list[tuple[int, int, float | None]]:
        """Generation, evaluations and score of each frame so far."""
        return [(generation, *point) for generation, point in self.recorded.curve.copy().items()]

    def stream(self, name: str) -> Stream | None:
        """By name: "frames", "variables", or a firefly's index for the explanation of its moves."""
        if name in ("frames", "variables"):
            return self.frames if name == "frames" else self.variables
        is_index = name.isascii() and name.isdigit() and len(name) < 5
        if not (self.is_mofa_lr and is_index and int(name) < self.population):
            return None
        produce = partial(explanation_chunks, self.problem, self.spec.method, int(name))
        stream = self._fireflies.setdefault(name, Stream(produce, self.spec.working_memory))
        self._fireflies.move_to_end(name)
        # Only idle ones go: the others may be what another visitor is waiting for.
        for old in [other for other, waiting in self._fireflies.items() if waiting.is_idle][:-_CACHED_FIREFLIES]:
            del self._fireflies[old]
        return stream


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


def _followed(population: Solutions) -> Array:
    """The feasible fireflies, if there are any: an infeasible one can lie absurdly far away."""
    feasible = population.violation == 0
    return population.F[feasible if feasible.any() else population.violation < np.inf]


def _frame_chunks(
    problem: Problem, method: Method, scorer: Scorer, recorded: RecordedRun, pause: Pause
) -> Iterator[bytes]:
    view = Viewport(scorer)
    supplied = np.zeros(len(frames.OPERATORS), dtype=int)
    has_floor = scorer.front is not None and len(scorer.front) <= _FLOOR_POINTS
    for step, is_frame in frames.replay(problem, method, pause):
        population, trace = step.generation.population, step.generation.trace
        if isinstance(trace, Trace):
            supplied += frames.supplied(trace)
        if not is_frame:
            continue
        best = step.best()
        score = scorer.progress(best.F * problem.signs, best.violation)
        recorded.curve[step.number] = (step.evaluations, score)
        header: Json = {"generation": step.number, "evaluations": step.evaluations, "score": score}
        header |= {"boxes": view.boxes(_followed(population), best.F)}
        if has_floor and (step.number >= _FLOOR_AFTER or step.evaluations == budget_of(problem, method)):
            header["floor"] = best_igd(scorer, method.params.archive)
        if isinstance(trace, Trace):
            header |= {"opposition": float(trace.flight.by_opposition.mean()), "supplied": supplied.tolist()}
        shown = joined(population, best, frames.leader(step))
        arrays = {"F": frames.drawn(shown, problem), "moves": frames.moves(step), "mutated": frames.mutated(trace)}
        if problem.n_variables == 2:
            arrays["X"] = np.clip(shown.X, -1e38, 1e38).astype(np.float32)
        yield encode(header | {"archived": len(best)}, **arrays)
    recorded.result = with_warnings(step.result(problem), origin_warning(problem, method), scorer.why_no_hv)
