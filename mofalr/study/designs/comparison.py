"""Variants of an algorithm, or different algorithms, over many seeds and one or more problems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mofalr.algorithms import CAVEAT_MARK, get_algorithm, label_of
from mofalr.errors import InputError, known_name, quoted
from mofalr.files.writers.spreadsheets import Sheet
from mofalr.pareto import Array
from mofalr.scoring import FURTHER
from mofalr.spec import DEFAULT_ALGORITHM, ProblemSpec, RunSpec, run_spec
from mofalr.study.analysis.indicators import FinalSet
from mofalr.study.analysis.measures import FINAL, MeasureChoice
from mofalr.study.analysis.results import Column, StudyResults
from mofalr.study.analysis.samples import Sample, sample_of
from mofalr.study.analysis.score_rows import rows_of
from mofalr.study.analysis.verdicts import Contrast, Verdict, verdicts
from mofalr.study.designs.plan import check_runs, check_scored, common_budget, distinct_problems, seeded, seeds
from mofalr.study.designs.repeats import script
from mofalr.study.storage.curve import scoring_points
from mofalr.study.storage.scored_run import RunScores, ScoresByRun


@dataclass(frozen=True)
class Variant:
    name: str
    algorithm: str = DEFAULT_ALGORITHM
    settings: Mapping[str, object] = field(default_factory=dict)

    @property
    def caveat(self) -> str:
        return get_algorithm(self.algorithm).caveat

    @property
    def label(self) -> str:
        return self.name + CAVEAT_MARK * bool(self.caveat)

    @property
    def algorithm_label(self) -> str:
        return label_of(self.algorithm, self.settings)

    def spec(self, problem: ProblemSpec, evaluations: object = None, seed: object = None) -> RunSpec:
        """Budget and seed are the comparison's, whatever the settings say."""
        try:
            return run_spec(problem, self.algorithm, **{**self.settings, "evaluations": evaluations, "seed": seed})
        except InputError as error:
            raise InputError(f"Variant {quoted(self.name)} on {problem.name}: {error}") from None


ABLATIONS = ("mode", "opposition", "levy", "mutation")  # the settings that take a part of MOFA-LR out
STANDARD_ABLATION = (
    Variant("Full"),
    Variant("Opposition only", settings={"mode": "opposition"}),
    Variant("Lévy only", settings={"mode": "levy"}),
    Variant("No mutation", settings={"mutation": False}),
)


@dataclass(frozen=True, eq=False)
class Band:
    """A median curve between its quartiles. NaN is a gap: too few runs had a feasible solution by then."""

    evaluations: Array
    lower: Array
    median: Array
    upper: Array
    runs: int


@dataclass(frozen=True)
class ComparisonRow:
    """One variant on one problem, in the table."""

    problem: ProblemSpec
    variant: Variant
    sample: Sample
    verdict: Verdict | None  # None for the baseline


@dataclass(frozen=True, eq=False)
class Comparison:
    """A plan. Its methods take whichever runs have finished so far."""

    variants: tuple[Variant, ...]
    problems: tuple[ProblemSpec, ...]
    cells: Mapping[tuple[ProblemSpec, str], tuple[RunSpec, ...]]  # by problem and variant's name: a run for each seed
    choice: MeasureChoice = FINAL

    @property
    def specs(self) -> list[RunSpec]:
        return list(dict.fromkeys(spec for one_seed in zip(*self.cells.values(), strict=True) for spec in one_seed))

    def samples(self, problem: ProblemSpec, finished: ScoresByRun) -> dict[str, Sample]:
        """By variant's name."""
        measure = self.choice.on(problem)
        return {v.name: sample_of(measure, self.cells[problem, v.name], finished) for v in self.variants}

    def bands(self, problem: ProblemSpec, finished: ScoresByRun) -> dict[str, Band]:
        """By variant's name, on one grid of evaluations. A variant with no finished run is left out."""
        measure, bands = FINAL.on(problem), {}
        for variant in self.variants:
            if runs := self.scores(problem, variant, finished):
                grid = scoring_points(runs[0].evaluations)
                lower, median, upper = measure.quartiles(np.array([measure.at(run, grid) for run in runs]))
                bands[variant.name] = Band(grid, lower, median, upper, len(runs))
        return bands

    def scores(self, problem: ProblemSpec, variant: Variant, finished: ScoresByRun) -> list[RunScores]:
        return [scores for spec in self.cells[problem, variant.name] if (scores := finished.get(spec))]

    def table(self, finished: ScoresByRun, baseline: str | None = None) -> list[ComparisonRow]:
        """Every variant against the baseline (the first, unless named). All the tests are corrected together."""
        base = self._baseline(baseline)
        samples = {problem: self.samples(problem, finished) for problem in self.problems}
        contrasts = {
            (problem, v.name): Contrast(v.label, found[v.name], base.label, found[base.name], _remarks(v, base))
            for problem, found in samples.items()
            for v in self.variants
            if v is not base
        }
        judged = dict(zip(contrasts, verdicts(list(contrasts.values())), strict=True))
        return [
            ComparisonRow(p, v, samples[p][v.name], judged.get((p, v.name)))
            for p in self.problems
            for v in self.variants
        ]

    def results(self, finished: ScoresByRun, final_set: FinalSet, baseline: str | None = None) -> StudyResults:
        """As a table of variants against problems, whose last column is the baseline."""
        base = self._baseline(baseline)
        ordered = sorted(self.variants, key=lambda variant: variant is base)
        columns = tuple(Column(v.name, v.label, v.algorithm, v.settings) for v in ordered)
        cells = {(p.name, v.name): self.cells[p, v.name] for p in self.problems for v in ordered}
        firsts = [specs[0] for specs in cells.values()]
        budget = next((spec.method.evaluations for spec in firsts if "evaluations" in spec.changed()), None)
        repeat = script(columns, self.problems, len(self.cells[self.problems[0], base.name]), {"evaluations": budget})
        return StudyResults(columns, self.problems, cells, finished, final_set, repeat, self.choice)

    def _baseline(self, name: str | None) -> Variant:
        by_name = {variant.name.strip(): variant for variant in self.variants}
        return self.variants[0] if name is None else by_name[known_name("baseline", name, by_name)]

    def runs_sheet(self, finished: ScoresByRun) -> Sheet:
        labels = {variant.name: variant.label for variant in self.variants}
        header = ["problem", "variant", "seed", "evaluations", "igd", "hv", "seconds"]
        header += ["anytime", "to_target", "target", "before_target", *FURTHER]
        rows: list[list[object]] = []
        for (problem, name), specs in self.cells.items():
            for row in rows_of(specs, finished, self.choice.target):
                rows.append([problem.name, labels[name], *(getattr(row, column) for column in header[2:])])
        return header, rows


def comparison(
    variants: Sequence[Variant],
    problems: Sequence[ProblemSpec | str],
    runs: object,
    evaluations: object = None,
    choice: MeasureChoice = FINAL,
) -> Comparison:
    """Each variant on each problem, with the seeds from 1 to `runs`. The default budget is the paper's."""
    names = [variant.name.strip().lower() for variant in variants]
    if not names or not all(names):
        raise InputError("A comparison needs at least one variant, and each needs a name.")
    for variant, name in zip(variants, names, strict=True):
        if names.count(name) > 1:
            raise InputError(f"Two variants are called {quoted(variant.name)}. Give each its own name.")
    chosen, on = seeds(runs), distinct_problems(problems)
    check_runs(len(variants) * len(on) * len(chosen))
    check_scored(*on)
    choice.check(on)
    first = {(problem, variant.name): variant.spec(problem, evaluations) for problem in on for variant in variants}
    if evaluations is None and (budget := common_budget(list(first.values()))):
        return comparison(variants, on, runs, budget, choice)
    cells = {cell: tuple(seeded(spec, seed) for seed in chosen) for cell, spec in first.items()}
    return Comparison(tuple(variants), on, cells, choice)


def table_sheet(table: Sequence[ComparisonRow]) -> Sheet:
    header = ["problem", "variant", "measure", "runs", "median", "lower quartile", "upper quartile"]
    rows: list[list[object]] = []
    for entry in table:
        sample, verdict = entry.sample, entry.verdict
        row = [entry.problem.name, entry.variant.label, sample.measure.name, len(sample.values)]
        test = [verdict.p, verdict.effect, verdict.size, verdict.sentence] if verdict else [None, None, "", "Baseline."]
        rows.append([*row, sample.median, sample.lower, sample.upper, *test, sample.defined, sample.final])
    return [*header, "p (Holm)", "effect A", "effect size", "verdict", "runs with a value", "median final"], rows


def _remarks(*pair: Variant) -> str:
    """Where two algorithms meet, each is named, unless its variant's name does that."""
    titles = {variant.label: variant.algorithm_label.replace(CAVEAT_MARK, "") for variant in pair}
    unsaid = [f"{label} is {title}." for label, title in titles.items() if title.lower() not in label.lower()]
    return " ".join(filter(None, [*unsaid * (len({variant.algorithm for variant in pair}) > 1), _caveat(*pair)]))


def _caveat(*variants: Variant) -> str:
    doubtful = dict.fromkeys(get_algorithm(variant.algorithm).title for variant in variants if variant.caveat)
    return (
        f"{CAVEAT_MARK} This result says little about the published {' and '.join(doubtful)}, which may differ "
        "greatly from mofalr's version."
        if doubtful
        else ""
    )
