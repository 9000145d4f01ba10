"""Solve one problem and print its scores."""

import argparse
import sys
import time
from dataclasses import asdict
from pathlib import Path

from mofalr.algorithms import ALGORITHMS
from mofalr.cli.inputs import assignment, front_from, problem_from, take_sizes
from mofalr.cli.output import approximation, check_writable, report, tell, write_sheet
from mofalr.files.writers.solutions import solution_table
from mofalr.problems import Problem
from mofalr.run import Result, generations, origin_warning, with_warnings
from mofalr.scoring import front_warnings, scorer_for
from mofalr.spec import DEFAULT_ALGORITHM, USER_PROBLEM_ALGORITHM, Method, parameters_of, run_spec

_FLAGS = ("seed", "evaluations", "population", "archive")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", help="a built-in problem, such as ZDT1, or a problem file, FILE.toml")
    parser.add_argument(
        "--algorithm",
        metavar="A",
        help=f"{', '.join(ALGORITHMS)} (default: {DEFAULT_ALGORITHM}; for a problem file, {USER_PROBLEM_ALGORITHM})",
    )
    for name in _FLAGS:
        parser.add_argument(f"--{name}", metavar="N", help=parameters_of(DEFAULT_ALGORITHM)[name].help)
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help="any other setting: gamma=2, objectives=5"
    )
    parser.add_argument("--front", metavar="FILE", type=Path, help="score against this reference front")
    parser.add_argument("--out", metavar="FILE.csv", type=Path, help="write the solutions: variables, then objectives")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(args: argparse.Namespace) -> None:
    settings = {name: getattr(args, name) for name in _FLAGS} | dict(map(assignment, args.set))
    source = problem_from(args.problem, **take_sizes(settings))
    default = USER_PROBLEM_ALGORITHM if source.definition else DEFAULT_ALGORITHM
    spec = run_spec(source, default if args.algorithm is None else args.algorithm, **settings)
    problem, method = spec.problem.build(), spec.method
    front = front_from(args.front, problem).points if args.front else None
    if args.out:
        check_writable(args.out)
    result = _solve_with_progress(problem, method)
    scorer = scorer_for(problem, front)
    tell(with_warnings(result, origin_warning(problem, method), scorer.why_no_hv).warnings)
    tell([] if front is None else front_warnings(front, problem.signs))
    facts = {"problem": problem.name, "algorithm": method.algorithm, "seed": method.seed}
    score = scorer(result.F, result.violation)
    facts |= {"evaluations": result.evaluations, **asdict(score), **approximation(score.hv_is_exact)}
    report(facts | {"points": len(result.F), "feasible": result.feasible, "undefined": result.undefined}, args.json)
    if args.out:
        write_sheet(args.out, "Solutions", solution_table(problem, result))


def _solve_with_progress(problem: Problem, method: Method) -> Result:
    due = time.monotonic() + 2
    for step in generations(problem, method):
        if time.monotonic() > due:
            print(f"{step.evaluations:,} of {method.evaluations:,} evaluations", file=sys.stderr)
            due += 2
    return step.result(problem)
