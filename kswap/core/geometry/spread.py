"""Candidates from a whole matrix, which has no quadrants to bridge its clusters.

A city takes its nearest, and rules out all that are nearer to that one than to itself. Then it
takes the nearest of the rest, and so on. What it takes lies on all sides of it, however far off.
"""

from typing import NamedTuple

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, kernel
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct, ints, longs
from kswap.core.geometry.distances import DOUBLED, Metric

_SIDES = 4
_FAR = 2**62
_BAND = 64  # rows


class Neighbours(NamedTuple):
    nearest: Ints  # a row for each city, nearest first
    around: Ints  # likewise, one for each side; the nearest fills the sides that have none


class _Scan(Struct):
    n: int
    stride: int
    matrix: Longs
    price: Longs
    width: int
    nearest: Ints
    keys: Longs
    around: Ints
    left: Ints  # the cities not yet ruled out
    stop: Bytes


def neighbours(matrix: Longs, n: int, width: int, price: Longs, stop: Bytes) -> Neighbours:
    """List the first n cities. For `nearest`, each is nearer by its price. `stop` ends it early."""
    width = min(width, n - 1)
    scan = _Scan(
        n=n,
        stride=len(matrix),
        matrix=matrix.ravel(),
        price=price,
        width=width,
        nearest=ints(n * width),
        keys=longs(width),
        around=ints(n * _SIDES),
        left=ints(n),
        stop=stop,
    )
    _scan(scan)
    return Neighbours(scan.nearest.reshape(n, width), scan.around.reshape(n, _SIDES))


def neighbours_in(metric: Metric, n: int, width: int, stop: Bytes) -> Neighbours:
    """List the first n cities of a matrix. In a doubled one, each list begins with the twin."""
    if metric.kind != DOUBLED:
        return neighbours(metric.matrix.reshape(metric.n, -1), n, width, longs(n), stop)
    stops, prices = n // 2, metric.prices
    matrix = metric.matrix.reshape(stops, stops)
    heads = neighbours(matrix, stops, width - 1, prices[1::2].copy(), stop)
    tails = neighbours(_transposed(matrix), stops, width - 1, prices[0::2].copy(), stop)
    nearest, around = (
        np.hstack([2 * arrivals + 1, 2 * departures]).reshape(n, -1)
        for arrivals, departures in zip(heads, tails, strict=True)
    )
    return Neighbours(np.column_stack([np.arange(n, dtype=np.int32) ^ 1, nearest]), around)


def _transposed(matrix: Longs) -> Longs:
    """Copy it in bands that stay in the cache."""
    turned = np.empty_like(matrix)
    for first in range(0, len(matrix), _BAND):
        turned[:, first : first + _BAND] = matrix[first : first + _BAND].T
    return turned


@helper
def _list_nearest(scan: _Scan, city: int) -> None:
    row, first, worst = city * scan.stride, city * scan.width, _FAR
    for rank in range(scan.width):
        scan.keys[rank] = _FAR
    for step in range(1, scan.n):  # from the city on, so that ties do not all go to the first
        other = city + step if city + step < scan.n else city + step - scan.n
        key, rank = scan.matrix[row + other] - scan.price[other], scan.width - 1
        if key < worst:
            while rank and key < scan.keys[rank - 1]:
                scan.keys[rank] = scan.keys[rank - 1]
                scan.nearest[first + rank] = scan.nearest[first + rank - 1]
                rank -= 1
            scan.keys[rank], scan.nearest[first + rank] = key, other
            worst = scan.keys[scan.width - 1]


@kernel
def _scan(scan: _Scan) -> None:
    matrix, left = scan.matrix, scan.left
    for city in range(scan.n):
        if is_raised(scan.stop):
            return
        _list_nearest(scan, city)
        row, count, taken = city * scan.stride, scan.n - 1, scan.nearest[city * scan.width]
        for index in range(count):
            left[index] = index + (index >= city)
        for side in range(_SIDES):
            scan.around[city * _SIDES + side] = taken
            kept, shortest, following = 0, _FAR, scan.nearest[city * scan.width]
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
