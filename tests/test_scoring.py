"""Senses, the pilot run's box, and what scoring remembers."""

import gc
import json
import warnings
import weakref

import numpy as np
import pandas as pd
import pytest

from mofalr import InputError, Problem, Result, minimize, parse_problem, score
from mofalr.cli import main
from mofalr.problems.definitions.definition import Definition
from mofalr.scoring import best_igd, front_scorer, scorer_for
from mofalr.spec import definition_spec, run_spec
from mofalr.study.storage.scored_run import describe
from mofalr.viz.playback.recording import recording_of

F = np.array([[1.0, 1], [2, 3], [3, 4]])
TEXT = '[variables]\nx = [0, 1]\ny = [0, 1]\n[minimize]\na = "x"\n'


def test_a_front_that_dominates_itself_is_pointed_out():
    with pytest.warns(UserWarning, match="2 of the 3 points are dominated.*maximize="):
        assert score(F, front=F).igd > 0
    with warnings.catch_warnings(action="error"):
        assert score(F, front=F, maximize=[False, True]).igd == 0


def test_a_result_knows_its_senses_and_what_is_feasible():
    result = minimize(Problem(lambda x: (x[0], x[0]), [0], [1], maximize=["min", "max"]), "nsga-ii", evaluations=100)
    assert score(result, front=result.F).points == len(result.F) > 1
    with pytest.raises(InputError, match="Make them agree"):
        score(result, front=result.F, maximize=[True, False])
    with pytest.raises(InputError, match="Make them agree"):
        score(result, "ZDT1")
    assert score(Result(F, F, np.ones(3), 3, 0), front=F, maximize=[False, True]).hv is None


def test_senses_must_be_as_many_as_objectives():
    with pytest.raises(InputError, match="2 objectives, but maximize describes 3"):
        score(F, front=F, maximize=[True] * 3)


def test_tables_are_matched_by_name():
    table = pd.DataFrame(F, columns=["cost", "gain"])
    assert score(table, front=table[["gain", "cost"]], maximize={"gain": True, "cost": False}).igd == 0


def test_an_uploaded_front_is_not_kept():
    scorer = front_scorer(F)
    assert best_igd(scorer, 2) > 0
    front = weakref.ref(scorer.front)
    del scorer
    gc.collect()
    assert front() is None


@pytest.mark.parametrize(
    ("rest", "reason"),
    [
        ('b = "1 - x + y"\n[constraints]\nc = "y >= 2"', "no feasible point"),
        ('b = "x + y"', "a single best point"),
        ('b = "1 - x"\nc = "5"', "only one value of objective 3"),
    ],
)
def test_a_pilot_that_spans_no_box_gives_no_hypervolume(rest, reason, tmp_path, capsys):
    problem = parse_problem(TEXT + rest)
    assert scorer_for(problem)(np.full((1, problem.n_objectives), -1.0)).hv is None
    (file := tmp_path / "p.toml").write_text(TEXT + rest)
    assert main(["run", str(file), "--evaluations", "200", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["hv"] is None and reason in printed.err


def test_only_runs_without_a_box_get_a_new_key():
    def facts(rest):
        return set(json.loads(describe(run_spec(definition_spec(Definition.from_toml(TEXT + rest))))))

    usual = {"algorithm", "pilot_revision", "problem", "problem_revision", "revision", "scoring_revision"}
    assert facts('b = "1 - x"') == usual | {"settings", "variables"} != facts('b = "x + y"')


def test_the_player_says_why_there_is_no_hypervolume():
    source = definition_spec(Definition.from_toml(TEXT + 'b = "x + y"'))
    recording = recording_of(run_spec(source, "nsga-ii", evaluations=200))
    recording.frames.wait()
    assert recording.frames.message == "" and "there is no score" in recording.recorded.result.warnings[0]
