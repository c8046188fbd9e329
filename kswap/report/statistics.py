"""Intervals, paired tests and fits. The unit is the instance (Demšar, JMLR 7, 2006)."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from kswap.wording import counted

LEVEL = 0.05
QUALITY, TIME = "deviation", "testable_seconds"  # the latter is NaN where a run was too short
FEWEST_UNITS = 6  # with fewer, no signed-rank test can reach the level
_MOST_COUNTED = 250  # pairs; beyond, the normal approximation serves


def student(degrees_of_freedom: Any) -> Any:
    """Return how many standard errors a 95% interval reaches either way."""
    return special.stdtrit(degrees_of_freedom, 1 - LEVEL / 2)


def half_interval(values: Any) -> float:
    """Return half the width of the mean's 95% interval."""
    if len(values) < 2:
        return np.nan
    return float(student(len(values) - 1) * np.std(values, ddof=1) / np.sqrt(len(values)))


def share_interval(hits: int, trials: int) -> tuple[float, float]:
    """Return the exact 95% interval of a share (Clopper and Pearson, 1934)."""
    low = special.betaincinv(hits, trials - hits + 1, LEVEL / 2) if hits else 0.0
    high = special.betaincinv(hits + 1, trials - hits, 1 - LEVEL / 2) if hits < trials else 1.0
    return float(low), float(high)


def paired(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Return a column per variant, and a row per instance and repeat, from small to large."""
    wide = runs.pivot(index=["n", "member", "repeat"], columns="variant", values=measure)
    wide = wide.droplevel("n")
    return wide if measure == QUALITY else wide.apply(np.log)


def by_unit(rows: Any) -> Any:
    """Average each instance's repeats. If there is only one instance, its repeats are the units."""
    means = rows.groupby(level="member", sort=False).mean()
    return (means if len(means) > 1 else rows).round(9)


def units_in_words(rows: Any) -> str:
    names = rows.index.unique("member")
    if len(names) > 1:
        return f"{len(names):,} instances"
    return f"{counted(len(rows), 'repeat')} on {names[0]} alone"


class Contrast:
    """One variant minus another, over the runs that share instance and seed.

    The measure is deviation in points, or time as the logarithm of a ratio. The p-value is that of
    Wilcoxon's two-sided signed-rank test, until `correct` raises it.
    """

    def __init__(self, first: str, second: str, measure: str, gaps: pd.Series) -> None:
        self.first, self.second, self.measure, self.gaps = first, second, measure, gaps
        self.instances = list(gaps.index.unique("member"))
        self.units = by_unit(gaps)
        self.mean, half = float(self.units.mean()), half_interval(self.units)
        self.low, self.high = self.mean - half, self.mean + half
        self.p = signed_rank_p(self.units[self.units != 0].to_numpy())

    @property
    def question(self) -> tuple[object, ...]:
        """What two contrasts share if they are one comparison, either way round."""
        return frozenset([self.first, self.second]), self.measure, frozenset(self.instances)

    @property
    def is_lower(self) -> bool:
        return self.p < LEVEL and self.high < 0

    @property
    def is_higher(self) -> bool:
        return self.p < LEVEL and self.low > 0

    @property
    def figures(self) -> tuple[str, str, str]:
        """The difference in points or the ratio of times, its interval, and p."""
        ends = (self.mean, self.low, self.high)
        is_ratio = self.measure != QUALITY
        mean, low, high = (f"{np.exp(end):.3g}" if is_ratio else f"{end:+z.3f}" for end in ends)
        return mean, f"({low} to {high})" if len(self.units) > 1 else "", f"{self.p:.2g}"

    @property
    def in_words(self) -> str:
        """Describe the first variant beside the second, as in "0.3 points shorter (...)"."""
        if self.measure != QUALITY:
            form = "#.2g" if np.exp(self.mean) < 0.1 else ".2f"
            mean, low, high = (f"{np.exp(end):{form}}" for end in (self.mean, self.low, self.high))
            size = f"{mean} times as long"
        else:
            ends = (-self.high, -self.low) if self.mean < 0 else (self.low, self.high)
            low, high = (f"{end:z.2f}" for end in ends)
            size = f"{abs(self.mean):.2f} points {'shorter' if self.mean < 0 else 'longer'}"
        interval = (
            f"95% interval {low} to {high}, p = {self.p:.2g}, " if len(self.units) > 1 else ""
        )
        return f"{size} ({interval}over {units_in_words(self.gaps)})"


def contrast(wide: pd.DataFrame, first: str, second: str, measure: str) -> Contrast | None:
    """Compare two columns of `paired`, if they have a run in common."""
    if first not in wide or second not in wide:
        return None
    gaps = (wide[first] - wide[second]).dropna().round(9)
    return Contrast(first, second, measure, gaps) if len(gaps) else None


def signed_rank_p(gaps: np.ndarray) -> float:
    """Return the share of all choices of signs whose rank sum is at least as lopsided.

    SciPy's exact method assumes that no gaps tie, and its permutation test samples beyond a few.
    """
    ranks = 2 * pd.Series(np.abs(gaps)).rank().to_numpy()  # tied ranks end in a half
    if len(gaps) > _MOST_COUNTED:  # the signed sum is then nearly normal, whatever the ties
        return float(2 * special.ndtr(-abs(ranks @ np.sign(gaps)) / np.sqrt(ranks @ ranks)))
    ranks = np.rint(ranks).astype(int)
    chances = np.zeros(ranks.sum() + 1)  # by the sum of the positive gaps' ranks
    chances[0] = 1.0
    for rank in ranks:
        chances[rank:] = chances[rank:] + chances[:-rank]
        chances /= 2
    smaller = min(ranks[gaps > 0].sum(), ranks[gaps < 0].sum())
    return min(1.0, 2 * float(chances[: smaller + 1].sum()))


def correct(tests: Sequence[Contrast]) -> None:
    """Apply Holm's correction in place, to each measure apart. A repeated test counts once."""
    for measure in (QUALITY, TIME):
        family = {test.question: test.p for test in tests if test.measure == measure}
        floor = 0.0
        for rank, question in enumerate(sorted(family, key=family.__getitem__)):
            floor = family[question] = min(1.0, max(floor, family[question] * (len(family) - rank)))
        for test in tests:
            test.p = family.get(test.question, test.p)


class Estimate(NamedTuple):
    value: float
    low: float  # the ends of its 95% interval
    high: float


def slopes(y: Any, *xs: Any) -> list[Estimate]:
    """Fit y to a constant and a multiple of each x, by least squares."""
    design = np.column_stack([np.ones(len(y)), *xs])
    fit, spare = np.linalg.lstsq(design, y)[0], len(y) - design.shape[1]
    noise = np.sum((y - design @ fit) ** 2) / spare
    halves = student(spare) * np.sqrt(noise * np.diag(np.linalg.inv(design.T @ design)))
    return [
        Estimate(value, value - half, value + half) for value, half in zip(fit, halves, strict=True)
    ][1:]


def exponent(sizes: pd.Series, seconds: pd.Series) -> float | None:
    """Fit seconds = c * size ** exponent, to those times that are known."""
    is_known = np.isfinite(seconds)
    if sizes[is_known].nunique() < 3:
        return None
    return float(np.polyfit(np.log(sizes[is_known]), np.log(seconds[is_known]), 1)[0])


def rank_correlation(x: Any, y: Any) -> Estimate:
    """Return Spearman's correlation, with the interval of Bonett and Wright (2000)."""
    value = float(pd.Series(list(x)).rank().corr(pd.Series(list(y)).rank()))
    half = special.ndtri(1 - LEVEL / 2) * np.sqrt((1 + value**2 / 2) / (len(x) - 3))
    centre = np.arctanh(np.clip(value, -1 + 1e-12, 1 - 1e-12))
    return Estimate(value, float(np.tanh(centre - half)), float(np.tanh(centre + half)))


def friedman(ranks: pd.DataFrame) -> tuple[float, float]:
    """Return Friedman's chi-squared and its p-value, from a row of ranks for each unit.

    It allows for ties. Where every unit ties throughout, SciPy's gives NaN, and this gives p = 1.
    """
    count = len(ranks.columns)
    centred = ranks.to_numpy() - (count + 1) / 2
    spread = (centred**2).sum()
    statistic = (count - 1) * (centred.sum(axis=0) ** 2).sum() / spread if spread else 0.0
    return float(statistic), float(special.chdtrc(count - 1, statistic))


def critical_difference(variants: int, units: int) -> float:
    """Return by how much two mean ranks must differ to count, by Nemenyi's test."""
    # The range of so many normal draws. scipy.stats has it, but takes most of a second to import.
    lowest, ranges = np.linspace(-8, 8, 321)[:, None], np.linspace(2, 9, 701)
    inside = (special.ndtr(lowest + ranges) - special.ndtr(lowest)) ** (variants - 1)
    chances = variants * np.trapezoid(inside * np.exp(-(lowest**2) / 2), lowest, axis=0)
    quantile = np.interp(1 - LEVEL, chances / np.sqrt(2 * np.pi), ranges)
    return float(quantile * np.sqrt(variants * (variants + 1) / (12 * units)))
