import numpy as np
import pytest
from scipy import stats

from mofalr.study.samples import HYPERVOLUME, IGD
from mofalr.study.statistics import friedman, holm, quartiles, rank_sum, ranks


def drawn(seed, shape, tied):
    rng = np.random.default_rng(seed)
    return rng.integers(4, size=shape).astype(float) if tied else rng.normal(size=shape)


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize(("n", "m"), [(10, 10), (30, 30), (5, 40)])
def test_large_samples_agree_with_scipy(n, m, tied):
    for seed in range(5):
        a, b = drawn(seed, n, tied), drawn(seed + 9, m, tied) + seed % 2
        theirs, ours = stats.mannwhitneyu(a, b, method="asymptotic"), rank_sum(a, b)
        assert ours.p == pytest.approx(theirs.pvalue) and ours.effect == pytest.approx(1 - theirs.statistic / (n * m))
        assert np.array_equal(ranks(a), stats.rankdata(a))


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize(("n", "m"), [(2, 2), (3, 7), (6, 6)])
def test_small_samples_are_exact(n, m, tied):
    method = stats.PermutationMethod(n_resamples=np.inf) if tied else "exact"
    for seed in range(4):
        a, b = drawn(seed, n, tied), drawn(seed + 9, m, tied) + seed % 2
        assert rank_sum(a, b).p == pytest.approx(stats.mannwhitneyu(a, b, method=method).pvalue)


@pytest.mark.parametrize("n", [1, 4, 30])
def test_equal_and_fully_separate_samples(n):
    assert (rank_sum([1] * n, [1] * n).p, rank_sum([np.inf] * n, [np.inf] * n).effect) == (1, 0.5)
    apart = rank_sum(range(n), range(n, 2 * n))
    assert apart.effect == 1 and apart.p == pytest.approx(apart.least_p)


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.6]) == [1, 1] and holm([]) == []


@pytest.mark.parametrize("tied", [False, True])
def test_friedman_agrees_with_scipy(tied):
    for seed in range(5):
        losses = drawn(seed, (8, 3 + seed), tied)
        ours = friedman(losses)
        assert (ours.chi2, ours.p) == pytest.approx(tuple(stats.friedmanchisquare(*losses.T)))
    assert friedman(np.ones((3, 3))).p == 1


def test_the_critical_difference_and_post_hoc_p_agree_with_scipy():
    test = friedman(drawn(0, (11, 13), False))
    error = np.sqrt(13 * 14 / (6 * 11))
    assert test.critical_difference == pytest.approx(stats.studentized_range.ppf(0.95, 13, np.inf) / 2**0.5 * error)
    assert test.p_between(0, 1) == pytest.approx(2 * stats.norm.sf(abs(np.subtract(*test.mean_ranks[:2])) / error))


@pytest.mark.parametrize("n", range(1, 7))
def test_quartiles_agree_with_numpy(n):
    values = drawn(n, (n, 3), False)
    assert quartiles(values) == pytest.approx(np.quantile(values, [0.25, 0.5, 0.75], axis=0))
    assert HYPERVOLUME.quartiles(values) == pytest.approx(quartiles(values))


def test_an_infeasible_run_counts_as_the_worst():
    values = [None, 1, 2, 3, None]
    np.testing.assert_equal(IGD.quartiles(values), [2, 3, np.nan])
    np.testing.assert_equal(HYPERVOLUME.quartiles(values), [np.nan, 1, 2])
