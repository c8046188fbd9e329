"""The assignment problem, by shortest augmenting paths: the cheapest successor for each city.

Its cost is a lower bound on a tour's. Taking its dual values off the legs shortens all tours alike,
and leaves no leg below zero, so the legs near zero are the likely ones. SciPy's solver gives no
dual values, and cannot be stopped.
"""

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import kernel
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct, ints, longs

NONE = -1
_FAR = 2**62


class Assignment(Struct):
    n: int
    matrix: Longs
    leaving: Longs  # a dual value for each city
    arriving: Longs
    successor: Ints
    predecessor: Ints
    assigned: int = 0
    path_cost: Longs  # by head: the cost of the cheapest path to it
    via: Ints  # by head: the tail before it on that path
    heads: Ints  # those still open come first
    stop: Bytes


def new_assignment(matrix: Longs, stop: Bytes) -> Assignment:
    n = len(matrix)
    return Assignment(
        n=n,
        matrix=matrix.ravel(),
        leaving=longs(n),
        arriving=longs(n),
        successor=ints(n, NONE),
        predecessor=ints(n, NONE),
        path_cost=longs(n),
        via=ints(n),
        heads=np.arange(n, dtype=np.int32),
        stop=stop,
    )


@kernel
def assign(state: Assignment, most_steps: int) -> None:
    """Assign one city after another, until all are or about so many legs have been looked at."""
    n, path_cost, heads = state.n, state.path_cost, state.heads
    while state.assigned < n and most_steps > 0 and not is_raised(state.stop):
        first = tail = state.assigned
        for head in range(n):
            path_cost[head], heads[head] = _FAR, head
        count, cost, head = n, 0, 0
        while tail != NONE:
            base, best, cost = cost - state.leaving[tail], 0, _FAR
            for index in range(count):
                head = heads[index]
                offer = base + state.matrix[tail * n + head] - state.arriving[head]
                if offer < path_cost[head] and head != tail:
                    path_cost[head], state.via[head] = offer, tail
                if path_cost[head] < cost or (
                    path_cost[head] == cost and state.predecessor[head] == NONE
                ):
                    best, cost = index, path_cost[head]
            count, most_steps = count - 1, most_steps - count
            head = heads[best]
            heads[best], heads[count] = heads[count], head
            tail = state.predecessor[head]
        state.leaving[first] += cost
        for index in range(count + 1, n):
            state.arriving[heads[index]] -= cost - path_cost[heads[index]]
            state.leaving[state.predecessor[heads[index]]] += cost - path_cost[heads[index]]
        while head != NONE:
            tail = state.via[head]
            state.predecessor[head] = tail
            head, state.successor[tail] = state.successor[tail], head
        state.assigned += 1
