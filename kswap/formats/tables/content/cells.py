"""The columns of a file or a DataFrame, as the readers of coordinates see both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kswap.formats.tables.content.grid import Grid, as_cell
from kswap.formats.tables.content.numerals import Locator, Numbers, parse_numbers
from kswap.model.metrics import Floats

Column = Sequence[str] | Floats


@dataclass(frozen=True)
class Cells:
    count: int  # of rows
    column: Callable[[int], Column]
    locate: Locator
    separator: str | None = None  # None unless they come from delimited text

    def texts(self, column: int) -> list[str]:
        return list(map(str, self.column(column)))

    def numbers(self, columns: Sequence[Column], mark: str, are_angles: bool) -> Numbers:
        """Read columns together, row by row."""
        if all(isinstance(column, np.ndarray) for column in columns):
            return Numbers(np.column_stack(columns).astype(np.float64).ravel())
        locate = self.locator(len(columns))
        return parse_numbers(row_by_row(columns), mark, self.separator, locate, are_angles)

    def locator(self, columns: int) -> Locator:
        """Return what locates a cell among those of so many columns, taken row by row."""
        return lambda at: self.locate(at // columns)

    def thinned(self, most: int) -> "Cells":
        """Return at most so many rows, evenly spread."""
        step = max(1, -(-self.count // most))
        return replace(
            self,
            count=len(range(0, self.count, step)),
            column=lambda at: self.column(at)[::step],
            locate=lambda row: self.locate(row * step),
        )


def cells_of(grid: Grid) -> Cells:
    return Cells(len(grid.rows), grid.column, grid.locate, grid.separator)


def row_by_row(columns: Sequence[Column]) -> list[str]:
    cells = [""] * (len(columns) * len(columns[0]))
    for axis, column in enumerate(columns):
        cells[axis :: len(columns)] = (
            map(as_cell, column.tolist()) if isinstance(column, np.ndarray) else column
        )
    return cells
