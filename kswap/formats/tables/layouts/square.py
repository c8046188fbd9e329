"""A square matrix, with labels above, beside, both or neither.

km,Kaunas,Vilnius,Utena
Kaunas,0,102,134
Vilnius,102,0,96
Utena,134,96,0
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, pairwise

import numpy as np

from kswap.errors import InputError, shown
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, fit_row, is_broken, trimmed
from kswap.formats.tables.content.labels import as_ids, same_name
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.layouts import staircases, strays
from kswap.formats.tables.layouts.costs import CostReader, matrix_instance
from kswap.formats.tables.layouts.fit import Evidence, Fit
from kswap.formats.tables.roles.columns import header_row
from kswap.formats.tables.roles.point_columns import count_numbers
from kswap.formats.tables.roles.titles import is_quantity, meaning_of
from kswap.model import checks, matrix
from kswap.model.instance import InstanceData, Table
from kswap.model.metrics import Floats

# How many columns of labels may stand before and after the costs, the likeliest first.
_USUAL_MARGINS = ((1, 0), (0, 0))
_RARE_MARGINS = ((0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (4, 0), (5, 0), (6, 0))
_EDGE_ROWS = 50  # at the top and at the bottom; they stand for the rest
_FIRST_BATCH = 250_000  # cells; these settle the decimal mark, and later rows are read one by one


@dataclass(frozen=True)
class _Square:
    """Where a matrix might lie: in the last n rows of a grid, between two margins."""

    grid: Grid
    n: int
    before: int
    after: int
    label_column: int | None = None
    header: list[str] | None = None  # the labels of the columns
    evidence: Evidence = Evidence.NONE
    reason: str = ""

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


def fit(grid: Grid, options: Options) -> Fit | None:
    for table in tables_to_try(grid, options):
        if staircases.as_square(table):
            return None  # it is a triangle
        narrower = _without_spacers(table)
        if (
            narrower
            and (found := fit_square(narrower, options))
            and found.evidence > Evidence.CELLS
        ):
            return found
        if found := fit_square(table, options):
            return found
    return None


def _without_spacers(grid: Grid) -> Grid | None:
    """Leave out the inner columns that have neither a title nor a cell, if there are any."""
    edge = [*grid.rows[:_EDGE_ROWS], *grid.rows[-_EDGE_ROWS:]]
    filled = {column for cells in edge for column, cell in enumerate(cells) if cell}
    spacers = {c for c in range(min(filled), max(filled)) if c not in filled}
    if not spacers or any(any(cells[c : c + 1]) for cells in grid.rows for c in spacers):
        return None
    rows = [[cell for c, cell in enumerate(cells) if c not in spacers] for cells in grid.rows]
    return replace(grid, rows=rows)


def tables_to_try(grid: Grid, options: Options) -> Iterator[Grid]:
    """Yield the grid as it is and then without its notes, if it is wide enough for a matrix."""
    if options.columns is not None and not options.asks_for_matrix:
        return
    widest = max(map(len, (*grid.rows[:_EDGE_ROWS], *grid.rows[-_EDGE_ROWS:])))
    if len(grid.rows) <= widest + 2 * SAMPLE_ROWS:
        yield replace(grid, notes=[])
        shorter = strays.without_notes(replace(grid, notes=[]))
        if len(shorter.rows) < len(grid.rows):
            yield shorter


def fit_square(grid: Grid, options: Options) -> Fit | None:
    by_diagonal = partial(_by_diagonal, is_asked_for=options.asks_for_matrix)
    usual = (_by_labels(place) or by_diagonal(place) for place in _places(grid, _USUAL_MARGINS))
    # Among so many rare places, one may have a blank diagonal by chance. So labels come first.
    rare = [square for square in _places(grid, _RARE_MARGINS) if square.n >= 3]
    tries = chain(usual, map(_by_labels, rare), map(by_diagonal, rare))
    found = next(filter(None, tries), None)
    if found is None:
        return None
    evidence = Evidence.ASKED if options.asks_for_matrix else found.evidence
    return Fit(evidence, found.reason, partial(_read, found, options))


def _places(grid: Grid, margins: tuple[tuple[int, int], ...]) -> Iterator[_Square]:
    """Try the last rows as a square, as wide as the last of them or as any row near the top."""
    last = len(trimmed(grid.rows[-1]))
    wider = [len(cells) for cells in grid.rows[:_EDGE_ROWS] if len(cells) > last]
    for width in dict.fromkeys([last, last + 1, *wider]):
        for before, after in margins:
            square = _Square(grid, width - before - after, before, after)
            if square.n >= 1 and grid.has_header <= square.first < SAMPLE_ROWS:
                yield square


def _by_labels(square: _Square) -> _Square | None:
    """Find a column of the margin that has the same labels as the row above the costs."""
    n, titles = square.n, square.titles
    aligned = square.above[square.before : square.before + n]
    headers = [titles[-n:]] if not square.after else [titles[:n]] if not square.before else []
    if len(square.margin) > 1:
        headers.insert(0, aligned)
    for header in headers if n > 1 else ():
        names = sorted(map(same_name, header))
        for column in square.margin:
            if not {same_name(square.cell(row, column)) for row in (0, n - 1)} <= set(names):
                continue
            labels = square.column(column)
            if sorted(map(same_name, labels)) != names or _are_distances(square, labels):
                continue
            if all(_describes_stops(square, other, column) for other in square.margin):
                return replace(
                    square,
                    label_column=column,
                    header=header,
                    evidence=Evidence.LABELS,
                    reason="its rows and columns have the same labels",
                )
    return None


def _are_distances(square: _Square, labels: list[str]) -> bool:
    """A symmetric matrix's first or last row and column are equal too, and so look like labels."""
    if square.after:
        return _are_costs(labels) and not _counts_up(labels)
    corner, next_on_diagonal = square.above[0], square.cell(0, square.before)
    if len(trimmed(square.above)) > square.n and (
        looks_numeric(corner)
        or (corner == next_on_diagonal != "" and _are_costs(labels) and not _counts_up(labels))
    ):
        return True  # the corner is on the diagonal
    if square.first > 1 and _are_costs(labels):
        higher = square.grid.rows[square.first - 2]
        if sum(map(bool, higher)) > square.n:
            return True  # the row above these has a name for each of their columns
        if len(trimmed(higher)) == len(trimmed(square.above)) and (
            all(map(looks_numeric, trimmed(higher))) or header_row([higher, square.above]) == 0
        ):
            return True  # these are in the middle of a table, and fit by chance
    if _may_be_distances(square, labels):
        are_whole = all(label.removesuffix(".0").isdigit() for label in labels)
        return len(set(labels)) < square.n or not are_whole
    return False


def _may_be_distances(square: _Square, labels: list[str]) -> bool:
    """With a blank diagonal, nothing but their order tells numbers from a first city's costs."""
    is_blank = not square.above[0] and not square.cell(0, square.before)
    return is_blank and _are_costs(labels) and not _counts_up(labels)


def _are_costs(cells: list[str]) -> bool:
    return all(
        looks_numeric(cell) or is_broken(cell) or cell.casefold() in matrix.NO_LEG for cell in cells
    )


def _are_words(cells: list[str]) -> bool:
    words = sum(not _are_costs([cell]) for cell in cells[:_EDGE_ROWS])
    return words > 1 and words >= len(cells[:_EDGE_ROWS]) - 1 and len(set(cells)) > 2


def _counts_up(labels: list[str]) -> bool:
    start = int(labels[0]) if labels[0].isdecimal() and len(labels[0]) < 19 else 0
    return all(label == str(start + step).zfill(len(label)) for step, label in enumerate(labels))


def _describes_stops(square: _Square, column: int, label_column: int) -> bool:
    """Numbers beside the costs could be the column of a stop whose row has been lost."""
    if column == label_column or column < label_column < square.before:
        return True
    cells, title = square.column(column), "".join(square.above[column : column + 1])
    is_named = meaning_of(title).role is not None or is_quantity(title)
    return is_named or not any(map(looks_numeric, cells)) or _counts_up(cells)


def _by_diagonal(square: _Square, is_asked_for: bool) -> _Square | None:
    """Without labels on both sides, only the diagonal shows that a square is a matrix."""
    grid, n, first, titles = square.grid, square.n, square.first, square.titles[-square.n :]
    if first and header_row(grid.rows[first - 1 : first + 19]) == 0:
        return None
    is_numbered = titles in ([str(start + step) for step in range(n)] for start in (0, 1))
    if (
        not (is_numbered or (grid.has_header and first == 1))
        and sum(map(looks_numeric, titles)) >= 2
    ):
        return None  # the row above is data too
    if not (is_asked_for or _has_diagonal(square)):
        return None
    top, left = (
        grid.rows[first][square.before :][:n],
        [square.cell(row, square.before) for row in range(min(n, _EDGE_ROWS))],
    )
    if _are_words(top) or _are_words(left):
        return None  # those are labels, so the costs lie elsewhere
    sides = {column: cells for column in square.margin if any(cells := square.column(column))}
    may_be_numbers = is_asked_for and first == 0 and square.margin == [0]
    names = [column for column, cells in sides.items() if may_be_numbers or not _are_costs(cells)]
    distinct = [column for column in names if as_ids(sides[column]) is not None]
    label_column = next(iter(distinct + names), None)
    if sides and (
        label_column is None
        or not all(_describes_stops(square, column, label_column) for column in sides)
    ):
        return None
    return replace(
        square,
        label_column=label_column,
        header=titles if len(titles) == n and not sides else None,
        evidence=Evidence.CELLS if n > 2 else Evidence.NONE,  # two points may look the same
        reason="its diagonal holds no costs",
    )


def _has_diagonal(square: _Square) -> bool:
    """It must be zero or blank, or else one mark throughout, such as -1 or 9999."""
    n, before = square.n, square.before
    rows = [row for row in range(n) if min(row, n - 1 - row) < _EDGE_ROWS]
    diagonal = [square.cell(row, before + row) for row in rows]
    ends = (square.grid.rows[row][before : before + n] for row in (square.first, -1))
    has_numbers = any(looks_numeric(cell) for cells in ends for cell in cells)
    is_marked = all(map(staircases.is_diagonal, diagonal)) or (n > 2 and len(set(diagonal)) == 1)
    return n > 1 and has_numbers and is_marked


def _read(square: _Square, options: Options, name: str) -> InstanceData:
    whole, grid = square.grid, square.grid.part(square.first)
    checks.check_count(square.n, checks.MOST_MATRIX_CITIES, grid.source)
    for row in range(square.first - bool(square.header)):
        if count_numbers(whole.rows[row]) >= 2 and row >= whole.has_header:
            whole.note(row, "was taken for a title, not a city")
    labels = square.header if square.label_column is None else grid.column(square.label_column)
    ids = as_ids(labels) if labels else None
    if labels and (ids is None or len(set(map(same_name, labels))) < square.n):
        raise _bad_label(square, labels)
    if labels and square.evidence == Evidence.LABELS and _may_be_distances(square, labels):
        remark = "was taken for labels. If it is a city, write 0 on the diagonal"
        whole.note(square.first - 1, remark)
    values = _costs(square, labels, options)
    strays.check_margin(grid, values, labels[-1] if labels else "")
    instance = matrix_instance(
        name,
        values,
        ids=ids,
        source=grid.source,
        locate=grid.locate,
        description="a matrix, from each row to each column"
        + "; names from its labels" * bool(ids),
    )
    return replace(instance, notes=(*whole.notes, *instance.notes), table=_margin_table(square))


def _bad_label(square: _Square, labels: list[str]) -> InputError:
    names, first_at = list(map(same_name, labels)), dict[str, int]()
    at = next(
        at
        for at, name in enumerate(names)
        if not name or is_broken(labels[at]) or first_at.setdefault(name, at) != at
    )
    problem = f"repeats {shown(names[at])}" if names[at] in first_at else "has no name for its stop"
    if square.label_column is None:
        return square.grid.error(square.first - 1, f"the matrix's column {at + 1} {problem}")
    column = square.grid.first_column + square.label_column + 1
    return square.grid.error(square.first + at, f"column {column} {problem}")


def _costs(square: _Square, labels: list[str] | None, options: Options) -> Floats:
    """Read the rows in batches, with the columns in the order of the rows."""
    grid, n = square.grid.part(square.first), square.n
    order = np.arange(n)
    if labels and square.header:
        column_of = {same_name(label): column for column, label in enumerate(square.header)}
        order = np.array([column_of[same_name(label)] for label in labels])
    reader, values = CostReader(grid, options), np.empty((n, n))
    first_batch = min(n, 1 + _FIRST_BATCH // n)
    for start, end in pairwise([0, *range(first_batch, n + 1)]):
        cells: list[str] = []
        for row in range(start, end):
            whole = fit_row(grid, row, grid.rows[row][:], square.before + n + square.after)
            costs = whole[square.before : square.before + n]
            if costs[order[row]] not in ("-1", "-1.0"):  # `settle` warns of that mark
                costs[order[row]] = "0"
            cells += costs
        batch = reader.read(cells, partial(_locate, grid, start, n))
        values[start:end] = batch.reshape(-1, n).take(order, axis=1)
    return values


def _locate(grid: Grid, first: int, n: int, cell: int) -> str:
    return grid.locate(first + cell // n)


def _margin_table(square: _Square) -> Table | None:
    """Keep a margin that says more than the label, for the output and for --start."""
    if len(square.margin) < 2:
        return None
    has_titles = len(square.above) > max(square.margin) and len(square.titles) > square.n
    header = [
        (square.above[column] if has_titles else "") or f"column_{column + 1}"
        for column in square.margin
    ]
    return Table(header=header, rows=list(zip(*map(square.column, square.margin), strict=True)))
