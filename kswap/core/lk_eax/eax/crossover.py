"""The edge assembly crossover, EAX (Nagata and Kobayashi, 2013), for symmetric tours.

The edges in which parents A and B differ fall into AB-cycles, which take an edge from each in turn.
A child is A with the edges of an E-set, one or more AB-cycles, exchanged for B's. That may leave
subtours, which are then joined.

Ours makes no brood to choose from. Parent A tries each AB-cycle in turn, and keeps it if it gains
more than the temperature times the edge entropy that the population loses. A crossing sees the
other tours as they were last published, so threads can share the work.
"""

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Bytes, Ints, Struct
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
    ESets,
    add_partner,
    begin_e_set,
    forget,
    new_e_sets,
    remember,
)
from kswap.core.lk_eax.eax.edge_entropy import EdgeCounts, count_edge, entropy_step
from kswap.core.lk_eax.eax.join_subtours import assemble
from kswap.core.lk_eax.region import Region
from kswap.core.tours.tour import Tour

_KEPT, _REFUSED, _STUCK = range(3)  # a change is refused before it is assembled, and stuck after


class Breeder(Struct):
    """What one thread needs."""

    counts: EdgeCounts
    cycles: ABCycles
    child: Child
    chords: Chords
    e_sets: ESets
    temperature: float = 0.0
    takes_e_sets: int = 0
    stop: Bytes


def new_breeder(counts: EdgeCounts, whole: Region, stop: Bytes) -> Breeder:
    return Breeder(
        counts=counts,
        child=new_child(whole.candidates, whole.distances, whole.tuning.crossover),
        cycles=new_ab_cycles(whole.metric.n, seeded(0)),
        chords=new_chords(whole.metric.n),
        e_sets=new_e_sets(whole.metric.n, whole.tuning.crossover.shortlist),
        stop=stop,
    )


@kernel
def publish(counts: EdgeCounts, tour: Tour, links: Ints) -> None:
    """Bring a tour's published links up to date, and the counts with them. New links are -1."""
    for arc in range(2 * tour.n):
        city, old, new = arc >> 1, links[arc], tour.neighbor[arc]
        if old != new:  # an edge is counted at its lower city
            count_edge(counts, city, old, -int(old > city))
            count_edge(counts, city, new, int(new > city))
            links[arc] = new


@inline
def _entropy_step(counts: EdgeCounts, a: int, b: int, step: int) -> float:
    return entropy_step(counts, min(a, b), max(a, b), step)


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
def _try_change(breeder: Breeder, tour: Tour, gain: int) -> int:
    """Make the child's change in the tour, if it is worth it. Say how it fared."""
    child, counts, temperature = breeder.child, breeder.counts, breeder.temperature
    lost = 0.0
    for index in range(child.change_count if temperature else 0):
        old, city, new = change_at(child, index)
        lost -= _entropy_step(counts, old, city, -1)
        lost -= _entropy_step(counts, city, new, 1)
    if gain < temperature * lost:
        return _REFUSED
    gain -= assemble(child, tour, gain)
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
    gain = cycle_gain(tour, cycle, 0, size)[0]
    if size > LONGEST_CYCLE or gain < 0:
        return _REFUSED, gain
    breeder.child.change_count = 0
    add_cycle(breeder.child, cycle, 0, size)
    return _try_change(breeder, tour, gain), gain


@helper
def _try_parts(breeder: Breeder, tour: Tour, size: int) -> int:
    chords, cycle, kept = breeder.chords, breeder.cycles.cycle, 0
    find_parts(chords, breeder.child, tour, cycle, size)
    while chords.heap.size:
        part_size = next_part(chords, cycle, size, breeder.child.tuning.nested)
        if part_size:
            kept += _try_cycle(breeder, tour, chords.part, part_size)[0] == _KEPT
    return kept


@helper
def _try_e_set(breeder: Breeder, tour: Tour, stuck: int) -> bool:
    gain, mean_edge = begin_e_set(breeder.e_sets, breeder.child, tour, stuck)
    for _ in range(breeder.child.tuning.most_partners):
        if gain > 0:
            gain = add_partner(breeder.e_sets, breeder.child, tour, gain, mean_edge)
        if gain > 0 and _try_change(breeder, tour, gain) == _KEPT:
            return True
    return False


@kernel
def cross(
    breeder: Breeder, tour: Tour, parent_b: Ints, temperature: float, seed: int
) -> tuple[int, int]:
    """Change a tour. Return how many changes it took, and how many AB-cycles it tried."""
    cycles, e_sets, kept, tried = breeder.cycles, breeder.e_sets, 0, 0
    tuning = breeder.child.tuning
    breeder.temperature, cycles.random.state = temperature, seed
    compare(cycles, tour.neighbor, parent_b)
    for arc in range(2 * tour.n if cycles.start_count else 0):
        breeder.child.links[arc] = tour.neighbor[arc]
    while not is_raised(breeder.stop):
        size = next_cycle(cycles)
        if size == 0:
            break
        tried += 1
        outcome, gain = _try_cycle(breeder, tour, cycles.cycle, size)
        if outcome == _KEPT:
            kept += 1
            continue
        # As a partner, a cycle of four edges is only a join by 2-opt.
        is_of_use = (outcome == _STUCK or size > 4) and size <= tuning.longest_in_e_set
        if breeder.takes_e_sets and is_of_use:
            remember(e_sets, cycles.cycle, size, gain, outcome == _STUCK)
        if size >= tuning.shortest_split:
            kept += _try_parts(breeder, tour, size)
    for at in range(e_sets.stuck_count):
        if not is_raised(breeder.stop):
            kept += _try_e_set(breeder, tour, e_sets.stuck[at])
    forget(e_sets)
    return kept, tried
