"""Why a cell differs from the paper's: by chance, for a reason that a study found, or unknown."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from kswap.report import paper, readings
from kswap.report.charts import Chart, new_axes, styles
from kswap.report.experiment import Experiment
from kswap.report.formats import Table

CHANCE, NUMBERING, READING, UNEXPLAINED = MARKS = (
    "within sampling error",
    "explained by tie-breaking",
    "explained by another reading",
    "unexplained",
)
_ROUNDING = 0.005  # points; the paper prints two decimals
_RENUMBERED = "numbering=random"
_RULE = (
    "The first of these rules that fits gives the mark. A cell is within sampling error if it "
    "differs by no more than our 95% interval times the square root of 2, since the paper's mean "
    "is as uncertain as ours, plus 0.005 for its rounding. Tie-breaking explains it if the paper's "
    "value lies inside the spread of the cell's runs with renumbered cities. Another reading "
    "explains it if the one reading that a study finds closest to the paper comes within that "
    "same sampling error. A cell that no study ran stays unexplained."
)


def spreads(experiment: Experiment, studies: Sequence[Experiment]) -> pd.DataFrame:
    """Return, for each compared cell that a study renumbered, the range that a mean could take."""
    runs = pd.concat([study.runs for study in (experiment, *studies)], ignore_index=True)
    runs = runs[runs["options"] == _RENUMBERED]
    spread = runs.groupby(["instance", paper.columns_of(runs).rename("column")])["deviation"].agg(
        numberings="size", renumbered="mean", lowest="min", highest="max", variance="var"
    )
    cells = paper.compare(experiment).join(spread, on=["instance", "column"])
    cells = cells.dropna(subset="numberings")
    by_chance = cells["variance_of_runs"]

    # Each renumbered value is one run, but the paper's is a mean of ten with one numbering. So
    # the range shrinks towards its mean, by as much as averaging would take off the variance.
    by_numbering = (cells["variance"] - by_chance).clip(lower=0)
    kept = ((by_numbering + by_chance / paper.REPEATS) / cells["variance"]).clip(upper=1).fillna(1)
    for end in ("lowest", "highest"):
        cells[end] = cells["renumbered"] + (cells[end] - cells["renumbered"]) * kept**0.5
    cells["is_inside"] = cells["paper_deviation"].between(
        cells["lowest"] - _ROUNDING, cells["highest"] + _ROUNDING
    )
    return cells


def marks(compared: pd.DataFrame, spread: pd.DataFrame, studies: Sequence[Experiment]) -> pd.Series:
    """Return one of MARKS for each compared cell."""
    margin = 2**0.5 * compared["interval"].fillna(0) + _ROUNDING
    keys = pd.MultiIndex.from_frame(compared[["instance", "column"]])
    is_read_otherwise = np.zeros(len(compared), bool)
    for study in studies:
        gaps = readings.differences(study)
        if not gaps.empty and (closest := gaps.abs().mean().idxmin()):  # the default has no options
            gap = gaps[closest].swaplevel().reindex(keys).abs().to_numpy()
            is_read_otherwise |= gap <= margin.to_numpy()
    found = pd.Series(UNEXPLAINED, compared.index)
    found[is_read_otherwise] = READING  # each later rule overrules the one before
    found[spread.index[spread["is_inside"].to_numpy(bool)]] = NUMBERING
    found[compared["difference"].abs() <= margin] = CHANCE
    return found


def mark_counts(compared: pd.DataFrame) -> Table:
    rows = [
        [name, *(str((cells["mark"] == mark).sum()) for mark in MARKS)]
        for name, cells in paper.groups(compared).items()
    ]
    header = ["Cells", *(mark.capitalize() for mark in MARKS)]
    return Table("Why the cells differ from the paper's", header, rows, [_RULE])


def _by_column(spread: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Yield the name, the title and the cells of each column that has any."""
    for name in paper.PRINTED:
        if len(cells := spread[spread["column"] == name]):
            yield name, paper.column_title(name), cells


def spread_table(spread: pd.DataFrame) -> Table:
    header = ["Instance", "Column", "Numberings", "Ours", "Renumbered: mean", "Lowest", "Highest"]
    header += ["Paper", "Paper inside"]
    figures = ["deviation", "renumbered", "lowest", "highest", "paper_deviation"]
    rows, notes = [], []
    for _, column, cells in _by_column(spread):
        rows += [
            [
                cell["instance"],
                column,
                f"{cell['numberings']:.0f}",
                *(f"{cell[key]:z.2f}" for key in figures),
                "yes" if cell["is_inside"] else "no",
            ]
            for _, cell in cells.iterrows()
        ]
        given, renumbered = (
            (cells[key] - cells["paper_deviation"]).mean() for key in ("deviation", "renumbered")
        )
        notes.append(
            f"For {column}, the paper's value lies inside the spread in {cells['is_inside'].sum()} "
            f"of {len(cells)} cells. Our mean difference from it is {given:+z.2f} points with the "
            f"given numbering, and {renumbered:+z.2f} over the random ones."
        )
    notes.append(
        "The spread runs from the lowest to the highest renumbered run, narrowed by as much as a "
        "mean of ten runs varies less than one run does."
    )
    return Table("Deviation (%) with the cities renumbered at random", header, rows, notes)


def spread_charts(spread: pd.DataFrame) -> Iterator[Chart]:
    for name, column, cells in _by_column(spread):
        figure, ax = new_axes("", "deviation (%)")
        ax.vlines(
            cells["instance"],
            cells["lowest"],
            cells["highest"],
            color="#bbbbbb",
            linewidth=9,
            label="spread over random numberings",
        )
        points = {"ours, with the given numbering": "deviation", "the paper": "paper_deviation"}
        for (label, key), style in zip(points.items(), styles(), strict=False):
            ax.plot(cells["instance"], cells[key], linestyle="", label=label, **style)
        ax.tick_params("x", labelrotation=60)
        figure.legend(loc="outside upper center", ncols=3)
        caption = f"How far tie-breaking alone moves the cells of {column}."
        yield Chart(f"numbering_{name}", caption, figure)
