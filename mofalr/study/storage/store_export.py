"""What a store holds, as tables. Nothing here needs a run's algorithm, problem or revision to be known still."""

import hashlib
import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.files.writers.solutions import solution_table, with_violation
from mofalr.files.writers.spreadsheets import Sheet
from mofalr.problems import PROBLEMS, Problem, get_problem
from mofalr.result import Result
from mofalr.spec import ProblemSpec
from mofalr.study.storage.store import Store, StoreEntry

_FIRST_COLUMNS = (
    *("key", "problem", "variables", "objectives", "algorithm", "seed"),
    *("evaluations", "igd", "hv", "points", "undefined", "seconds", "revision", "problem_revision", "scoring_revision"),
)
_SETTING = "set:"  # keeps a setting apart from a result of the same name, such as the budget from the evaluations spent


def runs_sheet(runs: Sequence[StoreEntry]) -> Sheet:
    """One row for each run, with a column for everything that any of their descriptions holds."""
    rows = [_cells(run) for run in runs]
    others = {name for row in rows for name in row} - set(_FIRST_COLUMNS)
    header = [*_FIRST_COLUMNS, *sorted(others, key=lambda name: (name.startswith(_SETTING), name))]
    return header, [[row.get(name) for name in header] for row in rows]


def find_run(store: Store, key: str) -> StoreEntry:
    """The one run whose key starts with `key`."""
    prefix = key.strip().lower()
    if not re.fullmatch("[0-9a-f]{1,64}", prefix):
        raise InputError(
            f"{quoted(key)} is not a key. A key has up to 64 characters from 0-9 and a-f. To list the keys, use --out "
            "alone."
        )
    runs = store.runs(prefix)
    if not runs:
        raise InputError(f"No key in {store.path} starts with {prefix}. To list the keys, use --out alone.")
    if len(runs) > 1:
        raise InputError(f"{len(runs):,} keys start with {prefix}. Give more characters of the key.")
    return runs[0]


def solutions_sheet(run: StoreEntry, result: Result, source: ProblemSpec | None = None) -> tuple[Sheet, list[str]]:
    """Variables, then objectives, and what the user should be told. `source` is the problem file of the run."""
    problem = _own_problem(run, source) if source else _built_in_problem(run)
    notes = result.warnings
    if problem:
        return solution_table(problem, result), notes
    header = [f"x{d + 1}" for d in range(result.X.shape[1])] + [f"f{m + 1}" for m in range(result.F.shape[1])]
    return with_violation(header, np.hstack([result.X, result.F]).tolist(), result), [*notes, _unknown_senses(run)]


def _facts(run: StoreEntry) -> dict[str, Any]:
    try:
        facts = json.loads(run.description)
    except ValueError:
        facts = None
    return facts if isinstance(facts, dict) else {"description": run.description}


def _cells(run: StoreEntry) -> dict[str, object]:
    cells = _facts(run)
    if isinstance(cells.get("settings"), dict):
        cells |= {name if name == "seed" else _SETTING + name: value for name, value in cells.pop("settings").items()}
    cells |= {"key": run.key, "variables": run.variables, "objectives": run.objectives, "undefined": run.undefined}
    if scores := run.scores:
        cells |= {"evaluations": scores.evaluations, "igd": scores.igd, "hv": scores.hv}
        cells |= {"points": scores.points, "seconds": scores.seconds}
    return {name: _plain(value) for name, value in cells.items()}


def _plain(value: object) -> object:
    """A switch is spelt as --set takes it."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, bool | list | dict) else value


def _built_in_problem(run: StoreEntry) -> Problem | None:
    """None unless it is today's revision. A problem file may bear a built-in name, but its revision is a hash."""
    facts = _facts(run)
    name = str(facts.get("problem"))
    if name not in PROBLEMS or PROBLEMS[name].revision != facts.get("problem_revision"):
        return None
    try:
        problem = get_problem(name, facts.get("variables"), facts.get("objectives"))
    except InputError:
        return None
    return problem if (problem.n_variables, problem.n_objectives) == (run.variables, run.objectives) else None


def _own_problem(run: StoreEntry, source: ProblemSpec) -> Problem:
    if hashlib.sha256(source.definition.encode()).hexdigest() != _facts(run).get("problem_revision"):
        raise InputError(
            f"This run solved {_problem_name(run)}, but it was not made from the current text of that problem file. "
            "Leave out --problem to get its solutions without names."
        )
    return source.build()


def _unknown_senses(run: StoreEntry) -> str:
    from_file = isinstance(_facts(run).get("problem_revision"), str)
    remedy = (
        "Add --problem FILE.toml to get the names and directions from your problem file, or mark"
        if from_file
        else "Mark"
    )
    return (
        f"The store does not say which objectives of {_problem_name(run)} are maximised, so the exported file does "
        "not say it either. The values have their original signs, but mofalr score would treat all objectives as "
        f'minimised. {remedy} every objective in the header, as in "f1 (minimize)" and "f2 (maximize)".'
    )


def _problem_name(run: StoreEntry) -> str:
    return quoted(str(_facts(run).get("problem", "an unknown problem")))
