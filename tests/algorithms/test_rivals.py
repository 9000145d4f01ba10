"""Each rival's fast path gives what its definition gives when followed step by step."""

from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

from mofalr import get_problem
from mofalr.algorithms.base import Solutions, Task, joined
from mofalr.algorithms.evolutionary import moead_acd, nsga2_sdr, nsls, top
from mofalr.algorithms.firefly import grid, hvma_m, moves
from mofalr.algorithms.swarm import dmopso, mopso_cd, nmpso, particles
from mofalr.pareto.crowding import crowding_distance, to_unit_range

seeds = pytest.mark.parametrize("seed", range(6))
rng_of = np.random.default_rng


def task_on(name, budget=10_000, variables=5):
    problem = get_problem(name, variables)
    return Task(problem.lower, problem.upper, False, budget, lambda X: (problem.evaluate(X), problem.violation(X)))


def near_a_sphere(n, objectives, rng, roughness=0.0):
    F = rng.random((n, objectives))
    F *= (1 + roughness * rng.random((n, 1))) / np.linalg.norm(F, axis=1, keepdims=True)
    return Solutions(F, F, np.zeros(n))


def beats(a, b):
    return bool((a <= b).all() and (a < b).any())


@seeds
@pytest.mark.parametrize("budget", [10_000, 12 + 70])
def test_nsls_in_batches_is_nsls_one_step_at_a_time(seed, budget):
    task, slow, rng = task_on("DTLZ2", budget), task_on("DTLZ2"), rng_of(seed)
    P = task.sample(12, rng_of(99))
    c, (a, b), coin = rng.normal(0.5, 0.1, (12, 5)), rng.integers(12, size=(2, 12, 5)), rng.random((12, 5)) < 0.5
    X, F = P.X.copy(), P.F.copy()
    for i, d in list(np.ndindex(12, 5))[: task.left // 2]:
        step = np.eye(5)[d] * c[i, d] * (X[a[i, d], d] - X[b[i, d], d])
        trials = slow.evaluate(np.array([X[i] + step, X[i] - step]))
        grades = [beats(f, F[i]) - beats(F[i], f) for f in trials.F]
        pick = int(coin[i, d]) if grades[0] == grades[1] else int(np.argmax(grades))
        if grades[pick] >= 0:
            X[i], F[i] = trials.X[pick], trials.F[pick]
    np.testing.assert_array_equal(nsls.local_search(P, task, rng_of(seed)).X, X)
    assert task.spent == 12 + slow.spent


def test_nsls_keeps_the_extremes_then_the_farthest():
    f = np.array([0, 1, 2, 5, 8, 9.5, 10])
    offered = Solutions(f[:, None], np.column_stack([f, -f]), np.zeros(7))
    assert nsls.spread_survivors(offered, 3, rng_of(1)).tolist() == [0, 3, 6]


def slow_bfe(y, rng):
    s = np.array([min(np.linalg.norm(np.maximum(0, b - a)) for b in np.delete(y, i, 0)) for i, a in enumerate(y)])
    Cd, Cv, d1 = (s - s.min()) / np.ptp(s), 1 - np.linalg.norm(y, axis=1), y.sum(axis=1) / np.sqrt(y.shape[1])
    d2, (u, v) = np.sqrt((y**2).sum(axis=1) - d1**2), 0.8 + 0.3 * rng.random((2, len(y)))
    fitness = []
    for i in range(len(y)):
        near, crowded = d1[i] <= d1.mean(), Cd[i] <= Cd.mean()
        if Cv[i] > Cv.mean():
            alpha, beta = (u[i] if crowded else 1) if near else (0.6 if crowded else 0.9), 1
        elif near and d2[i] > d2.mean():
            alpha, beta = (u[i], v[i]) if crowded else (1, 1)
        else:
            alpha, beta = 0.2 if crowded else 1, 0.2
        fitness.append(alpha * Cd[i] + beta * Cv[i])
    return np.array(fitness)


@seeds
def test_nmpso_keeps_the_archive_that_recomputing_everything_keeps(seed):
    archive, batch = near_a_sphere(10, 2 + seed % 2, rng_of(seed)), near_a_sphere(60, 2 + seed % 2, rng_of(9), 0.2)
    batch = Solutions(batch.X, batch.F * 0.9, batch.violation)
    F, members, rng = joined(archive, batch).F, list(range(10)), rng_of(seed)
    y = to_unit_range(F, archive.F)
    for k in range(10, 70):
        if not any(beats(F[i], F[k]) for i in members):
            members = [*(i for i in members if not beats(F[k], F[i])), k]
            if len(members) > 12:
                del members[slow_bfe(y[members], rng).argmin()]
    expected = F[members][np.argsort(-slow_bfe(y[members], rng))]
    np.testing.assert_array_equal(nmpso.offer(archive, batch, 12, rng_of(seed)).F, expected)


@seeds
@pytest.mark.parametrize("size", [2, 25])
def test_mopso_cd_keeps_the_archive_that_recomputing_everything_keeps(seed, size):
    offered, rng = near_a_sphere(60, 2 + seed % 3, rng_of(seed)), rng_of(seed)
    F = offered.F
    while len(F) > size:
        most_crowded = crowding_distance(F).argsort(kind="stable")[: -(-len(F) // 10)]
        F = np.delete(F, most_crowded[int(rng.random() * len(most_crowded))], axis=0)
    expected = F[np.argsort(-crowding_distance(F), kind="stable")]
    np.testing.assert_array_equal(mopso_cd.archived(offered, size, rng_of(seed)).F, expected)


def test_dmopso_gives_no_solution_twice_until_they_run_out():
    F, directions = np.array([[1.0, 0.1], [1.0, 0.5]]), np.array([[1.0, 0.0]] * 3)
    leaders = dmopso.assign(Solutions(F, F, np.zeros(2)), directions, np.zeros(2))
    assert leaders.F[:, 1].tolist() == [0.1, 0.5, 0.1]


@seeds
def test_strengthened_dominance_and_its_fronts(seed):
    y = near_a_sphere(21, 3, rng_of(seed), roughness=3).F
    theta = np.array([[np.arccos(min(1, (a * b).sum() / np.sqrt((a @ a) * (b @ b)))) for b in y] for a in y])
    least = sorted({min(np.delete(row, i)) for i, row in enumerate(theta)})
    niche = least[min(11, len(least)) - 1]
    expected = np.array([[y[i].sum() * max(1, theta[i, j] / niche) < y[j].sum() for j in range(21)] for i in range(21)])
    np.testing.assert_array_equal(nsga2_sdr.strengthened_dominance(y), expected)
    fronts = nsga2_sdr.peel(expected, 21)
    assert fronts.tolist() == [max(fronts[column], default=-1) + 1 for column in expected.T]


@seeds
def test_moead_children_replace_members_one_after_another(seed):
    rng = rng_of(seed)
    population, children = near_a_sphere(15, 2, rng), near_a_sphere(8, 2, rng)
    held, offers, pools = rng.random(15), rng.random((8, 15)), rng.random((8, 15)) < 0.5
    in_order = SimpleNamespace(random=lambda n: np.arange(n) / n)
    F, value = population.F.copy(), held.copy()
    for c in range(8):
        for k in [k for k in np.flatnonzero(pools[c]) if offers[c, k] < value[k]][:2]:
            F[k], value[k] = children.F[c], offers[c, k]
    replaced = moead_acd.replace(population, held, children, offers, pools, moead_acd.Params(), in_order)
    np.testing.assert_array_equal(replaced.F, F)


def test_moead_draws_two_different_mates_from_the_pool():
    nearest = (np.arange(500)[:, None] + np.arange(3)) % 500
    pools, (a, b) = moead_acd.mating(nearest, moead_acd.Params(), rng_of(1))
    assert (a != b).all() and pools[np.arange(500), a].all() and pools[np.arange(500), b].all()
    assert set(pools.sum(axis=1)) == {3, 500} and 30 < pools.all(axis=1).sum() < 70


@seeds
@pytest.mark.parametrize("work", [moves._WORK, 300])
def test_a_sweep_moves_each_firefly_towards_each_dominator_in_turn(seed, work, monkeypatch):
    monkeypatch.setattr(moves, "_WORK", work)
    task, p = task_on("ZDT4"), moves.FireflyParams(gamma=0.01)
    swarm, free = task.sample(20, rng_of(seed)), task.sample(20, rng_of(99)).X
    noise = p.alpha * 0.25 * (task.upper - task.lower)
    expected = []
    for i, y in enumerate(swarm.X):
        dominators = [x for x, f in zip(swarm.X, swarm.F, strict=True) if beats(f, swarm.F[i])]
        for x in dominators:
            y = task.clip(y + 2 * np.exp(-p.gamma * ((x - y) ** 2).sum()) * (x - y) + noise)
        expected.append(y if dominators else task.clip(free[i] + noise))
    steady = SimpleNamespace(random=lambda shape: np.full(shape, 0.75))
    np.testing.assert_allclose(moves.sweep(swarm, free, 0, task, p, steady, m=2).X, expected)


@seeds
def test_the_grid_archive_deletes_from_the_fullest_cells(seed):
    offered = near_a_sphere(80, 3, rng_of(seed))

    def cells(F):
        return Counter(map(tuple, np.minimum(to_unit_range(F, offered.F) * 3 // 1, 2)))

    counts = cells(offered.F)
    for _ in range(50):
        counts[max(counts, key=counts.get)] -= 1
    kept = grid.grid_archive(offered, grid.GridParams(archive=30, divisions=3), rng_of(seed))
    assert sorted(cells(kept.F).values()) == sorted(counts.values())


@seeds
def test_the_maximin_archive_is_the_one_that_recomputing_everything_keeps(seed):
    offered = near_a_sphere(30, 2 + seed % 2, rng_of(seed))
    y, rows = to_unit_range(offered.F), list(range(30))
    while len(rows) > 10:
        rows.remove(max(rows, key=lambda i: max((y[i] - y[j]).min() for j in rows if j != i)))
    np.testing.assert_array_equal(hvma_m.maximin_archive(offered, 10).F, offered.F[rows])


def test_an_undefined_point_attracts_nobody():
    X, F = np.array([[0.1] * 5, [0.9] * 5]), np.array([[1.0, 1.0], [0.0, 0.0]])  # its stand-in objectives look best
    pair, rng = Solutions(X, F, np.array([0, np.inf])), rng_of(1)
    assert (moves.weighted_best(pair, pair[:1], rng) == 0.1).all()
    assert (moves.weighted_best(pair[1:], pair[:1], rng) == 0.1).all()
    assert (particles.remember(pair[1:], pair[:1], np.array([False])).X == 0.1).all()
    crowd = pair[np.array([0] * 5 + [1] * 20)]
    task = Task(np.zeros(5), np.ones(5), False, 100, lambda X: (np.zeros((len(X), 2)), np.zeros(len(X))))
    assert (top.descend(crowd, task, top.Params(), rng).X[:5, 1:] == 0.1).all()
