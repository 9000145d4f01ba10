"""Wherever evaluations to a target decide something, the length of a generation does not."""

import numpy as np
import pytest

from mofalr.spec import run_spec
from mofalr.study.analysis.benchmark_table import table_of
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.analysis.score_rows import rows_of
from mofalr.study.designs.comparison import Variant, comparison
from mofalr.study.designs.factorial import contributions, factorial
from mofalr.study.designs.sweep import best_point, sweep
from mofalr.study.designs.tuning import reports, tuning
from mofalr.study.storage.scored_run import RunScores
from tests.support.studies import table_specs

TARGET = MeasureChoice("target", 0.5)


def arriving(time, generation, final=0.1):
    """A run that has a good enough point after `time` evaluations."""
    end = np.ceil(time / generation) * generation
    return RunScores(np.array([[end - generation, 1, 0], [end, 0.4, 0], [50_000, final, 0]]), 1, 1.0)


@pytest.mark.parametrize(("time", "finding"), [(800, "unclear"), (1500, "better")])
def test_compare(time, finding):
    plan = comparison([Variant("Full"), Variant("Lévy only", "smpso")], ["ZDT1"], 10, choice=TARGET)
    runs = {"mofa-lr": arriving(time, 700), "smpso": arriving(800, 100)}
    verdict = plan.table({spec: runs[spec.method.algorithm] for spec in plan.specs})[1].verdict
    assert verdict.finding == finding and "Lévy only is SMPSO." in verdict.sentence
    assert ("counted one generation earlier" in verdict.sentence) == (finding == "unclear")


def test_the_factorial():
    plan = comparison(factorial(), ["ZDT1"], 10, choice=TARGET)
    runs = {
        s: arriving(800 if s.method.params.levy else 5000, 700 if s.method.params.mutation else 100) for s in plan.specs
    }
    _, levy, mutation = contributions(plan, runs)
    assert levy.verdict.finding == "better" and levy.gain > 3
    assert (mutation.verdict.finding, mutation.gain, mutation.gain_alone, mutation.gain_last) == ("unclear", 1, 1, 1)


def test_marks_wins_and_ranks_of_a_benchmark():
    runs = {"smpso": arriving(800, 100), "nsga-ii": arriving(3000, 100), "mofa-lr-plus": arriving(800, 700)}
    specs = table_specs(["ZDT1", "ZDT2"], list(runs), 10, {})
    table = table_of(rows_of(specs, {spec: runs[spec.method.algorithm] for spec in specs}, 0.5), kind="target")
    assert [table.cells["ZDT1", name].mark for name in runs] == ["=", "-", ""]
    assert [table.wins(name) for name in runs] == [2, 0, 2] and list(table.mean_ranks.values()) == [1.5, 3, 1.5]
    assert table.times_best("ZDT1", "nsga-ii") == 3000 / 800


def by_population(specs):
    return {s: arriving(1010, s.method.params.population, 1 / s.method.params.population) for s in specs}


def test_the_best_cell_of_a_sweep():
    plan = sweep(run_spec("ZDT1"), ["population"], 3, 3, TARGET)
    assert best_point(plan.samples(by_population(plan.specs))) == (400,)


def test_a_search():
    found = list(reports(tuning(run_spec("ZDT1"), ["population"], trials=12, choice=TARGET), by_population))[-1]
    assert min(trial.sample.median for trial in found.trials) < found.trials[0].sample.median
    assert found.recommended is None and "No trial beat the starting values by more than one" in found.conclusion
