"""The minimum spanning tree over all edges, under penalties, in O(n) memory.

It is Borůvka's method: each part finds its cheapest edge out, through the k-d tree. All sums are
whole numbers, so the result is exact.
"""

import math

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, kernel, word
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct, ints, longs
from kswap.core.geometry.distances import Metric, distance
from kswap.core.geometry.kdtree import ANYWHERE, EUCLIDEAN, Tree, box_key
from kswap.core.graphs.forest import root_of

_FAR, _MIXED = 2**62, -1


class _Forest(Struct):
    tree: Tree
    metric: Metric
    factor: int  # distances are multiplied by it, so that penalties can be finer
    slope: float  # no distance is less than this times that in the tree, rounded down
    penalty: Longs
    part: Ints  # by city: another city of its part, and between rounds the root
    node_part: Ints  # by node of the tree: the part that holds all its cities, or _MIXED
    node_penalty: Longs  # the lowest
    nearest: Ints  # by city: the cheapest in another part, when last looked for
    least: Longs  # by city: no edge out of its part is cheaper
    cheapest: Longs  # by root: its cheapest edge out
    owner: Ints  # by root: the city that has it
    stack: Ints
    edges: Ints
    costs: Longs
    count: int = 0
    stop: Bytes


def full_spanning_tree(
    tree: Tree, metric: Metric, slope: float, factor: int, penalty: Longs, fixed: Ints, stop: Bytes
) -> tuple[Ints, Longs] | None:
    """Return the edges and their penalised costs, or None if it was stopped.

    The fixed edges, which must form no cycle, are in the tree and come first.
    """
    n, nodes = tree.n, 2 * tree.first_leaf
    forest = _Forest(
        tree=tree,
        metric=metric,
        factor=factor,
        slope=slope,
        penalty=penalty,
        part=np.arange(n, dtype=np.int32),
        node_part=ints(nodes),
        node_penalty=longs(nodes),
        nearest=np.arange(n, dtype=np.int32),
        least=longs(n) - _FAR,
        cheapest=longs(n),
        owner=ints(n),
        stack=ints(64),
        edges=ints(2 * n - 2),
        costs=longs(n - 1),
        stop=stop,
    )
    _take_fixed(forest, fixed.ravel())
    _grow(forest)
    return (forest.edges.reshape(-1, 2), forest.costs) if forest.count == n - 1 else None


@helper
def _label_nodes(forest: _Forest) -> None:
    tree, parts, penalties = forest.tree, forest.node_part, forest.node_penalty
    for node in range(2 * tree.first_leaf - 1, 0, -1):
        if node < tree.first_leaf:
            parts[node] = parts[2 * node] if parts[2 * node] == parts[2 * node + 1] else _MIXED
            penalties[node] = min(penalties[2 * node], penalties[2 * node + 1])
            continue
        parts[node], penalties[node] = forest.part[tree.begin[node]], _FAR
        for city in range(tree.begin[node], tree.end[node]):
            parts[node] = parts[node] if forest.part[city] == parts[node] else _MIXED
            penalties[node] = min(penalties[node], forest.penalty[city])


@helper
def _look_out(forest: _Forest, city: int) -> None:
    """Find the city's cheapest edge out of its part, if that beats the part's cheapest so far."""
    tree, part, own = forest.tree, forest.part[city], forest.penalty[city]
    best, forest.nearest[city] = forest.cheapest[part], city
    forest.stack[0], depth = 1, 1
    while depth:
        depth -= 1
        node = forest.stack[depth]
        if forest.node_part[node] == part:
            continue
        key = box_key(tree, city, node, ANYWHERE)
        gap = forest.slope * (math.sqrt(key) if tree.norm == EUCLIDEAN else key)
        if tree.axes and int(gap) * forest.factor + own + forest.node_penalty[node] >= best:
            continue
        if node < tree.first_leaf:
            is_right = city >= tree.end[2 * node]  # the city's own side comes first
            forest.stack[depth] = 2 * node + 1 - is_right
            forest.stack[depth + 1] = 2 * node + is_right
            depth += 2
            continue
        for other in range(tree.begin[node], tree.end[node]):
            if forest.part[other] != part:
                cost = forest.factor * distance(forest.metric, city, other) + forest.penalty[other]
                if cost + own < best:
                    best, forest.nearest[city] = cost + own, other
    forest.least[city] = best


@helper
def _take(forest: _Forest, a: int, b: int, cost: int) -> None:
    forest.part[root_of(forest.part, a)] = root_of(forest.part, b)
    forest.edges[2 * forest.count], forest.edges[2 * forest.count + 1] = a, b
    forest.costs[forest.count] = cost
    forest.count += 1


@kernel
def _take_fixed(forest: _Forest, fixed: Ints) -> None:
    for at in range(0, len(fixed), 2):
        a, b = word(fixed[at]), word(fixed[at + 1])
        penalties = forest.penalty[a] + forest.penalty[b]
        _take(forest, a, b, forest.factor * distance(forest.metric, a, b) + penalties)


@kernel
def _grow(forest: _Forest) -> None:
    n, part = forest.tree.n, forest.part
    while forest.count < n - 1:
        for city in range(n):
            part[city], forest.cheapest[city] = root_of(part, city), _FAR
        _label_nodes(forest)
        for may_look in range(2):  # what is still known comes first, since it prunes the rest
            for city in range(n):
                if is_raised(forest.stop):
                    return
                if forest.least[city] >= forest.cheapest[part[city]]:
                    continue
                if may_look and part[forest.nearest[city]] == part[city]:
                    _look_out(forest, city)
                if part[forest.nearest[city]] != part[city]:
                    forest.cheapest[part[city]], forest.owner[part[city]] = forest.least[city], city
        for root in range(n):
            city = forest.owner[root]
            a, b = root_of(part, city), root_of(part, forest.nearest[city])
            if forest.cheapest[root] < _FAR and a != b:
                _take(forest, city, forest.nearest[city], forest.cheapest[root])
