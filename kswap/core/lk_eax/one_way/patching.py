"""Patching (Karp, 1979): join the cycles of an assignment into one tour.

Two cities in different cycles exchange their successors. Ours always joins the smallest cycle, by
the cheapest such exchange. Under the assignment's dual values no leg costs less than the one that
it would replace, so a dear first leg rules an exchange out before its second is looked up.
"""

import heapq

import numpy as np

from kswap.core.compiling.jit import kernel, word
from kswap.core.compiling.structs import Bytes, Floats, Ints, Longs

_PASSES = 2  # over the matrix, in all; of a long cycle among many, only some cities are tried


def cycles_of(successor: Ints) -> list[list[int]]:
    """Return the cities of each cycle, in their order."""
    left, cycles = dict(enumerate(successor.tolist())), []
    while left:
        cycle = [next(reversed(left))]
        while (following := left.pop(cycle[-1])) != cycle[0]:
            cycle.append(following)
        cycles.append(cycle)
    return cycles


def patched(matrix: Longs, assigned: Ints, duals: Floats, stop: Bytes) -> Ints:
    """Return a tour. `assigned` gives each city's successor, and `duals` its value as a head."""
    predecessor, cycle_of = np.argsort(assigned).astype(np.int32), np.empty_like(assigned)
    successor, cycles = assigned.copy(), cycles_of(assigned)
    for number, cities in enumerate(cycles):
        cycle_of[cities] = number
    by_size = sorted((len(cities), number) for number, cities in enumerate(cycles))
    rows_left = _PASSES * len(matrix)
    for joins_left in range(len(cycles) - 1, 0, -1):
        size, number = heapq.heappop(by_size)
        while size != len(cycles[number]):  # it has grown since
            size, number = heapq.heappop(by_size)
        most = 1 if stop[0] else max(2, rows_left // joins_left)
        tried = np.array(cycles[number][:: 1 + (size - 1) // most], np.int32)
        a, b = _cheapest_exchange(matrix, duals, successor, predecessor, cycle_of, tried)
        successor[a], successor[b] = successor[b], successor[a]
        predecessor[successor[a]], predecessor[successor[b]] = a, b
        cycle_of[cycles[number]] = other = int(cycle_of[b])
        cycles[other] += cycles[number]
        cycles[number], rows_left = [], rows_left - len(tried)
        heapq.heappush(by_size, (len(cycles[other]), other))
    return np.array(cycles_of(successor)[0], np.int32)


@kernel
def _cheapest_exchange(
    matrix: Longs, duals: Floats, successor: Ints, predecessor: Ints, cycle_of: Ints, cities: Ints
) -> tuple[int, int]:
    least, best = np.inf, (0, 0)
    for a in cities:
        row, old = matrix[a], successor[a]
        removed = row[old] - duals[old]
        for head in range(len(matrix)):
            added = row[head] - duals[head] - removed
            if added < least and cycle_of[head] != cycle_of[a]:
                b = predecessor[head]
                added += (matrix[b, old] - duals[old]) - (matrix[b, head] - duals[head])
                if added < least:
                    least, best = added, (word(a), word(b))
    return best
