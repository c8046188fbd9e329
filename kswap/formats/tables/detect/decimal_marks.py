"""Whether numbers are written with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from kswap.errors import InputError, shown
from kswap.formats.tables.content.cells import Cells, Column, row_by_row
from kswap.formats.tables.content.grid import Grid, Number
from kswap.formats.tables.content.numerals import Locator, has_mark, numeral_of, text_among
from kswap.formats.tables.read.costs import without_words
from kswap.formats.tables.read.matrix import batches, cost_cells
from kswap.formats.tables.reading import Matrix, Reading

_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FIRST_CELLS = 2000  # if these show a decimal point, the rest are not looked at


def mark_of_columns(cells: Cells, columns: Sequence[Column], are_angles: bool) -> str:
    texts = [column for column in columns if not isinstance(column, np.ndarray)]
    if not any(has_mark(text_among(column, cells.separator)) for column in texts):
        return "."
    return find_mark(row_by_row(columns), cells.separator, cells.locator(len(columns)), are_angles)


def mark_of_costs(data: Grid, reading: Reading, cells: list[str], locate: Locator) -> str:
    if shows_a_point(cells[:_FIRST_CELLS], False) or not has_mark("".join(cells)):
        return "."
    return find_mark(without_words(cells, reading.missing), data.separator, locate, False)


def with_mark_of_matrix(data: Grid, reading: Reading[Matrix]) -> Reading[Matrix]:
    """The first batch of rows that holds any mark decides for all."""
    for rows in batches(len(data.rows)):
        if any(map(data.may_hold_a_mark, rows)):
            cells, locate = cost_cells(data, reading, rows)
            if has_mark("".join(cells)):
                return replace(reading, decimal=mark_of_costs(data, reading, cells, locate))
    return reading


def find_mark(
    cells: Sequence[str], separator: str | None, locate: Locator, are_angles: bool
) -> str:
    texts = text_among(cells, separator)
    if "," not in texts and (are_angles or "." not in texts):
        return "."
    if "," not in texts and separator != ";" and not may_group_with_points(cells, texts):
        return "."
    if mark := _first_plain_mark(cells, are_angles):
        return mark
    refuse_an_unclear_mark(cells, locate, are_angles)
    return "."


def shows_a_point(cells: Iterable[str], are_angles: bool) -> bool:
    """Say whether the first number whose mark can be only one thing has a decimal point.

    Example: x;y / 1.250;2.5 / 3;4 / 5;7
    Counter-example: x;y / 1.250;2,5 / 3;4 / 5;7
    """
    return _first_plain_mark(cells, are_angles) == "."


def _first_plain_mark(cells: Iterable[str], are_angles: bool) -> str | None:
    for cell in filter(has_mark, cells):
        digits = _digits(cell, are_angles)
        # No angle reaches a thousand, so an angle's mark never groups digits.
        if has_mark(digits) and (are_angles or not _EITHER_WAY.fullmatch(digits)):
            last = digits[max(digits.rfind(","), digits.rfind("."))]
            other = "." if last == "," else ","
            return last if digits.count(last) == 1 else other
    return None


def _digits(cell: str, are_angles: bool) -> str:
    numeral = None if isinstance(cell, Number) else numeral_of(cell, are_angles)
    return numeral.digits if numeral else ""


def refuse_an_unclear_mark(cells: Sequence[str], locate: Locator, are_angles: bool) -> None:
    """Refuse numbers whose mark could be decimal, or group thousands.

    Example: x;y / 1,250;2,500 / 3;4 / 5;7
    Counter-example: x;y / 1;2 / 3;4 / 5;n.a.
    """
    for index, cell in enumerate(cells):
        if _EITHER_WAY.fullmatch(_digits(cell, are_angles)):
            raise InputError(
                f"{locate(index)}: in {shown(cell)}, the mark may be decimal or group "
                "thousands. Name the decimal mark with --decimal . or --decimal ,"
            )


def may_group_with_points(cells: Sequence[str], texts: str) -> bool:
    """A point is decimal, unless three digits always follow it, beside numbers such as 950.

    Example: x,y / 1.250,950 / 2.500,400 / 120,3.125
    Counter-example: x,y / 1.250,9.125 / 2.500,4 / 1,3.125
    """
    if re.search(r"\.(?!\d{3}(?!\d))|\.(?<=\d{4}\.)|\.(?<=\b0\.)", texts):
        return False
    if re.search(r"\.\d{3}\.\d", texts):
        return True
    stored = (abs(float(c)) for c in cells[:10_000] if isinstance(c, Number) and c[-1].isdigit())
    whole = [int(word) for word in re.findall(r"(?m)^[-+]?(\d{1,9})(?![\d.])", texts[:100_000])]
    least = 10 if re.search(r"\.\d00", texts[:100_000]) else 100  # zeros at the end are telling
    return least <= max(whole, default=0) < 1000 or max(stored, default=0) >= 100
