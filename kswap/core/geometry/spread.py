"""Candidates from a whole matrix, which has no quadrants to bridge its clusters.

A city takes its nearest, and rules out all that are nearer to that one than to itself. Then it
takes the nearest of the rest, and so on. What it takes lies on all sides of it, however far off.
"""

from typing import NamedTuple

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import kernel
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct, ints
from kswap.core.geometry.cheapest_legs import cheapest_legs
from kswap.core.geometry.distances import DOUBLED, MEANS, Metric

_SIDES = 4
_FAR = 2**62


class Neighbours(NamedTuple):
    nearest: Ints  # a row for each city, nearest first
    around: Ints  # likewise, one for each side; the nearest fills the sides that have none


class _Scan(Struct):
    n: int
    stride: int
    matrix: Longs
    around: Ints  # its first side holds the nearest from the start
    left: Ints  # the cities not yet ruled out
    stop: Bytes


def neighbours_in(metric: Metric, n: int, width: int, stop: Bytes) -> Neighbours:
    """List the first n cities of a matrix. In a doubled one, each list begins with the twin.

    The nearest are always found, since the first tour needs them. `stop` ends only the rest.
    """
    if metric.kind == DOUBLED:
        return _doubled_neighbours(metric, width, stop)
    matrix, listed = metric.square(), min(n, metric.stride)
    no_prices = np.zeros(listed)
    legs = cheapest_legs(matrix, no_prices, no_prices, min(width, listed - 1), metric.kind != MEANS)
    nearest, around = legs.heads, _on_all_sides(matrix, legs.heads[:, 0], stop)
    if metric.kind == MEANS:  # a short leg there or back makes a short mean
        nearest = np.stack([legs.heads, legs.tails], axis=2).reshape(listed, -1)
        nearest = without_repeats(nearest, legs.heads.shape[1])
    if n > listed:  # the split stop is reached as itself, and left as the last city
        nearest = np.vstack([nearest, legs.heads[metric.split]])
        nearest[metric.split] = legs.tails[metric.split]
        around = np.vstack([around, around[metric.split]])
        around[metric.split] = nearest[metric.split, 0]
    return Neighbours(nearest, around)


def _doubled_neighbours(metric: Metric, width: int, stop: Bytes) -> Neighbours:
    matrix, n, prices = metric.square(), metric.n, metric.prices.astype(float)
    width = min(width, len(matrix)) - 1
    legs = cheapest_legs(matrix, prices[0::2].copy(), prices[1::2].copy(), width, False)
    heads_around = _on_all_sides(matrix, legs.heads[:, 0], stop)
    # Scanning columns would be slow. So an arrival takes the stops around its departure, where the
    # way back from them is not much longer than the way there.
    stops = np.arange(len(matrix))[:, None]
    longest = 2 * matrix[stops, heads_around].clip(0) + abs(matrix[legs.tails[:, -1:], stops])
    tails_around = np.where(matrix[heads_around, stops] <= longest, heads_around, legs.tails[:, :1])
    nearest, around = (
        np.hstack([2 * heads + 1, 2 * tails]).reshape(n, -1)
        for heads, tails in (legs, (heads_around, tails_around))
    )
    twins = np.arange(n, dtype=np.int32).reshape(-1, 2)[:, ::-1].ravel()
    return Neighbours(np.column_stack([twins, nearest]), around)


def _on_all_sides(matrix: Longs, nearest: Ints, stop: Bytes) -> Ints:
    n, around = len(nearest), np.repeat(nearest, _SIDES)
    _scan(
        _Scan(
            n=n, stride=len(matrix), matrix=matrix.ravel(), around=around, left=ints(n), stop=stop
        )
    )
    return around.reshape(n, _SIDES)


@kernel
def _scan(scan: _Scan) -> None:
    matrix, left = scan.matrix, scan.left
    for city in range(scan.n):
        if is_raised(scan.stop):
            return
        nearest = taken = scan.around[city * _SIDES]
        row, count = city * scan.stride, scan.n - 1
        for index in range(count):
            left[index] = index + (index >= city)
        for side in range(_SIDES):
            scan.around[city * _SIDES + side] = taken
            kept, shortest, following = 0, _FAR, nearest
            for index in range(count if side + 1 < _SIDES else 0):
                other = left[index]
                length = matrix[row + other]
                is_kept = (matrix[taken * scan.stride + other] >= length) & (other != taken)
                is_kept &= length > matrix[row + taken]  # or a crowd in one place fills all sides
                left[kept] = other
                kept += is_kept
                if is_kept & (length < shortest):
                    shortest, following = length, other
            count, taken = kept, following


def without_repeats(rows: Ints, width: int) -> Ints:
    """Keep the first so many different cities of each row."""
    kept = np.repeat(rows[:, :1], width, axis=1)
    _keep_first(np.ascontiguousarray(rows), kept)
    return kept


@kernel
def _keep_first(rows: Ints, kept: Ints) -> None:
    for city in range(len(rows)):
        count = 0
        for column in range(rows.shape[1]):
            is_new = count < kept.shape[1]
            for earlier in range(count):
                is_new &= kept[city, earlier] != rows[city, column]
            if is_new:
                kept[city, count], count = rows[city, column], count + 1
