"""Algorithms against problems, as papers print it: mean (std), significance marks, wins and mean ranks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.study.plan import CAVEAT_MARK, label_of
from mofalr.study.rows import Row
from mofalr.study.samples import HYPERVOLUME, IGD, Measure, p_text
from mofalr.study.statistics import LEVEL, Friedman, friedman, holm, rank_sum

MARKS = "+-="
IMPOSSIBLE_MARK = "‡"


@dataclass(frozen=True)
class Cell:
    mean: float | None  # None if no run found a feasible solution
    std: float | None  # None with fewer than two values
    runs: int
    infeasible: int = 0  # runs that are left out of the mean
    best: bool = False
    mark: str = ""  # one of MARKS, against the control
    impossible: bool = False  # a published value below what any set of that size reaches

    @property
    def text(self) -> str:
        if self.mean is None:
            return "infeasible"
        parts = [scientific(self.mean, 4)]
        parts += [f"({scientific(self.std, 2)})"] if self.std is not None else []
        parts += [f"[{self.runs - self.infeasible} of {self.runs}]"] if self.infeasible else []
        return " ".join(filter(None, [*parts, self.mark, IMPOSSIBLE_MARK * self.impossible]))


@dataclass(frozen=True)
class PostHoc:
    """One algorithm's mean rank against the control's."""

    algorithm: str
    p: float  # after Holm's correction
    mark: str  # "=" also whenever Friedman's test itself is not significant


@dataclass(frozen=True)
class Diagram:
    """A critical-difference diagram."""

    ranks: dict[str, float]  # by algorithm, best first
    critical_difference: float
    groups: list[tuple[float, float]]  # the ends of each bar that joins algorithms which cannot be told apart


@dataclass(frozen=True, eq=False)
class Table:
    """The last algorithm is the control. One with a caveat is ranked, but never marked or tested against."""

    problems: tuple[str, ...]
    algorithms: tuple[str, ...]
    measures: Mapping[str, Measure]  # by problem
    cells: Mapping[tuple[str, str], Cell]  # by problem and algorithm; absent while there is no run
    source: str = ""  # of values that are not ours

    @property
    def control(self) -> str:
        return self.algorithms[-1]

    def column(self, algorithm: str) -> list[Cell]:
        return [cell for problem in self.problems if (cell := self.cells.get((problem, algorithm)))]

    def wins(self, algorithm: str) -> int:
        return sum(cell.best for cell in self.column(algorithm))

    def tally(self, algorithm: str) -> tuple[int, ...] | None:
        """How often it has each of MARKS, or None if it has no mark at all."""
        counts = tuple(sum(cell.mark == mark for cell in self.column(algorithm)) for mark in MARKS)
        return counts if any(counts) else None

    def runs(self, algorithm: str) -> str:
        """Such as "30", or "9–10" if its cells differ."""
        counts = [cell.runs for cell in self.column(algorithm)] or [0]
        return str(counts[0]) if len(set(counts)) == 1 else f"{min(counts)}–{max(counts)}"

    @cached_property
    def friedman(self) -> Friedman | None:
        """On the means, over the problems on which every algorithm has run. It takes two of each."""
        blocks = [
            self.measures[problem].losses([self.cells[problem, algorithm].mean for algorithm in self.algorithms])
            for problem in self.problems
            if all((problem, algorithm) in self.cells for algorithm in self.algorithms)
        ]
        return friedman(np.array(blocks)) if len(blocks) > 1 and len(self.algorithms) > 1 else None

    @property
    def mean_ranks(self) -> dict[str, float]:
        return dict(zip(self.algorithms, self.friedman.mean_ranks, strict=True)) if self.friedman else {}

    @property
    def post_hoc(self) -> list[PostHoc]:
        """Holm's test of each algorithm against the control, smallest p first."""
        if not (test := self.friedman):
            return []
        rivals = [i for i, algorithm in enumerate(self.algorithms) if _comparable(algorithm, self.control)]
        found = []
        for i, p in zip(rivals, holm([test.p_between(i, -1) for i in rivals]), strict=True):
            direction = "+" if test.mean_ranks[i] < test.mean_ranks[-1] else "-"
            found.append(PostHoc(self.algorithms[i], p, direction if max(p, test.p) < LEVEL else "="))
        return sorted(found, key=lambda each: each.p)

    @property
    def diagram(self) -> Diagram | None:
        if not self.friedman:
            return None
        ranks = dict(sorted(self.mean_ranks.items(), key=lambda item: item[1]))
        reach, groups = self.friedman.critical_difference, list[tuple[float, float]]()
        for start in ranks.values():
            near = [rank for rank in ranks.values() if start <= rank < start + reach]
            if len(near) > 1 and (not groups or near[-1] > groups[-1][1]):
                groups.append((start, near[-1]))
        return Diagram(ranks, reach, groups)

    @property
    def conclusion(self) -> str:
        """What the ranks show, in words."""
        if not (test := self.friedman):
            return "Mean ranks and Friedman's test need two algorithms with runs on the same two problems."
        text = f"Friedman's test over {test.blocks} problems: χ² = {test.chi2:.2f}, {p_text(test.p)}."
        if test.p >= LEVEL:
            return f"{text} The differences in mean rank could be chance."
        if not (tests := self.post_hoc):
            return text
        claims = [
            f"{word} {', '.join(names)}"
            for mark, word in (("-", "above"), ("+", "below"))
            if (names := [label_of(each.algorithm) for each in tests if each.mark == mark])
        ]
        if not claims:
            return f"{text} By Holm's test, no algorithm differs clearly from {label_of(self.control)}."
        return f"{text} By Holm's test, {label_of(self.control)} ranks {' and '.join(claims)}."

    @property
    def notes(self) -> list[str]:
        """The legend. It goes wherever the table goes."""
        cells, by_volume = self.cells.values(), [p for p in self.problems if self.measures[p] == HYPERVOLUME]
        notes = ["Mean IGD (standard deviation); smaller is better."] * (len(by_volume) < len(self.problems))
        if by_volume:
            notes.append(f"Mean hypervolume (standard deviation) on {', '.join(by_volume)}; larger is better.")
        if self.source:
            notes.append(self.source)
        if any(cell.mark for cell in cells):
            notes.append(
                f"Marks: better than (+), worse than (-) or not clearly different from (=) {label_of(self.control)}, "
                f"by a rank-sum test at p < {LEVEL} on equally many runs."
            )
            if any(cell.mark and cell.runs < 4 for cell in cells):
                notes.append("With fewer than 4 runs, no difference can be significant.")
        if any(cell.infeasible for cell in cells):
            notes.append("[n of N]: only n runs found a feasible solution, and only they count.")
        if any(cell.impossible for cell in cells):
            notes.append(f"{IMPOSSIBLE_MARK} Lower than any set of that many points can reach, so not this IGD.")
        return notes + caveats(self.algorithms)


def table_of(
    rows: Iterable[Row], problems: Sequence[str] | None = None, algorithms: Sequence[str] | None = None
) -> Table:
    """The table of these rows. `problems` and `algorithms` choose and order them; by default all appear."""
    rows = list(rows)
    problems = list(dict.fromkeys([row.problem for row in rows] if problems is None else problems))
    algorithms = list(dict.fromkeys([row.algorithm for row in rows] if algorithms is None else algorithms))
    by_cell = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.seed):
        by_cell[row.problem, row.algorithm].append(row)
    by_volume = {row.problem for row in rows if row.igd is None and row.hv is not None}
    measures = {problem: HYPERVOLUME if problem in by_volume else IGD for problem in problems}
    cells: dict[tuple[str, str], Cell] = {}
    for problem, measure in measures.items():
        values = {
            algorithm: [row.igd if measure == IGD else row.hv for row in runs]
            for algorithm in algorithms
            if (runs := by_cell[problem, algorithm])
        }
        if values:
            line = with_best(_marked(values, algorithms[-1], measure), measure)
            cells |= {(problem, algorithm): cell for algorithm, cell in line.items()}
    return Table(tuple(problems), tuple(algorithms), measures, cells)


def with_best(line: Mapping[str, Cell], measure: Measure) -> dict[str, Cell]:
    losses = dict(zip(line, measure.losses([cell.mean for cell in line.values()]), strict=True))
    least = min(losses.values())
    return {name: replace(cell, best=bool(losses[name] == least < np.inf)) for name, cell in line.items()}


def caveats(algorithms: Iterable[str]) -> list[str]:
    entries = [entry for entry in map(get_algorithm, algorithms) if entry.caveat]
    general = (
        f"{CAVEAT_MARK} Our version cannot stand for its authors' program, so it is not tested against the others."
    )
    return [general] * bool(entries) + [f"{CAVEAT_MARK} {entry.title}: {entry.caveat}" for entry in entries]


def scientific(value: float, decimals: int) -> str:
    """Such as 3.8800e-3: no leading zero in the exponent."""
    digits, exponent = f"{value:.{decimals}e}".split("e")
    return f"{digits}e{int(exponent):+d}"


def _marked(values: Mapping[str, Sequence[float | None]], control: str, measure: Measure) -> dict[str, Cell]:
    """One problem's cells. The tests take the earliest runs, as many as the shortest sample has."""
    line = {algorithm: _cell(runs) for algorithm, runs in values.items()}
    shortest = min(map(len, values.values()))
    tested = {algorithm: [v for v in runs[:shortest] if v is not None] for algorithm, runs in values.items()}
    for algorithm, cell in line.items():
        if _comparable(algorithm, control) and tested[algorithm] and tested.get(control):
            own, other = measure.losses([cell.mean, line[control].mean])
            clear = own != other and rank_sum(tested[algorithm], tested[control]).p < LEVEL
            line[algorithm] = replace(cell, mark="=" if not clear else "+" if own < other else "-")
    return line


def _cell(runs: Sequence[float | None]) -> Cell:
    values = [value for value in runs if value is not None]
    mean = float(np.mean(values)) if values else None
    std = float(np.std(values, ddof=1)) if len(values) > 1 else None
    return Cell(mean, std, len(runs), len(runs) - len(values))


def _comparable(algorithm: str, control: str) -> bool:
    return algorithm != control and not (get_algorithm(algorithm).caveat or get_algorithm(control).caveat)
