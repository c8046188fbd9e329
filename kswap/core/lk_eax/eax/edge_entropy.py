"""The edge entropy of a population (Nagata and Kobayashi, 2013), which measures its variety.

It depends on how many tours hold each edge. Ours keeps those counts in a hash table that ignores
collisions: a count takes one look whatever the population's size, and the few edges that share one
only make selection a little less exact.
"""

import numpy as np

from kswap.core.compiling.jit import inline
from kswap.core.compiling.structs import Bytes, Floats, Struct

_SLOTS = 64  # for each city: one cache line. Near cities have near numbers, and so seldom collide.
_COUNTS = 256  # a count is one byte, and wraps round


class EdgeCounts(Struct):
    counts: Bytes
    entropy: Floats  # by count: an edge's part of the entropy, but for terms that cancel


def new_edge_counts(n: int) -> EdgeCounts:
    counts = np.arange(_COUNTS + 1.0)
    return EdgeCounts(
        counts=np.zeros(_SLOTS * n, np.uint8), entropy=-counts * np.log(np.maximum(counts, 1))
    )


@inline
def _slot(tail: int, head: int) -> int:
    return _SLOTS * tail + (head & (_SLOTS - 1))


@inline
def count_edge(edges: EdgeCounts, tail: int, head: int, step: int) -> None:
    """Note that a tour has gained the edge (step 1), or lost it (step -1)."""
    edges.counts[_slot(tail, head)] += step


@inline
def entropy_step(edges: EdgeCounts, tail: int, head: int, step: int) -> float:
    """Return what `count_edge` would add to the entropy."""
    count = edges.counts[_slot(tail, head)]
    return edges.entropy[max(0, count + step)] - edges.entropy[count]
