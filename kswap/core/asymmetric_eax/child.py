"""A child of directed EAX: parent A with some successors changed, which may split it into subtours.

The smallest subtour is joined to another by exchanging two successors, until one is left.
"""

import numpy as np

from kswap.core.asymmetric_eax.legs import Legs, cost
from kswap.core.compiling.jit import helper, inline, kernel, word
from kswap.core.compiling.structs import Bytes, Ints, Struct, ints

_DEAR = 2**62
_NONE = -1


class Child(Struct):
    legs: Legs
    successor: Ints
    predecessor: Ints
    position: Ints  # in the parent
    next_cut: Ints  # by the first city of a piece of the parent: its last
    touched: Ints  # the cities whose successor has changed
    touched_count: int = 0
    is_touched: Bytes
    added: int = 0  # to the parent's length
    subtour: Ints  # by city; the largest is number 0
    member: Ints  # by subtour: one of its cities
    size: Ints
    uses_candidates: int = 1  # for a join; otherwise it tries all cities
    slack: int = 0  # widens the search for a join


def new_child(legs: Legs) -> Child:
    n = legs.n
    return Child(
        legs=legs,
        successor=ints(n),
        predecessor=ints(n),
        position=ints(n),
        next_cut=ints(n),
        touched=ints(n),
        is_touched=np.zeros(n, np.uint8),
        subtour=ints(n),
        member=ints(n + 1),
        size=ints(n + 1),
    )


@helper
def adopt(child: Child, parent: Ints) -> None:
    """Become a copy of a tour, which is given as its cities' successors."""
    city = 0
    for position in range(child.legs.n):
        following = word(parent[city])
        child.successor[city], child.predecessor[following] = following, city
        child.position[city], city = position, following


@helper
def revert(child: Child, parent: Ints) -> None:
    for index in range(child.touched_count):
        city = child.touched[index]
        child.successor[city] = parent[city]
        child.predecessor[parent[city]], child.is_touched[city] = city, 0
    child.touched_count = child.added = 0


@inline
def relink(child: Child, city: int, following: int) -> None:
    child.added += cost(child.legs, city, following) - cost(child.legs, city, child.successor[city])
    child.successor[city], child.predecessor[following] = following, city
    if not child.is_touched[city]:
        child.touched[child.touched_count], child.is_touched[city] = city, 1
        child.touched_count += 1


@helper
def _label(child: Child, city: int, size: int, subtour: int) -> None:
    for _ in range(size):
        child.subtour[city], city = subtour, child.successor[city]


@helper
def _measure_subtours(child: Child, parent: Ints) -> int:
    """Find the subtours piece by piece, and return their number. The largest is not walked."""
    n, cuts, position, count = child.legs.n, child.touched, child.position, 0
    for index in range(1, child.touched_count):
        city, at = cuts[index], index
        while at and position[cuts[at - 1]] > position[city]:
            cuts[at], at = cuts[at - 1], at - 1
        cuts[at] = city
    last = cuts[child.touched_count - 1]
    for index in range(child.touched_count):
        child.next_cut[parent[last]], last = cuts[index], cuts[index]
    for index in range(child.touched_count):
        first, size = child.successor[cuts[index]], 0
        while child.next_cut[first] >= 0:
            last, child.next_cut[first] = child.next_cut[first], -1
            size += position[last] - position[first] + 1 + n * (position[last] < position[first])
            first = child.successor[last]
        if size:
            at = 0 if count and size > child.size[0] else count
            child.member[count], child.size[count] = child.member[0], child.size[0]
            child.member[at], child.size[at], count = first, size, count + 1
    return count


@inline
def _join_cost(child: Child, a: int, after_b: int) -> int:
    """Return what it adds if a takes the successor of a city b, and b takes a's."""
    legs, after_a, b = child.legs, child.successor[a], child.predecessor[after_b]
    added = cost(legs, a, after_b) + cost(legs, b, after_a)
    return added - cost(legs, a, after_a) - cost(legs, b, after_b)


@helper
def _join_near(child: Child, subtour: int) -> tuple[int, int]:
    """Return a and the successor of b for the cheapest join over a candidate, or _NONE."""
    legs, a, cheapest, best = child.legs, child.member[subtour], _DEAR, (_NONE, _NONE)
    for step in range(child.size[subtour]):
        if step >= legs.tuning.farthest and cheapest < _DEAR:
            break
        removed = cost(legs, a, child.successor[a])
        for index in range(a * legs.width, (a + 1) * legs.width):
            # Of a join's two new legs, one brings at most half of what it adds.
            if legs.reduced[index] - removed >= (cheapest >> 1) + child.slack:
                break
            after_b = legs.heads[index]
            if child.subtour[after_b] != subtour and _join_cost(child, a, after_b) < cheapest:
                cheapest, best = _join_cost(child, a, after_b), (a, after_b)
        a = child.successor[a]
    return best


@helper
def _join_anywhere(child: Child, subtour: int) -> tuple[int, int]:
    a, cheapest, best = child.member[subtour], _DEAR, (_NONE, _NONE)
    for _ in range(child.size[subtour]):
        for after_b in range(child.legs.n):
            if child.subtour[after_b] != subtour and _join_cost(child, a, after_b) < cheapest:
                cheapest, best = _join_cost(child, a, after_b), (a, after_b)
        a = child.successor[a]
    return best


@helper
def _join(child: Child, subtour: int) -> None:
    a, after_b = _join_near(child, subtour) if child.uses_candidates else (_NONE, _NONE)
    if a == _NONE:
        a, after_b = _join_anywhere(child, subtour)
    after_a, b = child.successor[a], child.predecessor[after_b]
    size, other = child.size[subtour], child.subtour[b]
    _label(child, a, size, other)
    child.size[other], child.size[subtour] = child.size[other] + size, child.legs.n + 1
    relink(child, a, after_b)
    relink(child, b, after_a)


@helper
def make_one_tour(child: Child, parent: Ints) -> None:
    """Join the subtours that the cities relinked so far have made of the parent."""
    count = _measure_subtours(child, parent)
    for subtour in range(1, count):
        _label(child, child.member[subtour], child.size[subtour], subtour)
    for _ in range(1, count):
        smallest = 1
        for subtour in range(2, count):
            if child.size[subtour] < child.size[smallest]:
                smallest = subtour
        _join(child, smallest)


@kernel
def patch(child: Child, tour: Ints, assignment: Ints) -> None:
    """Join an assignment's subtours (Karp, 1979). Both are successors, as is the result."""
    adopt(child, tour)
    for city in range(child.legs.n):
        relink(child, city, assignment[city])
    make_one_tour(child, tour)
