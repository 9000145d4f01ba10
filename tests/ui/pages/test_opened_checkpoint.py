import random
from contextlib import closing, suppress

import numpy as np
import pytest

from mofalr import InputError, Problem, minimize, parse_problem, steps
from mofalr.evaluation.opened_checkpoint import opened_checkpoint
from mofalr.pareto.dominance import nondominated
from tests.support.app_tab import rows

SHELF = """name = "shelf"
[variables]
sheet = { values = [0.8, 1, 1.5] }
ribs = { range = [2, 9], step = 1 }
gap = { range = [0.001, 10], log = true }
material.steel = { density = 7.85 }
material.oak = { density = 0.7 }
[minimize]
mass = "sheet * ribs * material.density"
sway = "gap / ribs"
[maximize]
stiffness = "sheet^3 * ribs * sqrt(material.density) * gap"
[constraints]
light = "mass <= 60"
"""
SMALL = {"population": 10, "evaluations": 60, "history": True}


def test_solve_shows_the_front_of_all_that_a_checkpoint_holds(tab, tmp_path):
    history = minimize(parse_problem(SHELF), "nsga-ii", checkpoint=tmp_path / "c", **SMALL).history
    feasible = history[history["violation"] == 0]
    front = feasible.iloc[nondominated(feasible[["mass", "sway", "stiffness"]].to_numpy() * [1, 1, -1])]
    tab.open("solve?view=define").unfold("A checkpoint").upload("checkpoint", "run.ckpt", (tmp_path / "c").read_bytes())
    assert "shelf**, from the checkpoint run.ckpt. nsga-ii has made 60 of 60 evaluations" in tab.text
    got = rows(tab.set("How much stiffness", 9).reload().download("CSV"))
    columns = ("material", "sheet", "ribs", "gap")
    assert {(row["material"], *(float(row[name]) for name in columns[1:])) for row in got} == set(
        zip(*(front[name] for name in columns), strict=True)
    )
    assert tab.address["weights"] == "5,5,9" and "weights" not in tab.click("Close the checkpoint").address
    assert "is not a checkpoint" in tab.unfold("A checkpoint").upload("checkpoint", "a.csv", "1,2").alerts


def test_a_run_that_is_still_going_can_be_opened_and_is_not_disturbed(tmp_path):
    problem = Problem(lambda x: {"cost": x[0], "risk": 1 - x[0] + x[1]}, [0, 0], [1, 1])
    with closing(steps(problem, "nsga-ii", checkpoint=tmp_path / "c", **SMALL)) as run:
        next(run), next(run)
        opened = opened_checkpoint((tmp_path / "c").read_bytes()[:-5], "c")  # copied in the middle of a record
        assert (opened.spent, opened.budget, opened.problem.objective_names) == (19, 60, ("cost", "risk"))
        assert [*run][-1].evaluations == 60


def test_a_damaged_checkpoint_is_refused_or_gives_only_true_rows(tmp_path):
    minimize(problem := parse_problem(SHELF), "nsga-ii", checkpoint=tmp_path / "c", **SMALL)
    content, draw = (tmp_path / "c").read_bytes(), random.Random(1)
    with pytest.raises(InputError, match="no result yet"):
        opened_checkpoint(content[:30], "c")
    for place in draw.sample(range(len(content)), 60):
        with suppress(InputError):
            result = opened_checkpoint(content[:place] + b"\xfe" + content[place + 1 :], "c").result
            assert np.allclose(problem.evaluate(result.X), result.F)
