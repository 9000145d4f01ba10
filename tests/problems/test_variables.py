import itertools
from collections import Counter

import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Binary, Choice, Integer, Real

from mofalr import InputError, Problem, get_problem, minimize, parse_problem
from mofalr.cli import main
from mofalr.problems import TEMPLATES
from mofalr.problems.definitions.definition import Definition
from mofalr.ui.pages.solve.draft import Draft
from tests.support.algorithms import MODEL_FREE

every_algorithm = pytest.mark.parametrize("name", MODEL_FREE)
BEAM = """
[variables]
length = [100, 400]
teeth  = { range = [12, 60], step = 1 }
sheet  = { values = [0.8, 1, 1.5, 2.5] }

[variables.material]
steel     = { density = 7.85, modulus = 210 }
aluminium = { density = 2.70, modulus = 69 }

[minimize]
mass = "material.density * sheet * length"
sag  = "length^3 / (material.modulus * sheet^3 * teeth)"

[constraints]
pitch = "length == 5 * teeth"
"""


def watched(lower, upper, step):
    seen = []

    def f(X):
        seen.extend(map(tuple, X.tolist()))
        return np.column_stack([(X**2).sum(axis=1), ((X - 3) ** 2).sum(axis=1)])

    return Problem(f, lower, upper, step=step, vectorized=True), seen


@every_algorithm
def test_a_function_sees_only_allowed_values_and_none_twice(name):
    problem, seen = watched([-5, 0.1, 0], [5, 0.75, 4], [1, 0.1, 0])
    result = minimize(problem, name, population=20, archive=20, evaluations=1_500)
    assert len(set(seen)) == len(seen) == result.evaluations == 1_500
    assert {x[0] for x in seen} <= set(range(-5, 6)) and {x[1] for x in seen} <= {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}
    assert all(0 <= x[2] <= 4 for x in seen) and set(map(tuple, result.X.tolist())) <= set(seen)


@pytest.mark.parametrize("top", [0, 1, 2, 5, 11])
@every_algorithm
def test_a_run_ends_and_says_so_when_the_space_is_exhausted(name, top):
    problem, seen = watched([0, 0], [top, top], 1)
    with pytest.warns(UserWarning, match=f"every allowed design. The problem has only {(top + 1) ** 2}"):
        result = minimize(problem, name, population=20, archive=20, evaluations=1_000)
    assert sorted(seen) == list(itertools.product(range(top + 1), repeat=2)) and result.evaluations == len(seen)
    assert any("every allowed design" in warning for warning in result.warnings) and len(result.F)


def test_the_end_values_are_as_likely_as_the_others():
    problem, seen = watched([0, 0], [3, 1], [1, 0])
    minimize(problem, "nsga-ii", population=2_000, evaluations=2_000)
    assert all(430 < count < 570 for count in Counter(x[0] for x in seen).values())


def test_a_file_with_every_kind_of_variable():
    problem = parse_problem(BEAM)
    X = [[150, 30, 1.5, 1], [150.00005, 30, 2.5, 0], [152, 30, 1, 0]]
    np.testing.assert_allclose(problem.evaluate(X)[0], [2.7 * 1.5 * 150, 150**3 / (69 * 1.5**3 * 30)])
    np.testing.assert_allclose(problem.violation(X), [0, 0, 2 - 1e-4])
    assert parse_problem("tolerance = 3\n" + BEAM).violation(X).tolist() == [0, 0, 0]
    result = minimize(problem, "nsga-ii", evaluations=500)
    assert set(result.X[:, 2]) <= {0.8, 1, 1.5, 2.5} and set(result.X[:, 3]) <= {0, 1}


@pytest.mark.parametrize("text", [BEAM, "tolerance = 0.5\n" + BEAM, *(t.definition.to_toml() for t in TEMPLATES)])
def test_a_problem_survives_its_file_and_the_editor(text):
    definition = Definition.from_toml(text)
    assert Definition.from_toml(definition.to_toml()) == definition == Draft.of(definition).definition()


def test_only_a_file_that_needs_it_is_version_2():
    versions = {t.name: t.definition.to_toml().splitlines()[0][-1] for t in TEMPLATES}
    assert versions == dict.fromkeys(versions, "1") | {"RE36": "2", "shelf": "2"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("step = 1", "step = 0", "step of teeth must be above 0"),
        ("step = 1", "step = -2", "step of teeth must be above 0"),
        ("step = 1", "step = 100", "teeth has no allowed value"),
        ("step = 1", "stepp = 1", "'teeth'.*Did you mean 'step'"),
        ("[12, 60]", "[60, 12]", "lower bound of teeth"),
        ("[0.8, 1, 1.5, 2.5]", "[]", "values of sheet must be a list of one number or more"),
        ("[0.8, 1, 1.5, 2.5]", '["thin", "thick"]', "sheet.*For a choice among names"),
        (", modulus = 69", "", "'aluminium' of material lacks 'modulus'"),
        ("material.density", "material", "material.*choice"),
        ("material.density", "material.densty", "material.*density"),
        ("material.density", "sheet.density", "sheet"),
    ],
)
def test_a_mistake_names_its_variable(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_problem(BEAM.replace(old, new))


@pytest.mark.parametrize(("step", "message"), [([1], "2 entries"), ([1, -1], "step of x2"), ([1, "a"], "step of x2")])
def test_bad_steps_in_python(step, message):
    with pytest.raises(InputError, match=message):
        Problem(lambda x: x, [0, 0], [5, 5], step=step)


def test_equalities_in_python():
    problem = Problem(lambda x: x, [0, 0], [1, 1], equalities=lambda x: x[0] + x[1] - 1, tolerance=0.01)
    np.testing.assert_allclose(problem.violation([[0.5, 0.505], [0.5, 0.4], [0.5, 0.6]]), [0, 0.09, 0.09])
    with pytest.raises(InputError, match="write a - b"):
        Problem(lambda x: x, [0, 0], [1, 1], equalities=lambda x: x[0] == x[1]).violation([[0, 1]])


def test_a_pymoo_problem_with_mixed_variables_and_an_equality():
    class Mixed(ElementwiseProblem):
        def __init__(self):
            kinds = {"on": Binary(), "n": Integer(bounds=(0, 9)), "how": Choice(options=["add", "times"])}
            kinds |= {"size": Choice(options=[8, 2, 4]), "x": Real(bounds=(0, 1))}
            super().__init__(vars=kinds, n_obj=2, n_eq_constr=1)

        def _evaluate(self, v, out):
            assert [type(value) for value in v.values()] == [bool, int, str, int, float]
            out["F"] = [v["x"] + v["on"], (v["n"] + 2 if v["how"] == "add" else v["n"] * 2) - v["x"]]
            out["H"] = [v["n"] - v["size"]]

    result = minimize(Mixed(), "mofa-lr-plus", population=20, evaluations=2_000)
    assert result.feasible and (result.X[:, [0, 1, 3]] == [0, 2, 2]).all()


def test_an_export_has_the_users_names_and_can_be_scored(tmp_path, capsys):
    (file := tmp_path / "beam.toml").write_text(BEAM.partition("[constraints]")[0])
    out = tmp_path / "x.csv"
    assert main(["run", str(file), "--evaluations", "1000", "--json", "--out", str(out)]) == 0
    rows = [line.split(",") for line in out.read_text("utf-8-sig").splitlines()[1:]]
    assert all(row[1].isdecimal() and row[3] in ("steel", "aluminium") for row in rows)
    assert main(["score", str(out), "--problem", str(file), "--json"]) == 0
    first, second = (line.partition('"hv": ')[2][:12] for line in capsys.readouterr().out.splitlines())
    assert first == second != ""


def test_published_values_of_the_gear_train_and_water_planning():
    gears, water = get_problem("RE36"), get_problem("RE61")
    np.testing.assert_allclose(gears.evaluate([[20, 30, 40, 50]]), [[3.59766667, 50, 0.0190689174]])
    F = water.evaluate([[0.2, 0.05, 0.05], [0.02, 0.02, 0.09]])
    np.testing.assert_allclose(F[0], [72382.707, 600, 1426734.48, 1992361.62, 7650, 0])
    assert len(gears.front) == 28 and F[1, -1] == pytest.approx(2.8396, abs=1e-4)
