"""An instance as the searches see it, with what they can share between runs."""

import math
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from kswap.core.compiling.structs import Bytes, Floats, Ints, Longs
from kswap.core.geometry import distances, kdtree
from kswap.core.geometry.candidates import Candidates, nearest_lists, with_hub
from kswap.core.geometry.distances import Metric, matrix_metric
from kswap.core.geometry.kdtree import Tree
from kswap.core.tours.greedy import greedy_order

_TABULATE_UP_TO = 1500  # cities, for the metrics that are slow to compute
# Cities. A smaller area is too much border, and Ctrl-C would wait too long for a larger one.
_SMALLEST_AREA, _LARGEST_AREA = 10_000, 150_000
_NORMS = {distances.MANHATTAN: kdtree.SUM, distances.MAXIMUM: kdtree.LARGEST}


@dataclass
class Problem:
    """Cities are numbered for locality here; a row is a city's number in the input.

    An open path is a tour through one more city, the hub, which is the last city and row.
    """

    metric: Metric
    tree: Tree
    row_of_city: Ints
    city_of_row: Ints
    fixed: Ints  # (edges, 2) cities
    _lists: dict[tuple[int, int], Candidates] = field(default_factory=dict)
    _greedy: Ints | None = None

    @property
    def n(self) -> int:
        return self.metric.n

    @property
    def has_hub(self) -> bool:
        return self.n > self.tree.n

    def rows(self, order: Ints) -> Longs:
        return self.row_of_city[order].astype(np.int64)

    def cities(self, cycle: Longs) -> Ints:
        return self.city_of_row[cycle]

    def areas(self, threads: int) -> list[slice]:
        """Split the real cities into ranges to work on side by side. Each lies together."""
        n, count = self.tree.n, 1
        while self.tree.axes and (
            n > count * _LARGEST_AREA or (count < threads and n >= 2 * count * _SMALLEST_AREA)
        ):
            count *= 2  # as the k-d tree halves them
        return [slice(n * part // count, n * (part + 1) // count) for part in range(count)]

    def candidates(self, width: int, per_quadrant: int, stop: Bytes) -> Candidates:
        lists = self._lists.get((width, per_quadrant))
        if lists is None:
            lists = nearest_lists(self.tree, width, per_quadrant, stop)
            if self.has_hub:  # in a list, it would lead each choice on to a whole list more
                lists = with_hub(lists, heads_lists=False)
            if not stop[0]:
                self._lists[width, per_quadrant] = lists
        return lists

    def greedy(self, stop: Bytes) -> Ints:
        order = self._greedy
        if order is None:
            order = greedy_order(self.tree, self.n, self.fixed, stop)
            if not stop[0]:
                self._greedy = order
        return order.copy()


@dataclass(frozen=True)
class OneWay:
    """A problem with one-way costs. Each chain of fixed edges has become a single city."""

    matrix: Longs  # from the last row of one chain to the first of another
    highest: int  # no leg costs more
    chains: list[list[int]]
    lacks_legs: bool

    def rows(self, order: Ints) -> Longs:
        return np.fromiter(
            chain.from_iterable(map(self.chains.__getitem__, order.tolist())), np.int64
        )

    def cities(self, cycle: Longs) -> Ints:
        return np.argsort(np.argsort(cycle)[[rows[0] for rows in self.chains]]).astype(np.int32)


def from_points(kind: int, points: Floats, radius: float, fixed_rows: Ints, hub: bool) -> Problem:
    searched = unit_vectors(points) if kind == distances.GEO else points
    quadrant_axes = 2 if kind in (distances.SPHERE, distances.GEOM) else searched.shape[1]
    tree = kdtree.build_tree(searched, _NORMS.get(kind, kdtree.EUCLIDEAN), quadrant_axes)
    n, axes = len(points) + hub, points.shape[1]
    renumbered = np.full((n, axes), np.nan)
    renumbered[: tree.n] = points[tree.row]
    metric = distances.point_metric(kind, renumbered, radius)
    if kind > distances.MATRIX and n <= _TABULATE_UP_TO:
        a, b = np.tril_indices(n, -1)
        matrix = np.zeros((n, n), np.int64)
        matrix[a, b] = matrix[b, a] = distances.lengths_between(metric, a, b)
        metric = matrix_metric(matrix)
    return _assemble(metric, tree, fixed_rows)


def from_matrix(matrix: Longs, row_of_city: Longs, fixed_rows: Ints) -> Problem:
    """A matrix with one more row than there are cities has a hub there."""
    metric = matrix_metric(matrix)
    tree = kdtree.matrix_tree(metric, len(row_of_city))
    tree.row[:] = row_of_city
    return _assemble(metric, tree, fixed_rows)


def doubled(matrix: Longs, highest: int, prices: Longs) -> Problem:
    """Return one-way costs as a symmetric problem, whose cities are departures and arrivals.

    No leg costs more than `highest`.
    """
    metric, n = matrix_metric(matrix), 2 * len(matrix)
    metric.kind, metric.n, metric.prices = distances.DOUBLED, n, prices
    dearest = max(1, int(highest - prices[0::2].min() - prices[1::2].min()))
    metric.forbidden = 2 * dearest
    pairs = np.arange(n, dtype=np.int32).reshape(-1, 2)
    return _assemble(metric, kdtree.matrix_tree(metric, n), pairs)


def with_mean_costs(matrix: Longs, split: int | None) -> Problem:
    """Return one-way costs as a symmetric problem, with each leg at the sum of its two costs.

    A stop that is entered and left in different places, as a chain of fixed edges is, must be
    `split`. It becomes two cities, which a fixed edge joins.
    """
    metric, fixed = matrix_metric(matrix), np.zeros((0, 2), np.int32)
    metric.kind = distances.MEANS
    if split is not None:
        metric.split, metric.n = split, len(matrix) + 1
        fixed = np.array([[split, len(matrix)]], np.int32)
    return _assemble(metric, kdtree.matrix_tree(metric, metric.n), fixed)


def unit_vectors(radians: Floats) -> Floats:
    """Place latitudes and longitudes on a sphere, where chords rank as arcs do."""
    latitude, longitude = radians.T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def face_up(vectors: Floats) -> Floats:
    """Turn a sphere so that, seen from the cities' centre, the axes point east, north and up."""
    x, y, z = vectors.T
    longitude = math.atan2(y.mean(), x.mean())
    latitude = math.atan2(z.mean(), math.hypot(x.mean(), y.mean()))
    east = y * math.cos(longitude) - x * math.sin(longitude)
    outward = x * math.cos(longitude) + y * math.sin(longitude)
    north = z * math.cos(latitude) - outward * math.sin(latitude)
    return np.column_stack([east, north, z * math.sin(latitude) + outward * math.cos(latitude)])


def _assemble(metric: Metric, tree: Tree, fixed_rows: Ints) -> Problem:
    row_of_city = np.arange(metric.n, dtype=np.int32)
    row_of_city[: tree.n] = tree.row
    city_of_row = np.empty_like(row_of_city)
    city_of_row[row_of_city] = np.arange(metric.n)
    return Problem(metric, tree, row_of_city, city_of_row, city_of_row[fixed_rows])
