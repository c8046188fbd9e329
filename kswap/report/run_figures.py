"""The figures that need more than runs.csv.

Each is drawn from a small table, which the report saves beside it. A copy of the folder that lacks
the runs' own files uses the table of its last report, as far as that agrees with runs.csv.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from kswap.formats.files.csv_text import as_text, csv_text
from kswap.formats.results.pictures import draw_tour
from kswap.formats.results.tours import read_tour
from kswap.model.instance import InstanceData
from kswap.model.route import Rows
from kswap.report.charts import (
    DEVIATION,
    Chart,
    as_label,
    label,
    legend_below,
    only_some,
    panels,
    styles,
    use_log_scale,
    use_log_scale_to_zero,
)
from kswap.report.experiment import Experiment
from kswap.system.files import write_atomically

_CURVES_FILE, _TOURS_FILE = "convergence.csv", "best_tours.csv"
_MOMENTS = 40  # in each curve
_PANELS = 4
_ALL_RUNS = "the folder runs/"


def _spread(names: list[str]) -> list[str]:
    """Choose a few instances from small to large."""
    picks = np.linspace(len(names) - 1, 0, _PANELS, endpoint=len(names) <= _PANELS).round()
    return [names[index] for index in sorted(set(picks.astype(int)))] if names else []


def _saved(experiment: Experiment, file: str, columns: list[str], **keys: str) -> pd.DataFrame:
    """Return the numbers in some rows of the last report's table. A damaged table has none."""
    with suppress(OSError, ValueError, KeyError):
        table = pd.read_csv(experiment.folder / "report" / file, dtype=str, keep_default_na=False)
        is_wanted = (table[list(keys)] == [*map(as_text, keys.values())]).all(axis=1)
        return table.loc[is_wanted, columns].astype(float)
    return pd.DataFrame(columns=columns)


def keep_table(experiment: Experiment, file: Path, text: str) -> None:
    """Save what a figure needs.

    A selection never replaces the whole, which may be the only copy.
    """
    if experiment.is_whole or not file.exists():
        write_atomically(file, text)


def convergence(experiment: Experiment, variants: list[str], out: Path) -> Iterator[Chart]:
    runs = experiment.runs[experiment.runs["variant"].isin(variants)]
    runs = runs[runs["instance"].isin(_spread(list(runs["instance"].unique())))]
    curves = {
        (str(name), str(variant)): curve
        for (name, variant), cell in runs.groupby(["instance", "variant"], sort=False)
        if len(curve := _mean_curve(experiment, cell))
    }
    if not curves:
        return
    rows = [
        (as_text(name), as_text(variant), int(count), seconds, length)
        for (name, variant), curve in curves.items()
        for count, seconds, length in curve.to_numpy().tolist()
    ]
    header = ("instance", "variant", "runs", "seconds", "length")
    keep_table(experiment, out / _CURVES_FILE, csv_text([header, *rows]))

    names = list(dict.fromkeys(name for name, _ in curves))
    figure, axes = panels(len(names), 3.2)
    lines = {}
    for name, ax in zip(names, axes, strict=True):
        for variant, style in zip(variants, styles(), strict=False):
            if (name, variant) in curves:
                curve = curves[name, variant]
                is_own = (runs["instance"] == name) & (runs["variant"] == variant)
                baseline = runs.loc[is_own, "baseline"].mean()  # a data set has many
                deviation = 100 * (curve["length"] - baseline) / abs(baseline or 1)
                (lines[variant],) = ax.plot(curve["seconds"], deviation, markevery=6, **style)
        use_log_scale(label(ax, f"{experiment.history_clock} time (s)", DEVIATION), "x")
        use_log_scale_to_zero(ax)
        ax.set_title(name, parse_math=False)
    legend_below(figure, {as_label(name): line for name, line in lines.items()})
    caption = (
        f"Convergence: the best tour so far against the time of {experiment.timing.span}, averaged "
    )
    caption += f"over the runs. Deviations are from {experiment.measured_from}."
    caption += only_some(names, experiment.instances, "instances", _ALL_RUNS)
    caption += only_some(lines, experiment.variants, "variants", _ALL_RUNS)
    yield Chart("convergence", caption, figure)


def _mean_curve(experiment: Experiment, runs: pd.DataFrame) -> pd.DataFrame:
    """Return the mean best length against time, over all the runs of a cell or else over none."""
    histories = [history for _, run in runs.iterrows() if (history := experiment.history(run))]
    if len(histories) < len(runs):
        keys = runs[["instance", "variant"]].iloc[0]
        curve = _saved(experiment, _CURVES_FILE, ["runs", "seconds", "length"], **keys)
        is_current = (
            len(curve)
            and curve["runs"].iloc[-1] == len(runs)
            and math.isclose(curve["length"].iloc[-1], runs["length"].mean())
        )
        return curve if is_current else curve.iloc[:0]
    first = max(1e-4, *(seconds[0] for seconds, _ in histories))
    last = max(first, *runs["history_end"].dropna(), *(seconds[-1] for seconds, _ in histories))
    moments = np.geomspace(first + 1e-6, last + 1e-6, _MOMENTS).round(6)
    lengths = [steps[seconds.searchsorted(moments, "right") - 1] for seconds, steps in histories]
    return pd.DataFrame({"runs": len(runs), "seconds": moments, "length": np.mean(lengths, axis=0)})


def best_tours(experiment: Experiment, out: Path) -> Iterator[Chart]:
    drawn = {
        name: (instance, tour)
        for name in _spread(list(experiment.runs["instance"].unique()))
        if name not in experiment.data_sets
        and (instance := experiment.instance(name))
        and (tour := _best_tour(experiment, name, instance)) is not None
    }
    if not drawn:
        return
    rows = [(as_text(name), row + 1) for name, (_, tour) in drawn.items() for row in tour.tolist()]
    keep_table(experiment, out / _TOURS_FILE, csv_text([("instance", "city"), *rows]))
    figure, axes = panels(len(drawn), 4.3)
    for ax, (instance, tour) in zip(axes, drawn.values(), strict=True):
        draw_tour(ax, instance, tour, is_open=False)
    left_out = only_some(drawn, experiment.instances, "instances", _ALL_RUNS)
    yield Chart("best_tours", f"The best tours found.{left_out}", figure)


def _best_tour(experiment: Experiment, name: str, instance: InstanceData) -> Rows | None:
    runs = experiment.runs[experiment.runs["instance"] == name]
    best = runs.iloc[runs["length"].to_numpy().argmin()]
    if file := experiment.run_file(best, ".tour"):
        return read_tour(file, instance)
    cities = _saved(experiment, _TOURS_FILE, ["city"], instance=name)["city"].to_numpy()
    if not np.array_equal(np.sort(cities), np.arange(1, instance.n + 1)):
        return None
    tour = cities.astype(np.int64) - 1
    return tour if math.isclose(instance.tour_length(tour), best["length"]) else None
