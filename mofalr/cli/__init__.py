"""The `mofalr` command. Each subcommand is a module with `add_arguments(parser)` and `execute(args)`."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from mofalr.cli import bench, run, score, serve, store
from mofalr.errors import InputError
from mofalr.plugins.loading import fault, load_plugins

COMMANDS = {"run": run, "score": score, "bench": bench, "store": store}


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="mofalr", description=serve.__doc__, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"mofalr {version('mofalr')}")
    serve.add_arguments(top)
    _add_plugins(top, "plugins")
    top.set_defaults(execute=serve.execute)
    commands = top.add_subparsers(title="commands", metavar="COMMAND")
    for name, module in COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_arguments(command)
        _add_plugins(command, "later_plugins")  # a subcommand's own list would replace one of the same name
        command.set_defaults(execute=module.execute)
    return top


def _add_plugins(parser: argparse.ArgumentParser, name: str) -> None:
    tip = "run this Python file, which registers problems or algorithms"
    parser.add_argument("--plugin", metavar="FILE.py", dest=name, type=Path, action="append", default=[], help=tip)


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    try:
        load_plugins([*args.plugins, *getattr(args, "later_plugins", ())])
        return args.execute(args) or 0
    except Exception as error:
        if not (message := fault(error)) and not isinstance(error, InputError):
            raise
        print(f"mofalr: {message or error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("mofalr: stopped.", file=sys.stderr)
        return 130
