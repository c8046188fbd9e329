"""How far the greedy tour alone moves a cell.

The paper's ten runs all began from one greedy tour, whose ties fell in a way that it does not tell.
Runs from many draws of that tour give the range in which such a mean of ten should lie.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from kswap.audit import paper
from kswap.audit.studies import reference
from kswap.report.charts import Chart, label, panels, styles
from kswap.report.experiment import Experiment
from kswap.report.formats import Table
from kswap.report.statistics import LEVEL, student
from kswap.settings import GREEDY_DRAW, OLD_READING

_CELL = ["instance", "column"]
_FEWEST_DRAWS = 5  # with fewer, the interval is so wide that it would explain anything
_DRAWN_COLUMNS = ("greedy", "k4")
_OLD_OPTIONS = " ".join(f"{key}={value}" for key, value in OLD_READING.items())


def prediction_interval(draws: pd.DataFrame, within_sd: pd.Series) -> pd.DataFrame:
    """Add the `lowest` and `highest` that a mean of ten runs from one new draw should be.

    `draws` has the `count`, `deviation` and `deviation_sd` of single runs, each from its own draw.
    Their variance is that between draws plus that within one, and ten runs average only the latter.
    """
    total, within = draws["deviation_sd"] ** 2, within_sd.reindex(draws.index) ** 2
    between = (total - within).clip(lower=0)
    variance = between + within / paper.REPEATS + total / draws["count"]
    half = student(draws["count"] - 1) * np.sqrt(variance)
    return draws.assign(lowest=draws["deviation"] - half, highest=draws["deviation"] + half)


def with_most_draws(folders: Sequence[Experiment]) -> Experiment:
    """Folders are never pooled, since those with one seed have the same draws."""
    return max(folders, key=lambda folder: paper.compare(folder, GREEDY_DRAW)["count"].sum())


def over_draws(folder: Experiment) -> pd.DataFrame:
    """Return the prediction intervals by cell."""
    return _intervals(paper.compare(folder, GREEDY_DRAW))


def over_numberings(folders: Sequence[Experiment]) -> pd.DataFrame:
    """Return the same for random numberings of the cities, which break far fewer ties."""
    found = (paper.compare(folder, options="numbering=random") for folder in folders)
    return _intervals(max(found, key=lambda cells: cells["count"].sum()))


def _intervals(cells: pd.DataFrame) -> pd.DataFrame:
    draws = cells[cells["count"] >= _FEWEST_DRAWS].set_index(_CELL)
    within = paper.compare(reference()).set_index(_CELL)["deviation_sd"]
    draws = prediction_interval(draws, within).rename(columns={"count": "draws"})
    return draws.assign(drawn=draws["deviation"])[["draws", "drawn", "lowest", "highest"]]


def beside(cells: pd.DataFrame, intervals: pd.DataFrame) -> pd.DataFrame:
    """Return those of the cells that have an interval, each with it."""
    return cells.join(intervals, on=_CELL).dropna(subset="draws")


def is_inside(cells: pd.DataFrame, figure: str = "paper_deviation") -> pd.Series:
    return cells[figure].between(
        cells["lowest"] - paper.ROUNDING, cells["highest"] + paper.ROUNDING
    )


def controls(intervals: pd.DataFrame, studies: Sequence[Experiment]) -> Table:
    """Test the rule both ways: it should pass our own reading, and flag a wrong one."""
    ours = beside(paper.compare(reference()), intervals)
    judged = {"The paper": (ours, "paper_deviation"), "Our reference": (ours, "deviation")}
    for study in studies:
        old = paper.compare(study, options=_OLD_OPTIONS)
        if len(old := beside(old[old["count"] >= paper.REPEATS], intervals)):
            judged["The old reading"] = old, "deviation"

    def outside(cells: pd.DataFrame, figure: str) -> str:
        return f"{(~is_inside(cells, figure)).sum()} of {len(cells)}" if len(cells) else "not run"

    def kinds(cells: pd.DataFrame) -> list[pd.DataFrame]:
        return [cells[cells["kick"] != ""], cells[cells["column"] == "greedy"]]

    rows = [
        [name, *(outside(kind, figure) for kind in kinds(cells))]
        for name, (cells, figure) in judged.items()
    ]
    rows.append(["Chance alone", *(f"about {LEVEL * len(kind):.0f}" for kind in kinds(ours))])
    note = (
        "A sound rule flags our own reference about as often as chance does, and a wrong reading "
        "far more often. The cells of one instance share a greedy tour, so these counts vary more "
        "than those of independent cells would."
    )
    caption = "Cells outside the 95% prediction interval of the greedy draws"
    return Table(caption, ["Cells of", "Kicks", "Greedy start"], rows if len(ours) else [], [note])


def table(cells: pd.DataFrame, count_title: str, mean_title: str) -> Table:
    """List the cells of `beside`."""
    header = ["Instance", "Column", count_title, "Ours", mean_title, "Lowest", "Highest", "Paper"]
    figures = ["deviation", "drawn", "lowest", "highest", "paper_deviation"]
    rows = [
        [
            cell["instance"],
            paper.column_title(cell["column"]),
            f"{cell['draws']:.0f}",
            *(f"{cell[key]:z.2f}" for key in figures),
            "yes" if inside else "no",
        ]
        for (_, cell), inside in zip(cells.iterrows(), is_inside(cells), strict=True)
    ]
    return Table("Deviation (%) with other greedy tours", [*header, "Paper inside"], rows)


def chart(cells: pd.DataFrame) -> Iterator[Chart]:
    columns = [name for name in _DRAWN_COLUMNS if name in set(cells["column"])]
    if not columns:
        return
    figure, axes = panels(len(columns), 5.0)
    for ax, name in zip(axes, columns, strict=True):
        own = cells[cells["column"] == name]
        ends = own["lowest"].clip(lower=0), own["highest"]
        ax.hlines(own["instance"], *ends, "#bbbbbb", linewidth=7, label="95% prediction interval")
        points = {"ours, from the default greedy tour": "deviation", "the paper": "paper_deviation"}
        for (text, key), style in zip(points.items(), styles(), strict=False):
            ax.plot(own[key], own["instance"], linestyle="", label=text, **style)
        label(ax, "deviation (%)", "").set_title(paper.column_title(name))
        ax.invert_yaxis()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    caption = "How far the greedy tour alone moves a mean of ten runs. draws.csv has all columns."
    yield Chart("draws", caption, figure)
