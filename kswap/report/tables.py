"""Table 1, of deviations, and Table 2, of times: a row per instance and a column per variant."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kswap.report.experiment import Experiment
from kswap.report.formats import Table, lowest_in_bold, on_its_side, short_seconds
from kswap.report.measures import CPU, Yardstick
from kswap.report.selection import Columns
from kswap.result_folder.cautions import may_change
from kswap.settings import DEFAULT_SEARCH
from kswap.solver.searches import BY_NAME
from kswap.solver.searches.paper import FOUR_OPT

_LIMITS = (("iterations", "iterations"), ("time_limit", "s"))
_MOST_COLUMNS = 9  # of variants; a table with more is turned on its side, if that narrows it
MEAN = "Mean"
_LONGEST_LIST = 22  # letters, of the variants that tie for the best run

Figures = dict[Any, Any]  # a row of `Experiment.cells`
Entry = Callable[[Figures], str]


def deviations(experiment: Experiment, columns: Columns, for_print: bool = True) -> Table:
    """Return Table 1. `for_print` adds standard deviations, for which a terminal has no room."""

    def entry(cell: Figures) -> str:
        text = f"{cell['deviation']:.2f}"
        if for_print and not math.isnan(cell.get("deviation_sd", math.nan)):
            text += f" ± {cell['deviation_sd']:.2f}"
        if cell["instance"] in experiment.data_sets and experiment.facts(cell["instance"]).file:
            text += f" [{cell['length']:.6g}]"
        return text

    rivals = experiment.cells.reset_index().query("variant in @columns.rivals")
    make = with_best_found if _differ_only_in_k(rivals) else _without_best_found
    table = with_means(
        experiment, columns.shown, make(experiment, columns, entry), "deviation", entry
    )
    notes = [*table.notes, *baseline_notes(experiment)]
    if any(" [" in text for row in table.rows for text in row[1:]):
        notes.append("Square brackets hold a data set's mean length.")
    if for_print:
        notes.append(
            "The best of each instance is in bold, and ± gives the runs' standard deviation."
        )
    return upright(replace(table, notes=notes), columns)


def times(experiment: Experiment, columns: Columns) -> Table:
    """Return Table 2, on the clock and over the span that suit the experiment."""

    def entry(cell: Figures) -> str:
        text, spread = short_seconds(cell["seconds"]), cell.get("seconds_sd", math.nan)
        return text if math.isnan(spread) else f"{text} ± {short_seconds(spread, cell['seconds'])}"

    timing = experiment.timing
    heading = TIMES._replace(caption=f"Table 2. Mean {timing.clock} time of {timing.span} (s)")
    table = grid(experiment, columns.shown, heading, entry)
    table = with_means(experiment, columns.shown, table, "seconds", entry)
    if timing.includes_set_up:
        table.notes.append("An own solver's set-up is part of its time, so it is for all variants.")
    if timing.clock != CPU:
        table.notes.append(
            "Some runs got much less processor time than clock time, or did not record all of it. "
            "table2.csv has the searches' CPU times."
        )
    table.notes.append("The least of each instance is in bold, and ± gives the standard deviation.")
    table.notes.append(makers(experiment))
    return upright(table, columns)


def iterations(experiment: Experiment, columns: Columns) -> Table:
    """Return how much each variant did within a time limit."""

    def entry(cell: Figures) -> str:
        count, own = f"{cell['iterations']:.0f}", cell["own_seconds"]
        share = own / experiment.manifest.config.time_limit
        return f"{count} [{share:.0%}]" if own > 0 else count

    table = grid(experiment, columns.shown, Heading("Mean iterations made", "runs.csv"), entry)
    if (experiment.cells["own_seconds"] > 0).any():
        table.notes.append(
            "Square brackets hold the share of the limit spent in your own functions."
        )
    table.notes.append(makers(experiment))
    return upright(replace(table, rows=[[text[:] for text in row] for row in table.rows]), columns)


def with_means(
    experiment: Experiment, variants: list[str], table: Table, figure: str, entry: Entry
) -> Table:
    """Add a row with the mean over the instances, for each variant that has finished on all."""
    if len(experiment.instances) < 2:
        return table
    cells = experiment.cells
    figures = cells[figure].where(cells["failures"] == 0).unstack()
    means = figures.reindex(columns=variants).mean(skipna=False)
    texts = ["" if math.isnan(mean) else entry({"instance": None, figure: mean}) for mean in means]
    row = [MEAN, *lowest_in_bold(texts)]
    return replace(table, rows=[*table.rows, row + [""] * (len(table.header) - len(row))])


def upright(table: Table, columns: Columns) -> Table:
    """Return the table with a row for each variant, if there are many."""
    is_wide = len(columns.shown) > _MOST_COLUMNS and len(columns.shown) >= len(table.rows)
    return on_its_side(table, "Variant") if is_wide else table


def all_deviations(experiment: Experiment, columns: Columns) -> Table:
    """Return Table 1 for a program to read, with every variant and one figure in each column."""
    everything = columns._replace(shown=experiment.variants)
    table = with_best_found(experiment, everything, lambda cell: f"{cell['deviation']:.2f}")
    table.header.append("Best found by")
    for row in table.rows:
        row.append("; ".join(_winners(experiment, row[0], columns.rivals)[0]["variant"]))
    return _with_more(experiment, table, sd=("deviation_sd", ".4f"), length=("length", ".10g"))


def all_times(experiment: Experiment) -> Table:
    table = grid(
        experiment, experiment.variants, TIMES, lambda cell: short_seconds(cell["cpu_seconds"])
    )
    return _with_more(experiment, table, sd=("cpu_seconds_sd", ".4f"), wall=("wall_seconds", ".4f"))


class Heading(NamedTuple):
    caption: str
    file: str  # the one that has all variants


TIMES = Heading("Table 2. Mean CPU time of the search (s)", "table2.csv")


def grid(
    experiment: Experiment,
    variants: list[str],
    heading: Heading,
    entry: Entry,
) -> Table:
    """Lay the cells out. Each entry begins with its figure, and a row's lowest is in bold."""
    cells = experiment.cells.to_dict("index")

    def text(name: str, variant: str) -> str:
        if not (cell := cells.get((name, variant))):
            return ""
        figure = entry(cell | {"instance": name, "variant": variant}) if cell["count"] else ""
        is_whole = cell["count"] >= cell["planned"]
        return figure if is_whole else f"{figure} ({cell['count']}/{cell['planned']})".strip()

    def row(name: str) -> list[str]:
        """A cell with a failed run is never the best, whatever its other runs found."""
        texts = [text(name, variant) for variant in variants]
        has_failed = [cells.get((name, variant), {}).get("failures") for variant in variants]
        sound = lowest_in_bold(["" if bad else t for t, bad in zip(texts, has_failed, strict=True)])
        return [name, *(best or plain for best, plain in zip(sound, texts, strict=True))]

    rows, titles = list(map(row, experiment.instances)), _titles(variants)
    caption = heading.caption if titles == variants else f"{heading.caption}, {FOUR_OPT.name}"
    notes = list(_grid_notes(experiment, variants, heading.file))
    return Table(caption, ["Instance", *titles], rows, notes)


def _titles(variants: list[str]) -> list[str]:
    """Leave the paper's main search to the caption, if all columns have it."""
    titles = [variant.removeprefix(f"{FOUR_OPT.name} ") for variant in variants]
    return variants if set(titles) & set(variants) else titles


def _grid_notes(experiment: Experiment, variants: list[str], file: str) -> Iterator[str]:
    shown = experiment.cells[experiment.cells.index.isin(variants, level="variant")]
    repeats = " or ".join(map(str, sorted(set(shown["planned"]))))
    config = experiment.manifest.config
    limits = [f"{getattr(config, key):g} {unit}" for key, unit in _LIMITS if getattr(config, key)]
    budget = f"of {' or '.join(limits)}" if limits else "each until its search ended by itself"
    clock = " of processor time" if config.time_limit and config.clock == "cpu" else ""
    yield f"Runs in each cell: {repeats}, {budget}{clock}."
    for setting, variant in experiment.labels.items():
        if variant in variants and may_change(setting):
            versions = experiment.runs.loc[experiment.runs["variant"] == variant, "version"]
            if len(releases := sorted({_release(version) for version in versions})) > 1:
                yield f"{variant} pools runs of kswap {' and '.join(releases)}, which differ."
    if config.target is not None:
        yield f"Each stopped once it was within {config.target:g}% of {experiment.measured_from}."
    if (shown["count"] < shown["planned"]).any():
        yield "Unfinished: a cell marked (3/10) holds only 3 of its 10 runs."
    if len(variants) < len(experiment.variants):
        yield f"These are {len(variants)} of {len(experiment.variants)} variants. {file} has all."


def _release(version: str) -> str:
    return version.partition("+")[0]


def _with_more(experiment: Experiment, table: Table, **figures: tuple[str, str]) -> Table:
    """Add a column for each variant and each of some more figures, given as a key and a format."""
    cells = experiment.cells.to_dict("index")
    for word, (key, form) in figures.items():
        table.header.extend(f"{title} {word}" for title in _titles(experiment.variants))
        for row in table.rows:
            values = (cells.get((row[0], v), {}).get(key, math.nan) for v in experiment.variants)
            row.extend("" if math.isnan(value) else format(value, form) for value in values)
    return table


def baseline_notes(experiment: Experiment) -> Iterator[str]:
    """Yield a sentence on each yardstick but the optimum, and on each group of instances."""
    sentences = {
        Yardstick.BEST_KNOWN: "For {}, a best known length stands in for the optimum.",
        Yardstick.BOUND: "For {}, it is the gap to a lower bound, so at least the true one.",
        Yardstick.REFERENCE: "No optimum is known for {}. The reference is the shortest tour found "
        "by any run, or by kswap's default search.",
        Yardstick.BEST_RUN: "No optimum is known for {}, and the folder has no reference tour. The "
        "best run stands in, so the true deviations may be far larger.",
    }
    for yardstick, names in experiment.yardsticks.items():
        if yardstick in sentences:
            is_all = len(names) == len(experiment.instances) > 2
            yield sentences[yardstick].format("these instances" if is_all else ", ".join(names))
    sizes = {name: len(experiment.data_sets.get(name, ())) for name in experiment.instances}
    for size in sorted(set(sizes.values()) - {0, 1}):
        names = [name for name in sizes if sizes[name] == size]
        subject = "Each row" if len(names) == len(sizes) > 1 else f"Each of {', '.join(names)}"
        yield f"{subject if names[1:] else names[0]} is the mean of {size:,} instances."


def makers(experiment: Experiment) -> str:
    """Say which kswap and which processor made the runs, and warn if their times do not compare."""
    runs = experiment.runs
    if not _is_mixed(runs):
        return f"By kswap {_release(runs['version'].iloc[0])} on {runs['processor'].iloc[0]}."
    has_releases = runs["version"].map(_release).nunique() > 1 or runs["processor"].nunique() > 1
    versions = runs["version"].map(_release) if has_releases else runs["version"]
    counts = runs.groupby([versions, "processor"]).size().reset_index(name="count")
    listed = "; ".join(f"kswap {v} on {p} ({count} runs)" for v, p, count in counts.to_numpy())
    return f"These times are mixed: {listed}."


def _is_mixed(runs: pd.DataFrame) -> bool:
    """A version ends in a hash of one folder of the core, so one build has several."""
    releases = set(map(_release, runs["version"]))
    if len(releases) > 1 or runs["processor"].nunique() > 1:
        return True
    searches = [BY_NAME.get(name) for name in runs["search"]]
    folders = np.array([search and search.effort.core_folder for search in searches], str)
    for _, own in runs.groupby(folders):
        # Older releases had another folder for one-way costs.
        in_one_build = 1 + own["search"].eq(DEFAULT_SEARCH).any()
        on_one_instance = own.groupby("member")["version"].nunique().max()
        if own["version"].nunique() > in_one_build or on_one_instance > 1:
            return True
    return False


def _without_best_found(experiment: Experiment, columns: Columns, entry: Entry) -> Table:
    caption = f"Table 1. Mean deviation from {experiment.measured_from} (%)"
    return grid(experiment, columns.shown, Heading(caption, "table1.csv"), entry)


def with_best_found(experiment: Experiment, columns: Columns, entry: Entry) -> Table:
    table = _without_best_found(experiment, columns, entry)
    table.header.append("Best found (k)")
    for row in table.rows:
        row.append(_best_found(*_winners(experiment, row[0], columns.rivals)))
    if any(row[-1].endswith(" tie)") for row in table.rows):
        table.notes.append("table1.csv names the variants that tie for the best run.")
    return table


def _winners(
    experiment: Experiment, name: str, variants: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the cells that hold an instance's best single run, and all that competed for it."""
    cells = experiment.cells.loc[[name]].reset_index()
    rivals = cells[cells["variant"].isin(variants) & (cells["count"] > 0)]
    return rivals[rivals["best"] == rivals["best"].min()], rivals


def _best_found(winners: pd.DataFrame, rivals: pd.DataFrame) -> str:
    """Give the best run's deviation, and the kick sizes or variants that reached it."""
    if rivals.empty:
        return ""
    which = _ranges(list(winners["kick" if _differ_only_in_k(rivals) else "variant"]))
    if len(winners) == len(rivals) > 1:
        which = "all"
    elif len(winners) > 1 and len(which) > _LONGEST_LIST:
        which = f"{len(winners)} of {len(rivals)} tie"
    return f"{winners['best'].iloc[0]:.2f} ({which})"


def _differ_only_in_k(cells: pd.DataFrame) -> bool:
    """Say whether the variants are called alike but for their kicks."""
    pairs = zip(cells["variant"], cells["kick"], strict=True)
    stems = {name.replace(f" k={kick}", " k=", 1) for name, kick in pairs}
    return len(stems) == 1 and " k=" in stems.pop() and bool(cells["kick"].ne("").all())


def _ranges(items: list[str]) -> str:
    """Join texts, shortening 2, 3, 4 to 2-4."""
    runs: list[list[str]] = []
    for item in sorted(items, key=lambda item: int(item) if item.isdigit() else math.inf):
        if runs and runs[-1][-1].isdigit() and item == str(int(runs[-1][-1]) + 1):
            runs[-1].append(item)
        else:
            runs.append([item])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)
