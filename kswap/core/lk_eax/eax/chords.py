"""Parts of a long cycle, each closed by an edge that neither tour has.

Half of what two tours differ by lies in cycles too long to take whole, and any long cycle mixes
better stretches with worse. It often passes close by itself, and there a chord cuts a part off.
"""

import math

import numpy as np

from kswap.core.compiling.jit import helper
from kswap.core.compiling.structs import Ints, Longs, Struct, ints, longs
from kswap.core.geometry.distances import distance
from kswap.core.graphs.heap import Heap, new_heap, pop, push
from kswap.core.lk_eax.eax.child import LONGEST_CYCLE, Child, is_link
from kswap.core.tours.tour import Tour

_NONE = -1


class Chords(Struct):
    """A pair is an edge that a cycle removes, and the one that it adds next."""

    pair_of: Ints  # by city: the pair that it begins
    gain_before: Longs  # by pair
    first: Ints  # by pair: where the best part begins that ends in it
    room: Ints  # by pair: the most pairs that a part around it may still have
    heap: Heap  # of the pairs that end a part, the best first
    part: Ints  # the last one given out, as a cycle


def new_chords(n: int) -> Chords:
    return Chords(
        pair_of=ints(n, _NONE),
        gain_before=longs(n + 1),
        first=ints(n),
        room=ints(n),
        heap=new_heap(np.arange(n, dtype=np.int32)),
        part=ints(LONGEST_CYCLE),
    )


@helper
def find_parts(chords: Chords, child: Child, tour: Tour, cycle: Ints, size: int) -> None:
    """Queue the parts that would shorten the tour, if they left it in one piece."""
    pairs, before = size >> 1, chords.gain_before
    width = min(child.tuning.chord_width, child.width)
    for pair in range(pairs):
        a, b = cycle[2 * pair], cycle[2 * pair + 1]
        c = cycle[2 * pair + 2 if pair + 1 < pairs else 0]
        before[pair + 1] = before[pair] + distance(tour.metric, a, b) - distance(tour.metric, b, c)
        chords.pair_of[a], chords.room[pair] = pair, min(pairs - 1, LONGEST_CYCLE >> 1)
    for last in range(pairs):
        end, best = cycle[2 * last + 1], 0.0
        opened = before[last] + distance(tour.metric, cycle[2 * last], end)
        for index in range(child.width * end, child.width * end + width):
            first = chords.pair_of[child.candidates[index]]
            count = last - first + 1 + (pairs if first > last else 0)
            gain = opened - before[max(0, first)] + (before[pairs] if first > last else 0)
            gain -= child.distances[index]
            if (first != _NONE) & (gain > 0) & (count > 1) & (count <= chords.room[last]):
                score = gain / math.sqrt(count)  # a longer part needs more joins
                if score > best and not is_link(tour.neighbor, end, child.candidates[index]):
                    best, chords.first[last] = score, first
        if best:
            push(chords.heap, last, -best)
    for pair in range(pairs):
        chords.pair_of[cycle[2 * pair]] = _NONE


@helper
def next_part(chords: Chords, cycle: Ints, size: int, nested: float) -> int:
    """Return the size of the best part left, or zero. Those like an earlier one are passed by."""
    pairs = size >> 1
    while chords.heap.size:
        last = pop(chords.heap)
        first = chords.first[last]
        count = last - first + 1 + (pairs if first > last else 0)
        if count > chords.room[(first + (count >> 1)) % pairs]:
            continue
        for step in range(count):
            pair = first + step - (pairs if first + step >= pairs else 0)
            chords.part[2 * step], chords.part[2 * step + 1] = cycle[2 * pair], cycle[2 * pair + 1]
            chords.room[pair] = min(chords.room[pair], int(count * nested))
        a, z, is_double = chords.part[0], chords.part[2 * count - 1], False
        for at in range(1, 2 * count - 1, 2):
            b, c = chords.part[at], chords.part[at + 1]
            is_double |= ((b == a) & (c == z)) | ((b == z) & (c == a))
        if not is_double:  # the chord may be an edge that the part adds anyway
            return 2 * count
    return 0
