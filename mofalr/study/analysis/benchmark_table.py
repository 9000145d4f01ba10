"""Algorithms against problems, as papers print it: mean (std), significance marks, wins and mean ranks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np

from mofalr.algorithms import CAVEAT_MARK, get_algorithm, label_of
from mofalr.problems import PROBLEMS
from mofalr.scoring import APPROXIMATE, problem_scorer
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.indicators import INDICATORS
from mofalr.study.analysis.measures import Measure
from mofalr.study.analysis.score_rows import ScoreRow
from mofalr.study.analysis.statistics import LEVEL, Friedman, Side, differences, friedman, holm, runs_needed
from mofalr.study.analysis.verdicts import p_text, size_warning

MARKS = "+-="
IMPOSSIBLE_MARK = "‡"
_MARK_OF = {"better": "+", "worse": "-", "unclear": "=", "too few": "=", "incomplete": ""}


@dataclass(frozen=True)
class Column:
    """An algorithm, or a variant of one, in a study."""

    name: str  # as the user gave it; it is the key of the column's cells
    label: str  # its heading
    algorithm: str  # for `get_algorithm`; it may end in a digest, so it is not for display
    settings: Mapping[str, object] = field(default_factory=dict)  # those that the user gave

    @classmethod
    def of(cls, algorithm: str, settings: Mapping[str, object] | None = None) -> "Column":
        return cls(algorithm, label_of(algorithm, settings), algorithm, settings or {})

    @property
    def caveat(self) -> str:
        return get_algorithm(self.algorithm).caveat


@dataclass(frozen=True)
class CellSummary:
    mean: float | None  # None if no run has a value
    std: float | None  # None with fewer than two values
    runs: int
    lacking: int = 0  # runs with no value, which the mean leaves out and the tests rank last
    best: bool = False
    mark: str = ""  # one of MARKS, against the control
    impossible: bool = False  # a published value below what any set of that size reaches
    absence: str = "infeasible"  # stands for the mean if there is none
    generation: float = 0.0  # for a target: the mean length of the generations that reached it

    @property
    def share_counted(self) -> str:
        """Such as "4/30", or nothing if every run has a value."""
        return f"{self.runs - self.lacking}/{self.runs}" if self.lacking else ""

    @property
    def text(self) -> str:
        parts = [self.absence if self.mean is None else scientific(self.mean, 4)]
        parts += [f"({scientific(self.std, 2)})"] if self.std is not None else []
        parts += [f"[{self.share_counted}]"] if self.lacking else []
        return " ".join(filter(None, [*parts, self.mark, IMPOSSIBLE_MARK * self.impossible]))


@dataclass(frozen=True)
class PostHoc:
    """One algorithm's mean rank against the control's."""

    algorithm: str
    p: float  # after Holm's correction
    mark: str  # "=" also whenever Friedman's test itself is not significant


@dataclass(frozen=True)
class RankDiagram:
    """A critical-difference diagram."""

    ranks: dict[str, float]  # by algorithm, best first
    critical_difference: float
    groups: list[tuple[float, float]]  # the ends of each bar that joins algorithms which cannot be told apart


@dataclass(frozen=True, eq=False)
class BenchmarkTable:
    """The last algorithm is the control. One that cannot stand for its authors' program is in no test."""

    problems: tuple[str, ...]
    algorithms: tuple[str, ...]  # the names of the columns
    measures: Mapping[str, Measure]  # by problem
    cells: Mapping[tuple[str, str], CellSummary]  # by problem and algorithm; absent while there is no run
    source: str = ""  # of values that are not ours
    is_complete: bool = True  # every planned run is in
    warnings: tuple[str, ...] = ()
    columns: Mapping[str, Column] = field(default_factory=dict)  # by name; a published table has none

    @property
    def control(self) -> str:
        return self.algorithms[-1]

    @property
    def tested(self) -> list[str]:
        """Published values are the authors' own, so no caveat about our versions applies to them."""
        return [algorithm for algorithm in self.algorithms if self.source or not self.columns[algorithm].caveat]

    def label(self, algorithm: str) -> str:
        return get_algorithm(algorithm).title if self.source else self.columns[algorithm].label

    def column(self, algorithm: str) -> list[CellSummary]:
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
        """On the order of the means, over the problems that every tested algorithm has run. It takes two of each."""
        blocks = [
            _places([self.cells[problem, algorithm] for algorithm in self.tested], self.measures[problem])
            for problem in self.problems
            if all((problem, algorithm) in self.cells for algorithm in self.tested)
        ]
        return friedman(np.array(blocks)) if self.is_complete and min(len(blocks), len(self.tested)) > 1 else None

    @property
    def mean_ranks(self) -> dict[str, float]:
        return dict(zip(self.tested, self.friedman.mean_ranks, strict=True)) if self.friedman else {}

    @property
    def post_hoc(self) -> list[PostHoc]:
        """Holm's test of each algorithm against the control, smallest p first."""
        if not (test := self.friedman) or self.control not in self.tested:
            return []
        found = []
        for i, p in enumerate(holm([test.p_between(i, -1) for i in range(len(self.tested) - 1)])):
            direction = "+" if test.mean_ranks[i] < test.mean_ranks[-1] else "-"
            found.append(PostHoc(self.tested[i], p, direction if max(p, test.p) < LEVEL else "="))
        return sorted(found, key=lambda each: each.p)

    @property
    def diagram(self) -> RankDiagram | None:
        """None for two algorithms, since its approximation could then contradict the sign test."""
        if not self.friedman or len(self.tested) < 3:
            return None
        ranks = dict(sorted(self.mean_ranks.items(), key=lambda item: item[1]))
        reach, groups = self.friedman.critical_difference, list[tuple[float, float]]()
        for start in ranks.values():
            near = [rank for rank in ranks.values() if start <= rank < start + reach]
            if len(near) > 1 and (not groups or near[-1] > groups[-1][1]):
                groups.append((start, near[-1]))
        return RankDiagram(ranks, reach, groups)

    @property
    def conclusion(self) -> str:
        """What the ranks show, in words."""
        if not self.is_complete:
            return (
                "A cell gets its mark when all its planned runs have finished. The algorithms are ranked when every "
                "cell is complete."
            )
        if not (test := self.friedman):
            return (
                f"Mean ranks and their statistical test need at least two algorithms without {CAVEAT_MARK} that ran "
                "on the same two or more problems."
            )
        name, statistic = ("The sign", "") if test.chi2 is None else ("Friedman's", f"χ² = {test.chi2:.2f}, ")
        text = (
            f"{name} test of {len(self.tested)} algorithms over {test.blocks} problems gives "
            f"{statistic}{p_text(test.p)}."
        )
        if test.p >= LEVEL:
            return (
                f"{text} So when all problems are taken together, the differences in mean rank could be due to chance."
            )
        if not (tests := self.post_hoc):
            return text
        claims = [
            f"{word} {', '.join(names)}"
            for mark, word in (("-", "above"), ("+", "below"))
            if (names := [self.label(each.algorithm) for each in tests if each.mark == mark])
        ]
        if not claims:
            return f"{text} By Holm's test, no algorithm differs clearly from {self.label(self.control)}."
        return f"{text} By Holm's test, {self.label(self.control)} ranks {' and '.join(claims)}."

    @property
    def notes(self) -> list[str]:
        """The legend. It goes wherever the table goes."""
        cells, notes = self.cells.values(), self._measure_notes()
        if self.source:
            notes.append(self.source)
        if any(cell.mark for cell in cells):
            notes.append(
                "The marks show whether an algorithm is better than (+), worse than (-) or not clearly different "
                f"from (=) {self.label(self.control)}. They come from a rank-sum test at p < {LEVEL}, corrected by "
                "Holm's method for the whole table. The test uses the ranks of the runs, so a mark can disagree with "
                "the means if a few runs have extreme values."
            )
        if any(cell.generation for cell in cells):
            notes.append(
                "Evaluations are counted to the end of a generation. A difference of one generation or less therefore "
                "gets no mark, and such cells share a win or a rank."
            )
        if any(cell.lacking for cell in cells):
            notes.append(
                f"[n/N] means that only n of N runs {self.measures[self.problems[0]].achievement}. The mean is taken "
                "over those n runs. The other runs rank last in the statistical tests. A cell with a larger share of "
                "such runs ranks below a cell with a smaller share."
            )
        if any(cell.impossible for cell in cells):
            notes.append(
                f"{IMPOSSIBLE_MARK} No set with that many solutions can have such a low IGD, so this value cannot be "
                "the IGD that mofalr computes."
            )
        return [*notes, *self.warnings, *caveats(dict.fromkeys(each.algorithm for each in self.columns.values()))]

    def _measure_notes(self) -> list[str]:
        problems = defaultdict(list)
        for problem, measure in self.measures.items():
            problems[measure].append(problem)
        return [
            f"Mean {measure.name} (standard deviation)"
            + f" on {', '.join(names)}" * (len(problems) > 1 or measure.indicator == "hypervolume")
            + f"; {'smaller' if measure.sign > 0 else 'larger'} is better."
            for measure, names in problems.items()
        ]

    def times_best(self, problem: str, algorithm: str) -> float | None:
        """How many times worse a cell's mean is than that of the problem's best cell."""
        cell, line = self.cells.get((problem, algorithm)), [self.cells.get((problem, a)) for a in self.algorithms]
        means = [each.mean for each in line if each and each.best and each.mean is not None]
        best = min(means, default=None)  # they differ only for a target, and then by less than a generation
        if cell is None or cell.mean is None or best is None:
            return None
        worse, better = (cell.mean, best)[:: self.measures[problem].sign]
        return 1.0 if worse == better else worse / better if better else float("inf")


def table_of(
    rows: Iterable[ScoreRow],
    problems: Sequence[str] | None = None,
    algorithms: Sequence[str | Column] | None = None,
    planned: int = 0,
    kind: str = "final",
    specs: Iterable[ProblemSpec] = (),
    indicator: str | None = None,
) -> BenchmarkTable:
    """The table of these rows. `problems` and `algorithms` choose and order them; by default all appear.

    `planned` is the number of runs that each cell is to have, if some may still be missing. `kind` is that of
    the measure. `specs` are the problems that are not built in, or not of their usual size. The rows must have
    `indicator`; by default it is IGD, or hypervolume where they have no IGD.
    """
    rows, known = list(rows), {name: ProblemSpec(name) for name in PROBLEMS} | {spec.name: spec for spec in specs}
    problems = list(dict.fromkeys([row.problem for row in rows] if problems is None else problems))
    given = dict.fromkeys(row.algorithm for row in rows) if algorithms is None else algorithms
    columns = {each.name: each for each in (Column.of(each) if isinstance(each, str) else each for each in given)}
    by_cell = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.seed):
        by_cell[row.problem, row.algorithm].append(row)
    by_volume = {row.problem for row in rows if row.igd is None and row.hv is not None}
    targets = {row.problem: row.target for row in rows if row.target is not None and kind == "target"}
    labels = {p: INDICATORS[indicator or ("hv" if p in by_volume else "igd")].label for p in problems}
    measures = {p: Measure(labels[p], kind, targets.get(p, 0.0)) for p in problems}
    values = {
        (problem, algorithm): [row.value(measures[problem]) for row in by_cell[problem, algorithm]]
        for problem, algorithm in product(problems, columns)
    }
    sides = {
        place: measures[place[0]].side(runs, [row.start for row in by_cell[place]]) for place, runs in values.items()
    }
    marks, warnings = _marks(sides, columns, planned)
    cells: dict[tuple[str, str], CellSummary] = {}
    for problem, measure in measures.items():
        present = [algorithm for algorithm in columns if values[problem, algorithm]]
        line = {name: _cell(by_cell[problem, name], marks.get((problem, name), ""), measure) for name in present}
        cells |= {(problem, algorithm): cell for algorithm, cell in with_best(line, measure).items()}
        sizes = {columns[algorithm].label: by_cell[problem, algorithm][0].archive for algorithm in present}
        warnings += [f"{problem}: {note}" for note in _problem_notes(known.get(problem), sizes, measure) if note]
    is_complete = all(len(runs) >= planned for runs in values.values())
    return BenchmarkTable(tuple(problems), tuple(columns), measures, cells, "", is_complete, tuple(warnings), columns)


def with_best(line: Mapping[str, CellSummary], measure: Measure) -> dict[str, CellSummary]:
    """The best cells are those that no other is ahead of."""
    spans = {name: _span(cell, measure) for name, cell in line.items()}
    lead = min((counted for _, counted in spans.values()), default=(0.0, 0.0))
    return {name: replace(cell, best=spans[name][0] <= lead and cell.mean is not None) for name, cell in line.items()}


def caveats(algorithms: Iterable[str]) -> list[str]:
    entries = [entry for entry in map(get_algorithm, algorithms) if entry.caveat]
    general = (
        f"{CAVEAT_MARK} means that mofalr's version of an algorithm may differ greatly from its authors' program. "
        "Such an algorithm is left out of the statistical tests and the mean ranks."
    )
    return [general] * bool(entries) + [f"{CAVEAT_MARK} {entry.title}: {entry.caveat}" for entry in entries]


def scientific(value: float, decimals: int) -> str:
    """Such as 3.8800e-3: no leading zero in the exponent."""
    digits, exponent = f"{value:.{decimals}e}".split("e")
    return f"{digits}e{int(exponent):+d}"


def _marks(
    sides: Mapping[tuple[str, str], Side], columns: Mapping[str, Column], planned: int
) -> tuple[dict[tuple[str, str], str], list[str]]:
    """Each cell against the control's, by problem and algorithm; and a warning if no test could find anything."""
    pairs: dict[tuple[str, str], tuple[Side, Side] | None] = {}
    for problem, algorithm in sides:
        if algorithm != (last := [*columns][-1]) and not (columns[algorithm].caveat or columns[last].caveat):
            own, control = sides[problem, algorithm], sides[problem, last]
            pairs[problem, algorithm] = (own, control) if min(len(own), len(control)) >= max(planned, 1) else None
    findings = [difference.finding for difference in differences(list(pairs.values()))]
    warnings = []
    if "too few" in findings:
        warnings.append(
            "Too few runs were made to tell the algorithms apart. In a table of this size, the statistical test "
            f"needs at least {runs_needed(len(pairs))} runs in each cell."
        )
    return {place: _MARK_OF[finding] for place, finding in zip(pairs, findings, strict=True)}, warnings


def _problem_notes(spec: ProblemSpec | None, sizes: Mapping[str, int], measure: Measure) -> list[str]:
    if spec is None:
        return [size_warning(None, sizes, measure)]
    unusual = ", ".join(f"{size} {name}" for name, size in spec.sizes.items())
    caveat = APPROXIMATE * (measure.indicator == "hypervolume" and problem_scorer(spec.build()).is_approximate)
    return [unusual and f"{unusual}.", caveat, size_warning(spec.build(), sizes, measure)]


def _cell(rows: Sequence[ScoreRow], mark: str, measure: Measure) -> CellSummary:
    values = [value for row in rows if (value := row.value(measure)) is not None]
    mean = float(np.mean(values)) if values else None
    std = float(np.std(values, ddof=1)) if len(values) > 1 else None
    cell = CellSummary(mean, std, len(rows), len(rows) - len(values), mark=mark)
    if measure.kind != "target":
        return replace(cell, absence="undefined") if measure.is_about_gaps else cell
    lengths = [row.to_target - (row.start or 0) for row in rows if row.to_target is not None]
    return replace(cell, absence="never", generation=float(np.mean(lengths or 0)))


def _span(cell: CellSummary, measure: Measure) -> tuple[tuple[float, float], tuple[float, float]]:
    """Its standing at best, and as counted: the share of its runs with no value, and then its mean as a loss."""
    share, loss = cell.lacking / cell.runs, float(measure.losses([cell.mean])[0])
    return (share, loss - cell.generation), (share, loss)


def _places(cells: Sequence[CellSummary], measure: Measure) -> list[int]:
    """Each cell's place, from 0. Cells whose spans meet share a place, so that no rank rests on one generation."""
    spans = [_span(cell, measure) for cell in cells]
    borders = [start for start, _ in spans if not any(other < start <= end for other, end in spans)]
    return [sum(border <= start for border in set(borders)) - 1 for start, _ in spans]
