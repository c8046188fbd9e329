"""The facts about a table that several rules need. Each is worked out once, when first asked."""

from functools import cached_property

from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, is_broken
from kswap.formats.tables.content.kinds import count_numbers
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.profile.headers import header_row
from kswap.formats.tables.profile.sample import Sample

EDGE_ROWS = 50  # at the top and at the bottom; they stand for the rest


class Profile:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.top = grid.rows[:SAMPLE_ROWS]
        self._samples: dict[tuple[int | None, int], Sample] = {}

    @cached_property
    def header(self) -> int | None:
        """The row whose titles name coordinates."""
        return header_row(self.top)

    @cached_property
    def number_counts(self) -> list[int]:
        """How many numbers each of the top rows has."""
        return list(map(count_numbers, self.top))

    @cached_property
    def widest(self) -> int:
        return max(map(len, (*self.top[:EDGE_ROWS], *self.grid.rows[-EDGE_ROWS:])))

    @cached_property
    def first_data_row(self) -> int | None:
        """Where the numbers begin. A row that lacks one still counts, so that it is reported."""
        rows, counts = self.top, self.number_counts
        data = (row for row, count in enumerate(counts) if count >= 2 and not self._is_comment(row))
        first = next(data, None)
        while first and counts[first - 1] and len(rows[first - 1]) == len(rows[first]):
            if self._is_comment(first - 1):
                break
            first -= 1
        return first

    def sample(self, header: int | None, first: int) -> Sample:
        """Return the columns under a header, which know their kinds, from a first row of data."""
        if (header, first) not in self._samples:
            titles = [] if header is None else self.top[header]
            rows = self.grid.rows[first : first + SAMPLE_ROWS]
            self._samples[header, first] = Sample(titles, rows)
        return self._samples[header, first]

    def _is_comment(self, row: int) -> bool:
        """A row that begins with # is one, unless it is like later rows that begin with names."""
        cells, last = self.top[row], self.top[-1]
        is_like_others = len(cells) == len(last) and not looks_numeric(last[0]) and cells[0] != "#"
        return cells[0].startswith("#") and not (is_like_others or is_broken(cells[0]))
