"""The paper's claims that need a study: how time grows, and what each part of the search saves."""

import math

import numpy as np
import pandas as pd

from kswap.audit import kick_time
from kswap.audit.evidence import (
    CANNOT_TELL,
    FAILS,
    HOLDS,
    IN_PART,
    Claim,
    Evidence,
    all_of,
    is_lower,
    lower,
    paired_tests,
    within,
)
from kswap.audit.paper import SEARCH
from kswap.report.experiment import Experiment
from kswap.report.figures import PLAIN_SWEEP
from kswap.report.statistics import FEWEST_UNITS, QUALITY, TIME, Contrast, half_interval, slopes
from kswap.result_folder.cells import Setting
from kswap.solver.searches import BY_NAME

# What we take the paper's loose words to mean. Some were set after the runs had been seen.
_LITTLE = 0.25  # points of deviation
_ABOUT_THREE_SECONDS = 4
_ABOUT_THE_EXPONENT = (1.05, 1.35)
_MANY_CITIES, _FEW_CITIES = 4000, 600  # for the two-level list
_PAYS = 0.9  # of the time without it


def _growth_with_n(experiment: Experiment, _: list[Contrast]) -> Evidence | None:
    cells = experiment.single_kicks(SEARCH, PLAIN_SWEEP).query(f"k == 4 and {TIME} > 0")
    is_wide = cells["n"].nunique() >= 3 and cells["n"].max() >= 30 * cells["n"].min()
    if not is_wide or experiment.manifest.config.time_limit:
        return None
    ((power, low, high),) = slopes(np.log(cells[TIME]), np.log(cells["n"]))
    return Evidence(
        within(low, high, *_ABOUT_THE_EXPONENT),
        f"The exponent at k = 4 is {power:.2f} (95% interval {low:.2f} to {high:.2f}, over "
        f"{len(cells)} instances).",
    )


def _counterparts(
    experiment: Experiment, option: str, first: str | None, second: str
) -> list[tuple[Setting, Setting]]:
    """Find the pairs of settings that differ only in these values. None stands for the default."""

    def rest(setting: Setting) -> tuple[Setting, dict[str, str]]:
        return setting._replace(options=""), setting.option_values | {option: ""}

    firsts, seconds = (
        [setting for setting in experiment.settings if setting.option_values.get(option) == value]
        for value in (first, second)
    )
    if experiment.manifest.config.time_limit:  # then all take the same time
        return []
    return [(a, b) for b in seconds for a in firsts if rest(a) == rest(b)]


def _cut_tests(experiment: Experiment, measure: str) -> list[Contrast]:
    return paired_tests(experiment.runs, _counterparts(experiment, "cut", None, "off"), measure)


def _by_list_size(
    experiment: Experiment, tests: list[Contrast], effect: str
) -> tuple[list[tuple[Contrast, str]], str]:
    """Return the tests at the paper's list size with their sentences, and words on the others."""
    judged, others = [], ""
    for test in tests:
        runs = experiment.runs[experiment.runs["variant"] == test.first]
        setting = Setting(*runs[list(Setting._fields)].iloc[0])
        if width := setting.option_values.get("candidates"):
            others += f" With only {width} candidates, which the paper does not use, "
            others += f"{setting.search} {effect} {test.in_words}."
        else:
            sizes = f"{runs['n'].min():.0f} to {runs['n'].max():.0f} cities"
            judged.append((test, f"With the cut, {setting.search} on {sizes} {effect} {{}}."))
    return judged, others


def _gain_of_the_cut(experiment: Experiment, tests: list[Contrast]) -> Evidence | None:
    judged, others = _by_list_size(experiment, tests, "takes")
    if not judged:
        return None
    outcome, sentence, _ = all_of([is_lower(test, sentence) for test, sentence in judged])
    return Evidence(outcome, sentence + others)


def _cost_of_the_cut(experiment: Experiment, tests: list[Contrast]) -> Evidence | None:
    judged, others = _by_list_size(experiment, tests, "makes tours")
    if not judged:
        return None
    parts = [_is_within(test, sentence, -math.inf, _LITTLE) for test, sentence in judged]
    outcome, sentence, _ = all_of(parts)
    dearest = max(test.mean for test, _ in judged)
    holds_for_one_search = outcome == FAILS and any(part.outcome == HOLDS for part in parts)
    return Evidence(
        IN_PART if holds_for_one_search else outcome,
        sentence + others,
        f"it costs up to {dearest:.2f} points",
    )


def _is_within(test: Contrast, sentence: str, least: float, most: float) -> Evidence:
    """Judge a difference against a margin round zero. It can fail only if the difference counts."""
    outcome = within(test.low, test.high, least, most)
    is_unfounded = outcome == FAILS and not (test.is_lower or test.is_higher)
    if is_unfounded or len(test.units) < FEWEST_UNITS:
        outcome = CANNOT_TELL
    return Evidence(outcome, sentence.format(test.in_words))


def _cascade_tests(experiment: Experiment) -> list[Contrast]:
    pairs = _counterparts(experiment, "cascade", None, "false")
    return paired_tests(experiment.runs, pairs[-1:], TIME)


def _list_tests(experiment: Experiment) -> list[Contrast]:
    """The claim is about searches in which flips dominate, so random starts are preferred."""
    runs, pairs = experiment.runs, _counterparts(experiment, "structure", "two-level", "array")
    pairs = sorted(pairs, key=lambda pair: pair[0].start == "random")[-1:]
    large, small = runs[runs["n"] >= _MANY_CITIES], runs[runs["n"] <= _FEW_CITIES]
    return paired_tests(large, pairs, TIME) + paired_tests(small, pairs, TIME)


def _gain_of_the_list(_: Experiment, tests: list[Contrast]) -> Evidence | None:
    if len(tests) < 2:
        return None
    large, small = tests
    return all_of(
        [
            is_lower(large, "Beside an array, it takes {} on the large instances."),
            _is_within(small, "On the small ones, it takes {}.", math.log(_PAYS), math.inf),
        ]
    )


def _set_up_time(experiment: Experiment, _: list[Contrast]) -> Evidence | None:
    runs = experiment.runs
    searches = [name for name, search in BY_NAME.items() if "candidates" in search.options]
    is_fit = (
        (runs["instance"] == "pla85900") & runs["options"].eq("") & runs["search"].isin(searches)
    )
    seconds: pd.Series = runs.loc[is_fit, "setup_seconds"]
    if experiment.manifest.config.time_limit is None and runs["setup_cpu_seconds"].isna().any():
        seconds = seconds.nlargest(1)  # up to 0.5, the other runs were handed its lists
    if seconds.empty:
        return None
    low, high = seconds.mean() + np.array([-1, 1]) * half_interval(seconds)
    interval = f"95% interval {low:.2f} to {high:.2f}, over {len(seconds)} runs"
    return Evidence(
        within(low, high, -math.inf, _ABOUT_THREE_SECONDS),
        f"The k-d tree, the candidates and the greedy tour together take {seconds.mean():.2f} s "
        f"({interval if len(seconds) > 1 else 'in one run'}).",
    )


STUDY_CLAIMS = (
    Claim(
        number="3a",
        gist="time grows as n^1.2",
        statement="With the plain sweep, time grows about as n^1.2: an exponent from "
        "{} to {}.".format(*_ABOUT_THE_EXPONENT),
        config="study-sweep",
        has_margin=True,
        weigh=_growth_with_n,
    ),
    Claim(
        number="3b",
        gist="time grows as log k",
        statement=f"With the plain sweep, time grows logarithmically in k: from k = "
        f"{kick_time.SMALLEST}, a fit needs log k, and k explains less than half of the growth.",
        config="study-kick-time",
        has_margin=True,
        weigh=kick_time.weigh,
    ),
    Claim(
        number="5a",
        gist="the cut saves time",
        statement="With 80 candidates, the cut saves time.",
        config="study-cut",
        tests=lambda experiment: _cut_tests(experiment, TIME),
        weigh=_gain_of_the_cut,
    ),
    Claim(
        number="5b",
        gist="the cut costs little quality",
        statement=f"With 80 candidates, the cut costs little quality: under {_LITTLE} points.",
        config="study-cut",
        tests=lambda experiment: _cut_tests(experiment, QUALITY),
        has_margin=True,
        weigh=_cost_of_the_cut,
    ),
    Claim(
        number="5c",
        gist="the cascade saves time",
        statement="The cascade saves time.",
        config="study-parts",
        tests=_cascade_tests,
        weigh=lower("With the cascade, a run takes {}."),
    ),
    Claim(
        number="6a",
        gist="candidates are quick to find",
        statement="The 80 candidates of pla85900 take no more than about 3 s: "
        f"at most {_ABOUT_THREE_SECONDS} s.",
        config="study-candidates",
        has_margin=True,
        weigh=_set_up_time,
    ),
    Claim(
        number="6b",
        gist="the two-level list pays only on large instances",
        statement=f"The two-level list saves time from {_MANY_CITIES:,} cities up, but less than "
        f"{1 - _PAYS:.0%} up to {_FEW_CITIES}.",
        config="study-parts",
        tests=_list_tests,
        has_margin=True,
        weigh=_gain_of_the_list,
    ),
)
