"""The initial population: greedy tours on randomly lengthened distances, after a rough descent.

Many rough tours do better than a few polished ones. Where time is short, an edge counts as shorter
the more support the ascent gave it, which makes the tours better and more alike.
"""

import numpy as np

from kswap.core.compiling.jit import kernel
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct, ints
from kswap.core.control.rng import Random, below, seeded
from kswap.core.geometry.kdtree import Tree
from kswap.core.lk_eax import long_edges
from kswap.core.lk_eax.candidates.alpha_nearness import Support
from kswap.core.lk_eax.region import Region
from kswap.core.tours.greedy import greedy_order
from kswap.core.tours.tour import Tour

_GRADES = 512  # of length, each with as many edges; sorting by them takes linear time


def iterations_per_tour(n: int) -> int:
    """Return the number of kicks that were measured to take as long as making one tour."""
    return 2 + n // 32


class _Shuffle(Struct):
    random: Random
    edges: Ints  # pairs of cities
    lowest: Ints  # by edge: its grade
    spread: Ints  # and over how many blurring scatters it
    grade: Ints
    place: Ints  # by grade
    shuffled: Ints


class InitialTours:
    def __init__(self, whole: Region, tree: Tree, usual_edge: float) -> None:
        self._whole, self._tree, self._usual_edge = whole, tree, usual_edge
        n, skip = tree.n, whole.metric.n - tree.n  # the hub
        firsts = whole.candidates[:, skip : skip + whole.tuning.initial_tours.initial_width]
        others = firsts[:n]
        own = np.arange(n, dtype=np.int32)[:, None]
        is_mutual = np.zeros(others.shape, bool)
        for column in firsts.T:
            is_mutual |= column.take(others) == own
        cities, ranks = np.nonzero((others < n) & ((own < others) | ~is_mutual))
        self._edges = np.column_stack([cities, others[cities, ranks]]).astype(np.int32)
        keys = whole.penalised[cities, skip + ranks] + whole.penalty[cities]
        lengths = np.abs(whole.distances[cities, skip + ranks])
        if whole.support is not None:
            keys -= (
                whole.tuning.initial_tours.discount
                * _shares(whole.support, others)[cities, ranks]
                * lengths
            )
        longest = keys + whole.tuning.initial_tours.blur * lengths
        sample = np.sort(np.concatenate([keys, longest])[:: 1 + len(keys) // (8 * _GRADES)])
        limits = sample[np.arange(1, _GRADES) * len(sample) // _GRADES]
        self._lowest = np.searchsorted(limits, keys).astype(np.int32)
        self._spread = np.searchsorted(limits, longest, "right").astype(np.int32) - self._lowest + 1

    def make(self, seed: int, stop: Bytes) -> Tour:
        """Return a new tour, which depends only on the seed."""
        whole, edges = self._whole, self._edges
        shuffle = _Shuffle(
            random=seeded(seed),
            edges=edges.ravel(),
            lowest=self._lowest,
            spread=self._spread,
            grade=ints(len(edges)),
            place=ints(_GRADES),
            shuffled=ints(edges.size),
        )
        _sort_blurred(shuffle)
        preferred = np.concatenate([whole.fixed.ravel(), shuffle.shuffled])
        order = greedy_order(self._tree, whole.metric.n, preferred, stop)
        order = long_edges.rejoined(whole, self._tree, order, seed, stop)
        return whole.descended(order, stop, rough_for=self._usual_edge)


def _shares(support: Support, rows: Ints) -> Floats:
    """Return the support of the edges from each city to its row of others."""
    shares = np.zeros(rows.shape)
    for rank, column in enumerate(rows.T):
        for city, other in (support.edges.T, support.edges.T[::-1]):
            here = np.flatnonzero(column[city] == other)
            shares[city[here], rank] = support.shares[here]
    return shares


@kernel
def _sort_blurred(shuffle: _Shuffle) -> None:
    place, count = shuffle.place, len(shuffle.grade)
    for edge in range(count):
        shuffle.grade[edge] = shuffle.lowest[edge] + below(shuffle.random, shuffle.spread[edge])
        place[shuffle.grade[edge]] += 2
    for grade in range(1, _GRADES):
        place[grade] += place[grade - 1]
    for edge in range(count):
        at = place[shuffle.grade[edge]] = place[shuffle.grade[edge]] - 2
        shuffle.shuffled[at] = shuffle.edges[2 * edge]
        shuffle.shuffled[at + 1] = shuffle.edges[2 * edge + 1]
