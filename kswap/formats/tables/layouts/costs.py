"""The cells of a matrix or a list of legs as costs, whatever its size and layout."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kswap.formats.options import Options
from kswap.formats.tables.content.grid import Grid, Number
from kswap.formats.tables.content.numerals import in_one_unit, parse_numbers, plain_numbers
from kswap.model import checks, matrix
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats
from kswap.model.settling import settle

_NO_VALUE, _NO_LEG = Number("nan"), Number("inf")


class CostReader:
    """Reads a table's costs in one or more batches, which share a decimal mark and a unit."""

    def __init__(self, grid: Grid, options: Options) -> None:
        self._separator, self._mark, self._unit = grid.separator, options.decimal, ""
        self._missing = matrix.missing_number(options.missing)
        words = dict.fromkeys(matrix.BLANK, _NO_VALUE) | dict.fromkeys(matrix.INFINITE, _NO_LEG)
        if isinstance(options.missing, str) and self._missing is None:
            words[options.missing.strip().casefold()] = _NO_LEG
        self._words = words

    def read(self, cells: list[str], locate: checks.Locator) -> Floats:
        """A blank or the like is NaN, and whatever marks a missing leg is infinite."""
        text = "".join(cells)
        has_mark = "." in text or "," in text
        values = None
        if self._mark == "." or not has_mark:
            values = plain_numbers(cells, text, ".")  # the fast path, for a large matrix
        if values is None or self._unit:
            values = self._read_closely(cells, has_mark, locate)
        if self._missing is not None:
            values[values == self._missing] = np.inf
        return values

    def _read_closely(self, cells: list[str], has_mark: bool, locate: checks.Locator) -> Floats:
        cells = list(map(self._words.get, map(str.casefold, cells), cells))
        numbers = parse_numbers(cells, self._mark, self._separator, locate)
        self._unit = in_one_unit(numbers, [""], locate, self._unit)
        if has_mark:
            self._mark = numbers.mark
        return numbers.values


def matrix_instance(
    name: str,
    values: Floats,
    *,
    ids: Sequence[Any] | None,
    source: str,
    locate: checks.Locator,
    description: str,
) -> InstanceData:
    notes = tuple(f"{source}: {note}" for note in settle(values, locate, ids))
    return InstanceData(name, "matrix", values, ids, notes=notes, description=description)
