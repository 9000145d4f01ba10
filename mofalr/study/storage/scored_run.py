"""What a study keeps of one run, the key that it is kept under, and how it is computed."""

import hashlib
import json
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.pareto import Array
from mofalr.problems import PROBLEMS
from mofalr.run import Result, generations
from mofalr.scoring import problem_scorer
from mofalr.spec import RunSpec

CHECKPOINTS = 50
SCORING_REVISION = 1  # raise it when a score or the checkpoints change, so that stored results are not reused


@dataclass(frozen=True, eq=False, slots=True)
class RunScores:
    """A finished run without its solutions: small enough to hold by the thousand."""

    curve: Array  # one row for each checkpoint: evaluations, IGD, hypervolume; NaN where undefined
    points: int
    seconds: float  # CPU time of the search, without scoring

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


def describe(spec: RunSpec) -> str:
    """Everything that decides a run's result, in the one spelling that equal runs share."""
    problem = spec.problem
    facts: dict[str, Any] = {
        "problem": problem.name,
        "variables": problem.variables,
        "problem_revision": _digest(problem.definition) if problem.definition else PROBLEMS[problem.name].revision,
        "algorithm": spec.method.algorithm,
        "revision": get_algorithm(spec.method.algorithm).revision,
        "settings": spec.method.settings(),
        "scoring_revision": SCORING_REVISION,
    }
    if problem.build().front is None:  # a pilot run then sets the hypervolume's box
        facts["pilot_revision"] = get_algorithm("mofa-lr-plus").revision
        if problem_scorer(problem.build()).why_no_hv:  # 1.0.0 stored a hypervolume even then
            facts["hypervolume"] = False
    return json.dumps(facts, sort_keys=True, separators=(",", ":"))


def key_of(spec: RunSpec) -> str:
    return _digest(describe(spec))


def compute(spec: RunSpec) -> ScoredRun:
    """Run `spec`, scoring it at the start, each time it passes another fiftieth of its budget, and at the end."""
    problem, budget = spec.problem.build(), spec.method.evaluations
    scorer = problem_scorer(problem)
    curve: dict[int, tuple[float | None, float | None]] = {}
    passed, scoring, start = -1, 0.0, time.thread_time()
    for step in generations(problem, spec.method):
        reached = step.evaluations * CHECKPOINTS // budget
        if passed < reached < CHECKPOINTS:
            passed, before = reached, time.thread_time()
            best = step.best()
            score = scorer(best.F * problem.signs, best.violation)
            curve[step.evaluations] = score.igd, score.hv
            scoring += time.thread_time() - before
    result = step.result(problem)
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
