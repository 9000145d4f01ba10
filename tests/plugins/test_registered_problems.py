"""A registered problem's front, and its name where that is also one of ours."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems.multi import BNH, TNK

from mofalr import InputError, Problem, get_problem, minimize, register, score
from mofalr.cli import main
from mofalr.plugins.loading import Parcel, load_plugins
from mofalr.problems import expanded
from mofalr.scoring import problem_scorer
from mofalr.spec import run_spec
from mofalr.study.analysis.indicators import INDICATORS
from mofalr.study.storage.scored_run import key_of

FRONT = [[0.0, 50.0], [20.0, 25.0], [136.0, 4.0]]
PLUGIN = "from mofalr import register\nfrom pymoo.problems.multi import *\nregister({}, evaluations=80)"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plugin(arguments):
    (path := Path("mine.py")).write_text(PLUGIN.format(arguments))
    return path


@pytest.mark.parametrize("name", ["TNK", "uf3"])
def test_a_plugin_keeps_a_name_that_is_now_built_in(name):
    ours = run_spec(name, evaluations=80, population=40, archive=40)
    our_key, parcel = key_of(ours), Parcel.of(ours)
    load_plugins([plugin(f"BNH(), name={name!r}, front={FRONT}")])
    assert get_problem(name.upper()).upper.tolist() == [5, 3] and key_of(run_spec(name)) != our_key
    assert name in expanded(["UF", "tnk"]) and len(expanded(["UF", "tnk"])) == 11
    # A cluster's worker still has the plug-in when it gets a run on our problem.
    assert parcel.opened().problem.build().built_in and key_of(ours) == our_key


def test_a_plugins_name_is_still_taken_only_once():
    with pytest.raises(InputError, match=r"'TNK' is taken in mine\.py, line 3"):
        load_plugins([plugin("TNK()); register(TNK()")])
    assert get_problem("TNK").built_in


def test_a_problem_may_have_a_familys_name():
    register(Problem(lambda x: x, [0, 0], [1, 1]), name="wfg")
    assert expanded(["WFG"]) == ["wfg"] and get_problem("WFG").n_variables == 2


@pytest.mark.parametrize("form", ["array", "DataFrame", "path", "text"])
def test_a_pymoo_problem_is_given_its_front(form):
    (table := pd.DataFrame(FRONT, columns=["f1", "f2"])[["f2", "f1"]]).to_csv("front.csv", index=False)
    register(
        BNH(), "mine", front={"array": FRONT, "DataFrame": table, "path": Path("front.csv")}.get(form, "front.csv")
    )
    assert get_problem("mine").front.tolist() == FRONT
    result = minimize("mine", "nsga-ii", evaluations=80)
    distances = np.linalg.norm((np.array(FRONT)[:, None] - result.F) / [136, 46], axis=2)
    assert score(result, "mine").igd == pytest.approx(distances.min(axis=1).mean())


def test_another_front_gets_no_old_scores():
    keys = set()
    for front in (FRONT, FRONT, FRONT[:2]):
        register(BNH(), front=front)
        keys.add(key_of(run_spec("BNH")))
    assert len(keys) == 2


@pytest.mark.parametrize(
    ("thing", "front", "message"),
    [
        (BNH(), [[1, 2, 3]], "has 3 objectives, but BNH has 2"),
        (BNH(), [[1, np.nan]], "Row 1 of front holds NaN"),
        (BNH(), "missing.csv", "missing.csv"),
        (BNH(), BNH().pareto_front, "must be a table of numbers"),
        (NSGA2(), FRONT, "front can be given only for a problem"),
    ],
)
def test_a_bad_front_is_refused_and_changes_nothing(thing, front, message):
    with pytest.raises(InputError, match=message):
        register(thing, front=front)
    assert get_problem("BNH").built_in


def test_a_front_that_dominates_itself_gets_a_warning():
    with pytest.warns(UserWarning, match="are dominated by other points"):
        register(BNH(), front=[[0, 0], [1, 1]])


def test_without_a_front_a_message_says_how_to_give_one(capsys):
    how = "To score BNH by IGD, give it a reference front: write register(problem, front=…)"
    for command in (["run", "BNH", "--out", "x.csv"], ["score", "x.csv", "--problem", "BNH"]):
        assert main([*command, "--json", "--plugin", str(plugin("BNH()"))]) == 0
        out, err = capsys.readouterr()
        assert json.loads(out)["igd"] is None and how in err
    assert how in problem_scorer(get_problem("BNH")).caveat  # which the pages and the tables show
    assert how in INDICATORS["igd_plus"].why_not_on(run_spec("BNH").problem)
    register(TNK(), front=FRONT)
    assert not problem_scorer(get_problem("TNK")).caveat
