"""Rows around the data that are no stops: titles, notes, summaries, and the return to the start."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from kswap.errors import InputError
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, is_broken
from kswap.formats.tables.content.kinds import count_numbers
from kswap.formats.tables.read.coordinates import read_coordinates
from kswap.formats.tables.read.points import point_cells
from kswap.formats.tables.reading import LeftOut, Points, Reading
from kswap.model import checks
from kswap.model.metrics import Floats

SUMS_UP = "this row sums up the others, and is no city. Delete it."
SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|totale|totaal|sum|suma|soma|somma|summe|somme|gesamt|итого|всего|"
    r"合计|合計|average|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|"
    r"среднее|平均|centroid|min|max|minimum|maximum|count|std|stdev)\.?:?",
    re.IGNORECASE,
)
_NOTE = re.compile(r"[#*%©†]|//|--|\(|[^\d:]{2,30}:|(\S+ ){4}|(notes?|sources?|end|eof)\b", re.I)

Count = Callable[[list[str]], int]  # how much of a row is data: none, 1 for some, 2 for enough


def rows_above(grid: Grid, first: int, header: int | None) -> tuple[LeftOut, ...]:
    """Account for the rows above the first of data, and warn of any that could be data."""
    above = []
    for row in range(first):
        is_header = row == header or (row == 0 and grid.has_header)
        is_doubtful = not is_header and count_numbers(grid.rows[row]) >= 2
        warning = grid.remark(row, "was taken for a title, not a city") if is_doubtful else ""
        above.append(LeftOut(grid.span[row : row + 1], warning))
    return tuple(above)


def without_notes(grid: Grid, count: Count = count_numbers) -> tuple[Grid, tuple[LeftOut, ...]]:
    if (row := first_note(grid, count)) is None:
        return grid, ()
    warning = grid.remark(row, "and any below it were taken for notes, not cities")
    return grid.part(0, row), (LeftOut(grid.span[row:], warning),)


def first_note(grid: Grid, count: Count) -> int | None:
    """Find where the notes below the data begin. A stop that merely lacks its numbers is no note.

    Example: name,x,y / A,1,2 / B,3,4 / C,5,9 / Source: our survey
    Counter-example: name,x,y / A,1,2 / B,3,4 / C,5,9 / D
    """
    rows, lines, end = grid.rows, grid.lines, len(grid.rows)
    first = end
    while first > max(1, end - SAMPLE_ROWS) and count(rows[first - 1]) < 2:
        first -= 1
    spacing = min(np.diff(lines[:SAMPLE_ROWS]), default=1)
    for row in range(first, end):
        is_apart = lines[row] - lines[row - 1] > spacing and not count(rows[row])
        is_formula = any(is_broken(cell) for cells in rows[row:] for cell in cells)
        if (is_apart or _NOTE.match(next(filter(None, rows[row]), ""))) and not is_formula:
            return row
    return None


def refuse_summaries(data: Grid, reading: Reading[Points]) -> None:
    """Refuse a row near either end that is called a summary, and whose numbers bear that out.

    Example: name,x,y / A,1,2 / B,3,4 / C,5,9 / Total,9,15
    Counter-example: name,x,y / A,1,2 / B,3,4 / C,5,9 / Total,7,11
    """
    n = len(data.rows)
    ends = {*range(min(n, 3)), *range(max(0, n - 10), n)}
    named = sorted(row for row in ends if any(map(SUMMARY.fullmatch, data.rows[row])))
    if not named or n - len(named) < 2:
        return
    points = _points(data, reading)
    others = np.delete(points, named, axis=0)
    measures = [f(others, axis=0) for f in (np.sum, np.mean, np.median, np.min, np.max, np.std)]
    for row in named:
        if equals_one(points[row], [*measures, np.full(points.shape[1], len(others))], 1e-3):
            raise data.error(row, SUMS_UP)


def without_the_return(data: Grid, reading: Reading[Points], naming: list[int]) -> Reading[Points]:
    if not closes_the_trip(data, reading, naming):
        return reading
    remark = "repeats the first stop, and was left out: a tour returns there by itself"
    last = LeftOut(reading.rows[-1:], data.remark(-1, remark))
    return replace(reading, rows=reading.rows[:-1], left_out=(*reading.left_out, last))


def closes_the_trip(data: Grid, reading: Reading[Points], naming: Sequence[int]) -> bool:
    """Say whether the last row is the first stop again.

    Example: name,x,y / A,1,2 / B,3,4 / C,5,9 / A,1,2
    Counter-example: name,x,y / A,1,2 / B,3,4 / C,5,9 / D,1,2
    """
    first, last = data.rows[0], data.rows[-1]
    ends = replace(data, rows=[first, last], lines=[data.lines[0], data.lines[-1]])
    try:
        if len(data.rows) < 3 or np.ptp(_points(ends, reading), axis=0).any():
            return False
    except InputError:  # the reading will name the first faulty row, which may be another
        return False
    if naming:
        return any(first[column] == last[column] != "" for column in naming)
    points = _points(data, reading)
    return bool((points == points[0]).all(axis=1).sum() == 2)


def _points(data: Grid, reading: Reading[Points]) -> Floats:
    """Read the rows on trial. A stroke's row has both of its ends."""
    cells = point_cells(data, reading)
    values = read_coordinates(cells, reading)
    checks.check_points(values, "euclidean", cells.locate)
    return np.hstack(np.split(values, 2)) if reading.layout.ends else values


def half_step(point: Floats) -> Floats:
    """Return what rounding to its last decimal could have changed each number by."""
    return np.array(
        [0.51 * 10.0 ** -len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in point]
    )


def equals_one(point: Floats, measures: list[Floats], share: float = 0.0) -> bool:
    slack = np.maximum(half_step(point), share * np.abs(point))
    return any((np.abs(measure - point) <= slack).all() for measure in measures)
