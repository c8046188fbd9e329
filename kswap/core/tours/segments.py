"""A two-level list (Fredman and others, 1995): a cyclic order whose stretches can be reversed.

Cities sit in the slots of one array. A segment is a run of slots, read upwards or downwards, and
the segments form a ring. A long reversal splits two segments and turns those between. When there
are too many, the array is written out as one segment again. With about sqrt(n) segments at most,
a reversal costs O(sqrt n) on average. Short reversals just swap slots, and a list that counts
every reversal as short is a plain array.

An arc is an edge as one of its ends sees it. A city has two, 2 * city and 2 * city + 1, one to each
neighbour. Reversals never renumber them, so what a search knows about an arc stays true.
"""

import math

from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Ints, Struct, ints


class Segments(Struct):
    n: int
    short: int  # the longest reversal that swaps slots
    count: int = 1
    up_arc: Ints  # by slot: the arc that points to the slot above
    place: Ints  # by city: twice its slot, plus the last bit of its up arc
    segment_of: Ints  # by slot
    bound: Ints  # by end, 2 * segment for the low and + 1 for the high: the slot there
    touching: Ints  # by end: the end that it meets in the ring
    downwards: Ints  # by segment: 1 if positions rise as slots fall
    origin: Ints  # by segment: what turns a slot into a position
    spare_arcs: Ints


def new_segments(n: int, plain_array: bool) -> Segments:
    most = 8 + 2 * math.isqrt(n)
    return Segments(
        n=n,
        short=n if plain_array else 16 + math.isqrt(n),
        up_arc=ints(n),
        place=ints(n),
        segment_of=ints(n),
        bound=ints(2 * most),
        touching=ints(2 * most),
        downwards=ints(most),
        origin=ints(most),
        spare_arcs=ints(n),
    )


@inline
def wrap(value: int, n: int) -> int:
    """Bring a value from [-n, 2n) into [0, n)."""
    value = value + n if value < 0 else value
    return value - n if value >= n else value


@inline
def position(segments: Segments, city: int) -> int:
    slot = segments.place[city] >> 1
    segment = segments.segment_of[slot]
    # slot ^ -1 is -slot - 1, so this counts down without a branch.
    return wrap(segments.origin[segment] + (slot ^ -segments.downwards[segment]), segments.n)


@inline
def rising_arc(segments: Segments, city: int) -> int:
    """Return the city's arc towards the next higher position."""
    place = segments.place[city]
    return 2 * city + ((place & 1) ^ segments.downwards[segments.segment_of[place >> 1]])


@inline
def seat(segments: Segments, slot: int, up_arc: int) -> None:
    segments.up_arc[slot] = up_arc
    segments.place[up_arc >> 1] = 2 * slot + (up_arc & 1)


@inline
def _connect(segments: Segments, end: int, other_end: int) -> None:
    segments.touching[end], segments.touching[other_end] = other_end, end


@helper
def make_single(segments: Segments) -> None:
    """Declare the array one segment, read upwards."""
    if segments.count > 1:
        for slot in range(segments.n):
            segments.segment_of[slot] = 0
    segments.count = 1
    segments.bound[0], segments.bound[1] = 0, segments.n - 1
    segments.touching[0], segments.touching[1] = 1, 0
    segments.downwards[0] = segments.origin[0] = 0


@helper
def flatten(segments: Segments) -> None:
    """Write the order out as one segment. Positions may all shift by the same amount."""
    arcs = segments.spare_arcs
    end, filled = segments.downwards[0], 0
    for _ in range(segments.count):
        slot = segments.bound[end]
        size = abs(segments.bound[end ^ 1] - slot) + 1
        if end & 1:
            for step in range(size):
                arcs[filled + step] = segments.up_arc[slot - step] ^ 1
        else:
            for step in range(size):
                arcs[filled + step] = segments.up_arc[slot + step]
        filled += size
        end = segments.touching[end ^ 1]
    for slot in range(segments.n):
        seat(segments, slot, arcs[slot])
    make_single(segments)


@helper
def _expose(segments: Segments, city: int, rising: int) -> None:
    """Split the city's segment, if need be, on the city's rising (1) or falling (0) side."""
    slot = segments.place[city] >> 1
    old = segments.segment_of[slot]
    upper = rising ^ segments.downwards[old]
    if segments.bound[2 * old + upper] == slot:
        return
    low, above, high = segments.bound[2 * old], slot + upper, segments.bound[2 * old + 1]
    new = segments.count
    segments.count += 1
    side = int(high - above < above - low)  # the smaller part moves to the new segment
    low, high = (above, high) if side else (low, above - 1)
    for moved in range(low, high + 1):
        segments.segment_of[moved] = new
    segments.bound[2 * new], segments.bound[2 * new + 1] = low, high
    segments.bound[2 * old + side] = above - side
    segments.downwards[new], segments.origin[new] = segments.downwards[old], segments.origin[old]
    _connect(segments, 2 * new + side, segments.touching[2 * old + side])
    _connect(segments, 2 * old + side, 2 * new + 1 - side)


@inline
def _swap_slots(segments: Segments, low: int, high: int, swaps: int) -> None:
    arcs = segments.up_arc
    for step in range(swaps):
        i, j = low + step, high - step
        arc_i, arc_j = arcs[i], arcs[j]
        seat(segments, i, arc_j ^ 1)
        seat(segments, j, arc_i ^ 1)


@helper
def reverse(segments: Segments, first: int, last: int, size: int) -> None:
    """Reverse the `size` cities at rising positions from first to last; size <= n / 2."""
    n = segments.n
    low, high = segments.place[first] >> 1, segments.place[last] >> 1
    segment = segments.segment_of[low]
    if size <= segments.short and segment == segments.segment_of[high]:
        if segments.downwards[segment]:
            low, high = high, low
        if low < high or segments.count == 1:
            swaps = (size + 1) >> 1
            while swaps:  # in pieces, where the stretch runs over the end of the array
                piece = min(swaps, min(n - low, high + 1))
                _swap_slots(segments, low, high, piece)
                low, high, swaps = wrap(low + piece, n), wrap(high - piece, n), swaps - piece
            return
    if segments.count + 2 > len(segments.origin):
        flatten(segments)
    _expose(segments, first, 0)
    _expose(segments, last, 1)
    mirror = wrap(position(segments, first) + position(segments, last) + 1, n)
    first_segment = segments.segment_of[segments.place[first] >> 1]
    last_segment = segments.segment_of[segments.place[last] >> 1]
    first_end = 2 * first_segment + segments.downwards[first_segment]
    last_end = 2 * last_segment + 1 - segments.downwards[last_segment]
    end = first_end
    while True:
        segments.downwards[end >> 1] ^= 1
        segments.origin[end >> 1] = wrap(mirror - segments.origin[end >> 1], n)
        if end ^ 1 == last_end:
            break
        end = segments.touching[end ^ 1]
    before, after = segments.touching[first_end], segments.touching[last_end]
    _connect(segments, before, last_end)
    _connect(segments, after, first_end)
