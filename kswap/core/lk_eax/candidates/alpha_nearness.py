"""Candidates by alpha-nearness (Helsgaun, 2000), on a sparse graph.

A subgradient ascent gives each city a node penalty that pushes its degree in the minimum 1-tree
towards two. An edge's alpha is what that tree would lengthen by if it had to hold it. Ours looks
only at near neighbours' edges, and stops the ascent after a few dozen steps.

It also notes each edge's support: the share of the ascent's trees that held it. As in the volume
algorithm (Barahona and Anbil, 2000), that estimates the edge's value in the Held-Karp relaxation.
"""

from typing import NamedTuple

import numpy as np

from kswap.core.compiling.jit import helper, kernel
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct, ints
from kswap.core.geometry.distances import Metric, among, lengths_between
from kswap.core.graphs.forest import grow, new_forest
from kswap.core.graphs.spanning import Graph, span, sparse_graph
from kswap.core.graphs.subgradient import ROUND_TRIP, climb, new_ascent

_MARGIN = 2  # steps over near neighbours


class Support(NamedTuple):
    """The edges that some tree of the ascent held."""

    edges: Ints  # rows of two cities
    shares: Floats


def rank_candidates(
    metric: Metric, rows: Ints, order: Ints, area: slice, steps: Floats, stop: Bytes
) -> tuple[Ints, Floats, Support]:
    """Return the best edges and the penalty of each city in an area, and the edges' support.

    The graph joins each city to its row of others, and to its neighbours in a tour.
    """
    cities, own = np.arange(len(rows), dtype=np.int32), area
    if area.stop - area.start < len(rows):
        cities = _with_margin(rows, area)
        first = int(np.searchsorted(cities, area.start))
        own = slice(first, first + area.stop - area.start)
    spacing = lengths_between(metric, cities, rows[:, :3][cities, -1]).astype(float)
    if len(cities) < len(rows):
        number = ints(len(rows), -1)
        number[cities] = itself = np.arange(len(cities), dtype=np.int32)
        metric, rows, order = among(metric, cities), number[rows[cities]], number[order]
        rows, order = np.where(rows < 0, itself[:, None], rows), order[order >= 0]
    graph = sparse_graph(metric, rows, np.column_stack([order, np.roll(order, 1)]))
    edges, shares = ascend(graph, spacing, steps, stop)
    is_own = (edges[:, 0] >= own.start) & (edges[:, 0] < own.stop)
    support = Support(cities[edges[is_own]], shares[is_own])
    return cities[alpha_nearest(graph, rows.shape[1], own)], graph.penalty[own], support


def _with_margin(rows: Ints, area: slice) -> Ints:
    """Return an area's cities and those round it, so that its border has true surroundings."""
    is_in = np.zeros(len(rows), bool)
    is_in[area], added = True, np.arange(area.start, area.stop)
    for _ in range(_MARGIN):
        reached = rows[added].ravel()
        added = np.unique(reached[~is_in[reached]])
        is_in[added] = True
    return np.flatnonzero(is_in).astype(np.int32)


class _Ranking(Struct):
    graph: Graph
    maxima: Floats  # a segment tree over the keys, by rank
    alpha: Floats  # by edge


@kernel
def _rank_edges(ranking: _Ranking) -> None:
    """Sort each city's edges by alpha, then by length."""
    graph, maxima, alpha = ranking.graph, ranking.maxima, ranking.alpha
    lengths, others = graph.length, graph.other
    for node in range(len(graph.key) - 1, 0, -1):
        maxima[node] = max(maxima[2 * node], maxima[2 * node + 1])
    for city in range(len(graph.key)):
        for edge in range(graph.first[city], graph.first[city + 1]):
            other, length = others[edge], lengths[edge]
            # In Prim's order, the longest edge on the tree's path between two cities is the
            # longest that joined after the one and up to the other.
            low, high = graph.rank[city], graph.rank[other]
            longest = _range_maximum(maxima, min(low, high) + 1, max(low, high) + 1)
            added, at = length + (graph.penalty[city] + graph.penalty[other]) - longest, edge
            while at > graph.first[city] and (alpha[at - 1], lengths[at - 1]) > (added, length):
                alpha[at], lengths[at], others[at] = alpha[at - 1], lengths[at - 1], others[at - 1]
                at -= 1
            alpha[at], lengths[at], others[at] = added, length, other


@helper
def _range_maximum(maxima: Floats, low: int, high: int) -> float:
    size, largest = len(maxima) // 2, -np.inf
    low, high = low + size, high + size
    while low < high:
        if low & 1:
            largest = max(largest, maxima[low])
        if high & 1:
            largest = max(largest, maxima[high - 1])
        low, high = (low + 1) >> 1, high >> 1
    return largest


def ascend(graph: Graph, spacing: Floats, steps: Floats, stop: Bytes) -> Support:
    """Move each penalty by its city's excess degree, once for each size of step."""
    forest = new_forest(graph)
    grow(forest)
    edges = forest.ends.reshape(-1, 2)[forest.tree]
    ascent = new_ascent(edges, forest.key[forest.tree], spacing, [ROUND_TRIP] * 2, stop)
    climb(ascent, forest, steps)
    used = np.flatnonzero(forest.uses)
    return Support(forest.ends.reshape(-1, 2)[used], forest.uses[used] / (len(steps) + 1))


def alpha_nearest(graph: Graph, width: int, cities: slice = slice(None)) -> Ints:
    """Return some cities' best edges, as rows. Each must have that many."""
    n = len(graph.key)
    span(graph)
    ranking = _Ranking(graph=graph, maxima=np.zeros(2 * n), alpha=np.zeros(len(graph.other)))
    ranking.maxima[n + graph.rank] = graph.key
    _rank_edges(ranking)
    return graph.other[graph.first[:-1][cities, None] + np.arange(width)]
