"""Score the points in a file by IGD, hypervolume and other indicators. Each run in the file gets its own scores."""

import argparse
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np

from mofalr.cli.inputs import add_reference_point, assignment, front_from, problem_from, take_sizes
from mofalr.cli.output import approximation, prints_diverted, report, report_table, tell
from mofalr.errors import InputError
from mofalr.files.front_reader import Front, load_front
from mofalr.files.front_scores import FrontScores, score_front
from mofalr.files.reversed_signs import named_objectives, negated, objective_names, reversal_note, seemingly_reversed
from mofalr.problems import Problem
from mofalr.scoring import (
    Scorer,
    front_scorer,
    front_warnings,
    reference_point_warnings,
    scorer_for,
    with_reference_point,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        help="The file to score, with a row for each point. It can be a text, CSV, Excel, NumPy, MATLAB or JSON file.",
    )
    parser.add_argument(
        "--problem", metavar="P", help="Score the points against this problem. Give its name, or a problem file."
    )
    parser.add_argument(
        "--front", metavar="FILE", type=Path, help="Score the points against the reference front in this file."
    )
    add_reference_point(parser)
    parser.add_argument(
        "--negate",
        metavar="NAME",
        action="append",
        default=[],
        help="Reverse the sign of this objective. Use this if another tool saved a maximised objective with a minus "
        "sign.",
    )
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="Set the number of objectives or variables of --problem, as in --set objectives=5.",
    )
    parser.add_argument("--json", action="store_true", help="Print the output as one JSON object.")


def execute(args: argparse.Namespace) -> None:
    settings = dict(map(assignment, args.set))
    sizes = take_sizes(settings)
    if settings or (sizes and args.problem is None):
        raise InputError(
            "For score, --set can only set the number of objectives or variables of --problem, as in --set "
            "objectives=5."
        )
    with prints_diverted(args.json):  # a pilot run may call a plug-in's function
        front, scorer = _front_and_scorer(args, sizes)
    if args.front and scorer.front is not None:
        hint = 'If an objective is maximised, end its name in the header with "(maximize)".'
        tell(f"{note} {hint}" for note in front_warnings(scorer.front, np.ones(1)))
    tell(filter(None, [scorer.why_no_igd, scorer.why_no_hv, *reference_point_warnings(scorer, front.points)]))
    scores = score_front(front, replace(scorer, is_patient=True), str(args.file), has_further=True)
    remarks = {"infeasible": front.infeasible} if front.infeasible else {}
    remarks |= approximation(scores.hv_is_exact)
    if not scores.runs:
        report(scores.pooled.facts | remarks, args.json)
    elif args.json:
        runs = [score.facts | {"run": name} for name, score in scores.runs.items()]
        report(scores.pooled.facts | remarks | {"runs": runs, "median": scores.medians}, as_json=True)
    else:
        _report_runs(scores)
        report(remarks, as_json=False)


def _front_and_scorer(args: argparse.Namespace, sizes: dict[str, str]) -> tuple[Front, Scorer]:
    point, scorer = args.reference_point, None
    like: Problem | Front | None
    if args.problem is not None:
        like = problem = problem_from(args.problem, **sizes).build()
        front, signs = _front_to_score(args, problem), problem.signs
        if args.front or point is None or problem.front is not None:
            scorer = scorer_for(problem, front_from(args.front, problem).points if args.front else None)
    elif args.front or point is not None:
        like = reference = front_from(args.front) if args.front else None
        front = _front_to_score(args, reference)
        signs = np.where((reference and reference.maximize) or front.maximize or [False], -1.0, 1.0)
        scorer = front_scorer(reference.points, signs) if reference else None
    else:
        raise InputError(
            "score needs something to score against. Give --problem P, --front FILE or --reference-point A,B."
        )
    if scorer is None or point is not None:
        scorer = with_reference_point(scorer, point, signs, front.points.shape[1])
    if names := [objective_names(front, like)[m] for m in seemingly_reversed(front, signs, scorer)]:
        tell([_reversal_advice(args, names)])
    return front, scorer


def _front_to_score(args: argparse.Namespace, like: Problem | Front | None) -> Front:
    front = load_front(args.file, like)
    tell(front.notes)
    return negated(front, named_objectives(args.negate, objective_names(front, like))) if args.negate else front


def _reversal_advice(args: argparse.Namespace, names: list[str]) -> str:
    if args.negate:
        return f"{args.file}: With --negate as given, the sign of {' and '.join(names)} seems reversed."
    flags = " ".join(f"--negate {shlex.quote(name)}" for name in names)
    return f"{reversal_note(str(args.file), names)} To reverse the sign, add {flags}."


def _report_runs(scores: FrontScores) -> None:
    rows = [{"run": name} | score.facts for name, score in scores.runs.items()]
    rows.append({"run": "median"} | scores.medians)
    rows.append({"run": "pooled"} | scores.pooled.facts)
    report_table(rows)
