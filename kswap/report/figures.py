"""The figures of time and deviation against size and kick. runs.csv alone can give them."""

from collections.abc import Iterator, Sequence
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kswap.report.charts import (
    DEVIATION,
    Chart,
    as_label,
    legend_below,
    new_axes,
    styles,
    use_log_scale,
)
from kswap.report.experiment import Experiment
from kswap.report.statistics import TIME, exponent
from kswap.solver.searches import BY_NAME

PLAIN_SWEEP = "sweep=plain"  # skipping changes how time grows, and the paper skips nothing
_DASHES = ("-", "--", ":", "-.")
_KICK = "kick size k (edges cut)"


class Curve(NamedTuple):
    name: str
    cells: (
        pd.DataFrame
    )  # with `instance`, `n`, `seconds` and TIME, and for a sweep of kick sizes `k`
    style: dict[str, Any]


def by_variant(experiment: Experiment, variants: list[str]) -> list[Curve]:
    """Return a curve for each variant and each kind of instance, so that no fit joins two kinds."""
    cells = experiment.cells[experiment.cells["count"] > 0].reset_index()
    kinds = cells["instance"].map(experiment.kind_of)
    kinds = kinds[cells.groupby(kinds)["n"].transform("nunique") > 1]
    curves = []
    for name, style in zip(variants, styles(), strict=False):
        for kind, dashes in zip(kinds.unique(), cycle(_DASHES)):
            own = cells.loc[kinds.index[kinds == kind]].query("variant == @name")
            title = f"{name}, {kind}" if kinds.nunique() > 1 else name
            curves.append(Curve(as_label(title), own, style | {"linestyle": dashes}))
    return curves


def kick_sweeps(experiment: Experiment) -> list[Curve]:
    """Return the single kick sizes of each search, with the default sweep and the plain one."""
    choices = zip(product(("", PLAIN_SWEEP), reversed(BY_NAME)), styles(), strict=False)
    return [
        Curve(f"{search} {options}".strip(), cells, style)
        for (options, search), style in choices
        if len(cells := experiment.single_kicks(search, options))
    ]


def widest_sweep(kicks: pd.DataFrame) -> pd.DataFrame:
    """Return the cells of the largest instance with five sizes, or else with the most."""
    sizes = kicks.groupby("instance")["k"].transform("size").clip(upper=5)
    best = kicks[sizes == sizes.max()]
    return best[best["instance"] == best["instance"].iloc[-1]] if len(best) else best


def time_against_n(curves: Sequence[Curve], caption: str, y_label: str) -> Iterator[Chart]:
    figure, ax = new_axes("cities", y_label, height=5.4)
    for name, cells, style in curves:
        if cells["n"].nunique() > 1:
            power = exponent(cells["n"], cells[TIME])
            fit = "" if power is None else f": $n^{{{power:.2f}}}$"
            if power is None and cells[TIME].isna().any():
                fit = ": too short to fit"
            ax.plot(cells["n"], cells["seconds"].clip(lower=1e-4), label=name + fit, **style)
    if ax.lines:
        use_log_scale(ax, "xy")
        _name_curves(figure, ax)
        yield Chart("figure5", caption, figure)


def time_against_k(curves: Sequence[Curve], caption: str, y_label: str) -> Iterator[Chart]:
    """Draw the instance with the most sizes. Its name takes the place of the caption's {}."""
    if not curves:
        return
    instance = max((widest_sweep(curve.cells) for curve in curves), key=len)["instance"].iloc[0]
    figure, ax = new_axes(_KICK, y_label, height=5.4)
    for name, cells, style in curves:
        if len(own := cells[cells["instance"] == instance]) > 1:
            ax.plot(own["k"], own["seconds"].clip(lower=1e-4), label=name, **style)
    if ax.lines:
        use_log_scale(ax, "y")
        ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        _name_curves(figure, ax)
        yield Chart("figure6", caption.format(instance), figure)


def deviation_against_k(experiment: Experiment) -> Iterator[Chart]:
    figure, ax = new_axes(_KICK, DEVIATION)
    style = styles()
    for name, cells, _ in kick_sweeps(experiment):
        kinds = cells["instance"].map(experiment.kind_of)
        for (kind, _), band in cells.groupby([kinds, np.digitize(cells["n"], [400, 3000])]):
            means = band.pivot(index="instance", columns="k", values="deviation").dropna(axis=1)
            if len(means.columns) > 1:
                sizes = " to ".join(map(str, sorted({band["n"].min(), band["n"].max()})))
                cities = f"{sizes} cities, {kind}" if kinds.nunique() > 1 else f"{sizes} cities"
                ax.plot(means.mean(), label=as_label(f"{name}, {cities}"), **next(style))
    if ax.lines:
        ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        _name_curves(figure, ax)
        caption = (
            "Deviation against kick size, by size of instance. It shows the single sizes that ran "
            "on every instance of a group, and table1.csv has all variants."
        )
        yield Chart("deviation_by_k", caption, figure)


def _name_curves(figure: Figure, ax: Axes) -> None:
    legend_below(figure, {str(line.get_label()): line for line in ax.lines})
