"""Problems whose values are measured, and not computed."""

import numpy as np
import pytest

from mofalr import InputError, Problem, minimize, parse_problem
from mofalr.cli import main
from mofalr.files.problem_file import read_problem
from mofalr.problems.functions.caller import Caller
from mofalr.ui.pages.solve.draft import Draft

BODY = """
[variables]
width = { range = [1, 9], step = 0.1 }
material.steel = { density = 8 }
material.oak = { density = 1 }
[minimize]
mass = "width * material.density"
sag = "sag"
[constraints]
strong = "stress <= 300"
level = "2 * sag == width"
"""
FILE = 'measured = ["stress", "sag"]' + BODY


def assessed(problem, X, measured):
    return Caller(problem.details, problem.n_objectives).assess_measured(np.array(X), np.array(measured))


def test_formulas_read_measured_values():
    problem = parse_problem(FILE)
    F, C = assessed(problem, [[2.0, 0], [3, 1], [3, 1]], [[310, 1], [100, 2], [np.inf, 2]])
    assert problem.details.measured == ("stress", "sag")
    np.testing.assert_allclose(F, [[16, 1], [3, 2], [np.nan, np.nan]])
    np.testing.assert_allclose(C, [[10, 0], [1 - 1e-4, 1], [np.inf, np.nan]])


@pytest.mark.parametrize("vectorized", [None, False, True])
def test_without_a_function_the_objectives_are_measured(vectorized):
    limit = {"constraints": lambda x: x[..., 0] - 0.5, "vectorized": vectorized}
    problem = Problem(None, [0, 0], [1, 1], objective_names=["a", "b", "c"], **limit)
    F, C = assessed(problem, [[0.25, 0], [0.75, 0]], [[1.0, 2, 3], [4, 5, 6]])
    assert (F.tolist(), C.tolist()) == ([[1, 2, 3], [4, 5, 6]], [[0], [0.25]])


@pytest.mark.parametrize("names", [None, ["a"], "ab", ["a", "A"], ["a", "x1"], ["a", 2]])
def test_measured_objectives_need_names(names):
    with pytest.raises(InputError, match="name"):
        Problem(None, [0], [1], objective_names=names)


def test_nothing_runs_a_measured_problem(tmp_path, capsys):
    for problem in (parse_problem(FILE), Problem(None, [0, 0], [1, 1], objective_names=["a", "b"])):
        for options in ({}, {"workers": 2}, {"checkpoint": tmp_path / "run.ckpt"}):
            with pytest.raises(InputError, match=r"suggest.*--command"):
                minimize(problem, "nsga-ii", **options)
        with pytest.raises(InputError, match=r"suggest.*--command"):
            problem.evaluate([[1, 1]])
    assert not (tmp_path / "run.ckpt").exists()
    (path := tmp_path / "rig.toml").write_text(FILE)
    for arguments in (["run", str(path)], ["bench", "--problems", str(path)]):
        assert main(arguments) == 2 and "--command" in capsys.readouterr().err


@pytest.mark.parametrize(
    "line", ["measured = [stress, sag] # MPa", "Measured: stress, sag", "measured = [“stress”，“sag”]"]
)
def test_the_names_are_read_as_people_type_them(line):
    definition = read_problem((line + BODY).encode(), "rig.toml")
    assert definition == read_problem(FILE.encode(), "") == read_problem(definition.to_toml().encode(), "")
    assert definition.to_toml().startswith("version = 3\n") and Draft.of(definition).definition() == definition


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BODY + 'measured = ["stress", "sag"]', "above the first section"),
        ("measured = [1, 2]" + BODY, "list of names"),
        ('measured = ["stress", "sag", "width"]' + BODY, "Two .* named 'width'"),
        (FILE.replace('"sag"\n', '"2 * sag"\n'), "its formula is not that value"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_problem(text)
