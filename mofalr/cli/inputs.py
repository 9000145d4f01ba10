"""What the subcommands share in reading their arguments."""

import argparse
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from mofalr.cli.output import tell
from mofalr.errors import InputError, quoted
from mofalr.evaluation.journal import is_journal
from mofalr.evaluation.known import Known
from mofalr.files.encoding import encoding_notes, file_content
from mofalr.files.front_reader import Front, load_front
from mofalr.files.known_results import given_results
from mofalr.files.problem_file import read_problem
from mofalr.files.reversed_signs import objective_names, reversal_note, seemingly_reversed
from mofalr.files.start_file import read_start
from mofalr.pareto import Array
from mofalr.problems import BUILT_IN, PROBLEMS, YIELDING, Problem, expanded
from mofalr.scoring import scorer_for
from mofalr.spec import ProblemSpec, definition_spec, problem_spec


def take_sizes(settings: dict[str, Any]) -> dict[str, Any]:
    """Remove the settings that belong to the problem, not to the algorithm, and return them."""
    return {name: settings.pop(name) for name in ("variables", "objectives") if name in settings}


def _means_a_file(argument: str) -> bool:
    """A user's file may have the name of a family, or of a problem that yields to the user's own."""
    names = expanded([argument])
    if names[0] not in PROBLEMS:
        return argument.lower().endswith(".toml") or os.path.exists(argument)  # noqa: PTH110 (never raises)
    may_yield = len(names) > 1 or (names[0] in YIELDING and PROBLEMS[names[0]] is BUILT_IN[names[0]])
    return may_yield and Path(argument).is_file()


def problems_from(arguments: list[str], **sizes: str) -> list[ProblemSpec]:
    """As `problem_from`, but a family's name gives all its problems. No problem is there twice."""
    problems = []
    for argument in arguments:
        if _means_a_file(argument):
            problems.append(problem_from(argument, **sizes))
        else:
            problems += [problem_spec(name, **sizes) for name in expanded([argument])]
    return list(dict.fromkeys(problems))


def problem_from(argument: str, **sizes: str) -> ProblemSpec:
    """A problem by its name, or a problem file by its path."""
    if not _means_a_file(argument):
        return problem_spec(argument, **sizes)
    if sizes:
        raise InputError(f"You cannot set {' and '.join(sizes)} for a problem file, because the file defines them.")
    content = file_content(Path(argument))
    definition = read_problem(content, argument)
    tell(f"{argument}: {note}" for note in encoding_notes(content))
    return definition_spec(definition)


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set takes NAME=VALUE, such as gamma=2, not {quoted(text)}.")
    return name.strip().lower(), value


def front_from(path: Path, like: Problem | None = None) -> Front:
    """A reference front."""
    front = load_front(path, like)
    tell(front.notes)
    if like is not None:
        scorer = None if like.front is None else scorer_for(like)
        if names := [objective_names(front, like)[m] for m in seemingly_reversed(front, like.signs, scorer)]:
            headers = " and ".join(f'"minus {name}"' for name in names)
            tell([f"{reversal_note(str(path), names)} To reverse the sign, write {headers} in the file's header."])
    return front


def start_from(path: Path | None, problem: Problem) -> Path | Array | None:
    """What --start names: a checkpoint, or a table of designs."""
    if path is None or is_journal(path):
        return path
    return read_start(file_content(path), str(path), problem, lambda note: tell([note]))


def known_from(path: Path | None, problem: Problem, checkpoint: Path | None) -> Known | None:
    """What --known names. How it was understood is told at once, before any evaluation is paid for."""
    if path is None:
        return None
    table = given_results(path, problem, checkpoint)
    tell([f"{path}: {table.summary}", *table.known.notes])
    return replace(table.known, notes=())


def add_reference_point(parser: argparse.ArgumentParser) -> None:
    tip = "Measure the hypervolume up to this point. Give one value for each objective, in the units of that objective."
    parser.add_argument("--reference-point", metavar="A,B", help=tip)
    parser._negative_number_matcher = re.compile(r"-[\d.]")  # noqa: SLF001 (or -1,3 would be taken for a flag)
