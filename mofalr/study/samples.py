"""The runs of one setting over several seeds, and what can be said about two such samples."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mofalr.pareto import Array
from mofalr.spec import ProblemSpec, RunSpec
from mofalr.study.progress import Records
from mofalr.study.statistics import LEVEL, RankSum, holm, quartiles, rank_sum

Sheet = tuple[list[str], list[list[object]]]  # a header and rows, as `csv_bytes` takes them
Finding = Literal["better", "worse", "unclear", "too few"]

_FEW_SEEDS = 10
_EFFECTS = ((0.21, "large"), (0.14, "medium"), (0.06, "small"))  # Vargha and Delaney's bounds on |A − ½|


@dataclass(frozen=True)
class Measure:
    name: str
    column: int  # of `Record.curve`
    sign: int  # 1 if smaller is better, −1 if larger is

    def losses(self, values: Sequence[float | None] | Array) -> Array:
        """Values turned so that smaller is better. A run with no feasible solution is worse than any other."""
        numbers = np.array(values, dtype=float)
        return np.where(np.isnan(numbers), np.inf, self.sign * numbers)

    def quartiles(self, values: Sequence[float | None] | Array) -> Array:
        """Lower, median and upper, along the first axis; NaN where one falls on runs with no feasible solution."""
        found = quartiles(self.losses(values))[:: self.sign]
        return np.where(np.isinf(found), np.nan, self.sign * found)


IGD = Measure("IGD", 1, 1)
HYPERVOLUME = Measure("hypervolume", 2, -1)


def measure_of(problem: ProblemSpec) -> Measure:
    return HYPERVOLUME if problem.build().front is None else IGD


@dataclass(frozen=True)
class Sample:
    """The final values of the runs that have finished. None stands for no feasible solution, or for no run yet."""

    measure: Measure
    specs: tuple[RunSpec, ...]
    values: tuple[float | None, ...]  # one for each of `specs`
    lower: float | None  # quartile
    median: float | None
    upper: float | None

    @property
    def loss(self) -> float:
        """The median, turned so that smaller is better."""
        return float(self.measure.losses([self.median])[0])

    @property
    def typical(self) -> RunSpec | None:
        """The run in the middle: the one to show."""
        order = np.argsort(self.measure.losses(self.values), kind="stable")
        return self.specs[order[(len(order) - 1) // 2]] if self.specs else None


def sample_of(measure: Measure, specs: Iterable[RunSpec], records: Records) -> Sample:
    found = [(spec, record) for spec in specs if (record := records.get(spec))]
    values = tuple(record.igd if measure == IGD else record.hv for _, record in found)
    return summarised(measure, tuple(spec for spec, _ in found), values)


def summarised(measure: Measure, specs: tuple[RunSpec, ...], values: tuple[float | None, ...]) -> Sample:
    lower, median, upper = (None if np.isnan(q) else float(q) for q in measure.quartiles(values or [None]))
    return Sample(measure, specs, values, lower, median, upper)


@dataclass(frozen=True)
class Verdict:
    finding: Finding
    p: float | None  # after Holm's correction; None until both sides have a run
    effect: float | None  # the chance that a run beats a run of the baseline; a tie counts half
    sentence: str

    @property
    def size(self) -> str:
        if self.effect is None:
            return ""
        return next((word for bound, word in _EFFECTS if abs(self.effect - 0.5) >= bound), "negligible")


@dataclass(frozen=True)
class Contest:
    name: str
    sample: Sample
    baseline_name: str
    baseline: Sample
    caveat: str = ""  # if one side cannot stand for its authors' algorithm


def verdicts(contests: Sequence[Contest]) -> list[Verdict]:
    """Rank-sum tests, corrected together. Those without runs count too, so partial results promise no more."""
    tests = [_test(contest) for contest in contests]
    corrected = holm([test.p if test else 1.0 for test in tests])
    return [_verdict(*each, len(contests)) for each in zip(contests, tests, corrected, strict=True)]


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _test(contest: Contest) -> RankSum | None:
    a, b = (sample.measure.losses(sample.values) for sample in (contest.sample, contest.baseline))
    return rank_sum(a, b) if len(a) and len(b) else None


def _verdict(contest: Contest, test: RankSum | None, p: float, tests: int) -> Verdict:
    pair = f"{contest.name} and {contest.baseline_name}"
    if test is None:
        return Verdict("too few", None, None, f"There are no runs yet to compare {pair}.")
    if all(value is None for value in (*contest.sample.values, *contest.baseline.values)):
        return Verdict(
            "unclear", None, None, f"No run of {pair} found a feasible solution, so there is nothing to test."
        )
    seeds = min(len(contest.sample.values), len(contest.baseline.values))
    finding: Finding
    if p < LEVEL:
        finding = "better" if test.effect > 0.5 else "worse"
        verb, share = ("wins", test.effect) if finding == "better" else ("loses", 1 - test.effect)
        own, other = contest.sample, contest.baseline
        medians_agree = own.loss <= other.loss if finding == "better" else own.loss >= other.loss
        sentence = (
            f"{contest.name} is {finding} than {contest.baseline_name}{':' if medians_agree else ', despite a'} "
            f"median {own.measure.name} {_median(own)} against {_median(other)}. "
            f"It {verb} {share:.0%} of all pairs of runs ({p_text(p)})."
        )
    elif test.least_p * tests >= LEVEL:
        finding = "too few"
        sentence = f"Too few seeds ({seeds}) to tell {pair} apart. It takes at least {_seeds_needed(tests)}."
    else:
        finding, sentence = "unclear", f"No clear difference between {pair} ({p_text(p)})."
        if seeds < _FEW_SEEDS:
            sentence += f" With only {seeds} seeds, that says little."
    return Verdict(finding, p, test.effect, f"{sentence} {contest.caveat}".strip())


def _median(sample: Sample) -> str:
    return "undefined (no feasible solution)" if sample.median is None else f"{sample.median:.4g}"


def _seeds_needed(tests: int) -> int:
    seeds = 2
    while rank_sum(range(seeds), range(seeds, 2 * seeds)).least_p * tests >= LEVEL:
        seeds += 1
    return seeds
