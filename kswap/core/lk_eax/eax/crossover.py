"""The edge assembly crossover, EAX (Nagata and Kobayashi, 2013), for symmetric tours.

The edges in which parents A and B differ fall into AB-cycles, which take an edge from each in turn.
A child is A with the edges of an E-set, one or more AB-cycles, exchanged for B's. That may leave
subtours, which are then joined.

Ours makes no brood to choose from. Parent A tries each AB-cycle in turn, and keeps it if it gains
more than the temperature times the edge entropy that the population loses. A crossing sees the
other tours as they were last published, so threads can share the work.
"""

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, kernel, word
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct, ints
from kswap.core.control.genetic_algorithm import entropy_table
from kswap.core.control.rng import seeded
from kswap.core.lk_eax.eax.ab_cycles import ABCycles, compare, new_ab_cycles, next_cycle
from kswap.core.lk_eax.eax.child import (
    LONGEST_CYCLE,
    Child,
    add_cycle,
    change_at,
    commit,
    cycle_gain,
    is_link,
    new_child,
    revert,
)
from kswap.core.lk_eax.eax.chords import Chords, find_parts, new_chords, next_part
from kswap.core.lk_eax.eax.e_sets import (
    MOST_PARTNERS,
    ESets,
    add_partner,
    begin_e_set,
    forget,
    new_e_sets,
    remember,
)
from kswap.core.lk_eax.eax.join_subtours import assemble
from kswap.core.lk_eax.region import Region
from kswap.core.tours.tour import Tour

_KEPT, _REFUSED, _STUCK = range(3)  # a change is refused before it is assembled, and stuck after
_SHORTEST_SPLIT = 12  # edges of a cycle whose parts are tried, if the whole is not taken
_HOPE = 0.05  # the share of a cycle's mean edge that its joins may gain


class EdgeCounts(Struct):
    """All tours as they were last published, for reading parent B and for the edge entropy."""

    n: int
    size: int
    links: Ints  # by tour and city: two neighbours
    by_city: Ints  # the same by city and tour, for counting an edge
    entropy: Floats  # by the number of tours that hold an edge: its share of the whole


class Breeder(Struct):
    """What one thread needs."""

    counts: EdgeCounts
    cycles: ABCycles
    child: Child
    chords: Chords
    e_sets: ESets
    temperature: float = 0.0
    takes_e_sets: int = 0
    tried: int = 0  # cycles, in all
    stop: Bytes


def new_edge_counts(tours: list[Tour]) -> EdgeCounts:
    size, n = len(tours), tours[0].n
    counts = EdgeCounts(
        n=n,
        size=size,
        links=ints(2 * n * size, -1),
        by_city=ints(2 * n * size),
        entropy=entropy_table(size),
    )
    for index, tour in enumerate(tours):
        publish(counts, tour, index)
    return counts


def new_breeder(counts: EdgeCounts, whole: Region, seed: int, stop: Bytes) -> Breeder:
    return Breeder(
        counts=counts,
        child=new_child(whole.candidates, whole.distances),
        cycles=new_ab_cycles(counts.n, counts.links, seeded(seed)),
        chords=new_chords(counts.n),
        e_sets=new_e_sets(counts.n),
        stop=stop,
    )


@kernel
def publish(counts: EdgeCounts, tour: Tour, index: int) -> None:
    first = 2 * counts.n * index
    for arc in range(2 * counts.n):
        if counts.links[first + arc] != tour.neighbor[arc]:
            counts.links[first + arc] = tour.neighbor[arc]
            at = 2 * (counts.size * (arc >> 1) + index) + (arc & 1)
            counts.by_city[at] = tour.neighbor[arc]


@helper
def _entropy_step(counts: EdgeCounts, a: int, b: int, step: int) -> float:
    row, count = 2 * counts.size * a, np.int32(0)
    for index in range(row, row + 2 * counts.size):
        count = np.int32(count + (counts.by_city[index] == b))
    return counts.entropy[max(0, word(count) + step)] - counts.entropy[count]


@helper
def _entropy_lost(counts: EdgeCounts, child: Child, tour: Tour) -> float:
    lost = 0.0
    for index in range(child.touched_count):
        city = child.touched[index]
        for link in range(2 * city, 2 * city + 2):
            old, new = tour.neighbor[link], child.links[link]
            if old > city and not is_link(child.links, city, old):
                lost -= _entropy_step(counts, city, old, -1)
            if new > city and not is_link(tour.neighbor, city, new):
                lost -= _entropy_step(counts, city, new, 1)
    return lost


@helper
def _try_change(breeder: Breeder, tour: Tour, gain: int, mean_edge: float) -> int:
    """Make the child's change in the tour, if it is worth it. Say how it fared."""
    child, counts, temperature = breeder.child, breeder.counts, breeder.temperature
    hoped, lost = gain + _HOPE * mean_edge, 0.0
    for index in range(child.change_count if temperature else 0):
        old, city, new = change_at(child, index)
        lost -= _entropy_step(counts, old, city, -1)
        lost -= _entropy_step(counts, city, new, 1)
    if hoped <= temperature * lost:
        return _REFUSED
    gain -= assemble(child, tour, int(hoped))
    has_joins = child.touched_count > 2 * child.change_count
    if temperature and gain > 0 and has_joins:
        lost = _entropy_lost(counts, child, tour)
    is_kept = gain > 0 and gain > temperature * lost
    if is_kept:
        commit(child, tour)
    revert(child, tour)
    return _KEPT if is_kept else _STUCK


@helper
def _try_cycle(breeder: Breeder, tour: Tour, cycle: Ints, size: int) -> tuple[int, int]:
    """Return how it fared, and its gain before any join."""
    gain, mean_edge = cycle_gain(tour, cycle, 0, size)
    if size > LONGEST_CYCLE or gain + _HOPE * mean_edge <= 0:
        return _REFUSED, gain
    breeder.child.change_count = 0
    add_cycle(breeder.child, cycle, 0, size)
    return _try_change(breeder, tour, gain, mean_edge), gain


@helper
def _try_parts(breeder: Breeder, tour: Tour, size: int) -> int:
    chords, cycle, kept = breeder.chords, breeder.cycles.cycle, 0
    find_parts(chords, breeder.child, tour, cycle, size)
    while chords.heap.size:
        part_size = next_part(chords, cycle, size)
        if part_size:
            kept += _try_cycle(breeder, tour, chords.part, part_size)[0] == _KEPT
    return kept


@helper
def _try_e_set(breeder: Breeder, tour: Tour, stuck: int) -> bool:
    gain, mean_edge = begin_e_set(breeder.e_sets, breeder.child, tour, stuck)
    for _ in range(MOST_PARTNERS):
        if gain > 0:
            gain = add_partner(breeder.e_sets, breeder.child, tour, gain, mean_edge)
        if gain > 0 and _try_change(breeder, tour, gain, mean_edge) == _KEPT:
            return True
    return False


@kernel
def cross(breeder: Breeder, tour: Tour, index: int, parent_b: int) -> int:
    """Change a tour, which must be as it was published. Return how many changes it took."""
    cycles, e_sets = breeder.cycles, breeder.e_sets
    first, second, kept = 2 * tour.n * index, 2 * tour.n * parent_b, 0
    compare(cycles, first, second)
    for arc in range(2 * tour.n if cycles.start_count else 0):
        breeder.child.links[arc] = tour.neighbor[arc]
    while not is_raised(breeder.stop):
        size = next_cycle(cycles, first, second)
        if size == 0:
            break
        breeder.tried += 1
        outcome, gain = _try_cycle(breeder, tour, cycles.cycle, size)
        if outcome == _KEPT:
            kept += 1
            continue
        # As a partner, a cycle of four edges is only a join by 2-opt.
        if breeder.takes_e_sets and (outcome == _STUCK or 4 < size <= LONGEST_CYCLE):
            remember(e_sets, cycles.cycle, size, gain, outcome == _STUCK)
        if size >= _SHORTEST_SPLIT:
            kept += _try_parts(breeder, tour, size)
    for at in range(e_sets.stuck_count):
        if not is_raised(breeder.stop):
            kept += _try_e_set(breeder, tour, e_sets.stuck[at])
    forget(e_sets)
    return kept
