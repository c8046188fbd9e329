"""A graph in which the way from one stop to the next may pass other nodes."""

import logging
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kswap.errors import InputError
from kswap.model.matrix import copy_upper_half, is_symmetric
from kswap.model.metrics import Floats

Nodes = NDArray[np.int64]
_LEGS_PER_BATCH = 100_000_000  # Dijkstra's method takes under half a second, which Ctrl-C waits for
_LEGS_PER_NODE = 40  # its heap costs as much as so many legs would
_DENSE = 0.1  # with this share of all legs, Floyd and Warshall's method is quicker
_FEWEST_DENSE = 500  # nodes; with fewer, loading the compiled code takes longer than it saves
_SECONDS_BETWEEN_LINES = 2.0
_log = logging.getLogger("kswap")


@dataclass(frozen=True)
class Network:
    graph: Any  # a SciPy CSR array, in which a stored zero is a free leg
    labels: Sequence[Any]  # by node
    stops: Nodes  # by row of the instance

    def shortest_legs(self) -> Floats:
        if (self.graph.data < 0).any():
            raise InputError(
                "to pass a stop again, no cost may be negative. If a negative value stands for no "
                "leg, name it with --missing."
            )
        nodes = len(self.labels)
        is_dense = len(self.stops) * self.graph.nnz > _DENSE * nodes**3
        if is_dense and nodes >= _FEWEST_DENSE:
            from kswap.core.graphs.shortest_paths import shorten

            matrix = as_matrix(self.graph)
            is_two_way = is_symmetric(matrix)
            _log_progress(shorten(matrix))
            matrix = matrix[np.ix_(self.stops, self.stops)]
        else:
            matrix = np.empty((len(self.stops),) * 2)
            is_two_way = (self.graph != self.graph.T).nnz == 0 and _has_mirrored_legs(self.graph)
            _log_progress(self._fill_by_dijkstra(matrix))
        if is_two_way:
            copy_upper_half(matrix)  # the two ways' sums round differently
        return matrix

    def _fill_by_dijkstra(self, matrix: Floats) -> Iterator[float]:
        from scipy.sparse.csgraph import dijkstra

        for rows in self._batches(len(self.stops)):
            matrix[rows] = dijkstra(self.graph, indices=self.stops[rows])[:, self.stops]
            yield min(1.0, rows.stop / len(self.stops))

    def ways(self, rows: Nodes, legs: Floats) -> list[list[int]]:
        """For each leg of a route, return the nodes from its start up to, but without, its end."""
        from scipy.sparse.csgraph import dijkstra

        starts, ends = self.stops[rows[:-1]], self.stops[rows[1:]]
        ways = []
        for batch in self._batches(len(legs)):
            reach = legs[batch].max() * (1 + 1e-5)
            before = dijkstra(self.graph, True, starts[batch], True, limit=reach)[1]
            for tree, start, node in zip(before, starts[batch], ends[batch], strict=True):
                way = []
                while node != start:
                    way.append(node := int(tree[node]))
                ways.append(way[::-1])
        return ways

    def _batches(self, count: int) -> Iterator[slice]:
        step = 1 + _LEGS_PER_BATCH // (self.graph.nnz + _LEGS_PER_NODE * len(self.labels))
        return (slice(first, first + step) for first in range(0, count, step))


def _log_progress(shares: Iterator[float]) -> None:
    last_line = time.monotonic()
    for share in shares:
        if time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            _log.info("Finding the shortest paths between the stops: %d%% done.", 100 * share)


def _has_mirrored_legs(graph: Any) -> bool:
    """Comparing costs does not tell a free leg from none."""
    back = graph.T.tocsr()
    return np.array_equal(graph.indptr, back.indptr) and np.array_equal(graph.indices, back.indices)


def cheapest_legs(tails: Nodes, heads: Nodes, costs: Floats, size: int) -> Any:
    """Return a CSR array without loops or missing legs. Of parallel legs, it has the cheapest."""
    from scipy.sparse import csr_array

    order = np.lexsort((costs, heads, tails))
    order = order[(costs[order] < np.inf) & (tails[order] != heads[order])]
    order = order[np.unique(tails[order] * np.int64(size) + heads[order], return_index=True)[1]]
    starts = np.searchsorted(tails[order], np.arange(size + 1)).astype(np.int32)
    return csr_array((costs[order], heads[order].astype(np.int32), starts), shape=(size, size))


def as_graph(matrix: Floats) -> Any:
    from scipy.sparse import csr_array

    is_leg = matrix < np.inf
    np.fill_diagonal(is_leg, False)
    starts = np.append(0, np.cumsum(is_leg.sum(axis=1))).astype(np.int32)
    heads = np.broadcast_to(np.arange(len(matrix), dtype=np.int32), matrix.shape)[is_leg]
    return csr_array((matrix[is_leg], heads, starts), shape=matrix.shape)


def as_matrix(graph: Any) -> Floats:
    matrix, legs = np.full(graph.shape, np.inf), graph.tocoo()
    matrix[legs.row, legs.col] = legs.data
    np.fill_diagonal(matrix, 0.0)
    return matrix
