"""A square matrix with labels above, beside, both or neither, or a triangular chart.

km,Kaunas,Vilnius,Utena         Kaunas
Kaunas,0,102,134                102,Vilnius
Vilnius,102,0,96                134,96,Utena
Utena,134,96,0
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kswap.formats.tables.content.grid import Grid, fit_row
from kswap.formats.tables.content.kinds import is_in_chart
from kswap.formats.tables.read.costs import CostReader, matrix_instance
from kswap.formats.tables.reading import Chart, Matrix, Reading
from kswap.model import checks
from kswap.model.instance import InstanceData, Table

_FIRST_BATCH = 250_000  # cells; these settle the unit, and later rows are read one by one


def read_matrix(data: Grid, reading: Reading[Matrix], name: str) -> InstanceData:
    layout, n = reading.layout, len(data.rows)
    checks.check_count(n, checks.MOST_MATRIX_CITIES, data.source)
    reader, values = CostReader(data, reading), np.empty((n, n))
    for rows in batches(n):
        costs = reader.read(*cost_cells(data, reading, rows))
        values[rows.start : rows.stop] = costs.reshape(-1, n)
    description = "a matrix, from each row to each column"
    instance = matrix_instance(
        name,
        values,
        labels=layout.labels,
        source=data.source,
        locate=data.locate,
        description=f"{description}; names from its labels" if layout.labels else description,
    )
    if len(layout.margin) < 2:
        return instance
    # A margin that says more than the label is kept, for the output and for --start.
    beside = list(zip(*map(data.column, layout.margin), strict=True))
    return replace(instance, table=Table(header=list(layout.margin.values()), rows=beside))


def batches(n: int) -> Iterator[range]:
    first = min(n, 1 + _FIRST_BATCH // n)
    return (range(start, end) for start, end in pairwise([0, *range(first, n + 1)]))


def cost_cells(
    data: Grid, reading: Reading[Matrix], rows: range
) -> tuple[list[str], checks.Locator]:
    """Return the costs of some rows, with the columns in the order of the rows."""
    columns, cells = reading.layout.columns, list[str]()
    for row in rows:
        whole = fit_row(data, row, data.rows[row][:], reading.width)
        if isinstance(columns, range):  # which is far quicker
            costs = whole[columns.start : columns.stop]
        else:
            costs = [whole[column] for column in columns]
        if costs[row] not in ("-1", "-1.0"):  # `settle` warns of that mark
            costs[row] = "0"
        cells += costs
    return cells, lambda at: data.locate(rows.start + at // len(columns))


def read_chart(data: Grid, reading: Reading[Chart], name: str) -> InstanceData:
    return read_matrix(*as_square(data, reading), name)


def as_square(data: Grid, reading: Reading[Chart]) -> tuple[Grid, Reading[Matrix]]:
    """Return a chart as a square whose other half is blank."""
    chart, lines = reading.layout, data.lines
    legs = [list(filter(is_in_chart, cells[chart.first_column :])) for cells in data.rows]
    if chart.has_diagonal:
        legs = [cells[:-1] if chart.is_lower else cells[1:] for cells in legs]
    # The stop with no leg may have no row.
    if chart.is_lower and legs[0]:
        legs, lines = [[], *legs], [lines[0], *lines]
    elif not chart.is_lower and legs[-1]:
        legs, lines = [*legs, []], [*lines, lines[-1]]
    n, rows = len(legs), []
    for cells in legs:
        blanks = [""] * (n - 1 - len(cells))
        rows.append([*cells, "0", *blanks] if chart.is_lower else [*blanks, "0", *cells])
    square = Reading(
        layout=Matrix(labels=chart.labels, columns=range(n), margin={}),
        rows=range(n),
        width=n,
        decimal=reading.decimal,
        missing=reading.missing,
    )
    return replace(data, rows=rows, lines=lines), square
