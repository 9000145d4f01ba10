import numpy as np
import pytest

from mofalr.study.analysis.attainment import attainment_surfaces, targets_reached
from mofalr.study.analysis.measures import Measure
from mofalr.study.storage.scored_run import RunScores


def attains(F, points):
    return (F[:, None] <= points).all(axis=2).any(axis=0)


@pytest.mark.parametrize(("runs", "empty"), [(1, 0), (2, 0), (3, 1), (4, 2), (7, 0), (10, 6), (30, 0)])
def test_surfaces_bound_what_so_many_runs_dominate(runs, empty):
    rng = np.random.default_rng(runs)
    fronts = [rng.integers(0, 20, (0 if k < empty else 6, 2)).astype(float) for k in range(runs)]
    grid = np.stack(np.meshgrid(range(21), range(21)), axis=-1).reshape(-1, 2)
    count = sum(attains(F, grid).astype(int) for F in fronts)
    expected = {"best": count >= 1, "median": count >= runs / 2, "worst": count == runs}
    for name, corners in attainment_surfaces(fronts).items():
        assert attains(corners, grid).tolist() == expected[name].tolist(), name


def test_the_share_of_targets_reached_counts_runs_that_reach_none():
    measure = Measure("IGD", "target", 0.01)  # 13 targets from 0.32 down to 0.005, a factor of √2 apart
    good = RunScores(np.array([[100, 1, 0], [200, 0.15, 0], [1000, 0.001, 0]]), 1, 1.0)
    bad = RunScores(np.array([[100, 1, 0], [1000, 0.9, 0]]), 1, 1.0)
    evaluations, shares = targets_reached([(measure, good), (measure, bad)])
    assert (evaluations.tolist(), shares.tolist()) == ([100, 200, 1000], [0, 3 / 26, 0.5])
