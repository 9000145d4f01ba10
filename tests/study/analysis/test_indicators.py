"""IGD+, GD, Spacing and Spread, against independent code, and from stored runs."""

import pickle
import shutil
from contextlib import closing
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from pymoo.indicators.gd import GD
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.indicators.spacing import SpacingIndicator
from scipy.spatial.distance import cdist

from mofalr import InputError, Problem, Result, Score, get_problem, minimize, score
from mofalr.scoring import FURTHER
from mofalr.spec import run_spec
from mofalr.study.analysis.indicators import INDICATORS, with_indicators
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.designs.benchmark import benchmark
from mofalr.study.designs.comparison import Variant, comparison
from mofalr.study.execution.engine import Engine
from mofalr.study.storage.scored_run import compute
from mofalr.study.storage.store import Store
from tests.support.studies import OWN, FakePool, finished

SMALL = {"evaluations": 200, "population": 20}


def by_others(F, front):
    P = np.array([p for p in F if not any((q <= p).all() and (q < p).any() for q in F)])
    gaps = np.sort(cdist(P, P))[:, 1]
    ends = cdist(front[front.argmax(axis=0)], P).min(axis=1).sum()
    spread = (ends + np.abs(gaps - gaps.mean()).sum()) / (ends + (len(P) - P.shape[1]) * gaps.mean())
    return IGDPlus(front)(P), GD(front)(P), SpacingIndicator()(P) * np.sqrt(len(P) / (len(P) - 1)), spread


def further(found):
    return tuple(getattr(found, name) for name in FURTHER)


@pytest.mark.parametrize("objectives", [2, 3, 5, 10])
def test_they_agree_with_pymoo_and_brute_force_whatever_the_senses_and_the_unit(objectives):
    rng = np.random.default_rng(objectives)
    front = rng.dirichlet(np.ones(objectives), 500)
    F = rng.dirichlet(np.ones(objectives), 40) + 0.2 * rng.random((40, objectives))
    F = np.vstack([F, F[:10], F + 1])  # repeats count, and dominated rows do not
    expected, signs = by_others(F, front), np.resize([-1, 1], objectives)
    assert further(score(F * signs, front=front * signs, maximize=(signs < 0).tolist())) == pytest.approx(
        expected, 1e-9
    )
    for unit in (1e-200, 1e200):
        in_unit = np.multiply(expected, [unit, unit, unit, 1])
        assert further(score(F * unit, front=front * unit)) == pytest.approx(in_unit, rel=1e-9, abs=0)


def test_they_are_scaled_as_igd_is():
    front, F = np.array([[0, 100.0], [1, 20], [2, 0]]), np.array([[0.2, 110], [1, 50], [1.5, 30], [3, 0]])
    problem = Problem(lambda x: x, [0, 0], [1, 1], front=front)
    assert further(score(F, problem)) == pytest.approx(by_others(F / [2, 100], front / [2, 100]))


def test_what_a_set_cannot_have_is_none():
    assert further(score([[0, 2]], front=[[0, 1], [1, 0]])) == (pytest.approx(1.5), 1, None, None)
    assert further(score([[0, 1], [1, 0]], reference_point=[2, 2])) == (None, None, 0, None)
    assert score([[0, 1], [1, 0]], front=[[0, 1], [1, 0]]).spread is None  # 0 / 0
    infeasible = Result(np.zeros((2, 1)), np.eye(2), np.ones(2), 2, 0)
    assert further(score(infeasible, front=np.eye(2))) == (None,) * 4


def test_a_score_is_still_three_values_and_keeps_its_own_copy_of_the_set():
    F = np.array([[0.0, 2]])
    found = score(F, front=[[0, 1], [1, 0]])
    F[:] = 9
    assert found == Score(*astuple(found)) and len(astuple(found)) == 3
    assert pickle.loads(pickle.dumps(found)).gd == found.gd == 1


def test_an_earlier_releases_run_gives_them_without_being_repeated(tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[2] / "releases" / "1.1.0" / "runs.sqlite", tmp_path))
    spec, pool = run_spec("ZDT1", "nsga-ii", seed=1, evaluations=2_000, population=10), FakePool()
    with closing(Store(path)) as store, closing(Engine(store, pool)) as engine:
        engine.submit("me", "study", [spec], MeasureChoice(indicator="gd"))
        runs = with_indicators(finished(engine).finished, INDICATORS, engine.result)
        expected = by_others(engine.result(spec).F, get_problem("ZDT1").front)
    assert [runs[spec].final(name) for name in FURTHER] == pytest.approx(expected) and not pool.started


def results_of(plan, *baseline):
    runs = {spec: compute(spec) for spec in plan.specs}
    return plan.results({spec: run.scores for spec, run in runs.items()}, lambda spec: runs[spec].result, *baseline)


def test_a_table_leaves_out_a_problem_that_lacks_its_indicator_and_says_so():
    results = results_of(benchmark(["ZDT1", OWN], ["nsga-ii", "mofa-lr"], 2, SMALL))
    own = [score(minimize("ZDT1", "nsga-ii", seed=seed, **SMALL), "ZDT1") for seed in (1, 2)]
    for name, indicator in INDICATORS.items():
        table = results.table(name)
        assert table.cells["ZDT1", "nsga-ii"].mean == pytest.approx(np.mean([getattr(each, name) for each in own]))
        assert ("Mine" in table.problems) != indicator.needs_front
        assert any("Mine has no reference front" in note for note in table.notes) == indicator.needs_front
    for choice in (MeasureChoice(indicator="igd"), MeasureChoice("anytime", indicator="spacing")):
        with pytest.raises(InputError, match=r"no reference front|choose the measure “final”"):
            benchmark([OWN], ["mofa-lr"], 2, SMALL, choice)


def test_a_run_that_the_store_has_dropped_is_missing_and_not_infeasible():
    plan = benchmark(["ZDT1"], ["mofa-lr"], 2, SMALL)
    runs = {spec: compute(spec) for spec in plan.specs}
    kept = {plan.specs[0]: runs[plan.specs[0]].result}
    table = plan.results({spec: run.scores for spec, run in runs.items()}, kept.get).table("gd")
    assert (table.cells["ZDT1", "mofa-lr"].runs, table.cells["ZDT1", "mofa-lr"].lacking) == (1, 0)
    assert not table.is_complete


def test_variants_of_one_algorithm_are_columns_of_their_own_with_the_baseline_last():
    variants = [Variant("plain", settings={"population": 20}), Variant("wide", settings={"population": 40})]
    table = results_of(comparison(variants, ["ZDT1"], 2, 200), "plain").table("igd_plus")
    assert list(map(table.label, table.algorithms)) == ["wide", "plain"]
    assert table.cells["ZDT1", "wide"].mean != table.cells["ZDT1", "plain"].mean
