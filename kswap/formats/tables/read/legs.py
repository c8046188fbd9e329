"""A list of legs: a row for each, with its two ends and perhaps a cost.

from,to,km
Kaunas,Vilnius,102
Vilnius,Utena,96
"""

from dataclasses import replace

import numpy as np

from kswap.errors import shown
from kswap.formats.tables.content.grid import Grid, fit_rows, is_broken
from kswap.formats.tables.content.labels import same_name
from kswap.formats.tables.read.costs import CostReader, matrix_instance
from kswap.formats.tables.reading import Legs, Reading, Roles
from kswap.model import checks
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats


def read_legs(data: Grid, reading: Reading[Legs], name: str) -> InstanceData:
    fit_rows(data, reading.width)
    column = reading.roles.get("cost")
    labels, ends = _stops(data, reading.roles)
    cells = ["1"] * len(data.rows) if column is None else data.column(column)
    costs = CostReader(data, reading).read(cells, data.locate)
    values, notes = _matrix(data, ends, costs, len(labels))
    cost = "1 each" if column is None else reading.name_of(column)
    instance = matrix_instance(
        name,
        values,
        labels=labels,
        source=data.source,
        locate=lambda row: f"{data.source}, from {labels[row]}",
        description=f"a list of {np.count_nonzero(ends[:, 0] != ends[:, 1])} legs; cost = {cost}",
    )
    return replace(instance, notes=(*notes, *instance.notes))


def _stops(data: Grid, roles: Roles) -> tuple[list[str], np.ndarray]:
    """Return the stops' names as they first appear, and the two stops of each leg."""
    names = [cells[roles[role]] for cells in data.rows for role in ("from", "to")]
    labels: list[str] = []
    row_of_name: dict[str, int] = {}
    row_of_spelling = {}
    for spelling in dict.fromkeys(names):
        if not spelling or is_broken(spelling):
            found = f", not {shown(spelling)}" if spelling else ""
            raise data.error(names.index(spelling) // 2, f"a leg needs both of its ends{found}")
        row_of_spelling[spelling] = row_of_name.setdefault(same_name(spelling), len(labels))
        if len(row_of_name) > len(labels):
            labels.append(spelling)
    checks.check_count(len(labels), checks.MOST_MATRIX_CITIES, data.source)
    return labels, np.fromiter(map(row_of_spelling.__getitem__, names), np.int64).reshape(-1, 2)


def _matrix(data: Grid, ends: np.ndarray, costs: Floats, n: int) -> tuple[Floats, list[str]]:
    """Where no leg has its way back listed, each holds both ways."""
    tails, heads = ends.T
    values, is_listed = np.full((n, n), np.inf), np.zeros((n, n), bool)
    np.fmin.at(values, (tails, heads), costs)
    is_listed[tails, heads] = True
    is_leg, has_return = tails != heads, is_listed[heads, tails]
    notes = [
        data.remark(row, "gives a leg that another row gives too. The cheapest is used.")
        for row in np.flatnonzero(is_leg & (costs > values[tails, heads]))[:1]
    ]
    if not (has_return & is_leg).any():
        values[heads, tails] = values[tails, heads]
    elif not has_return.all():
        count = np.count_nonzero(~has_return)
        remark = f"has no way back ({count} such in all). Others have, so it was read as one-way."
        notes.append(data.remark(int(has_return.argmin()), remark))
    return values, notes
