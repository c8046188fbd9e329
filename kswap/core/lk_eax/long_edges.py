"""Improve how a tour's long edges join its paths, as a small problem of its own.

A greedy tour's last edges are long and badly chosen, above all between clusters. A chain of moves
would need many steps to walk from one to the next. So the paths between them become fixed edges,
and only their ends remain as cities. This is one level of the multilevel method (Walshaw, 2002).
"""

import math

import numpy as np

from kswap.core.compiling.structs import Bytes, Ints, Longs, longs
from kswap.core.geometry import kdtree, spread
from kswap.core.geometry.candidates import nearest_rows
from kswap.core.geometry.distances import among, lengths_between, predecessors
from kswap.core.lk_eax.region import KICK, Cooling, Region, new_region, order_of

_SHARE = 0.015  # of the edges count as long
_FEWEST = 8  # of them; the search on all cities copes with fewer
_WIDTH = 10  # candidates
_KICKS_PER_EDGE = 0.25


def rejoined(whole: Region, tree: kdtree.Tree, order: Ints, seed: int, stop: Bytes) -> Ints:
    """Return a tour that is no longer, and differs only in its long edges."""
    firsts = _after_long_edges(whole, tree, order)
    if len(firsts) < _FEWEST or stop[0]:
        return order
    order, firsts = np.roll(order, -firsts[0]), firsts - firsts[0]
    lasts = np.append(firsts[1:], len(order)) - 1
    paths = np.column_stack([firsts, lasts])
    ends = np.unique(paths)  # as places in the tour
    row, candidates = _candidates(whole, tree, order[ends], stop)
    city_of_end = np.argsort(row).astype(np.int32)
    fixed = city_of_end[np.searchsorted(ends, paths[firsts < lasts])]
    coarse = new_region(among(whole.metric, order[ends[row]]), candidates, fixed)
    cooling = Cooling(int(_KICKS_PER_EDGE * len(firsts)), math.inf, 0.0, KICK, seed)
    found = coarse.anneal(order_of(coarse.descended(city_of_end, stop)), cooling, stop)
    return order[_along_paths(ends[row[found]], firsts, lasts)]


def _after_long_edges(whole: Region, tree: kdtree.Tree, order: Ints) -> Longs:
    """Return the places in the tour that a long edge leads to. No fixed edge counts as one."""
    count = int(_SHARE * len(order))
    if count < _FEWEST:
        return longs(0)
    legs = lengths_between(whole.metric, order, predecessors(order))
    place, shortest = np.empty_like(order), legs.min()
    place[order] = np.arange(len(order))
    low, high = np.sort(place[whole.fixed]).T
    legs[np.where(high == low + 1, high, 0)] = shortest
    for at_hub in place[tree.n :]:
        legs[[at_hub, (at_hub + 1) % len(order)]] = shortest
    return np.flatnonzero(legs > np.partition(legs, -count)[-count])


def _candidates(whole: Region, tree: kdtree.Tree, cities: Ints, stop: Bytes) -> tuple[Ints, Ints]:
    """Return an order for some cities, and their candidates among each other by that numbering."""
    count = len(cities)
    if not tree.axes:
        matrix = among(whole.metric, cities).matrix.reshape(count, count)
        nearest = spread.neighbours(matrix, count, _WIDTH, longs(count), stop).nearest
        return np.arange(count, dtype=np.int32), nearest
    points = tree.points.reshape(tree.n, -1)[cities]
    small = kdtree.build_tree(points, tree.norm, tree.quadrant_axes)
    return small.row, nearest_rows(small, _WIDTH, 1, stop, slice(0, count))


def _along_paths(ends: Longs, firsts: Longs, lasts: Longs) -> Longs:
    """Turn a tour of the paths' ends into one of all places."""
    path = np.searchsorted(firsts, ends, "right") - 1
    is_entry = path != np.roll(path, 1)
    path, entries = path[is_entry], ends[is_entry]
    sizes, steps = (lasts - firsts + 1)[path], np.where(entries == firsts[path], 1, -1)
    along = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return np.repeat(entries, sizes) + np.repeat(steps, sizes) * along
