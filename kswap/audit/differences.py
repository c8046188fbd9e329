"""Why a cell differs from the paper's: by chance, by the ties of the greedy tour, or unknown."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kswap.audit import draws, paper
from kswap.audit.studies import reference
from kswap.report.charts import Chart
from kswap.report.formats import Table
from kswap.report.statistics import LEVEL, student

CHANCE, TIES, UNEXPLAINED, TOO_FEW = MARKS = (
    "within sampling error",
    "explained by tie-breaking",
    "unexplained",
    "too few runs to tell",
)
NO_DRAWS = "cannot tell without draws of the greedy tour"
_RULE = (
    "A cell of n runs with the standard deviation s is within sampling error if it differs by at "
    "most t s sqrt(1/n + 1/10), since the paper's mean of ten is uncertain too, plus 0.005 for its "
    "rounding. Runs that all found one tour may have missed a rare other one, so s is at least "
    "what "
    "one usual miss on that instance would add. One run cannot tell. Otherwise tie-breaking "
    "explains the cell if the paper's value "
    "lies in the 95% prediction interval for a mean of ten runs from one draw of the greedy tour. "
    "Random starts use no greedy tour. comparison.csv has every cell."
)


def sampling_margin(cells: pd.DataFrame) -> pd.Series:
    """Return how far each cell's mean may lie from another of ten runs. For one run it is NaN."""
    spread = np.maximum(cells["deviation_sd"], cells.get("miss", 0.0) / np.sqrt(cells["count"] + 1))
    error = spread * np.sqrt(1 / cells["count"] + 1 / paper.REPEATS)
    return student(cells["count"] - 1) * error + paper.ROUNDING


def usual_misses(runs: pd.DataFrame) -> pd.Series:
    """Return by instance how far a run ends above its cell's best when it does, as an RMS."""
    excess = runs["deviation"] - runs.groupby(["instance", "variant"])["deviation"].transform("min")
    return (excess[excess > 0] ** 2).groupby(runs["instance"]).mean() ** 0.5


def marked(compared: pd.DataFrame, intervals: pd.DataFrame) -> pd.DataFrame:
    """Give each compared cell its `margin`, and one of MARKS as its `mark`."""
    kicked = reference().runs.query("search == @paper.SEARCH and kick != ''")
    misses = compared["instance"].map(usual_misses(kicked)).fillna(0.0)
    margin, drawn = sampling_margin(compared.assign(miss=misses)), draws.beside(compared, intervals)
    mark = pd.Series(UNEXPLAINED, compared.index)
    mark[(compared["column"] != "random") & ~compared.index.isin(drawn.index)] = NO_DRAWS
    mark[drawn.index[draws.is_inside(drawn)]] = TIES  # each later rule overrules those before
    mark[compared["difference"].abs() <= margin] = CHANCE
    mark[margin.isna()] = TOO_FEW
    return compared.assign(margin=margin, mark=mark)


def in_lines(cells: pd.DataFrame, draws_source: str) -> dict[str, str]:
    """Return the lines of the report's opening, by their topics."""
    gaps, counts = cells["difference"].round(2), cells["mark"].value_counts()
    marks = ", ".join(f"{counts[mark]} {mark}" for mark in (*MARKS, NO_DRAWS) if mark in counts)
    source = f"The draws of the greedy tour are from {draws_source}."
    if not draws_source:
        source = "No draws of the greedy tour are at hand for these cells."
    return {
        "Beside the paper": f"{len(cells)} cells of its Table 1 differ from ours by "
        f"{cells['difference'].abs().mean():.2f} points of deviation on average. Our tours are "
        f"shorter in {(gaps < 0).sum()} of them, and longer in {(gaps > 0).sum()}.",
        "Why the cells differ": f"{marks}. {source}",
        "How the paper was read": "It leaves some choices open. The default reading was chosen "
        "from about 450 by comparison with six cells of its Table 1, so agreement on those is no "
        f"evidence. They are {paper.CHOSEN_IN_WORDS}, and are marked {paper.CHOSEN_SIGN}.",
    }


def summary(cells: pd.DataFrame) -> Table:
    marks = [
        CHANCE,
        TIES,
        UNEXPLAINED,
        *(m for m in (TOO_FEW, NO_DRAWS) if m in set(cells["mark"])),
    ]
    rows = [
        [
            name,
            str(len(group)),
            f"{group['difference'].mean():+z.2f}",
            f"{group['difference'].abs().mean():.2f}",
            f"{group['difference'].min():+z.2f}",
            f"{group['difference'].max():+z.2f}",
            *(str((group["mark"] == mark).sum()) for mark in marks),
        ]
        for name, group in paper.groups(cells).items()
    ]
    header = ["Cells", "Count", "Mean", "Mean absolute", "Lowest", "Highest"]
    by_chance = (
        f"Chance alone would put about {LEVEL * len(cells):.0f} cells beyond sampling error."
    )
    tolerance = [f"Out of tolerance: {problem}." for problem in paper.out_of_tolerance(cells)]
    if not tolerance and (cells["count"] >= paper.REPEATS).any():
        tolerance = ["Every cell with 10 runs is within the tolerance of the regression check."]
    caption = "Our deviation minus the paper's, in points (negative is a shorter tour)"
    notes = [f"{_RULE} {by_chance}", *tolerance]
    return Table(caption, [*header, *map(str.capitalize, marks)], rows, notes)


def every_cell(cells: pd.DataFrame) -> Table:
    header = ["Instance", "Column", "Runs", "Ours (%)", "95% interval (+/-)", "Paper (%)"]
    header += ["Difference", "Ours (s)", "Paper (s)", "The difference is"]
    header += ["Sampling error (+/-)", "Chose the reading"]
    figures = ["deviation", "interval", "paper_deviation", "difference", "seconds", "paper_seconds"]
    rows = [
        [
            cell["instance"],
            paper.column_title(cell["column"]),
            str(cell["count"]),
            *("" if pd.isna(cell[key]) else f"{cell[key]:z.2f}" for key in figures),
            cell["mark"],
            "" if pd.isna(cell["margin"]) else f"{cell['margin']:.3f}",
            "yes" if cell["chose_reading"] else "no",
        ]
        for _, cell in cells.iterrows()
    ]
    return Table("Every cell beside the paper's", header, rows)


def signs(cell: pd.Series) -> str:
    doubt = "?" if cell["mark"] == UNEXPLAINED else ""
    return doubt + paper.CHOSEN_SIGN if cell["chose_reading"] else doubt


SIGNS = f"? marks an unexplained cell, and {paper.CHOSEN_SIGN} one on which the reading was chosen."


def heat_map(cells: pd.DataFrame) -> Iterator[Chart]:
    names = list(dict.fromkeys(cells["instance"]))
    columns = [name for name in paper.PRINTED if name in set(cells["column"])]
    gaps = cells.pivot(index="instance", columns="column", values="difference").loc[names, columns]
    if len(cells) < 2:
        return
    figure = Figure(figsize=(7.5, 1.8 + 0.27 * len(names)), layout="constrained")
    ax = figure.add_subplot()
    image = ax.imshow(gaps, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
    for _, cell in cells.iterrows():
        at = columns.index(cell["column"]), names.index(cell["instance"])
        ink = "white" if abs(cell["difference"]) > 0.6 else "black"
        text = f"{cell['difference']:+z.2f}{signs(cell)}"
        ax.text(*at, text, ha="center", va="center", fontsize=8, color=ink)
    ax.set_xticks(range(len(columns)), [paper.column_title(c).replace(" ", "\n") for c in columns])
    ax.set_yticks(range(len(names)), names)
    figure.colorbar(image, extend="both", label="ours minus the paper's (points)")
    caption = f"The difference from the paper's Table 1. Blue is a shorter tour. {SIGNS}"
    yield Chart("comparison", caption, figure)
