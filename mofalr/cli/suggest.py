"""Suggest which designs to try next, based on a table of your results so far."""

import argparse
import sys
from contextlib import suppress
from pathlib import Path

from mofalr.cli.inputs import problem_from
from mofalr.cli.output import tell
from mofalr.cli.output_files import NOT_WRITTEN, are_distinct, check_sheet, write, write_sheet
from mofalr.errors import InputError
from mofalr.files.encoding import file_content
from mofalr.files.known_results import given_results
from mofalr.files.results_table import ResultsTable, read_results
from mofalr.files.writers.spreadsheets import csv_bytes
from mofalr.files.writers.whole_file import is_stream
from mofalr.parameters import SEED
from mofalr.problems import Problem
from mofalr.suggestions import COUNT, next_designs, shortage, suggestion_sheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM.toml", help="A problem file, or the name of a problem.")
    parser.add_argument(
        "results",
        metavar="RESULTS.csv",
        type=Path,
        nargs="?",
        help="Your results so far, as a CSV or Excel file. Leave it out to get the first designs.",
    )
    parser.add_argument(
        "--count", metavar="N", default=COUNT.default, help=f"How many designs to suggest (default: {COUNT.default})."
    )
    parser.add_argument(
        "--seed",
        metavar="N",
        default=SEED.default,
        help="The seed of the random numbers. The same table and the same seed give the same designs.",
    )
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="Write the designs to this .csv or .xlsx file, instead of printing them.",
    )


def execute(args: argparse.Namespace) -> int:
    count, seed, problem = COUNT.parse(args.count), SEED.parse(args.seed), problem_from(args.problem).build()
    table = given_results(args.results, problem)
    _check_out(args, problem, table)
    tell([f"{args.results}: {table.summary}", *table.known.notes] if args.results else [])
    X = next_designs(problem, table, count, seed)
    tell(shortage(X, count))
    sheet = suggestion_sheet(problem, table, X)
    text = csv_bytes(*sheet, separator=table.separator, decimal_mark=table.decimal_mark)
    if args.out is None:
        encoding = sys.stdout.encoding or "utf-8"  # a console may lack a name's script
        print(text.decode("utf-8-sig").encode(encoding, "backslashreplace").decode(encoding), end="")
        return 0
    is_workbook = args.out.suffix.lower() == ".xlsx"
    is_written = write_sheet(args.out, "Designs", lambda: sheet) if is_workbook else write(args.out, lambda: text)
    return 0 if is_written else NOT_WRITTEN


def _check_out(args: argparse.Namespace, problem: Problem, table: ResultsTable) -> None:
    """An existing file is replaced only if it holds earlier suggestions, and no result that the table lacks."""
    check_sheet("--out", out := args.out)
    if out is None or is_stream(out) or not out.exists() or not out.stat().st_size:
        return
    if not are_distinct(out, args.results) or (args.results and args.results.is_file() and out.samefile(args.results)):
        raise InputError(f"--out would overwrite {out}, which is the table of results. Name another file.")
    with suppress(InputError):
        if read_results(file_content(out), str(out), problem).entries <= table.entries:
            return
    raise InputError(f"--out would overwrite {out}, which may hold results. Name another file, or delete it first.")
