"""Reading --command. No shell is involved, so its words are found here."""

# ruff: noqa: PTH110, PTH111, PTH113, PTH118, PTH120 (os.path never raises, and keeps a word as it was typed)

import os
import re
import shlex
import shutil
import sys
from itertools import pairwise
from pathlib import Path

from mofalr.errors import InputError, quoted
from mofalr.problems import Problem
from mofalr.problems.problem import changed

_SHELL_SIGN = re.compile(r"[|&;]{1,2}|<|\d?>{1,2}(&\d)?")
_BEFORE_CODE = ("-c", "-m")  # as in python -m sim: what follows is no path


def with_command(problem: Problem, text: str, started_in: Path) -> Problem:
    """The problem, with the program that measures its values."""
    if not problem.details.measured:
        raise InputError(
            f"--command runs a program that measures values, but {problem.name} has no measured values. Use a problem "
            'file that names them above its first section, as in measured = ["stress", "sag"].'
        )
    words, folder = split(text), started_in.absolute()
    arguments = [word if before in _BEFORE_CODE else _argument(word, folder) for before, word in pairwise(words)]
    return changed(problem, command=(_program(words[0], folder), *arguments))


def split(text: str) -> list[str]:
    """Quotes hold a word with spaces together. On Windows, a backslash is part of a path."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", "" if sys.platform == "win32" else "\\"
    try:
        words = list(lexer)
    except ValueError as error:
        raise InputError(f"--command cannot be read from {quoted(text)}: {str(error).lower()}.") from None
    if not words:
        raise InputError('--command needs a program, as in --command "python sim.py".')
    for sign in filter(_SHELL_SIGN.fullmatch, words):
        raise InputError(
            f"--command is not run by a shell, so {quoted(sign)} would do nothing. Put the whole command in a script, "
            "and give that script to --command."
        )
    return words


def _program(word: str, folder: Path) -> str:
    local = os.path.join(folder, os.path.expanduser(word))
    is_bare = Path(word).name == word
    if found := (is_bare and shutil.which(word)) or shutil.which(local):
        return str(Path(found).absolute())  # not resolved: a virtual environment's python is a link
    if os.path.isfile(local):
        raise InputError(
            f"{quoted(word)} is not an executable program. If it is a script, put the program that runs it first, as "
            'in --command "python sim.py".'
        )
    raise InputError(f"--command names the program {quoted(word)}, which was not found.")


def _argument(word: str, folder: Path) -> str:
    """The program starts elsewhere, so a path must be absolute. It may follow a name, as in --mesh=beam.msh."""
    if path := _path(word, folder):
        return path
    name, _, value = word.partition("=")
    return f"{name}={path}" if (path := _path(value, folder)) else word


def _path(word: str, folder: Path) -> str:
    """Empty unless the word names something that exists, or a new file in a folder that does, as ./log.txt does."""
    if not word or word.startswith(("/", os.sep)):  # on Windows, /b is an option
        return ""
    word = os.path.expanduser(word)
    known = os.path.dirname(word) or word
    return os.path.join(folder, word) if os.path.exists(folder / known) else ""
