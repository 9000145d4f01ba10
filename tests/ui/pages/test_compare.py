"""Compare, without a browser."""

import json
from urllib.parse import quote, urlencode

import numpy as np
import pytest

from mofalr import minimize, score
from mofalr.spec import run_spec
from mofalr.ui.state.links import run_query
from tests.support.app_tab import rows
from tests.support.studies import OWN, made_up, until

SIZES = {"population": 20, "archive": 20, "evaluations": 300}
TINY = "problem=ZDT1&population=20&archive=20&evaluations=300"
USUAL = ["Full", "Opposition only", "Lévy only", "No mutation"]


def listed(tab):
    return [option["name"] for option in tab.view("variants")["options"]]


def played(tab):
    return [recording.method for recording in tab.recordings]


def test_variants_can_be_removed_added_named_and_changed(tab):
    assert listed(tab.open(f"compare?{TINY}")) == [run["name"] for run in tab.player["runs"]] == USUAL
    assert tab.click("Remove").click("Add").value("Name") == "Variant 4"
    tab.set("Name", "Mine").unfold("Settings of this variant").set("Step size", "0.25").click("Add")
    for _ in range(2):
        assert listed(tab) == [*USUAL[1:], "Mine", "Variant 5"] and tab.view("variants")["chosen"] == 4
        assert tab.player["runs"][-1]["name"] == "Variant 5"
        assert played(tab)[-1] == run_spec("ZDT1", **SIZES, mode="opposition", alpha=0.25).method
        tab.reload()
    assert "Two variants are called" in tab.set("Name", "mine").alerts and tab.value("Name") == "Variant 5"


def test_a_visit_to_run_leaves_the_baseline_and_tune_alone(tab):
    before = played(tab.open(f"compare?{TINY}"))
    assert played(tab.follow("Lévy only")) == [before[2]] and "opened this run from Compare" in tab.text
    assert played(tab.set("Step size", "0.5").travel("compare")) == before
    assert "mode" not in tab.travel("tune").address and "alpha" not in tab.address
    tab.travel("compare").follow("Lévy only").click("Use it on every page")
    assert "Search mode: Lévy" in tab.travel("tune").text
    assert played(tab.travel("compare")) == before  # an ablation is never a variant's starting point


@pytest.mark.parametrize("order", [1, -1])
def test_a_name_that_comes_with_a_click_on_another_variant_lands_on_its_own(tab, order):
    tab.open(f"compare?{TINY}")
    tab.send(*[tab.change("Name", "Mine"), tab.event("variants", 2)][::order])
    assert listed(tab) == ["Mine", *USUAL[1:]] and tab.value("Name") == "Lévy only"


def test_a_name_that_comes_after_the_click_never_lands_on_the_other_variant(tab):
    late = tab.open(f"compare?{TINY}").change("Name", "Mine")
    assert listed(tab.report("variants", 2).send(late))[1:] == USUAL[1:]


def test_the_baseline_follows_its_variant(tab):
    tab.pool.work = made_up
    tab.open(f"compare?{TINY}&view=seeds&runs=1").set("Baseline", "Lévy only").report("variants", 2)
    assert tab.unfold("Settings of this variant").set("Preset or algorithm", "SMPSO").value("Baseline") == "SMPSO"
    assert tab.set("Name", "Mine").value("Baseline") == "Mine" and not tab.alerts
    assert [
        row["Variant"]
        for row in tab.finish().table("verdicts")
        if row["Verdict"] == "This is the baseline. The other variants are compared with it."
    ] == ["Mine"]
    assert "Full is the baseline instead" in tab.click("Remove").alerts


def test_settings_do_not_leak_between_variants_and_unused_ones_are_not_shown(tab):
    tab.open(f"compare?{TINY}").unfold("Settings of this variant").set("Light absorption", "5")
    tab.set("Preset or algorithm", "NSGA-II").report("variants", 3)
    tab.set("Preset or algorithm", "NSGA-II").set("Preset or algorithm", "MOFA-LR")
    assert played(tab)[3].params.gamma == 1 and played(tab)[0].algorithm == "nsga-ii"
    tab.open(f"compare?{TINY}&gamma=3&algorithms=nsga-ii,smpso").unfold("Settings of all variants")
    labels = " ".join(control.label for control in tab.controls)
    assert "Population" in labels and "Light absorption" not in labels and "γ" not in tab.text


@pytest.mark.parametrize(
    ("more", "rivals"), [("", ["nsga-ii", "smpso"]), ('a = "x"\nb = "y"\n', ["nsga-ii-sdr", "nmpso"])], ids=["2", "4"]
)
def test_on_ones_own_problem_it_opens_on_plus_and_suitable_rivals(tab, more, rivals):
    tab.open("solve?evaluations=200").upload("problem-file", "mine.toml", OWN.definition + more)
    assert [method.algorithm for method in played(tab.follow("Open in Compare"))] == [
        "mofa-lr-plus",
        *rivals,
        "mofa-lr",
    ]
    assert {method.evaluations for method in played(tab)} == {200} and tab.player["title"].startswith("Mine")
    tab.pool.work = made_up
    assert tab.set("View", "Over many seeds").value("Measure") == tab.click("Remove").value("Measure") == "Final"


def test_the_usual_variants_come_back_with_a_test_problem(tab):
    tab.open(f"compare?{urlencode(run_query(run_spec(OWN, evaluations=200)))}")
    assert listed(tab.set("Family", "ZDT")) == USUAL
    assert listed(tab.set("Family", "Engineering"))[0] == "MOFA-LR plus"


def test_a_comparison_gives_verdicts_and_each_run_can_be_opened(tab):
    names, settings = ["<b>x</b>", "$a_b$ 50%", "=1+1"], [{}, {"mode": "levy"}, {"gamma": 2}]
    variants = quote(json.dumps([{"name": name, "set": each} for name, each in zip(names, settings, strict=True)]))
    tab.open(f"compare?{TINY}&view=seeds&measure=final&runs=6&variants={variants}").finish()
    assert tab.progress == "18 of 18 runs" and "$a_b$ 50% is worse than <b>x</b>" in tab.table("verdicts")[1]["Verdict"]
    table, igds = (
        rows(tab.download("Table CSV")),
        [score(minimize("ZDT1", **SIZES, seed=k).F, "ZDT1").igd for k in range(1, 7)],
    )
    assert float(table[0]["median"]) == pytest.approx(np.median(igds)) and table[2]["variant"] == "'=1+1"
    assert [2, 4] in tab.dots("spread")
    tab.report("spread", [2, 4]).reload().follow("Open in Run: =1+1, seed 4")
    assert played(tab) == [run_spec("ZDT1", **SIZES, gamma=2, seed=4).method]

    tab.travel("compare").set("Measure", "Target").set("Target", 0.9).finish()
    assert "evaluations to IGD 0.9" in tab.table("verdicts")[1]["Verdict"] and "Final" in tab.table("verdicts")[0]
    for plot, words in (("Targets reached", "set of targets"), ("Where on the front", "half")):
        assert words in tab.set("Plot", plot).view("curves")["layout"]["title"]["text"].lower()
    assert tab.reload().value("Target") == 0.9
    assert "target" not in tab.set("Target", None).address
    tab.set("Measure", "Anytime").set("View", "What each operator adds").finish()
    assert tab.progress == "48 of 48 runs" and "Opposition on is better" in tab.table("contributions")[0]["Verdict"]


def test_further_problems_are_shown_one_at_a_time(tab):
    tab.pool.work = made_up
    tab.open("compare?evaluations=200&view=seeds&runs=2&measure=final").set("Also on", ["ZDT3"]).finish()
    assert tab.set("Problem shown", "ZDT3").reload().follow("Open in Run").address["problem"] == "ZDT3"


def test_a_long_study_starts_stops_resumes_and_outlives_a_visit_elsewhere(tab):
    pool, pool.work = tab.pool, None
    tab.open("compare?problem=ZDT1&view=seeds&runs=10&evaluations=10000000&measure=final")
    assert "40 runs (about" in tab.text and not pool.started
    tab.click("Start").travel("learn")
    pool.finish(until(lambda: pool.started)[0])
    until(lambda: tab.travel("compare").progress.startswith("1 of 40 runs"))
    assert tab.click("Stop").progress == tab.reload().progress == "1 of 40 runs, stopped"
    until(lambda: not pool.active)
    tab.click("Resume")
    until(lambda: pool.active)
    assert not tab.reload().button("Stop").disabled


def test_another_indicator_repeats_no_run_and_leaves_the_curve_its_own_name(tab):
    tab.open(f"compare?{TINY}&view=seeds&runs=2&indicator=gd").finish()
    started, own = len(tab.pool.started), [score(minimize("ZDT1", seed=seed, **SIZES), "ZDT1") for seed in (1, 2)]
    for label, name in (("GD", "gd"), ("IGD+", "igd_plus"), ("Hypervolume", "hv")):
        first = rows(tab.set("Indicator", label).reload().download("Table CSV"))[0]
        assert float(first["median"]) == pytest.approx(np.median([getattr(each, name) for each in own]))
        assert first["measure"].lower() == label.lower() and "IGD (lower" in json.dumps(tab.view("curves"))
    assert float(rows(tab.download("Runs CSV"))[0]["igd_plus"]) == pytest.approx(own[0].igd_plus)
    assert len(tab.pool.started) == started
