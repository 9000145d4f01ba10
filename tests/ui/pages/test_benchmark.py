"""Benchmark, without a browser."""

import io

import numpy as np
import openpyxl
import pytest

from mofalr import minimize, score
from mofalr.study.paper.shipped import shipped_rows
from mofalr.viz.formatting import number
from tests.support.app_tab import rows


def shipped(problem, algorithm, seed):
    [row] = (r for r in shipped_rows() if (r.problem, r.algorithm, r.seed) == (problem, algorithm, seed))
    return f"Seed {seed}: {number(row.igd, 4)}"


def test_each_clicked_cell_shows_its_own_runs_and_is_in_the_address(tab):
    tab.open("benchmark?algorithms=smpso,nsga-ii,mofa-lr&problems=ZDT1,ZDT2")
    assert [1, 0] in tab.dots("distances")
    assert tab.report("distances", [1, 0]).value("SMPSO on ZDT2: 10 runs") == shipped("ZDT2", "smpso", 1)
    assert [0, 3] in tab.dots("cell-runs")
    tab.report("cell-runs", [0, 3]).set("Show", "Table").report("table", [0, 2])
    assert tab.value("NSGA-II on ZDT1") == tab.reload().value("NSGA-II on ZDT1") == shipped("ZDT1", "nsga-ii", 3)
    assert tab.set("Control", "NSGA-II").view("table")["selected"] == [0, 3]
    assert tab.follow("Open in Run").player["title"] == "NSGA-II on ZDT1" and tab.address["seed"] == "3"


def test_the_shipped_and_the_published_tables(tab):
    assert len(tab.open("benchmark?show=table").view("table")["header"]) == 18
    cells = [cell for row in tab.set("View", "Published").view("plain-table")["rows"] for cell in row]
    assert sum("flagged" in cell.get("style", "") for cell in cells if isinstance(cell, dict)) == 6
    assert "χ² = 15.85, p = 0.198" in tab.text
    assert len(tab.set("View", "Side by side").view("table")["header"]) == 14
    assert tab.report("table", [1, 6]).follow("Open in Run").player["title"] == "SMPSO on ZDT2"


@pytest.mark.parametrize("view", ["published", "both"])
def test_each_view_downloads_in_each_format(tab, view):
    tab.open(f"benchmark?view={view}&problems=ZDT2")
    assert b"ZDT2" in tab.download("CSV") and b"ZDT2" in tab.download("LaTeX")
    assert "ZDT2" in str(list(openpyxl.load_workbook(io.BytesIO(tab.download("Excel"))).active.values))


def test_a_table_of_ones_own_outlasts_a_new_control_and_a_reload(tab):
    tab.open("benchmark?view=own&algorithms=nsga-ii,mofa-lr&problems=ZDT1,ZDT1-shifted&runs=2&budget=300")
    assert "8 runs (about" in tab.text and not tab.pool.started and tab.button("CSV").disabled
    unstarted = tab.link
    assert tab.click("Start").finish().progress == "8 of 8 runs"
    assert tab.set("Control", "NSGA-II").finish().progress == tab.reload().finish().progress == "8 of 8 runs"
    assert tab.open(unstarted).progress == "8 of 8 runs" and len(tab.pool.started) == 8
    mean = np.mean([score(minimize("ZDT1", "nsga-ii", evaluations=300, seed=seed).F, "ZDT1").igd for seed in (1, 2)])
    assert [row["evaluations"] for row in rows(tab.download("Runs CSV"))] == ["300"] * 8
    assert openpyxl.load_workbook(io.BytesIO(tab.download("Excel")))["Numbers"]["D2"].value == pytest.approx(mean)
    assert b"\\begin{longtable}" in tab.download("LaTeX")
    assert tab.follow("Open in Run").address["evaluations"] == "300"


def test_shipped_runs_give_their_hypervolume_and_no_number_for_an_indicator_that_they_lack(tab):
    tab.open("benchmark?algorithms=smpso,mofa-lr&problems=ZDT1").set("Indicator", "Hypervolume")
    [row] = (r for r in shipped_rows() if (r.problem, r.algorithm, r.seed) == ("ZDT1", "mofa-lr", 1))
    assert tab.value("MOFA-LR on ZDT1") == f"Seed 1: {number(row.hv, 4)}" and tab.address["indicator"] == "hv"
    assert (
        "To measure Spread, choose **Run your own**" in tab.set("Indicator", "Spread").text and "Mean" not in tab.text
    )
