"""The 1, 4 and 25 ways to rejoin a tour cut in 2, 3 and 4 places with new edges only.

Cut i, counted along the tour from a1, has the ends 2i and 2i + 1. The segment that ends in a1
stays as it is. A reconnection lists the ends of the other segments in their new order.
"""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from kswap.core.compiling.structs import Ints, Struct, ints

MOST = 25  # reconnections
ORDERS = 8  # codes for the order of b1, c1 and d1 along the tour
FLIP_ROW = 10  # numbers that describe the flips of one reconnection

Ends = tuple[int, ...]


class Reconnections(Struct):
    """Tables for one k. Their ends are numbered as chosen: a1, a2, b1, b2, and so on."""

    count: int
    edges: Ints  # by order, reconnection and edge: 8 * the higher end + the lower end
    flips: Ints  # by order and reconnection: each flip's first and last end, then -1
    turned: Ints  # by order and reconnection: bit i is set if the segment that ends in cut i turns


def reconnections(k: int) -> list[Ends]:
    found = []
    for order in permutations(range(k - 1)):
        for turns in product((1, -1), repeat=k - 1):
            pieces = zip(order, reversed(turns), strict=True)
            ends = tuple(end for i, turn in pieces for end in (2 * i + 1, 2 * i + 2)[::turn])
            if all(a // 2 != b // 2 for a, b in new_edges(ends)):
                found.append(ends)
    return found


def new_edges(ends: Ends) -> list[tuple[int, int]]:
    path = (0, *ends, len(ends) + 1)
    return list(zip(path[::2], path[1::2], strict=True))


def _shortest_flips(k: int) -> dict[Ends, Ends]:
    """Find the fewest flips that lead to each arrangement, breadth first."""
    queue = [tuple(range(1, 2 * k - 1))]
    flips: dict[Ends, Ends] = {queue[0]: ()}
    for ends in queue:
        for low, high in combinations(range(0, 2 * k, 2), 2):
            flipped = ends[:low] + ends[low:high][::-1] + ends[high:]
            if flipped not in flips:
                flips[flipped] = (*flips[ends], ends[low], ends[high - 1])
                queue.append(flipped)
    return flips


@cache
def tables(k: int) -> Reconnections:
    ways, flips_to = reconnections(k), _shortest_flips(k)
    edges = np.zeros((ORDERS, MOST, 4), np.int32)
    flips = ints(ORDERS * MOST * FLIP_ROW, -1).reshape(ORDERS, MOST, FLIP_ROW)
    turned = np.zeros((ORDERS, MOST), np.int32)
    for along_tour in permutations(range(1, k)):
        cuts = (0, *along_tour)
        pairs = [pair for pair in ((1, 2), (1, 3), (2, 3)) if pair[1] < k]
        code = sum((cuts.index(i) > cuts.index(j)) << bit for bit, (i, j) in enumerate(pairs))
        label = [2 * cuts[end // 2] + end % 2 for end in range(2 * k)]
        for way, ends in enumerate(ways):
            joined = [sorted((label[a], label[b])) for a, b in new_edges(ends)]
            edges[code, way, :k] = [8 * high + low for low, high in joined]
            flips[code, way, : len(flips_to[ends])] = [label[end] for end in flips_to[ends]]
            turned[code, way] = sum(1 << cuts[end // 2] for end in ends[::2] if end % 2 == 0)
    return Reconnections(
        count=len(ways), edges=edges.ravel(), flips=flips.ravel(), turned=turned.ravel()
    )
