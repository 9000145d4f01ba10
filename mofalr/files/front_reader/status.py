"""Which rows are of finished trials, by a column of states such as Optuna, Ax and Ray Tune write."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from mofalr.errors import quoted
from mofalr.files.front_reader import names
from mofalr.files.front_reader.raw_table import RawTable

_COMPLETE = re.compile(r"completed?|success(?:ful)?|succeeded|finished|done")
_ALSO_FINISHED = re.compile(r"ok|terminated")  # Ray Tune calls a finished trial TERMINATED
_FAILED = re.compile(
    r"fail(?:ed|ure)?\b.*|error(?:ed)?\b.*|crash(?:ed)?|broken|abandoned|abort(?:ed)?|cancell?ed|killed|interrupted"
    r"|time[d ]*out|memout|pruned|(?:early )?stopped|stale"
)
_UNDER_WAY = re.compile(
    r"incomplete|unfinished|not (?:started|finished|completed?)|running|waiting|pending|queued|paused|suspended"
    r"|candidate|staged|dispatched|reserved|submitted|in progress|under ?way"
)


def says_failed(cell: str) -> bool:
    return _FAILED.fullmatch(_word(cell)) is not None


def says_under_way(cell: str) -> bool:
    return _UNDER_WAY.fullmatch(_word(cell)) is not None


def unfinished_rows(table: RawTable, notes: list[str], ignored: Collection[str] = ()) -> list[str]:
    """For each row, its status if that says that it has not finished, else nothing."""
    unfinished = [""] * len(table.values)
    for name, cells in table.texts.items():
        if name not in ignored and names.STATUS.fullmatch(names.key(name)):
            states = _unfinished_states(name, set(cells), notes)
            unfinished = [
                old or (cell or "empty") * (cell in states) for old, cell in zip(unfinished, cells, strict=True)
            ]
    return unfinished


def counted_states(unfinished: Iterable[str]) -> str:
    """For a message: 2 'FAILED', 1 'RUNNING'."""
    counts = Counter(filter(None, unfinished))
    return ", ".join(f"{count:,} {quoted(state)}" for state, count in counts.most_common(6)) + ", …" * (len(counts) > 6)


def left_out_note(unfinished: Sequence[str]) -> list[str]:
    count = sum(map(bool, unfinished))
    return [f"Left out: {names.counted(count, 'unfinished trial')} ({counted_states(unfinished)})."] * bool(count)


def _unfinished_states(name: str, cells: set[str], notes: list[str]) -> set[str]:
    words = {cell: _word(cell) for cell in cells}
    if complete := {cell for cell, word in words.items() if _COMPLETE.fullmatch(word)}:
        return {cell for cell in cells - complete if words[cell] != "ok"}
    unfinished = {cell for cell in cells if says_failed(cell) or says_under_way(cell)}
    unknown = sorted(cell for cell in cells - unfinished if cell and not _ALSO_FINISHED.fullmatch(words[cell]))
    if unfinished and unknown:
        notes.append(f"Rows whose {quoted(name)} is {names.listed(unknown, 5)} were taken as finished.")
    return unfinished


def _word(cell: str) -> str:
    """An enumeration prints as TrialStatus.EARLY_STOPPED, or as <TrialStatus.EARLY_STOPPED: 7>."""
    return re.sub(r"^<?\w+\.(\w+)(?:: .*>)?$", r"\1", cell.strip(" .!")).casefold().replace("_", " ").replace("-", " ")
