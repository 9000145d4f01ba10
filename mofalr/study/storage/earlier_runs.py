"""All that the store knows of earlier releases: their keys, their rows, and the measures that they cannot give."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.problems import Problem
from mofalr.scoring import problem_scorer
from mofalr.spec import Method, RunSpec

if TYPE_CHECKING:
    from mofalr.study.storage.scored_run import RunScores, ScoredRun

KeyOf = Callable[[RunSpec, int | None], str]  # of a run under a scoring revision; None is today's

LATER_SWITCHES = ("lanterns", "sparse_moves", "no_repeats", "leniency", "repair")  # of MOFA-LR; 1.0.0 had none of them
PILOT_REVISION = 3  # of mofa-lr-plus in 1.0.0. The pilot still runs so, since a new box would spoil all stored scores.
# By scoring revision, newest first. Their final scores are the same as today's.
_LACKING = {
    2: ("target",),  # 1.1.0 scored the scoring points alone, and not the generations between them
    1: ("anytime", "target"),  # 1.0.0 had a scoring point only at each fiftieth of the budget
}


def keyed_settings(method: Method) -> dict[str, Any]:
    """A later switch is left out while it is off, so that the runs from before it keep their keys."""
    unused = {(name, False) for name in LATER_SWITCHES if isinstance(method.params, Params)}
    return dict(method.settings_in_use().items() - unused)


def corrections(problem: Problem) -> dict[str, Any]:
    """Facts for a run's key that keep it apart from earlier runs, where those were wrong or had another box."""
    facts: dict[str, Any] = {}
    if not problem.built_in and problem.details.rounding_matters:
        facts["rounding"] = "corrected"  # up to 1.1.0, a design on a limit could fail by rounding
    if problem.front is None:
        facts["pilot_revision"] = PILOT_REVISION
        if problem_scorer(problem).why_no_hv:
            facts["hypervolume"] = False  # 1.0.0 stored one even then
    return facts


def is_consistent(run: "ScoredRun") -> bool:
    """Releases up to 1.1.0 wrote no seal, so the numbers of their rows can only be checked against each other."""
    scores, result = run.scores, run.result
    return (
        0 <= result.undefined <= result.evaluations == scores.evaluations
        and 0 <= scores.points <= len(result.F)
        and (result.feasible or not scores.points)
        and 0 <= scores.seconds < math.inf
    )


def all_keys(key_of: KeyOf, spec: RunSpec) -> list[str]:
    """The keys under which a store may hold this run, newest first."""
    return [key_of(spec, revision) for revision in (None, *_LACKING)]


def stored_scores(
    key_of: KeyOf, look_up: "Callable[[Iterable[str]], dict[str, RunScores]]", specs: Mapping[str, RunSpec], kind: str
) -> "dict[str, RunScores]":
    """The newest record of each run that can give this kind of measure. Both mappings go by today's keys."""
    found = look_up(specs)
    for revision, lacks in _LACKING.items():
        if kind not in lacks:
            keys = {key_of(spec, revision): key for key, spec in specs.items() if key not in found}
            found |= {keys[old]: replace(scores, lacks=lacks) for old, scores in look_up(keys).items()}
    return found


def gap_notes(runs: Iterable["RunScores"], *, has_advice: bool = True) -> list[str]:
    """Why some cells are empty in a table of these runs."""
    counts = Counter(run.lacks for run in runs)
    return [
        f"{counts[_LACKING[revision]]:,} runs were stored by mofalr {release}, so their {columns} empty."
        + " To compute these runs again, add --measure target." * has_advice
        for revision, release, columns in ((2, "1.1.0", "to_target is"), (1, "1.0.0", "anytime and to_target are"))
        if counts[_LACKING[revision]]
    ]
