"""Solve one problem, and print the scores of the result."""

import argparse
import math
import sys
import time
from dataclasses import asdict, replace
from pathlib import Path

from mofalr.algorithms import ALGORITHMS
from mofalr.algorithms.own_equations.symbols import EQUATIONS
from mofalr.cli.command import with_command
from mofalr.cli.inputs import (
    add_reference_point,
    assignment,
    front_from,
    known_from,
    problem_from,
    start_from,
    take_sizes,
)
from mofalr.cli.output import approximation, prints_diverted, report, tell
from mofalr.cli.output_files import NOT_WRITTEN, are_distinct, check_own_format, check_sheet, write_sheet
from mofalr.errors import InputError
from mofalr.evaluation.journal import CheckpointError
from mofalr.evaluation.known import after_known, usable_designs
from mofalr.evaluation.options import SECONDS, TIMEOUT, WORKERS, Options
from mofalr.evaluation.start import with_start
from mofalr.files.writers.solutions import history_table, solution_table
from mofalr.files.writers.whole_file import check_writable
from mofalr.optimize import Run
from mofalr.pareto import Array
from mofalr.plugins.loading import fault, problem_registration
from mofalr.problems import Problem
from mofalr.result import Result, with_warnings
from mofalr.scoring import Score, Scorer, front_warnings, reference_point_warnings, scorer_for, with_reference_point
from mofalr.spec import (
    COSTLY_ALGORITHM,
    DEFAULT_ALGORITHM,
    USER_PROBLEM_ALGORITHM,
    ProblemSpec,
    RunSpec,
    method_for,
    parameters_of,
)

_FLAGS = ("seed", "evaluations", "population", "archive")
_NO_PILOT = (
    "The result has no score. The problem has no reference front, so a score would need an extra run to set its "
    "scale. mofalr does not spend your evaluations on that. To get a score, give --reference-point or --front."
)
_EPILOG = (
    'In the output, "points" is the number of solutions. "IGD" is the mean distance from the reference front to the '
    'nearest solution, so lower is better. "hypervolume" measures how much the solutions dominate, so higher is '
    'better. "feasible" says whether the solutions meet all constraints. "undefined" counts the evaluations that gave '
    "no usable values."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    parser.add_argument(
        "problem", help="The name of a problem, such as ZDT1, or the path of a problem file, such as beam.toml."
    )
    parser.add_argument(
        "--algorithm",
        metavar="A",
        help=f"The algorithm. The default is {DEFAULT_ALGORITHM} for a built-in problem, {USER_PROBLEM_ALGORITHM} for "
        f"your own problem, and {COSTLY_ALGORITHM} with --command. Choose from: {', '.join(ALGORITHMS)}.",
    )
    for name in _FLAGS:
        parser.add_argument(f"--{name}", metavar="N", help=parameters_of(DEFAULT_ALGORITHM)[name].help)
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="Change any other setting, as in --set gamma=2 or --set objectives=5. You can repeat this flag.",
    )
    parser.add_argument(
        "--front", metavar="FILE", type=Path, help="Score the result against the reference front in this file."
    )
    add_reference_point(parser)
    parser.add_argument(
        "--start",
        metavar="FILE",
        type=Path,
        help="Start from the designs in this table, or from the best designs in this checkpoint. They are evaluated "
        "again.",
    )
    parser.add_argument(
        "--known",
        metavar="FILE",
        type=Path,
        help="Use the results that you already have in this table or checkpoint. They are not evaluated again.",
    )
    parser.add_argument(
        "--checkpoint",
        metavar="FILE",
        type=Path,
        help="Record every evaluation in this file. To continue an interrupted run, repeat the same command.",
    )
    parser.add_argument("--seconds", metavar="N", help=SECONDS.help)
    parser.add_argument("--timeout", metavar="N", help=TIMEOUT.help)
    parser.add_argument("--workers", metavar="N", help=WORKERS.help)
    parser.add_argument(
        "--command",
        metavar="PROGRAM",
        help='Evaluate each design with your own program, as in --command "python sim.py". It reads the design as JSON '
        "from its standard input. Its last line of output must give the measured values as JSON.",
    )
    parser.set_defaults(started_in=Path())  # like every path, it is made absolute before a plug-in can change folders
    parser.add_argument("--progress", action="store_true", help="Show a progress bar with the time that is left.")
    parser.add_argument(
        "--history", metavar="FILE.csv", type=Path, help="Write every evaluation to this .csv or .xlsx file."
    )
    parser.add_argument(
        "--out",
        metavar="FILE.csv",
        type=Path,
        help="Write the solutions to this .csv or .xlsx file. Each row has the variables and then the objectives.",
    )
    parser.add_argument("--json", action="store_true", help="Print the output as one JSON object.")


def execute(args: argparse.Namespace) -> int:
    settings = {name: getattr(args, name) for name in _FLAGS} | dict(map(assignment, args.set))
    source = problem_from(args.problem, **take_sizes(settings))
    problem = source.build() if args.command is None else with_command(source.build(), args.command, args.started_in)
    options = Options.checked(
        args.checkpoint, args.seconds, args.workers, args.progress, bool(args.history), args.timeout
    )
    algorithm = _default_algorithm(source, problem) if args.algorithm is None else args.algorithm
    known = known_from(args.known, problem, args.checkpoint)
    settings = options.with_batch(algorithm, settings)
    spec = RunSpec(source, method_for(problem, algorithm, settings, usable_designs(problem, known)))
    front = front_from(args.front, problem).points if args.front else None
    method = with_start(spec.method, start_from(args.start, problem), problem, args.checkpoint)
    scorer = _given_scorer(problem, front, args.reference_point)
    _check_outputs(args, method.evaluations)
    with prints_diverted(args.json):
        result = _solved(Run(problem, after_known(method, problem, known), replace(options, known=known)), spec)
    written = (
        write_sheet(args.out, "Solutions", lambda: solution_table(problem, result)),
        write_sheet(args.history, "History", lambda: history_table(problem, result)),
    )
    is_long = args.checkpoint or args.seconds or args.timeout or known
    if scorer is None and not (args.command or (problem_registration(source) and is_long)):
        with prints_diverted(args.json):
            scorer = scorer_for(problem)
    tell(with_warnings(result, scorer.why_no_hv if scorer else _NO_PILOT).warnings)
    tell(filter(None, [problem.details.front_advice]) if front is None else front_warnings(front, problem.signs))
    tell(reference_point_warnings(scorer, result.F) if scorer else [])
    facts = {"problem": problem.name, "algorithm": method.algorithm, "seed": method.seed}
    facts |= {name: text for name, text in spec.changed().items() if name in EQUATIONS}
    score = scorer(result.F, result.violation) if scorer else Score(len(result.F), None, None)
    facts |= {"evaluations": result.evaluations, **asdict(score), **approximation(score.hv_is_exact)}
    facts |= {"points": len(result.F), "feasible": result.feasible, "undefined": result.undefined}
    report(
        facts | ({"failed": result.details.failed} if args.timeout or args.command or result.details.failed else {}),
        args.json,
    )
    return 0 if all(written) else NOT_WRITTEN


def _default_algorithm(source: ProblemSpec, problem: Problem) -> str:
    if problem.details.command:
        return COSTLY_ALGORITHM
    return USER_PROBLEM_ALGORITHM if source.definition or problem_registration(source) else DEFAULT_ALGORITHM


def _given_scorer(problem: Problem, front: Array | None, reference_point: str | None) -> Scorer | None:
    """None if it would take a pilot run."""
    scorer = None if front is None and problem.front is None else scorer_for(problem, front)
    if reference_point is None:
        return scorer
    return with_reference_point(scorer, reference_point, problem.signs, problem.n_objectives or 2)


def _check_outputs(args: argparse.Namespace, budget: int) -> None:
    if not are_distinct(args.out, args.history, args.checkpoint):
        raise InputError("--out, --history and --checkpoint must each name a different file.")
    if not all(are_distinct(args.known, each) for each in (args.out, args.history)):
        raise InputError(f"--out and --history must not overwrite the known results in {args.known}.")
    check_sheet("--out", args.out)
    check_sheet("--history", args.history, budget)
    if args.checkpoint:
        check_writable(args.checkpoint)
        check_own_format("--checkpoint", args.checkpoint, ".ckpt")


def _solved(run: Run, spec: RunSpec) -> Result:
    due = math.inf if run.options.progress else time.monotonic() + 2
    try:
        for step in run.steps():
            if time.monotonic() > due:
                print(f"{step.evaluations:,} of {run.method.evaluations:,} evaluations", file=sys.stderr)
                due = time.monotonic() + 2
    except Exception as error:
        if not isinstance(error, CheckpointError) and (message := fault(error, spec)):
            raise InputError(message) from None
        raise
    return run.result(step)
