"""Mileage charts: a triangle of distances, with or without its diagonal and its labels."""

from itertools import product
from typing import NamedTuple

from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.content.kinds import is_diagonal, is_in_chart
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.detect.matrix_labels import could_be_ids
from kswap.formats.tables.reading import Chart

_Steps = list[list[str]]  # the filled cells of each row, without a label in the first column


class FoundChart(NamedTuple):
    first: int
    chart: Chart
    has_header: bool


def find_chart(grid: Grid) -> FoundChart | None:
    """Find last rows of which each has one distance more, or one fewer, than that above it.

    Example: Kaunas / 102,Vilnius / 134,96,Utena
    Counter-example: Kaunas / 102,Vilnius / 134,96,7,Utena
    """
    for first_column, is_lower in product((0, 1), (True, False)):
        steps = _last_staircase(grid, first_column, is_lower)
        first = len(grid.rows) - len(steps)
        if len(steps) < 3 or len(steps[0 if is_lower else -1]) > 1:
            continue  # it does not narrow to a point
        if any(sum(map(looks_numeric, cells)) > 1 for cells in grid.rows[: max(0, first - 1)]):
            continue  # there is more data above
        is_aligned = _is_aligned([cells[first_column:] for cells in grid.rows[first:]])
        if is_aligned and (found := _as_chart(grid, steps, first_column, is_lower)):
            return found
    return None


def _last_staircase(grid: Grid, first_column: int, is_lower: bool) -> _Steps:
    rising: _Steps = []
    for row in reversed(range(len(grid.rows))):
        cells = list(filter(is_in_chart, grid.rows[row][first_column:]))
        if rising:
            is_step = len(rising[-1]) - len(cells) == (1 if is_lower else -1)
            legs = cells[:-1] if is_lower and not first_column else cells  # a name may come last
            if not is_step or not all(map(looks_numeric, legs[:3])):
                break
            if first_column and _is_header(grid, row, cells):
                break
        rising.append(cells)
    return rising[::-1]


def _is_header(grid: Grid, row: int, titles: list[str]) -> bool:
    """Say whether a row of numbers holds the labels of the rows below."""
    rows = grid.rows
    if row + 2 >= len(rows) or rows[row + 2][0] not in titles[:3]:
        return False
    return rows[-1][0] in titles[-2:] and not is_diagonal(titles[0])


def _is_aligned(rows: list[list[str]]) -> bool:
    """A matrix with missing legs may have as many in each row as a triangle has, but elsewhere."""
    filled = [[at for at, cell in enumerate(cells) if is_in_chart(cell)] for cells in rows]
    filled = list(filter(None, filled))
    firsts, lasts = {places[0] for places in filled}, {places[-1] for places in filled}
    is_solid = all(places[-1] - places[0] == len(places) - 1 for places in filled)
    return is_solid and 1 in (len(firsts), len(lasts))


def _as_chart(grid: Grid, steps: _Steps, first_column: int, is_lower: bool) -> FoundChart | None:
    first = len(grid.rows) - len(steps)
    tips = [cells[-1 if is_lower else 0] for cells in steps if cells]
    has_names = not first_column and not any(map(looks_numeric, tips))  # on the diagonal itself
    has_diagonal = has_names or (len(tips) == len(steps) and all(map(is_diagonal, tips)))
    legs = [cells[:-1] if is_lower else cells[1:] for cells in steps] if has_diagonal else steps
    if not all(looks_numeric(cell) for cells in legs for cell in cells[:2]):
        return None
    beside = tips if has_names else grid.part(first).column(0) if first_column else []
    header = list(filter(None, grid.rows[first - 1])) if first else []
    labels = _labels(beside, header, legs, is_lower)
    if labels is None or (labels and not could_be_ids(labels)):
        return None
    chart = Chart(
        labels=labels, first_column=first_column, is_lower=is_lower, has_diagonal=has_diagonal
    )
    return FoundChart(first, chart, has_header=bool({*header} & {*labels}))


def _labels(beside: list[str], header: list[str], legs: _Steps, is_lower: bool) -> list[str] | None:
    """Return each stop's label, or none at all, or None if the two sides disagree."""
    lacks_a_row = bool(legs[0 if is_lower else -1])  # that of the stop with no leg
    if not beside:
        return header if len(header) == len(legs) + lacks_a_row else []
    labels = beside
    if lacks_a_row:  # so only the header names it
        lacking = [title for title in header if title not in beside]
        if not lacking:
            return None
        labels = [lacking[-1], *beside] if is_lower else [*beside, lacking[-1]]
    shared = [title for title in header if title in labels]
    return labels if shared == [label for label in labels if label in shared] else None
