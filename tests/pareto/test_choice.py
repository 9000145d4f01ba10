"""Choosing one solution from a front."""

import numpy as np
import pytest

from mofalr import InputError
from mofalr.pareto.choice import compromise, knee, within
from mofalr.pareto.dominance import nondominated

T = np.linspace(0, 1, 101)
CONCAVE = np.column_stack([T, 1 - T**2])


def test_the_knee_is_farthest_from_the_line_through_the_ends_in_any_units():
    F = np.column_stack([T, 1 - np.sqrt(T)])
    assert T[knee(F)] == T[knee(F * [1e6, 1e-3] + 7)] == 0.25


def test_the_knee_with_three_objectives():
    assert knee(np.array([[1, 0, 0], [0, 1, 0], [0.4, 0.4, 0.1], [0.2, 0.2, 0.2], [0, 0, 1]])) == 3


def test_without_a_knee_the_balanced_point_stands_in():
    assert T[knee(np.column_stack([T, 1 - T]))] == 0.5
    assert T[knee(CONCAVE)] == pytest.approx(0.618, abs=0.01)


def test_weights_reach_every_point_of_a_concave_front():
    assert {compromise(CONCAVE, [w, 1 - w]) for w in np.linspace(0, 1, 1_001)} == set(range(101))
    assert (compromise(CONCAVE, [1, 0]), compromise(CONCAVE, [0, 1])) == (0, 100)
    assert compromise(CONCAVE, [0, 0]) == compromise(CONCAVE, [3, 3])


def test_a_choice_is_never_dominated_even_with_ties_and_constant_objectives():
    rng = np.random.default_rng(0)
    for _ in range(300):
        objectives = rng.integers(2, 4)
        F = rng.integers(0, 4, (rng.integers(1, 9), objectives)) * rng.integers(0, 2, objectives).astype(float)
        assert {knee(F), compromise(F, rng.integers(0, 3, objectives))} <= set(nondominated(F))


def test_filters_include_their_ends_and_limit_the_compromise():
    inside = within(CONCAVE, [(0.1, 0.2), None])
    assert np.flatnonzero(inside).tolist() == list(range(10, 21))
    assert within(CONCAVE, [(None, 0.2), (0.99, None)]).sum() == 11
    assert compromise(CONCAVE, [1, 1], inside) == 20


@pytest.mark.parametrize("weights", [[1], [1, -1], [1, np.nan]])
def test_bad_weights(weights):
    with pytest.raises(InputError, match="2 weights"):
        compromise(CONCAVE, weights)


def test_nothing_to_choose_from():
    with pytest.raises(InputError, match="no solution"):
        knee(np.empty((0, 2)))
    with pytest.raises(InputError, match="no solution"):
        compromise(CONCAVE, [1, 1], T > 2)
