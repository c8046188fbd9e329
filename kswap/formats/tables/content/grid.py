"""Rows of cells: what every kind of table becomes before it is understood."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any

from kswap.errors import InputError
from kswap.formats.tables.content.wide_rows import WideRows
from kswap.model import checks

SAMPLE_ROWS = 200
MOST_CELLS = 400_000_000
# What kswap adds to the tables that it writes. Read again, they are no part of the stops.
ROW_COLUMN = "input_row"
ADDED_COLUMNS = (ROW_COLUMN, "leg_distance", "running_distance", "tour_order", "tour_label")


class Number(str):
    """A cell that its file stores as a number, so that it has no decimal mark to guess."""


class Literal(str):
    """A cell in JSON's notation: a truth value, a list or an object."""


class Broken(str):
    """What a workbook shows for a formula that failed, such as #REF!."""

    address: str  # as in "C5"


Rows = Sequence[list[str]]
UNSAVED = "(unsaved formula)"  # stands for a formula whose value was never calculated
_FORMULA_ERROR = re.compile(r"#[A-Z][A-Z/0_]{1,14}[!?]|#N/A|Err:\d{3}")


def is_broken(cell: str) -> bool:
    """Say whether a cell stands for a formula that has no value."""
    return cell == UNSAVED or isinstance(cell, Broken) or bool(_FORMULA_ERROR.fullmatch(cell))


def as_cell(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool | list | dict):
        return Literal(json.dumps(value, ensure_ascii=False, default=str))
    if isinstance(value, float):
        return "" if value != value else Number(repr(float(value)).removesuffix(".0"))
    return Number(value) if isinstance(value, int) else "" if value is None else str(value)


@dataclass
class Grid:
    """The rows that hold anything, each with its place in the file."""

    source: str
    rows: Rows  # those of a very wide text are split anew whenever they are asked for
    lines: list[int]
    separator: str | None = None  # None unless it is delimited text
    counted_in: str = "line"
    notes: list[str] = field(default_factory=list)
    first_column: int = 0  # how many empty columns of a sheet were left out before the table
    origin: str = ""  # which part of the file it is, for the summary
    places: Sequence[str] = ()  # by line: what to call it, where its number would not help
    has_header: bool = False  # the format says that the first row holds titles
    is_plane: bool = False  # the format says that its geometry is not in degrees
    first_row: int = 0  # of a part, among the rows of the whole

    @property
    def span(self) -> range:
        """Its rows, counted as in the whole grid."""
        return range(self.first_row, self.first_row + len(self.rows))

    def locate(self, row: int) -> str:
        if self.places:
            return f"{self.source}, {self.places[self.lines[row]]}"
        return f"{self.source}, {self.counted_in} {self.lines[row]}"

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.locate(row)}: {problem}")

    def remark(self, row: int, remark: str) -> str:
        return f"{self.locate(row)} {remark}"

    def part(self, first: int, end: int | None = None) -> "Grid":
        return replace(
            self,
            rows=self.rows[first:end],
            lines=self.lines[first:end],
            has_header=self.has_header and not first,
            first_row=self.first_row + first,
        )

    def rows_at(self, span: range) -> "Grid":
        """Return the part whose rows have these places in the whole grid."""
        return self.part(span.start - self.first_row, span.stop - self.first_row)

    def column(self, index: int) -> list[str]:
        """Return a cell of each row, which is blank where a row is too short."""
        rows: Iterable[list[str]] = self.rows
        if isinstance(rows, WideRows):
            split = rows.split
            rows = (split(row, most=index + 1) for row in range(len(rows)))
        else:
            with suppress(IndexError):  # the usual case is twice as quick
                return list(map(itemgetter(index), rows))
        return [cells[index] if index < len(cells) else "" for cells in rows]

    def may_hold_a_mark(self, row: int) -> bool:
        """Say whether a row could have a decimal mark, without splitting a very wide one."""
        return not isinstance(self.rows, WideRows) or self.rows.may_hold_a_mark(row)

    def held_in_memory(self) -> "Grid":
        """Split all rows for good, so that they can be changed and are quick to pass many times."""
        if not isinstance(self.rows, list):
            check_extent(len(self.rows), len(self.rows[-1]), self.source)
            self.rows = list(self.rows)
        return self


def from_records(source: str, records: Iterable[Mapping[Any, Any]], counted_in: str) -> Grid:
    """Make a header of all keys. A key is a title, or a title and a count if titles repeat."""
    records = list(records)
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_extent(len(records), len(keys), source, sum(map(len, records)))
    header = [str(key[0] if isinstance(key, tuple) else key).strip() for key in keys]
    rows = [[as_cell(record.get(key)) for key in keys] for record in records]
    lines = [1, *range(1, len(rows) + 1)]
    return Grid(source, [header, *rows], lines, counted_in=counted_in, has_header=True)


def check_extent(rows: int, columns: int, source: str, filled: int = MOST_CELLS) -> None:
    """Refuse too many cells, or a few filled ones that would spread into very many."""
    if rows > checks.MOST_CITIES:
        checks.check_count(rows, checks.MOST_CITIES, source)
    if rows * columns > min(MOST_CELLS, 10**7 + 100 * filled):
        raise InputError(f"{source} has too many cells: {rows:,} rows of {columns:,}")


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def fit_rows(grid: Grid, width: int) -> None:
    """Pad short rows. A long one means that its cells have slipped out of their columns."""
    if set(map(len, grid.held_in_memory().rows)) == {width}:
        return
    check_extent(len(grid.rows), width, grid.source, sum(map(len, grid.rows)))
    for index, row in enumerate(grid.rows):
        fit_row(grid, index, row, width)


def fit_row(grid: Grid, index: int, row: list[str], width: int) -> list[str]:
    if len(row) > width and len(trimmed(row)) > width and grid.separator:
        raise grid.error(
            index,
            f"{len(trimmed(row))} cells, where {width} are expected. Quote any text that holds "
            f"'{grid.separator}', or see --separator.",
        )
    row.extend([""] * (width - len(row)))
    return row
