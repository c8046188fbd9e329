"""AB-cycles: their edges belong in turn to parent A and to parent B, and never to both."""

import numpy as np

from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Bytes, Ints, Struct, ints
from kswap.core.control.rng import Random, below

_UNSEEN = -1


class ABCycles(Struct):
    n: int
    random: Random
    links: Ints  # four for each city: its two neighbours in A, then those in B
    unused: Bytes  # by city: a bit for each of its links
    starts: Ints  # cities that may still have an unused link
    start_count: int = 0
    trail: Ints  # the walk so far; it leaves even indices by A
    trail_size: int = 0
    seen_at: Ints  # by city and parity: its index in the trail
    cycle: Ints  # the last one found; it begins with an edge of A


def new_ab_cycles(n: int, random: Random) -> ABCycles:
    return ABCycles(
        n=n,
        random=random,
        links=ints(4 * n),
        unused=np.zeros(n, np.uint8),
        starts=ints(n),
        trail=ints(2 * n + 1),
        seen_at=ints(2 * n, _UNSEEN),
        cycle=ints(2 * n),
    )


@helper
def compare(cycles: ABCycles, a: Ints, b: Ints) -> None:
    """Begin afresh on two tours, each given as two neighbours for each city."""
    links, count = cycles.links, 0
    for index in range(cycles.trail_size):
        cycles.seen_at[2 * cycles.trail[index] + (index & 1)] = _UNSEEN
    for city in range(cycles.n):
        a0, a1, b0, b1 = a[2 * city], a[2 * city + 1], b[2 * city], b[2 * city + 1]
        links[4 * city], links[4 * city + 1] = a0, a1
        links[4 * city + 2], links[4 * city + 3] = b0, b1
        own = ((a0 != b0) & (a0 != b1)) + 2 * ((a1 != b0) & (a1 != b1))
        cycles.unused[city] = own + 4 * ((b0 != a0) & (b0 != a1)) + 8 * ((b1 != a0) & (b1 != a1))
    for city in range(cycles.n):
        cycles.starts[count] = city
        count += cycles.unused[city] != 0
    cycles.start_count, cycles.trail_size = count, 0


@inline
def _pick_start(cycles: ABCycles) -> bool:
    while cycles.start_count:
        city = cycles.starts[cycles.start_count - 1]
        if cycles.unused[city]:
            cycles.trail[0], cycles.seen_at[2 * city], cycles.trail_size = city, 0, 1
            return True
        cycles.start_count -= 1
    return False


@helper
def next_cycle(cycles: ABCycles) -> int:
    """Walk at random until a cycle closes. Return its size, or zero when none is left."""
    trail, links, unused = cycles.trail, cycles.links, cycles.unused
    if cycles.trail_size == 0 and not _pick_start(cycles):
        return 0
    size = cycles.trail_size
    while True:
        city, parity = trail[size - 1], (size - 1) & 1
        free = unused[city] >> 2 * parity & 3
        side = below(cycles.random, 2) if free == 3 else free >> 1
        other = links[4 * city + 2 * parity + side]
        unused[city] ^= 1 << 2 * parity + side
        unused[other] ^= 1 << 2 * parity + (links[4 * other + 2 * parity] != city)
        trail[size] = other
        begin = cycles.seen_at[2 * other + (size & 1)]
        if begin != _UNSEEN:
            break
        cycles.seen_at[2 * other + (size & 1)] = size
        size += 1
    for index in range(size - begin):
        cycles.cycle[index] = trail[begin + (begin & 1) + index]
    for index in range(begin + (begin > 0), size):
        cycles.seen_at[2 * trail[index] + (index & 1)] = _UNSEEN
    cycles.trail_size = begin + (begin > 0)
    return size - begin
