"""The edge assembly crossover, EAX, for directed tours (Nagata and Soler, 2012).

A city takes the successor that it has in parent B. The city that had that successor in parent A
must then do likewise, and so on until this closes: an AB-cycle. Applying it may leave subtours,
which are then joined. As in the symmetric crossover, parent A tries each AB-cycle in turn, and
keeps it if it gains more than the temperature times the edge entropy that the population loses.
"""

import numpy as np

from kswap.core.asymmetric_eax.child import Child, adopt, make_one_tour, new_child, relink, revert
from kswap.core.asymmetric_eax.legs import Legs, cost
from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, inline, kernel, word
from kswap.core.compiling.structs import Bytes, Ints, Struct, ints
from kswap.core.control.edge_entropy import EdgeCounts, count_edge, entropy_step
from kswap.core.control.rng import Random, below, seeded


class Breeder(Struct):
    """What one thread needs."""

    counts: EdgeCounts
    child: Child
    random: Random
    parent_b: Ints  # by city: its successor
    differing: Ints  # the cities whose successor differs between the parents
    is_used: Bytes
    cycle: Ints
    temperature: float = 0.0
    hope: float  # what the joins after an AB-cycle may gain
    stop: Bytes


def new_breeder(counts: EdgeCounts, legs: Legs, hope: float, stop: Bytes) -> Breeder:
    child = new_child(legs)
    child.slack = int(hope)
    return Breeder(
        counts=counts,
        child=child,
        random=seeded(0),
        parent_b=ints(legs.n),
        differing=ints(legs.n),
        is_used=np.zeros(legs.n, np.uint8),
        cycle=ints(legs.n),
        hope=hope,
        stop=stop,
    )


@kernel
def publish(counts: EdgeCounts, tour: Ints, published: Ints) -> None:
    """Bring a tour's published successors up to date, and the counts with them. New ones are -1."""
    for city in range(len(tour)):
        if published[city] != tour[city]:
            count_edge(counts, city, published[city], -int(published[city] >= 0))
            count_edge(counts, city, tour[city], 1)
            published[city] = tour[city]


@inline
def _entropy_lost(counts: EdgeCounts, city: int, old: int, new: int) -> float:
    return -entropy_step(counts, city, old, -1) - entropy_step(counts, city, new, 1)


@helper
def _follow_cycle(breeder: Breeder, city: int) -> int:
    """List the AB-cycle through a city. Return its size, or zero if it has been tried."""
    size, first = 0, city
    while not breeder.is_used[city]:
        breeder.cycle[size], breeder.is_used[city], size = city, 1, size + 1
        city = breeder.child.predecessor[breeder.parent_b[city]]
    return size if city == first and size > 1 else 0


@helper
def _try_cycle(breeder: Breeder, tour: Ints, size: int) -> int:
    """Apply the AB-cycle to the tour if it is worth it, and return the gain."""
    child, counts, temperature = breeder.child, breeder.counts, breeder.temperature
    hoped, lost = breeder.hope, 0.0
    for index in range(size):
        city = breeder.cycle[index]
        new = breeder.parent_b[city]
        hoped += cost(child.legs, city, word(tour[city])) - cost(child.legs, city, new)
    for index in range(size if hoped > 0 and temperature else 0):
        city = breeder.cycle[index]
        lost += _entropy_lost(counts, city, tour[city], breeder.parent_b[city])
    if hoped <= max(0.0, temperature * lost):
        return 0  # before the joins, which cost the most time
    for index in range(size):
        relink(child, breeder.cycle[index], breeder.parent_b[breeder.cycle[index]])
    make_one_tour(child, tour)
    gain, lost = -child.added, 0.0
    for index in range(child.touched_count if gain > 0 and temperature else 0):
        city = child.touched[index]
        if child.successor[city] != tour[city]:
            lost += _entropy_lost(counts, city, tour[city], child.successor[city])
    if gain <= max(0.0, temperature * lost):
        revert(child, tour)
        return 0
    for index in range(child.touched_count):
        tour[child.touched[index]] = child.successor[child.touched[index]]
    revert(child, tour)
    adopt(child, tour)
    return gain


@kernel
def cross(
    breeder: Breeder, tour: Ints, parent_b: Ints, temperature: float, seed: int
) -> tuple[int, int]:
    """Change a tour with what another offers. Return the gain, and how many AB-cycles it tried."""
    count = gain = tried = 0
    breeder.temperature, breeder.random.state = temperature, seed
    for city in range(len(tour)):
        breeder.differing[count], breeder.is_used[city] = city, 0
        count += tour[city] != parent_b[city]
        breeder.parent_b[city] = parent_b[city]
    if count:
        adopt(breeder.child, tour)
    while count and not is_raised(breeder.stop):
        index, count = below(breeder.random, count), count - 1
        city, breeder.differing[index] = breeder.differing[index], breeder.differing[count]
        size = _follow_cycle(breeder, city)
        if size:
            gain, tried = gain + _try_cycle(breeder, tour, size), tried + 1
    return gain, tried
