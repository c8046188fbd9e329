"""Mileage charts: a triangle of distances, with or without its diagonal and its labels."""

from dataclasses import replace
from itertools import product

from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.model.matrix import NO_LEG


def is_diagonal(cell: str) -> bool:
    """Say whether a cell could be on a matrix's diagonal."""
    bare = cell.casefold().split(" ")[0]
    return not bare.strip("0.,-\u2013\u2014") or bare in NO_LEG or bare[:5] == "0.000"


def as_square(grid: Grid) -> Grid | None:
    """Return the chart as a square whose other half is blank, or None if there is no chart."""
    for labelled, step in product((0, 1), (1, -1)):
        legs = _last_staircase(grid, labelled, step)
        first = len(grid.rows) - len(legs)
        if len(legs) < 3 or len(legs[::step][0]) > 1:
            continue  # it does not narrow to a point
        if any(sum(map(looks_numeric, cells)) > 1 for cells in grid.rows[: max(0, first - 1)]):
            continue  # there is more data above
        is_aligned = _is_aligned([cells[labelled:] for cells in grid.rows[first:]])
        if is_aligned and (square := _filled_in(grid, legs, labelled, is_lower=step > 0)):
            return square
    return None


def _last_staircase(grid: Grid, labelled: int, step: int) -> list[list[str]]:
    """Return the legs of the last rows, as far up as each has `step` more than the one above."""
    rising: list[list[str]] = []
    for row in reversed(range(len(grid.rows))):
        legs = list(filter(_is_filled, grid.rows[row][labelled:]))
        if rising and (
            len(rising[-1]) - len(legs) != step or not _holds_legs(grid, row, legs, labelled, step)
        ):
            break
        rising.append(legs)
    return rising[::-1]


def _is_filled(cell: str) -> bool:
    return bool(cell.strip("-\u2013\u2014xX"))


def _is_aligned(rows: list[list[str]]) -> bool:
    """A matrix with missing legs may have as many in each row as a triangle has, but elsewhere."""
    filled = [[at for at, cell in enumerate(cells) if _is_filled(cell)] for cells in rows]
    firsts, lasts = ({places[end] for places in filled if places} for end in (0, -1))
    is_solid = all(places[-1] - places[0] == len(places) - 1 for places in filled if places)
    return is_solid and 1 in (len(firsts), len(lasts))


def _holds_legs(grid: Grid, row: int, legs: list[str], labelled: int, step: int) -> bool:
    """Tell a row of the chart from a header, whose titles are the labels of the rows below."""
    titles, rows = legs, grid.rows
    names_rows = (
        row + 2 < len(rows) and rows[row + 2][0] in titles[:3] and rows[-1][0] in titles[-2:]
    )
    is_header = labelled and names_rows and not is_diagonal(titles[0])
    has_name_last = not labelled and step > 0
    return not is_header and all(map(looks_numeric, legs[: -1 if has_name_last else None][:3]))


def _filled_in(grid: Grid, legs: list[list[str]], labelled: int, is_lower: bool) -> Grid | None:
    first = len(grid.rows) - len(legs)
    lines = grid.lines[first:]
    labels = [cells[0] for cells in grid.rows[first:]] if labelled else []
    header = [cell for cell in grid.rows[first - 1] if cell] if first else []
    ends = [cells[-1 if is_lower else 0] for cells in legs if cells]
    has_names = not labelled and not any(map(looks_numeric, ends))  # on the diagonal itself
    if has_names or (len(ends) == len(legs) and all(map(is_diagonal, ends))):
        labels = ends if has_names else labels
        legs = [cells[:-1] if is_lower else cells[1:] for cells in legs]
    if not all(looks_numeric(cell) for cells in legs for cell in cells[:2]):
        return None
    if legs[0 if is_lower else -1]:  # the city with no leg has no row, so only a header names it
        legs = [[], *legs] if is_lower else [*legs, []]
        lines = [lines[0], *lines] if is_lower else [*lines, lines[-1]]
        if labels:
            lacking = [title for title in header if title not in labels]
            if not lacking:
                return None
            labels = [lacking[-1], *labels] if is_lower else [*labels, lacking[-1]]
    n = len(legs)
    shared = [title for title in header if title in labels]
    if shared != [label for label in labels if label in shared]:
        return None  # the columns are in another order
    labels = labels or (header if len(header) == n else [])
    rows = [
        [*cells, "0", *[""] * (n - 1 - len(cells))]
        if is_lower
        else [*[""] * (n - 1 - len(cells)), "0", *cells]
        for cells in legs
    ]
    if labels:
        rows = [
            ["", *labels],
            *([label, *cells] for label, cells in zip(labels, rows, strict=True)),
        ]
    return replace(grid, rows=rows, lines=lines[:1] * bool(labels) + lines)
