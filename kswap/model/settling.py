"""Put a matrix in order as it comes in, and warn of costs that may be no costs at all."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.model import checks
from kswap.model.matrix import ROUNDING, blocks, copy_upper_half, mark_missing, survey
from kswap.model.metrics import Floats

_LARGEST_INTEGERS = (2.0**31 - 1, 2.0**32 - 1, 2.0**63, 2.0**64)
_DWARFING = 20  # times the next cost
_MOST_MARKS = 3  # different ones in a matrix; more huge values are those of a far-off stop


def settle(
    matrix: Floats,
    locate: checks.Locator,
    labels: Sequence[Any] | None = None,
    missing: object = None,
) -> list[str]:
    """Put a matrix in order, in place, and return any warnings.

    The diagonal becomes zero, and a triangle a whole square. NaN then means that there is no such
    leg, as infinity does.
    """
    checks.check_count(len(matrix), checks.MOST_MATRIX_CITIES, "matrix")
    for rows in blocks(matrix):
        mark_missing(matrix[rows], missing)
    has_marked_diagonal = bool((matrix.diagonal() == -1).all())
    np.fill_diagonal(matrix, 0.0)
    notes = _mirror_triangle(matrix) or _mirror_triangle(matrix.T)
    for rows in blocks(matrix):
        block = matrix[rows]
        if not block.min() >= -checks.LARGEST_REAL:
            block[np.isnan(block)] = np.inf
            is_bad = (block < -checks.LARGEST_REAL).any(axis=1)
            if is_bad.any():
                problem = "a distance is too far below zero. If it marks no leg, see --missing."
                raise InputError(f"{locate(rows.start + int(is_bad.argmax()))}: {problem}")
    marks = mark_notes(matrix, labels or range(1, len(matrix) + 1))
    if has_marked_diagonal and not marks:
        marks = [f"the diagonal holds -1, and was ignored. {_how_to_mark(-1)}"]
    return notes + _zero_notes(matrix) + marks


def _mirror_triangle(matrix: Floats) -> list[str]:
    """Copy the upper half to the lower, if that is wholly empty or wholly zero."""
    rows = range(1, len(matrix))
    is_empty = all(np.isnan(matrix[row, :row]).all() for row in rows)
    is_zero = len(matrix) > 2 and not any(matrix[row, :row].any() for row in rows)
    if not (is_empty or (is_zero and 2 * np.count_nonzero(matrix) > math.comb(len(matrix), 2))):
        return []
    copy_upper_half(matrix)
    note = "one triangle holds only zeros, so the other was read as holding both ways"
    return [note] if is_zero else []


def mark_notes(matrix: Floats, labels: Sequence[Any]) -> list[str]:
    """Warn of a cost that may well mark a missing leg: a negative one, or the largest integer."""
    lowest, highest, _, _ = survey(matrix)
    if lowest < 0 < highest:  # if none is positive, the user seeks the longest tour
        mark, kind = lowest, "negative"
    elif highest in _LARGEST_INTEGERS:
        mark, kind = highest, "the largest integer"
    else:
        return []
    a, b = divmod(int((matrix == mark).argmax()), len(matrix))
    return [
        f"the leg from {labels[a]} to {labels[b]} is {kind}, but was taken as a cost. "
        f"{_how_to_mark(mark)}"
    ]


def dwarfing_notes(matrix: Floats, legs: Floats) -> list[str]:
    """Warn if a tour's legs hold one of the few values that dwarf all the others."""
    used = np.unique(legs[legs > 0])[-_MOST_MARKS - 1 :]
    if not len(used) or used[-1] in _LARGEST_INTEGERS:  # which has had its warning
        return []
    if len(used) > _MOST_MARKS and (used[1:] < _DWARFING * used[:-1]).all():
        return []  # as for nearly every tour, which so needs no pass over the matrix
    mark = _largest_below(matrix, np.inf)
    for _ in range(_MOST_MARKS):
        below = _largest_below(matrix, mark)
        if 0 < _DWARFING * below <= mark <= used[-1]:
            return [
                f"the tour takes a leg that costs {used[-1]:.15g}, though the ordinary costs end "
                f"at {below:.15g}. {_how_to_mark(used[-1])}"
            ]
        mark = below
    return []


def _largest_below(matrix: Floats, limit: float) -> float:
    parts = (matrix[rows] for rows in blocks(matrix))
    return max(float(part.max(where=part < limit, initial=0.0)) for part in parts)


def _how_to_mark(mark: float) -> str:
    value = repr(float(mark)).removesuffix(".0")
    return f"If {value} stands for no leg, use --missing={value} (missing={value} in Python)."


def _zero_notes(matrix: Floats) -> list[str]:
    """Warn of many zeros. A few cities may be in one place, and so have equal rows."""
    n = len(matrix)
    sample = np.unique(np.linspace(0, n - 1, 50).astype(int))
    odd = zeros = 0
    for row in sample:
        others = np.flatnonzero(matrix[row] == 0)
        zeros += len(others) - 1
        odd += not np.isclose(matrix[others[:5]], matrix[row], ROUNDING, 0).all()
    if odd >= max(3, len(sample) / 3):
        return [
            "many entries are zero, which is a free leg. Where there is no leg, use a blank or inf."
        ]
    if (share := zeros / max(1, len(sample) * (n - 1))) >= 0.4:
        return [
            f"{'all' if share == 1 else 'many of'} the costs are zero, as if the stops were in one "
            "place. A routing server moves stops that are off its map to the same road. Were "
            "latitude and longitude swapped in the request?"
        ]
    return []
