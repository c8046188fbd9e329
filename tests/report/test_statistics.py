"""Each statistic beside an independent judge: SciPy, scikit-posthocs, or a worked example."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kswap.report import ranking, statistics
from kswap.report.selection import Columns
from kswap.result_folder.cells import Setting
from tests.made_up import made_up
from tests.report.test_report import contrast_of


def test_statistics_match_worked_examples():
    assert statistics.half_interval([1, 2, 3]) == pytest.approx(4.3027 / 3**0.5, rel=1e-4)
    tests = [contrast_of(range(1, size + 1)) for size in (8, 6, 7)]
    assert [test.p for test in tests] == [2 / 256, 2 / 64, 2 / 128]
    statistics.correct(tests)
    assert [test.p for test in tests] == [6 / 256, 4 / 128, 4 / 128]
    x, y = [1, 2, 3, 4, 6], [2.0, 3.5, 7.0, 7.5, 13.0]
    line = stats.linregress(x, y)
    expected = line.slope + np.array([0, -1, 1]) * stats.t.ppf(0.975, 3) * line.stderr
    assert statistics.slopes(y, x)[0] == pytest.approx(expected)
    assert statistics.exponent(
        pd.Series([10, 100, 1000]), pd.Series([1, 100, 10_000])
    ) == pytest.approx(2)


@pytest.mark.parametrize("seed", range(4))
def test_friedman_and_the_critical_difference_agree_with_other_libraries(seed):
    posthocs = pytest.importorskip("scikit_posthocs")
    count = 3 + 2 * seed
    values = np.random.default_rng(seed).integers(0, 6, (14, count)) + np.arange(count)
    ranks = pd.DataFrame(values).rank(axis=1)
    assert statistics.friedman(ranks) == pytest.approx(tuple(stats.friedmanchisquare(*values.T)))
    difference, means = statistics.critical_difference(count, 14), ranks.mean().to_numpy()
    is_apart = posthocs.posthoc_nemenyi_friedman(values).to_numpy() < 0.05
    assert (is_apart == (abs(means - means[:, None]) > difference)).all()
    quantile = stats.studentized_range.ppf(0.95, count, np.inf)
    assert difference == pytest.approx(quantile * (count * (count + 1) / 12 / 14) ** 0.5, rel=1e-4)
    order, joined = means.argsort(), np.eye(count, dtype=bool)
    for first, last in ranking.cliques(sorted(means), difference):
        joined[first : last + 1, first : last + 1] = True
    assert (joined != is_apart[np.ix_(order, order)]).all()


def test_intervals_and_large_tests_agree_with_scipy():
    random = np.random.default_rng(1)
    for hits in (0, 3, 19):
        assert statistics.share_interval(hits, 19) == pytest.approx(
            stats.binomtest(hits, 19).proportion_ci()
        )
    gaps = random.integers(-4, 6, 400)
    assert contrast_of(gaps).p == pytest.approx(stats.wilcoxon(gaps).pvalue)
    truth, covered = 6 / np.pi * np.arcsin(0.9 / 2), 0  # Spearman's correlation for Pearson's 0.9
    for x, y in random.multivariate_normal([0, 0], [[1, 0.9], [0.9, 1]], (400, 20)).swapaxes(1, 2):
        value, low, high = statistics.rank_correlation(x, y)
        covered += low <= truth <= high
    assert value == pytest.approx(stats.spearmanr(x, y).statistic) and covered > 0.92 * 400


@pytest.mark.parametrize("sign", [1, -1])
def test_a_difference_needs_its_whole_interval_on_its_own_side(sign):
    clear, lopsided = (
        contrast_of(sign * np.array(gaps)) for gaps in ([*range(1, 11)], [1] * 9 + [90])
    )
    assert (clear.is_higher, clear.is_lower) == (sign > 0, sign < 0)
    assert lopsided.p < 0.05 and not (lopsided.is_higher or lopsided.is_lower)


def test_a_rank_correlation_has_the_interval_of_bonett_and_wright():
    x, y = range(7), [0, 2, 1, 3, 6, 5, 4]  # the squared differences sum to 10
    value = 1 - 6 * 10 / (7 * 48)
    low, high = stats.norm.interval(0.95, np.arctanh(value), ((1 + value**2 / 2) / 4) ** 0.5)
    assert statistics.rank_correlation(x, y) == pytest.approx((value, np.tanh(low), np.tanh(high)))


def test_an_exponent_needs_three_sizes():
    sizes = pd.Series([10, 100, 1000])
    assert statistics.exponent(sizes, sizes**1.5) == pytest.approx(1.5)
    assert statistics.exponent(sizes, pd.Series([1, 10, np.nan])) is None


@pytest.mark.parametrize(
    ("names", "units"), [("a", "4 repeats on a alone"), ("abcd", "4 instances")]
)
def test_the_table_and_the_diagram_give_friedmans_p(names, units):
    settings = [Setting("2-opt-f", kick=kick) for kick in "234"]
    experiment = made_up(names, settings, 4, lambda setting, *_: (int(setting.kick), 1))
    columns = Columns(experiment.variants, experiment.variants)
    ranked = ranking.rank(experiment, columns)
    p = stats.friedmanchisquare([2] * 4, [3] * 4, [4] * 4).pvalue
    notes = " ".join(ranking.as_table(experiment, ranked, columns).notes)
    assert f"p = {p:.2g}" in notes and f"over {units}" in notes and "Only" not in notes
    assert f"p = {p:.2g}" in next(ranking.critical_difference_diagram(ranked, columns)).caption
    two = made_up(names, settings[:2], 4, lambda setting, *_: (int(setting.kick), 1))
    assert len(list(ranking.gap_against_time(two, ranking.rank(two, columns), columns))) == 1
