"""What runs can say for or against a claim."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from kswap.report.experiment import is_of
from kswap.report.statistics import Contrast, contrast, half_interval, paired
from kswap.result_folder.cells import Setting

QUALITY, TIME = "deviation", "cpu_seconds"


def _all_lower(tests: Sequence[Contrast]) -> bool:
    return all(test.is_lower for test in tests)


@dataclass(frozen=True)
class Evidence:
    sentence: str
    tests: Sequence[Contrast] = ()
    rule: Callable[[Sequence[Contrast]], bool] = _all_lower  # it gets the corrected tests
    has_reservation: bool = False  # if so, the claim holds in part at best


def _pairs(runs: pd.DataFrame, a: Setting, b: Setting, measure: str) -> pd.DataFrame:
    return paired(runs[is_of(runs, a) | is_of(runs, b)], measure)


def paired_test(
    runs: pd.DataFrame, a: Setting, b: Setting, measure: str = QUALITY
) -> Contrast | None:
    return contrast(_pairs(runs, a, b, measure), a.label, b.label, measure)


def lower_than(
    sentence: str, runs: pd.DataFrame, a: Setting, b: Setting, measure: str = QUALITY
) -> Evidence | None:
    """Test that a is lower than b, and put the figures in the place of the sentence's {}.

    Name the instances that go the other way, which a test over all of them would hide.
    """
    wide = _pairs(runs, a, b, measure)
    test = contrast(wide, a.label, b.label, measure)
    if test is None:
        return None
    gaps = (wide[a.label] - wide[b.label]).dropna().round(9).groupby("instance")
    means, margins = gaps.mean(), gaps.agg(half_interval)
    clear = [name for name in runs["instance"].unique() if (means > margins).get(name, False)]
    sentence = sentence.format(test.in_words)
    if against := (means > 0).sum():
        clearly = f"clearly on {', '.join(clear)}" if clear else "but on none clearly"
        sentence += f" It goes the other way on {against} of {len(means)} instances, {clearly}."
    return Evidence(sentence, [test], has_reservation=bool(clear))


def both(first: Evidence | None, second: Evidence | None) -> Evidence | None:
    if not (first and second):
        return None
    return Evidence(
        f"{first.sentence} {second.sentence}",
        [*first.tests, *second.tests],
        has_reservation=first.has_reservation or second.has_reservation,
    )


def measured(sentence: str, holds: bool, has_reservation: bool = False) -> Evidence:
    return Evidence(sentence, rule=lambda _: holds, has_reservation=has_reservation)
