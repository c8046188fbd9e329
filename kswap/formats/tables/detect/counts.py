"""Lines that describe the file, as courses and other solvers write them, and are no stops."""

from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, trimmed
from kswap.formats.tables.content.kinds import as_count
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.given import Given
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.reading import LeftOut

_FEWEST_ROWS = 4
_WIDEST = 4  # cells, in a row of counts and in the rows that it counts
_SMALLEST_PICTURE = 50  # pixels


class Body(NamedTuple):
    """A table without such lines, and what they have said about it."""

    profile: Profile
    given: Given
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()


def without_counts(profile: Profile, given: Given) -> Body:
    """Leave such a line out if the rest bears it out. If it may also be a city, only warn."""
    grid, body = profile.grid, Body(profile, given)
    if not grid.separator or len(grid.rows) <= _FEWEST_ROWS:
        return body
    refuse_several_instances(grid)
    titles = len(list(takewhile(_is_title, grid.rows[:_FEWEST_ROWS])))
    if not _may_begin_with_counts(grid, titles):
        return body
    rows = [cells if cells[-1:] != [""] else trimmed(cells) for cells in grid.rows[titles:]]
    counted = replace(grid.part(titles), rows=rows)
    if ends_with_a_length(counted):
        remark = "follows the counted cities, and was taken for a known length"
        length = LeftOut(grid.span[-1:], grid.remark(-1, remark))
        body, counted = Body(Profile(grid.part(0, -1)), given, (length,)), counted.part(0, -1)
    if len(rows[0]) == 1 or len(set(map(len, counted.rows[1:]))) > 1:
        return body  # a single number is passed over as a title
    return _without_first_row(body, counted, is_top=not titles)


def _is_title(cells: list[str]) -> bool:
    return not (cells and looks_numeric(cells[0]))


def _may_begin_with_counts(grid: Grid, titles: int) -> bool:
    first = trimmed(grid.rows[titles])
    is_narrow = max(len(first), len(trimmed(grid.rows[1]))) <= _WIDEST
    return is_narrow and any(map(as_count, first)) and len(grid.rows) - titles > _FEWEST_ROWS


def _without_first_row(body: Body, counted: Grid, is_top: bool) -> Body:
    first, below, given = counted.rows[0], counted.part(1), body.given
    above = range(body.profile.grid.span.start, below.span.start)
    if counts_the_edges(first, below):
        if given.layout is None:
            given = replace(given, layout="legs", columns={"from": "1", "to": "2"})
        return Body(Profile(below), given, (*body.left_out, LeftOut(above)))
    is_count = counts_the_cities(first, below)
    if is_count and is_top:
        remark = "was taken for the count of the cities. If it is a city, move it down."
        count = LeftOut(above, counted.remark(0, remark))
        return Body(Profile(below), given, (*body.left_out, count))
    counts = list(map(as_count, first))
    is_pair = is_top and given.layout is None and len(first) == 2 == len(below.rows[0])
    if is_count or (is_pair and None not in counts and len(below.rows) in counts):
        remark = "was read as a city. If it counts the cities, delete it."
    elif is_pair and None not in counts and may_be_a_picture_size(counted):
        remark = "was read as a city. If it is the size of a picture, delete it."
    else:
        return body
    return body._replace(notes=(counted.remark(0, remark),))


def refuse_several_instances(grid: Grid) -> None:
    """Refuse a file in which a second count, with its rows, follows the rows of the first.

    Example: 3 / 0 0 / 4 0 / 4 3 / 3 / 1 1 / 5 1 / 5 4
    Counter-example: 4 / 0 0 / 4 0 / 4 3 / 0 3 / 14
    """
    for first in range(_FEWEST_ROWS):  # titles, or the count of the instances, may come before
        end = _end_of_counted_rows(grid, first)
        for second in range(end, end + _FEWEST_ROWS) if end else ():
            if _end_of_counted_rows(grid, second):
                raise grid.error(
                    second,
                    "another count begins here, so the file holds several instances. Save each in "
                    "a file of its own.",
                )


def _end_of_counted_rows(grid: Grid, row: int) -> int | None:
    """If a short row counts wider ones below it, return where those end."""
    cells = trimmed(grid.rows[row]) if row < len(grid.rows) else []
    counts = list(map(as_count, cells)) if len(cells) <= 2 else []
    for count in filter(None, counts if None not in counts else ()):
        if count >= 3 and row + count < len(grid.rows):
            widths = {len(trimmed(grid.rows[row + step])) for step in (1, 2, count)}
            if len(widths) == 1 and widths.pop() > len(cells):
                return row + count + 1
    return None


def ends_with_a_length(counted: Grid) -> bool:
    """Find one more number below as many cities as the first row counts.

    Example: 4 / 0 0 / 4 0 / 4 3 / 0 3 / 14
    Counter-example: 5 / 0 0 / 4 0 / 4 3 / 0 3 / 14
    """
    rows = counted.rows
    is_alone = len(rows[-1]) == 1 < len(rows[-2]) == len(rows[1])
    return as_count(rows[0][0]) == len(rows) - 2 and is_alone and looks_numeric(rows[-1][0])


def counts_the_edges(first: list[str], below: Grid) -> bool:
    """Find Concorde's list of edges, which counts the cities and the edges in its first row.

    Example: 4 4 / 0 1 7 / 1 2 8 / 2 3 9 / 3 0 6
    Counter-example: 4 4 / 0 1 / 1 2 / 2 9 / 3 0
    """
    cities, edges = map(as_count, first) if len(first) == 2 else (None, None)
    if not (cities and edges) or len(below.rows[0]) > 3:
        return False
    has_costs = len(below.rows[0]) == 3 and cities < edges  # so that it can hardly be points
    if len(below.rows) != edges and not has_costs:
        return False
    ends = {*below.column(0), *below.column(1)}
    if not all(map(str.isdecimal, ends)):
        return False
    numbers = set(map(int, ends))
    if max(numbers) - bool(min(numbers)) >= cities:  # they may count from 0 or from 1
        return False
    is_whole = (len(numbers), len(below.rows)) == (cities, edges)
    if not is_whole and has_costs:
        found = f"{len(numbers)} cities and {len(below.rows)} edges"
        raise below.error(-1, f"the list ends with {found}, but began with {cities} and {edges}")
    return is_whole


def counts_the_cities(first: list[str], below: Grid) -> bool:
    """Find a first row that counts the others, and differs from them in its form.

    Example: 4 2 / 0.5 0.5 / 4.5 0.5 / 4.5 3.5 / 0.5 3.5
    Counter-example: 4 2 / 0 0 / 4 0 / 4 3 / 0 3
    """
    sample = below.rows[:SAMPLE_ROWS]
    if as_count(first[0]) != len(below.rows):
        return False
    if len(first) != len(sample[0]):
        return len(first) == 2
    has_fractions = 2 * sum(not cells[0].lstrip("-").isdecimal() for cells in sample) > len(sample)
    has_word = not all(map(looks_numeric, first))
    is_plain = all(cell.isdecimal() or not looks_numeric(cell) for cell in first)
    are_numbers = all(looks_numeric(cell) for cells in sample for cell in cells)
    return are_numbers and is_plain and (has_fractions or has_word)


def may_be_a_picture_size(grid: Grid) -> bool:
    """Find a first point that a blank line sets apart, or that lies beyond all the others.

    Example: 640 480 / 10 20 / 300 40 / 500 400 / 70 90
    Counter-example: 64 48 / 10 20 / 300 40 / 500 400 / 70 90
    """
    gaps = np.diff(grid.lines[:SAMPLE_ROWS])
    try:
        size, *points = np.array(grid.rows[:SAMPLE_ROWS], float)
    except ValueError:
        return False
    is_beyond = size.min() >= _SMALLEST_PICTURE and (np.array(points) <= size).all()
    return bool(gaps[0] > gaps[1:].max() or is_beyond)
