"""What the subcommands share in writing their results."""

import json
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from mofalr.errors import InputError
from mofalr.files.writers.spreadsheets import Sheet, csv_bytes, excel_bytes
from mofalr.scoring import APPROXIMATE

_LABELS = {"igd": "IGD", "hv": "hypervolume"}


def check_writable(path: Path) -> None:
    """Called before the work starts, so that a bad path costs no result."""
    try:
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"Cannot write {path}: permission denied.")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"mofalr: {note}", file=sys.stderr)


def report(facts: Mapping[str, object], as_json: bool) -> None:
    if as_json:
        print(json.dumps(facts, allow_nan=False))
        return
    for name, value in facts.items():
        _print(f"{_LABELS.get(name, name):<12} {_shown(value)}")


def report_table(rows: Sequence[Mapping[str, object]]) -> None:
    """The first row has every column."""
    lines = [[_LABELS.get(name, name) for name in rows[0]]]
    lines += [[_shown(row.get(name, "")) for name in rows[0]] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        _print("  ".join(map(str.ljust, line, widths)).rstrip())


def _shown(value: object) -> str:
    return "undefined" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _print(line: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding))  # a console may lack a name's script


def write_sheet(out: Path, title: str, sheet: Sheet) -> None:
    write(out, excel_bytes({title: sheet}) if out.suffix.lower() == ".xlsx" else csv_bytes(*sheet))


def approximation(hv_is_exact: bool) -> dict[str, bool]:
    """Tell of an approximate hypervolume, and return what a report then gains."""
    tell([] if hv_is_exact else [APPROXIMATE])
    return {} if hv_is_exact else {"hv_is_exact": False}
