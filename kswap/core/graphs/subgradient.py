"""Subgradient ascent on the Held-Karp bound (Held and Karp, 1971).

A minimum 1-tree, a spanning tree and one more edge, is never longer than a tour. Node penalties
change all tours alike but not all trees, and each step moves them so as to push every city's degree
in the tree towards two.

A far cluster hangs on the tree by one edge, where a tour needs two. Mending that city by city takes
thousands of steps. So in ours each cluster of single linkage also moves as one, by a share of the
gap around it.
"""

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, kernel
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct, ints
from kswap.core.graphs.forest import Forest, grow, root_of

ROUND_TRIP, FREE = -2, -1  # in place of the city at a path's end
_MEMORY = 0.5  # the share of its drift that each step keeps


class Ascent(Struct):
    """Of the clusters, the first n are the cities, and each later one joins two earlier."""

    parent: Ints
    stride: Floats
    excess: Floats  # the degrees of its cities, less those in a tour
    drift: Floats
    shift: Floats
    ends: Ints
    stop: Bytes


def new_ascent(
    edges: Ints, lengths: Floats, spacing: Floats, ends: list[int], stop: Bytes
) -> Ascent:
    """Take a minimum spanning tree, and for each city the length of a usual edge there."""
    n, rising = len(spacing), np.argsort(lengths)
    size, positive = 2 * n - 1, np.abs(lengths[lengths != 0])
    parent = ints(size, size - 1)
    _link(edges[rising].astype(np.int32).ravel(), np.arange(size, dtype=np.int32), parent)
    height = np.concatenate([np.zeros(n), lengths[rising]])
    stride = height[parent] - height
    if len(positive):
        usual = np.partition(positive, len(positive) // 2)[len(positive) // 2]
        stride[:n] = np.clip(spacing - min(0, lengths.min()), 0.1 * usual, positive.max())
    return Ascent(
        parent=parent,
        stride=stride,
        excess=np.zeros(size),
        drift=np.zeros(size),
        shift=np.zeros(size),
        ends=np.array(ends, np.int32),
        stop=stop,
    )


@kernel
def _link(ends: Ints, top: Ints, parent: Ints) -> None:
    n = len(ends) // 2 + 1
    for index in range(len(ends)):
        cluster = root_of(top, ends[index])
        top[cluster] = parent[cluster] = n + index // 2


@helper
def _count_excess(ascent: Ascent, forest: Forest) -> None:
    """A tree lacks one edge: that between a path's ends, or else one as dear as its own dearest."""
    penalty, first, second, dearest = forest.penalty, ascent.ends[0], ascent.ends[1], forest.tree[0]
    for city in range(len(penalty)):
        ascent.excess[city] = -2
    for index in range(len(forest.tree)):
        edge = forest.tree[index]
        ascent.excess[forest.ends[2 * edge]] += 1
        ascent.excess[forest.ends[2 * edge + 1]] += 1
        dearest = edge if forest.key[edge] > forest.key[dearest] else dearest
    if first == ROUND_TRIP:
        first, second = forest.ends[2 * dearest], forest.ends[2 * dearest + 1]
    for _ in range((first == FREE) + (second == FREE)):  # a free end is where the penalty is least
        first, second = max(first, second), FREE
        for city in range(len(penalty)):
            if city != first and (second == FREE or penalty[city] < penalty[second]):
                second = city
    ascent.excess[first] += 1
    ascent.excess[second] += 1


@kernel
def climb(ascent: Ascent, forest: Forest, steps: Floats) -> None:
    """Move the graph's penalties once for each size of step."""
    excess, parent, last = ascent.excess, ascent.parent, len(ascent.parent) - 1
    for step in steps:
        if is_raised(ascent.stop):
            return
        grow(forest)
        _count_excess(ascent, forest)
        for cluster in range(last):
            excess[parent[cluster]] += excess[cluster]
        for cluster in range(last - 1, -1, -1):
            drift = _MEMORY * ascent.drift[cluster] + (1 - _MEMORY) * excess[cluster]
            ascent.drift[cluster], excess[cluster] = drift, 0.0
            shift = step * ascent.stride[cluster] * max(-2.0, min(2.0, drift))
            ascent.shift[cluster] = ascent.shift[parent[cluster]] + shift
        for city in range(len(forest.penalty)):
            forest.penalty[city] += ascent.shift[city]
