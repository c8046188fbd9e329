"""Tables 1 and 2, and the comparison with the paper."""

from typing import Any

import pandas as pd

from kswap.report import paper
from kswap.report.experiment import Experiment
from kswap.report.formats import Table

_FAMILY = f"{paper.SEARCH} "
_LIMITS = (("iterations", "iterations"), ("time_limit", "s"))
OTHER_MACHINE = (
    "The paper's times are for Java on an Intel Core i7-860. Ours come from another machine, "
    "so a ratio between them mixes code and hardware."
)


def printed_variants(experiment: Experiment) -> list[str]:
    """Choose the paper's nine columns if the folder has them, or else all that it has."""
    settings = paper.PRINTED.values() if _has_paper_columns(experiment) else experiment.settings
    return [setting.label for setting in settings]


def _has_paper_columns(experiment: Experiment) -> bool:
    return set(paper.PRINTED.values()) <= set(experiment.settings)


def deviations(experiment: Experiment, variants: list[str]) -> Table:
    table = _grid(experiment, variants, "deviation", "Table 1. Mean deviation from the optimum (%)")
    table.header.append("Best found (k)")
    if _has_paper_columns(experiment):
        rivals = experiment.single_kicks(paper.SEARCH)
    else:
        rivals = experiment.cells[experiment.cells["count"] > 0].reset_index()
    for row in table.rows:
        row.append(_best_found(rivals[rivals["instance"] == row[0]]))
    if names := ", ".join(experiment.bounded):
        table.notes.append(
            f"For {names}, it is the gap to a lower bound, so at least the true one."
        )
    if names := ", ".join(n for n in experiment.without_optimum if n not in experiment.bounded):
        table.notes.append(f"No optimum is known for {names}: the best tour found stands in.")
    best_known = [name for name in experiment.instances if experiment.facts(name).is_best_known]
    if given := [name for name in best_known if name not in experiment.data_sets]:
        table.notes.append(f"For {', '.join(given)}, the config's best known length stands in.")
    for name, members in experiment.data_sets.items():
        own_tours = ", whose own tours stand in for the optima" * (name in best_known)
        table.notes.append(f"{name} is the mean over a data set of {len(members):,}{own_tours}.")
    return table


def times(experiment: Experiment, variants: list[str]) -> Table:
    table = _grid(experiment, variants, "seconds", "Table 2. Mean CPU time of the search (s)")
    makers = experiment.runs.groupby(["version", "processor"]).size().reset_index(name="count")
    listed = "; ".join(f"kswap {v} on {p} ({count} runs)" for v, p, count in makers.to_numpy())
    table.notes.append(f"These times are mixed: {listed}." if len(makers) > 1 else f"By {listed}.")
    return table


def _grid(experiment: Experiment, variants: list[str], measure: str, caption: str) -> Table:
    titles = variants
    if all(variant.startswith(_FAMILY) for variant in variants):
        titles, caption = [v.removeprefix(_FAMILY) for v in variants], f"{caption}, 4-opt-f"
    cells = experiment.cells.to_dict("index")
    rows = [
        [name, *(_entry(cells.get((name, variant)), measure) for variant in variants)]
        for name in experiment.instances
    ]
    shown = [cell for key, cell in cells.items() if key[1] in variants]  # type: ignore[index]
    repeats = " or ".join(map(str, sorted({cell["planned"] for cell in shown})))
    config = experiment.manifest.config
    limits = [
        f"{getattr(config, key):g} {unit}"
        for key, unit in _LIMITS
        if getattr(config, key) is not None
    ]
    notes = [f"Runs in each cell: {repeats}, of {' or '.join(limits)}."]
    if config.target is not None:
        notes.append(f"Each stopped once it was within {config.target:g}% of the optimum.")
    if any(cell["count"] < cell["planned"] for cell in shown):
        notes.append("Unfinished: a cell marked (3/10) holds only 3 of its 10 runs.")
    return Table(caption, ["Instance", *titles], rows, notes)


def _entry(cell: dict[Any, Any] | None, measure: str) -> str:
    if cell is None:
        return ""
    value = f"{cell[measure]:.2f}" if cell["count"] else ""
    is_whole = cell["count"] >= cell["planned"]
    return value if is_whole else f"{value} ({cell['count']}/{cell['planned']})".strip()


def _best_found(cells: pd.DataFrame) -> str:
    """Give an instance's best single run, and the kick sizes or variants that reached it."""
    if cells.empty:
        return ""
    winners = cells[cells["best"] == cells["best"].min()]
    differ_only_in_k = (
        len(cells.drop_duplicates(["search", "options"])) == 1 and cells["kick"].ne("").all()
    )
    which = _ranges(list(winners["kick" if differ_only_in_k else "variant"]))
    return f"{cells['best'].min():.2f} ({'all' if len(winners) == len(cells) > 1 else which})"


def _ranges(items: list[str]) -> str:
    """Join texts, shortening 2, 3, 4 to 2-4."""
    runs: list[list[str]] = []
    for item in items:
        if runs and runs[-1][-1].isdigit() and item == str(int(runs[-1][-1]) + 1):
            runs[-1].append(item)
        else:
            runs.append([item])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def comparison(compared: pd.DataFrame) -> Table:
    header = [
        "Instance",
        "Column",
        "Runs",
        "Ours (%)",
        "95% interval (+/-)",
        "Paper (%)",
        "Difference",
        "Ours (s)",
        "Paper (s)",
        "The difference is",
    ]
    figures = ["deviation", "interval", "paper_deviation", "difference", "seconds", "paper_seconds"]
    rows = [
        [
            cell["instance"],
            paper.column_title(cell["column"]),
            str(cell["count"]),
            *("" if pd.isna(cell[key]) else f"{cell[key]:z.2f}" for key in figures),
            cell["mark"],
        ]
        for _, cell in compared.iterrows()
    ]
    return Table("Every cell beside the paper's", header, rows, [OTHER_MACHINE])


def comparison_summary(compared: pd.DataFrame) -> Table:
    rows = [
        [
            name,
            str(len(cells)),
            str((cells["count"] >= paper.REPEATS).sum()),
            f"{cells['difference'].mean():+.2f}",
            f"{cells['difference'].abs().mean():.2f}",
            f"{cells['difference'].min():+.2f}",
            f"{cells['difference'].max():+.2f}",
            f"{cells['paper_seconds'].sum() / cells['seconds'].sum():.1f}",
        ]
        for name, cells in paper.groups(compared).items()
    ]
    header = [
        "Cells",
        "Count",
        "With 10 runs",
        "Mean",
        "Mean absolute",
        "Lowest",
        "Highest",
        "Paper's time / ours",
    ]
    notes = [f"Out of tolerance: {problem}." for problem in paper.out_of_tolerance(compared)]
    if not notes and (compared["count"] >= paper.REPEATS).any():
        notes = ["Every cell with 10 runs is within its tolerance."]
    caption = "Our deviation minus the paper's, in points (negative is better than the paper)"
    return Table(caption, header, rows, [*notes, OTHER_MACHINE])
