"""What `known` and `suggest` take: a table, a `Result`, or the path of a table or of a checkpoint."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.evaluation.earlier_runs import known_from_checkpoint, known_from_result
from mofalr.evaluation.journal import is_journal
from mofalr.files.encoding import file_content
from mofalr.files.results_table import ResultsTable, read_results, results_in_frame, table_of
from mofalr.problems import Problem
from mofalr.result import Result


def given_results(given: Any, problem: Problem, checkpoint: Path | None = None) -> ResultsTable:
    """`checkpoint` is the one that the new run will write."""
    if isinstance(given, Result):
        return table_of(known_from_result(given, problem), problem)
    if isinstance(given, str | os.PathLike):
        path = Path(given).expanduser()
        if checkpoint and os.path.realpath(checkpoint) == os.path.realpath(path):
            raise InputError(
                "known and checkpoint must be two different files. To extend a run, name a new checkpoint. It will "
                "hold the known results too."
            )
        if is_journal(path):
            return table_of(known_from_checkpoint(path, problem), problem)
        return read_results(file_content(path), str(path), problem)
    frame = None if given is None else _frame(given)
    return table_of(None, problem) if frame is None or frame.shape == (0, 0) else results_in_frame(frame, problem)


def _frame(given: Any) -> Any:
    import pandas as pd  # slow to import

    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, Mapping) or (isinstance(given, list) and all(isinstance(row, Mapping) for row in given)):
        try:
            return pd.DataFrame(given)
        except ValueError:
            raise InputError("The columns of a table of results must be lists of the same length.") from None
    raise InputError(
        "Known results must be a DataFrame with named columns, a Result with history, or the path of a table or "
        f"a checkpoint, not {quoted(type(given).__name__)}."
    )
