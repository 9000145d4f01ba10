"""Compare algorithms: run each on several problems with many seeds, and print a table of the results."""

import argparse
import shutil
import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from mofalr.algorithms import ALGORITHMS, get_algorithm
from mofalr.cli.inputs import assignment, problems_from, take_sizes
from mofalr.cli.output import tell
from mofalr.cli.output_files import NOT_WRITTEN, are_distinct, check_own_format, check_sheet, write, write_sheet
from mofalr.errors import InputError, quoted
from mofalr.files.writers.whole_file import check_writable
from mofalr.scoring import APPROXIMATE, problem_scorer
from mofalr.study.analysis.indicators import INDICATOR
from mofalr.study.analysis.measures import KIND, TARGET, MeasureChoice
from mofalr.study.analysis.results import StudyResults
from mofalr.study.analysis.table_export import FORMATS, results_file, table_text
from mofalr.study.designs.benchmark import Benchmark, benchmark
from mofalr.study.designs.plan import RUNS
from mofalr.study.designs.repeats import command
from mofalr.study.execution.batch import JOBS, carried_out, failure_notes
from mofalr.study.execution.workers import LocalPool, Pool, cores
from mofalr.study.paper.published import PAPER_PROBLEMS
from mofalr.study.report import check_folder, write_report
from mofalr.study.storage.earlier_runs import gap_notes
from mofalr.study.storage.store import default_path

_REPEATED = ("problems", "algorithms", "runs", "evaluations", "measure", "target", "indicator")  # flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--problems",
        metavar="P,Q",
        default=",".join(PAPER_PROBLEMS),
        help="The problems, with commas between them. Each is a name, a problem file, or one of the families ZDT, "
        "DTLZ, WFG and UF (default: the eleven problems of the paper).",
    )
    parser.add_argument(
        "--algorithms",
        metavar="A,B",
        default="nsga-ii,mofa-lr",
        help="The algorithms, with commas between them (default: %(default)s). The others are compared with the last "
        f"one. Choose from: {', '.join(ALGORITHMS)}.",
    )
    parser.add_argument(
        "--runs",
        metavar="N",
        default=RUNS.default,
        help="How often each algorithm runs on each problem. The runs use the seeds 1 to N (default: %(default)s).",
    )
    parser.add_argument(
        "--evaluations",
        metavar="N",
        help="The budget of each run. For most problems and algorithms, the default is the budget that the paper uses.",
    )
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="Change a setting in every algorithm that has it, as in --set population=50. You can repeat this flag.",
    )
    parser.add_argument(
        "--measure", metavar="|".join(KIND.choices), help=f"What the table shows (default: final). {KIND.help}"
    )
    parser.add_argument(
        "--indicator",
        metavar="|".join(INDICATOR.choices),
        help="The indicator that the table shows as the final score. The default is igd, or hv (hypervolume) if a "
        "problem has no reference front.",
    )
    parser.add_argument("--target", metavar="VALUE", help=f"{TARGET.help} The default depends on the problem.")
    parser.add_argument("--jobs", metavar="N", help=JOBS.help)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="Do the runs on a Dask cluster. Give the address of its scheduler."
    )
    parser.add_argument(
        "--store", metavar="FILE", type=Path, help="Store the finished runs in this file, instead of your usual store."
    )
    parser.add_argument(
        "--out", metavar="FILE.csv", type=Path, help="Write one row for each run to this .csv or .xlsx file."
    )
    parser.add_argument(
        "--table",
        metavar="FILE",
        type=Path,
        help=f"Write the table to this file. Its name must end in one of {', '.join(FORMATS)}.",
    )
    parser.add_argument(
        "--report",
        metavar="FOLDER",
        type=Path,
        help="Write a report to this folder, with tables, figures and a description of the method.",
    )


def execute(args: argparse.Namespace) -> int:
    plan = _plan(args)
    _check_outputs(args)
    with ExitStack() as stack:
        results, snapshot = carried_out(plan, _pool(args, stack), args.store, tell)
    tell(failure_notes(plan, snapshot))
    if args.out:
        tell(gap_notes(snapshot.finished.values()))
    if args.out and any(problem_scorer(problem.build()).is_approximate for problem in plan.problems):
        tell([f"{args.out}: {APPROXIMATE}"])
    table = results.table()
    written = (
        write_sheet(args.out, "Runs", results.runs_sheet),
        write(args.table, lambda: results_file(results, table, args.table.suffix.lower())),
        _write_report(results, args.report),
    )
    text, encoding = table_text(table, shutil.get_terminal_size((120, 24)).columns), sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
    if not all(written):
        return NOT_WRITTEN
    return 0 if len(snapshot.finished) == snapshot.total else 1


def _plan(args: argparse.Namespace) -> Benchmark:
    settings = {"evaluations": args.evaluations} | dict(map(assignment, args.set))
    sizes = take_sizes(settings)
    problems = problems_from(_listed(args.problems, "--problems"), **sizes)
    tell(note for problem in problems for note in problem.build().details.definition_notes)
    algorithms = [get_algorithm(name).name for name in _listed(args.algorithms, "--algorithms")]
    target = None if args.target is None else TARGET.parse(args.target)
    indicator = None if args.indicator is None else INDICATOR.parse(args.indicator)
    choice = MeasureChoice(KIND.parse(args.measure or KIND.default), target, indicator)
    flags = [(name, getattr(args, name)) for name in _REPEATED if getattr(args, name) is not None]
    flags += [("set", each) for each in args.set] + [("plugin", each) for each in (*args.plugins, *args.later_plugins)]
    repeat = command(word for name, value in flags for word in (f"--{name}", value))
    return replace(benchmark(problems, algorithms, args.runs, settings, choice), repeat=repeat)


def _check_outputs(args: argparse.Namespace) -> None:
    if args.table and args.table.suffix.lower() not in FORMATS:
        raise InputError(f"--table takes a file that ends in {', '.join(FORMATS)}, not {quoted(args.table.name)}.")
    if not are_distinct(args.store or default_path(), args.out, args.table):
        raise InputError("The store, --out and --table each need their own file.")
    check_sheet("--out", args.out)
    check_own_format("--store", args.store, ".sqlite")
    if args.table:
        check_writable(args.table)
    if args.report:
        check_folder(args.report.expanduser())


def _write_report(results: StudyResults, folder: Path | None) -> bool:
    try:
        tell(write_report(results, folder) if folder else [])
    except InputError as error:
        tell([str(error)])
        return False
    return True


def _listed(text: str, flag: str) -> list[str]:
    if not (names := [name.strip() for name in text.split(",") if name.strip()]):
        raise InputError(f"{flag} takes one name or more, with commas between them.")
    return names


def _pool(args: argparse.Namespace, stack: ExitStack) -> Pool:
    if args.scheduler is None:
        return LocalPool(cores() if args.jobs is None else JOBS.parse(args.jobs))
    if args.jobs is not None:
        raise InputError(
            "--jobs cannot be used with --scheduler, which always uses all the workers of the cluster. Leave out "
            "--jobs."
        )
    from mofalr.study.execution.cluster import ClusterPool

    pool = stack.enter_context(closing(ClusterPool(args.scheduler)))
    if not pool.size():
        tell(["The cluster has no workers yet. mofalr is waiting for the first worker."])
    return pool
