"""A list of points, or of strokes: a row for each, with its coordinates among the columns.

name,lat,lon                name,x1,y1,x2,y2
Kaunas,54.90,23.90          roof,0,3,2,5
Vilnius,54.69,25.28         wall,0,0,0,3
"""

from collections.abc import Sequence
from typing import Any

from kswap.formats.tables.content.cells import Cells, cells_of
from kswap.formats.tables.content.grid import Grid, Number, fit_rows
from kswap.formats.tables.content.labels import as_ids
from kswap.formats.tables.read.coordinates import describe_coordinates, metric_of, read_coordinates
from kswap.formats.tables.reading import Points, Reading
from kswap.model import checks
from kswap.model.instance import InstanceData, Table
from kswap.model.metrics import Floats


def read_points(data: Grid, reading: Reading[Points], name: str) -> InstanceData:
    fit_rows(data, reading.width)
    cells, metric, n = point_cells(data, reading), metric_of(reading), len(data.rows)
    values = read_coordinates(cells, reading)
    checks.check_points(values, metric, cells.locate)
    ids, source = first_ids(data, reading.titles, reading.layout.naming)
    if not reading.layout.ends and metric == "euclidean":
        _keep_as_numbers(data, reading, values)
    table, ends = _kept_table(data, reading), reading.layout.ends
    if not ends:
        description = describe_coordinates(reading, values.shape[1]) + source
        return InstanceData(name, metric, values, ids, table=table, description=description)
    start, end = (", ".join(table.header[at] for at in side) for side in (ends, ends.values()))
    description = f"from {start} to {end}{source}"
    return InstanceData(
        name, metric, values[:n], ids, table=table, description=description, stroke_ends=values[n:]
    )


def point_cells(data: Grid, reading: Reading[Points]) -> Cells:
    """The ends of strokes are more rows below the starts, so that both get one mark and unit."""
    ends, n = reading.layout.ends, len(data.rows)
    if not ends:
        return cells_of(data)
    for row, cells in enumerate(data.rows):
        if not all(cells[start] and cells[end] for start, end in ends.items()):
            raise data.error(row, "a stroke needs both of its ends, but a coordinate is blank")
    return Cells(
        2 * n,
        lambda column: data.column(column) + data.column(ends.get(column, column)),
        lambda row: data.locate(row % n),
        data.separator,
    )


def first_ids(
    data: Grid, titles: Sequence[str], choices: Sequence[int]
) -> tuple[Sequence[Any] | None, str]:
    """Return the labels of the first column that can give them, and words for the summary."""
    for column in choices:
        if (ids := as_ids(data.column(column))) is not None:
            title = "".join(titles[column : column + 1])
            return ids, f"; names from {title or f'column {column + 1}'}"
    return None, ""


def _keep_as_numbers(data: Grid, reading: Reading[Points], values: Floats) -> None:
    """Replace text with decimal commas among a workbook's numbers, since its output has none."""
    if reading.decimal == "," and not data.separator and not reading.pair_role:
        for cells, point in zip(data.rows, values.tolist(), strict=True):
            for column, value in zip(reading.axes.values(), point, strict=True):
                cells[column] = Number(value)


def _kept_table(data: Grid, reading: Reading[Points]) -> Table:
    """Keep the rows for the output."""
    mark = reading.decimal if data.separator and not reading.pair_role else "."
    return Table(
        header=list(reading.layout.header),
        rows=data.rows,
        separator=";" if data.separator == ";" or mark == "," else ",",
        decimal=mark,
        coordinates=(*reading.coordinates.values(), *reading.layout.ends.values()),
        goes_by_row=reading.goes_by_row,
    )
