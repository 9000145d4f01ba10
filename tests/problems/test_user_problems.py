"""Problems from a definition, from Python functions and from pymoo, and the engineering problems."""

import math
from pathlib import Path

import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.variable import Integer
from pymoo.problems import get_problem as pymoo_problem

from mofalr import InputError, Problem, get_problem, minimize, score
from mofalr.files.front_reader import load_front
from mofalr.problems.definitions.definition import Definition
from mofalr.problems.definitions.variables import Variable
from mofalr.spec import definition_spec

FRONTS = Path(__file__).parents[3] / "shared" / "data" / "fronts"
pytestmark = pytest.mark.filterwarnings("ignore:mofa-lr is drawn")
QUICK = {"evaluations": 400, "population": 20, "archive": 20}


def toml(variables="x = [-1, 1]\ny = [0, 1]", a="x + y", rest=""):
    return f'[variables]\n{variables}\n[minimize]\na = "{a}"\nb = "y - x"\n{rest}'


def solved(text):
    return minimize(Definition.from_toml(text).problem(), "mofa-lr-plus", **QUICK)


@pytest.mark.parametrize("name", ["<b>x</b>", "$a_b$ 50%", "=1+1", 'a "b" \\ c.d', "宽度 😀"])
def test_a_definition_round_trips_with_any_name(name):
    definition = Definition.from_rows(
        name,
        variables=[(name, ["−1e-7", "2*pi"]), (None, math.nan), ("y", [np.int64(1), np.float64(1e22)])],
        defines=[("k", 3)],
        objectives=[(name, "Maximise", f"`{name}`"), ("b", "min", "k*y"), ("c", "max", "y"), ("", "min", None)],
        constraints=[(None, "y <= 5")],
    )
    assert definition.variables == (Variable(name, -1e-7, 2 * math.pi), Variable("y", 1, 1e22))
    assert definition.to_toml().startswith("version = 1\n")
    assert Definition.from_toml(definition.to_toml()) == definition
    problem = definition_spec(definition).build()
    assert (problem.name, problem.objective_names, problem.signs.tolist()) == (name, (name, "c", "b"), [-1, -1, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (toml("x = [0, 1]\ny = [2, 1]"), "lower bound of y .* above"),
        (toml("x = [0, 1]\ny = [2]"), "'y' needs two bounds"),
        (toml("x = [0, 1]\ny = [0, inf]"), "upper bound of y must be a finite"),
        (toml("x = [0, 1]\ny = [nan, 1]"), "lower bound of y is missing"),
        (toml("x = [0, 1]\ny = [true, 1]"), "lower bound of y must be"),
        (toml("x = [0, 1]\ny = [0, " + "9" * 400 + "]"), "upper bound of y must be a finite"),
        (toml("x = [0, 1]\ny = [0, " + "9" * 5_000 + "]"), "too many digits"),
        (toml("x = [0, 1]\nx = [0, 1]"), "line 3.*repeats a name"),
        (toml("x = [0, 1]\n5 = [0, 1]"), "needs another name"),
        (toml(""), "at least one variable"),
        (toml(rest="[define]\nx = 1"), "named 'x'"),
        (toml(rest="\n".join(f"c{k} = 1" for k in range(9))), "at most 10 objectives"),
        (toml(rest="[constrains]"), "Did you mean 'constraints'"),
        (toml().replace('b = "y - x"', ""), "two objectives or more"),
        ("version = 4\nfuture = 1\n" + toml(), "version 4.*Upgrade"),
        ("version = 'one'\n" + toml(), "version must be 1"),
        ("variables = 3", "must be a section"),
        ("a = " + "[" * 5_000, "nests too deeply"),
        ("a." * 100_000 + "a = 1", "nests too deeply"),
        ("a = {" + "a." * 100_000 + "a = 1}", "nests too deeply"),
        ("#" * 500_001, "limit is 500,000"),
    ],
    ids=range(21),
)
def test_mistakes_in_a_problem_file(text, message):
    with pytest.raises(InputError, match=message):
        Definition.from_toml(text)


def test_a_fixed_variable_stays_fixed():
    assert (solved(toml("x = [1, 3]\ny = [1, 1]\nz = [1, 5]")).X[:, 1] == 1).all()


@pytest.mark.parametrize(
    "text", [toml(a="sqrt(x)"), toml(a="-1 / max(x, 0)"), toml(rest='[constraints]\nc = "log(x) <= 5"')], ids=range(3)
)
def test_undefined_points_are_counted_and_left_out(text):
    result = solved(text)
    assert result.feasible and (result.X[:, 0] >= 0).all() and np.isfinite(result.F).all()
    assert result.undefined > 0 and f"{result.undefined} of 400" in result.warnings[0]


def test_nothing_feasible_gives_the_least_violating_points():
    result = solved(toml(rest='[constraints]\nc = "x >= 2"'))
    assert "No feasible solution" in result.warnings[0]
    np.testing.assert_allclose(result.violation, 1, atol=0.05)


def test_a_maximised_objective_keeps_its_sign():
    result = solved('[variables]\nx = [1, 2]\ny = [0, 1]\n[minimize]\na = "x"\n[maximize]\nb = "x + 10 * y"')
    np.testing.assert_allclose(result.F[:, 1], result.X @ [1, 10])
    assert result.F[:, 1].max() > 11


@pytest.mark.parametrize(
    ("name", "point", "expected"),
    [
        ("re21", None, [2121.39076096, 0.02]),
        ("RE34", None, [1683.133345, 9.6266, 0.1233]),
        ("Welded-Beam", [0.5, 3, 8, 0.6], [4.7543085, 0.00714583]),
    ],
)
def test_engineering_values(name, point, expected):
    problem = get_problem(name)
    X = np.array([point or (problem.lower + problem.upper) / 2])
    np.testing.assert_allclose(problem.evaluate(X)[0], expected, rtol=1e-6)
    with pytest.raises(InputError, match="always has"):
        get_problem(name, 30)


def test_the_welded_beam_is_pymoos():
    ours, theirs = get_problem("welded-beam"), pymoo_problem("welded_beam")
    X = np.random.default_rng(0).uniform(theirs.xl, theirs.xu, (500, 4))
    F, G = theirs.evaluate(X)
    np.testing.assert_allclose(ours.evaluate(X), F)
    np.testing.assert_allclose(ours.violation(X), np.maximum(G, 0).sum(axis=1), atol=1e-12)


@pytest.mark.skipif(not FRONTS.is_dir(), reason="the published fronts are not part of the repository")
@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("RE21", "jmetal-RE21.csv"),
        ("RE34", "jmetal-RE34.csv"),
        ("RE36", "tanabe-RE36.dat"),
        ("welded-beam", "pymoo-welded_beam.pf"),
    ],
)
def test_best_known_fronts_match_the_published_ones(name, file):
    problem, published = get_problem(name), load_front(FRONTS / file).points
    assert score(problem.front, problem, front=published).igd < 0.01
    assert score(published, problem).igd < 0.015
    assert score(problem.front, problem).hv > 0.9995 * score(published, problem).hv


@pytest.mark.skipif(not FRONTS.is_dir(), reason="the published fronts are not part of the repository")
def test_the_front_of_water_planning_covers_the_published_one():
    """That one also has points with x3 above its lower bound, which ours dominate."""
    problem, published = get_problem("RE61"), load_front(FRONTS / "tanabe-RE61.dat").points
    span = np.ptp(problem.front, axis=0)
    assert max(((problem.front - point) / span).max(axis=1).min() for point in published) < 0.025
    assert score(published, problem).igd < 0.02 and score(problem.front, problem).hv > score(published, problem).hv


@pytest.mark.parametrize("objectives", range(2, 7))
@pytest.mark.parametrize(("variables", "population"), [(2, 2), (3, 3), (6, 6), (6, 4), (4, 20)])
def test_functions_of_a_point_and_of_a_matrix_give_the_same_run(objectives, variables, population):
    def of_point(x):
        return [(x[0] - m) ** 2 + x[-1] * m for m in range(objectives)]

    def of_matrix(X):
        return np.column_stack([(X[:, 0] - m) ** 2 + X[:, -1] * m for m in range(objectives)])

    box, settings = ([0] * variables, [5] * variables), {"population": population, "evaluations": 60}
    one = minimize(Problem(of_point, *box, constraints=lambda x: x[0] - 4), **settings)
    other = minimize(Problem(of_matrix, *box, constraints=lambda X: X[:, 0] - 4), **settings)
    np.testing.assert_allclose(one.F, other.F)
    np.testing.assert_allclose(one.F, of_matrix(one.X))


@pytest.mark.parametrize("f", [lambda X: X[:, 0], lambda X: X[:, :2].T, lambda X: X[:3, :2], lambda x: 1.0])
def test_a_wrong_shape_gets_the_shape_expected(f):
    with pytest.raises(InputError, match=r"returned shape .* expected shape is \((20, M|M,)\)"):
        minimize(Problem(f, [0] * 3, [1] * 3), **QUICK)


class Counted(ElementwiseProblem):
    def __init__(self):
        super().__init__(n_var=2, n_obj=2, n_ieq_constr=1, xl=0, xu=1)
        self.calls = 0

    def _evaluate(self, x, out):
        self.calls += 1
        out["F"], out["G"] = [x[0], x[1]], [1 - x.sum()]

    def _calc_pareto_front(self):
        raise AssertionError("this may download a file")


def test_an_elementwise_pymoo_problem_is_evaluated_once_for_each_point():
    source = Counted()
    result = minimize(source, **QUICK)
    assert source.calls == result.evaluations == 400
    assert (result.X.sum(axis=1) >= 1).all()


@pytest.mark.parametrize("name", ["zdt1", "dtlz2", "welded_beam"])
def test_pymoos_own_problems(name):
    source = pymoo_problem(name)
    result = minimize(source, "mofa-lr-plus", **QUICK)
    assert result.feasible
    np.testing.assert_allclose(result.F, source.evaluate(result.X, return_values_of=["F"]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vtype": str}, "must be float, int or bool"),
        ({"vars": {"a": Integer(bounds=(0.2, 0.8))}}, "a has no allowed value"),
        ({"n_obj": 1}, "at least 2"),
        ({"xu": None}, "upper bound of x1 is missing"),
    ],
)
def test_unsupported_pymoo_problems(changes, message):
    with pytest.raises(InputError, match=message):
        minimize(PymooProblem(**{"n_var": 2, "n_obj": 2, "xl": 0, "xu": 1} | changes))
