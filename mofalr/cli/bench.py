"""Run algorithms on problems over many seeds, and print the table of results."""

import argparse
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

from mofalr.algorithms import ALGORITHMS, get_algorithm
from mofalr.cli.output import check_writable, write
from mofalr.errors import InputError, known_name, quoted
from mofalr.parameters import Parameter
from mofalr.spec import RunSpec, parameters_of, problem_spec, run_spec
from mofalr.study.engine import Engine
from mofalr.study.plan import RUNS, over_seeds, seeds
from mofalr.study.progress import Snapshot
from mofalr.study.rows import rows_csv, rows_of
from mofalr.study.store import Store, StoreError, UnusableStore, default_store, temporary_store
from mofalr.study.workers import LocalPool, Pool, cores

_PROBLEMS = "ZDT1,ZDT2,ZDT3,ZDT4,ZDT6,DTLZ2,DTLZ3,DTLZ4,DTLZ5,DTLZ6,DTLZ7"
_JOBS = Parameter("jobs", 1, "Jobs", "How many runs execute at once (default: one for each core).", low=1, high=256)
_FAILURES_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--problems", metavar="P,Q", default=_PROBLEMS, help="default: the paper's eleven")
    parser.add_argument("--algorithms", metavar="A,B", default="nsga-ii,mofa-lr", help=f"from: {', '.join(ALGORITHMS)}")
    parser.add_argument("--runs", metavar="N", default=RUNS.default, help="seeds 1 to N (default: %(default)s)")
    parser.add_argument("--evaluations", metavar="N", help="each run's budget (default: the paper's)")
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help="a setting, for each algorithm that has it"
    )
    parser.add_argument("--jobs", metavar="N", help=_JOBS.help)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    parser.add_argument("--store", metavar="FILE", type=Path, help="keep the runs here, not in your own store")
    parser.add_argument("--out", metavar="FILE.csv", type=Path, help="write one row for each run")


def execute(args: argparse.Namespace) -> int:
    specs = _plan(args)
    if args.out:
        check_writable(args.out)
    with ExitStack() as stack:
        pool = _pool(args, stack)
        store = stack.enter_context(closing(_store(args.store)))
        snapshot = _follow(stack.enter_context(closing(Engine(store, pool))), specs)
    _report_failures(snapshot)
    if args.out:
        write(args.out, rows_csv(rows_of(specs, snapshot.records)))
    return 0 if len(snapshot.records) == snapshot.total else 1


def _plan(args: argparse.Namespace) -> list[RunSpec]:
    settings = {"evaluations": args.evaluations} | dict(map(_assignment, args.set))
    variables = settings.pop("variables", None)
    if "seed" in settings:
        raise InputError("bench uses the seeds from 1 to --runs, so seed cannot be set.")
    problems = [problem_spec(name, variables) for name in _listed(args.problems, "--problems")]
    algorithms = [get_algorithm(name).name for name in _listed(args.algorithms, "--algorithms")]
    for name in settings:
        known_name("setting", name, {known: None for algorithm in algorithms for known in parameters_of(algorithm)})
    cells = [
        run_spec(problem, algorithm, **{name: settings[name] for name in settings if name in parameters_of(algorithm)})
        for problem in problems
        for algorithm in algorithms
    ]
    return over_seeds(cells, seeds(args.runs))


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set takes NAME=VALUE, such as gamma=2, not {quoted(text)}.")
    return name.strip().lower(), value


def _listed(text: str, flag: str) -> list[str]:
    if not (names := [name.strip() for name in text.split(",") if name.strip()]):
        raise InputError(f"{flag} takes one name or more, with commas between them.")
    return names


def _pool(args: argparse.Namespace, stack: ExitStack) -> Pool:
    if args.scheduler is None:
        return LocalPool(cores() if args.jobs is None else _JOBS.parse(args.jobs))
    if args.jobs is not None:
        raise InputError("--jobs is for this machine. With --scheduler, all of the cluster's workers are used.")
    from mofalr.study.cluster import ClusterPool

    pool = stack.enter_context(closing(ClusterPool(args.scheduler)))
    if not pool.size():
        _say("The cluster has no workers yet. Waiting for one.")
    return pool


def _store(path: Path | None) -> Store:
    if path:
        if not path.is_file():
            check_writable(path)
        return Store(path)
    try:
        return default_store()
    except UnusableStore:
        raise
    except StoreError as error:
        _say(f"{error} These runs will not be kept. To keep them, name a file with --store.")
        return temporary_store()


def _follow(engine: Engine, specs: list[RunSpec]) -> Snapshot:
    """Run the study to its end. Progress is one changing line on a terminal, and an occasional line in a log."""
    live, said, due = sys.stderr.isatty(), set(), 0.0
    engine.submit("", "", specs)
    while snapshot := engine.snapshot("", "", wait=0.5):
        if live:
            print(f"\r{'':70}\r", end="", file=sys.stderr)
        for notice in snapshot.notices:
            if notice not in said:
                said.add(notice)
                _say(notice)
        if not snapshot.running:
            print(f"{snapshot.summary} ({snapshot.reused:,} from the store)", file=sys.stderr)
            return snapshot
        if live or time.monotonic() > due:
            print(snapshot.summary, end="" if live else "\n", file=sys.stderr, flush=True)
            due = time.monotonic() + 5
    raise AssertionError("only this function can drop the study")


def _report_failures(snapshot: Snapshot) -> None:
    for spec, reason in list(snapshot.failures.items())[:_FAILURES_SHOWN]:
        _say(f"{spec.method.algorithm} on {spec.problem.name} with seed {spec.method.seed} failed. {reason}")
    if len(snapshot.failures) > _FAILURES_SHOWN:
        _say(f"{len(snapshot.failures) - _FAILURES_SHOWN:,} more runs failed.")


def _say(message: str) -> None:
    print(f"mofalr: {message}", file=sys.stderr)
