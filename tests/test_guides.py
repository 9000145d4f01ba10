"""The tutorial and the worked guide, followed step by step. What they say will happen must happen."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mofalr import minimize, parse_problem, score
from mofalr.cli import main
from tests.support.app_tab import rows, tab  # noqa: F401
from tests.support.docs import OWN_PROBLEM, PAGES, TUTORIAL, blocks, commands
from tests.support.harness import ROOT

GUIDE = PAGES[OWN_PROBLEM]


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    """With the environment activated, as the guides ask."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setattr("mofalr.study.report.drawn", lambda figures: ({}, []))  # slow, and tested elsewhere


def executed(page):
    [code] = blocks(PAGES[page], "python")
    names = {"__name__": "example"}
    exec(code, names)
    return names


def test_the_tutorial(tab):  # noqa: F811
    def final_igd():
        method = tab.state.run.method
        return score(minimize("ZDT1", method.algorithm, **method.settings_in_use()), "ZDT1").igd

    tab.open(re.search(r"localhost:8501/(\?[^)]+)", PAGES[TUTORIAL])[1])
    assert final_igd() == pytest.approx(0.004, abs=0.001)
    tab.set("Opposite point", False)
    assert 0.04 < final_igd() < 0.16
    tab.set("Opposite point", True).travel(f"{tab.link}&view=equations&editing=eq10")
    tab.set("Formula for eq. 10", blocks(PAGES[TUTORIAL], "text")[0].strip())
    assert tab.button("Pull towards 0").proto.type == "primary"
    tab.follow("Is my change real?").finish()
    assert "only when the optimum is at 0" in tab.text
    report = zipfile.ZipFile(io.BytesIO(tab.download("Report")))
    assert {"tables/anytime.xlsx", "report.tex"} <= set(report.namelist())
    assert len(rows(report.read("runs.csv"))) == 60

    # The script shares the dashboard's store, as it does for a user.
    table = executed(TUTORIAL)["study"].table("igd")
    assert (table.loc["ZDT1"] < 0.006).all()
    changed, unchanged = table.loc["ZDT1-shifted"]
    assert changed > 1.3 * unchanged
    assert Path("my-report/report.tex").exists()


def test_the_typed_formulas_are_those_of_the_file_and_find_the_front(tab):  # noqa: F811
    file = blocks(GUIDE, "toml")[0]
    labels = {"name": "Name", "variables": "Variables", "minimize": "Minimise", "constraints": "Constraints"}
    cells = {box: re.search(rf"^\| {label} \| (.*) \|$", GUIDE, re.M)[1] for box, label in labels.items()}
    typed = {box: cell.replace("`", "").replace("<br>", "\n") for box, cell in cells.items()}
    tab.open("solve?view=define&evaluations=100").set("Start from", "An empty problem")
    tab.report("editor", {"wish": "solve", "text": typed})
    X = np.random.default_rng(1).uniform([20, 2], [120, 200], (50, 2))
    solved, saved = tab.state.run.problem.build(), parse_problem(file)
    assert (solved.evaluate(X) == saved.evaluate(X)).all() and (solved.violation(X) == saved.violation(X)).all()

    Path("uniform.toml").write_text(file, encoding="utf-8")
    assert main(commands(GUIDE)[0]) == 0
    beams = pd.read_csv("uniform.csv")
    assert len(beams) == 100 and beams.height.median() > 119  # at a given mass, the tallest beam sags least


def simulated(design):
    answer = subprocess.check_output([sys.executable, "cantilever.py"], input=json.dumps(design), text=True)
    return json.loads(answer.splitlines()[-1])


@pytest.fixture
def simulator():
    shutil.copytree(ROOT / "examples" / "simulator", ".", dirs_exist_ok=True)
    assert blocks(GUIDE, "toml")[1] in Path("cantilever.toml").read_text(encoding="utf-8")


def test_the_python_function_and_the_simulator_describe_one_beam(simulator):
    names = executed(OWN_PROBLEM)
    [line] = (block for block in blocks(GUIDE, "sh") if block.startswith("echo"))
    measured = json.loads(subprocess.check_output(line, shell=True, text=True).splitlines()[-1])
    assert names["objectives"]([100, 50, 10])["sag"] == pytest.approx(measured["sag"], rel=1e-3)
    assert names["constraints"]([100, 50, 10]) + 250 == pytest.approx(measured["stress"])
    assert names["result"].feasible


def test_the_simulator_is_run_and_the_run_is_extended(simulator, tab):  # noqa: F811
    assert [main(words) for words in commands(GUIDE) if "--command" in words] == [0, 0]
    beam = pd.read_csv("tapered.csv").iloc[0]
    measured = simulated(beam[["root", "tip", "width"]].to_dict())
    assert beam["sag (minimize)"] == pytest.approx(measured["sag"]) and measured["stress"] <= 250
    tab.open("solve?view=define").unfold("A checkpoint")
    tab.upload("checkpoint", "second.ckpt", Path("second.ckpt").read_bytes())
    assert len(rows(tab.download("CSV"))) == len(pd.read_csv("tapered.csv"))


def test_designs_are_suggested_and_measured_by_hand(simulator):
    first, second = (words for words in commands(GUIDE) if words[0] == "suggest")
    assert main(first) == 0
    table = pd.read_csv("results.csv")
    assert len(table) == 10 and table[["stress", "sag"]].isna().all(axis=None)
    table[["stress", "sag"]] = pd.DataFrame(map(simulated, table[["root", "tip", "width"]].to_dict("records")))
    table.to_csv("results.csv", index=False)
    assert main(second) == 0
    assert pd.read_csv("next.csv").shape == (4, 5)
