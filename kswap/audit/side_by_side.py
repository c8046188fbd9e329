"""The paper's Tables 1 and 2 and its Figures 5 and 6, with its own values beside ours."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from kswap.audit import differences, paper
from kswap.audit.studies import title_of
from kswap.report import figures, tables
from kswap.report.charts import Chart
from kswap.report.experiment import Experiment
from kswap.report.figures import PLAIN_SWEEP
from kswap.report.formats import Table, short_seconds
from kswap.report.selection import Columns
from kswap.report.statistics import TIME
from kswap.result_folder.cells import Setting
from kswap.settings import OLD_READING

_OTHER_MACHINE = (
    "The paper's times are for Java on an Intel Core i7-860. Ours come from another machine, "
    "so a ratio between them mixes code and hardware."
)
_Y_LABEL = f"CPU time of {paper.ITERATIONS} iterations (s)"
_THEIRS: dict[str, Any] = {"color": "#777777", "linestyle": "--", "marker": "x"}


def deviations(experiment: Experiment, columns: Columns, cells: pd.DataFrame) -> Table:
    def theirs(cell: pd.Series) -> str:
        return f" [{cell['paper_deviation']:.2f}]{differences.signs(cell)}"

    table = tables.with_best_found(experiment, columns, _entries(cells, "deviation", theirs))
    for row in table.rows:
        row.append(paper.best_found(row[0]) if row[0] in set(cells["instance"]) else "")
    table = tables.with_means(
        experiment,
        columns.shown,
        replace(table, header=[*table.header, "The paper's best found (k)"]),
        "deviation",
        _entries(cells, "deviation", theirs),
    )
    note = "Square brackets hold the paper's value, and our best of each row is in bold. "
    notes = [note + differences.SIGNS, *table.notes, *tables.baseline_notes(experiment)]
    return replace(table, notes=notes)


def times(experiment: Experiment, columns: Columns, cells: pd.DataFrame) -> Table:
    entry = _entries(cells, "seconds", lambda cell: f" [{cell['paper_seconds']:.2f}]")
    table = tables.grid(experiment, columns.shown, tables.TIMES, entry)
    note = f"Square brackets hold the paper's time, and our least is in bold. {_OTHER_MACHINE}"
    return replace(table, notes=[note, *table.notes, tables.makers(experiment)])


def _entries(cells: pd.DataFrame, measure: str, theirs: Callable[[pd.Series], str]) -> tables.Entry:
    texts = {(cell["instance"], cell["variant"]): theirs(cell) for _, cell in cells.iterrows()}
    shown = short_seconds if measure == "seconds" else "{:.2f}".format
    return lambda cell: (
        shown(cell[measure]) + texts.get((cell["instance"], cell.get("variant")), "")
    )


def timing_figures(
    experiment: Experiment, studies: Sequence[Experiment], cells: pd.DataFrame
) -> Iterator[Chart]:
    """The claims on growth are about the plain sweep, so a study's runs of it are drawn too."""
    theirs = cells[cells["kick"] != ""]
    theirs = theirs.assign(k=theirs["kick"].astype(int), seconds=theirs["paper_seconds"])
    theirs[TIME] = theirs["seconds"]
    name = f"the paper's {paper.SEARCH}, {paper.ITERATIONS} iterations"
    curves = [figures.Curve(name, theirs.sort_values(["n", "k"], kind="stable"), _THEIRS)]
    curves += [_named(curve, experiment, "") for curve in figures.kick_sweeps(experiment)]
    for study in sorted(studies, key=lambda study: -study.cells["n"].max()):
        if not any(PLAIN_SWEEP in set(curve.cells["options"]) for curve in curves):
            sweeps = figures.kick_sweeps(study)
            plain = [curve for curve in sweeps if PLAIN_SWEEP in set(curve.cells["options"])]
            curves += [_named(curve, study, f" ({title_of(study)})") for curve in plain]
    words = (
        "The plain sweep is the paper's. The skipping sweep makes the same moves, but passes over "
        f"visits that can find none. Shorter runs are scaled to {paper.ITERATIONS} iterations, "
        f"which counts "
        f"their first descent too often. table2.csv has all our times. {_OTHER_MACHINE}"
    )
    fours = [curve._replace(cells=curve.cells[curve.cells["k"] == 4]) for curve in curves]
    by_size = f"Figure 5. Time against size at k = 4, with fitted exponents. {words}"
    yield from figures.time_against_n(fours, by_size, _Y_LABEL)
    by_kick = f"Figure 6. Time against kick size on {{}}. {words}"
    yield from figures.time_against_k(curves, by_kick, _Y_LABEL)


def _named(curve: figures.Curve, folder: Experiment, source: str) -> figures.Curve:
    """Return a curve with its full name, and its times scaled to the paper's iterations."""
    first = curve.cells.iloc[0]
    sweep = "plain" if first["options"] == PLAIN_SWEEP else "skipping"
    iterations = folder.manifest.config.iterations or paper.ITERATIONS
    name, factor = (
        f"{first['search']}, {sweep} sweep, {iterations} iterations{source}",
        paper.ITERATIONS / iterations,
    )
    scaled = curve.cells.assign(**{key: factor * curve.cells[key] for key in ("seconds", TIME)})
    return curve._replace(name=name if factor == 1 else f"{name}, times {factor:g}", cells=scaled)


def _differences(experiment: Experiment) -> pd.DataFrame:
    """Give each of several readings a column, over the printed cells that they all have."""
    cells = paper.compare(experiment, options=None)
    keys = (Setting("", options=options).option_values.keys() for options in cells["options"])
    cells = cells.loc[[own <= OLD_READING.keys() for own in keys]]
    gaps = cells.pivot(index=["column", "instance"], columns="options", values="difference")
    return gaps.dropna() if len(gaps.columns) > 1 else gaps.iloc[:0]


def readings_table(experiment: Experiment) -> Table:
    """Show which reading of the paper's open choices comes closest to its Table 1."""
    caption = "Each reading's deviation minus the paper's, in points"
    gaps = _differences(experiment)
    if gaps.empty:
        return Table(caption, [], [])
    columns = [name for name in paper.PRINTED if name in gaps.index.unique("column")]
    header, rows = ["Options", "Mean absolute", "Mean", *map(paper.column_title, columns)], []
    for options, size in gaps.abs().mean().round(9).sort_values(kind="stable").items():
        means = [gaps[options].mean(), *(gaps[options].xs(column).mean() for column in columns)]
        rows.append([str(options) or "the default", f"{size:.2f}", *(f"{m:+z.2f}" for m in means)])
    note = f"Over {len(gaps)} cells, closest first. Negative is a shorter tour."
    return Table(caption, header, rows, [note])
