"""The short run that sets the hypervolume's box, where a problem has no reference front."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from mofalr.problems import Problem
from mofalr.result import Result
from mofalr.scoring.scorer import Scorer, ideal_and_span
from mofalr.spec import Method, method_for

PILOT = {"evaluations": 10_000, "population": 100, "archive": 100, "seed": 0}
# Stored scores depend on the pilot's box. If a pilot ever runs otherwise, tell study/storage/earlier_runs.py.
_PLAIN_PILOT = dict.fromkeys(("lanterns", "sparse_moves", "no_repeats", "leniency", "repair"), False)
_FLAT = 1e-12  # a range below this share of the values is only rounding
# A plug-in's pilot is dear and may be noisy, so it is run once and sent to the workers.
PILOTS: WeakKeyDictionary[Problem, Result] = WeakKeyDictionary()


def pilot_notice(problem: Problem) -> str:
    return (
        f"{problem.name} has no reference front, so a pilot run will first spend {pilot_method(problem).evaluations:,} "
        "evaluations to set the box in which hypervolume is measured. To avoid that, give the problem a front."
    )


def pilot_method(problem: Problem) -> Method:
    """On a plug-in's problem it takes a quarter of the budget. There and with equalities, it needs every switch."""
    settings: dict[str, int] = dict(PILOT)
    if problem.details.sizes:
        evaluations = min(max(problem.details.sizes["evaluations"] // 4, 20), PILOT["evaluations"])
        settings |= {"evaluations": evaluations, "population": min(evaluations // 5, 20)}
    elif not problem.details.has_equalities:
        settings |= _PLAIN_PILOT
    return method_for(problem, "mofa-lr-plus", settings)


def box_scorer(problem: Problem, pilot: Result) -> Scorer:
    """Hypervolume in the box of one run's solutions."""
    ideal, span = ideal_and_span(pilot.F * problem.signs) if len(pilot.F) else (np.zeros(1), np.ones(1))
    scorer = Scorer(problem.signs, ideal, span, True, None, _why_no_box(pilot))
    return replace(scorer, pilot_hv=scorer(pilot.F, pilot.violation).hv or 0.0)


def _why_no_box(pilot: Result) -> str:
    if not pilot.feasible:
        found = "no feasible point"
    elif len(pilot.F) == 1:
        found = "a single best point"
    elif (flat := np.ptp(pilot.F, axis=0) <= _FLAT * np.abs(pilot.F).max(axis=0)).any():
        found = f"only one value of objective {flat.argmax() + 1} among its best points"
    else:
        return ""
    return (
        "The problem has no reference front, so a short pilot run sets the box in which hypervolume is measured. That "
        f"run found {found}, so there is no score."
    )
