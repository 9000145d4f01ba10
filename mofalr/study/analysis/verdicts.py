"""What can be said about two samples, in words. The rule itself is `statistics.differences`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mofalr.problems import Problem
from mofalr.scoring import best_igd, scorer_for
from mofalr.study.analysis.measures import IGD, Measure
from mofalr.study.analysis.samples import Sample
from mofalr.study.analysis.statistics import Difference, differences, runs_needed

_FEW_SEEDS = 10
_EFFECTS = ((0.21, "large"), (0.14, "medium"), (0.06, "small"))  # Vargha and Delaney's bounds on |A − ½|


@dataclass(frozen=True)
class Contrast:
    """Two samples to be tested against each other."""

    name: str
    sample: Sample
    baseline_name: str
    baseline: Sample
    caveat: str = ""  # if one side cannot stand for its authors' algorithm


@dataclass(frozen=True)
class Verdict(Difference):
    sentence: str = ""

    @property
    def size(self) -> str:
        if self.effect is None:
            return ""
        return next((word for bound, word in _EFFECTS if abs(self.effect - 0.5) >= bound), "negligible")


def verdicts(contrasts: Sequence[Contrast]) -> list[Verdict]:
    """For all the contrasts of one table, since their tests are corrected together."""
    found = differences(
        [
            (each.sample.side, each.baseline.side) if each.sample.is_complete and each.baseline.is_complete else None
            for each in contrasts
        ]
    )
    return [
        Verdict(difference.finding, difference.p, difference.effect, _sentences(contrast, difference, len(found)))
        for contrast, difference in zip(contrasts, found, strict=True)
    ]


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def size_warning(problem: Problem | None, sizes: Mapping[str, int], measure: Measure = IGD) -> str:
    """For results that may hold different numbers of points, given by name. Empty if the numbers are equal."""
    if len(set(sizes.values())) < 2:
        return ""
    listed = "; ".join(f"{name} keeps {size:,} solutions" for name, size in sizes.items())
    if measure.indicator not in ("IGD", "hypervolume"):
        return (
            f"{measure.indicator} also depends on the number of solutions, so this comparison may be unfair: {listed}."
        )
    if problem is None or problem.front is None or measure.indicator == "hypervolume":
        return (
            "More solutions give a higher hypervolume even if the search is no better, so this comparison may be "
            f"unfair: {listed}."
        )
    scorer = scorer_for(problem)
    listed = "; ".join(
        f"{name} keeps {n:,} solutions (best possible IGD {best_igd(scorer, n):.3g})" for name, n in sizes.items()
    )
    return (
        f"More solutions give a lower IGD even if the search is no better, so this comparison may be unfair: {listed}."
    )


def _sentences(contrast: Contrast, difference: Difference, tests: int) -> str:
    sides = {contrast.name: contrast.sample, contrast.baseline_name: contrast.baseline}
    sizes = {name: sample.specs[0].method.params.archive for name, sample in sides.items() if sample.specs}
    warning = (
        size_warning(contrast.sample.specs[0].problem.build(), sizes, contrast.sample.measure)
        if len(sizes) == 2
        else ""
    )
    return " ".join(filter(None, (_finding(contrast, difference, tests), warning, contrast.caveat)))


def _finding(contrast: Contrast, difference: Difference, tests: int) -> str:
    own, other, pair = contrast.sample, contrast.baseline, f"{contrast.name} and {contrast.baseline_name}"
    finding, seeds = difference.finding, min(len(own.values), len(other.values))
    if difference.p is None or difference.effect is None:
        return f"No verdict is given until all {own.planned:,} seeds have finished ({seeds:,} so far)."
    if all(value is None for value in (*own.values, *other.values)):
        if not own.specs and own.measure.kind != "target":  # each value is a mean over runs
            return f"For every seed, at least one run of {pair} had no feasible solution, so there is nothing to test."
        neither = f"Neither {contrast.name} nor {contrast.baseline_name}"
        return f"{neither} {own.measure.achievement} in any run, so there is nothing to test."
    if finding == "too few":
        return (
            f"Too few seeds ({seeds}) were run to tell {pair} apart. The statistical test needs at least "
            f"{runs_needed(tests)}."
        )
    if difference.is_within_a_generation:
        fast, slow = (contrast.name, contrast.baseline_name)[:: 1 if difference.effect > 0.5 else -1]
        return (
            f"No clear difference between {pair} was found in {own.measure.name}. The counts are lower for {fast} "
            f"({p_text(difference.p)}), but evaluations are counted in whole generations. If the runs of {slow} are "
            "counted one generation earlier, the difference is not clear."
        )
    if finding == "unclear":
        doubt = f" With only {seeds} seeds, the test can easily miss a real difference." * (seeds < _FEW_SEEDS)
        return (
            f"No clear difference between {pair} was found in {own.measure.full_name} ({p_text(difference.p)}).{doubt}"
        )
    verb, share = ("wins", difference.effect) if finding == "better" else ("loses", 1 - difference.effect)
    medians_agree = own.loss <= other.loss if finding == "better" else own.loss >= other.loss
    although = "" if medians_agree else ", although the medians suggest the opposite"
    quantity = "number of " * (own.measure.kind == "target") + own.measure.name
    return (
        f"{contrast.name} is {finding} than {contrast.baseline_name}{although}. The median {quantity} is "
        f"{_median(own)} for {contrast.name} and {_median(other)} for {contrast.baseline_name}. "
        f"If you pick one {'run' if own.specs else 'seed'} of each at random, {contrast.name} {verb} {share:.0%} of "
        f"the time ({p_text(difference.p)})."
    )


def _median(sample: Sample) -> str:
    if sample.median is None:
        counted = "runs" if sample.specs else "seeds"
        return f"undefined ({sample.defined} of {len(sample.values)} {counted} {sample.measure.achievement})"
    return f"{sample.median:,.0f}" if sample.measure.kind == "target" else f"{sample.median:.4g}"
