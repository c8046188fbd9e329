"""What runs can say for or against a claim: it holds, it does not, or they cannot tell."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from kswap.report.experiment import Experiment, is_of
from kswap.report.statistics import QUALITY, Contrast, contrast, paired, student
from kswap.result_folder.cells import Setting

HOLDS, IN_PART, CANNOT_TELL, FAILS = OUTCOMES = (
    "Holds",
    "Holds in part",
    "Cannot tell",
    "Does not hold",
)
UNTESTED = "Not tested"
_MOST_NAMED = 8  # instances that go the other way


class Evidence(NamedTuple):
    outcome: str
    sentence: str
    aside: str = ""  # what a reader of the verdict alone must know


@dataclass(frozen=True, kw_only=True)
class Claim:
    number: str
    gist: str  # for the report's first lines
    statement: str
    has_margin: bool = False  # a number of ours stands for the paper's words
    config: str = "table1"  # the bundled one that tests it
    # All claims' tests are corrected together, before any claim is weighed.
    tests: Callable[[Experiment], list[Contrast]] = lambda experiment: []
    weigh: Callable[[Experiment, list[Contrast]], Evidence | None]  # None if it is not tested


def paired_tests(
    runs: pd.DataFrame, pairs: Iterable[tuple[Setting, Setting]], measure: str = QUALITY
) -> list[Contrast]:
    """Test each pair of settings that have runs in common."""
    tests = []
    for pair in pairs:
        first, second = (runs[is_of(runs, setting)] for setting in pair)
        if len(first) and len(second):
            names = first["variant"].iloc[0], second["variant"].iloc[0]
            tests.append(contrast(paired(pd.concat([first, second]), measure), *names, measure))
    return [test for test in tests if test]


def lower(*sentences: str) -> Callable[[Experiment, list[Contrast]], Evidence | None]:
    """Make the rule that each test's first variant is lower. Its figures take the place of {}."""

    def weigh(_: Experiment, tests: list[Contrast]) -> Evidence | None:
        return (
            all_of(list(map(is_lower, tests, sentences))) if len(tests) == len(sentences) else None
        )

    return weigh


def is_lower(test: Contrast, sentence: str) -> Evidence:
    """Also name the instances that go the other way, which a test over all of them would hide."""
    sentence, clear = sentence.format(test.in_words), clearly_higher(test)
    against = [str(name) for name, gap in test.units.items() if gap > 0 and name not in clear]
    if len(test.instances) > 1:
        if clear:
            sentence += f" It goes clearly the other way on {_listed(clear)}."
        if against:
            sentence += f" It leans the other way on {_listed(against)}."
    if test.is_lower:
        return Evidence(IN_PART if clear else HOLDS, sentence)
    return Evidence(FAILS if test.is_higher else CANNOT_TELL, sentence)


def _listed(instances: list[str]) -> str:
    return ", ".join(instances) if len(instances) <= _MOST_NAMED else f"{len(instances)} instances"


def clearly_higher(test: Contrast) -> list[str]:
    """Return the instances on which the first variant is higher by more than their own interval."""
    gaps = test.gaps.groupby(level="member", sort=False)
    means = gaps.mean()
    return list(means.index[means > student(gaps.size() - 1) * gaps.sem()])


def within(low: float, high: float, least: float, most: float) -> str:
    """Judge by a figure's interval, which may be NaN, whether it is from `least` to `most`."""
    if least <= low and high <= most:
        return HOLDS
    return FAILS if high < least or low > most else CANNOT_TELL


def all_of(parts: Sequence[Evidence]) -> Evidence:
    """A claim of several parts is as weak as its weakest."""
    outcome = max((part.outcome for part in parts), key=OUTCOMES.index)
    return Evidence(outcome, " ".join(part.sentence for part in parts))
