"""MOFA-LR with each of its three operators on and off, and what each contributes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from mofalr.errors import InputError
from mofalr.files.writers.spreadsheets import Sheet
from mofalr.spec import ProblemSpec, parameters_of
from mofalr.study.analysis.measures import Measure
from mofalr.study.analysis.samples import Sample, summarised
from mofalr.study.analysis.verdicts import Contrast, Verdict, verdicts
from mofalr.study.designs.comparison import Comparison, Variant
from mofalr.study.storage.scored_run import RunScores, ScoresByRun

OPERATORS = {"opposition": "Opposition", "levy": "Lévy", "mutation": "Mutation"}


@dataclass(frozen=True)
class Contribution:
    """One operator on one problem. A value of `on` or `off` is one seed's average over four variants."""

    problem: ProblemSpec
    operator: str
    on: Sample
    off: Sample
    verdict: Verdict
    # How many times better the median is with the operator: above 1 it helps. They differ if operators interact.
    gain: float | None  # averaged over the other two
    gain_alone: float | None  # with the other two off
    gain_last: float | None  # with the other two on


def factorial(base: Variant | None = None) -> list[Variant]:
    """Eight variants of `base`, the full one first. Both search modes stay in use, or a switch would do nothing."""
    base = base or Variant("")
    if not OPERATORS.keys() <= parameters_of(base.algorithm).keys():
        raise InputError(
            f"The factorial study switches the operators of MOFA-LR on and off, but {base.algorithm} does not have "
            "these operators. Choose one of the MOFA-LR presets."
        )
    variants = []
    for switches in product((True, False), repeat=len(OPERATORS)):
        on = dict(zip(OPERATORS, switches, strict=True))
        name = " + ".join(title for operator, title in OPERATORS.items() if on[operator]) or "None of the three"
        variants.append(Variant(name, base.algorithm, {**base.settings, "mode": "both", **on}))
    return variants


def contributions(plan: Comparison, finished: ScoresByRun) -> list[Contribution]:
    """For a comparison of the variants from `factorial`. Only seeds that all eight have finished count."""
    cases = [(problem, operator) for problem in plan.problems for operator in OPERATORS]
    sides = [_sides(plan, finished, *case) for case in cases]
    contrasts = [
        Contrast(f"{OPERATORS[operator]} on", on[0], f"{OPERATORS[operator]} off", off[0])
        for (_, operator), (on, off) in zip(cases, sides, strict=True)
    ]
    return [
        Contribution(problem, OPERATORS[operator], on[0], off[0], verdict, *map(_gain, on, off))
        for (problem, operator), (on, off), verdict in zip(cases, sides, verdicts(contrasts), strict=True)
    ]


def contributions_sheet(found: Sequence[Contribution]) -> Sheet:
    header = ["problem", "operator", "measure", "seeds", "median on", "median off", "gain", "gain alone", "gain last"]
    rows: list[list[object]] = []
    for c in found:
        row = [c.problem.name, c.operator, c.on.measure.name, len(c.on.values), c.on.median, c.off.median]
        rows.append([*row, c.gain, c.gain_alone, c.gain_last, c.verdict.p, c.verdict.effect, c.verdict.sentence])
    return [*header, "p (Holm)", "effect A", "verdict"], rows


def _sides(plan: Comparison, finished: ScoresByRun, problem: ProblemSpec, operator: str) -> list[list[Sample]]:
    """With the operator and without: the average of four variants, the barest of them, and the fullest."""
    measure, sides = plan.choice.on(problem), []
    by_seed = list(zip(*(plan.cells[problem, variant.name] for variant in plan.variants), strict=True))
    complete = [specs for specs in by_seed if all(spec in finished for spec in specs)]
    for state in (True, False):
        columns = [i for i, variant in enumerate(plan.variants) if variant.settings[operator] == state]
        runs = [[finished[specs[i]] for i in columns] for specs in complete]
        values, starts = (
            _series(measure, read, runs, by_seed[0][0].method.evaluations) for read in (measure.of, measure.start_of)
        )
        samples = (summarised(measure, (), each, len(by_seed)) for each in values)
        sides.append([replace(sample, starts=each) for sample, each in zip(samples, starts, strict=True)])
    return sides


def _series(
    measure: Measure, read: Callable[[RunScores], float | None], runs: Sequence[Sequence[RunScores]], budget: int
) -> list[tuple[float | None, ...]]:
    """Over the seeds: the average of a seed's four runs, its last run, and its first."""
    rows = [list(map(read, one_seed)) for one_seed in runs]
    means = tuple(_average(measure, row, budget) for row in rows)
    return [means, tuple(row[-1] for row in rows), tuple(row[0] for row in rows)]


def _average(measure: Measure, values: Sequence[float | None], budget: int) -> float | None:
    """For a target, COCO's expected running time: the evaluations spent for each run that reached it."""
    if measure.kind != "target":
        return measure.mean(values)
    reached = len(values) - values.count(None)
    return sum(budget if value is None else value for value in values) / reached if reached else None


def _gain(on: Sample, off: Sample) -> float | None:
    if not (on.median and off.median):
        return None
    return (off.median / on.median) ** on.measure.sign if on.leads(off) or off.leads(on) else 1.0
