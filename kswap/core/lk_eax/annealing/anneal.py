"""Iterated Lin-Kernighan with simulated annealing: kick in one place, repair, then keep or undo.

The kick is the paper's k-swap-kick, but with its cuts close together, and begun at an edge that is
long beside its city's candidates. Only the cities that it touches are looked at again.
"""

import math

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Bytes, Ints, Struct
from kswap.core.control.rng import fraction
from kswap.core.lk_eax.lin_kernighan.moves import Chain, apply_chain, best_step_cities, find_chain
from kswap.core.lk_eax.lin_kernighan.path import DEEPEST
from kswap.core.tours.kicks import ANYWHERE, Kicker, kick, random_city
from kswap.core.tours.tour import FIXED, Tour, forward_arc, undo

JOURNAL = 20_000  # flips
_FLIPS_PER_CHAIN = 4 * DEEPEST
_NO_LENGTH = -(2**62)


class Annealer(Struct):
    tour: Tour
    chain: Chain
    kicker: Kicker
    queue: Ints  # a ring of the cities to look at
    queued: Bytes
    head: int = 0
    waiting: int = 0
    kept: Ints  # by arc: its neighbour when the tour was last kept
    draws: int = 1  # cities, of which a kick starts at the most doubtful
    stop: Bytes


@inline
def _enqueue(state: Annealer, city: int) -> None:
    if not state.queued[city]:
        state.queued[city] = 1
        tail = state.head + state.waiting
        state.queue[tail if tail < state.tour.n else tail - state.tour.n] = city
        state.waiting += 1


@helper
def _repair(state: Annealer, old_length: int) -> None:
    """Improve from each queued city until none is left, or the kick has merely been reverted."""
    tour, chain, after_kick = state.tour, state.chain, old_length != _NO_LENGTH
    is_over = False
    while state.waiting:
        city = state.queue[state.head]
        state.head = state.head + 1 if state.head + 1 < tour.n else 0
        state.waiting -= 1
        state.queued[city] = 0
        if is_over or is_raised(state.stop):
            continue
        for arc in range(2 * city, 2 * city + 2):
            # Chains start only from new edges, where the others were tried before.
            other = tour.neighbor[arc]
            is_old = other == state.kept[arc] or other == state.kept[arc ^ 1]
            if (after_kick and is_old) or tour.cost[arc] == FIXED:
                continue
            if find_chain(chain, arc) > 0:
                apply_chain(chain, arc)
                _enqueue(state, city)
                _enqueue(state, other)
                for level in range(chain.best_size):
                    for touched in best_step_cities(chain, level):
                        _enqueue(state, touched)
                is_full = tour.journal_size > 2 * (JOURNAL - _FLIPS_PER_CHAIN)
                is_over = after_kick and (is_full or tour.length == old_length)
                break


@kernel
def kick_anywhere(state: Annealer) -> None:
    """Kick at a random city, and repair. `take_back` undoes both."""
    _kick_and_repair(state, ANYWHERE)


@kernel
def repair_around(state: Annealer, cities: Ints, old_length: int) -> None:
    """Repair a tour in which these cities have got other neighbours than those kept."""
    for index in range(len(cities)):
        _enqueue(state, cities[index])
    _repair(state, old_length)


@kernel
def take_back(state: Annealer) -> None:
    undo(state.tour)


@helper
def _kick_and_repair(state: Annealer, city: int) -> None:
    tour, kicker = state.tour, state.kicker
    old_length, tour.journal_size = tour.length, 0
    for end in range(2 * kick(kicker, tour, city)):
        _enqueue(state, kicker.ends[end])
    _repair(state, old_length)


@helper
def _keep(state: Annealer) -> None:
    """Bring `kept` up to date. A new edge nearly always touches the end of a flip."""
    tour = state.tour
    for index in range(tour.journal_size):
        flipped = tour.journal[index]
        for city in (flipped, tour.neighbor[2 * flipped], tour.neighbor[2 * flipped + 1]):
            state.kept[2 * city] = tour.neighbor[2 * city]
            state.kept[2 * city + 1] = tour.neighbor[2 * city + 1]


@helper
def _doubtful_city(state: Annealer) -> int:
    """Draw some cities, and return the one whose edge most exceeds its second-best candidate."""
    tour, chain, best, worst = state.tour, state.chain, 0, -np.inf
    for _ in range(state.draws):
        city = random_city(state.kicker)
        arc = forward_arc(tour, city)
        excess = tour.cost[arc] + chain.penalty[tour.neighbor[arc]]
        excess -= chain.penalised[chain.lists.width * city + 1]
        if excess > worst:
            best, worst = city, excess
    return best


@helper
def descend_from_all(state: Annealer) -> None:
    """Improve from every city, and keep the tour that this gives."""
    for city in range(state.tour.n):
        _enqueue(state, city)
    _repair(state, _NO_LENGTH)
    for arc in range(2 * state.tour.n):
        state.kept[arc] = state.tour.neighbor[arc]


@helper
def kick_once(state: Annealer, temperature: float) -> None:
    """A tour that is longer by d is kept with the probability exp(-d / temperature)."""
    tour, kicker, old_length = state.tour, state.kicker, state.tour.length
    _kick_and_repair(state, _doubtful_city(state))
    if tour.length - old_length > -temperature * math.log(1.0 - fraction(kicker.random)):
        undo(tour)
    else:
        _keep(state)


@kernel
def advance(state: Annealer, cities: Ints, kicks: int, temperature: float) -> int:
    """Improve from the given cities, then kick. Return the number of kicks made."""
    if len(cities):
        for index in range(len(cities)):
            _enqueue(state, cities[index])
        _repair(state, _NO_LENGTH)
    for done in range(kicks):
        if is_raised(state.stop):
            return done
        kick_once(state, temperature)
    return kicks
