import math
import threading

import optuna
import pytest

from mofalr import InputError
from mofalr.spec import run_spec
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.designs.ranges import span, tunable
from mofalr.study.designs.sweep import best_point, sweep
from mofalr.study.designs.tuning import reports, tuning
from mofalr.study.execution import service as services
from mofalr.study.execution.service import TUNING, StudyService
from mofalr.study.storage.scored_run import compute
from tests.support.studies import FakePool, made_up, scores, small, until

BASE = run_spec("ZDT1", evaluations=1000)


def noise(spec):
    return spec.method.seed * 0.618 % 1


def bowl(spec):
    """Only alpha matters, and 0.01 is best."""
    return 1 + abs(math.log(spec.method.params.alpha / 0.01)) + noise(spec) / 10


def searched(plan, igd):
    return list(reports(plan, lambda specs: {spec: scores(igd(spec)) for spec in specs}))[-1]


def test_a_grid_has_suitable_scales_and_one_budget():
    plan = sweep(BASE, ["gamma", "beta0"], steps=5, runs=2)
    assert plan.axes == ((0.01, 0.1, 1, 10, 100), (0, 0.75, 1.5, 2.25, 3))
    assert len(set(plan.specs)) == 50 and {spec.method.evaluations for spec in plan.specs} == {1000}
    assert sweep(BASE, [span(BASE, "gamma", 0, 4)], 3).axes == ((0, 2, 4),)
    assert sweep(BASE, [span(BASE, "population", 2, 4)], 9).axes == ((2, 3, 4),)


def test_a_sweep_is_summarised_as_it_fills():
    plan = sweep(BASE, ["gamma"], steps=3, runs=3)
    assert best_point(plan.samples({})) is None
    specs = plan.cells[1,]
    finished = dict(zip((*specs, plan.cells[100,][0]), map(scores, (3.0, 1.0, 2.0, 5.0)), strict=True))
    samples = plan.samples(finished)
    assert [sample.median for sample in samples.values()] == [None, 2, 5]
    assert best_point(samples) == (1,) and samples[1,].typical == specs[2]
    assert plan.sheet(finished)[1][1] == ["ZDT1", "MOFA-LR", 1, "IGD", 3, 2, 1.5, 2.5, 3, 2]


def test_a_sweep_of_gamma_shows_in_the_time_to_converge_but_not_in_the_final_score():
    plan = sweep(run_spec("ZDT1", evaluations=20_000), ["gamma"], steps=2, runs=3, choice=MeasureChoice("target"))
    samples = plan.samples({spec: compute(spec).scores for spec in plan.specs})
    weak, strong = samples[100,], samples[0.01,]
    assert strong.median > 2 * weak.median and strong.final < 1.2 * weak.final
    assert best_point(samples) == (100,)


def test_warnings():
    assert (
        sweep(BASE, ["gamma"]).warnings == [] and sweep(BASE.with_settings(beta0=0), ["gamma", "beta0"]).warnings == []
    )
    assert "larger archive lowers IGD" in sweep(BASE, ["archive"]).warnings[0]
    assert "no effect" in sweep(BASE.with_settings(mode="levy"), ["gamma"]).warnings[0]
    nsga = run_spec("ZDT1", "nsga-ii")
    assert list(tunable(nsga)) == ["population"] and "larger population" in tuning(nsga, ["population"]).warnings[0]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: sweep(BASE, []), "one parameter or two"),
        (lambda: sweep(BASE, ["gamma", "Gamma"]), "only once"),
        (lambda: sweep(BASE, ["seed"]), "Choose from: gamma"),
        (lambda: span(BASE, "alpha", 1, 1), "must be below"),
        (lambda: span(BASE, "population", 10, 2000), "at least the population"),
        (lambda: sweep(BASE, ["gamma", "alpha"], 25, 100), "at most 20,000"),
        (lambda: tuning(BASE, ["gamma"], 500, 100), "at most 20,000"),
        (lambda: tuning(BASE, []), "at least one"),
    ],
)
def test_bad_plans(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_search_finds_a_real_gain_and_what_matters_and_repeats_itself():
    plan = tuning(BASE, ["gamma", "alpha", "population"], trials=30, runs=1)
    found = searched(plan, bowl)
    assert len(found.trials) == 30 and found.trials[0].values == {"gamma": 1, "alpha": 0.2, "population": 100}
    assert 0.005 < found.best.values["alpha"] < 0.02 and next(iter(found.importances)) == "alpha"
    assert found.retest.verdict.finding == "better"
    assert found.conclusion.startswith("The improvement was confirmed on 20 fresh")
    assert found.recommended == found.best
    assert min(spec.method.seed for spec in found.retest.winner.specs) > 1000
    assert searched(plan, bowl) == found and len(found.sheet()[1]) == 30


def lucky(on_fresh_seeds):
    """Every other γ looks better on the trials' seed. On fresh seeds it is worse by this much, with its own noise."""

    def igd(spec):
        if spec.method.params.gamma == 1:
            return 2 + noise(spec)
        return 1 if spec.method.seed == 1 else 2 + on_fresh_seeds + spec.method.seed * 0.414 % 1

    return igd


@pytest.mark.parametrize(
    ("igd", "words", "offered"),
    [
        (lucky(-0.1), "so it may be due to chance", True),
        (lucky(0.1), "so it may be due to chance", False),
        (lucky(0.6), "the results got worse", False),
        (lambda spec: 1.0, "No trial beat the starting values", False),
        (lambda spec: None, "no trial in which most runs found a feasible solution", False),
    ],
)
def test_a_search_admits_when_it_found_nothing(igd, words, offered):
    found = searched(tuning(BASE, ["gamma"], trials=5, runs=1), igd)
    assert words in found.conclusion and (found.recommended is not None) == offered
    assert found.retest is None or found.retest.winner.values != found.retest.start.values


def test_failed_runs_are_not_blamed_on_the_budget_nor_tested():
    plan = tuning(BASE, ["alpha"], trials=9, runs=1)
    conclusion = list(reports(plan, lambda specs: {}))[-1].conclusion
    assert conclusion.startswith("Every run failed") and "budget" not in conclusion
    found = list(reports(plan, lambda specs: {s: scores(bowl(s)) for s in specs if s.method.seed != 1005}))[-1]
    assert "could not be tested" in found.conclusion and found.recommended is None


@pytest.mark.parametrize(("low", "told"), [(0.01, 5), (2, 4)])
def test_optuna_is_told_the_starting_trial_if_it_lies_in_the_ranges(monkeypatch, low, told):
    study = optuna.create_study()
    monkeypatch.setattr(optuna, "create_study", lambda **options: study)
    searched(tuning(BASE, [span(BASE, "gamma", low)], trials=5, runs=1), lambda spec: 7 * spec.method.params.gamma)
    assert len(study.trials) == told and ((study.trials[0].params, study.trials[0].value) == ({"gamma": 1}, 7)) == (
        low < 1
    )


def test_a_search_in_the_background_stops_resumes_and_ends_as_it_would_have(engine_on):
    pool, plan = FakePool(), tuning(BASE, ["alpha"], trials=6, runs=1, fresh_runs=5)
    service = StudyService(engine_on(pool), 2)
    service.tuning("me", plan)
    until(lambda: pool.active)
    service.stop("me", TUNING)
    until(lambda: pool.cancelled)
    service.tuning("me", plan)
    assert service.tuning_snapshot("me").progress.stopped and service.tuning_snapshot("other") is None
    pool.work = lambda spec: made_up(spec, bowl(spec))
    service.resume("me", TUNING)
    until(lambda: not service.tuning_snapshot("me").progress.running)
    now = service.tuning_snapshot("me")
    assert now.report == searched(plan, bowl) and now.progress.summary == "16 of 16 runs"


def test_drop_frees_a_search_and_its_threads(engine_on):
    pool, threads = FakePool(), set(threading.enumerate())
    service = StudyService(engine_on(pool), 2)
    service.tuning("me", tuning(BASE, ["alpha"]))
    until(lambda: pool.active)
    service.drop("me")
    until(lambda: not pool.active and set(threading.enumerate()) <= threads)
    assert service.tuning_snapshot("me") is None and service.engine.snapshot("me", TUNING) is None


@pytest.mark.parametrize(("path", "words"), [("file/runs.sqlite", "Cannot use the store"), ("file", "left untouched")])
def test_the_service_works_without_its_store(tmp_path, monkeypatch, path, words):
    (tmp_path / "file").write_text("in the way")
    monkeypatch.setenv("MOFALR_STORE", str(tmp_path / path))
    monkeypatch.setattr(services, "_shared", [])
    monkeypatch.setattr(services, "LocalPool", lambda jobs, low_priority: FakePool(work=made_up))
    service, specs = services.service(), small(2)
    service.engine.submit("me", "study", specs)
    until(lambda: service.engine.snapshot("me", "study").done == 2)
    assert words in service.engine.snapshot("me", "study").notices[0] and service.engine.result(specs[0]) is not None
    assert services.service() is service


def test_a_grid_has_round_values():
    assert sweep(BASE, ["alpha", "population"], 5).axes == ((0.002, 0.01, 0.06, 0.4, 2), (10, 25, 60, 160, 400))
    for steps in range(2, 26):
        assert [len(span(BASE, "alpha", *ends).values(steps)) for ends in ((0.002, 2), (1, 1.001))] == [steps] * 2


def test_the_median_run_of_a_cell_that_never_reaches_the_target_goes_by_final_score():
    plan = sweep(BASE, ["gamma"], steps=3, runs=3, choice=MeasureChoice("target", 0.01))
    specs = plan.cells[1,]
    sample = plan.samples(dict(zip(specs, map(scores, (3.0, 1.0, 2.0)), strict=True)))[1,]
    assert sample.median is None and sample.typical == specs[2]


@pytest.mark.parametrize(
    ("kind", "name"), [("final", "final IGD"), ("anytime", "anytime IGD"), ("target", "evaluations to IGD 0.01")]
)
def test_every_conclusion_names_its_measure(kind, name):
    plan = tuning(BASE, ["alpha"], trials=6, runs=1, choice=MeasureChoice(kind))
    assert all(name in searched(plan, igd).conclusion for igd in (bowl, noise, lambda spec: 1.0))
