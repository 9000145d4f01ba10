"""Run, without a browser."""

import io
import re

import numpy as np
import pytest
from PIL import Image

from mofalr import minimize, score
from mofalr.spec import problem_spec, run_spec
from mofalr.ui.state import kept
from mofalr.viz.playback.recording import recording_of
from tests.support.app_tab import rows

SIZES = {"population": 20, "archive": 20, "evaluations": 300}
TINY = "population=20&archive=20&evaluations=300"
RUNS = [[[0.1, 0.8], [0.6, 0.3]], [[0.2, 0.9], [0.7, 0.5]], [[0.3, 1.2], [0.9, 0.8]]]


def plays(tab, problem, algorithm="mofa-lr", **settings):
    return tab.recordings == [recording_of(run_spec(problem, algorithm, **SIZES | settings))]


def has_overlay(tab):
    return tab.player["overlayBox"] is not None


def test_a_change_starts_a_new_run_that_the_link_and_other_pages_keep(tab):
    first = tab.open(f"?problem=ZDT2&{TINY}").link
    tab.recordings[0].frames.wait()
    second = tab.set("Light absorption", "1.2").link
    assert plays(tab, "ZDT2", gamma=1.2) and tab.player["previous"]["change"] == "γ 1 → 1.2"
    assert plays(tab.travel(first), "ZDT2") and tab.value("Light absorption") == "1"
    assert plays(tab.travel(second), "ZDT2", gamma=1.2) and tab.value("Light absorption") == "1.2"
    tab.travel("learn").travel("solve").set("Budget", "600")  # the example on Solve has settings of its own
    assert tab.travel("run").link == second
    assert plays(tab.reload(), "ZDT2", gamma=1.2)


def test_controls_without_effect_are_disabled_and_a_rivals_are_hidden(tab):
    gamma = tab.open(f"?problem=ZDT1&{TINY}").set("Search mode", "Lévy").control("Light absorption")
    assert gamma.disabled and "Only eq\\. 9 uses it" in gamma.label
    tab.unfold("Budget, seed, preset and more").set("Preset or algorithm", "CFMOFA†")
    assert "much worse than the published" in tab.player["note"] and "Search mode" not in [
        each.label for each in tab.controls
    ]
    assert plays(tab.set("Preset or algorithm", "MOFA-LR"), "ZDT1", mode="levy")
    assert tab.click("Reset to the defaults").address == {"problem": "ZDT1"}


def test_the_problem_is_chosen_by_family_name_and_size(tab):
    tab.open(f"?{TINY}").set("Family", "WFG").set("Problem", "WFG4").set("Objectives", 10)
    assert plays(tab, problem_spec("WFG4", objectives=10)) and tab.player["title"] == "MOFA-LR on WFG4"
    tab.set("Family", "ZDT").unfold("About")
    assert "What makes it hard." in tab.text and tab.app.latex
    assert len(tab.click("See its landscape, with two variables").player["spaces"]) == 2


def test_a_bad_link_gives_notices(tab):
    tab.open(f"?problem=nope&gamma=abc&{TINY}")
    assert re.search("'nope'.*default, ZDT1.*gamma must be.*default, 1", tab.alerts, re.S) and plays(tab, "ZDT1")


def test_downloads_hold_the_run_on_screen(tab):
    tab.open(f"?problem=ZDT1&{TINY}")
    result = minimize("ZDT1", **SIZES)
    archive = np.loadtxt(io.BytesIO(tab.download("Archive CSV")), delimiter=",", skiprows=1)
    np.testing.assert_array_equal(archive, np.hstack([result.X, result.F]))
    assert tab.file_name == "ZDT1-mofa-lr-seed1-archive.csv"
    last = rows(tab.download("Curve CSV"))[-1]
    assert (int(last["evaluations"]), float(last["igd"])) == (300, pytest.approx(score(result.F, "ZDT1").igd))
    assert b"<title>MOFA-LR on ZDT1</title>" in tab.download("HTML")
    assert "population=20, archive=20" in tab.unfold("Python").app.code[0].value
    assert "problem=ZDT1" in tab.unfold("Embed").app.code[1].value


def test_a_download_includes_a_change_that_comes_in_the_same_message(tab):
    tab.open(f"?problem=ZDT1&{TINY}").button("Archive CSV").click()
    archive = rows(tab.set("Light absorption", "5").fetch())
    assert [float(row["x1"]) for row in archive] == minimize("ZDT1", **SIZES, gamma=5).X[:, 0].tolist()


def test_each_run_of_an_uploaded_front_is_scored_and_the_front_is_in_the_gif(tab):
    def last_plot():
        picture = Image.open(io.BytesIO(tab.download("GIF")))
        picture.seek(picture.n_frames - 1)
        assert picture.n_frames > 2
        return np.asarray(picture.convert("L"), dtype=int)[80:485, 70:560]

    tab.open("?problem=ZDT1&population=20&evaluations=60").unfold("A front from another tool")
    without, recordings = last_plot(), tab.recordings
    assert "line 2" in tab.upload("overlay", "f.csv", "0;1\n0,5;oops\n1;0").alerts.lower() and not has_overlay(tab)
    tab.upload("overlay", "f.txt", "\n".join("".join(f"{a},{b}\n" for a, b in run) for run in RUNS))
    igds = [score(run, "ZDT1").igd for run in RUNS]
    shown = {"**Median**": np.median(igds), "All runs": score(np.vstack(RUNS), "ZDT1").igd, "1": igds[0], "3": igds[2]}
    assert [name for name, igd in shown.items() if f"| {name} | {igd:.4g} |" not in tab.text] == []
    assert has_overlay(tab) and tab.recordings == recordings
    assert (np.abs(last_plot() - without) > 30).sum() > 30


def test_an_uploaded_front_stays_or_is_named_as_missing(tab, monkeypatch):
    tab.open(f"?problem=ZDT1&{TINY}").unfold("A front from another tool").upload("overlay", "f.csv", "0 1\n1 0")
    assert has_overlay(tab.travel("learn").travel("run")) and has_overlay(tab.reload())
    assert "f.csv was uploaded for ZDT1" in tab.set("Problem", "ZDT2").alerts and not has_overlay(tab)
    link = tab.set("Problem", "ZDT1").link
    assert has_overlay(tab) and not tab.alerts
    assert not has_overlay(tab.unfold("A front from another tool").click("Remove the front"))
    monkeypatch.setattr(kept, "_contents", type(kept._contents)())  # as after a restart
    assert "This server no longer has the file f.csv" in tab.open(link).alerts
    assert not tab.click("Go on without it").alerts and "overlay" not in tab.address


def test_the_figure_alone_has_its_controls(tab):
    tab.open(f"?problem=ZDT1&{TINY}&show=figure").set("Light absorption", "2")
    assert plays(tab, "ZDT1", gamma=2) and len(tab.controls) == 5 and not tab.app.button
