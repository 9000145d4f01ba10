"""Scores that can be worked out on paper."""

import numpy as np
import pytest

from mofalr import Problem, minimize, score
from mofalr.scoring import front_scorer, problem_scorer

# Its ideal point is (10, 100) and its ranges are 10 and 100, so the hypervolume's box ends at (21, 210).
FRONT = np.array([[10.0, 200.0], [20.0, 100.0]])
MIDDLE = np.array([[15.0, 150.0]])


def line(signs=(1, 1), **options):
    def f(X):
        return np.column_stack([10 + 10 * X[:, 0], 200 - 100 * X[:, 0]]) * signs

    return Problem(f, [0], [1], vectorized=True, maximize=[sign < 0 for sign in signs], **options)


def test_the_box_runs_from_the_ideal_point_to_a_tenth_beyond_the_front():
    assert score(MIDDLE, front=FRONT).hv == pytest.approx(6 * 60 / (11 * 110))
    assert score([[22, 100]], front=FRONT).hv == 0


@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, -1)])
@pytest.mark.parametrize(("scaled", "igd"), [(False, np.hypot(5, 50)), (True, np.hypot(0.5, 0.5))])
def test_igd_is_in_the_problems_units_whoever_gives_the_front(signs, scaled, igd):
    own = score(MIDDLE * signs, line(signs, scale_objectives=scaled, front=FRONT * signs))
    given = score(MIDDLE * signs, line(signs, scale_objectives=scaled), front=FRONT * signs)
    assert (own.igd, own.hv) == (given.igd, given.hv) == pytest.approx((igd, 36 / 121))


def test_a_dominated_point_does_not_count_even_if_it_is_nearer_to_the_front():
    found = score([[10, 100], [11, 200]], front=FRONT)
    assert (found.points, found.igd) == (1, pytest.approx((100 + 10) / 2))


def test_the_least_violation_makes_a_point_count_for_nothing():
    scorer, F = front_scorer(FRONT), np.vstack([MIDDLE, [[0, 0]]])
    assert scorer(F, np.array([0, 1e-12])) == scorer(MIDDLE)
    none = scorer(F, np.array([1e-12, 1]))
    assert (none.points, none.igd, none.hv) == (0, None, None)


def test_a_curve_shows_igd_if_there_is_a_front_and_else_hypervolume():
    assert front_scorer(FRONT).progress(MIDDLE) == pytest.approx(np.hypot(5, 50))
    assert problem_scorer(line()).progress(MIDDLE) == pytest.approx(36 / 121, rel=1e-3)


def test_without_a_front_the_box_follows_a_maximised_objective():
    problem = line((1, -1))
    found = problem_scorer(problem)(minimize(problem, "mofa-lr-plus", evaluations=300).F)
    assert found.igd is None and found.hv == pytest.approx(0.71 / 1.21, rel=0.02)
