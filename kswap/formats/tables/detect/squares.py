"""Where in a table a square matrix might lie: in its last rows, between two margins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, trimmed
from kswap.formats.tables.detect.candidate import Evidence
from kswap.formats.tables.profile.profile import EDGE_ROWS

# How many columns of labels may stand before and after the costs, the likeliest first.
USUAL_MARGINS = ((1, 0), (0, 0))
RARE_MARGINS = ((0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (4, 0), (5, 0), (6, 0))


@dataclass(frozen=True)
class Square:
    grid: Grid
    n: int
    before: int
    after: int

    @property
    def first(self) -> int:
        return len(self.grid.rows) - self.n

    @property
    def margin(self) -> list[int]:
        end = self.before + self.n
        return [*range(self.before), *range(end, end + self.after)]

    @cached_property
    def above(self) -> list[str]:
        return self.grid.rows[self.first - 1] if self.first else []

    @cached_property
    def titles(self) -> list[str]:
        return [cell for cell in self.above if cell]

    def cell(self, row: int, column: int) -> str:
        return "".join(self.grid.rows[self.first + row][column : column + 1])

    def column(self, column: int) -> list[str]:
        return self.grid.part(self.first).column(column)


@dataclass(frozen=True, kw_only=True)
class FoundMatrix:
    square: Square
    label_column: int | None
    header: Sequence[str] | None  # the labels of the columns
    evidence: Evidence
    reason: str
    doubt: str = ""  # about the row above the costs


def squares_in(grid: Grid, margins: tuple[tuple[int, int], ...]) -> Iterator[Square]:
    """Try the last rows as a square, as wide as the last of them or as any row near the top."""
    last = len(trimmed(grid.rows[-1]))
    wider = [len(cells) for cells in grid.rows[:EDGE_ROWS] if len(cells) > last]
    for width in dict.fromkeys([last, last + 1, *wider]):  # its last cell may be a blank diagonal
        for before, after in margins:
            square = Square(grid, width - before - after, before, after)
            if square.n >= 1 and grid.has_header <= square.first < SAMPLE_ROWS:
                yield square
