import re

import numpy as np
import pytest

from mofalr import InputError
from mofalr.study.analysis.benchmark_table import table_of
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.analysis.score_rows import rows_of
from mofalr.study.analysis.verdicts import Verdict
from mofalr.study.designs.comparison import STANDARD_ABLATION, Variant, comparison, table_sheet
from mofalr.study.designs.factorial import contributions, contributions_sheet, factorial
from mofalr.study.designs.plan import seeded
from mofalr.study.storage.scored_run import RunScores
from tests.support.studies import IMPOSSIBLE, OWN, scores

TWO = Variant("A"), Variant("B", settings={"gamma": 2})


def judged(a, b, problem="ZDT1", variants=TWO):
    """B against A, given their final values."""
    plan = comparison(variants, [problem], max(len(a), 1))
    finished = {
        spec: scores(hv=value) if problem == OWN else scores(value)
        for specs, values in zip(plan.cells.values(), (a, b), strict=True)
        for spec, value in zip(specs, values, strict=False)
    }
    base, other = plan.table(finished)
    assert base.verdict is None and len(table_sheet([base, other])[1][0]) == len(table_sheet([])[0])
    return other.verdict


@pytest.mark.parametrize(
    ("a", "b", "problem", "finding", "words"),
    [
        (
            range(11, 21),
            range(1, 11),
            "ZDT1",
            "better",
            "B is better than A. The median IGD is 5.5 for B and 15.5 for A. If you pick one run of each at random, B "
            "wins 100% of the time",
        ),
        (
            range(11, 21),
            range(1, 11),
            OWN,
            "worse",
            "median hypervolume is 5.5 for B and 15.5 for A. If you pick one run of each at random, B loses 100%",
        ),
        (range(5), [None] * 5, OWN, "worse", "undefined (0 of 5 runs found a feasible solution"),
        ([None] * 5, [None] * 5, "ZDT1", "unclear", "Neither B nor A found a feasible solution in any run"),
        ([1, 3, 5, 7, 9], [2, 4, 6, 8, 10], "ZDT1", "unclear", "With only 5 seeds"),
        (range(0, 20, 2), range(1, 20, 2), "ZDT1", "unclear", "No clear difference between B and A"),
        (
            [4, 5, 6],
            [1, 2, 3],
            "ZDT1",
            "too few",
            "Too few seeds (3) were run to tell B and A apart. The statistical test needs at least 4.",
        ),
        (
            [0] * 19 + [10] * 21,
            [9] * 21 + [20] * 19,
            "ZDT1",
            "worse",
            "the medians suggest the opposite. The median IGD is 9 for B and 10 for A",
        ),
        ([1], [], "ZDT1", "incomplete", "until all 1 seeds have finished (0 so far)"),
    ],
)
def test_verdicts(a, b, problem, finding, words):
    verdict = judged(a, b, problem)
    assert verdict.finding == finding and words in verdict.sentence


@pytest.mark.parametrize(
    ("problem", "variant", "words"),
    [
        (
            "ZDT1",
            Variant("B", settings={"archive": 50}),
            r"lower IGD .*B keeps 50 solutions \(best possible IGD 0\.007.*100 solutions .* 0\.0035",
        ),
        ("ZDT1", Variant("B", "nsga-ii", {"population": 50}), "lower IGD .*B keeps 50"),
        (OWN, Variant("B", settings={"archive": 50}), "higher hypervolume .*B keeps 50 solutions; A keeps 100"),
    ],
)
def test_a_verdict_says_when_one_side_keeps_more_points(problem, variant, words):
    assert re.search(words, judged(range(5), range(5, 10), problem, (TWO[0], variant)).sentence)
    assert "may be unfair" not in judged(range(5), range(5, 10), problem).sentence


@pytest.mark.parametrize(("variants", "shared_luck"), [(2, 0), (4, 0), (2, 1)])
def test_equal_variants_are_seldom_called_different_however_long_one_watches(variants, shared_luck):
    """Variants share their seeds, and with them some luck."""
    rng, trials = np.random.default_rng(5), 300
    plan = comparison([Variant(str(k), settings={"gamma": k}) for k in range(variants)], ["ZDT1"], 12)
    specs, alarms = plan.specs, 0
    for _ in range(trials):
        values = (rng.normal(size=(12, variants)) + shared_luck * rng.normal(size=(12, 1))).ravel()
        arrived = list(zip(specs, map(scores, np.exp(values)), strict=True))
        looks = [plan.table(dict(arrived[: seeds * variants]))[1:] for seeds in (5, 7, 9, 11, 12)]
        alarms += any(line.verdict.finding in ("better", "worse") for lines in looks for line in lines)
    assert (0 if shared_luck else 0.01) <= alarms / trials <= 0.07


@pytest.mark.parametrize("seed", range(12))
def test_compare_and_the_benchmark_table_follow_one_rule(seed):
    rng, names = np.random.default_rng(seed), ["smpso", "nsls", "mofa-lr"]
    plan = comparison([Variant(name, name) for name in names], ["ZDT1", "ZDT2"], 5 + seed)
    shifts = {spec: rng.choice([0, 1, 3]) for spec in plan.specs[:6]}
    finished = {
        spec: scores(None if rng.random() < 0.1 else np.exp(rng.normal(shifts[seeded(spec, 1)]))) for spec in plan.specs
    }
    cells = table_of(rows_of(plan.specs, finished)).cells
    for line in plan.table(finished, "mofa-lr"):
        mark = line.verdict and {"better": "+", "worse": "-"}.get(line.verdict.finding, "=")
        assert cells[line.problem.name, line.variant.name].mark == (mark or "")


def test_effect_sizes_have_vargha_and_delaneys_names():
    sizes = [Verdict("unclear", 1, effect).size for effect in (0.55, 0.57, 0.63, 0.65, 0.70, 0.72, 0.28)]
    assert sizes == ["negligible", "small", "small", "medium", "medium", "large", "large"]


def test_a_doubtful_rival_is_marked():
    verdict = judged(range(5), range(5, 10), variants=(Variant("A"), Variant("B", "cfmofa")))
    assert verdict.sentence.startswith("B† is worse") and "says little about the published CFMOFA" in verdict.sentence


def test_all_planned_tests_count_in_the_correction_and_the_baseline_can_be_chosen():
    plan = comparison(STANDARD_ABLATION, ["ZDT1", "ZDT2"], 4)
    full, other = list(plan.cells.values())[:2]
    finished = {spec: scores(float(i)) for i, spec in enumerate(full + other)}
    verdict = plan.table(finished, "Opposition only")[0].verdict
    assert verdict.p == pytest.approx(6 * 2 / 70) and (verdict.finding, verdict.size) == ("too few", "large")
    assert len(plan.runs_sheet(finished)[1]) == 8


def test_a_plan_goes_seed_by_seed_at_one_budget_and_shares_equal_runs():
    plan = comparison([*TWO, Variant("Same as A", settings={"evaluations": 500, "seed": 9})], ["ZDT1"], 2, 1000)
    assert [(spec.method.seed, spec.method.evaluations) for spec in plan.specs] == [(1, 1000)] * 2 + [(2, 1000)] * 2


def test_curves_are_aligned_by_evaluations():
    plan = comparison(TWO, ["ZDT1"], 3, 1000)
    finished = {}
    for offset, spec in enumerate(plan.cells[plan.problems[0], "A"]):
        at = np.array([100, 333 + 50 * offset, 1000.0])
        finished[spec] = RunScores(np.column_stack([at, 2000 - at + offset, at]), 1, 1.0)
    [(name, band)] = plan.bands(plan.problems[0], finished).items()
    assert (name, band.runs, band.evaluations[0], band.evaluations[-1]) == ("A", 3, 100, 1000)
    # A score holds until the next generation has ended: at 333, 383 and 433 evaluations in the three runs.
    at = band.evaluations
    assert (
        band.median.tolist()
        == np.select([at < 333, at < 383, at < 433, at < 1000], [1901, 1901, 1667, 1618], 1001).tolist()
    )
    assert (band.upper - band.lower)[[0, -1]].tolist() == [1, 1]


def test_the_factorial_finds_planted_effects():
    plan = comparison(factorial(), ["ZDT1"], 8)
    assert len(set(plan.specs)) == 64
    assert [c.verdict.finding for c in contributions(plan, {})] == ["incomplete"] * 3

    def igd(spec):
        p = spec.method.params
        return (1 + spec.method.seed / 100) * (0.1 if p.opposition else 1) * (4 if p.mutation and p.opposition else 1)

    early = contributions(plan, {spec: scores(igd(spec)) for spec in plan.specs[:-1]})
    assert [(c.verdict.finding, len(c.on.values)) for c in early] == [("incomplete", 7)] * 3
    found = contributions(plan, {spec: scores(igd(spec)) for spec in plan.specs})
    assert [(c.verdict.finding, len(c.on.values)) for c in found] == [("better", 8), ("unclear", 8), ("worse", 8)]
    gains = np.array([(c.gain, c.gain_alone, c.gain_last) for c in found])
    assert gains == pytest.approx(np.array([(5, 10, 2.5), (1, 1, 1), (0.5, 1, 0.25)]))
    header, rows = contributions_sheet(found)
    assert {len(row) for row in rows} == {len(header)}


def test_the_factorial_counts_what_was_spent_on_runs_that_missed_the_target():
    plan = comparison(factorial(), ["ZDT1"], 5, 1000, MeasureChoice("target"))

    def curve(p):
        return np.array([[100, 1, 0], [200, 0 if p.opposition and p.levy else 1, 0], [1000, 1, 0]])

    found = contributions(plan, {spec: RunScores(curve(spec.method.params), 1, 1.0) for spec in plan.specs})
    assert [(c.on.median, c.off.median) for c in found] == [(1200, None), (1200, None), (3200, 3200)]
    assert [c.verdict.finding for c in found] == ["better", "better", "unclear"]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: comparison([Variant("a"), Variant("A ")], ["ZDT1"], 2), "Two variants are called"),
        (lambda: comparison([Variant(" ")], ["ZDT1"], 2), "needs a name"),
        (lambda: comparison(TWO, [IMPOSSIBLE], 2), "Runs on Mine cannot be compared.*no feasible point"),
        (lambda: comparison(TWO, [], 2), "at least one problem"),
        (lambda: comparison(TWO, ["ZDT1"], 0), "runs must be"),
        (lambda: comparison([Variant("x", settings={"gamma": -1})], ["ZDT1"], 2), "Variant 'x' on ZDT1: gamma"),
        (lambda: comparison(factorial(), ["ZDT1", "ZDT2", "ZDT3"], 1000), "at most 20,000"),
        (lambda: factorial(Variant("x", "nsga-ii")), "MOFA-LR presets"),
    ],
)
def test_bad_plans(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
