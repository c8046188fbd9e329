"""Improve how a tour's long edges join its paths, as a small problem of its own.

A greedy tour's last edges are long and badly chosen, above all between clusters. A chain of moves
would need many steps to walk from one to the next. So the paths between them become fixed edges,
and only their ends remain as cities. This is one level of the multilevel method (Walshaw, 2002).
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from kswap.core.compiling.structs import Bytes, Ints, Longs
from kswap.core.geometry import kdtree, spread
from kswap.core.geometry.candidates import nearest_rows
from kswap.core.geometry.distances import among, lengths_between, lengths_to, predecessors
from kswap.core.lk_eax.region import Cooling, Region, new_region, order_of

_FEWEST = 8  # long edges; the search on all cities copes with fewer
_FIXED = np.iinfo(np.int64).min
_JUMP, _LEAST_JUMP = 8, 0.002  # times the median edge, and times the tour
_JUMPS, _MOST_ENDS, _SPACED = 8, 2, 8  # the places where `rerouted` cuts


def rejoined(whole: Region, tree: kdtree.Tree, order: Ints, seed: int, stop: Bytes) -> Ints:
    """Return a tour that is no longer, and differs only in its long edges."""
    count = int(whole.tuning.long_edges.long_share * len(order))
    if count < whole.tuning.long_edges.fewest_long_edges or stop[0]:
        return order
    legs = _free_legs(whole, order)
    for at_hub in np.flatnonzero(order >= tree.n):
        legs[[at_hub, (at_hub + 1) % len(order)]] = _FIXED
    firsts = np.flatnonzero(legs > np.partition(legs, -count)[-count])
    if len(firsts) < _FEWEST:
        return order
    kicks = int(whole.tuning.long_edges.kicks_per_long_edge * len(firsts))
    candidates_of = partial(_candidates, whole, tree, stop)
    return _solve_ends(whole, order, firsts, candidates_of, kicks, seed, stop)


def has_jumps(whole: Region, order: Ints) -> bool:
    """Say whether some edge dwarfs the usual ones, and is long enough to matter."""
    legs = _free_legs(whole, order)
    legs = legs[legs > 0]
    if not len(legs) or legs.max() < _LEAST_JUMP * legs.sum():
        return False
    return bool(legs.max() > _JUMP * np.median(legs))


def rerouted(whole: Region, real_cities: int, order: Ints, seed: int, stop: Bytes) -> Ints:
    """Return a tour that is no longer, with its very longest edges wherever they do best.

    On a curve, those join places that lie far apart, and so are no candidates. A better one may
    begin at a path's end, or where no edge is long now. So the tour is cut there too.
    """
    n, legs = len(order), _free_legs(whole, order)
    by_length = np.argsort(legs)[-_JUMPS:]
    is_end = (legs == _FIXED) | (order >= real_cities)
    at_the_ends = np.flatnonzero(is_end)[:_MOST_ENDS, None] + [-1, 0, 1]
    spaced = (seed + np.arange(_SPACED) * n // _SPACED) % n
    firsts: Longs = np.unique(np.r_[by_length, at_the_ends.ravel() % n, spaced])
    firsts = firsts[legs[firsts] > _FIXED]
    if len(firsts) < _FEWEST:
        return order

    def all_others(cities: Ints) -> tuple[Ints, Ints]:
        own = np.arange(len(cities), dtype=np.int32)
        lengths = lengths_to(among(whole.metric, cities), np.tile(own, (len(own), 1)))
        np.fill_diagonal(lengths, np.iinfo(np.int64).max)
        return own, np.argsort(lengths, axis=1, kind="stable")[:, :-1].astype(np.int32)

    return _solve_ends(
        whole, order, firsts, all_others, whole.tuning.long_edges.rerouting_kicks, seed, stop
    )


def _free_legs(whole: Region, order: Ints) -> Longs:
    """Return the length of the edge that leads to each place in the tour, unless it is fixed."""
    legs, place = lengths_between(whole.metric, order, predecessors(order)), np.empty_like(order)
    place[order] = np.arange(len(order))
    low, high = np.sort(place[whole.fixed]).T
    legs[np.where(high == low + 1, high, 0)] = _FIXED
    return legs


def _solve_ends(
    whole: Region,
    order: Ints,
    firsts: Longs,
    candidates_of: Callable[[Ints], tuple[Ints, Ints]],
    kicks: int,
    seed: int,
    stop: Bytes,
) -> Ints:
    """Cut the tour before some places, and search for a better way to join its paths."""
    order, firsts = np.roll(order, -firsts[0]), firsts - firsts[0]
    lasts = np.append(firsts[1:], len(order)) - 1
    paths = np.column_stack([firsts, lasts])
    ends = np.unique(paths)  # as places in the tour
    row, candidates = candidates_of(order[ends])
    city_of_end = np.argsort(row).astype(np.int32)
    fixed = city_of_end[np.searchsorted(ends, paths[firsts < lasts])]
    coarse = new_region(among(whole.metric, order[ends[row]]), candidates, fixed, whole.tuning)
    cooling = Cooling(kicks, math.inf, 0.0, (whole.tuning.annealing.kick,), seed)
    found = coarse.anneal(order_of(coarse.descended(city_of_end, stop)), cooling, stop)
    return order[_along_paths(ends[row[found]], firsts, lasts)]


def _candidates(whole: Region, tree: kdtree.Tree, stop: Bytes, cities: Ints) -> tuple[Ints, Ints]:
    """Return an order for some cities, and their candidates among each other by that numbering."""
    count, width = len(cities), whole.tuning.long_edges.long_width
    if not tree.axes:
        nearest = spread.neighbours_in(among(whole.metric, cities), count, width, stop).nearest
        return np.arange(count, dtype=np.int32), nearest
    points = tree.points.reshape(tree.n, -1)[cities]
    small = kdtree.build_tree(points, tree.norm, tree.quadrant_axes)
    return small.row, nearest_rows(small, width, 1, stop, slice(0, count))


def _along_paths(ends: Longs, firsts: Longs, lasts: Longs) -> Longs:
    """Turn a tour of the paths' ends into one of all places."""
    path = np.searchsorted(firsts, ends, "right") - 1
    is_entry = path != np.roll(path, 1)
    path, entries = path[is_entry], ends[is_entry]
    sizes, steps = (lasts - firsts + 1)[path], np.where(entries == firsts[path], 1, -1)
    along = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return np.repeat(entries, sizes) + np.repeat(steps, sizes) * along
