"""How the deviation depends on the size of an instance, and on each parameter of a grid."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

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
from kswap.report.statistics import QUALITY, by_unit, half_interval, paired, units_in_words
from kswap.result_folder.cells import Setting

_MOST_PANELS = 8
_WIDE_RANGE = 30  # the largest mean over the smallest, beyond which an axis is logarithmic
_MOST_TICKS = 12


def gap_against_n(experiment: Experiment, variants: list[str]) -> Iterator[Chart]:
    """Draw a panel for each kind of instance that comes in several sizes."""
    runs = experiment.runs[experiment.runs["variant"].isin(variants)]
    runs = runs.assign(
        kind=runs["instance"].map({n: experiment.kind_of(n) for n in experiment.instances})
    )
    kinds = [(kind, own) for kind, own in runs.groupby("kind") if own["n"].nunique() > 1]
    if not kinds:
        return
    figure, axes = panels(len(kinds), 3.8)
    lines = {}
    for ax, (kind, own) in zip(axes, kinds, strict=True):
        members = own.groupby(["variant", "n", "member"])[QUALITY].mean()
        for variant, style in zip(variants, styles(), strict=False):
            if variant in members.index:
                by_size = members[variant].groupby(level="n")
                means, halves = by_size.mean(), by_size.apply(half_interval)
                (lines[as_label(variant)],) = ax.plot(means.index, means, **style)
                ax.vlines(means.index, means - halves, means + halves, style["color"], lw=1)
        use_log_scale(label(ax, "cities", DEVIATION), "x")
        ax.set_title(f"{kind} instances", parse_math=False)
        if own["n"].nunique() <= _MOST_TICKS // 2:
            ax.set_xticks(own["n"].unique())
            ax.set_xticks([], minor=True)
        means = members.groupby(level="variant").mean()
        if means.max() > _WIDE_RANGE * means.min():
            use_log_scale_to_zero(ax)
    legend_below(figure, lines)
    caption = (
        f"Deviation from {experiment.measured_from} against size. Where several instances share a "
        "size, a bar gives the 95% interval of their mean."
    )
    yield Chart(
        "gap_by_n",
        caption + only_some(lines, experiment.variants, "variants", "table1.csv"),
        figure,
    )


def parameter_effects(experiment: Experiment, baseline: str | None) -> Iterator[Chart]:
    """Draw a panel for each key that varies in a grid, with the grid's other keys averaged out."""
    effects = list(_varying_keys(experiment))
    wide = paired(experiment.runs, QUALITY) if effects else pd.DataFrame()
    drawn = []
    for title, key, values in effects[:_MOST_PANELS]:
        shared = wide.reindex(columns=list({*values, baseline} - {None})).dropna()
        if len(shared):
            drawn.append((title, key, values, shared))
    if not drawn:
        return
    figure, axes = panels(len(drawn), 3.2)
    for ax, (title, key, values, shared) in zip(axes, drawn, strict=True):
        units = by_unit(shared)
        if baseline:  # the difference is paired, and so has a far sharper interval
            units = units.sub(units[baseline], axis=0)
            ax.axhline(0, color="#555555", linestyle="--", linewidth=1)
        y_label = "deviation minus the baseline's (points)" if baseline else DEVIATION
        _draw_effect(label(ax, as_label(key), y_label), units, values)
        ax.set_title(f"{title}, over {units_in_words(shared)}", parse_math=False, fontsize=10)
    caption = "The effect of each parameter, averaged over the others, with 95% intervals."
    if baseline:
        caption += f" The dashed line is {baseline}."
    yield Chart(
        "parameters", caption + only_some(drawn, effects, "parameters", "table1.csv"), figure
    )


def _draw_effect(ax: Axes, units: pd.DataFrame, values: dict[str, Any]) -> None:
    """`values` gives each variant's value of the parameter."""
    levels = list({json.dumps(value): value for value in values.values()}.values())
    are_numbers = all(type(value) in (int, float) and np.isfinite(value) for value in levels)
    levels = sorted(levels) if are_numbers else levels
    samples = [
        units[[name for name, own in values.items() if json.dumps(own) == json.dumps(level)]].mean(
            axis=1
        )
        for level in levels
    ]
    places = levels if are_numbers else list(range(len(levels)))
    means, halves = [sample.mean() for sample in samples], list(map(half_interval, samples))
    ax.errorbar(places, means, halves, ls="-" if are_numbers else "", capsize=3, **next(styles()))
    if are_numbers and 0 < 10 * levels[0] <= levels[-1]:
        use_log_scale(ax, "x")
    if len(levels) <= _MOST_TICKS or not are_numbers:
        ax.set_xticks(places, [as_label(f"{x:g}" if are_numbers else str(x)) for x in levels])
        ax.set_xticks([], minor=True)


def _varying_keys(experiment: Experiment) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield each grid's title, a key that varies in it, and that key's value by variant.

    Kick sizes alone have a figure of their own, unless the config has named their grid.
    """
    names = {group.setting: group.name for group in experiment.manifest.cells}
    grids: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    for setting, variant in experiment.labels.items():
        title = names[setting] or setting._replace(options="", parameters="").label
        grids[title][variant] = _keys_of(setting, experiment)
    for title, grid in grids.items():
        for key in dict.fromkeys(key for keys in grid.values() for key in keys):
            values = {variant: keys[key] for variant, keys in grid.items() if key in keys}
            if len(set(map(json.dumps, values.values()))) > 1:
                yield title, key, values


def _keys_of(setting: Setting, experiment: Experiment) -> dict[str, Any]:
    defaults = {key: str(value).lower() for key, value in experiment.manifest.defaults.items()}
    words = {"kick": setting.kick or "none", **defaults, **setting.option_values}
    options = {key: int(word) if word.isdigit() else word for key, word in words.items()}
    return options | json.loads(setting.parameters or "{}")
