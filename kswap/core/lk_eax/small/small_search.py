"""Iterated Lin-Kernighan at a fixed temperature, until so many kicks in a row gain nothing."""

import math
import threading
from functools import lru_cache

import numpy as np

from kswap.core.compiling.jit import helper, kernel
from kswap.core.compiling.structs import Floats, Ints, Struct, ints, longs
from kswap.core.lk_eax.annealing.anneal import Annealer, descend_from_all, kick_once
from kswap.core.lk_eax.region import Region
from kswap.core.lk_eax.small.dense_candidates import (
    DenseTree,
    ascend,
    list_candidates,
    new_dense_tree,
)
from kswap.core.problem import matrix_metric
from kswap.core.tours.tour import load, store

_STEPS = 2.0**48  # whole numbers across the points' extent
_FEWEST_STEPS = 2**20  # between any two points; nearer ones need the care of the general search

# Tuned on uniform points, for the least time at which a mean gap of 0.001% holds.
_WIDTH = 7  # candidates
_ROUNDS, _ROUNDS_PER_CITY = 15, 0.4  # of the ascent
_KICK, _DRAWS = (10,), 6  # its cuts lie anywhere, and it starts at the most doubtful of so many
_HEAT = 1.2  # in usual edges
_IDLE_KICKS_PER_CITY = 1.15
_BREADTH, _LEVELS_PER_USUAL_EDGE, _PULL = (2, 1), 4, 0.3  # as for a rough descent, but less so


class _SmallSearch(Struct):
    points: Floats
    tree: DenseTree
    annealer: Annealer
    order: Ints  # the best tour
    spare: Ints


def search(points: Floats, seed: int) -> tuple[Ints, int] | None:
    """Return a tour of points in the plane and the kicks made, or None if two are too close."""
    state = _state_for(len(points), threading.get_ident())
    state.points[:] = points.ravel()
    kicks = _search(state, seed)
    return (state.order.copy(), kicks) if kicks else None


@lru_cache(maxsize=128)
def _state_for(n: int, thread: int) -> _SmallSearch:
    """A search leaves no trace in it, so each thread can use its own again and again."""
    metric, shape = matrix_metric(longs(n * n).reshape(n, n)), (n, _WIDTH)
    empty = Region(
        metric=metric,
        candidates=np.zeros(shape, np.int32),
        distances=np.zeros(shape, np.int64),
        penalty=np.zeros(n),
        penalised=np.zeros(shape),
        fixed=np.zeros((0, 2), np.int32),
    )
    never = np.zeros(1, np.uint8)  # it ends sooner than anyone could stop it
    annealer = empty.annealer(np.arange(n, dtype=np.int32), _KICK, 0, never)
    annealer.kicker.walk, annealer.draws, annealer.chain.pull = 0, _DRAWS, _PULL
    annealer.chain.breadth[:2] = _BREADTH
    return _SmallSearch(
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
def _load_nearest_neighbour_tour(state: _SmallSearch) -> None:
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
    load(tour, order, state.spare)


@kernel
def _search(state: _SmallSearch, seed: int) -> int:
    if not _tabulate(state):
        return 0
    annealer, tour = state.annealer, state.annealer.tour
    usual_edge = ascend(state.tree, _ROUNDS + int(_ROUNDS_PER_CITY * tour.n))
    list_candidates(state.tree, annealer.chain)
    _load_nearest_neighbour_tour(state)
    annealer.kicker.random.state = seed
    annealer.chain.length_per_level = usual_edge / _LEVELS_PER_USUAL_EDGE
    descend_from_all(annealer)
    store(tour, state.order)
    shortest, kicks, last_gain = tour.length, 0, 0
    while kicks < last_gain + _IDLE_KICKS_PER_CITY * tour.n:
        kick_once(annealer, _HEAT * usual_edge)
        kicks += 1
        if tour.length < shortest:
            shortest, last_gain = tour.length, kicks
            store(tour, state.order)
    return kicks
