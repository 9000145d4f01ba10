"""What a study keeps of one run, the key that it is kept under, and how it is computed."""

import hashlib
import json
import math
import time
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.pareto import Array
from mofalr.plugins.registry import REGISTERED
from mofalr.problems import PROBLEMS
from mofalr.result import Result
from mofalr.run import generations
from mofalr.scoring import PILOT_REVISION, problem_scorer
from mofalr.spec import RunSpec, budget_of, parameters_of

SCORING_REVISION = 2  # raise it when a score or the checkpoints change, so that stored results are not reused
COARSE_REVISION = 1  # of 1.0.0: the same scores, but a checkpoint only at each fiftieth of the budget
_PER_TENFOLD = 21  # checkpoints
_FIRST_CHECKPOINT = 100  # evaluations


@dataclass(frozen=True, eq=False, slots=True)
class RunScores:
    """A finished run without its solutions: small enough to hold by the thousand."""

    curve: Array  # one row for each generation that was scored: evaluations, IGD, hypervolume; NaN where undefined
    points: int
    seconds: float  # CPU time of the search, without scoring
    is_coarse: bool = False  # then only its final scores count

    @property
    def evaluations(self) -> int:
        return int(self.curve[-1, 0])

    @property
    def igd(self) -> float | None:
        return _defined(self.curve[-1, 1])

    @property
    def hv(self) -> float | None:
        return _defined(self.curve[-1, 2])


@dataclass(frozen=True, eq=False)
class ScoredRun:
    """All that a worker sends back, and all that the store keeps."""

    description: str
    scores: RunScores
    result: Result

    @property
    def key(self) -> str:
        return _digest(self.description)


def describe(spec: RunSpec, scoring_revision: int | None = None) -> str:
    """Everything that decides a run's result, in the one spelling that equal runs share."""
    problem = spec.problem
    unused = {(each.name, each.default) for each in parameters_of(spec.method.algorithm).values() if each.is_late}
    facts: dict[str, Any] = {
        "problem": problem.name,
        "variables": problem.variables,
        "problem_revision": _digest(problem.definition) if problem.definition else PROBLEMS[problem.name].revision,
        "algorithm": spec.method.algorithm,
        "revision": get_algorithm(spec.method.algorithm).revision,
        "settings": dict(spec.method.settings().items() - unused),
        "scoring_revision": scoring_revision or SCORING_REVISION,
    }
    if problem.objectives:
        facts["objectives"] = problem.objectives
    if registered := REGISTERED.algorithms.get(spec.method.algorithm):
        facts["plugin"] = registered.digest
    if problem.build().front is None:  # a pilot run then sets the hypervolume's box
        facts["pilot_revision"] = PILOT_REVISION
        if problem_scorer(problem.build()).why_no_hv:  # 1.0.0 stored a hypervolume even then
            facts["hypervolume"] = False
        if problem.build()._pilot:  # a plug-in's function may be noisy, and its pilot then differs each time
            facts["box"] = hashlib.sha256(problem.build()._pilot.F.tobytes()).hexdigest()
    return json.dumps(facts, sort_keys=True, separators=(",", ":"))


def key_of(spec: RunSpec, scoring_revision: int | None = None) -> str:
    return _digest(describe(spec, scoring_revision))


@lru_cache(maxsize=64)
def checkpoints(budget: int) -> Array:
    """Counts of evaluations, evenly spaced on a logarithmic scale up to the budget."""
    first = min(_FIRST_CHECKPOINT, budget / 10)
    return np.geomspace(first, budget, math.ceil(_PER_TENFOLD * math.log10(budget / first)) + 1).round(6)


def compute(spec: RunSpec) -> ScoredRun:
    """Run `spec`, scoring its initial population, and the last generation to end by each checkpoint."""
    problem = spec.problem.build()
    scorer, due = problem_scorer(problem), checkpoints(budget_of(problem, spec.method)).tolist()
    # No measure reads the curve of hypervolume where there is one of IGD, and with many objectives it is dear.
    on_the_way = replace(scorer, why_no_hv="unread") if scorer.front is not None and len(scorer.span) > 3 else scorer
    curve: dict[int, tuple[float | None, float | None]] = {}
    scoring, start = 0.0, time.thread_time()
    steps = generations(problem, spec.method)
    last = next(steps)
    for step in steps:
        if not curve or bisect_left(due, last.evaluations) < bisect_left(due, step.evaluations):
            before, best = time.thread_time(), last.best()
            score = on_the_way(best.F * problem.signs, best.violation)
            curve[last.evaluations] = score.igd, score.hv
            scoring += time.thread_time() - before
        last = step
    result = last.result(problem, spec.method)
    seconds = time.thread_time() - start - scoring
    score = scorer(result.F, result.violation)
    curve[result.evaluations] = score.igd, score.hv
    rows = np.array([(evaluations, *scores) for evaluations, scores in curve.items()], dtype=float)
    return ScoredRun(describe(spec), RunScores(rows, score.points, seconds), result)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def _defined(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


ScoresByRun = Mapping[RunSpec, RunScores]
