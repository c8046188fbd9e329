"""Segment exchange: the 3-opt move that reverses nothing. If one segment is short, it is Or-opt.

Out: the legs that leave a, b and c, which lie in that order. In: a takes b's successor, b takes
c's, and c takes a's. So the two segments between them swap places.
"""

import numpy as np

from kswap.core.asymmetric_eax.legs import Legs, cost
from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Bytes, Ints, Struct, ints
from kswap.core.control.rng import Random, below, fraction, seeded

_JOURNAL = 3000  # swaps


class Exchanger(Struct):
    legs: Legs
    random: Random
    order: Ints
    position: Ints
    spare: Ints
    waiting: Ints  # a stack of the cities to look at
    waiting_count: int = 0
    is_waiting: Bytes
    journal: Ints
    journal_size: int = 0
    added: int = 0  # to the length, since the journal was emptied
    cuts: Ints  # as many as a kick makes
    stop: Bytes


def new_exchanger(legs: Legs, seed: int, kick: int, stop: Bytes) -> Exchanger:
    n = legs.n
    return Exchanger(
        legs=legs,
        random=seeded(seed),
        order=np.arange(n, dtype=np.int32),
        position=ints(n),
        spare=ints(n),
        waiting=ints(n),
        is_waiting=np.zeros(n, np.uint8),
        journal=ints(3 * _JOURNAL),
        cuts=ints(min(max(3, kick), n)),
        stop=stop,
    )


@inline
def _at(state: Exchanger, position: int) -> int:
    return state.order[position if position < state.legs.n else position - state.legs.n]


@inline
def _after(state: Exchanger, city: int) -> int:
    return _at(state, state.position[city] + 1)


@inline
def _before(state: Exchanger, city: int) -> int:
    return _at(state, state.position[city] + state.legs.n - 1)


@inline
def _steps(state: Exchanger, city: int, other: int) -> int:
    steps = state.position[other] - state.position[city]
    return steps + state.legs.n if steps < 0 else steps


@inline
def _wake(state: Exchanger, city: int) -> None:
    if not state.is_waiting[city]:
        state.is_waiting[city], state.waiting[state.waiting_count] = 1, city
        state.waiting_count += 1


@helper
def _rearrange(state: Exchanger, a: int, b: int, c: int) -> None:
    """Swapping any two of the three stretches gives the same tour, so leave the longest."""
    n = state.legs.n
    while _steps(state, c, a) < max(_steps(state, a, b), _steps(state, b, c)):
        a, b, c = b, c, a
    start, first, both = state.position[a] + 1, _steps(state, a, b), _steps(state, a, c)
    for index in range(both):
        moved = index - first if index >= first else index + both - first
        state.spare[moved] = _at(state, start + index)
    for index in range(both):
        position = start + index if start + index < n else start + index - n
        state.order[position], state.position[state.spare[index]] = state.spare[index], position


@helper
def _swap(state: Exchanger, a: int, b: int, c: int) -> None:
    for city, other in ((a, b), (b, c), (c, a)):
        old = _after(state, city)
        state.added += cost(state.legs, city, _after(state, other)) - cost(state.legs, city, old)
        _wake(state, city)
        if state.journal_size < len(state.journal):
            state.journal[state.journal_size] = city
            state.journal_size += 1
    _rearrange(state, a, b, c)


@helper
def _improve_from(state: Exchanger, a: int) -> None:
    """Make the best swap that gives a a cheaper successor."""
    legs, after_a = state.legs, _after(state, a)
    removed, best, best_b, best_c = cost(legs, a, after_a), 0, 0, 0
    for first in range(a * legs.width, (a + 1) * legs.width):
        if legs.reduced[first] >= removed:
            break
        after_b = legs.heads[first]
        b = _before(state, after_b)
        gain = removed - legs.reduced[first] + cost(legs, b, after_b)
        for second in range(b * legs.width, (b + 1) * legs.width):
            if legs.reduced[second] >= gain:
                break
            after_c = legs.heads[second]
            if 0 < _steps(state, after_b, after_c) <= _steps(state, after_b, a):
                c = _before(state, after_c)
                total = (
                    gain - legs.reduced[second] + cost(legs, c, after_c) - cost(legs, c, after_a)
                )
                if total > best:
                    best, best_b, best_c = total, b, c
    if best:
        _swap(state, a, best_b, best_c)


@helper
def _kick(state: Exchanger) -> None:
    """Cut near one place, and put the stretches in the opposite order: a k-swap-kick."""
    legs, cuts = state.legs, state.cuts
    city, count = below(state.random, legs.n), 1
    walk = 1 + below(state.random, legs.tuning.longest_walk)
    cuts[0] = city
    for _ in range(2 * len(cuts)):
        for _ in range(walk if count < len(cuts) else 0):
            city = _before(state, legs.heads[city * legs.width + below(state.random, legs.width)])
        is_new, at = True, count
        for cut in range(count):
            is_new &= cuts[cut] != city
        if is_new:
            while _steps(state, cuts[0], cuts[at - 1]) > _steps(state, cuts[0], city):
                cuts[at] = cuts[at - 1]
                at -= 1
            cuts[at], count = city, count + 1
    for cut in range(2, count):
        _swap(state, cuts[0], cuts[1], cuts[cut])


@kernel
def improve(state: Exchanger, kicks: int) -> None:
    """Descend from the tour in `state.order`. Then kick, and keep what is no longer."""
    for position in range(state.legs.n):
        state.position[state.order[position]] = position
        _wake(state, state.order[position])
    for done in range(kicks + 1):
        if done:
            state.added = state.journal_size = 0
            _kick(state)
        while state.waiting_count:
            state.waiting_count -= 1
            city = state.waiting[state.waiting_count]
            state.is_waiting[city] = 0
            if not (done and state.journal_size == len(state.journal)):
                _improve_from(state, city)
        if done and state.added > 0:
            for at in range(state.journal_size - 3, -1, -3):
                _rearrange(state, state.journal[at], state.journal[at + 2], state.journal[at + 1])
        if is_raised(state.stop):
            return


@kernel
def wander(state: Exchanger) -> None:
    """Make `state.order` a tour that goes on to a near city each time, mostly the nearest."""
    legs, order, position = state.legs, state.order, state.position
    for index in range(legs.n):
        position[order[index]] = index
    city = below(state.random, legs.n)
    for step in range(legs.n):
        other = order[step]
        order[position[city]], position[other] = other, position[city]
        order[step], position[city] = city, step
        following = -1
        for index in range(city * legs.width, (city + 1) * legs.width):
            if position[legs.heads[index]] > step:
                following = legs.heads[index]
                if fraction(state.random) >= legs.tuning.straying:
                    break
        for index in range(step + 1 if following < 0 else legs.n, legs.n):
            if following < 0 or cost(legs, city, order[index]) < cost(legs, city, following):
                following = order[index]
        city = following
