"""Iterated Lin-Kernighan at a fixed temperature, until so many kicks in a row gain nothing.

Among evenly spread points, one such search ends close above the ascent's bound, and is enough. On
strips, clusters and heavy tails the short ascent is far from done, so its candidates are in doubt.
Those get two more searches: after a long ascent, and after none.
"""

import math
import threading
from functools import lru_cache

import numpy as np

from kswap.core.compiling.jit import helper, kernel
from kswap.core.compiling.record import Record
from kswap.core.compiling.structs import Floats, Ints, Struct, ints, longs
from kswap.core.geometry.distances import matrix_metric
from kswap.core.lk_eax.annealing.anneal import Annealer, descend_from_all, kick_once
from kswap.core.lk_eax.region import Region
from kswap.core.lk_eax.small.dense_candidates import (
    DenseTree,
    ascend,
    list_candidates,
    new_dense_tree,
    rough_bound,
)
from kswap.core.lk_eax.tuning import TUNED
from kswap.core.tours.tour import load, store

_STEPS = 2.0**48  # whole numbers across the points' extent
_ANY_LENGTH = 2**62
_FEWEST_STEPS = 2**20  # between any two points; nearer ones need the care of the general search


class QuickTuning(Record):
    """Set by hand on uniform points, for the least time at which a mean gap of 0.001% holds."""

    width: int = 7  # candidates
    rounds: int = 15  # of the ascent
    rounds_per_city: float = 0.4  # and so many more
    first_step: float = 0.2  # of the ascent, in usual edges
    last_step: float = 0.02
    kick: int = 10  # edges, which may lie anywhere
    draws: int = 6  # cities, of which a kick starts at the most doubtful
    heat: float = 1.2  # in usual edges
    idle_kicks_per_city: float = 1.3  # in a row, that end a search
    cities_squared_per_kick: float = 80.0  # gives their number instead, where that is more
    shallowest: int = 5  # these three are as for a rough descent
    levels_per_usual_edge: float = 4.0
    pull: float = 0.3
    doubt: float = 0.3  # over the root of the cities: a gap to the bound that even points avoid
    # For the searches in doubt, set on strips, clusters and heavy tails of 90 cities:
    long_rounds: int = 6  # times the rounds
    long_step: float = 1.0  # the first of that long ascent
    local_kick: int = 6  # edges
    local_walk: int = 5  # steps between its cuts
    local_heat: float = 0.05


QUICK = QuickTuning()


class _SmallSearch(Struct):
    tuning: QuickTuning
    points: Floats
    tree: DenseTree
    annealer: Annealer
    order: Ints  # the best tour
    spare: Ints
    shortest: int = 0  # the best tour's length
    kicks: int = 0


def search(points: Floats, seed: int) -> tuple[Ints, int] | None:
    """Return a tour of points in the plane and the kicks made, or None if two are too close."""
    state = _state_for(len(points), QUICK, threading.get_ident())
    state.points[:] = points.ravel()
    return (state.order.copy(), state.kicks) if _search(state, seed) else None


@lru_cache(maxsize=128)
def _state_for(n: int, tuning: QuickTuning, thread: int) -> _SmallSearch:
    """A search leaves no trace in it, so each thread can use its own again and again."""
    metric, shape = matrix_metric(longs(n * n).reshape(n, n)), (n, tuning.width)
    empty = Region(
        metric=metric,
        candidates=np.zeros(shape, np.int32),
        distances=np.zeros(shape, np.int64),
        penalty=np.zeros(n),
        penalised=np.zeros(shape),
        fixed=np.zeros((0, 2), np.int32),
        tuning=TUNED,
    )
    never = np.zeros(1, np.uint8)  # it ends sooner than anyone could stop it
    annealer = empty.annealer(np.arange(n, dtype=np.int32), (tuning.kick,), 0, never)
    annealer.draws, annealer.chain.pull = tuning.draws, tuning.pull
    annealer.chain.shallowest = tuning.shallowest
    return _SmallSearch(
        tuning=tuning,
        points=np.zeros(2 * n),
        tree=new_dense_tree(n, metric.matrix, empty.penalty),
        annealer=annealer,
        order=ints(n),
        spare=ints(n),
    )


@helper
def _tabulate(state: _SmallSearch) -> bool:
    """Fill the matrix, and say whether its whole numbers tell all points well apart."""
    n, points, matrix, extent = state.tree.n, state.points, state.tree.matrix, 0.0
    for at in range(2 * n):
        extent = max(extent, abs(points[at] - points[at & 1]))
    for a in range(n):
        for b in range(a):
            dx = (points[2 * a] - points[2 * b]) / extent
            dy = (points[2 * a + 1] - points[2 * b + 1]) / extent
            length = _STEPS * math.sqrt(dx * dx + dy * dy)
            if not length >= _FEWEST_STEPS:
                return False
            matrix[n * a + b] = matrix[n * b + a] = int(length + 0.5)
    return True


@helper
def _order_by_nearest_neighbour(state: _SmallSearch) -> None:
    n, order, matrix, tour = state.tree.n, state.order, state.tree.matrix, state.annealer.tour
    for city in range(n):
        order[city] = city
        tour.neighbor[2 * city] = tour.neighbor[2 * city + 1] = -1  # or it would keep old costs
    for size in range(1, n):
        row, best = n * order[size - 1], size
        for place in range(size, n):
            if matrix[row + order[place]] < matrix[row + order[best]]:
                best = place
        order[size], order[best] = order[best], order[size]


@helper
def _keep_if_shorter(state: _SmallSearch) -> bool:
    tour = state.annealer.tour
    is_shorter = tour.length < state.shortest
    if is_shorter:
        state.shortest = tour.length
        store(tour, state.order)
    return is_shorter


@helper
def _search_from_best(state: _SmallSearch, temperature: float) -> None:
    """Take the candidates of the last ascent, descend, and kick until it is idle."""
    annealer, tuning, n, last_gain = state.annealer, state.tuning, state.tree.n, state.kicks
    most_idle = max(tuning.idle_kicks_per_city * n, n**2 / tuning.cities_squared_per_kick)
    list_candidates(state.tree, annealer.chain)
    load(annealer.tour, state.order, state.spare)
    descend_from_all(annealer)
    _keep_if_shorter(state)
    while state.kicks < last_gain + most_idle:
        kick_once(annealer, temperature)
        state.kicks += 1
        if _keep_if_shorter(state):
            last_gain = state.kicks


@kernel
def _search(state: _SmallSearch, seed: int) -> bool:
    if not _tabulate(state):
        return False
    tuning, tree, kicker = state.tuning, state.tree, state.annealer.kicker
    rounds = tuning.rounds + int(tuning.rounds_per_city * tree.n)
    usual_edge = ascend(tree, rounds, tuning.first_step, tuning.last_step)
    _order_by_nearest_neighbour(state)
    state.annealer.chain.length_per_level = usual_edge / tuning.levels_per_usual_edge
    state.shortest, state.kicks = _ANY_LENGTH, 0
    kicker.random.state, kicker.sizes[0], kicker.walk = seed, min(tuning.kick, tree.n // 2), 0
    _search_from_best(state, tuning.heat * usual_edge)
    if state.shortest > (1 + tuning.doubt / math.sqrt(tree.n)) * rough_bound(tree):
        kicker.sizes[0], kicker.walk = tuning.local_kick, tuning.local_walk
        for other_rounds in (tuning.long_rounds * rounds, 0):
            ascend(tree, other_rounds, tuning.long_step, tuning.last_step)
            _search_from_best(state, tuning.local_heat * usual_edge)
    return True
