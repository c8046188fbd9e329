"""Make one tour of a child's subtours: the smallest joins another by the cheapest 2-opt move."""

from kswap.core.compiling.intrinsics import lowest_bit
from kswap.core.compiling.jit import helper, inline
from kswap.core.geometry.distances import distance
from kswap.core.lk_eax.eax.child import (
    IMPOSSIBLE,
    Child,
    gather_smallest,
    relink,
    split,
    subtour_of,
    unite,
)
from kswap.core.tours.tour import FIXED, Tour

_NONE = -1


@inline
def _is_fixed(tour: Tour, a: int, b: int) -> bool:
    arc = 2 * a + (tour.neighbor[2 * a] != b)
    return (tour.neighbor[arc] == b) & (tour.cost[arc] == FIXED)


@helper
def _may_join(child: Child, tour: Tour, join: tuple[int, int, int, int], subtour: int) -> bool:
    a, a2, b, b2 = join
    if _is_fixed(tour, a, a2) or _is_fixed(tour, b, b2):
        return False
    return subtour_of(child, tour, b) != subtour


@helper
def _join_smallest(child: Child, tour: Tour, allowed: int) -> int:
    """Return what the join adds, or IMPOSSIBLE if none was found that adds less than is allowed."""
    metric, links, smallest = tour.metric, child.links, gather_smallest(child)
    cheapest, best = allowed, (_NONE, 0, 0, 0)
    for member in range(child.member_count):
        a, outside = child.members[member], 0
        for rank in range(child.width):
            outside |= (1 - child.is_member[child.candidates[child.width * a + rank]]) << rank
        if not outside:
            continue
        behind, ahead = distance(metric, a, links[2 * a]), distance(metric, a, links[2 * a + 1])
        while outside:
            index, outside = child.width * a + lowest_bit(outside), outside & (outside - 1)
            b, joined = child.candidates[index], child.distances[index]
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
    a, a2, b, b2 = best
    if a == _NONE:
        return IMPOSSIBLE
    for city, old, new in ((a, a2, b), (b, b2, a), (a2, a, b2), (b2, b, a2)):
        relink(child, city, old, new)
    unite(child, smallest, subtour_of(child, tour, b))
    return cheapest


@helper
def assemble(child: Child, tour: Tour, allowed: int) -> int:
    """Apply the change and join its subtours. Return what the joins add, or IMPOSSIBLE."""
    added = 0
    for _ in range(split(child, tour) - 1):
        cost = _join_smallest(child, tour, allowed - added)
        if cost == IMPOSSIBLE:
            return IMPOSSIBLE
        added += cost
    return added
