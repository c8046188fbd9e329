"""Crossing: a tour takes from its mate each cycle that gains enough for the variety that it costs.

Variety is the entropy of the population's edges, and a temperature is its price. Crossings see the
other tours as they were last published, so threads can share the work.
"""

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, kernel, word
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct, ints
from kswap.core.distances import distance
from kswap.core.fast.evolution.child import LONGEST_CYCLE, Child, assemble, commit, is_link, revert
from kswap.core.fast.evolution.chords import Chords, find_parts, next_part
from kswap.core.fast.evolution.cycles import Cycles, compare, next_cycle
from kswap.core.tour import Tour

_SHORTEST_SPLIT = 12  # edges of a cycle whose parts are tried, if the whole is not taken
_HOPE = 0.05  # the share of a cycle's mean edge that its joins may gain


class Population(Struct):
    n: int
    size: int
    links: Ints  # by tour and city: two neighbours
    by_city: Ints  # the same by city and tour, for counting an edge
    entropy: Floats  # by the number of tours that hold an edge: its share of the whole


class Breeder(Struct):
    """What one thread needs."""

    population: Population
    cycles: Cycles
    child: Child
    chords: Chords
    tried: int = 0  # cycles, in all
    stop: Bytes


def new_population(tours: list[Tour]) -> Population:
    size, n = len(tours), tours[0].n
    counts = np.arange(size + 2.0)
    population = Population(
        n=n, size=size, links=ints(2 * n * size, -1), by_city=ints(2 * n * size),
        entropy=-counts * np.log(np.maximum(counts, 1) / size),
    )  # fmt: skip
    for index, tour in enumerate(tours):
        publish(population, tour, index)
    return population


@kernel
def publish(population: Population, tour: Tour, index: int) -> None:
    first = 2 * population.n * index
    for exit_ in range(2 * population.n):
        if population.links[first + exit_] != tour.neighbor[exit_]:
            population.links[first + exit_] = tour.neighbor[exit_]
            at = 2 * (population.size * (exit_ >> 1) + index) + (exit_ & 1)
            population.by_city[at] = tour.neighbor[exit_]


@helper
def _entropy_step(population: Population, a: int, b: int, step: int) -> float:
    row, count = 2 * population.size * a, np.int32(0)
    for index in range(row, row + 2 * population.size):
        count = np.int32(count + (population.by_city[index] == b))
    return population.entropy[max(0, word(count) + step)] - population.entropy[count]


@helper
def _entropy_lost(population: Population, child: Child, tour: Tour) -> float:
    lost = 0.0
    for index in range(child.touched_count):
        city = child.touched[index]
        for link in range(2 * city, 2 * city + 2):
            old, new = tour.neighbor[link], child.links[link]
            if old > city and not is_link(child.links, city, old):
                lost -= _entropy_step(population, city, old, word(-1))
            if new > city and not is_link(tour.neighbor, city, new):
                lost -= _entropy_step(population, city, new, word(1))
    return lost


@helper
def _try_cycle(breeder: Breeder, tour: Tour, cycle: Ints, size: int, temperature: float) -> bool:
    child = breeder.child
    gain = removed = 0
    for at in range(0, size, 2):
        a, b, c = cycle[at], cycle[at + 1], cycle[at + 2 if at + 2 < size else 0]
        if not is_link(tour.neighbor, a, b) or is_link(tour.neighbor, b, c):
            return False  # an earlier join has spoilt it
        old = tour.cost[2 * b + (tour.neighbor[2 * b] != a)]
        gain, removed = gain + old - distance(tour.metric, b, c), removed + abs(old)
    hoped = gain + _HOPE * 2 * removed / size
    if hoped <= 0:
        return False
    lost = 0.0
    for at in range(size):
        a, b = cycle[at], cycle[at + 1 if at + 1 < size else 0]
        lost -= _entropy_step(breeder.population, a, b, 2 * (at & 1) - 1)
    if hoped <= temperature * lost:
        return False
    gain -= assemble(child, tour, cycle, size, int(hoped))
    if child.touched_count > size and gain > 0:
        lost = _entropy_lost(breeder.population, child, tour)
    is_kept = gain > 0 and gain > temperature * lost
    if is_kept:
        commit(child, tour)
    revert(child, tour)
    return is_kept


@kernel
def cross(breeder: Breeder, tour: Tour, index: int, mate: int, temperature: float) -> int:
    """Change a tour, which must be as it was published. Return how many cycles it took."""
    cycles, first, second, kept = breeder.cycles, 2 * tour.n * index, 2 * tour.n * mate, 0
    chords = breeder.chords
    compare(cycles, first, second)
    for exit_ in range(2 * tour.n if cycles.start_count else 0):
        breeder.child.links[exit_] = tour.neighbor[exit_]
    while not is_raised(breeder.stop):
        size = next_cycle(cycles, first, second)
        if size == 0:
            break
        breeder.tried += 1
        if size <= LONGEST_CYCLE and _try_cycle(breeder, tour, cycles.cycle, size, temperature):
            kept += 1
        elif size >= _SHORTEST_SPLIT:
            find_parts(chords, breeder.child, tour, cycles.cycle, size)
            while True:
                part_size = next_part(chords, cycles.cycle, size)
                if part_size == 0:
                    break
                kept += _try_cycle(breeder, tour, chords.part, part_size, temperature)
    return kept
