"""The columns of a file or a DataFrame, as the readers of coordinates see both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from kswap.formats.tables.content.grid import as_cell
from kswap.formats.tables.content.numerals import Locator, Numbers, parse_numbers
from kswap.formats.tables.roles.columns import Sample
from kswap.model.metrics import Floats

Column = Sequence[str] | Floats


@dataclass
class Cells:
    """The data of a file or a DataFrame, and how to read its numbers."""

    sample: Sample
    column: Callable[[int], Column]
    locate: Locator
    decimal: str | None = None
    separator: str | None = None
    is_plane: bool = False

    def texts(self, column: int) -> list[str]:
        return list(map(str, self.column(column)))

    def name(self, column: int) -> str:
        return self.sample.title(column) or f"column {column + 1}"

    def numbers(self, columns: Sequence[Column], are_angles: bool) -> Numbers:
        """Read columns together, row by row."""
        if all(isinstance(column, np.ndarray) for column in columns):
            return Numbers(np.column_stack(columns).astype(np.float64).ravel())
        cells = [""] * (len(columns) * len(columns[0]))
        for axis, column in enumerate(columns):
            cells[axis :: len(columns)] = (
                map(as_cell, column.tolist()) if isinstance(column, np.ndarray) else column
            )
        return parse_numbers(
            cells,
            self.decimal,
            self.separator,
            lambda at: self.locate(at // len(columns)),
            are_angles,
        )
