"""The figures that runs.csv alone can give."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kswap.report import paper
from kswap.report.charts import Chart, new_axes, styles, use_log_scale
from kswap.report.claims import widest_sweep
from kswap.report.experiment import Experiment
from kswap.report.statistics import exponent
from kswap.report.tables import OTHER_MACHINE
from kswap.solver.searches import BY_NAME

_SECONDS = "CPU time of one run (s)"
_DEVIATION = "mean deviation (%)"
_KICK = "kick size k (edges cut)"
_THEIRS: dict[str, Any] = {"color": "#777777", "linestyle": "--", "marker": "x"}


def _sweeps(experiment: Experiment) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    choices = product(("", "sweep=plain"), reversed(BY_NAME))
    for (options, search), style in zip(choices, styles(), strict=False):
        cells = experiment.single_kicks(search, options)
        if len(cells):
            yield f"{search} {options}".strip(), cells, style


def _runs_per_point(cells: pd.DataFrame) -> str:
    low, high = cells["count"].min(), cells["count"].max()
    return f"runs a point: {low}" + f" to {high}" * bool(high > low)


def time_against_n(experiment: Experiment, compared: pd.DataFrame) -> Iterator[Chart]:
    figure, ax = new_axes("cities", _SECONDS)

    def draw(name: str, n: pd.Series, seconds: pd.Series, style: dict[str, Any]) -> None:
        power = exponent(n, seconds)
        ax.plot(
            n, seconds, label=name + ("" if power is None else f": $n^{{{power:.2f}}}$"), **style
        )

    theirs = compared[compared["column"] == "k4"]
    if len(theirs):
        draw("the paper's 4-opt-f", theirs["n"], theirs["paper_seconds"], _THEIRS)
    for search, cells, style in _sweeps(experiment):
        if len(fours := cells[cells["k"] == 4]):
            draw(f"{search} ({_runs_per_point(fours)})", fours["n"], fours["seconds"], style)
    if ax.lines:
        use_log_scale(ax, "xy")
        ax.legend()
        caption = "Figure 5. Time against size at k = 4, with fitted exponents. "
        yield Chart("figure5", caption + OTHER_MACHINE * bool(len(theirs)), figure)


def time_against_k(experiment: Experiment, compared: pd.DataFrame) -> Iterator[Chart]:
    sweeps = list(_sweeps(experiment))
    if not sweeps:
        return
    name = max((widest_sweep(cells) for _, cells, _ in sweeps), key=len)["instance"].iloc[0]
    figure, ax = new_axes(_KICK, _SECONDS)
    theirs = compared[(compared["instance"] == name) & (compared["kick"] != "")]
    if len(theirs):
        points = sorted(zip(theirs["kick"].astype(int), theirs["paper_seconds"], strict=True))
        ax.plot(*np.transpose(points), label="the paper's 4-opt-f", **_THEIRS)
    for search, cells, style in sweeps:
        if len(own := cells[cells["instance"] == name]):
            ax.plot(own["k"], own["seconds"], label=f"{search} ({_runs_per_point(own)})", **style)
    use_log_scale(ax, "y")
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.legend()
    caption = f"Figure 6. Time against kick size on {name}. "
    yield Chart("figure6", caption + OTHER_MACHINE * bool(len(theirs)), figure)


def deviation_against_k(experiment: Experiment) -> Iterator[Chart]:
    figure, ax = new_axes(_KICK, _DEVIATION)
    style = styles()
    for search, cells, _ in _sweeps(experiment):
        for _, band in cells.groupby(np.digitize(cells["n"], [400, 3000])):
            means = band.pivot(index="instance", columns="k", values="deviation").dropna(axis=1)
            if len(means.columns) > 1:
                sizes = " to ".join(map(str, sorted({band["n"].min(), band["n"].max()})))
                ax.plot(means.mean(), label=f"{search}, {sizes} cities", **next(style))
    if ax.lines:
        ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        figure.legend(loc="outside lower center", ncols=2)
        yield Chart("deviation_by_k", "Deviation against kick size, by size of instance.", figure)


def heat_map(compared: pd.DataFrame) -> Iterator[Chart]:
    if compared.empty:
        return
    names = list(dict.fromkeys(compared["instance"]))
    columns = [name for name in paper.PRINTED if name in set(compared["column"])]
    gaps = compared.pivot(index="instance", columns="column", values="difference").loc[
        names, columns
    ]
    figure = Figure(figsize=(7.5, 1.8 + 0.27 * len(names)), layout="constrained")
    ax = figure.add_subplot()
    image = ax.imshow(gaps, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
    for _, cell in compared.iterrows():
        text = f"{cell['difference']:+z.2f}" + "*" * (cell["count"] < paper.REPEATS)
        at = columns.index(cell["column"]), names.index(cell["instance"])
        ink = "white" if abs(cell["difference"]) > 0.6 else "black"
        ax.text(*at, text, ha="center", va="center", fontsize=8, color=ink)
    ax.set_xticks(range(len(columns)), [paper.column_title(c).replace(" ", "\n") for c in columns])
    ax.set_yticks(range(len(names)), names)
    figure.colorbar(image, extend="both", label="our deviation minus the paper's (points)")
    caption = "The difference from the paper's Table 1. Blue is a shorter tour."
    is_partial = (compared["count"] < paper.REPEATS).any()
    yield Chart(
        "comparison", caption + " A star marks fewer than 10 runs." * bool(is_partial), figure
    )


def gap_against_time(standings: pd.DataFrame) -> Iterator[Chart]:
    if len(standings) < 2:
        return
    figure, ax = new_axes(f"{_SECONDS}, geometric mean", _DEVIATION, width=9.5)
    for (name, row), style in zip(standings.head(20).iterrows(), styles(), strict=False):
        error = None if pd.isna(row["interval"]) else row["interval"]
        ax.errorbar(row["seconds"], row["deviation"], error, label=name, capsize=2, **style)
    if standings["seconds"].max() > 8 * standings["seconds"].min():
        use_log_scale(ax, "x")
    else:
        ax.set_xlim(0, 1.15 * standings["seconds"].max())
    figure.legend(loc="outside right upper", fontsize=8)
    caption = "Gap against time for the best variants, with 95% intervals. Lower left is better."
    yield Chart("gap_by_time", caption, figure)
