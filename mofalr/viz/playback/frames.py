"""Which generations become frames, and what a frame holds."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from mofalr import limits
from mofalr.algorithms.base import Solutions
from mofalr.algorithms.mofa_lr.search import Trace
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.run import Step
from mofalr.spec import Method, budget_of
from mofalr.viz.front_shape import thinned
from mofalr.viz.playback.chunks import encode

MOVES = ("population", "opposition", "levy", "infeasible")  # a frame gives each firefly an index into these
OPERATORS = ("opposition", "levy", "mutation")
SHOWN_VARIABLES = 30
SHOWN_SOLUTIONS = 100

_MOST_FRAMES = 1_000
_FRAME_BYTES = limits.HISTORY_BYTES // 5  # leaves room for the decision-space view and the explanations
_OPENING = 30  # generations that are never left out, because most happens in them
_GROWTH = 1.05  # after them, a frame at least whenever the evaluations have grown so much: the clock is logarithmic


def frame_spacing(problem: Problem, method: Method) -> float:
    """The least number of evaluations from one frame to the next."""
    size = (method.params.population + method.params.archive) * (4 * (problem.n_objectives or 2) + 2) + 1_000
    size += (method.params.population + method.params.archive) * 8 * (problem.n_variables == 2)
    budget = budget_of(problem, method)
    early = _OPENING + 2 + max(0, math.log(budget / (_OPENING * method.params.population), _GROWTH))
    return budget / min(_MOST_FRAMES, max(20, _FRAME_BYTES // size - early))


def framed(problem: Problem, method: Method, steps: Iterable[Step]) -> Iterator[tuple[Step, bool]]:
    """Every generation, and whether it is a frame. A run is seeded, so this is the same each time."""
    spacing, last = frame_spacing(problem, method), 0
    for step in steps:
        is_frame = step.number <= _OPENING or step.evaluations - last >= min(spacing, (_GROWTH - 1) * last)
        is_frame = is_frame or step.evaluations == budget_of(problem, method)
        last = step.evaluations if is_frame else last
        yield step, is_frame


def moves(step: Step) -> Array:
    population, trace = step.generation.population, step.generation.trace
    made = np.zeros(len(population), dtype=np.uint8)
    if isinstance(trace, Trace):
        made[trace.flight.flown] = np.where(trace.flight.by_opposition[trace.flight.flown], 1, 2)
    made[population.violation > 0] = MOVES.index("infeasible")
    return made


def mutated(trace: object) -> Array:
    """The fireflies whose mutant was kept."""
    return (trace.mutation.tried[trace.mutation.kept] if isinstance(trace, Trace) else np.empty(0)).astype(np.uint16)


def supplied(trace: Trace) -> Array:
    """How many new archive members each of `OPERATORS` supplied in this generation."""
    flown = trace.flight.flown
    moved, mutants = trace.entered[: len(flown)], trace.entered[len(flown) :]
    by_opposition = np.count_nonzero(moved & trace.flight.by_opposition[flown])
    return np.array([by_opposition, np.count_nonzero(moved) - by_opposition, np.count_nonzero(mutants)])


def leader(step: Step) -> Solutions:
    """The x_best that the most fireflies followed in this generation, if the algorithm tells."""
    if not isinstance(trace := step.generation.trace, Trace):
        return step.generation.population[:0]
    leaders = trace.ranking.leaders
    rows = list(map(tuple, leaders.F.tolist()))
    return leaders[[rows.index(Counter(rows).most_common(1)[0][0])]]


def drawn(solutions: Solutions, problem: Problem) -> Array:
    """Objectives with their own signs, and NaN where they are undefined."""
    F = np.clip(solutions.F * problem.signs, -1e38, 1e38).astype(np.float32)
    F[solutions.violation == np.inf] = np.nan
    return F


def variable_chunks(problem: Problem, method: Method, steps: Iterable[Step]) -> Iterator[bytes]:
    """For each frame, positions as shares of each variable's range, in 16 bits."""
    domain = problem._domain
    lower, span = domain.lower[:SHOWN_VARIABLES], (domain.upper - domain.lower)[:SHOWN_VARIABLES]

    def shares(X: Array) -> Array:
        return np.round((X[:, :SHOWN_VARIABLES] - lower) / np.where(span > 0, span, 1) * 65_535).astype(np.uint16)

    for step, is_frame in framed(problem, method, steps):
        if is_frame:
            population = shares(step.generation.population.X[:SHOWN_SOLUTIONS])
            yield encode({}, population=population, archive=shares(thinned(step.best().X, SHOWN_SOLUTIONS)))
