"""The `mofalr` command. Each subcommand is a module with `add_arguments(parser)` and `execute(args)`."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from mofalr.cli import bench, run, score, serve, store
from mofalr.errors import InputError

COMMANDS = {"run": run, "score": score, "bench": bench, "store": store}


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="mofalr", description=serve.__doc__, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"mofalr {version('mofalr')}")
    serve.add_arguments(top)
    top.set_defaults(execute=serve.execute)
    commands = top.add_subparsers(title="commands", metavar="COMMAND")
    for name, module in COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(execute=module.execute)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    try:
        return args.execute(args) or 0
    except InputError as error:
        print(f"mofalr: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("mofalr: stopped.", file=sys.stderr)
        return 130
