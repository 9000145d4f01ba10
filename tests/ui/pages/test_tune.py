"""Tune, without a browser."""

import re

import pytest

from tests.support.app_tab import rows
from tests.support.studies import until

TINY = "problem=ZDT1&population=20&archive=20&evaluations=300"
SWEEP = f"tune?{TINY}&measure=final&sweep=gamma,archive&steps=2&runs=1&gamma_range=0.5,4&archive_range=5,30"


def chosen(tab):
    return tab.view("cell-front")["layout"]["title"]["text"]


def test_the_clicked_cell_is_in_the_address_and_opens_in_run(tab):
    assert tab.open(SWEEP).finish().progress == "4 of 4 runs" and "A larger archive lowers IGD" in tab.alerts
    assert "γ = 0.5, archive = 30" in chosen(tab.report("cells", [1, 0]))
    assert 2 in tab.dots("sweep")
    assert "γ = 4, archive = 5" in chosen(tab.report("sweep", 2).reload().finish())
    cell = rows(tab.download("Table CSV"))[2]
    assert (cell["budget"], cell["set:population"], tab.file_name) == ("300", "20", "sweep.csv")
    tab.follow("Open in Run")
    assert float(rows(tab.download("Curve CSV"))[-1]["igd"]) == pytest.approx(float(cell["median"]))
    assert "gamma" not in tab.travel("tune").address
    assert tab.click("Apply these values").button("In use").disabled
    assert {"gamma": "4", "archive": "5"}.items() <= tab.travel("run").address.items()


def test_a_cell_that_has_left_the_grid_leaves_the_address(tab):
    late = tab.open(SWEEP).finish().event("sweep", 1)
    assert "cell" in tab.report("sweep", 2).set("Values", 3).address  # a corner stays
    assert "cell" not in tab.set("Range of γ", ["0.5", "2"]).address
    assert "cell" not in tab.send(late).address
    assert "no cell" in tab.open(f"{SWEEP}&cell=7,7").alerts and "cell" not in tab.address


def test_a_range_without_width_is_refused(tab):
    assert tab.open(SWEEP).set("Range of γ", ["2", "2"]).alerts and tab.value("Range of γ") == ["0.5", "4"]


def test_a_search_ends_in_a_verdict_and_its_values_apply(tab):
    tab.open(f"tune?{TINY}&alpha=0.002&view=search&search=alpha,gamma&trials=12&runs=2").click("Start").finish()
    verdict, alpha = re.search(r"The winner on ZDT1 is α = ([\d.]*\d).*fresh seeds", tab.text).group(0, 1)
    assert verdict in tab.reload().finish().text and tab.button("Start").disabled
    assert len(tab.view("importance")["data"][0]["y"]) == 2
    assert "Your settings have changed since" in tab.set("Budget", "400").text
    trials = rows(tab.download("Table CSV"))
    assert len(trials) == 12 and {(row["budget"], row["set:population"]) for row in trials} == {("300", "20")}
    assert (
        "The last search used the measure anytime IGD" in tab.set("Measure", "Final").text and verdict not in tab.text
    )
    tab.set("Measure", "Anytime").click("Apply these values")
    assert (tab.address["evaluations"], tab.address["alpha"]) == ("400", alpha)
    assert "The winner on" not in tab.set("Problem", "ZDT3").text


def test_a_search_stops_and_resumes(tab):
    pool, pool.work = tab.pool, None
    tab.open(f"tune?{TINY}&view=search").click("Start")
    until(lambda: pool.active)
    assert "stopped" in tab.click("Stop").progress and "stopped" in tab.reload().progress
    until(lambda: not pool.active)
    tab.click("Resume")
    until(lambda: pool.active)


def test_a_search_by_another_indicator_keeps_it_after_a_reload(tab):
    tab.open("tune?view=search&indicator=gd&evaluations=100&population=20&trials=2&runs=1").click("Start").finish()
    assert (
        "The trials were compared by final GD" in tab.text
        and "The trials were compared by final GD" in tab.reload().finish().text
    )
    assert "The last search used the measure final GD" in tab.set("Indicator", "Spacing").text
