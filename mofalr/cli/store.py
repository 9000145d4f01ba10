"""Show where finished runs are stored, and how much room they take."""

import argparse
from contextlib import closing
from pathlib import Path

from mofalr.cli.output import report
from mofalr.errors import InputError
from mofalr.study.store import DEFAULT_LIMIT, FORMAT, Store, default_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--store", metavar="FILE", type=Path, help="this store, not your own")
    parser.add_argument("--clear", action="store_true", help="delete every run in it")


def execute(args: argparse.Namespace) -> None:
    path, runs, size = args.store or default_path(), 0, 0
    if path.exists():
        with closing(Store(path)) as store:
            if args.clear:
                store.clear()
            runs, size = len(store), store.size()
    elif args.store:
        raise InputError(f"There is no store at {path}.")
    limit = "none" if args.store else f"{DEFAULT_LIMIT / 1e6:.0f} MB"
    report({"path": path, "format": FORMAT, "runs": runs, "size": f"{size / 1e6:.1f} MB", "limit": limit}, False)
