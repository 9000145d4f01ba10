"""Figures beside a baseline, marked by the project's one rule for "is A better than B"."""

import numpy as np

from mofalr.study.analysis.statistics import differences

MARKS = {"better": "+", "worse": "-", "unclear": "=", "too few": "?"}
LEGEND = "+ better, - worse, = not clearly different, ? too few runs to tell"


def marks(pairs):
    """A mark for each key of `pairs`, whose values are (losses, the baseline's losses). All are corrected together."""
    found = differences(list(pairs.values()))
    return {key: MARKS[difference.finding] for key, difference in zip(pairs, found, strict=True)}


def tally(some_marks):
    some_marks = list(some_marks)
    return " / ".join(str(some_marks.count(mark)) for mark in "+-=")


def against_first(rows):
    """Lines of medians, each marked against the first line's. `rows` has, by title, the losses of each column."""
    (first, baseline), *others = rows.items()
    marked = marks(
        {(title, k): pair for title, row in others for k, pair in enumerate(zip(row, baseline, strict=True))}
    )
    lines = [[first, *(f"{np.median(runs):.3g}" for runs in baseline)]]
    for title, row in others:
        lines.append([title, *(f"{np.median(runs):.3g} {marked[title, k]}" for k, runs in enumerate(row))])
    return lines
