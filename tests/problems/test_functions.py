"""Each row of F is what the user's function gives for that row of X, or a refusal says what to write."""

import random
import warnings
from collections import namedtuple
from enum import IntEnum

import numpy as np
import pandas as pd
import pytest

from mofalr import InputError, Problem, minimize, parse_problem, steps

BOX = [0, 0], [1, 1]


def trade(x):
    return x[0], 1 - x[0] + x[1]


def trades(X):
    return np.column_stack(trade(X.T))


def run(problem, algorithm="mofa-lr-plus", population=10):
    return minimize(problem, algorithm, evaluations=6 * population, population=population, archive=10)


def named(values):
    """Backwards, so that reading by position is wrong."""
    return {f"v{m}": values[m] for m in reversed(range(len(values)))}


def columns(g, X):
    """`X[:, :]`, here and below, fails on a point as most code for a matrix does."""
    return list(np.array([g(x) for x in X[:, :]]).T)


# Each style writes `g`, a function of one point, in the way that some user would.
POINT_STYLES = {
    "array": lambda g: g,
    "list": lambda g: lambda x: list(g(x)),
    "tuple": lambda g: lambda x: tuple(g(x).tolist()),
    "generator": lambda g: lambda x: (value for value in g(x)),
    "arrays of one": lambda g: lambda x: [np.array([value]) for value in g(x)],
    "row": lambda g: lambda x: g(x)[None],
    "column": lambda g: lambda x: g(x)[:, None],
    "dict": lambda g: lambda x: named(g(x)),
    "Series": lambda g: lambda x: pd.Series(named(g(x))),
}
MATRIX_STYLES = {
    "matrix": lambda g: lambda X: np.column_stack(columns(g, X)),
    "at least 2D": lambda g: lambda X: np.column_stack(columns(g, np.atleast_2d(X))),
    "tuple of columns": lambda g: lambda X: tuple(columns(g, X)),
    "list of columns": lambda g: lambda X: columns(g, X),
    "list of rows": lambda g: lambda X: [g(x) for x in X[:, :]],
    "list of lists": lambda g: lambda X: [g(x).tolist() for x in X[:, :]],
    "dict of columns": lambda g: lambda X: named(columns(g, X)),
    "DataFrame": lambda g: lambda X: pd.DataFrame(named(columns(g, X))),
    "squeezed": lambda g: lambda X: np.column_stack(columns(g, X)).squeeze(),
    "transposed": lambda g: lambda X: np.array(columns(g, X)),
}


def random_function(rng, variables, width, shift):
    """All but the last also run on a matrix, where they give the right shape and perhaps the wrong values."""
    A = np.random.default_rng(rng.randrange(1000)).uniform(-1, 1, (variables, width))
    return rng.choice(
        [
            lambda x: x @ A + shift,
            lambda x: (x / x.sum()) @ A + shift,
            lambda x: (x - x.mean()) @ A + x @ A**2 + shift,
            lambda x: x @ A + shift - (x.max() == 1),  # only a point clipped to a bound shows the difference
            lambda x: np.array([x[m % variables] * A[0, m] + shift for m in range(width)]),
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_every_style_at_sizes_that_coincide(seed):
    rng, styles, refused = random.Random(seed), POINT_STYLES | MATRIX_STYLES, 0
    for _ in range(40):
        size = rng.choice([2, 3, 4])
        n, D, M, K = (rng.choice([size, size, rng.randint(least, 5)]) for least in (2, 1, 2, 1))
        f, g = random_function(rng, D, M, 0), random_function(rng, D, K, -0.2)
        case = f_style, g_style = rng.choice(list(styles)), rng.choice(list(styles))
        is_matrix = {style in MATRIX_STYLES for style in case}
        vectorized = rng.choice([None, is_matrix.pop()]) if len(is_matrix) == 1 else None
        problem = Problem(
            styles[f_style](f),
            [0.01] * D,
            [1] * D,
            constraints=styles[g_style](g),
            vectorized=vectorized,
            objective_names=[f"v{m}" for m in range(M)],
        )
        try:
            result = run(problem, rng.choice(["mofa-lr-plus", "nsga-ii"]), n)
        except InputError as error:
            assert "np.column_stack" in str(error)
            assert "transposed" in case or (vectorized and {"list of rows", "list of columns"} & set(case)), case
            refused += 1
            continue
        told = f"{case} {n=} {D=} {M=} {K=} {vectorized=}"
        np.testing.assert_allclose(result.F, [f(x) for x in result.X], atol=1e-12, err_msg=told)
        violation = [np.maximum(g(x), 0).sum() for x in result.X]
        np.testing.assert_allclose(result.violation, violation, atol=1e-12, err_msg=told)
    assert refused < 12


@pytest.mark.parametrize(
    ("f", "variables"),
    [
        (lambda x: (x / x.sum()) @ [[1, 9], [3, 5], [6, 2], [9, 1]], 4),
        (lambda x: (np.atleast_2d(x) / x.sum()) @ [[1, 9], [3, 5]], 2),
        (lambda x: [x**2, (x - 2) ** 2], 1),
    ],
)
def test_a_function_of_a_point_that_also_runs_on_a_matrix(f, variables):
    problem = Problem(f, [0.01] * variables, [1] * variables)
    problem.evaluate(np.ones((1, variables)))  # one row proves nothing
    result = run(problem)
    np.testing.assert_allclose(result.F, [np.ravel(f(x)) for x in result.X])


def test_rows_that_depend_on_each_other_are_evaluated_alone():
    result = run(Problem(lambda X: X[:, :2] / X.sum(), *BOX))
    np.testing.assert_allclose(result.F, result.X / result.X.sum(axis=1, keepdims=True))


def test_a_constraint_that_loops_over_rows():
    problem = Problem(trades, *BOX, constraints=lambda X: [np.sum(x) - 1 for x in X])
    assert problem.violation([[0.75, 0.75], [0, 0]]).tolist() == [0.5, 0]


@pytest.mark.parametrize(
    ("f", "vectorized", "extra", "whole"),
    [
        (trade, None, 0, False),
        (trade, False, 0, False),
        (trades, True, 0, True),
        (lambda X: trade(X.T), True, 0, True),
        (lambda X: X[:, :2], None, 3, True),
        (lambda X: X[:, :2] + np.random.default_rng().random(), None, 4, True),
    ],
)
def test_finding_out_costs_what_the_docs_say(f, vectorized, extra, whole):
    sizes = []

    def counted(X):
        sizes.append(len(np.atleast_2d(X)))
        return f(X)

    run(Problem(counted, *BOX, vectorized=vectorized), "nsga-ii")
    assert (sum(sizes), len(sizes)) == (60 + extra, (6 if whole else 60) + extra)


@pytest.mark.parametrize(
    "constraints",
    [
        lambda x: x[0] <= 0.5,
        lambda x: bool(x[0] <= 0.5),
        lambda x: [x[0] <= 0.5, x[1] - 2],
        lambda x: x <= [0.5, 2],
        lambda x: {"a": x[0] <= 0.5, "b": -1},
        lambda x: pd.Series([x[0] <= 0.5, -1.0]),
        lambda X: X[:, 0] <= 0.5,
        lambda X: [X[:, 0] <= 0.5, X[:, 1] - 2],
        lambda X: [[a <= 0.5, b - 2] for a, b in X],
        lambda X: pd.DataFrame({0: X[:, 0] <= 0.5, 1: X[:, 1] - 2}),
    ],
)
def test_true_means_satisfied(constraints):
    problem = Problem(trades, *BOX, constraints=constraints)
    assert problem.violation([[0.2, 0.1], [0.8, 0.3], [0.4, 0.9]]).tolist() == [0, 1, 0]
    assert run(problem).warnings == []


def test_a_comparison_hidden_in_an_array_of_numbers_is_pointed_out():
    with pytest.warns(UserWarning, match="Constraint 2 was always 0 or 1"):
        run(Problem(trade, *BOX, constraints=lambda x: np.array([x[1] - 2, x[0] <= 0.5])))


def test_a_constraint_that_is_false_or_a_number_is_refused():
    with pytest.raises(InputError, match="Always return a number"):
        run(Problem(trade, *BOX, constraints=lambda x: x[0] > 0.5 and x[0] - 0.5))


Direction = IntEnum("Direction", ["MINIMIZE", "MAXIMIZE"])


@pytest.mark.parametrize(
    ("maximize", "expected"),
    [
        (["minimize", "maximize"], (False, True)),
        (["Max", "minimise"], (True, False)),
        ([-1, 1], (False, True)),
        (np.array([1, 0]), (True, False)),
        (list(Direction), (False, True)),
        ({"b": True, "a": "min"}, (False, True)),
        (True, (True, True)),
        ("min", (False, False)),
    ],
)
def test_senses(maximize, expected):
    result = run(Problem(lambda x: x, *BOX, maximize=maximize, objective_names=["a", "b"]))
    assert result.maximize == expected == tuple(result.F.mean(axis=0) > 0.5)


@pytest.mark.parametrize("maximize", [1, [1], [0, -1], [1, 2], ["a", "b"], {0, 1}, {"a": True}, [None, True], "both"])
def test_unclear_senses_are_refused(maximize):
    with pytest.raises(InputError, match=r"as in maximize=\[False, True\]"):
        Problem(trade, *BOX, maximize=maximize)


@pytest.mark.parametrize("style", ["point", "matrix", "loop"])
def test_a_constraint_reads_what_f_stored_for_the_same_point(style):
    stored = {}

    def point(x):
        stored["stress"] = x[0] + x[1]
        return trade(x)

    def matrix(X):
        stored["stress"] = X[:, 0] + X[:, 1]
        return trades(X)

    f = {"point": point, "matrix": matrix, "loop": lambda X: [point(x) for x in X]}[style]
    problem = Problem(f, *BOX, constraints=lambda x: stored["stress"] - 0.5)
    result = run(problem)
    assert result.feasible and (result.X.sum(axis=1) <= 0.5).all()
    assert problem.violation([[1, 1], [0, 0]]).tolist() == [1.5, 0]


def test_as_many_constraint_columns_as_points():
    def constraints(X):
        return [X[:, 0] - 0.3 - k for k in range(10)]

    result = run(Problem(trades, *BOX, constraints=constraints), "nsga-ii")
    assert result.feasible and (result.X[:, 0] <= 0.3).all()
    for g in constraints, lambda X: np.array(constraints(X)):
        with pytest.raises(InputError, match="column_stack"):
            run(Problem(trades, *BOX, constraints=g, vectorized=True), "nsga-ii")


@pytest.mark.parametrize("call", [minimize, lambda *given, **settings: list(steps(*given, **settings))[-1]])
def test_a_change_in_place_is_pointed_out_once(call):
    with pytest.warns(UserWarning, match="in place") as told:
        result = call(Problem(lambda x: trade(x.round(1, out=x)), *BOX), "nsga-ii", evaluations=30, population=10)
    assert len(told) == 1 and "in place" in result.warnings[0]


def test_names_are_matched():
    Reproduction = namedtuple("Pair", "mass cost")
    for f in (lambda X: pd.DataFrame({"Mass": X[:, 1], "cost": X[:, 0]}), lambda x: Reproduction(x[1], x[0])):
        assert Problem(f, *BOX, objective_names=["cost", "mass"]).evaluate([[0, 1], [0, 2]]).tolist() == [
            [0, 1],
            [0, 2],
        ]
    varying = Problem(lambda x: {"a": x[0], "b": x[1]} if x[0] else {"b": x[1], "a": x[0]}, *BOX)
    assert varying.evaluate([[1, 2], [0, 3]]).tolist() == [[1, 2], [0, 3]]
    with pytest.raises(InputError, match="named 'mass, price'"):
        run(Problem(lambda x: pd.Series({"mass": 1, "price": 2}), *BOX, objective_names=["cost", "mass"]))
    with pytest.warns(UserWarning, match="matched by their order"):
        run(Problem(lambda x: Reproduction(*x), *BOX, objective_names=["a", "b"]))


@pytest.mark.parametrize("f", [lambda x: {}["pressure" if x.ndim == 1 else 0], lambda X: (X[:, 0], {}["pressure"])])
def test_the_users_own_error_shows_with_the_point(f):
    with pytest.raises(KeyError, match="pressure") as caught:
        Problem(f, *BOX).evaluate([[0.25, 0.5], [1, 1]])
    assert "x = [0.25, 0.5]" in caught.value.__notes__[0]


@pytest.mark.parametrize("failure", [None, float("nan")])
@pytest.mark.parametrize("algorithm", ["mofa-lr-plus", "nsga-ii", "moead-acd"])
def test_failed_simulations_are_counted_even_if_the_whole_first_population_fails(failure, algorithm):
    failed = []

    def f(x):
        failed.append(len(failed) < 13 or x[0] > 0.7)
        return failure if failed[-1] else (*trade(x), x[1])

    result = run(Problem(f, *BOX, constraints=lambda x: -1 / int(not failed[-1])), algorithm)
    assert (result.evaluations, result.undefined) == (len(failed), sum(failed)) and len(failed) == 60
    np.testing.assert_array_equal(result.F[:, :2], trades(result.X))


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: (trade(x), [x[0]]), "constraints="),
        (lambda x: (np.array(trade(x)), x - 1), "constraints="),
        (lambda x: (x[0], [x[1]]), "constraints="),
        (lambda x: {"F": trade(x), "G": x[0]}, "constraints="),
        (lambda X: (X[:, :2], X[:, 0]), "constraints="),
        (lambda x: (x[0],), "for one point.*one objective"),
        (lambda x: "failed", "real numbers"),
        (lambda x: x.sum(), "one objective. Return at least two"),
        (lambda X: X.sum(axis=1), "one objective. Return at least two"),
        (lambda x: None, "None or NaN for all 60 designs.*return"),
    ],
)
def test_a_refusal_says_what_to_write(f, message):
    with pytest.raises(InputError, match=message):
        run(Problem(f, *BOX))


def test_the_default_algorithm_warns_of_the_origin_on_ones_own_problem():
    with pytest.warns(UserWarning, match="mofa-lr-plus") as told:
        result = minimize(Problem(trade, *BOX), evaluations=200)
    assert "mofa-lr-plus" in result.warnings[0] and told[0].filename == __file__
    from_file = parse_problem('[variables]\nx = [0, 2]\n[minimize]\na = "x"\nb = "-x"')
    with warnings.catch_warnings(action="error"):
        np.testing.assert_array_equal(minimize(Problem(trade, *BOX), "mofa-lr", evaluations=200).F, result.F)
        assert "mofa-lr-plus" in minimize(from_file, "mofa-lr", evaluations=200).warnings[0]
        assert minimize("RE21", evaluations=600).warnings == minimize("ZDT1", evaluations=600).warnings == []
