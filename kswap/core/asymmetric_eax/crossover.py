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
from kswap.core.compiling.jit import helper, kernel, word
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct, ints
from kswap.core.control.genetic_algorithm import entropy_table
from kswap.core.control.rng import Random, below, seeded


class LegCounts(Struct):
    """All tours as they were last published, for reading parent B and for the edge entropy."""

    size: int
    successors: Ints  # by tour and city
    by_city: Ints  # the same by city and tour, for counting a leg
    entropy: Floats  # by the number of tours that hold a leg


class Breeder(Struct):
    """What one thread needs."""

    counts: LegCounts
    child: Child
    random: Random
    differing: Ints  # the cities whose successor differs between the parents
    is_used: Bytes
    cycle: Ints
    temperature: float = 0.0
    hope: float  # what the joins after an AB-cycle may gain
    tried: int = 0  # AB-cycles, in all
    stop: Bytes


def new_leg_counts(tours: list[Ints]) -> LegCounts:
    """Take each tour as its cities' successors."""
    successors = np.stack(tours)
    return LegCounts(
        size=len(tours),
        successors=successors.ravel(),
        by_city=successors.T.flatten(),
        entropy=entropy_table(len(tours)),
    )


def new_breeder(counts: LegCounts, legs: Legs, hope: float, seed: int, stop: Bytes) -> Breeder:
    return Breeder(
        counts=counts,
        child=new_child(legs),
        random=seeded(seed),
        differing=ints(legs.n),
        is_used=np.zeros(legs.n, np.uint8),
        cycle=ints(legs.n),
        hope=hope,
        stop=stop,
    )


@kernel
def publish(counts: LegCounts, tour: Ints, index: int) -> None:
    for city in range(len(tour)):
        if counts.successors[len(tour) * index + city] != tour[city]:
            counts.successors[len(tour) * index + city] = tour[city]
            counts.by_city[counts.size * city + index] = tour[city]


@helper
def _entropy_lost(counts: LegCounts, city: int, old: int, new: int) -> float:
    olds = news = np.int32(0)
    for at in range(counts.size * city, counts.size * (city + 1)):
        olds = np.int32(olds + (counts.by_city[at] == old))
        news = np.int32(news + (counts.by_city[at] == new))
    entropy = counts.entropy
    return entropy[olds] - entropy[max(0, word(olds) - 1)] + entropy[news] - entropy[news + 1]


@helper
def _follow_cycle(breeder: Breeder, city: int, parent_b: int) -> int:
    """List the AB-cycle through a city. Return its size, or zero if it has been tried."""
    size, first = 0, city
    while not breeder.is_used[city]:
        breeder.cycle[size], breeder.is_used[city], size = city, 1, size + 1
        city = breeder.child.predecessor[breeder.counts.successors[parent_b + city]]
    return size if city == first and size > 1 else 0


@helper
def _try_cycle(breeder: Breeder, tour: Ints, size: int, parent_b: int) -> int:
    """Apply the AB-cycle to the tour if it is worth it, and return the gain."""
    child, counts, temperature = breeder.child, breeder.counts, breeder.temperature
    hoped, lost = breeder.hope, 0.0
    for index in range(size):
        city = breeder.cycle[index]
        new = counts.successors[parent_b + city]
        hoped += cost(child.legs, city, word(tour[city])) - cost(child.legs, city, new)
    for index in range(size if hoped > 0 and temperature else 0):
        city = breeder.cycle[index]
        lost += _entropy_lost(counts, city, tour[city], counts.successors[parent_b + city])
    if hoped <= max(0.0, temperature * lost):
        return 0  # before the joins, which cost the most time
    for index in range(size):
        relink(child, breeder.cycle[index], counts.successors[parent_b + breeder.cycle[index]])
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
def cross(breeder: Breeder, tour: Ints, other: int) -> tuple[int, int]:
    """Change a tour with what another offers. Return how many changes it took, and their gain."""
    n, count, taken, total = len(tour), 0, 0, 0
    parent_b = n * other
    for city in range(n):
        breeder.differing[count], breeder.is_used[city] = city, 0
        count += tour[city] != breeder.counts.successors[parent_b + city]
    if count:
        adopt(breeder.child, tour)
    while count and not is_raised(breeder.stop):
        index, count = below(breeder.random, count), count - 1
        city, breeder.differing[index] = breeder.differing[index], breeder.differing[count]
        size = _follow_cycle(breeder, city, parent_b)
        if size:
            breeder.tried += 1
            gain = _try_cycle(breeder, tour, size, parent_b)
            taken, total = taken + (gain > 0), total + gain
    return taken, total
