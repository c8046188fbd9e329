"""A child of EAX: parent A with an E-set applied, which may split it into subtours.

Out: A's edges on the E-set's AB-cycles. In: B's edges on them. All this is tried on a copy of A's
links, and only a change that is kept is made in the tour.
"""

import numpy as np

from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.packing import lower_half, pack, upper_half
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct, ints, longs
from kswap.core.geometry.distances import distance
from kswap.core.graphs.forest import root_of
from kswap.core.lk_eax.tuning import CrossoverTuning
from kswap.core.tours.segments import position
from kswap.core.tours.tour import Tour, flip, predecessor, steps_between, successor

LONGEST_CYCLE = 20_000  # edges; moving one of the edges between clusters can take thousands
IMPOSSIBLE = 2**61
_FARTHEST = 500  # steps from a cut, within which a subtour's cities are listed
_LOOSE = -1


class Child(Struct):
    tuning: CrossoverTuning
    width: int
    candidates: Ints
    distances: Longs
    links: Ints  # two for each city: the tour's, but for the cities touched
    change: Ints  # see `change_at`
    change_count: int = 0
    touched: Ints
    touched_count: int = 0
    is_touched: Bytes
    cuts: Longs  # sorted: a position packed with its city; piece i follows cut i
    cut_count: int = 0
    piece_of: Ints  # by city at a cut
    root: Ints  # by piece: a piece of the same subtour, in the end its root
    size: Ints  # by root: the cities of its subtour
    roots: Ints  # and pieces that were roots at the last join
    root_count: int = 0
    members: Ints  # of the subtour that is to be joined
    member_count: int = 0
    is_member: Bytes
    far_end: Ints  # by the end of a piece: its other end


def new_child(candidates: Ints, distances: Longs, tuning: CrossoverTuning) -> Child:
    n = len(candidates)
    pieces = min(n, LONGEST_CYCLE >> 1)
    return Child(
        tuning=tuning,
        width=candidates.shape[1],
        candidates=candidates.ravel(),
        distances=distances.ravel(),
        links=ints(2 * n),
        touched=ints(n),
        is_touched=np.zeros(n, np.uint8),
        cuts=longs(n),
        root=ints(pieces),
        size=ints(pieces),
        roots=ints(pieces),
        members=ints(2 * _FARTHEST + 1),
        is_member=np.zeros(n, np.uint8),
        far_end=ints(n),
        change=ints(3 * pieces),
        piece_of=ints(n),
    )


@inline
def is_link(links: Ints, a: int, b: int) -> bool:
    return (links[2 * a] == b) | (links[2 * a + 1] == b)


@helper
def revert(child: Child, tour: Tour) -> None:
    for index in range(child.touched_count):
        city = child.touched[index]
        child.links[2 * city] = tour.neighbor[2 * city]
        child.links[2 * city + 1] = tour.neighbor[2 * city + 1]
        child.is_touched[city] = 0
    child.touched_count = 0


@helper
def relink(child: Child, city: int, old: int, new: int) -> None:
    child.links[2 * city + (child.links[2 * city] != old)] = new
    if not child.is_touched[city]:
        child.touched[child.touched_count], child.is_touched[city] = city, 1
        child.touched_count += 1


@helper
def subtour_of(child: Child, tour: Tour, city: int) -> int:
    """Return the root piece of the subtour that holds a city."""
    place, piece, count = position(tour.segments, city), -1, child.cut_count + 1
    while count > 1:  # a binary search without branches
        half = count >> 1
        piece += half * (upper_half(child.cuts[piece + half]) < place)
        count -= half
    return root_of(child.root, piece if piece >= 0 else child.cut_count - 1)


@inline
def unite(child: Child, piece: int, other: int) -> bool:
    """Put two pieces' subtours together, and say if they were two."""
    small, large = root_of(child.root, piece), root_of(child.root, other)
    if small == large:
        return False
    if child.size[small] > child.size[large]:
        small, large = large, small
    child.root[small] = large
    child.size[large] += child.size[small]
    return True


@helper
def _sort_cuts(child: Child) -> None:
    """Shell's sort, since there are mostly a few, but now and then thousands."""
    cuts, gap = child.cuts, child.cut_count
    while gap > 1:
        gap = gap // 3 | 1 if gap > 12 else 1
        for index in range(gap, child.cut_count):
            cut, at = cuts[index], index
            while at >= gap and cuts[at - gap] > cut:
                cuts[at] = cuts[at - gap]
                at -= gap
            cuts[at] = cut


@helper
def cycle_gain(tour: Tour, cycle: Ints, start: int, end: int) -> tuple[int, float]:
    """Return what a cycle gains, and the mean edge that it removes.

    The gain is -IMPOSSIBLE if an earlier change has spoilt the cycle.
    """
    gain = removed = 0
    for at in range(start, end, 2):
        a, b, c = cycle[at], cycle[at + 1], cycle[at + 2 if at + 2 < end else start]
        if not is_link(tour.neighbor, a, b) or is_link(tour.neighbor, b, c):
            return -IMPOSSIBLE, 0.0
        old = tour.cost[2 * b + (tour.neighbor[2 * b] != a)]
        gain, removed = gain + old - distance(tour.metric, b, c), removed + abs(old)
    return gain, 2.0 * removed / (end - start)


@helper
def add_cycle(child: Child, cycle: Ints, start: int, end: int) -> None:
    for at in range(start, end, 2):
        old, city, new = cycle[at], cycle[at + 1], cycle[at + 2 if at + 2 < end else start]
        first = 3 * child.change_count
        child.change[first], child.change[first + 1], child.change[first + 2] = old, city, new
        child.change_count += 1


@inline
def change_at(child: Child, index: int) -> tuple[int, int, int]:
    """Return (old, city, new): the city loses its edge to `old`, and gets one to `new`."""
    return child.change[3 * index], child.change[3 * index + 1], child.change[3 * index + 2]


@inline
def has_room(child: Child, changes: int) -> bool:
    return 3 * (child.change_count + changes) <= len(child.change)


@helper
def split(child: Child, tour: Tour) -> int:
    """Apply the change, and return the number of subtours."""
    n, cuts, count = tour.n, child.cuts, child.change_count
    child.cut_count = child.root_count = subtours = count
    for edge in range(count):
        a, b, _ = change_at(child, edge)
        relink(child, a, b, _LOOSE)
        relink(child, b, a, _LOOSE)
        cut, other = position(tour.segments, a), position(tour.segments, b)
        is_back = other != (cut + 1 if cut + 1 < n else 0)
        cuts[edge] = pack(other if is_back else cut, 2 * edge + is_back)  # its city comes later
    _sort_cuts(child)
    for piece in range(count):
        place, end_of_edge = upper_half(cuts[piece]), lower_half(cuts[piece])
        edge, is_back = end_of_edge >> 1, bool(end_of_edge & 1)
        old, city, _ = change_at(child, edge)
        a, b = (city, old) if is_back else (old, city)
        child.piece_of[a], child.piece_of[b] = (piece if piece else count) - 1, piece
        cuts[piece] = pack(place, a)
        child.root[piece] = child.roots[piece] = piece
        end = upper_half(cuts[piece + 1]) if piece + 1 < count else upper_half(cuts[0]) + n
        child.size[piece] = end - place
    for edge in range(count):
        _, a, b = change_at(child, edge)
        relink(child, a, _LOOSE, b)
        relink(child, b, _LOOSE, a)
        subtours -= unite(child, child.piece_of[a], child.piece_of[b])
    return subtours


@inline
def _gather(child: Child, start: int, size: int) -> None:
    """Go both ways from a city at a cut, near which a subtour meets others."""
    links, members, steps = child.links, child.members, min(size >> 1, _FARTHEST)
    left, right, before_left, before_right = start, start, links[2 * start], links[2 * start + 1]
    members[0], child.is_member[start] = start, 1
    for step in range(steps):
        left, before_left = links[2 * left] ^ links[2 * left + 1] ^ before_left, left
        right, before_right = links[2 * right] ^ links[2 * right + 1] ^ before_right, right
        members[2 * step + 1], members[2 * step + 2] = left, right
        child.is_member[left] = child.is_member[right] = 1
    child.member_count = min(size, 2 * steps + 1)


@helper
def gather_smallest(child: Child) -> int:
    """Make the smallest subtour's cities the members, and return its root."""
    for member in range(child.member_count):
        child.is_member[child.members[member]] = 0
    smallest, size = 0, len(child.touched)
    before, child.root_count = child.root_count, 0
    for index in range(before):
        piece = child.roots[index]
        if child.root[piece] == piece:
            child.roots[child.root_count] = piece
            child.root_count += 1
            if child.size[piece] < size:
                smallest, size = piece, child.size[piece]
    last_cut = child.cuts[smallest + 1 if smallest + 1 < child.cut_count else 0]
    _gather(child, lower_half(last_cut), size)
    return smallest


@helper
def commit(child: Child, tour: Tour) -> None:
    """Make the tour equal to the child, by one or two flips for each piece that they share."""
    links, far_end, child.cut_count = child.links, child.far_end, 0
    for index in range(child.touched_count):
        city = child.touched[index]
        if not is_link(links, city, successor(tour, city)):
            child.cuts[child.cut_count] = pack(steps_between(tour, child.touched[0], city), city)
            child.cut_count += 1
    _sort_cuts(child)
    city = lower_half(child.cuts[child.cut_count - 1])
    for cut in range(child.cut_count):
        first, city = successor(tour, city), lower_half(child.cuts[cut])
        far_end[first], far_end[city] = city, first
    for _ in range(child.cut_count - 1):
        wanted = links[2 * city + (links[2 * city] == predecessor(tour, city))]
        if steps_between(tour, city, wanted) < steps_between(tour, city, far_end[wanted]):
            flip(tour, wanted, far_end[wanted])
        flip(tour, successor(tour, city), wanted)
        city = far_end[wanted]
