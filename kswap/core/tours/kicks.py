"""k-swap-kicks: cut k edges and join the segments as s1, sk, ..., s2, none reversed.

k = 4 is the double bridge. Two segments allow no such change, so k = 2 reverses s2 instead.
"""

from collections.abc import Sequence

import numpy as np

from kswap.core.compiling.jit import helper
from kswap.core.compiling.structs import Ints, Struct, ints
from kswap.core.control.rng import Random, below
from kswap.core.geometry.candidates import Candidates
from kswap.core.tours.tour import FIXED, Tour, flip, forward_arc, steps_between, successor

ANYWHERE = -1
LOCAL_WALK = 10  # steps over candidates between the cuts of a kick whose scope is local


class Kicker(Struct):
    random: Random
    candidates: Candidates
    city_of_row: Ints  # draws are rows, so that they do not depend on the inner numbering
    sizes: Ints  # each kick draws one of them
    walk: int  # steps over candidates from one cut to the next; zero draws from the whole tour
    ends: Ints  # the two cities of each edge cut, in tour order
    steps: Ints


def new_kicker(
    random: Random, candidates: Candidates, city_of_row: Ints, sizes: Sequence[int], walk: int
) -> Kicker:
    largest = max(sizes, default=0)
    return Kicker(
        random=random,
        candidates=candidates,
        city_of_row=city_of_row,
        sizes=np.array(sizes, np.int32),
        walk=walk,
        ends=ints(2 * largest),
        steps=ints(largest),
    )


@helper
def random_city(kicker: Kicker) -> int:
    return kicker.city_of_row[below(kicker.random, len(kicker.city_of_row))]


@helper
def _draw_cuts(kicker: Kicker, tour: Tour, k: int, city: int) -> None:
    """Choose k distinct edges that are not fixed. The tour must have that many."""
    ends, steps, lists = kicker.ends, kicker.steps, kicker.candidates
    count = misses = 0
    while count < k:
        # A walk can be trapped among fewer than k cities, so it is given up in the end.
        if count and kicker.walk and misses < 8 * k:
            for _ in range(kicker.walk):
                city = lists.cities[city * lists.width + below(kicker.random, min(lists.width, 8))]
        elif count or misses or city == ANYWHERE:
            city = random_city(kicker)
        is_free = tour.cost[forward_arc(tour, city)] != FIXED
        for cut in range(count):
            is_free &= ends[2 * cut] != city
        if not is_free:
            misses += 1
            continue
        away, cut = steps_between(tour, ends[0], city) if count else 0, count
        while cut and steps[cut - 1] > away:
            ends[2 * cut], steps[cut] = ends[2 * cut - 2], steps[cut - 1]
            cut -= 1
        ends[2 * cut], steps[cut] = city, away
        count += 1
    for cut in range(k):
        ends[2 * cut + 1] = successor(tour, ends[2 * cut])


@helper
def kick(kicker: Kicker, tour: Tour, city: int) -> int:
    """Kick at a city or ANYWHERE, and return k. The 2k cities touched stay in `kicker.ends`."""
    sizes, ends = kicker.sizes, kicker.ends
    k = sizes[below(kicker.random, len(sizes)) if len(sizes) > 1 else 0]
    _draw_cuts(kicker, tour, k, city)
    flip(tour, ends[1], ends[2 * k - 2])
    if k > 2:
        for cut in range(1, k):
            flip(tour, ends[2 * cut], ends[2 * cut - 1])
    return k
