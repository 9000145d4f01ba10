"""Known results from an earlier run, by its `Result` or its checkpoint. Those of another problem are refused."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mofalr.algorithms import ALGORITHMS
from mofalr.algorithms.results import Results, combined
from mofalr.errors import InputError, quoted
from mofalr.evaluation.checkpoint import problem_facts, problem_fingerprint
from mofalr.evaluation.fingerprint import Fingerprint, parts_of
from mofalr.evaluation.journal import Contents, read_journal
from mofalr.evaluation.known import Known
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.problems.functions.caller import Caller, itemised
from mofalr.result import Result, history_parts

# What must be as it was. Bounds and steps may change: the results are still true.
_SAME = {
    "problem": "its name",
    "variables": "its variables",
    "objectives": "its objectives",
    "senses": "which objectives are maximised",
    "functions": "whether it has constraints and equalities",
    "tolerance": "its tolerance",
}
_AS_TABLE = "If the results are still valid, give the history of that run as a table instead."


def known_from_result(result: Result, problem: Problem) -> Known:
    details, source = result.details, "The Result given as known"
    if details.history is None:
        raise InputError(
            f"{source} has no history, so most of its evaluations are lost. Run with history=True. To use only its "
            "solutions, give result.table() as known."
        )
    counts, X, F, violation = history_parts(result)
    known = replace(Known.of(X, F, violation), labels=details.objective_names or None)
    if (kept := np.count_nonzero(counts[:, 0])) < result.evaluations:
        known = known.with_notes(f"{source} holds only {kept:,} of its {result.evaluations:,} evaluations.")
    if details.problem is not None:
        then, parts = problem_facts(details.problem), problem_fingerprint(details.problem)
    else:  # it was pickled
        then = {"variables": list(details.variable_names), "senses": [1 - 2 * each for each in result.maximize or ()]}
        then |= {"options": details.domain.choices if details.domain else {}}
        then |= {"objectives": list(details.objective_names)} if problem.objective_names else {}
        parts = {}
    return _checked(known, then, parts, problem, source)


def known_from_checkpoint(path: Path, problem: Problem) -> Known:
    contents, source = read_journal(path), f"The checkpoint {path}"
    if "run" not in contents.facts:
        raise InputError(f"{source} holds no results.")
    known = recorded_results(contents)
    known = known.with_notes(
        f"{source} is damaged. Only the results before the damage were read." * contents.is_damaged
    )
    return _checked(known, contents.facts["run"], contents.facts.get("fingerprint", {}), problem, source)


def recorded_results(contents: Contents) -> Known:
    """All that a checkpoint holds: what was known before its run, and then the run's own evaluations."""
    facts, recorded = contents.facts, contents.evaluations()
    algorithm, C = ALGORITHMS.get(facts["run"]["algorithm"]), recorded.C
    G, H = itemised(C) if algorithm and algorithm.uses_models else (C[:, :0], C[:, :0])
    parts = [Results(recorded.X, recorded.F, C[:, 0], G, H)]
    if "known" in facts:
        before = Known.from_fact(facts["known"])
        parts.insert(0, Results(before.X, before.F, before.violation, before.G, before.H))
    every = combined(parts)
    F = every.F if every.F.shape[1] > 1 else every.F[:, :0]  # f never told how many objectives it has
    labels = tuple(facts["labels"]) if "labels" in facts else None
    return Known(
        every.X,
        F,
        every.violation if F.shape[1] else np.full(len(F), np.inf),
        every.G,
        every.H,
        every.X[:0],
        (),
        labels,
    )


def computed(problem: Problem, X: Array, measured: Array | None = None) -> Known:
    """By formulas, which cost nothing: for a built-in problem, a problem file, or measured values."""
    caller = Caller(problem.details, problem.n_objectives)
    caller.gives_inequalities = True
    F, C = caller.assess(X) if measured is None else caller.assess_measured(X, measured)
    return Known(X, F, C[:, 0], *itemised(C), X[:0], tuple(problem.details.definition_notes))


def costs_nothing(problem: Problem) -> bool:
    return problem.details.is_trusted and not problem.details.measured


def _checked(known: Known, then: Mapping[str, Any], parts: Fingerprint, problem: Problem, source: str) -> Known:
    def refusal(reason: str) -> InputError:
        return InputError(f"{source} belongs to another problem: {reason}")

    now, M = problem_facts(problem), known.F.shape[1]
    for name in (name for name in _SAME if name in then):
        old, new = then[name], now[name]
        if name == "senses" and 1 in (len(old), len(new)):  # one sense stands for all
            old, new = sorted(set(old)), sorted(set(new))
        if old != new:
            raise refusal(
                f"it differs in {_SAME[name]}. The earlier run had {quoted(then[name], 80)}, but this problem has "
                f"{quoted(now[name], 80)}."
            )
    if M and problem.n_objectives not in (None, M):
        raise refusal(f"it has {M} objectives, not {problem.n_objectives}.")
    named = {int(d): tuple(listed) for d, listed in then["options"].items() if isinstance(listed[0], str)}
    if named != dict(problem.details.domain.choices):
        raise refusal(f"it has different choices. {_AS_TABLE}")
    if not M and problem.n_objectives:
        known = replace(known, F=np.full((len(known.X), problem.n_objectives), np.nan))
    known, today = _within_bounds(known, problem, source), problem_fingerprint(problem)
    if costs_nothing(problem):
        again, works = computed(problem, known.X), np.isfinite(known.F).all(axis=1)
        is_unchanged = "problem" in then and parts.get("file") == today.get("file")
        if not is_unchanged and not np.allclose(again.F[works], known.F[works], rtol=1e-9, atol=0):
            raise refusal("the formulas give different results for its designs.")
        return replace(known, violation=np.where(works, again.violation, known.violation), G=again.G, H=again.H)
    if parts.get("file") != today.get("file") and "file" in parts:
        raise refusal(f"the problem file has changed. {_AS_TABLE}")
    for function in problem.details.functions:
        old_code, new_code = _code(parts, function), _code(today, function)
        if not (old_code <= new_code or new_code <= old_code):  # a wrapper, such as one that logs, only adds code
            raise refusal(f"the code of {function} differs. {_AS_TABLE}")
    logs = _lists_and_dicts(problem)
    for path in (p for p, part in parts.items() if today.get(p) != part and not f"{p}.".startswith(logs)):
        return known.with_notes(
            f"{path.partition('.(')[0]} has changed since the known results were computed. The results were used "
            "anyway."
        )
    return known


def _code(parts: Fingerprint, function: str) -> set[str]:
    return {part for path, part in parts.items() if path.startswith(f"{function}.") and "(code)" in path}


def _lists_and_dicts(problem: Problem) -> tuple[str, ...]:
    """The paths of what is most likely a record of calls or a cache: it is empty before the first call."""
    parts = (part for name, function in problem.details.functions.items() for part in parts_of(function, name))
    return tuple(f"{path}." for path, value in parts if isinstance(value, list | dict | set) and not value)


def _within_bounds(known: Known, problem: Problem, source: str) -> Known:
    domain = problem.details.domain
    nearest = domain.values(domain.positions(known.X.clip(problem.lower, problem.upper)))
    is_allowed = np.isclose(nearest, known.X, rtol=1e-11, atol=0).all(axis=1)
    if not is_allowed.any():
        raise InputError(f"{source} has no design that this problem allows.")
    left_out = np.count_nonzero(~is_allowed)
    note = f"{source} has {left_out:,} designs that this problem's bounds or steps do not allow. They were left out."
    return known[is_allowed].with_notes(note * bool(left_out))
