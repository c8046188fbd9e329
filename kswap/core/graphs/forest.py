"""The edges of a sparse graph's minimum spanning tree, by Borůvka's method.

It needs no heap, so it is quicker than Prim's, but it leaves the tree without a root or an order.
"""

import numpy as np

from kswap.core.compiling.jit import helper, kernel, word
from kswap.core.compiling.structs import Floats, Ints, Struct, ints
from kswap.core.graphs.spanning import Graph


class Forest(Struct):
    ends: Ints  # two cities by edge
    length: Floats
    penalty: Floats  # the graph's own
    key: Floats  # by edge: its length with penalties
    live: Ints  # triples: an edge between two parts, and these. Their order breaks ties.
    joined: Ints  # by part: one that it has joined in this round, or itself
    number: Ints  # by part: what it is called in the next round
    cheapest: Ints  # by part: where in `live` its cheapest edge out is
    least: Floats  # and that edge's key
    tree: Ints  # the edges chosen
    uses: Ints  # by edge: how many of the trees so far have held it


def new_forest(graph: Graph) -> Forest:
    n = len(graph.penalty)
    cities = np.repeat(np.arange(n, dtype=np.int32), np.diff(graph.first))
    once = np.flatnonzero(cities < graph.other)
    return Forest(
        ends=np.column_stack([cities[once], graph.other[once]]).ravel(),
        length=graph.length[once],
        penalty=graph.penalty,
        key=np.zeros(len(once)),
        live=ints(3 * len(once)),
        joined=ints(n),
        number=ints(n),
        cheapest=ints(n),
        least=np.zeros(n),
        tree=ints(n - 1),
        uses=ints(len(once)),
    )


@helper
def root_of(part: Ints, city: int) -> int:
    while part[city] != city:
        part[city] = part[part[city]]
        city = part[city]
    return city


@helper
def _find_cheapest(forest: Forest, parts: int, size: int) -> None:
    live, least, cheapest = forest.live, forest.least, forest.cheapest
    for part in range(parts):
        least[part] = np.inf
    for at in range(0, size, 3):
        key = forest.key[live[at]]
        for part in (live[at + 1], live[at + 2]):
            cheapest[part] ^= (cheapest[part] ^ at) & -word(key < least[part])  # with no branch
            least[part] = min(least[part], key)


@helper
def _contract(forest: Forest, parts: int, size: int) -> int:
    """Number the joined parts from zero, drop the edges within them, and return the new size."""
    live, number, roots, kept = forest.live, forest.number, 0, 0
    for part in range(parts):
        number[part] = roots
        roots += forest.joined[part] == part
    for part in range(parts):
        number[part] = number[root_of(forest.joined, part)]
    for at in range(0, size, 3):
        a, b = number[live[at + 1]], number[live[at + 2]]
        live[kept], live[kept + 1], live[kept + 2] = live[at], a, b
        kept += 3 * (a != b)
    return kept


@kernel
def grow(forest: Forest) -> None:
    """In each round, every part takes its cheapest edge out. The graph must be connected."""
    live, penalty = forest.live, forest.penalty
    size, chosen = len(live), 0
    for edge in range(len(forest.key)):
        a, b = forest.ends[2 * edge], forest.ends[2 * edge + 1]
        forest.key[edge] = forest.length[edge] + penalty[a] + penalty[b]
        live[3 * edge], live[3 * edge + 1], live[3 * edge + 2] = edge, a, b
    while size:
        parts = len(penalty) - chosen
        _find_cheapest(forest, parts, size)
        for part in range(parts):
            at = forest.cheapest[part]
            other = live[at + 1] ^ live[at + 2] ^ part
            is_new = (forest.cheapest[other] != at) | (other < part)  # two may take the same edge
            forest.joined[part], forest.tree[chosen] = other if is_new else part, live[at]
            chosen += is_new
        size = _contract(forest, parts, size)
    for index in range(chosen):
        forest.uses[forest.tree[index]] += 1
