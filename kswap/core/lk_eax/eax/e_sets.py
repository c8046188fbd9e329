"""E-sets of several AB-cycles, which gain only together.

An AB-cycle is stuck if it gains, but leaves subtours that cost more to join. Parent B is a tour all
the same, so others of its AB-cycles join them, often for less than any 2-opt move. This serves the
purpose of the block strategies in Nagata and Kobayashi (2013), but grows the E-set greedily.
"""

import numpy as np

from kswap.core.compiling.jit import helper, word
from kswap.core.compiling.structs import Ints, Longs, Struct, ints, longs
from kswap.core.lk_eax.eax.child import (
    IMPOSSIBLE,
    Child,
    add_cycle,
    cycle_gain,
    gather_smallest,
    has_room,
    revert,
    split,
    subtour_of,
)
from kswap.core.tours.tour import Tour


class ESets(Struct):
    """The cycles that a crossing has not taken, numbered from one."""

    count: int = 0
    cities: Ints  # of one cycle after the other
    end: Ints  # by cycle: where its cities end
    gain: Longs
    through: Ints  # two for each city: the cycles through it, or zero
    stuck: Ints
    stuck_count: int = 0
    clock: int = 0  # it ticks for each partner that is looked for
    seen_until: Longs  # by cycle: the last tick at which it is passed by
    shortlist: Ints


def new_e_sets(n: int, shortlist: int) -> ESets:
    most = n // 2 + 2
    return ESets(
        cities=ints(2 * n),
        end=ints(most),
        gain=longs(most),
        through=ints(2 * n),
        stuck=ints(most),
        seen_until=longs(most),
        shortlist=ints(shortlist),
    )


@helper
def remember(e_sets: ESets, cycle: Ints, size: int, gain: int, is_stuck: bool) -> None:
    start, number = e_sets.end[e_sets.count], e_sets.count + 1
    e_sets.count, e_sets.end[number], e_sets.gain[number] = number, start + size, gain
    for at in range(size):
        city = e_sets.cities[start + at] = cycle[at]
        e_sets.through[2 * city + (e_sets.through[2 * city] != 0)] = number
    e_sets.stuck[e_sets.stuck_count] = number
    e_sets.stuck_count += is_stuck


@helper
def forget(e_sets: ESets) -> None:
    for at in range(e_sets.end[e_sets.count]):
        e_sets.through[2 * e_sets.cities[at]] = e_sets.through[2 * e_sets.cities[at] + 1] = 0
    e_sets.count = e_sets.stuck_count = 0


@helper
def _add(e_sets: ESets, child: Child, tour: Tour, number: int) -> tuple[int, float]:
    """Add a cycle to the child's change, unless it is spoilt. Return what `cycle_gain` does."""
    start, end = word(e_sets.end[number - 1]), word(e_sets.end[number])
    gain, mean_edge = cycle_gain(tour, e_sets.cities, start, end)
    if gain == -IMPOSSIBLE or not has_room(child, (end - start) // 2):
        return -IMPOSSIBLE, 0.0
    add_cycle(child, e_sets.cities, start, end)
    return gain, mean_edge


@helper
def begin_e_set(e_sets: ESets, child: Child, tour: Tour, stuck: int) -> tuple[int, float]:
    """Make a stuck cycle the child's whole change. Return what `cycle_gain` does."""
    partners = child.tuning.most_partners
    e_sets.clock += partners  # so the last E-set's cycles are free again
    e_sets.seen_until[stuck], child.change_count = e_sets.clock + partners, 0
    return _add(e_sets, child, tour, stuck)


@helper
def _list_partners(e_sets: ESets, child: Child, tour: Tour, least_gain: int) -> int:
    """Shortlist the best cycles that lead out of the smallest subtour, and return how many."""
    smallest, shortlist, found = gather_smallest(child), e_sets.shortlist, 0
    for index in range(2 * child.member_count):
        number = e_sets.through[2 * child.members[index >> 1] + (index & 1)]
        if number == 0 or e_sets.seen_until[number] >= e_sets.clock:
            continue
        e_sets.seen_until[number] = e_sets.clock
        if e_sets.gain[number] <= least_gain:
            continue
        for at in range(e_sets.end[number - 1], e_sets.end[number], 2):
            city = word(e_sets.cities[at])
            if not child.is_member[city] and subtour_of(child, tour, city) != smallest:
                break
        else:
            continue
        found = min(found + 1, len(shortlist))
        rank = found - 1
        while rank and e_sets.gain[shortlist[rank - 1]] < e_sets.gain[number]:
            shortlist[rank] = shortlist[rank - 1]
            rank -= 1
        shortlist[rank] = number
        if found == len(shortlist):
            least_gain = e_sets.gain[shortlist[found - 1]]
    return found


@helper
def add_partner(e_sets: ESets, child: Child, tour: Tour, gain: int, mean_edge: float) -> int:
    """Add the cycle that promises most. Return the E-set's new gain, or zero if none would do."""
    e_sets.clock += 1
    found = _list_partners(e_sets, child, tour, -gain) if split(child, tour) > 1 else 0
    revert(child, tour)
    size, best, best_score = child.change_count, 0, -np.inf
    for rank in range(found):
        number = word(e_sets.shortlist[rank])
        if e_sets.gain[number] > best_score and _add(e_sets, child, tour, number)[0] > -IMPOSSIBLE:
            joins = split(child, tour) - 1
            score = e_sets.gain[number] - child.tuning.join_cost * mean_edge * joins
            revert(child, tour)
            child.change_count = size
            if score > best_score:
                best, best_score = number, score
    if best == 0:
        return 0
    e_sets.seen_until[best] = e_sets.clock + child.tuning.most_partners - 1
    return gain + _add(e_sets, child, tour, best)[0]
