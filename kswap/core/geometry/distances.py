"""Whole-number distances between cities.

Real distances arrive scaled to use most of 64 bits, so gains are exact and ties cannot loop.
A city whose coordinates are NaN is at distance zero from all: it closes an open path.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kswap.core.compiling.intrinsics import rarely
from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Floats, Ints, Longs, Struct, longs

PLANE, PLANE_CEILING, MATRIX, SPACE, MANHATTAN, MAXIMUM, ATT, GEO, SPHERE, GEOM = range(10)
DOUBLED, MEANS = 10, 11  # two ways to make one-way costs symmetric; see lk_eax/one_way/

GEO_RADIUS = 6378.388
_SAFETY = 1 + 1e-12  # far more than a sum of two floats can be out


class Metric(Struct):
    kind: int
    n: int
    axes: int
    points: Floats  # `axes` numbers per city; for GEO, latitude and longitude in radians
    matrix: Longs  # for MATRIX, and the one-way costs for DOUBLED and MEANS
    stride: int = 0  # the length of its rows
    radius: float = 1.0  # for SPHERE and GEOM, whose points are unit vectors
    prices: Longs  # for DOUBLED: what is taken off each edge at a city
    forbidden: int = 0  # for DOUBLED: the distance between two departures, or two arrivals
    split: int = -1  # for MEANS: a stop that is only reached, since one more city leaves it

    def square(self) -> Longs:
        return self.matrix.reshape(self.stride, self.stride)


@inline
def distance(metric: Metric, a: int, b: int) -> int:
    if rarely(metric.kind > PLANE_CEILING):
        if metric.kind == MATRIX:
            return metric.matrix[a * metric.n + b]
        if metric.kind == DOUBLED:
            return _doubled_distance(metric, a, b)
        if metric.kind == MEANS:
            return _there_and_back(metric, a, b)
        return _rare_distance(metric, a, b)
    exact = _unrounded(metric, a, b)
    exact = exact if exact > 0.0 else 0.0  # NaN becomes zero
    return int(exact + 0.5) if metric.kind == PLANE else math.ceil(exact)


@inline
def are_shorter(metric: Metric, a: int, b: int, c: int, d: int, bound: int) -> bool:
    """Say if the edges (a, b) and (c, d) together are shorter than a bound.

    In the plane, most pairs that are not can be told without rounding their lengths. Rounding takes
    less than 1 off their sum, which is too little to bring it from above a whole number to below.
    """
    is_plane = not rarely(metric.kind > PLANE_CEILING)
    if is_plane and _unrounded(metric, a, b) + _unrounded(metric, c, d) > _SAFETY * bound:
        return False
    return distance(metric, a, b) + distance(metric, c, d) < bound


@inline
def _unrounded(metric: Metric, a: int, b: int) -> float:
    dx = metric.points[2 * a] - metric.points[2 * b]
    dy = metric.points[2 * a + 1] - metric.points[2 * b + 1]
    return math.sqrt(dx * dx + dy * dy)


@helper
def _doubled_distance(metric: Metric, a: int, b: int) -> int:
    """City 2i is the departure from stop i, and city 2i + 1 is the arrival there."""
    if a >> 1 == b >> 1:
        return 0
    if not (a ^ b) & 1:
        return metric.forbidden
    tail, head = (b >> 1, a >> 1) if a & 1 else (a >> 1, b >> 1)
    return metric.matrix[tail * metric.stride + head] - metric.prices[a] - metric.prices[b]


@helper
def _there_and_back(metric: Metric, a: int, b: int) -> int:
    """Return twice the mean of a leg's two costs. At the split stop, only one of them counts."""
    matrix, stride, split = metric.matrix, metric.stride, metric.split
    if rarely(max(a, b) == stride):
        return 0 if a == b else 2 * matrix[split * stride + min(a, b)]
    if rarely((a == split) | (b == split)):
        return 2 * matrix[(a + b - split) * stride + split]
    return matrix[a * stride + b] + matrix[b * stride + a]


@helper
def _rare_distance(metric: Metric, a: int, b: int) -> int:
    points, kind = metric.points, metric.kind
    a, b = a * metric.axes, b * metric.axes
    if math.isnan(points[a] + points[b]):
        return 0
    if kind == GEO:
        q1 = math.cos(points[a + 1] - points[b + 1])
        q2 = math.cos(points[a] - points[b])
        q3 = math.cos(points[a] + points[b])
        cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)
        return int(GEO_RADIUS * math.acos(max(-1.0, min(1.0, cosine))) + 1.0)
    total = squares = largest = 0.0
    for axis in range(metric.axes):
        gap = abs(points[a + axis] - points[b + axis])
        total += gap
        squares += gap * gap
        largest = max(largest, gap)
    if kind == ATT:
        return math.ceil(math.sqrt(squares / 10.0))
    if kind == SPHERE:
        return int(2.0 * metric.radius * math.asin(min(1.0, 0.5 * math.sqrt(squares))) + 0.5)
    if kind == GEOM:
        across = 0.0  # to the point opposite b; the chord alone is too coarse near there
        for axis in range(metric.axes):
            across += (points[a + axis] + points[b + axis]) ** 2
        return int(2.0 * metric.radius * math.atan2(math.sqrt(squares), math.sqrt(across)) + 1.0)
    if kind == SPACE:
        return int(math.sqrt(squares) + 0.5)
    return int((total if kind == MANHATTAN else largest) + 0.5)


@kernel
def _measure(metric: Metric, a: Ints, b: Ints, lengths: Longs) -> None:
    for index in range(len(a)):
        lengths[index] = distance(metric, a[index], b[index])


def lengths_between(metric: Metric, a: NDArray[np.integer], b: NDArray[np.integer]) -> Longs:
    lengths = longs(len(a))
    _measure(metric, np.ascontiguousarray(a, np.int32), np.ascontiguousarray(b, np.int32), lengths)
    return lengths


def lengths_to(metric: Metric, lists: Ints) -> Longs:
    """Measure from each city to its row of others."""
    owners = np.repeat(np.arange(len(lists), dtype=np.int32), lists.shape[1])
    return lengths_between(metric, owners, lists.ravel()).reshape(lists.shape)


def point_metric(kind: int, points: Floats, radius: float = 1.0) -> Metric:
    (n, axes), none = points.shape, longs(0)
    return Metric(
        kind=kind, n=n, axes=axes, points=points.ravel(), matrix=none, prices=none, radius=radius
    )


def matrix_metric(matrix: Longs) -> Metric:
    n, points, none = len(matrix), np.zeros(0), longs(0)
    return Metric(
        kind=MATRIX, n=n, axes=0, points=points, matrix=matrix.ravel(), stride=n, prices=none
    )


def among(metric: Metric, cities: Ints) -> Metric:
    """Return the metric of some cities, which are numbered from zero in the order given."""
    if metric.axes:
        return point_metric(metric.kind, metric.points.reshape(metric.n, -1)[cities], metric.radius)
    count = len(cities)
    lengths = lengths_between(metric, np.repeat(cities, count), np.tile(cities, count))
    return matrix_metric(lengths.reshape(count, count))


def predecessors(order: Ints) -> Ints:
    return np.concatenate([order[-1:], order[:-1]])  # np.roll takes five times as long


def tour_length(metric: Metric, order: Ints) -> int:
    return int(lengths_between(metric, order, predecessors(order)).sum())
