"""Minimum spanning trees of a sparse graph whose cities carry penalties."""

import numpy as np

from kswap.core.compiling.jit import kernel, word
from kswap.core.compiling.structs import Floats, Ints, Struct, ints
from kswap.core.geometry.distances import Metric, lengths_between
from kswap.core.graphs.heap import Heap, new_heap, pop, push


class Graph(Struct):
    first: Ints  # by city: where its edges start, then their total
    other: Ints
    length: Floats
    penalty: Floats
    heap: Heap
    key: Floats  # by city: the penalised length of the edge to its parent
    rank: Ints  # by city: when it joined the tree, or n


def sparse_graph(metric: Metric, lists: Ints, extra: Ints) -> Graph:
    """Join each city to its row of `lists`, both ways. Extra edges must make it connected."""
    n, first = len(lists), ints(len(lists) + 1)
    both = ints(2 * (lists.size + len(extra)))
    _join(
        np.ascontiguousarray(lists, np.int32).ravel(),
        extra.astype(np.int32).ravel(),
        first,
        ints(n),
        both,
    )
    other = both[: first[n]]
    length = lengths_between(metric, np.repeat(np.arange(n, dtype=np.int32), np.diff(first)), other)
    return Graph(
        first=first,
        other=other,
        length=length.astype(np.float64),
        penalty=np.zeros(n),
        heap=new_heap(np.arange(n, dtype=np.int32)),
        key=np.zeros(n),
        rank=ints(n),
    )


@kernel
def _join(lists: Ints, extra: Ints, first: Ints, seen_by: Ints, other: Ints) -> None:
    """Sort both ways of each edge by city, through counting, and then drop the repeats."""
    n, count = len(seen_by), 0
    width = len(lists) // n
    for is_placing in range(2):
        for edge in range(len(lists) + len(extra) // 2):
            at = 2 * (edge - len(lists))
            a, b = (
                (edge // width, word(lists[edge]))
                if at < 0
                else (word(extra[at]), word(extra[at + 1]))
            )
            first[a] += 1 - 2 * is_placing
            first[b] += 1 - 2 * is_placing
            if is_placing:
                other[first[a]], other[first[b]] = b, a
        for city in range(0 if is_placing else n):
            first[city + 1] += first[city]
    for city in range(n):
        start, first[city] = first[city], count
        for index in range(start, first[city + 1]):
            if seen_by[other[index]] != city + 1:
                seen_by[other[index]], other[count] = city + 1, other[index]
                count += 1
    first[n] = count


@kernel
def span(graph: Graph) -> None:
    """Find the minimum spanning tree under the penalties, by Prim's method."""
    n, key = len(graph.key), graph.key
    for city in range(n):
        key[city], graph.rank[city] = np.inf, n
    push(graph.heap, 0, 0.0)
    for rank in range(n):
        city = pop(graph.heap)
        graph.rank[city] = rank
        for edge in range(graph.first[city], graph.first[city + 1]):
            other = graph.other[edge]
            length = graph.length[edge] + (graph.penalty[city] + graph.penalty[other])
            if (length < key[other]) & (graph.rank[other] == n):
                key[other] = length
                push(graph.heap, other, length)
