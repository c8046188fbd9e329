"""Time to a target: how often runs came within a gap of the optimum, and how soon.

The expected running time (Auger and Hansen, 2005) is all the time that a cell's runs spent before
they reached the target or gave up, divided by the number that reached it. It is the mean time to
success if a failed run is started again.
"""

import csv
import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from kswap.errors import InputError
from kswap.formats.csv_text import as_text
from kswap.report.charts import Chart, label, panels, styles, use_log_scale
from kswap.report.experiment import Experiment
from kswap.report.formats import Table
from kswap.result_folder.records import target_length
from kswap.system.files import write_atomically
from kswap.system.stopper import reaches

STANDARD_GAPS = (5.0, 1.0, 0.1, 0.0)  # percent
_TIMES_FILE = "first_within.csv"
_TIME_COLUMNS = [f"seconds_to_{gap:g}_pct" for gap in STANDARD_GAPS]
_SOONEST = 1e-4  # seconds; runs.csv can tell no less


def attempts(experiment: Experiment, out: Path) -> pd.DataFrame:
    """Return a row for each run and gap: whether it `reached` that, and the `seconds` it spent.

    Without a target it needs every run's history, or else the table that the last report drew from
    them. With neither it is empty, since no run may be left out.
    """
    runs, target = experiment.runs, experiment.manifest.config.target
    keys = runs[["instance", "variant"]]
    if target is not None:  # the runs stopped there
        reached = reaches(runs["length"], target_length(runs["baseline"], target))
        return keys.assign(gap=target, reached=reached, seconds=runs["cpu_seconds"])
    times = _times_in_histories(experiment)
    times = _saved_times(experiment) if times is None else times
    if times is None:
        return keys.assign(gap=0.0, reached=False, seconds=0.0).iloc[:0]
    table = pd.concat([_marks(runs), times], axis=1)
    write_atomically(out / _TIMES_FILE, table.to_csv(index=False, lineterminator="\n"))
    for_gaps = [
        keys.assign(gap=gap, reached=first.notna(), seconds=first.fillna(runs["cpu_seconds"]))
        for gap, (_, first) in zip(STANDARD_GAPS, times.items(), strict=True)
    ]
    return pd.concat(for_gaps, ignore_index=True)


def _times_in_histories(experiment: Experiment) -> pd.DataFrame | None:
    """Return when each run first came within each gap, if it ever did."""
    rows = []
    for _, run in experiment.runs.iterrows():
        if not (file := experiment.run_file(run, ".csv")):
            return None
        seconds, lengths = _history(file)
        within = (reaches(lengths, target_length(run["baseline"], gap)) for gap in STANDARD_GAPS)
        rows.append([max(0.0, seconds[steps][0]) if steps.any() else math.nan for steps in within])
    return pd.DataFrame(rows, columns=_TIME_COLUMNS)


def _saved_times(experiment: Experiment) -> pd.DataFrame | None:
    marks = _marks(experiment.runs)
    with suppress(OSError, ValueError, KeyError):
        saved = pd.read_csv(experiment.folder / "report" / _TIMES_FILE, dtype=str)
        if saved[list(marks)].to_numpy().tolist() == marks.to_numpy().tolist():
            return saved[_TIME_COLUMNS].astype(float)
    return None


def _marks(runs: pd.DataFrame) -> pd.DataFrame:
    """Return what shows that a saved table is still that of these runs."""
    names = runs[["member", "variant"]].map(as_text).rename(columns={"member": "instance"})
    numbers = runs[["own_repeat", "length", "baseline"]].map("{:.15g}".format)
    return names.join(numbers.rename(columns={"own_repeat": "repeat", "baseline": "optimum"}))


def _history(file: Path) -> tuple[np.ndarray, np.ndarray]:
    try:
        with file.open(newline="", encoding="utf-8-sig") as text:
            steps = [(float(row["seconds"]), float(row["length"])) for row in csv.DictReader(text)]
        seconds, lengths = np.array(steps).T
    except (ValueError, KeyError, TypeError, csv.Error):
        raise InputError(f"{file} is damaged. Delete it, and the report does without.") from None
    return seconds, lengths


def summary(tried: pd.DataFrame) -> pd.DataFrame:
    """Return the `runs`, those that `reached`, and the `expected` time, by gap and cell."""
    cells = tried.groupby(["gap", "instance", "variant"], sort=False).agg(
        runs=("reached", "size"), reached=("reached", "sum"), seconds=("seconds", "sum")
    )
    return cells.assign(expected=(cells["seconds"] / cells["reached"]).fillna(math.inf))


def all_cells(cells: pd.DataFrame) -> Table:
    header = ["Gap (%)", "Instance", "Variant", "Runs", "Reached", "Share", "Expected time (s)"]
    rows = [
        [f"{gap:g}", name, variant, str(runs), str(reached), f"{reached / runs:.4g}", f"{time:.6g}"]
        for gap, name, variant, runs, reached, _, time in cells.reset_index().to_numpy().tolist()
    ]
    return Table("Time to a target", header, rows)


def by_gap(experiment: Experiment, cells: pd.DataFrame, variants: list[str]) -> Iterator[Table]:
    found = cells.to_dict("index")

    def entry(*key: object) -> str:
        if not (cell := found.get(key)):
            return ""
        time = f"{cell['expected']:.3g}" if cell["reached"] else "never"
        return f"{time} ({cell['reached']}/{cell['runs']})"

    notes = [
        "That is all the time that the runs spent, without their set-up, divided by the number "
        "that reached the target. Brackets hold the share that did."
    ]
    if experiment.without_optimum:
        notes.append("Where no optimum is known, the target is measured as Table 1's deviation is.")
    for gap in cells.index.unique("gap"):
        rows = [[name, *(entry(gap, name, v) for v in variants)] for name in experiment.instances]
        caption = f"Expected running time (s) to come {_in_words(gap)}"
        yield Table(caption, ["Instance", *variants], rows, notes)
        notes = []


def share_against_time(tried: pd.DataFrame, variants: list[str]) -> Iterator[Chart]:
    if tried.empty:
        return
    figure, axes = panels(tried["gap"].nunique(), 3.6)
    times = tried["seconds"].clip(lower=_SOONEST)
    first, last, lines = times.min() / 1.2, times.max() * 1.2, {}
    for ax, (gap, runs) in zip(axes, tried.groupby("gap", sort=False), strict=True):
        for variant, style in zip(variants, styles(), strict=False):
            own = runs[runs["variant"] == variant]
            if len(own):
                moments = [first, *sorted(times[own.index[own["reached"]]]), last]
                shares = np.minimum(np.arange(len(moments)), len(moments) - 2) / len(own)
                (lines[variant],) = ax.step(
                    moments, 100 * shares, where="post", markevery=0.15, **style
                )
        use_log_scale(label(ax, "time (s)", "runs that have reached it (%)"), "x")
        ax.set(title=_in_words(gap).capitalize(), ylim=(-3, 103))
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=3, fontsize=8)
    caption = "The share of all runs that have reached the target, against time."
    yield Chart("time_to_target", caption, figure)


def _in_words(gap: object) -> str:
    return f"within {gap:g}% of the optimum" if gap else "to the optimum"
