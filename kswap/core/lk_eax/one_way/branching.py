"""Branch and bound on the assignment problem (Carpaneto and Toth, 1980), for a limited time.

An assignment with several cycles is split over the legs of its shortest: each branch forbids one,
and requires those before it. The cheapest open assignment goes first, so the first that is one
cycle is an optimal tour. On random costs that takes few branches, and on roads far too many.
Ours solves each assignment from nothing.
"""

import heapq
from itertools import count, pairwise

import numpy as np

from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.graphs.assignment import Assignment, assign, new_assignment
from kswap.core.lk_eax.one_way.patching import cycles_of
from kswap.system.stopper import UNLIMITED

_ROOM = 2**59  # for a sum of costs

Leg = tuple[int, int]


def optimal_tour(root: Assignment, best: Ints, most_branches: int, budget: Budget) -> Ints | None:
    """Return the shortest tour, which may be `best`, or None if the branches do not suffice."""
    n, cities = root.n, np.arange(root.n)
    reduced = root.matrix.reshape(n, n) - root.leaving[:, None] - root.arriving
    gap = int(reduced[best, np.roll(best, -1)].sum())  # a leg that costs this much is forbidden
    if gap * n > _ROOM:
        return None
    reduced, branches = np.clip(reduced, 0, gap), count(1)
    waiting: list[tuple[int, int, Ints, list[Leg], list[Leg]]] = [(0, 0, root.successor, [], [])]
    while waiting:
        _, _, successor, forbidden, required = heapq.heappop(waiting)
        cycle = min(cycles_of(successor), key=len)
        if len(cycle) == n:
            return np.array(cycle, np.int32)
        matrix = reduced.copy()
        for leg in forbidden:
            matrix[leg] = gap
        for tail, head in required:
            matrix[tail, cities != head] = gap
        for tail, head in (leg for leg in pairwise([*cycle, cycle[0]]) if leg not in required):
            if (branch := next(branches)) > most_branches or not budget.left():
                return None
            budget.count(1)
            kept, matrix[tail, head] = matrix[tail, head], gap
            child = new_assignment(matrix, np.zeros(1, np.uint8))
            assign(child, UNLIMITED)
            if (bound := int(matrix[cities, child.successor].sum())) < gap:
                entry = bound, branch, child.successor, [*forbidden, (tail, head)], required
                heapq.heappush(waiting, entry)
            matrix[tail], matrix[tail, head] = gap, kept
            required = [*required, (tail, head)]
    return best
