"""A matrix without labels on both sides. Only its diagonal, or a count above it, shows it."""

from kswap.formats.tables.content.kinds import (
    are_positions,
    as_count,
    counts_up,
    is_cost,
    is_diagonal,
)
from kswap.formats.tables.content.labels import as_ids
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.detect.candidate import Evidence
from kswap.formats.tables.detect.matrix_labels import describe_stops
from kswap.formats.tables.detect.squares import FoundMatrix, Square
from kswap.formats.tables.profile.headers import header_row
from kswap.formats.tables.profile.profile import EDGE_ROWS

_FEWEST_COUNTED = 4  # three counted rows of three numbers are as likely points
_UNEVEN = (
    "counts the rows and the columns below, so they were read as a matrix without its diagonal"
)


def by_diagonal(square: Square, is_asked_for: bool) -> FoundMatrix | None:
    if continues_above(square):
        return None
    is_plain = is_asked_for or has_diagonal(square)
    if not (is_plain or is_counted(square)) or _has_words_inside(square):
        return None
    sides = {column: cells for column in square.margin if any(cells := square.column(column))}
    label_column = _label_column(square, sides, is_asked_for)
    if sides and (label_column is None or not describe_stops(square, label_column)):
        return None
    header = square.titles[-square.n :] if len(square.titles) >= square.n and not sides else None
    if not header and lacks_its_last_column(square):
        return None
    return FoundMatrix(
        square=square,
        label_column=label_column,
        header=header,
        evidence=Evidence.CELLS if square.n > 2 else Evidence.NONE,  # two points may look the same
        reason="its diagonal holds no costs" if is_plain else "its first line counts its rows",
        doubt="" if is_plain else _UNEVEN,
    )


def continues_above(square: Square) -> bool:
    """Say whether the row above is more data, or a header of coordinates.

    Example: 4,4,4 / 0,5,7 / 5,0,3 / 7,3,0
    Counter-example: Distances / A,0,5,7 / B,5,0,3 / C,7,3,0
    """
    grid, first, titles = square.grid, square.first, square.titles[-square.n :]
    if first and header_row(grid.rows[first - 1 : first + 19]) == 0:
        return True
    is_numbered = len(titles) == square.n and are_positions(titles)
    is_header = is_numbered or (grid.has_header and first == 1)
    return not is_header and sum(map(looks_numeric, titles)) >= 2


def has_diagonal(square: Square) -> bool:
    """The diagonal must be zero or blank, or else one mark throughout, such as -1 or 9999.

    Example: 9999,5,7 / 5,9999,3 / 7,3,9999
    Counter-example: 9999,5,7 / 5,9998,3 / 7,3,9999
    """
    n, before = square.n, square.before
    rows = [row for row in range(n) if min(row, n - 1 - row) < EDGE_ROWS]
    diagonal = [square.cell(row, before + row) for row in rows]
    ends = (square.grid.rows[row][before : before + n] for row in (square.first, -1))
    has_numbers = any(looks_numeric(cell) for cells in ends for cell in cells)
    is_marked = all(map(is_diagonal, diagonal)) or (n > 2 and len(set(diagonal)) == 1)
    return n > 1 and has_numbers and is_marked


def is_counted(square: Square) -> bool:
    """Say whether the row above holds only the square's size. Then any diagonal will do.

    Example: 4 / 8 5 7 9 / 5 2 3 4 / 7 3 1 6 / 9 4 6 5
    Counter-example: 4 / 1 5 7 9 / 2 2 3 4 / 3 3 1 6 / 4 4 6 5
    """
    if square.n < _FEWEST_COUNTED or list(map(as_count, square.titles)) != [square.n]:
        return False
    return not counts_up(square.column(0))  # as the ids of points do


def lacks_its_last_column(square: Square) -> bool:
    """Say whether the last stop has a row and nothing else, as a row below a matrix has.

    A lower triangle with a blank diagonal has nothing in its last column either.

    Example: 0,5,7 / 5,0,3 / 7,3,0 / 20,20,20
    Counter-example: A,0,5,7 / B,5,0,3 / C,7,3,0
    """
    n, last = square.n, square.before + square.n - 1
    is_titled = len(square.titles) >= n and any(square.above[last : last + 1])
    if is_titled or any(square.cell(row, last) for row in reversed(range(n))):
        return False
    upper = ((row, square.before + row + step) for row in range(n) for step in (0, 1))
    return any(square.cell(*place) for place in upper)


def _has_words_inside(square: Square) -> bool:
    """Say whether the first row or column holds labels, so that the costs lie elsewhere."""
    top = square.grid.rows[square.first][square.before :][: square.n]
    left = [square.cell(row, square.before) for row in range(min(square.n, EDGE_ROWS))]
    return _are_words(top) or _are_words(left)


def _are_words(cells: list[str]) -> bool:
    words = sum(not is_cost(cell) for cell in cells[:EDGE_ROWS])
    return words > 1 and words >= len(cells[:EDGE_ROWS]) - 1 and len(set(cells)) > 2


def _label_column(square: Square, sides: dict[int, list[str]], is_asked_for: bool) -> int | None:
    may_be_numbers = is_asked_for and square.first == 0 and square.margin == [0]
    names = [at for at, cells in sides.items() if may_be_numbers or not all(map(is_cost, cells))]
    distinct = [column for column in names if as_ids(sides[column]) is not None]
    return next(iter(distinct + names), None)
