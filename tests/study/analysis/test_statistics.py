from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from mofalr.study.analysis.measures import HYPERVOLUME, IGD
from mofalr.study.analysis.statistics import differences, friedman, holm, quartiles, runs_needed


def drawn(seed, shape, tied):
    rng = np.random.default_rng(seed)
    return rng.integers(4, size=shape).astype(float) if tied else rng.normal(size=shape)


def splits(values, n):
    for chosen in combinations(range(len(values)), n):
        yield values[list(chosen)], np.delete(values, chosen)


def wins(a, b):
    return np.mean(np.less.outer(a, b) + np.equal.outer(a, b) / 2)


@pytest.mark.parametrize(("n", "m"), [(2, 2), (3, 7), (6, 6)])
def test_p_and_the_effect_agree_with_counting_every_split(n, m):
    for seed in range(4):
        a, b = drawn(seed, n, False), drawn(seed + 9, m, False) + seed % 2
        [found], leads = differences([(a, b)]), [abs(wins(*split) - 0.5) for split in splits(np.r_[a, b], n)]
        assert found.effect == pytest.approx(wins(a, b))
        assert found.p == pytest.approx(np.mean(np.array(leads) > abs(wins(a, b) - 0.5) - 1e-9))


@pytest.mark.parametrize("values", [[1, 1, 1, 2, 2, 2], [1] * 4 + [np.inf] * 4, [1, 2, 3, 3, 3] + [np.inf] * 5])
def test_ties_among_few_runs_do_not_raise_the_rate_of_false_findings(values):
    findings = [differences([split])[0].finding for split in splits(np.array(values), len(values) // 2)]
    assert np.isin(findings, ("better", "worse")).mean() <= 0.05


def test_many_runs_agree_with_the_textbook_formula():
    a, b = drawn(1, 30, False), drawn(2, 40, False) + 0.5
    z = (abs(wins(a, b) - 0.5) * 1200 - 0.5) / np.sqrt(1200 * 71 / 12)
    assert differences([(a, b)])[0].p == pytest.approx(2 * stats.norm.sf(z))


@pytest.mark.parametrize(("n", "finding"), [(1, "too few"), (3, "too few"), (4, "better"), (30, "better")])
def test_equal_and_fully_separate_samples(n, finding):
    [equal], [apart] = differences([([np.inf] * n, [np.inf] * n)]), differences([(range(n), range(n, 2 * n))])
    assert (equal.p, equal.effect, apart.effect, apart.finding) == (1, 0.5, 1, finding)


def test_the_level_is_five_percent():
    just_below, just_above = ([1, 2, 3, 4, 7], [5, 6, 8, 9, 10]), ([1, 2, 3, 4, 8], [5, 6, 7, 9, 10])
    assert [differences([pair])[0].finding for pair in (just_below, just_above)] == ["better", "unclear"]


def test_a_pair_that_is_still_missing_counts_in_the_correction():
    found, missing = differences([(range(5), range(5, 10)), None])
    assert found.p == pytest.approx(2 * 2 / 252) and (missing.finding, missing.p) == ("incomplete", None)
    assert [runs_needed(tests) for tests in (1, 2, 6, 7, 176)] == [4, 5, 5, 6, 8]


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


def test_two_algorithms_get_the_exact_sign_test():
    test = friedman(np.array([[1, 2]] * 4 + [[3, 3]]))
    assert test.mean_ranks == (1.1, 1.9) and test.p == test.p_between(0, 1) == pytest.approx(2 / 2**4)
    assert friedman(np.ones((3, 2))).p == 1


def test_the_critical_difference_and_post_hoc_p_agree_with_published_values():
    test = friedman(drawn(0, (11, 13), False))
    error = np.sqrt(13 * 14 / (6 * 11))
    four = friedman(drawn(0, (14, 4), False))
    assert four.critical_difference == pytest.approx(1.25, abs=0.005)  # the worked example of Demšar (2006)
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
