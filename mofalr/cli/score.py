"""Score a front from a file: its IGD and hypervolume."""

import argparse
from dataclasses import asdict
from pathlib import Path

import numpy as np

from mofalr.cli.inputs import front_from, problem_from
from mofalr.cli.output import report
from mofalr.errors import InputError
from mofalr.scoring import check_scorable, front_scorer, scorer_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="one point on each line or row: text, CSV or an Excel workbook")
    parser.add_argument("--problem", metavar="P", help="score against this built-in problem or problem file")
    parser.add_argument("--front", metavar="FILE", type=Path, help="score against this reference front")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(args: argparse.Namespace) -> None:
    if args.problem is not None:
        problem = problem_from(args.problem).build()
        front = front_from(args.file, problem)
        scorer = scorer_for(problem, front_from(args.front, problem).points if args.front else None)
    elif args.front:
        reference = front_from(args.front)
        front = front_from(args.file, reference)
        maximize = reference.maximize or front.maximize
        scorer = front_scorer(reference.points, np.where(maximize, -1.0, 1.0) if maximize else None)
    else:
        raise InputError("score needs something to score against: --problem P or --front FILE.")
    check_scorable(front.points, str(args.file))
    rows, score = len(front.points), scorer(front.points)
    report(asdict(score) | {"points": rows, "dominated": rows - score.points}, args.json)
