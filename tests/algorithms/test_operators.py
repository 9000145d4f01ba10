"""The rivals' shared operators, against pymoo and their definitions."""

import numpy as np
import pytest
from pymoo.decomposition.pbi import PBI
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from scipy.spatial.distance import cdist
from scipy.stats import ks_2samp

from mofalr.algorithms.base import Solutions, Task
from mofalr.algorithms.operators import decomposition, selection, start, variation


def box(lower, upper):
    return Task(np.array(lower, dtype=float), np.array(upper, dtype=float), False, 0, None)


def solutions(F, violation=None):
    F = np.array(F, dtype=float)
    violation = np.zeros(len(F)) if violation is None else np.array(violation, dtype=float)
    return Solutions(np.arange(len(F), dtype=float)[:, None], F, violation)  # X holds the row's number


@pytest.mark.parametrize("x", [-0.98, 0.5, 2.9])
def test_polynomial_mutation_is_distributed_as_pymoos(x):
    n, task, rng = 10_000, box([-1], [3]), np.random.default_rng(1)
    ours = variation.polynomial_mutation(np.full((n, 1), x), task, rng)
    theirs = mut_pm(np.full((n, 1), x), task.lower, task.upper, np.full(n, 20.0), np.ones(n), False, random_state=rng)
    assert ks_2samp(ours[:, 0], theirs[:, 0]).pvalue > 0.001


def test_polynomial_mutation_changes_one_variable_in_d_and_never_a_fixed_one():
    X = np.full((20_000, 4), 0.5)
    mutants = variation.polynomial_mutation(X, box([0, 0, 0, 0.5], [1, 1, 1, 0.5]), np.random.default_rng(1))
    np.testing.assert_allclose((mutants != X).mean(axis=0), [0.25, 0.25, 0.25, 0], atol=0.01)


def test_crossover_is_distributed_as_pymoos_far_from_the_bounds():
    n, rng = 10_000, np.random.default_rng(1)
    parents = np.stack([np.full((n, 1), 1.0), np.full((n, 1), 2.0)])
    first, second = variation.simulated_binary_crossover(*parents, rng)
    eta, half = np.full((n, 1), 20.0), np.full((n, 1), 0.5)
    theirs = cross_sbx(parents, np.array([-1e6]), np.array([1e6]), eta, half, half, random_state=rng)
    np.testing.assert_allclose(first + second, 3)
    assert ks_2samp(first[:, 0], theirs[0, :, 0]).pvalue > 0.001


@pytest.mark.parametrize("seed", range(10))
def test_survivors_are_those_of_pymoos_fronts_and_crowding(seed):
    rng = np.random.default_rng(seed)
    F = rng.random((60, 2 + seed % 3))
    fronts, room = np.zeros((2, 60))
    for number, front in enumerate(NonDominatedSorting().do(F)):
        fronts[front], room[front] = number, calc_crowding_distance(F[front]) * F.shape[1] if len(front) > 2 else np.inf
    expected = sorted(sorted(range(60), key=lambda i: (fronts[i], -room[i]))[:30])
    kept = selection.survivors(solutions(F), 30)
    assert kept.members.X[:, 0].tolist() == expected
    np.testing.assert_allclose(kept.room, room[expected])


def test_survivors_take_the_feasible_then_the_least_violating():
    offered = solutions([[0, 0], [1, 1], [5, 5], [2, 2]], [np.inf, 2, 0, 1])
    assert selection.survivors(offered, 2).members.X[:, 0].tolist() == [2, 3]


def test_a_tournament_prefers_the_front_then_the_room():
    ranked = selection.Ranked(solutions(np.zeros((3, 2))), np.array([1, 0, 0]), np.array([np.inf, 1.0, 2.0]))
    winners = ranked.tournament(90_000, np.random.default_rng(1))[:, 0].astype(int)
    np.testing.assert_allclose(np.bincount(winners) / 10_000, [1, 3, 5], atol=0.05)


def test_least_crowded_keeps_the_ends_and_the_widest_gap():
    offered = solutions([[0, 10], [1, 9], [2, 8], [6, 4], [10, 0], [7, 7]])
    assert selection.least_crowded(offered, 3).members.X[:, 0].tolist() == [0, 4, 3]


def test_scalarising_functions_agree_in_both_forms_with_their_definitions():
    rng = np.random.default_rng(1)
    y, weights = rng.random((2, 7, 3))
    directions = decomposition.unit(weights)
    expected = {
        decomposition.pbi: np.array([PBI(theta=5).do(y, w, utopian_point=np.zeros(3)).ravel() for w in directions]).T,
        decomposition.angle: np.arccos(1 - cdist(y, weights, "cosine")),
        decomposition.tchebycheff: np.array([[max(row / w) for w in directions] for row in y]),
    }
    for function, table in expected.items():
        np.testing.assert_allclose(function(y[:, None], directions), table)
        np.testing.assert_allclose(function(y, directions), table.diagonal())


def test_the_ideal_point_ignores_undefined_solutions():
    offered = solutions([[0, 0], [3, 1], [2, 5]], [np.inf, 0, 0])
    assert decomposition.ideal_point(offered).tolist() == [2, 1]
    assert decomposition.ideal_point(offered[:1], np.array([4.0, 4.0])).tolist() == [4, 4]


@pytest.mark.parametrize(("most", "objectives", "count"), [(100, 2, 100), (200, 3, 190), (100, 3, 91), (2, 5, 2)])
def test_the_number_of_weights(most, objectives, count):
    assert start.spread_weights(most, objectives).shape == (count, objectives)
