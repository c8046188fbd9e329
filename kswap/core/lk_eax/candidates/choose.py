"""Choose few, good candidates: on all sides, then by alpha-nearness where there is time for it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from kswap.core.compiling.structs import Floats, Ints, longs
from kswap.core.control.budget import Budget
from kswap.core.geometry import spread
from kswap.core.geometry.candidates import nearest_rows, new_candidates, with_hub
from kswap.core.geometry.distances import lengths_to
from kswap.core.lk_eax.candidates import alpha_nearness
from kswap.core.lk_eax.region import Region, new_region
from kswap.core.problem import Problem
from kswap.core.tours.greedy import cheapest_first, greedy_order

_WIDTH = 7
_BY_ALPHA = 4  # of each list; the nearest on each side come next, because they bridge clusters
_GRAPH_WIDTH = 10
_MORE = 2  # by alpha, where there are three axes or ample time
_GREEDY_WIDTH = 4  # of each list; the greedy tour finds its other edges by itself
_FEWEST_ROUNDS, _MOST_ROUNDS, _AMPLE_ROUNDS = 8, 80, 2000  # that the time would pay for
_CITY_ROUNDS = 2_000_000  # cities times rounds; large instances gain more from the time elsewhere
_ASCENT_SHARE = 0.12  # of the time, at most
_ROUNDS_TAKEN = 0.075  # of those; after the first few, the time does more good in the population
_SECONDS_PER_CITY_AND_ROUND = 1.5e-7  # measured
_SMALLEST_ASCENT = 3 * _GRAPH_WIDTH  # cities; with fewer, the nearest hold all that matter


class Nearby(NamedTuple):
    rows: Ints  # for each real city: near ones on all its sides, the nearest first
    around: Ints | None = None  # for a matrix: the nearest on each side


def nearby(problem: Problem, budget: Budget) -> Nearby:
    """The rows are incomplete if the budget has ended."""
    tree, n = problem.tree, problem.tree.n
    if tree.axes:
        is_spatial = tree.quadrant_axes == 3
        width, per_quadrant = _GRAPH_WIDTH << is_spatial, 2 - is_spatial
        list_in = partial(nearest_rows, tree, width, per_quadrant, budget.stop)
        return Nearby(np.vstack(budget.each(list_in, problem.areas(budget.threads))))
    matrix = tree.matrix.reshape(n, n)
    nearest, around = spread.neighbours(matrix, n, _GRAPH_WIDTH, longs(n), budget.stop)
    rows = np.hstack([nearest[:, : _GRAPH_WIDTH - 3], around, nearest])
    rows = spread.without_repeats(rows, nearest.shape[1])
    rows = np.take_along_axis(rows, lengths_to(problem.metric, rows).argsort(1, "stable"), 1)
    if not (problem.has_hub or budget.stop[0]):  # each city has two edges
        budget.progress.floor = -(-int(lengths_to(problem.metric, rows[:, :2]).sum()) // 2)
    return Nearby(rows, around)


def first_tour(problem: Problem, near: Nearby, budget: Budget) -> Ints:
    """Build a greedy tour, mostly from the rows, to save a search for each edge."""
    if budget.stop[0]:
        return problem.greedy(budget.stopper.ctrl_c)
    rows = near.rows[:, :_GREEDY_WIDTH]
    preferred = np.vstack([problem.fixed, cheapest_first(rows, lengths_to(problem.metric, rows))])
    return greedy_order(problem.tree, problem.n, preferred, budget.stopper.ctrl_c)


def by_distance(problem: Problem, near: Nearby) -> Region:
    """Return the whole problem, with the near cities as its candidates."""
    return _region(problem, near.rows, None)


def by_alpha(problem: Problem, near: Nearby, order: Ints, budget: Budget) -> Region | None:
    """Return it with better candidates, which may include a tour's edges, if there is time."""
    n, penalty, areas = problem.tree.n, np.zeros(problem.n), problem.areas(budget.threads)
    seconds = _ASCENT_SHARE * budget.seconds_left() * min(len(areas), budget.threads)
    affordable = seconds / (n * _SECONDS_PER_CITY_AND_ROUND)
    if affordable < _FEWEST_ROUNDS or n < _SMALLEST_ASCENT:
        return None
    most = max(_MOST_ROUNDS // 3, min(_MOST_ROUNDS, _CITY_ROUNDS // n))
    rounds = int(min(most, max(_FEWEST_ROUNDS, _ROUNDS_TAKEN * affordable)))
    more = _MORE * (problem.tree.quadrant_axes == 3 or affordable > _AMPLE_ROUNDS)
    width, without_hub = min(_WIDTH + more, near.rows.shape[1]), order[order < n]

    def choose_in(area: slice) -> Ints:
        if budget.stop[0]:
            return near.rows[area, :width]
        ranked, penalty[area] = alpha_nearness.rank_candidates(
            problem.metric, near.rows, without_hub, area, rounds, budget.stop
        )
        around = _first_in_each_quadrant(problem, near, area)
        choices = [ranked[:, : _BY_ALPHA + more], around[:, ::-1], ranked[:, _BY_ALPHA:]]
        return spread.without_repeats(np.hstack(choices), width)

    rows = np.vstack(budget.each(choose_in, areas))
    return None if budget.stop[0] else _region(problem, rows, penalty)


def _region(problem: Problem, rows: Ints, penalty: Floats | None) -> Region:
    if problem.has_hub:
        rows = with_hub(new_candidates(rows)).cities.reshape(problem.n, -1)
    return new_region(problem.metric, rows, problem.fixed, penalty)


def _first_in_each_quadrant(problem: Problem, near: Nearby, area: slice) -> Ints:
    """Return them nearest first. The nearest of all stands in for an empty quadrant's."""
    if near.around is not None:
        return near.around[area]
    tree, rows = problem.tree, near.rows[area]
    quadrants = np.zeros(rows.shape, np.uint8)
    for values in tree.points.reshape(tree.n, -1).T[: tree.quadrant_axes]:
        quadrants = 2 * quadrants + (values[rows] > values[area, None])
    firsts = [(quadrants == quadrant).argmax(axis=1) for quadrant in range(1 << tree.quadrant_axes)]
    return np.take_along_axis(rows, np.sort(np.column_stack(firsts)), 1)
