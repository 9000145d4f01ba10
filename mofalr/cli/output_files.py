"""The files that the subcommands write. Each is checked before the work starts, and has the format of its name."""

import gc
import os
import sys
from collections.abc import Callable
from pathlib import Path

from mofalr.cli.output import tell
from mofalr.errors import InputError
from mofalr.evaluation.journal import is_journal
from mofalr.files.writers.spreadsheets import MOST_ROWS, Sheet, csv_bytes, excel_bytes
from mofalr.files.writers.whole_file import check_writable, is_stream, write_file

NOT_WRITTEN = 2  # the exit status
# An ending that is not here, such as .txt, .dat or .seed3, promises no format, and gets CSV.
_OTHER_FORMATS = {
    *(".tsv", ".tab", ".xls", ".xlsm", ".xlsb", ".xltx", ".ods", ".numbers"),
    *(".json", ".jsonl", ".ndjson", ".toml", ".yaml", ".yml", ".xml", ".py", ".ipynb", ".m", ".sql"),
    *(".npy", ".npz", ".mat", ".pkl", ".pickle", ".parquet", ".feather", ".arrow", ".h5", ".hdf", ".hdf5", ".nc"),
    *(".rds", ".rdata", ".dta", ".sav", ".arff", ".sqlite", ".sqlite3", ".db", ".ckpt"),
    *(".tex", ".md", ".html", ".htm", ".pdf", ".doc", ".docx", ".odt", ".rtf", ".pptx"),
    *(".png", ".jpg", ".jpeg", ".gif", ".svg", ".eps", ".mp4"),
    *(".zip", ".gz", ".tgz", ".bz2", ".xz", ".zst", ".7z", ".tar"),
}


def check_sheet(flag: str, path: Path | None, rows: int = 0) -> None:
    """Refuse a path that `write_sheet` could not serve. `rows` is the most that the sheet may have."""
    if path is None:
        return
    check_writable(path)
    if path.suffix.lower() in _OTHER_FORMATS:
        raise InputError(
            f"{flag} cannot write a {path.suffix} file. End the file's name in .csv, or in .xlsx for a workbook."
        )
    if _is_workbook(path) and rows > MOST_ROWS:
        raise InputError(
            f"{flag} may have to write {rows:,} rows, but a workbook holds only {MOST_ROWS:,}. End the file's name in "
            ".csv."
        )
    if is_journal(path):
        raise InputError(f"{flag} would overwrite {path}, which is a checkpoint. Name another file.")


def check_own_format(flag: str, path: Path | None, suffix: str) -> None:
    """For a store or a checkpoint. One that exists is known by its content, whatever its name."""
    if path and not os.path.exists(path) and path.suffix.lower() in (".csv", ".xlsx"):  # noqa: PTH110 (never raises)
        raise InputError(
            f"{flag} does not write a {path.suffix} file. End the file's name in {suffix}. To get a table, use --out."
        )


def are_distinct(*paths: Path | None) -> bool:
    """Whether no two lead to one file. A stream takes one output after another."""
    files = [os.path.normcase(os.path.realpath(path)) for path in paths if path and not is_stream(path)]
    return len(set(files)) == len(files)


def write_sheet(path: Path | None, title: str, sheet: Callable[[], Sheet]) -> bool:
    """As `write`: a workbook or CSV, by the name."""
    return write(path, lambda: excel_bytes({title: sheet()}) if path and _is_workbook(path) else csv_bytes(*sheet()))


def write(path: Path | None, content: Callable[[], bytes]) -> bool:
    """Write the file, if one was asked for. A failure is told and gives False, so that it costs no other output."""
    try:
        if path:
            write_file(path, content())
    except InputError as error:
        tell([str(error)])
        return False
    except OSError as error:  # a workbook is put together in the temporary folder
        tell([f"Cannot write {path}, since the temporary folder cannot be used: {error.strerror}."])
        _release_quietly(error)
        return False
    return True


def _release_quietly(error: OSError) -> None:
    """openpyxl's unfinished writer fails once more when Python frees it, which would print a traceback."""
    usual, sys.unraisablehook = sys.unraisablehook, lambda _: None
    error.__traceback__ = error.__context__ = None
    gc.collect()
    sys.unraisablehook = usual


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"
