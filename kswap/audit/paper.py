"""Our cells beside the figures of Blazinskas and Misevicius, and the tolerances between them."""

from functools import cache
from pathlib import Path

import pandas as pd

from kswap.formats.tsplib import catalogue
from kswap.report.experiment import Experiment
from kswap.report.selection import Columns
from kswap.result_folder.cells import Setting
from kswap.solver.searches.paper import FOUR_OPT, THREE_OPT, TWO_OPT

SEARCH = FOUR_OPT.name
RANDOM, GREEDY = Setting(SEARCH, "random"), Setting(SEARCH, "greedy")
PRINTED_KICKS = (2, 3, 4, 5, 6, 10, 15)
REPEATS, ITERATIONS = 10, 1000
ROUNDING = 0.005  # points; the paper prints two decimals
# The cells on which our reading was chosen: the kick sizes of each instance.
_CHOSEN = {"rat783": (2, 4, 10), "vm1084": (10,), "pcb1173": (4, 15)}
CHOSEN_IN_WORDS = "; ".join(
    f"{name} at k = {', '.join(map(str, ks))}" for name, ks in _CHOSEN.items()
)
CHOSEN_SIGN = "†"
SMALL = 2103  # cities in the largest instance that the bound on the mean covers
MOST_ABOVE, MOST_ABOVE_GREEDY, MOST_ON_AVERAGE = 0.65, 1.5, 0.20  # points of deviation


def kicked(k: int) -> Setting:
    return Setting(SEARCH, kick=str(k))


# The columns of the paper's tables, by their names in our copies.
PRINTED = {"random": RANDOM, "greedy": GREEDY} | {f"k{k}": kicked(k) for k in PRINTED_KICKS}


def column_title(column: str) -> str:
    setting = PRINTED[column]
    return f"k={setting.kick}" if setting.kick else f"{setting.start} start"


def has_setting(setting: Setting) -> bool:
    """Say whether the paper ran it, for its tables or its figures."""
    is_kicked = setting.kick.isdigit() and setting == Setting(setting.search, kick=setting.kick)
    searches = (TWO_OPT.name, THREE_OPT.name, SEARCH)
    return setting in (RANDOM, GREEDY) or (
        is_kicked and setting.search in searches and int(setting.kick) <= PRINTED_KICKS[-1]
    )


def columns_for(
    experiment: Experiment, baseline: str | None = None, is_chosen: bool = False
) -> Columns:
    """Show all variants. A folder with the paper's columns hides the rest of its sweep of sizes.

    With `is_chosen`, the user has named the variants, and so all are shown.
    """
    everything, labels = experiment.variants, experiment.labels
    if is_chosen or not set(PRINTED.values()) <= set(experiment.settings):
        return Columns(shown=everything, rivals=everything, baseline=baseline)
    named = {group.setting for group in experiment.manifest.cells if group.name}
    own = [
        label
        for setting, label in labels.items()
        if setting not in PRINTED.values()
        and (setting in named or not has_setting(setting) or label == baseline)
    ]
    kicks = list(experiment.single_kicks(SEARCH)["variant"].unique())
    shown = [labels[setting] for setting in PRINTED.values()]
    return Columns(shown=[*shown, *own], rivals=kicks, baseline=baseline, wanted=tuple(own))


@cache
def _table(number: int) -> pd.DataFrame:
    path = Path(__file__).with_name(f"paper_table{number}.csv")
    return pd.read_csv(path, index_col=0, dtype={"best": str, "best_k": str})


@cache
def published() -> pd.DataFrame:
    """Return the paper's Tables 1 and 2, by instance and column."""
    tables = {"paper_deviation": _table(1), "paper_seconds": _table(2)}
    columns = {name: table[list(PRINTED)].stack() for name, table in tables.items()}
    return pd.DataFrame(columns).rename_axis(["instance", "column"])


def best_found(instance: str) -> str:
    """Return the last column of Table 1 as the paper prints it, such as 1.47 (3)."""
    row = _table(1).loc[instance]
    return f"{row['best']} ({', '.join(str(row['best_k']).split())})"


def is_higher_there(instance: str, column: str, other: str) -> bool:
    """Return whether the paper's own Table 1 has a higher deviation in a column than in another."""
    table = _table(1)
    if instance not in table.index or not {column, other} <= set(PRINTED):
        return False
    return bool(table[column][instance] > table[other][instance])


def is_genuine(experiment: Experiment, name: str) -> bool:
    """Say whether an instance is TSPLIB's own, and no edited file of that name."""
    entry = catalogue.entries().get(name)
    return entry is not None and experiment.facts(name).optimum == entry.optimum


def compare(
    experiment: Experiment, greedy: str = GREEDY.start, options: str | None = ""
) -> pd.DataFrame:
    """Return the cells that the paper prints, if they had its budget and its very instances.

    `greedy` is the start that stands for the paper's greedy tour. The cells have just these
    `options`, or any if that is None.
    """
    cells, config = experiment.cells.reset_index(), experiment.manifest.config
    column_of = {
        setting._replace(start=greedy) if setting != RANDOM else setting: name
        for name, setting in PRINTED.items()
        if setting != RANDOM or greedy == GREEDY.start
    }
    settings = map(Setting, cells["search"], cells["start"], cells["kick"])
    cells["column"] = pd.Series([column_of.get(setting, "") for setting in settings], dtype=str)
    cells = cells.join(published(), on=["instance", "column"])
    has_budget = (config.iterations, config.time_limit, config.target) == (ITERATIONS, None, None)
    is_comparable = (
        cells["paper_deviation"].notna()
        & (cells["count"] > 0)
        & (options is None or cells["options"] == options)
        & cells["instance"].isin([n for n in experiment.instances if is_genuine(experiment, n)])
    )
    cells = cells[is_comparable & has_budget].reset_index(drop=True)
    chosen = [(name, f"k{k}") for name, sizes in _CHOSEN.items() for k in sizes]
    return cells.assign(
        difference=cells["deviation"] - cells["paper_deviation"],
        bound=[MOST_ABOVE_GREEDY if c == "greedy" else MOST_ABOVE for c in cells["column"]],
        chose_reading=pd.MultiIndex.from_frame(cells[["instance", "column"]]).isin(chosen),
    )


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
