"""The `mofalr` command. Each subcommand is a module with `add_arguments(parser)` and `execute(args)`."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from mofalr.cli import bench, run, score, serve, store, suggest
from mofalr.cli.output import prints_diverted
from mofalr.errors import InputError
from mofalr.evaluation.options import TIMEOUT
from mofalr.plugins.loading import fault, load_plugins

COMMANDS = {"run": run, "suggest": suggest, "score": score, "bench": bench, "store": store}
_DESCRIPTION = (
    "mofalr solves optimisation problems that have several objectives. Without a command, it starts the dashboard and "
    "opens it in your browser."
)
_EPILOG = 'To try a command, type "mofalr run ZDT1". To see its options, type "mofalr run --help".'


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="mofalr", description=_DESCRIPTION, epilog=_EPILOG, allow_abbrev=False)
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
    tip = "Load this Python file, which registers your own problems or algorithms. You can repeat this flag."
    parser.add_argument("--plugin", metavar="FILE.py", dest=name, type=Path, action="append", default=[], help=tip)


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    try:
        if plugins := [*args.plugins, *getattr(args, "later_plugins", ())]:
            # A plug-in may change the current folder, and a path must still lead to where the user meant.
            vars(args).update({name: path.absolute() for name, path in vars(args).items() if isinstance(path, Path)})
        with prints_diverted(bool(plugins)):
            load_plugins(plugins, TIMEOUT.parse(args.timeout) if getattr(args, "timeout", None) else None)
        return args.execute(args) or 0
    except BrokenPipeError:  # as in `mofalr bench | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would fail again when it ends
        return 1
    except (Exception, SystemExit) as error:
        if not (message := fault(error)) and not isinstance(error, InputError):
            raise
        print(f"mofalr: {message or error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("mofalr: stopped.", file=sys.stderr)
        return 130
