"""The cells of a matrix or a list of legs as costs, whatever its size and layout."""

from collections.abc import Sequence

import numpy as np

from kswap.formats.tables.content.grid import Grid, Number
from kswap.formats.tables.content.labels import as_ids
from kswap.formats.tables.content.numerals import (
    has_mark,
    in_one_unit,
    parse_numbers,
    plain_numbers,
)
from kswap.formats.tables.reading import Reading
from kswap.model import checks, matrix
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats
from kswap.model.settling import settle

_NO_VALUE, _NO_LEG = Number("nan"), Number("inf")


class CostReader:
    """Reads a table's costs in one or more batches, which share a unit."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self._separator, self._mark, self._unit = grid.separator, reading.decimal, ""
        self._missing = reading.missing

    def read(self, cells: list[str], locate: checks.Locator) -> Floats:
        """A blank or the like is NaN, and whatever marks a missing leg is infinite."""
        text, values = "".join(cells), None
        if not self._unit and (self._mark == "." or not has_mark(text)):
            values = plain_numbers(cells, text, ".")  # the fast path, for a large matrix
        if values is None:
            cells = without_words(cells, self._missing)
            numbers = parse_numbers(cells, self._mark, self._separator, locate)
            self._unit, values = in_one_unit(numbers, [""], locate, self._unit), numbers.values
        if (missing := matrix.missing_number(self._missing)) is not None:
            values[values == missing] = np.inf
        return values


def without_words(cells: list[str], missing: float | str | None) -> list[str]:
    """Put numbers for blanks, and for the words that stand for no leg."""
    words = dict.fromkeys(matrix.BLANK, _NO_VALUE) | dict.fromkeys(matrix.INFINITE, _NO_LEG)
    if isinstance(missing, str) and matrix.missing_number(missing) is None:
        words[missing.strip().casefold()] = _NO_LEG
    return list(map(words.get, map(str.casefold, cells), cells))


def matrix_instance(
    name: str,
    values: Floats,
    *,
    labels: Sequence[str],
    source: str,
    locate: checks.Locator,
    description: str,
) -> InstanceData:
    ids = as_ids(list(labels)) if labels else None
    notes = tuple(f"{source}: {note}" for note in settle(values, locate, ids))
    return InstanceData(name, "matrix", values, ids, notes=notes, description=description)
