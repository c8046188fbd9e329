"""Paired tests of quality and time: of each variant against a baseline, or of all pairs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from kswap.report.experiment import Experiment
from kswap.report.formats import Strong, Table
from kswap.report.statistics import (
    FEWEST_UNITS,
    LEVEL,
    QUALITY,
    TIME,
    Contrast,
    contrast,
    correct,
    paired,
)

_MOST_PAIRS_SHOWN = 28
TOO_SHORT = "too short"
UNIT = (
    "Runs are paired by instance and seed. The unit is the instance, with its repeats averaged. "
    "With one instance, the repeats are the units, and the result speaks of that instance alone."
)
COUNTS = (
    "A difference counts if its interval leaves out zero, or one for a ratio, and Wilcoxon's "
    f"two-sided test gives p < 0.05. That takes at least {FEWEST_UNITS} units. A difference that "
    "does not count is no evidence of equality."
)


def pairwise(
    experiment: Experiment,
    best_first: list[str],
    planned: Sequence[Contrast] = (),
    baseline: str | None = None,
) -> Table:
    """Return pairwise.csv. `planned` tests are already corrected, and keep their p."""
    names = list(dict.fromkeys([*best_first, *experiment.variants]))
    pairs = [(second, first) for first, second in combinations(names, 2)]
    if baseline:
        pairs, planned = [(name, baseline) for name in names if name != baseline], ()
    gaps, times = (_tests(experiment, pairs, measure) for measure in (QUALITY, TIME))
    settled = {test.question: test.p for test in planned}
    all_tests = [*gaps.values(), *times.values()]
    correct([test for test in all_tests if test.question not in settled])
    for test in all_tests:
        test.p = settled.get(test.question, test.p)

    failed = experiment.failed.groupby("variant")["member"].agg(set).to_dict()
    header = ["Variant", "Against", "Pairs", "Deviation (points)", "95% interval", "p"]
    header += ["Time (ratio)", "95% interval", "p", "Unit"]
    rows = []
    for pair, gap in gaps.items():
        is_sound = not failed.keys() & pair  # or else the test has not seen its worst runs
        time = _figures(times[pair], is_sound) if pair in times else [TOO_SHORT, "", ""]
        rows.append([*pair, str(len(gap.units)), *_figures(gap, is_sound), *time, unit_of(gap)])
        if baseline:
            rows[-1] += map(str, _wins_ties_and_losses(experiment, gap, failed))
    if baseline:
        header += ["Wins", "Ties", "Losses"]

    family = "the comparisons with the baseline" if baseline else "the pairs"
    correction = f"The p-values have Holm's correction over {family}, for each measure apart."
    if any(test.question in settled for test in all_tests):
        correction += " The pairs that the paper's claims name are corrected among those claims."
    most_units = max((len(test.units) for test in gaps.values()), default=0)
    if len(rows) * 2.0 ** (1 - most_units) >= LEVEL and not settled:
        correction += " Here no p can fall below 0.05: run more instances, or fewer variants."
    notes = [UNIT, f"{COUNTS} Those that count are in bold.", correction]
    if failed:
        notes.append("A test leaves failed runs out, so none counts for a variant that had any.")
    is_short = any(
        len(times[p].gaps) < len(g.gaps) if p in times else True for p, g in gaps.items()
    )
    if is_short and not experiment.has_equal_times:
        notes.append(
            f"Times below {experiment.timing.shortest_testable:.2g} s are too short for their "
            "clock, so the tests of time leave those instances out."
        )
    if left_out := len(pairs) - len(rows):
        notes.append(f"Another {left_out} pairs share too few instances. table1.csv has all cells.")
    caption = f"Paired tests against {baseline}" if baseline else "Paired tests"
    return Table(caption, header, rows, notes, text_columns=2)


def _tests(
    experiment: Experiment, pairs: list[tuple[str, str]], measure: str
) -> dict[tuple[str, str], Contrast]:
    wide, fewest = paired(experiment.runs, measure), min(2, experiment.runs["member"].nunique())
    tests = {pair: contrast(wide, *pair, measure) for pair in pairs}
    return {pair: test for pair, test in tests.items() if test and len(test.instances) >= fewest}


def _wins_ties_and_losses(
    experiment: Experiment, gap: Contrast, failed: dict[Any, Any]
) -> tuple[int, int, int]:
    """Count the units. On an instance where a variant had a failed run, it is the worse."""
    ours, theirs = (failed.get(name, set()) for name in (gap.first, gap.second))
    signs = list(np.sign(gap.units[~gap.units.index.isin(ours | theirs, level="member")]))
    tried = pd.concat(
        [table[["variant", "member"]] for table in (experiment.runs, experiment.failed)]
    )
    first, second = (
        set(tried.loc[tried["variant"] == name, "member"]) for name in (gap.first, gap.second)
    )
    signs += [(member in ours) - (member in theirs) for member in (ours | theirs) & first & second]
    return signs.count(-1), signs.count(0), signs.count(1)


def unit_of(test: Contrast) -> str:
    return "instance" if len(test.instances) > 1 else "repeat"


def _figures(test: Contrast, is_sound: bool) -> list[str]:
    mean, interval, p = test.figures
    return [Strong(mean) if is_sound and (test.is_lower or test.is_higher) else mean, interval, p]


def shortened(pairs: Table) -> Table:
    """Keep a long table of pairs to those with the best variant."""
    if len(pairs.rows) <= _MOST_PAIRS_SHOWN or len({row[1] for row in pairs.rows}) == 1:
        return pairs
    rows = [row for row in pairs.rows if row[1] == pairs.rows[0][1]]
    note = f"These are the tests against the best. pairwise.csv has all {len(pairs.rows)} pairs."
    return replace(pairs, rows=rows, notes=[note, *pairs.notes])
