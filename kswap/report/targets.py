"""Time to a target: how often runs came within a gap of the optimum, and how soon.

The expected running time (Auger and Hansen, 2005) is all the time that a cell's runs spent before
they reached the target or gave up, divided by the number that reached it. It is the mean time to
success if a failed run is started again.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from kswap.formats.files.csv_text import as_text
from kswap.report.charts import (
    Chart,
    as_label,
    label,
    legend_below,
    only_some,
    panels,
    styles,
    use_log_scale,
)
from kswap.report.experiment import Experiment
from kswap.report.formats import Table, lowest_in_bold
from kswap.report.run_figures import keep_table
from kswap.report.selection import Columns
from kswap.report.tables import upright
from kswap.result_folder.records import target_length
from kswap.system.stopper import reaches

STANDARD_GAPS = (5.0, 1.0, 0.1, 0.0)  # percent
_TIMES_FILE = "first_within.csv"
_TIME_COLUMNS = [f"seconds_to_{gap:g}_pct" for gap in STANDARD_GAPS]
_SOONEST = 1e-4  # seconds; runs.csv can tell no less


def _clock(experiment: Experiment) -> str:
    """Return the histories' clock, unless the runs stopped at the target and so tell its time."""
    is_from_histories = experiment.manifest.config.target is None
    return experiment.history_clock if is_from_histories else experiment.timing.clock


def attempts(experiment: Experiment, out: Path) -> pd.DataFrame:
    """Return a row for each run and gap: whether it `reached` that, and the `seconds` it spent.

    Without a target it needs every run's history, or else the table that the last report drew from
    them. With neither it is empty, since no run may be left out. All seconds are on one clock, and
    so are unknown for a failed run that has no wall-clock time.
    """
    runs, target = experiment.runs, experiment.manifest.config.target
    keys = runs[["instance", "variant"]]
    whole = runs["history_end" if target is None else "seconds"]
    if target is not None:  # the runs stopped there
        reached = reaches(runs["length"], target_length(runs["baseline"], target))
        return keys.assign(gap=target, reached=reached, seconds=whole, is_trivial=False)
    times, met_at_once = _times_in_histories(experiment)
    times = _saved_times(experiment) if times is None else times
    if times is None:
        return keys.assign(gap=0.0, reached=False, seconds=0.0, is_trivial=False).iloc[:0]
    table = pd.concat([_marks(runs), times], axis=1)
    keep_table(experiment, out / _TIMES_FILE, table.to_csv(index=False, lineterminator="\n"))
    for_gaps = [
        keys.assign(
            gap=gap,
            reached=first.notna(),
            seconds=first.fillna(whole),
            is_trivial=gap in met_at_once,
        )
        for gap, (_, first) in zip(STANDARD_GAPS, times.items(), strict=True)
    ]
    return pd.concat(for_gaps, ignore_index=True)


def _times_in_histories(experiment: Experiment) -> tuple[pd.DataFrame | None, set[float]]:
    """Return when each run first came within each gap, and the gaps that every first tour met."""
    rows, met_at_once = [], set(STANDARD_GAPS)
    for _, run in experiment.runs.iterrows():
        if not (history := experiment.history(run)):
            return None, set()
        seconds, lengths = history
        within = [reaches(lengths, target_length(run["baseline"], gap)) for gap in STANDARD_GAPS]
        met_at_once &= {gap for gap, steps in zip(STANDARD_GAPS, within, strict=True) if steps[0]}
        rows.append([max(0.0, seconds[steps][0]) if steps.any() else math.nan for steps in within])
    return pd.DataFrame(rows, columns=_TIME_COLUMNS), met_at_once


def _saved_times(experiment: Experiment) -> pd.DataFrame | None:
    marks = _marks(experiment.runs)
    with suppress(OSError, ValueError, KeyError):
        saved = pd.read_csv(experiment.folder / "report" / _TIMES_FILE, dtype=str)
        if len(found := marks.merge(saved)) == len(marks):
            return found[_TIME_COLUMNS].astype(float)
    return None


def _marks(runs: pd.DataFrame) -> pd.DataFrame:
    """Return what shows that a saved table is still that of these runs."""
    names = runs[["member", "variant"]].map(as_text).rename(columns={"member": "instance"})
    numbers = runs[["repeat", "length", "baseline"]].map("{:.15g}".format)
    return names.join(numbers.rename(columns={"baseline": "optimum"}))


def summary(tried: pd.DataFrame) -> pd.DataFrame:
    """Return the `runs`, those that `reached`, and the `expected` time, by gap and cell."""
    cells = tried.groupby(["gap", "instance", "variant"], sort=False).agg(
        runs=("reached", "size"),
        reached=("reached", "sum"),
        seconds=("seconds", lambda seconds: seconds.to_numpy().sum()),  # unknown if any is
    )
    expected = (cells["seconds"] / cells["reached"]).where(cells["reached"] > 0, math.inf)
    return cells.assign(expected=expected)


def all_cells(cells: pd.DataFrame) -> Table:
    header = ["Gap (%)", "Instance", "Variant", "Runs", "Reached", "Share", "Expected time (s)"]
    rows = []
    for gap, name, variant, runs, reached, _, time in cells.reset_index().to_numpy().tolist():
        share, expected = f"{reached / runs:.4g}", "" if math.isnan(time) else f"{time:.6g}"
        rows.append([f"{gap:g}", name, variant, str(runs), str(reached), share, expected])
    return Table("Time to a target", header, rows)


def by_gap(experiment: Experiment, cells: pd.DataFrame, columns: Columns) -> Iterator[Table]:
    found, variants = cells.to_dict("index"), columns.shown

    def entry(*key: object) -> str:
        if not (cell := found.get(key)):
            return ""
        time = f"{cell['expected']:.3g}".replace("inf", "never").replace("nan", "unknown")
        return f"{time} ({cell['reached']}/{cell['runs']})"

    set_up = "with" if experiment.timing.includes_set_up else "without"
    notes = [
        f"That is all the {_clock(experiment)} time that the runs spent, {set_up} their set-up, "
        "divided by the number that reached the target. Brackets hold the share that did."
        + only_some(variants, experiment.variants, "variants", "targets.csv")
    ]
    if cells["expected"].isna().any():
        notes.append("It is unknown where a run that gave up has no wall-clock time in runs.csv.")
    for gap in cells.index.unique("gap"):
        rows = [
            [name, *lowest_in_bold([entry(gap, name, variant) for variant in variants])]
            for name in experiment.instances
        ]
        caption = f"Expected running time (s) to come {_in_words(experiment, gap)}"
        yield upright(Table(caption, ["Instance", *variants], rows, notes), columns)
        notes = []


def share_against_time(
    experiment: Experiment, tried: pd.DataFrame, variants: list[str]
) -> Iterator[Chart]:
    if tried.empty:
        return
    figure, axes = panels(tried["gap"].nunique(), 3.6)
    tried = tried.assign(seconds=tried["seconds"].clip(lower=_SOONEST))
    first, lines = np.nanmin([*tried["seconds"], 1.0]) / 1.2, {}
    for ax, (gap, runs) in zip(axes, tried.groupby("gap", sort=False), strict=True):
        for variant, style in zip(variants, styles(), strict=False):
            if len(own := runs[runs["variant"] == variant]):
                lines[variant] = _draw_share(ax, own, first, style)
        x_label = f"{_clock(experiment)} time (s)"
        use_log_scale(label(ax, x_label, "runs that have reached it (%)"), "x")
        ax.set(ylim=(-3, 103))
        ax.set_title(fill(_in_words(experiment, gap).capitalize(), 55), fontsize=11)
    legend_below(figure, {as_label(name): line for name, line in lines.items()})
    caption = "The share of all runs that have reached the target, against time. "
    if tried["seconds"].notna().all():
        caption += "A curve ends with its last run. A large cross marks the median time at which "
        caption += "its failed runs were cut off, and beyond it the share may be too low."
    else:
        caption += (
            "Some failed runs have no wall-clock time, so a curve may end with its last success."
        )
    caption += only_some(lines, experiment.variants, "variants", "targets.csv")
    yield Chart("time_to_target", caption, figure)


def _draw_share(ax: Axes, runs: pd.DataFrame, first: float, style: dict[str, Any]) -> Line2D:
    """Draw a variant's curve, with a cross for its censored runs (Hansen and others, 2021)."""
    successes = np.sort(runs.loc[runs["reached"], "seconds"])
    moments = [first, *successes, np.nanmax([first, *runs["seconds"]])]

    def share_by(seconds: Any) -> Any:
        return 100 * successes.searchsorted(seconds, "right") / len(runs)

    (line,) = ax.step(moments, share_by(moments), where="post", markevery=0.15, **style)
    if len(cut_offs := runs.loc[~runs["reached"], "seconds"].dropna()):
        median = cut_offs.median()
        ax.plot(median, share_by(median), "x", color=style["color"], markersize=13, mew=2)
    return line


def _in_words(experiment: Experiment, gap: object) -> str:
    yardstick = experiment.measured_from
    return f"within {gap:g}% of {yardstick}" if gap else f"to {yardstick}"
