import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.indicators.igd import IGD
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from scipy.spatial.distance import cdist

from mofalr import get_problem
from mofalr.pareto import truncation
from mofalr.pareto.crowding import crowding_distance, to_unit_range
from mofalr.pareto.dominance import dominance_matrix, dominates, front_ranks, nondominated
from mofalr.pareto.indicators import hypervolume, igd, nearest
from mofalr.pareto.lattice import simplex_lattice
from mofalr.pareto.selection import representatives, thin_evenly, usual_range
from mofalr.pareto.spread import best_spread
from mofalr.pareto.truncation import spea2_deletions, spea2_truncate
from mofalr.scoring import front_scorer


def brute_spea2(F, size):
    squared = ((F[:, None] - F) ** 2).sum(axis=-1)
    alive, deleted = list(range(len(F))), []
    while len(alive) > size:
        lists = np.sort(squared[np.ix_(alive, alive)], axis=1).tolist()
        deleted.append(alive.pop(lists.index(min(lists))))
    return deleted


def sphere(rng, n, M):
    F = np.abs(rng.normal(size=(n, M)))
    return F / np.linalg.norm(F, axis=1, keepdims=True)


SETS = {
    "front": sphere,
    "cloud": lambda rng, n, M: rng.random((n, M)),
    "whole numbers": lambda rng, n, M: rng.integers(5, size=(n, M)).astype(float),
    "duplicates": lambda rng, n, M: sphere(rng, 6, M)[rng.integers(6, size=n)],
    "identical": lambda rng, n, M: np.ones((n, M)),
    "lattice": lambda rng, n, M: rng.permutation(np.round(simplex_lattice(n, M) * 2520)),
    "clusters": lambda rng, n, M: rng.random((3, M))[rng.integers(3, size=n)] + 1e-9 * rng.random((n, M)),
    "chain with equal gaps": lambda rng, n, M: rng.integers(1, 4, (n, M)).cumsum(axis=0) * (-1.0) ** np.arange(M),
    "chain of all scales": lambda rng, n, M: (10.0 ** rng.integers(-12, 2, (n, M))).cumsum(0) * (-1) ** np.arange(M),
    "distances that underflow": lambda rng, n, M: sphere(rng, n, M) * 1e-161,
    "huge": lambda rng, n, M: sphere(rng, n, M) * 1e150,
}


@pytest.mark.parametrize("M", [2, 3, 4])
@pytest.mark.parametrize("kind", SETS)
def test_truncation_deletes_what_brute_force_does(kind, M):
    rng = np.random.default_rng(M)
    for n in (2, 3, 4, 7, 12, 20, 30, 45):
        F = SETS[kind](rng, n, M)
        order = brute_spea2(F, 1)
        for size in {1, len(F) // 2, len(F) - 1, len(F)}:
            assert spea2_deletions(F, size) == order[: len(F) - size]


@pytest.mark.parametrize("neighbours", [1, 8, 500])
@pytest.mark.parametrize("M", [2, 3])
def test_truncation_of_a_full_archive_whatever_the_length_of_its_lists(M, neighbours, monkeypatch):
    monkeypatch.setattr(truncation, "NEIGHBOURS", neighbours)
    F = sphere(np.random.default_rng(1), 150, M)
    assert spea2_truncate(F, 60).tolist() == sorted(set(range(150)) - set(brute_spea2(F, 60)))


def brute_dominates(a, b, violation_a, violation_b):
    if violation_a or violation_b:
        return violation_a < violation_b
    return all(a <= b) and any(a < b)


@pytest.mark.parametrize("violations", [[0.0], [0.0, 0.0, 1.0, 2.0, np.inf], [1.0, 2.0]])
@pytest.mark.parametrize("M", [2, 3, 4])
def test_dominance_against_its_definition(M, violations):
    rng = np.random.default_rng(M)
    F, v = rng.integers(4, size=(40, M)).astype(float), rng.choice(violations, 40)
    expected = np.array([[brute_dominates(F[i], F[j], v[i], v[j]) for j in range(40)] for i in range(40)])
    assert (dominance_matrix(F, v) == expected).all()
    assert (dominates(F[:, None], F, v[:, None], v) == expected).all()
    best = np.flatnonzero(~expected.any(axis=0)).tolist()
    assert nondominated(F, v).tolist() == best
    firsts = [i for i in best if not any((F[i] == F[j]).all() for j in best if j < i)]
    assert nondominated(F, v, repeats=False).tolist() == firsts
    ranks = front_ranks(F, v)
    assert ranks.tolist() == [1 + ranks[beaten_by].max(initial=-1) for beaten_by in expected.T]


@pytest.mark.parametrize("M", [2, 3, 4])
def test_fronts_crowding_and_indicators_against_pymoo(M):
    rng = np.random.default_rng(M)
    F, front = rng.random((60, M)), sphere(rng, 300, M)
    assert (front_ranks(F) == NonDominatedSorting().do(F, return_rank=True)[1]).all()
    assert crowding_distance(F) / M == pytest.approx(calc_crowding_distance(F))  # pymoo takes the mean
    assert igd(F, front) == pytest.approx(IGD(front)(F))
    assert hypervolume(F, np.full(M, 0.9)) == pytest.approx(HV(ref_point=np.full(M, 0.9))(F))


@pytest.mark.parametrize("M", [2, 3, 4])
def test_hypervolume_counts_the_dominated_cells(M):
    F, cells = np.random.default_rng(M).integers(7, size=(12, M)), np.indices([6] * M).reshape(M, -1).T
    assert hypervolume(F.astype(float), np.full(M, 6.0)) == (F[:, None] <= cells).all(axis=2).any(axis=0).sum()


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize("count", [1, 50, 500])
def test_nearest_against_scipy(count, offset):
    rng = np.random.default_rng(count)
    targets, points = rng.random((1000, 3)) + offset, rng.random((count, 3)) + offset
    distance, index = nearest(targets, points)
    assert (index == cdist(targets, points).argmin(axis=1)).all()
    assert distance == pytest.approx(cdist(targets, points).min(axis=1))


def test_igd_is_a_mean_of_distances():
    assert igd(np.zeros((1, 2)), np.eye(2)) == 1


def test_igd_has_platemos_values():
    f1, lattice = np.linspace(0, 1, 100), simplex_lattice(200, 3)
    assert igd(np.column_stack([f1, 1 - f1**0.5]), get_problem("ZDT1").front) == pytest.approx(0.00373472, rel=1e-5)
    assert igd(lattice / 2, get_problem("DTLZ1").front) == pytest.approx(0.01370428, rel=1e-5)


def test_hypervolume_is_the_same_with_an_objective_mirrored_and_maximised():
    F, signs = np.array([[1.0, 2.0], [2.0, 1.0]]), np.array([1.0, -1.0])
    assert hypervolume(F, np.array([3.0, 3.0])) == 3
    assert hypervolume(F[:0], np.array([3.0, 3.0])) == 0
    front = 3 / 1.1 * np.eye(2)  # its box ends at (3, 3)
    assert front_scorer(front * signs, signs)(F * signs).hv == front_scorer(front)(F).hv == pytest.approx(3 / 9)


@pytest.mark.parametrize("F", [np.ones((5, 2)), np.column_stack([np.arange(5.0), np.ones(5), -np.arange(5.0)])])
def test_identical_points_or_a_constant_objective_give_no_nan(F):
    assert not np.isnan(crowding_distance(F)).any()
    assert np.isfinite(to_unit_range(F)).all() and (usual_range(F) > 0).all()
    assert len(spea2_truncate(to_unit_range(F), 3)) == 3


def test_the_best_spread_on_a_line_is_a_quarter_of_the_spacing():
    s = np.linspace(0, 1, 2000)
    line = np.column_stack([s, 1 - s])
    assert igd(best_spread(line, 20), line) == pytest.approx(2**0.5 / 20 / 4, rel=0.01)


def test_an_outlier_does_not_stretch_the_usual_range():
    F = sphere(np.random.default_rng(0), 100, 3)
    assert usual_range(np.vstack([F, [1e6, 0, 0]])) == pytest.approx(usual_range(F), rel=0.1)


@pytest.mark.parametrize("M", [2, 3, 5])
def test_thinning_keeps_the_ends_and_leaves_no_hole(M):
    F = sphere(np.random.default_rng(M), 3000, M) ** 3
    rows, cell = thin_evenly(F, 200, 1e-4)
    assert 50 < len(rows) <= 200 + M and set(F.argmin(axis=0)) <= set(rows)
    assert cdist(F, F[rows], "chebyshev").min(axis=1).max() <= cell


@pytest.mark.parametrize("M", [2, 3, 5])
def test_representatives_cover_a_front_better_than_truncation_and_keep_its_ends(M):
    F = sphere(np.random.default_rng(M), 1000, M)
    rows = representatives(F, 30, np.ones(M))
    assert len(set(rows)) == 30 and set(F.argmin(axis=0)) <= set(rows)
    assert igd(F[rows], F) < igd(F[spea2_truncate(F, 30)], F)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e150])
@pytest.mark.parametrize("M", [2, 3, 5])
def test_there_are_as_many_representatives_as_asked_for(M, scale):
    rng = np.random.default_rng(M)
    for n, size in [(2, 2), (3, 2), (3, 5), (21, 20), (50, 3), (50, 30)]:
        F = sphere(rng, n, M) ** 8 * scale
        rows = representatives(F, size, usual_range(F))
        assert len(set(rows)) == len(rows) == min(n, size)
