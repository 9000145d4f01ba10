"""Looking into a checkpoint without its problem: the file describes enough of it to show the front so far."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.algorithms.base import Solutions, thinned_to
from mofalr.errors import InputError
from mofalr.evaluation.earlier_runs import recorded_results
from mofalr.evaluation.journal import Contents, parsed_journal
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.problems.problem import changed
from mofalr.result import Result, ResultDetails

MOST_SOLUTIONS = 500


@dataclass(frozen=True, eq=False)
class OpenedCheckpoint:
    problem: Problem  # it has no functions
    result: Result
    algorithm: str
    spent: int
    budget: int


def opened_checkpoint(content: bytes, name: str) -> OpenedCheckpoint:
    """The copy of a file that is still being written may end in half a record, which is left out."""
    if not content.startswith(b"mofalr checkpoint"):
        raise InputError(f"{name} is not a checkpoint. A run writes one if you give it checkpoint= or --checkpoint.")
    contents = parsed_journal(content, Path(name))
    try:
        return _opened(contents, name)
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"The checkpoint {name} is damaged, so its problem cannot be read.") from None


def _opened(contents: Contents, name: str) -> OpenedCheckpoint:
    known = recorded_results(contents) if "run" in contents.facts else None
    if known is None or not (works := _is_defined(known.F, known.violation)).any():
        raise InputError(
            f"The checkpoint {name} holds no result yet. Upload it again when its run has evaluated more designs."
        )
    if (M := known.F.shape[1]) > limits.OBJECTIVES:
        raise InputError(f"{name} has {M} objectives; the dashboard shows at most {limits.OBJECTIVES}.")
    facts, spent = contents.facts["run"], len(contents.evaluations())
    problem = _described(facts, facts["objectives"] or known.labels or [f"f{m + 1}" for m in range(M)])
    seen = Solutions(known.X, known.F * problem.signs, known.violation)[works]
    front = seen[seen.best()]
    best = thinned_to(MOST_SOLUTIONS, front[np.argsort(front.F[:, 0])[:: 1 + len(front) // limits.POPULATION]])
    best = best[np.argsort((best.F * problem.signs)[:, 0], kind="stable")]
    problem.details.domain.values(problem.details.domain.positions(best.X))  # it fails here if they do not fit
    notes = [f"{name} is damaged. Only the results before the damage are shown."] * contents.is_damaged
    notes += [f"The checkpoint has {len(front):,} non-dominated designs, and {len(best)} of them are shown."] * (
        len(best) < len(front)
    )
    names, domain = problem.objective_names or (), problem.details.domain
    details = ResultDetails(problem, name, problem.variable_names, names, domain, tuple(notes))
    maximize, failed = tuple((problem.signs < 0).tolist()), int(np.count_nonzero(~works))
    result = Result(best.X, best.F * problem.signs, best.violation, len(works), failed, maximize, details)
    return OpenedCheckpoint(
        problem, result, str(facts["algorithm"]).partition("@")[0], spent, int(facts["evaluations"])
    )


def _is_defined(F: Array, violation: Array) -> Array:
    return (np.abs(F) <= limits.OBJECTIVE_VALUE).all(axis=1) & np.isfinite(violation)


def _described(facts: dict[str, Any], objectives: list[str] | tuple[str, ...]) -> Problem:
    variables, options = list(map(str, facts["variables"])), {int(d): each for d, each in facts["options"].items()}
    problem = Problem(
        _unknown,
        *facts["bounds"],
        constraints=_unknown if len(facts["functions"]) > 1 else None,
        step=[0 if d in options else step for d, step in enumerate(facts["steps"])],
        log=[variable in facts.get("log scales", ()) for variable in variables],
        name=str(facts["problem"]),
        variable_names=variables,
        objective_names=list(map(str, objectives)),
        maximize=(np.ones(len(objectives)) * facts["senses"] < 0).tolist(),
    )
    domain = problem.details.domain
    lower, upper, step = domain.lower.copy(), domain.upper.copy(), domain.step.copy()
    for d, listed in options.items():
        lower[d], upper[d], step[d] = 0, len(listed) - 1, 1
    choices = {d: tuple(map(str, listed)) for d, listed in options.items() if isinstance(listed[0], str)}
    lists = {d: tuple(map(float, listed)) for d, listed in options.items() if d not in choices}
    return changed(problem, domain=replace(domain, lower=lower, upper=upper, step=step, lists=lists, choices=choices))


def _unknown(X: Array) -> Array:
    raise InputError("A checkpoint holds a problem's results, but not its functions.")
