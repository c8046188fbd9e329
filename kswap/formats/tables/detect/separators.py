"""Which letter separates the cells of a text."""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from kswap.formats.tables.content.durations import DURATION
from kswap.formats.tables.content.grid import SAMPLE_ROWS
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.content.pairs_in_cells import is_geometry
from kswap.formats.tables.content.splitting import SPACES, split_lines
from kswap.formats.tables.content.titles import titled_ends
from kswap.formats.tables.profile.headers import header_row

_SEPARATORS = ("\t", ";", "|", ",", SPACES)  # of equals, the first wins
_SAMPLE_LETTERS = 500_000
_FIRST_CELLS = 50  # of a row; they stand for the rest

_Rows = list[list[str]]


class _Rating(NamedTuple):
    """How well a separator splits a text. An earlier field outweighs all later ones."""

    has_header: bool
    support: int  # rows that look like points, pairs or legs
    even_rows: int  # with two numbers or more, and of the commonest width
    legs: int
    tidiness: int  # minus the cells that are no numbers. Only this can speak for a triangle.


def find_separator(text: str) -> str:
    sample = re.sub(r"SRID=\d+;", "", text[:_SAMPLE_LETTERS])  # that ; separates no cells
    # Letters that the text lacks all split it alike, so the first of them stands for the others.
    lacking = [letter for letter in _SEPARATORS[:-1] if letter not in sample]
    choices = [letter for letter in _SEPARATORS if letter not in lacking[1:]]
    best = max(choices, key=lambda letter: _rating(_first_rows(sample, letter), letter))
    return "\t" if best == SPACES and has_blanks_between_tabs(_first_rows(sample, "\t")) else best


def _first_rows(text: str, separator: str) -> _Rows:
    lines = split_lines(text, "", separator, strict=False)
    return [cells for _, cells in islice(lines, SAMPLE_ROWS)]


def _rating(rows: _Rows, separator: str) -> _Rating:
    shapes = [(len(cells), sum(map(_is_amount, cells[:_FIRST_CELLS]))) for cells in rows]
    even_rows = _commonest([width for width, numbers in shapes if numbers >= 2])
    legs = _commonest([width for width, numbers in shapes if width >= 3 and numbers])
    pairs = sum(any(map(is_geometry, cells[:_FIRST_CELLS])) for cells in rows if len(cells) > 1)
    return _Rating(
        has_header=_has_header(rows, separator, has_numbers=even_rows > 0),
        # A leg has only one number, and so says half as much for a separator as a point does.
        support=max(even_rows, pairs, legs // 2),
        even_rows=even_rows,
        legs=0 if even_rows else legs,
        tidiness=-sum(min(width, _FIRST_CELLS) - numbers for width, numbers in shapes),
    )


def _has_header(rows: _Rows, separator: str, has_numbers: bool) -> bool:
    if separator == SPACES:  # any sentence may hold such words
        return has_numbers and header_row(rows) is not None
    return any(len(titled_ends(cells)) == 2 for cells in rows[:5]) or header_row(rows) is not None


def _commonest(widths: list[int]) -> int:
    return max(Counter(widths).values(), default=0)


def _is_amount(cell: str) -> bool:
    return looks_numeric(cell) or bool(DURATION.fullmatch(cell))


def has_blanks_between_tabs(rows: _Rows) -> bool:
    r"""Find blank cells that the tabs would swallow as spaces, shifting the rest of each row.

    Example: \t5\t7\t9 / 5\t\t3\t4 / 7\t3\t\t6 / 9\t4\t6\t
    Counter-example: 1\t\t2 / 300\t4 / 5\t\t6
    """
    return _has_blank_diagonal(rows) or _has_blank_column(rows)


def _has_blank_column(rows: _Rows) -> bool:
    """Say whether a column has a title, and at most a matrix's diagonal below that."""
    if len(rows) < 4 or len(set(map(len, rows))) > 1:
        return False
    return any(title and sum(map(bool, cells)) <= 1 for title, *cells in zip(*rows, strict=True))


def _has_blank_diagonal(rows: _Rows) -> bool:
    for first, second, third in zip(rows, rows[1:], rows[2:], strict=False):
        # Labels come first, unless the diagonal does and the blanks only pad its short cells.
        at = 0 if first[:1] == second[1:2] else 1
        is_blank = first[at : at + 1] == second[at + 1 : at + 2] == third[at + 2 : at + 3] == [""]
        if is_blank and third[at]:  # or else the tabs only indent
            return True
    return False
