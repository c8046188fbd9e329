"""Patching (Karp, 1979): join the cycles of an assignment into one tour.

Two cities in different cycles exchange their successors. Ours always joins the smallest cycle, by
the cheapest such exchange.
"""

import numpy as np

from kswap.core.compiling.jit import kernel, word
from kswap.core.compiling.structs import Ints, Longs


def cycles_of(successor: Ints) -> list[list[int]]:
    """Return the cities of each cycle, in their order."""
    left, cycles = dict(enumerate(successor.tolist())), []
    while left:
        cycle = [next(reversed(left))]
        while (following := left.pop(cycle[-1])) != cycle[0]:
            cycle.append(following)
        cycles.append(cycle)
    return cycles


def patched(matrix: Longs, assigned: Ints) -> Ints:
    """Return a tour. `assigned` gives each city's successor."""
    successor, cycle_of = assigned.copy(), np.empty_like(assigned)
    cycles = dict(enumerate(cycles_of(successor)))
    for number, cities in cycles.items():
        cycle_of[cities] = number
    while len(cycles) > 1:
        smallest = cycles.pop(min(cycles, key=lambda number: len(cycles[number])))
        a, b = _cheapest_exchange(matrix, successor, cycle_of, np.array(smallest, np.int32))
        successor[[a, b]], cycle_of[smallest] = successor[[b, a]], cycle_of[b]
        cycles[cycle_of[b]] += smallest
    return np.array(cycles_of(successor)[0], np.int32)


@kernel
def _cheapest_exchange(
    matrix: Longs, successor: Ints, cycle_of: Ints, cities: Ints
) -> tuple[int, int]:
    least, best = np.iinfo(np.int64).max, (0, 0)
    for a in cities:
        for b in range(len(matrix)):
            added = matrix[a, successor[b]] + matrix[b, successor[a]]
            added -= matrix[a, successor[a]] + matrix[b, successor[b]]
            if added < least and cycle_of[b] != cycle_of[a]:
                least, best = added, (word(a), b)
    return best
