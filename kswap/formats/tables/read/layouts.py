"""Read a table by the reader of its layout."""

from collections.abc import Callable

from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.read.legs import read_legs
from kswap.formats.tables.read.matrix import read_chart, read_matrix
from kswap.formats.tables.read.points import read_points
from kswap.formats.tables.reading import Chart, Legs, Matrix, Points, Reading
from kswap.model.instance import InstanceData

_READERS: dict[type, Callable[[Grid, Reading, str], InstanceData]] = {
    Points: read_points,
    Legs: read_legs,
    Matrix: read_matrix,
    Chart: read_chart,
}


def read(grid: Grid, reading: Reading, name: str) -> InstanceData:
    _check_rows(grid, reading)
    return _READERS[type(reading.layout)](grid.rows_at(reading.rows), reading, name)


def _check_rows(grid: Grid, reading: Reading) -> None:
    """Refuse a reading that passes over a row, so that no rule can lose one in silence."""
    reached = grid.span.start
    for rows in sorted([reading.rows, *(part.rows for part in reading.left_out)], key=_start):
        if rows.start <= reached:
            reached = max(reached, rows.stop)
    if reached < grid.span.stop:
        raise grid.error(reached - grid.span.start, "it is unclear what this row is. Delete it.")


def _start(rows: range) -> int:
    return rows.start
