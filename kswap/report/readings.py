"""Which reading of the paper's open choices comes closest to its Table 1."""

import pandas as pd

from kswap.report import paper
from kswap.report.experiment import Experiment
from kswap.report.formats import Table


def differences(experiment: Experiment) -> pd.DataFrame:
    """Give each of several sets of options a column, over the printed cells that they all have."""
    cells = paper.compare(experiment, with_options=True)
    gaps = cells.pivot(index=["column", "instance"], columns="options", values="difference")
    return gaps.dropna() if len(gaps.columns) > 1 else gaps.iloc[:0]


def beside_the_paper(experiment: Experiment) -> Table:
    table = Table("Each reading's deviation minus the paper's, in points", [], [])
    gaps = differences(experiment)
    if gaps.empty:
        return table
    columns = [name for name in paper.PRINTED if name in gaps.index.unique("column")]
    table.header.extend(["Options", "Mean absolute", "Mean", *map(paper.column_title, columns)])
    for options, size in gaps.abs().mean().round(9).sort_values(kind="stable").items():
        means = [gaps[options].mean(), *(gaps[options].xs(column).mean() for column in columns)]
        table.rows.append(
            [str(options) or "the default", f"{size:.2f}", *(f"{m:+z.2f}" for m in means)]
        )
    table.notes.append(f"Over {len(gaps)} cells, closest first. Negative is a shorter tour.")
    return table
