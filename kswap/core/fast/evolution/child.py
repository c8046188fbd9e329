"""One change to a tour, by edge assembly (Nagata and Kobayashi, 2013).

Out: the tour's edges on a cycle. In: its mate's edges on it. That may leave several subtours. The
smallest is joined to another by the cheapest 2-opt move, until one is left. All this is tried on a
copy of the tour's links, and only a change that is kept is made in the tour.
"""

import numpy as np

from kswap.core.compiling.intrinsics import lowest_bit
from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct, ints, longs
from kswap.core.distances import distance
from kswap.core.segments import position
from kswap.core.tour import FIXED, Tour, flip, predecessor, steps_between, successor

LONGEST_CYCLE = 20_000  # edges; moving one of the edges between clusters can take thousands
IMPOSSIBLE = 2**61
_CITY = 2**32 - 1
_FARTHEST = 1500  # steps from a cut, within which a join is looked for
_LARGE, _NARROW = 100, 5  # a subtour of so many cities has joins enough among so few candidates
_LOOSE = -1


class Child(Struct):
    width: int
    candidates: Ints
    reach: Longs
    links: Ints  # two for each city: the tour's, but for the cities touched
    touched: Ints
    touched_count: int = 0
    is_touched: Bytes
    cuts: Longs  # sorted: a position above 32 bits, its city below; piece i follows cut i
    cut_count: int = 0
    root: Ints  # by piece: a piece of the same subtour, in the end its root
    size: Ints  # by root: the cities of its subtour
    roots: Ints  # and pieces that were roots at the last join
    root_count: int = 0
    members: Ints  # of the subtour that is to be joined
    is_member: Bytes
    far_end: Ints  # by the end of a piece: its other end


def new_child(candidates: Ints, reach: Longs) -> Child:
    n = len(candidates)
    pieces = min(n, LONGEST_CYCLE >> 1)
    return Child(
        width=candidates.shape[1], candidates=candidates.ravel(), reach=reach.ravel(),
        links=ints(2 * n), touched=ints(n), is_touched=np.zeros(n, np.uint8),
        cuts=longs(n), root=ints(pieces), size=ints(pieces), roots=ints(pieces),
        members=ints(2 * _FARTHEST + 1), is_member=np.zeros(n, np.uint8),
        far_end=ints(n),
    )  # fmt: skip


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
def _relink(child: Child, city: int, old: int, new: int) -> None:
    child.links[2 * city + (child.links[2 * city] != old)] = new
    if not child.is_touched[city]:
        child.touched[child.touched_count], child.is_touched[city] = city, 1
        child.touched_count += 1


@helper
def _subtour(child: Child, place: int) -> int:
    """Return the root piece of the subtour that holds a position."""
    piece, count = -1, child.cut_count + 1
    while count > 1:  # a binary search without branches
        half = count >> 1
        piece += half * (child.cuts[piece + half] >> 32 < place)
        count -= half
    piece = piece if piece >= 0 else child.cut_count - 1
    while child.root[piece] != piece:
        piece = child.root[piece]
    return piece


@helper
def _unite(child: Child, tour: Tour, a: int, b: int) -> bool:
    """Put two cities' subtours together, and say if they were two."""
    small = _subtour(child, position(tour.segments, a))
    large = _subtour(child, position(tour.segments, b))
    if small == large:
        return False
    if child.size[small] > child.size[large]:
        small, large = large, small
    child.root[small] = large
    child.size[large] += child.size[small]
    return True


@inline
def _is_fixed(tour: Tour, a: int, b: int) -> bool:
    exit_ = 2 * a + (tour.neighbor[2 * a] != b)
    return (tour.neighbor[exit_] == b) & (tour.cost[exit_] == FIXED)


@helper
def _may_join(child: Child, tour: Tour, join: tuple[int, int, int, int], subtour: int) -> bool:
    a, a2, b, b2 = join
    if _is_fixed(tour, a, a2) or _is_fixed(tour, b, b2):
        return False
    return _subtour(child, position(tour.segments, b)) != subtour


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


@inline
def _gather(child: Child, start: int, size: int) -> int:
    """List a subtour's cities both ways from one at a cut, near which it meets other subtours."""
    links, members, steps = child.links, child.members, min(size >> 1, _FARTHEST)
    left, right, before_left, before_right = start, start, links[2 * start], links[2 * start + 1]
    members[0], child.is_member[start] = start, 1
    for step in range(steps):
        left, before_left = links[2 * left] ^ links[2 * left + 1] ^ before_left, left
        right, before_right = links[2 * right] ^ links[2 * right + 1] ^ before_right, right
        members[2 * step + 1], members[2 * step + 2] = left, right
        child.is_member[left] = child.is_member[right] = 1
    return min(size, 2 * steps + 1)


@helper
def _join_smallest(child: Child, tour: Tour, allowed: int) -> int:
    """Return what the join adds, or IMPOSSIBLE if none was found that adds less than is allowed."""
    metric, links, smallest, size = tour.metric, child.links, 0, tour.n
    before, child.root_count = child.root_count, 0
    for index in range(before):
        piece = child.roots[index]
        if child.root[piece] == piece:
            child.roots[child.root_count] = piece
            child.root_count += 1
            if child.size[piece] < size:
                smallest, size = piece, child.size[piece]
    last = child.cuts[smallest + 1 if smallest + 1 < child.cut_count else 0] & _CITY
    count = _gather(child, last, size)
    width = child.width if size < _LARGE else min(child.width, _NARROW)
    cheapest, best = allowed, (_LOOSE, 0, 0, 0)
    for member in range(count):
        a, outside = child.members[member], 0
        for rank in range(width):
            outside |= (1 - child.is_member[child.candidates[child.width * a + rank]]) << rank
        if not outside:
            continue
        behind, ahead = distance(metric, a, links[2 * a]), distance(metric, a, links[2 * a + 1])
        while outside:
            index, outside = child.width * a + lowest_bit(outside), outside & (outside - 1)
            b, joined = child.candidates[index], child.reach[index]
            # Of a join's two new edges, one brings at most half of what it adds.
            if 2 * (joined - max(behind, ahead)) >= cheapest:
                continue
            for side in range(2):
                b2 = links[2 * b + side]
                opened = joined - distance(metric, b, b2)
                for a2, removed in ((links[2 * a], behind), (links[2 * a + 1], ahead)):
                    cost = opened - removed + distance(metric, a2, b2)
                    if cost < cheapest and _may_join(child, tour, (a, a2, b, b2), smallest):
                        cheapest, best = cost, (a, a2, b, b2)
    for member in range(count):
        child.is_member[child.members[member]] = 0
    a, a2, b, b2 = best
    if a == _LOOSE:
        return IMPOSSIBLE
    for city, old, new in ((a, a2, b), (b, b2, a), (a2, a, b2), (b2, b, a2)):
        _relink(child, city, old, new)
    _unite(child, tour, a, b)
    return cheapest


@helper
def assemble(child: Child, tour: Tour, cycle: Ints, size: int, allowed: int) -> int:
    """Apply a cycle and make one tour of the result. Return what the joins add, or IMPOSSIBLE."""
    n, cuts, count, added = tour.n, child.cuts, size >> 1, 0
    child.cut_count = child.root_count = subtours = count
    for edge in range(count):
        a, b = cycle[2 * edge], cycle[2 * edge + 1]
        _relink(child, a, b, _LOOSE)
        _relink(child, b, a, _LOOSE)
        cut, other = position(tour.segments, a), position(tour.segments, b)
        if other != (cut + 1 if cut + 1 < n else 0):
            a, cut = b, other
        cuts[edge] = cut << 32 | a
    _sort_cuts(child)
    for piece in range(count):
        child.root[piece] = child.roots[piece] = piece
        end = cuts[piece + 1] >> 32 if piece + 1 < count else (cuts[0] >> 32) + n
        child.size[piece] = end - (cuts[piece] >> 32)
    for edge in range(count):
        a, b = cycle[2 * edge + 1], cycle[2 * edge + 2 if edge + 1 < count else 0]
        _relink(child, a, _LOOSE, b)
        _relink(child, b, _LOOSE, a)
        subtours -= _unite(child, tour, a, b)
    for _ in range(subtours - 1):
        cost = _join_smallest(child, tour, allowed - added)
        if cost == IMPOSSIBLE:
            return IMPOSSIBLE
        added += cost
    return added


@helper
def commit(child: Child, tour: Tour) -> None:
    """Make the tour equal to the child, by one or two flips for each piece that they share."""
    links, far_end, child.cut_count = child.links, child.far_end, 0
    for index in range(child.touched_count):
        city = child.touched[index]
        if not is_link(links, city, successor(tour, city)):
            child.cuts[child.cut_count] = steps_between(tour, child.touched[0], city) << 32 | city
            child.cut_count += 1
    _sort_cuts(child)
    city = child.cuts[child.cut_count - 1] & _CITY
    for cut in range(child.cut_count):
        first, city = successor(tour, city), child.cuts[cut] & _CITY
        far_end[first], far_end[city] = city, first
    for _ in range(child.cut_count - 1):
        wanted = links[2 * city + (links[2 * city] == predecessor(tour, city))]
        if steps_between(tour, city, wanted) < steps_between(tour, city, far_end[wanted]):
            flip(tour, wanted, far_end[wanted])
        flip(tour, successor(tour, city), wanted)
        city = far_end[wanted]
