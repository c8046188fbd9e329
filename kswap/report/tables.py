"""Table 1, of deviations, and Table 2, of times: a row per instance and a column per variant."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kswap.report.experiment import CPU, Experiment
from kswap.report.formats import Table, lowest_in_bold
from kswap.settings import DEFAULT_SEARCH
from kswap.solver.searches import BY_NAME
from kswap.solver.searches.paper import FOUR_OPT

_LIMITS = (("iterations", "iterations"), ("time_limit", "s"))
_LONGEST_LIST = 22  # letters, of the variants that tie for the best run

Figures = dict[Any, Any]  # a row of `Experiment.cells`
Entry = Callable[[Figures], str]


class Columns(NamedTuple):
    shown: list[str]  # the variants that pages show. CSV files have all.
    rivals: list[str]  # those that compete for "Best found"


def deviations(experiment: Experiment, columns: Columns, for_print: bool = True) -> Table:
    """`for_print` adds the standard deviations, for which a terminal has no room."""

    def entry(cell: Figures) -> str:
        spread = _plus_minus(cell["deviation_sd"]) * for_print
        length = f" [{cell['length']:.6g}]" * (cell["instance"] in experiment.data_sets)
        return f"{cell['deviation']:.2f}{spread}{length}"

    table = with_best_found(experiment, columns, entry)
    notes = [*table.notes, *baseline_notes(experiment)]
    if experiment.data_sets:
        notes.append("Square brackets hold a data set's mean length.")
    if for_print:
        if not _have_one_stem(experiment.cells.reset_index().query("variant in @columns.rivals")):
            table.header[-1] = "Best found"
        notes.append("The best of each row is in bold, and ± gives the runs' standard deviation.")
    return replace(table, notes=notes)


def times(experiment: Experiment, columns: Columns) -> Table:
    def entry(cell: Figures) -> str:
        return f"{cell['seconds']:.2f}{_plus_minus(cell['seconds_sd'])}"

    heading = TIMES._replace(caption=TIMES.caption.replace(CPU, experiment.clock))
    table = grid(experiment, columns.shown, heading, entry)
    if experiment.clock != CPU:
        table.notes.append("Some variants wait more than they compute. table2.csv has CPU times.")
    table.notes.append("The least of each row is in bold, and ± gives the standard deviation.")
    table.notes.append(makers(experiment))
    return table


def all_deviations(experiment: Experiment, columns: Columns) -> Table:
    """Return Table 1 for a program to read, with every variant and one figure in each column."""
    everything = columns._replace(shown=experiment.variants)
    table = with_best_found(experiment, everything, lambda cell: f"{cell['deviation']:.2f}")
    table.header.append("Best found by")
    for row in table.rows:
        row.append("; ".join(_winners(experiment, row[0], columns.rivals)[0]["variant"]))
    return _with_more(experiment, table, sd=("deviation_sd", ".4f"), length=("length", ".10g"))


def all_times(experiment: Experiment) -> Table:
    table = grid(experiment, experiment.variants, TIMES, lambda cell: f"{cell['cpu_seconds']:.2f}")
    return _with_more(experiment, table, sd=("cpu_seconds_sd", ".4f"), wall=("wall_seconds", ".4f"))


class Heading(NamedTuple):
    caption: str
    file: str  # the one that has all variants


DEVIATIONS = Heading("Table 1. Mean deviation from the optimum (%)", "table1.csv")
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

    rows = [
        [name, *lowest_in_bold([text(name, variant) for variant in variants])]
        for name in experiment.instances
    ]
    titles, caption = _titles(variants), heading.caption
    caption += f", {FOUR_OPT.name}" * (titles != variants)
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
    yield f"Runs in each cell: {repeats}, {budget}."
    if config.target is not None:
        yield f"Each stopped once it was within {config.target:g}% of the optimum."
    if (shown["count"] < shown["planned"]).any():
        yield "Unfinished: a cell marked (3/10) holds only 3 of its 10 runs."
    if len(variants) < len(experiment.variants):
        yield f"These are {len(variants)} of {len(experiment.variants)} variants. {file} has all."


def _plus_minus(spread: float) -> str:
    return "" if math.isnan(spread) else f" ± {spread:.2f}"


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
    if names := ", ".join(experiment.bounded):
        yield f"For {names}, it is the gap to a lower bound, so at least the true one."
    if names := ", ".join(n for n in experiment.without_optimum if n not in experiment.bounded):
        yield f"No optimum is known for {names}: the best tour found stands in."
    best_known = [name for name in experiment.instances if experiment.facts(name).is_best_known]
    if given := [name for name in best_known if name not in experiment.data_sets]:
        yield f"For {', '.join(given)}, the config's best known length stands in."
    for name, members in experiment.data_sets.items():
        own_tours = ", whose own tours stand in for the optima" * (name in best_known)
        yield f"{name} is the mean over a data set of {len(members):,}{own_tours}."


def makers(experiment: Experiment) -> str:
    """Say which kswap and which processor made the runs, and warn if their times do not compare."""
    runs = experiment.runs
    counts = runs.groupby(["version", "processor"]).size().reset_index(name="count")
    listed = "; ".join(f"kswap {v} on {p} ({count} runs)" for v, p, count in counts.to_numpy())
    return f"These times are mixed: {listed}." if _is_mixed(runs) else f"By {listed}."


def _is_mixed(runs: pd.DataFrame) -> bool:
    """A version ends in a hash of one folder of the core, so one build has several."""
    releases = {version.partition("+")[0] for version in runs["version"]}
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


def with_best_found(experiment: Experiment, columns: Columns, entry: Entry) -> Table:
    table = grid(experiment, columns.shown, DEVIATIONS, entry)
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
    differ_only_in_k = rivals["kick"].ne("").all() and _have_one_stem(rivals)
    which = _ranges(list(winners["kick" if differ_only_in_k else "variant"]))
    if len(winners) == len(rivals) > 1:
        which = "all"
    elif len(winners) > 1 and len(which) > _LONGEST_LIST:
        which = f"{len(winners)} of {len(rivals)} tie"
    return f"{winners['best'].iloc[0]:.2f} ({which})"


def _have_one_stem(cells: pd.DataFrame) -> bool:
    """Say whether the variants are called alike but for their kicks."""
    pairs = zip(cells["variant"], cells["kick"], strict=True)
    stems = {name.replace(f" k={kick}", " k=", 1) for name, kick in pairs}
    return len(stems) == 1 and " k=" in stems.pop()


def _ranges(items: list[str]) -> str:
    """Join texts, shortening 2, 3, 4 to 2-4."""
    runs: list[list[str]] = []
    for item in sorted(items, key=lambda item: int(item) if item.isdigit() else math.inf):
        if runs and runs[-1][-1].isdigit() and item == str(int(runs[-1][-1]) + 1):
            runs[-1].append(item)
        else:
            runs.append([item])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)
