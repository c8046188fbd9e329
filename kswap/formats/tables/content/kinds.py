"""What kind of thing a cell holds, or a row or column of cells."""

from collections.abc import Sequence

from kswap.formats.tables.content.grid import is_broken
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.content.pairs_in_cells import split_pair
from kswap.model.matrix import NO_LEG


def count_numbers(cells: Sequence[str]) -> int:
    """Count the numbers that a row has, or would have if its formulas were not broken."""
    return sum(
        1 if looks_numeric(cell) or is_broken(cell) else 2 if split_pair(cell) else 0
        for cell in cells[:1000]
    )


def is_word(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not (looks_numeric(cell) or split_pair(cell))


def is_cost(cell: str) -> bool:
    return looks_numeric(cell) or is_broken(cell) or cell.casefold() in NO_LEG


def is_diagonal(cell: str) -> bool:
    """Say whether a cell could be on a matrix's diagonal."""
    bare = cell.casefold().split(" ")[0]
    return not bare.strip("0.,-\u2013\u2014") or bare in NO_LEG or bare[:5] == "0.000"


def is_in_chart(cell: str) -> bool:
    """Say whether a cell of a triangular chart is more than the filling of its empty half."""
    return bool(cell.strip("-\u2013\u2014xX"))


def counts_up(cells: Sequence[str]) -> bool:
    """Say whether the cells are whole numbers that rise by one, from any start."""
    start = int(cells[0]) if cells[0].isdecimal() and len(cells[0]) < 19 else 0
    return all(cell == str(start + step).zfill(len(cell)) for step, cell in enumerate(cells))


def are_positions(cells: Sequence[str]) -> bool:
    """Say whether the cells count from 0 or from 1."""
    return any(list(cells) == [str(start + at) for at in range(len(cells))] for start in (0, 1))


def as_count(cell: str) -> int | None:
    try:
        return int(float(cell)) if float(cell).is_integer() and float(cell) >= 0 else None
    except ValueError:
        return None
