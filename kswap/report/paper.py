"""Our cells beside the figures of Blazinskas and Misevicius, and the tolerances between them."""

from functools import cache
from pathlib import Path

import pandas as pd

from kswap.formats.tsplib import catalogue
from kswap.report.experiment import Experiment
from kswap.result_folder.cells import Setting

SEARCH = "4-opt-f"
RANDOM, GREEDY = Setting(SEARCH, "random"), Setting(SEARCH, "greedy")
PRINTED_KICKS = (2, 3, 4, 5, 6, 10, 15)
REPEATS = 10
SMALL = 2103  # cities in the largest instance that the bound on the mean covers
MOST_ABOVE, MOST_ABOVE_GREEDY, MOST_ON_AVERAGE = 0.65, 1.5, 0.20  # points of deviation


def kicked(k: int) -> Setting:
    return Setting(SEARCH, kick=str(k))


# The columns of the paper's tables, by their names in our copies.
PRINTED = {"random": RANDOM, "greedy": GREEDY} | {f"k{k}": kicked(k) for k in PRINTED_KICKS}


def column_title(column: str) -> str:
    setting = PRINTED[column]
    return f"k={setting.kick}" if setting.kick else f"{setting.start} start"


def columns_of(rows: pd.DataFrame) -> pd.Series:
    """Name the printed column of each run or cell, whatever its options, or else give ""."""
    names = {setting: name for name, setting in PRINTED.items()}
    settings = map(Setting, rows["search"], rows["start"], rows["kick"])
    return pd.Series([names.get(setting, "") for setting in settings], rows.index, dtype=str)


@cache
def published() -> pd.DataFrame:
    """Return the paper's Tables 1 and 2, by instance and column."""
    columns = {}
    for number, name in ((1, "paper_deviation"), (2, "paper_seconds")):
        table = pd.read_csv(Path(__file__).with_name(f"paper_table{number}.csv"), index_col=0)
        columns[name] = table[list(PRINTED)].stack()
    return pd.DataFrame(columns).rename_axis(["instance", "column"])


def compare(experiment: Experiment, with_options: bool = False) -> pd.DataFrame:
    """Return the cells that the paper prints, if they had its budget and its very instances."""
    cells = experiment.cells[with_options | (experiment.cells["options"] == "")]
    cells = cells.assign(column=columns_of(cells)).join(published(), on=["instance", "column"])
    known = catalogue.entries()
    is_genuine = [
        name in known and experiment.facts(name).optimum == known[name].optimum
        for name in cells.index.get_level_values("instance")
    ]
    is_comparable = (
        cells["paper_deviation"].notna()
        & (cells["count"] > 0)
        & pd.Series(is_genuine, cells.index, dtype=bool)
    )
    cells = cells[is_comparable & experiment.has_paper_budget].reset_index()
    cells["difference"] = cells["deviation"] - cells["paper_deviation"]
    cells["bound"] = [MOST_ABOVE_GREEDY if c == "greedy" else MOST_ABOVE for c in cells["column"]]
    return cells


def small_kick_cells(compared: pd.DataFrame) -> pd.DataFrame:
    return compared[(compared["kick"] != "") & (compared["n"] <= SMALL)]


def groups(compared: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Sort the cells into those that behave alike. The last group has them all."""
    cells = {
        "random start": compared[compared["column"] == "random"],
        "greedy start": compared[compared["column"] == "greedy"],
        "kicks, up to d2103": small_kick_cells(compared),
        "kicks, larger": compared[(compared["kick"] != "") & (compared["n"] > SMALL)],
        "all": compared,
    }
    return {name: group for name, group in cells.items() if len(group)}


def out_of_tolerance(compared: pd.DataFrame) -> list[str]:
    whole = compared[compared["count"] >= REPEATS]
    problems = [
        f"{cell['instance']}, {cell['variant']}: {cell['deviation']:.2f}% is "
        f"{cell['difference']:.2f} points above the paper, and {cell['bound']} is allowed"
        for _, cell in whole[whole["difference"] > whole["bound"]].iterrows()
    ]
    small, names = small_kick_cells(whole), published().index.unique("instance")
    expected = len(PRINTED_KICKS) * sum(catalogue.entries()[name].n <= SMALL for name in names)
    mean = small["difference"].abs().mean()
    if len(small) == expected and mean > MOST_ON_AVERAGE:
        problems.append(
            f"the kick cells up to d2103 differ from the paper by {mean:.2f} points on average, "
            f"and {MOST_ON_AVERAGE} is allowed"
        )
    return problems
