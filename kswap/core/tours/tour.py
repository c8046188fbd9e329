"""A directed tour: successor, predecessor, steps between cities, flip and undo."""

from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Ints, Longs, Struct, ints, longs
from kswap.core.geometry.distances import Metric, distance
from kswap.core.tours.segments import (
    Segments,
    make_single,
    new_segments,
    position,
    reverse,
    rising_arc,
    seat,
    wrap,
)

# The cost that a fixed edge shows to a search. No sum of real edges makes up for it, so no move
# that removes one can gain, and kicks pass such edges by.
FIXED = -(2**60)
ARRAY_UP_TO = 1200  # cities; up to here a plain array is as fast as the two-level list


class Tour(Struct):
    metric: Metric
    segments: Segments
    n: int
    length: int = 0
    backwards: int = 0  # 1 if the tour runs towards falling positions
    neighbor: Ints  # by arc
    cost: Longs  # by arc: the edge's length, or FIXED
    fixed: Ints  # pairs of cities
    journal: Ints  # the first and last city of each flip, while there is room
    journal_size: int = 0


def new_tour(metric: Metric, fixed: Ints, plain_array: bool, journal: int = 0) -> Tour:
    """Make a tour that is yet to be loaded, and that can undo up to `journal` flips."""
    n = metric.n
    return Tour(
        metric=metric,
        segments=new_segments(n, plain_array),
        n=n,
        neighbor=ints(2 * n, -1),
        cost=longs(2 * n),
        fixed=fixed.ravel(),
        journal=ints(2 * journal),
    )


@inline
def forward_arc(tour: Tour, city: int) -> int:
    return rising_arc(tour.segments, city) ^ tour.backwards


@inline
def successor(tour: Tour, city: int) -> int:
    return tour.neighbor[forward_arc(tour, city)]


@inline
def predecessor(tour: Tour, city: int) -> int:
    return tour.neighbor[forward_arc(tour, city) ^ 1]


@inline
def steps_from(tour: Tour, origin: int, city: int) -> int:
    """Count the steps forward from the position `origin` to a city."""
    steps = position(tour.segments, city) - origin
    steps = -steps if tour.backwards else steps
    return steps + tour.n if steps < 0 else steps


@inline
def steps_between(tour: Tour, city: int, other: int) -> int:
    """Count the steps forward. b lies between a and c if it is fewer steps from a than c is."""
    return steps_from(tour, position(tour.segments, city), other)


@inline
def heading(tour: Tour, city: int) -> tuple[int, int]:
    """Return a city's slot, and the end by which the tour leaves its segment."""
    slot = tour.segments.place[city] >> 1
    segment = tour.segments.segment_of[slot]
    return slot, 2 * segment + 1 - (tour.segments.downwards[segment] ^ tour.backwards)


@inline
def _link(tour: Tour, arc_a: int, arc_b: int) -> None:
    length = distance(tour.metric, arc_a >> 1, arc_b >> 1)
    tour.neighbor[arc_a], tour.neighbor[arc_b] = arc_b >> 1, arc_a >> 1
    tour.cost[arc_a] = tour.cost[arc_b] = length
    tour.length += length


@helper
def flip(tour: Tour, first: int, last: int) -> None:
    """Reverse the path from first forward to last, which must leave a city out.

    Out: (before, first) and (last, after). In: (before, last) and (first, after).
    The cities outside the path keep their direction.
    """
    if first == last:
        return
    if tour.journal_size < len(tour.journal):
        tour.journal[tour.journal_size], tour.journal[tour.journal_size + 1] = first, last
        tour.journal_size += 2
    first_arc, last_arc = forward_arc(tour, first) ^ 1, forward_arc(tour, last)
    before, after = tour.neighbor[first_arc], tour.neighbor[last_arc]
    if before == after:
        tour.backwards ^= 1
        return
    tour.length -= tour.cost[first_arc] + tour.cost[last_arc]
    before_arc = 2 * before + (tour.neighbor[2 * before] != first)
    after_arc = 2 * after + (tour.neighbor[2 * after] != last)
    _link(tour, before_arc, last_arc)
    _link(tour, after_arc, first_arc)

    size = steps_between(tour, first, last) + 1
    if tour.backwards:
        first, last, before, after = last, first, after, before
    if 2 * size > tour.n:  # reversing the rest and turning round comes to the same
        first, last, size = after, before, tour.n - size
        tour.backwards ^= 1
    reverse(tour.segments, first, last, size)


@helper
def undo(tour: Tour) -> None:
    """Take back every flip in the journal, and empty it."""
    size, tour.journal_size = tour.journal_size, len(tour.journal)  # full: records nothing
    for index in range(size - 2, -1, -2):
        flip(tour, tour.journal[index + 1], tour.journal[index])
    tour.journal_size = 0


@kernel
def load(tour: Tour, order: Ints, changed: Ints) -> int:
    """Make the tour visit the cities in the given order.

    Arcs that keep their neighbour keep their name. The cities that do get a new
    neighbour are listed in `changed`, and their number is returned.
    """
    segments, neighbor, n = tour.segments, tour.neighbor, tour.n
    count = length = 0
    before, city = order[n - 1], order[0]
    for slot in range(n):
        after = order[wrap(slot + 1, n)]
        up = 2 * city + ((neighbor[2 * city] == before) | (neighbor[2 * city + 1] == after))
        if (neighbor[up] != after) | (neighbor[up ^ 1] != before):
            for arc, other in ((up, after), (up ^ 1, before)):
                if neighbor[arc] != other:
                    neighbor[arc], tour.cost[arc] = other, distance(tour.metric, city, other)
            changed[count] = city
            count += 1
        length += tour.cost[up] if tour.cost[up] != FIXED else distance(tour.metric, city, after)
        seat(segments, slot, up)
        before, city = city, after
    for index in range(len(tour.fixed)):
        city, other = tour.fixed[index], tour.fixed[index ^ 1]
        tour.cost[2 * city + (neighbor[2 * city] != other)] = FIXED
    make_single(segments)
    tour.length, tour.backwards, tour.journal_size = length, 0, 0
    return count


@kernel
def store(tour: Tour, order: Ints) -> None:
    """Write the cities down in the tour's direction, from an arbitrary one."""
    segments = tour.segments
    end, filled = segments.downwards[0] ^ tour.backwards, 0
    for _ in range(segments.count):
        slot, step = segments.bound[end], 1 - 2 * (end & 1)
        for _ in range(abs(segments.bound[end ^ 1] - slot) + 1):
            order[filled] = segments.up_arc[slot] >> 1
            slot, filled = slot + step, filled + 1
        end = segments.touching[end ^ 1]
