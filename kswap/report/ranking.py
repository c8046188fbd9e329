"""Rank the variants over the instances, and test whether the ranks differ (Demšar, 2006)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kswap.report.charts import DEVIATION, SECONDS, Chart, as_label, new_axes, styles, use_log_scale
from kswap.report.experiment import Experiment
from kswap.report.formats import Table, lowest_in_bold
from kswap.report.selection import Columns
from kswap.report.statistics import (
    LEVEL,
    QUALITY,
    by_unit,
    critical_difference,
    friedman,
    half_interval,
    paired,
    units_in_words,
)

_MOST_DRAWN = 20
_SHORTEST_SECONDS = 1e-4


class Ranking(NamedTuple):
    standings: pd.DataFrame  # a row for each ranked variant, best first
    ranks: pd.DataFrame  # a row for each unit, and a column for each of those
    units: str  # in words


def rank(experiment: Experiment, columns: Columns) -> Ranking:
    """Rank the variants over the runs that they share.

    Those take part that ran on most instances of the wanted variants, or else of the widest. One
    that failed on an instance is last there.
    """
    sizes = experiment.cells["n"].groupby(level="instance").max()
    failed = experiment.failed.assign(**{QUALITY: np.inf}, n=lambda f: f["instance"].map(sizes))
    runs = pd.concat([experiment.runs, failed]) if len(failed) else experiment.runs
    ran_on = runs.groupby("variant")["member"].agg(frozenset)
    wanted = [ran_on[name] for name in columns.wanted if name in ran_on]
    field = (wanted and frozenset.intersection(*wanted)) or max(ran_on, key=len)
    ranked = [name for name, own in ran_on.items() if 2 * len(own & field) > len(field)]
    runs = runs[runs["variant"].isin(ranked)].astype({"n": float, "repeat": float})
    shared = paired(runs, QUALITY).dropna()
    if shared.empty:
        return Ranking(shared, shared, "")
    has_failed = by_unit(np.isinf(shared)) > 0
    deviation = by_unit(shared.replace(np.inf, 0.0)).mask(has_failed)
    ranks = deviation.rank(axis=1, na_option="bottom")
    seconds = runs.pivot(index=["member", "repeat"], columns="variant", values="seconds")
    log_seconds = by_unit(np.log(seconds.loc[shared.index].clip(lower=_SHORTEST_SECONDS)))
    standings = pd.DataFrame(
        {
            "rank": ranks.mean(),
            "deviation": deviation.mean(skipna=False),
            "interval": deviation.apply(lambda column: half_interval(column.to_numpy())),
            "seconds": np.exp(log_seconds.mean()).mask(has_failed.any()),
        }
    )
    standings = standings.sort_values(["rank", "deviation"], kind="stable")
    return Ranking(standings, ranks[standings.index], units_in_words(shared))


def as_table(experiment: Experiment, ranking: Ranking, columns: Columns) -> Table:
    """Return ranks.csv. A variant of the page that could not be ranked has a row all the same."""
    unranked = [name for name in columns.shown if name not in ranking.standings.index]
    standings = ranking.standings.reindex([*ranking.standings.index, *unranked])
    failures = experiment.cells["failures"].groupby(level="variant").sum()

    def column(key: str, form: str) -> list[str]:
        return ["" if pd.isna(value) else format(value, form) for value in standings[key]]

    figures = {
        "Variant": list(standings.index),
        "Mean rank": lowest_in_bold(column("rank", ".2f")),
        "Deviation (%)": lowest_in_bold(column("deviation", ".3f")),
        "95% interval (+/-)": column("interval", ".3f"),
        "Time (s)": lowest_in_bold(column("seconds", ".3g")),
        "Failures": [str(failures[name]) for name in standings.index],
    }
    notes = [
        f"Ranks and intervals are over {ranking.units}, from the runs that these variants share.",
        "The best of each column is in bold.",
    ]
    if not experiment.has_equal_times:
        timing = experiment.timing
        notes.append(f"Times are geometric means of the {timing.clock} time of {timing.span}.")
    if failures.any():
        notes.append(
            "A variant ranks last on an instance where a run failed, and then has no mean."
        )
    if (planned := len(experiment.variants)) > len(ranking.standings):
        notes.append(
            f"Only {len(ranking.standings)} of the {planned} variants ran on enough of the same "
            "instances to be ranked. table1.csv has all."
        )
    if _suits_friedman(ranking, columns):
        statistic, p = friedman(ranking.ranks)
        verdict = "differ" if p < LEVEL else "cannot be told apart"
        notes.append(
            f"By Friedman's test, the ranks {verdict} (chi-squared = {statistic:.1f} with "
            f"{len(ranking.standings) - 1} degrees of freedom, p = {p:.2g})."
        )
    rows = list(map(list, zip(*figures.values(), strict=True)))
    return Table("Variants, best first", list(figures), rows, notes)


def to_draw(ranking: Ranking, columns: Columns, among: list[str], most: int) -> list[str]:
    """Return those of some variants that a figure keeps: the wanted ones, and then the best."""
    by_merit = [columns.baseline, *columns.wanted, *ranking.standings.index, *among]
    kept = [name for name in dict.fromkeys(by_merit) if name in among][:most]
    return [name for name in among if name in kept]


def _suits_friedman(ranking: Ranking, columns: Columns) -> bool:
    return columns.baseline is None and len(ranking.standings) >= 3 and len(ranking.ranks) >= 2


def cliques(mean_ranks: list[float], difference: float) -> list[tuple[int, int]]:
    """Return the ends of each longest run of rising ranks that lie within a difference."""
    found: list[tuple[int, int]] = []
    for first, low in enumerate(mean_ranks):
        last = int(np.searchsorted(mean_ranks, low + difference, "right")) - 1
        if last > first and (not found or last > found[-1][1]):
            found.append((first, last))
    return found


def critical_difference_diagram(ranking: Ranking, columns: Columns) -> Iterator[Chart]:
    if not _suits_friedman(ranking, columns):
        return
    count, p = len(ranking.standings), friedman(ranking.ranks)[1]
    difference = critical_difference(count, len(ranking.ranks))
    names = to_draw(ranking, columns, list(ranking.standings.index), _MOST_DRAWN)
    means = ranking.standings.loc[names, "rank"].tolist()
    bars = cliques(means, difference) if p < LEVEL else [(0, len(names) - 1)]
    half = (len(names) + 1) // 2
    depth = 0.5 * len(bars) + 1 + half
    figure = Figure(figsize=(9.5, 1.1 + 0.24 * depth), layout="constrained")
    ax = figure.add_subplot(xlim=(1, count), ylim=(depth, 0), yticks=[], xlabel="mean rank")
    ax.xaxis.set(ticks_position="top", label_position="top")
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    for place, (name, mean) in enumerate(zip(names, means, strict=True)):
        is_left = place < half
        edge = 1 if is_left else count
        level = 0.5 * len(bars) + 1 + (place if is_left else len(names) - 1 - place)
        ax.plot([mean, mean, edge], [0, level, level], color="#555555", lw=0.8, clip_on=False)
        text = f" {as_label(name)} ({mean:.2f}) "
        ax.text(edge, level, text, ha="right" if is_left else "left", va="center", fontsize=9)
    for level, (first, last) in enumerate(bars, start=1):
        ends = means[first], means[last]
        ax.plot(ends, [0.5 * level] * 2, "k", lw=3.5, solid_capstyle="round", clip_on=False)
    caption = (
        f"Critical-difference diagram over {ranking.units}. A bar joins variants that cannot be "
        f"told "
        f"apart: Nemenyi's test needs mean ranks that differ by {difference:.2f}, and Friedman's "
        f"test gives p = {p:.2g}.{_left_out(names, ranking)}"
    )
    yield Chart("critical_difference", caption, figure)


def gap_against_time(experiment: Experiment, ranking: Ranking, columns: Columns) -> Iterator[Chart]:
    table = ranking.standings.dropna(subset="deviation")
    table = table.loc[to_draw(ranking, columns, list(table.index), _MOST_DRAWN)]
    if experiment.has_equal_times or len(table) < 2:
        return
    x_label = f"{SECONDS.format(experiment.timing.clock)}, geometric mean"
    figure, ax = new_axes(x_label, DEVIATION, width=9.5)
    for (name, row), style in zip(table.iterrows(), styles(), strict=False):
        error = None if pd.isna(row["interval"]) else row["interval"]
        ax.errorbar(
            row["seconds"], row["deviation"], error, label=as_label(str(name)), capsize=2, **style
        )
    if table["seconds"].max() > 8 * table["seconds"].min():
        use_log_scale(ax, "x")
    else:
        ax.set_xlim(0, 1.15 * table["seconds"].max())
    figure.legend(loc="outside right upper", fontsize=8)
    caption = (
        f"Deviation against time for the ranked variants, with 95% intervals over {ranking.units}. "
        "Lower left is better. The paired tests are sharper than these intervals."
    )
    yield Chart("gap_by_time", caption + _left_out(list(table.index), ranking), figure)


def _left_out(names: list[str], ranking: Ranking) -> str:
    count = len(ranking.standings)
    return (
        f" It shows {len(names)} of the {count}, and ranks.csv has all."
        if len(names) < count
        else ""
    )
