"""Each of mofa-lr-plus's later additions, on a problem that needs it."""

import tracemalloc

import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

from mofalr import Problem, get_problem, minimize, parse_problem, score
from mofalr.algorithms.mofa_lr_plus.cma_es import CmaEs
from mofalr.algorithms.mofa_lr_plus.params import PLUS
from mofalr.algorithms.mofa_lr_plus.search import changes_in
from mofalr.algorithms.mofa_lr_plus.sparse_moves import moving_variables
from mofalr.pareto.seen import SeenPoints
from mofalr.run import generations
from mofalr.spec import ProblemSpec, method_for, run_spec
from mofalr.viz.playback.chunks import decode
from mofalr.viz.playback.recording import recording_of

T = np.linspace(0, 1, 300)


def plus(problem, **settings):
    return minimize(problem, "mofa-lr-plus", **settings)


def bowls(X):
    return np.column_stack([((X - np.eye(X.shape[1])[m]) ** 2).sum(axis=1) for m in (0, 1)])


@pytest.mark.parametrize(("D", "decades", "rounds"), [(8, 3, 260), (120, 2, 1_800)])
def test_cma_es_learns_a_narrow_valley(D, decades, rounds):
    rng = np.random.default_rng(0)
    turn = np.linalg.qr(rng.normal(size=(D, D)))[0] if D < 100 else np.eye(D)
    cma, steepness = CmaEs(2, 20, D), np.logspace(0, decades, D)
    for k in range(2):
        cma.reset(k, np.ones(D))
    for _ in range(rounds):
        cma.learn(((cma.draw(rng) @ turn * steepness) ** 2).sum(axis=2).argsort(axis=1))
    assert np.abs(cma.m).max() < 1e-3


def test_cma_searches_follow_a_rotated_valley_and_give_way_where_they_do_not_help():
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(8, 8)))[0]

    def f(X):
        Z = X @ turn
        return bowls(Z[:, :2]) + ((Z[:, 2:] * np.logspace(1, 2, 6)) ** 2).sum(axis=1)[:, None]

    valley = Problem(f, [-3] * 8, [4] * 8, vectorized=True, front=bowls(np.column_stack([T, 1 - T])))
    on, off = (score(plus(valley, evaluations=15_000, lanterns=switch), valley).igd for switch in (True, False))
    assert on < off / 3
    problem = get_problem("ZDT4")
    steps = list(generations(problem, method_for(problem, "mofa-lr-plus", {"evaluations": 20_000})))[1:]
    early, late = (
        np.mean([len(changes_in(step.generation.trace).extra[0]) for step in part]) for part in (steps[:5], steps[25:])
    )
    assert early > 400 and late < 100 and steps[-1].evaluations == 20_000


def test_a_thousand_variables_need_no_full_matrix():
    tracemalloc.start()
    cma = CmaEs(4, 20, 1_000)
    cma.learn(cma.draw(np.random.default_rng(0))[..., 0].argsort(axis=1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 1_000**2


def test_moves_grow_sparse():
    rng = np.random.default_rng(0)
    shares = [moving_variables(500, 200, spent, PLUS, rng).mean() for spent in (0, 10**6)]
    assert shares == pytest.approx([0.3, 0.3 / 4], abs=0.015)


@pytest.mark.parametrize("problem", [get_problem("ZDT1", 6), "RE34", "RE21"], ids=str)
def test_under_one_percent_of_evaluations_are_repeats(problem):
    on, off = (plus(problem, evaluations=5_000, history=True, no_repeats=switch).history for switch in (True, False))
    assert on.iloc[:, 2:].duplicated().mean() < 0.01 < 0.05 < off.iloc[:, 2:].duplicated().mean()


def test_points_on_a_grid_are_told_apart():
    seen, grid = SeenPoints(), np.indices((60, 60, 30)).reshape(3, -1).T - 20.0  # with the origin
    assert all(seen.add(part).all() for part in np.split(grid, 6)) and not seen.add(grid[::7]).any()


@pytest.mark.parametrize("name", ["mw1", "mw4"])
def test_leniency_crosses_infeasible_ground(name):
    result = plus(source := pymoo_problem(name), evaluations=20_000, population=100, archive=100)
    assert result.feasible and len(result.F) > 50 and np.median(source.g1(result.X)) < 1.02


@pytest.mark.parametrize("seed", range(1, 11))
def test_a_thin_constraint_and_a_curved_equality_are_solved(seed):
    box, known = ([-2] * 3, [2] * 3), {"vectorized": True, "scale_objectives": False}
    flat = Problem(bowls, *box, constraints=lambda X: np.abs(X[:, 0] - X[:, 2]) - 1e-3, **known)
    front = bowls(np.column_stack([T / 2, 1 - T, T / 2]))
    assert score(plus(flat, evaluations=5_000, seed=seed), flat, front=front).igd < 0.05
    curved = Problem(bowls, *box, equalities=lambda X: (X**2).sum(axis=1) - 1, **known)
    front = bowls(np.column_stack([T, np.sqrt(1 - T**2), 0 * T]))
    assert score(plus(curved, evaluations=5_000, seed=seed), curved, front=front).igd < 0.05


def test_repair_works_from_a_file_with_whole_numbers_and_through_a_checkpoint(tmp_path):
    problem = parse_problem(
        """[variables]
        length = [100, 400]
        teeth = { range = [12, 60], step = 1 }
        [minimize]
        a = "length"
        b = "1 / teeth"
        [constraints]
        pitch = "length^2 == 25 * teeth^2"
        """
    )
    whole = plus(problem, evaluations=3_000)
    assert whole.feasible and len(whole.F) > 35 and len(plus(problem, evaluations=3_000, repair=False).F) < 5
    for _ in range(5):
        plus(problem, evaluations=3_000, checkpoint=tmp_path / "a", seconds=0)
    np.testing.assert_array_equal(plus(problem, evaluations=3_000, checkpoint=tmp_path / "a").X, whole.X)


@pytest.mark.parametrize("D", [1, 2, 45])
def test_the_additions_bear_undefined_points_and_odd_scales(D):
    def f(X):
        return np.where(X[:, :1] > 0.7, np.nan, np.column_stack([1e140 * X[:, 0], -1e-200 * X[:, -1], 0 * X[:, 0]]))

    equalities = lambda X: np.column_stack([np.log(X[:, 0] - 0.1) + 1, 0 * X[:, 0]])  # noqa: E731
    problem = Problem(f, [0] * D + [3], [1] * D + [3], equalities=equalities, vectorized=True)
    assert plus(problem, population=30, evaluations=max(2_600, 300 * (D + 1))).feasible


def test_each_addition_has_a_role_in_the_player_and_a_line_in_the_explanation():
    text = "[variables]\nx = [-2, 2]\ny = [-2, 2]\nz = [0, 1]\n[minimize]\na = 'x + z'\nb = 'y'\n"
    text += "[constraints]\nc = 'x^2 + y^2 == 1'"
    recording = recording_of(
        run_spec(ProblemSpec("Ring", definition=text), "mofa-lr-plus", evaluations=3_000, population=20)
    )
    (told := recording.stream("0")).wait()
    recording.frames.wait()
    roles = {
        role for frame in decode(b"".join(recording.frames.chunks)) for role in (*frame["helped"], *frame["marked"])
    }
    assert roles == {"spark", "repaired", "sparse", "redrawn", "forgiven"}
    words = str(list(decode(b"".join(told.chunks))))
    assert all(
        line in words
        for line in (
            "CMA-ES searches drew",
            "repair steps",
            "1 of its 3",
            "evaluated before",
            "forgave constraint violations up to",
        )
    )
