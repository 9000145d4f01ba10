"""Show, export or clear the store, which is the file that keeps your finished runs."""

import argparse
import os
from contextlib import closing
from pathlib import Path

from mofalr.cli.inputs import problem_from
from mofalr.cli.output import report, tell
from mofalr.cli.output_files import NOT_WRITTEN, check_sheet, write_sheet
from mofalr.errors import InputError
from mofalr.study.storage import watched_runs
from mofalr.study.storage.store import DEFAULT_LIMIT, FORMAT, Store, default_path
from mofalr.study.storage.store_export import find_run, runs_sheet, solutions_sheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--store", metavar="FILE", type=Path, help="Use the store in this file, instead of your usual store."
    )
    parser.add_argument("--clear", action="store_true", help="Delete every run in the store.")
    parser.add_argument(
        "--out",
        metavar="FILE.csv",
        type=Path,
        help="Write the key, the settings and the scores of every run to this .csv or .xlsx file. Runs of older "
        "versions of an algorithm are included.",
    )
    parser.add_argument(
        "--run",
        metavar="KEY",
        help="With --out, write the solutions of the run that has this key. The start of the key is enough.",
    )
    parser.add_argument(
        "--problem",
        metavar="FILE.toml",
        type=Path,
        help="With --run, the problem file of that run. It gives the names of the columns, and says which objectives "
        "are maximised.",
    )


def execute(args: argparse.Namespace) -> int:
    _check_options(args)
    path = args.store or default_path()
    exists = os.path.exists(path)  # noqa: PTH110 (never raises)
    if not exists and (args.store or args.run is not None):
        raise InputError(f"There is no store at {path}.")
    if args.out:
        _check_target(args.out, [path, default_path(), args.problem])
    read_only = bool(args.out) or (exists and not args.clear and path.stat().st_size > 0)
    with closing(Store(path, read_only=read_only) if exists else Store()) as store:
        tell(store.notices)
        if args.run is not None:
            return _write_solutions(store, args.run, args.problem, args.out)
        is_written = not args.out or _write_runs(store, args.out)
        if args.clear:
            store.clear()
            watched_runs.forget(path)
        runs, size = len(store), path.stat().st_size if exists else 0
    limit = "none" if args.store else f"{DEFAULT_LIMIT / 1e6:.0f} MB"
    report({"path": path, "format": FORMAT, "runs": runs, "size": f"{size / 1e6:.1f} MB", "limit": limit}, False)
    return 0 if is_written else NOT_WRITTEN


def _check_options(args: argparse.Namespace) -> None:
    if args.clear and (args.out or args.run is not None):
        raise InputError(
            "--clear cannot be used together with --out or --run. First write the files and check them. Then clear "
            "the store."
        )
    if args.run is not None and not args.out:
        raise InputError("--run needs a file to write the solutions to: add --out solutions.csv.")
    if args.problem and args.run is None:
        raise InputError("--problem is only used to name the columns of one run's solutions, so it needs --run KEY.")


def _check_target(out: Path, inputs: list[Path | None]) -> None:
    for path in filter(None, inputs):
        if out.exists() and os.path.exists(path) and out.samefile(path):  # noqa: PTH110
            raise InputError(f"--out would overwrite {path} itself. Name another file.")
    check_sheet("--out", out)


def _write_runs(store: Store, out: Path) -> bool:
    runs = store.runs()
    tell(f"The run {run.key} is damaged, so its row has only its key." for run in runs if not run.scores)
    return write_sheet(out, "Runs", lambda: runs_sheet(runs))


def _write_solutions(store: Store, key: str, problem_file: Path | None, out: Path) -> int:
    run = find_run(store, key)
    if (result := store.result(run.key)) is None:
        raise InputError(f"The run {run.key} is damaged. It will be computed again when a study needs it.")
    sheet, notes = solutions_sheet(run, result, problem_from(str(problem_file)) if problem_file else None)
    is_written = write_sheet(out, "Solutions", lambda: sheet)
    tell(notes)
    report({"key": run.key, "points": len(result.F)}, False)
    return 0 if is_written else NOT_WRITTEN
