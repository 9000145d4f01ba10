"""Choosing a cell of the picture or the table, and the runs behind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from mofalr.algorithms import label_of
from mofalr.study.analysis.measures import Measure
from mofalr.study.analysis.samples import summarised
from mofalr.study.analysis.score_rows import ScoreRow
from mofalr.ui.state import session
from mofalr.ui.widgets import components, controls
from mofalr.viz.formatting import counted, number
from mofalr.viz.study_plots.compare import spread
from mofalr.viz.web.content import TableCell

_ROOMY = 7  # rows or columns, beyond which the type is smaller


@dataclass(frozen=True)
class Selection:
    """`chosen` is what the visitor last clicked, which may not be among the problems and algorithms now shown."""

    problems: Sequence[str]
    algorithms: Sequence[str]
    chosen: dict[str, Any]

    @property
    def problem(self) -> str:
        return self.chosen["problem"] if self.chosen["problem"] in self.problems else self.problems[0]

    @property
    def algorithm(self) -> str:
        return self.chosen["algorithm"] if self.chosen["algorithm"] in self.algorithms else self.algorithms[-1]

    @property
    def place(self) -> tuple[int, int]:
        return self.problems.index(self.problem), self.algorithms.index(self.algorithm)

    def choose(self, place: Sequence[int]) -> None:
        if place[0] < len(self.problems) and 0 <= place[1] < len(self.algorithms):
            self.chosen.update(problem=self.problems[place[0]], algorithm=self.algorithms[place[1]])


def selection_in(problems: Sequence[str], algorithms: Sequence[str]) -> Selection:
    chosen = session.remembered("benchmark-cell", lambda: {"problem": "", "algorithm": "", "seed": 1})
    return Selection(problems, algorithms, chosen)


def table(
    header: Sequence[str], cells: Sequence[Sequence[str | TableCell]], selection: Selection, has_runs: bool
) -> None:
    style = "dense" * (max(len(selection.algorithms), len(selection.problems)) > _ROOMY)
    if not has_runs:
        components.table(header, cells, "plain-table", style=style)
        return

    def choose(cell: list[int]) -> None:
        selection.choose([cell[0], cell[1] - 1])  # the first column names the problem

    row, column = selection.place
    components.table(header, cells, "table", on_click=choose, selected=(row, column + 1), style=style)


def show(every: Sequence[ScoreRow], selection: Selection, measure: Measure, objectives: int | None = None) -> None:
    rows = [row for row in every if (row.problem, row.algorithm) == (selection.problem, selection.algorithm)]
    if not rows:
        st.caption("This cell has no runs yet.")
        return
    specs = {row.seed: row.spec(objectives).with_settings(evaluations=row.evaluations) for row in rows}
    values = {row.seed: row.value(measure) for row in rows}
    seed = selection.chosen["seed"] if selection.chosen["seed"] in specs else rows[0].seed
    pick = partial(selection.chosen.__setitem__, "seed")
    words, dots = st.columns([2, 5], vertical_alignment="center")
    with dots:
        sample = summarised(measure, tuple(specs.values()), tuple(values.values()), len(rows))
        figure = spread({"": sample}, [0, seed], "")
        components.figure(figure, "cell-runs", "The value of each run", 100, lambda point: pick(point[1]))
    with words:
        label = f"{label_of(selection.algorithm)} on {selection.problem}: {counted(len(rows), 'run')}"
        controls.select(label, seed, pick, "cell-seed", {s: f"Seed {s}: {number(values[s], 4)}" for s in specs})
        session.open_in("run", specs[seed])
