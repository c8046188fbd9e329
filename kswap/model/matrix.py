"""What a matrix of distances means, wherever it comes from."""

import math
from collections.abc import Iterator
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from kswap.errors import InputError
from kswap.model import checks
from kswap.model.metrics import Floats

BLANK = {
    "", "-", "--", "\u2013", "\u2014", "nan", "na", "n/a", "#n/a", "null", "none", "x",
}  # fmt: skip
INFINITE = {"inf", "+inf", "infinity", "∞"}
NO_LEG = BLANK | INFINITE
_LARGEST_FLOAT32 = (3.4028e38, 3.403e38)  # as it is printed with five digits or more
_BLOCK = 2**17  # entries, which stay in the processor's cache
_TILE = 256
ROUNDING = 1e-6  # relative: what the two ways may differ by after 32-bit arithmetic


def from_condensed(legs: Floats) -> Floats:
    """Unfold the upper triangle, row by row, as SciPy's `pdist` gives it."""
    n = (1 + math.isqrt(1 + 8 * len(legs))) // 2
    if n < 2 or n * (n - 1) // 2 != len(legs):
        raise InputError(f"{len(legs)} distances are no square matrix, and no condensed one")
    checks.check_count(n, checks.MOST_MATRIX_CITIES, "matrix")
    matrix = np.zeros((n, n))
    for row, values in enumerate(np.split(legs, np.cumsum(np.arange(n - 1, 1, -1)))):
        matrix[row, row + 1 :] = matrix[row + 1 :, row] = values
    return matrix


def blocks(matrix: np.ndarray) -> Iterator[slice]:
    """Yield the rows a few at a time, so that no step needs a second whole matrix."""
    step = 1 + _BLOCK // max(1, matrix.shape[1])
    return (slice(first, first + step) for first in range(0, len(matrix), step))


def mirrored_tiles(matrix: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Pair the legs with their ways back, in views small enough for the processor's cache."""
    for first in range(0, len(matrix), _TILE):
        for second in range(first, len(matrix), _TILE):
            rows, columns = slice(first, first + _TILE), slice(second, second + _TILE)
            yield matrix[rows, columns], matrix[columns, rows].T


class Survey(NamedTuple):
    lowest: float
    highest: float  # of the legs that exist
    missing: int
    is_whole: bool


def survey(matrix: Floats) -> Survey:
    lowest, highest, missing, is_whole = 0.0, 0.0, 0, True
    for rows in blocks(matrix):
        block = matrix[rows]
        if (top := block.max()) == np.inf:
            missing += int(np.count_nonzero(is_missing := block == np.inf))
            top = np.where(is_missing, 0.0, block).max()
        lowest, highest = min(lowest, float(block.min())), max(highest, float(top))
        is_whole = is_whole and bool((block == np.floor(block)).all())
    return Survey(lowest, highest, missing, is_whole)


def is_symmetric(matrix: Floats) -> bool:
    return all((there == back).all() for there, back in mirrored_tiles(matrix))


def is_nearly_symmetric(matrix: Floats) -> bool:
    """Say whether the two ways of each leg differ by no more than rounding could explain."""
    return all(_agree(*tiles) for tiles in mirrored_tiles(matrix))


def _agree(there: Floats, back: Floats) -> bool:
    are_whole = (there == np.floor(there)) & (back == np.floor(back))
    return bool(((there == back) | (np.isclose(there, back, ROUNDING, 0) & ~are_whole)).all())


def cheapest_legs(matrix: Floats) -> Floats:
    """Return the least cost in each row, off the diagonal."""
    cities = np.arange(len(matrix))
    return np.concatenate(
        [
            matrix[rows].min(axis=1, where=cities[rows, None] != cities, initial=np.inf)
            for rows in blocks(matrix)
        ]
    )


def missing_number(missing: object) -> float | None:
    """Return the number that a user has marked missing legs with, or None if it is a word."""
    if missing is None:
        return None
    if not isinstance(missing, str | Real):
        raise InputError(f"missing must be one number or word, not {missing!r}")
    try:
        return float(str(missing).replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return None


def as_costs(data: Any, missing: object = None) -> Floats:
    """Copy an array of costs, among which words such as "inf" or "-" may stand."""
    words = dict.fromkeys((*BLANK, "<na>"), np.nan) | dict.fromkeys(INFINITE, np.inf)
    if isinstance(missing, str):
        words[missing.strip().casefold()] = np.inf

    def cost(cell: Any) -> Any:
        return words.get(str(cell).strip().casefold(), cell)

    most = checks.MOST_MATRIX_CITIES**2
    try:
        return checks.as_floats(data, "matrix", most)
    except InputError:
        return checks.as_floats(np.frompyfunc(cost, 1, 1)(np.array(data, object)), "matrix", most)


def mark_missing(costs: Floats, missing: object = None) -> None:
    """Make infinite what stands for no leg: the user's mark, and a program's largest float."""
    if (number := missing_number(missing)) is not None:
        costs[costs == number] = np.inf
    if np.fmax.reduce(costs, axis=None, initial=0.0) >= _LARGEST_FLOAT32[0]:
        low, high = _LARGEST_FLOAT32
        costs[(costs > checks.LARGEST_REAL) | ((low <= costs) & (costs <= high))] = np.inf


def copy_upper_half(matrix: Floats) -> None:
    for row in range(1, len(matrix)):
        matrix[row, :row] = matrix[:row, row]
