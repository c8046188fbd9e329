"""Strokes as cities. A stroke that may turn is two cities joined by a fixed edge.

Stroke i starts at city 2i and ends at city 2i + 1. Every tour of those cities is longer than its
travel by the same amount, the strokes' own lengths. A stroke that keeps its direction is one city
with one-way costs.
"""

import math
from itertools import product

import numpy as np

from kswap.errors import InputError
from kswap.model.instance import InstanceData, Turns
from kswap.model.matrix import blocks
from kswap.model.metrics import DISTANCES
from kswap.model.route import Route, Rows, plan_route

_ROUNDING = 1e-12  # of the largest coordinate


class StrokeCities:
    def __init__(self, strokes: InstanceData) -> None:
        assert strokes.stroke_ends is not None
        self.strokes, rows = strokes, np.arange(strokes.n)
        self._may_turn = not strokes.keeps_direction
        if self._may_turn:
            points = np.stack([strokes.values, strokes.stroke_ends], axis=1)
            self.cities = InstanceData(
                strokes.name,
                strokes.metric,
                points.reshape(2 * strokes.n, -1),
                fixed_edges=np.arange(2 * strokes.n, dtype=np.int32).reshape(-1, 2),
            )
            self.drawn_length = math.fsum(strokes.distances(rows, rows).tolist())
        else:
            matrix = np.empty((strokes.n, strokes.n))
            for block in blocks(matrix):
                matrix[block] = strokes.distances(rows[block, None], rows)
            np.fill_diagonal(matrix, 0.0)
            self.cities = InstanceData(strokes.name, "matrix", matrix)
            self.drawn_length = 0.0

    def routes(self, is_open: bool, first: int | None, last: int | None) -> list[Route]:
        """Return a route over the cities for each way to draw a path's given first and last."""
        if first is not None and first == last and self.strokes.n > 1:
            raise InputError(
                "a path cannot start and end in one stroke; for a round trip, give no end"
            )
        is_open = is_open or last is not None
        ways = product(self._ends_of(first), self._ends_of(last if self.strokes.n > 1 else None))
        routes = [plan_route(self.cities, is_open, *ends) for ends in ways]
        return routes if is_open else routes[:1]

    def _ends_of(self, stroke: int | None) -> list[int | None]:
        """Return the cities at which a path may begin or finish with this stroke."""
        if stroke is None or not self._may_turn:
            return [stroke]
        is_dot = not self.strokes.distances(stroke, stroke)
        return [2 * stroke] if is_dot else [2 * stroke, 2 * stroke + 1]

    def tour_of_cities(self, tour: Rows, route: Route) -> Rows:
        """Return the cities that draw the strokes in this order, each its best way."""
        is_open = route.is_open
        first, last = (route.start, route.end) if is_open else (None, None)
        if not self._may_turn:
            return tour
        if first is not None:
            tour = np.roll(tour, -int(np.argmax(tour == first // 2)))
        if last is not None:
            tour = np.append(tour[tour != last // 2], last // 2)
        turns = best_turns(self.strokes, tour, is_open)
        if first is not None:
            turns[0] = first % 2 == 1
        if last is not None:
            turns[-1] = last % 2 == 0
        return np.column_stack([2 * tour + turns, 2 * tour + ~turns]).ravel()

    def tour_of_strokes(self, cities: Rows) -> tuple[Rows, Turns]:
        """Return the order of the strokes, and which of them are drawn from their ends."""
        if not self._may_turn:
            return cities, np.zeros(len(cities), bool)
        if cities[0] // 2 != cities[1] // 2:  # a round trip that draws its first stroke last
            cities = np.append(cities[0], cities[:0:-1])
        return cities[::2] // 2, cities[::2] % 2 == 1


def best_turns(strokes: InstanceData, tour: Rows, is_open: bool) -> Turns:
    """Choose the direction of each stroke in a given order, by dynamic programming."""
    ends = strokes.drawn(
        tour, np.zeros(len(tour), bool)
    )  # by whether it is turned: where it begins
    measure = DISTANCES[strokes.metric]
    # By position, and by whether that stroke and the next are turned: the travel between them.
    travel = np.array(
        [[measure(ends[1 - a], np.roll(ends[b], -1, axis=0)) for b in (0, 1)] for a in (0, 1)]
    ).transpose(2, 0, 1)
    if is_open:
        travel[-1] = 0.0
    steps = travel.tolist()
    return np.array(min(_turns_from(first, steps) for first in (0, 1))[1], bool)


def _turns_from(first: int, steps: list[list[list[float]]]) -> tuple[float, list[int]]:
    """Return the least travel all the way round, and its turns, given the first stroke's."""
    straight, turned = (math.inf, 0.0) if first else (0.0, math.inf)
    came_from = []
    for from_straight, from_turned in steps:
        options = [(straight + from_straight[to], turned + from_turned[to]) for to in (0, 1)]
        came_from.append([int(by_turned < by_straight) for by_straight, by_turned in options])
        straight, turned = map(min, options)
    turns = [first]
    for choices in reversed(came_from):
        turns.append(choices[turns[-1]])
    return turned if first else straight, turns[:0:-1]


def with_fewest_turns(
    strokes: InstanceData, tour: Rows, turns: Turns, is_open: bool, may_reverse: bool
) -> tuple[Rows, Turns]:
    """Undo each turn that saves no travel. It would change the side on which a cutter cuts."""
    ways = [(tour, turns)]
    if may_reverse:  # the same travel, backwards. A round trip keeps its first stroke.
        back = np.roll(np.arange(len(tour))[::-1], int(not is_open))
        ways.append((tour[back], ~turns[back]))
    ways = [(order, _needed_turns(strokes, order, turned, is_open)) for order, turned in ways]
    return min(ways, key=lambda way: int(way[1].sum()))


def _needed_turns(strokes: InstanceData, tour: Rows, turns: Turns, is_open: bool) -> Turns:
    measure, n = DISTANCES[strokes.metric], len(tour)
    turns, places = turns.copy(), np.arange(n)
    # A loop's two ends may differ in their last digits.
    noise = _ROUNDING * float(np.abs(strokes.values).max())
    # Neighbours must not be undone at once, so they take turns in three groups.
    groups = np.where(places == n - 1, 2, places % 2)
    turned = n + 1
    while turned > (turned := int(turns.sum())):
        for group in range(3):
            firsts, lasts = strokes.drawn(tour, turns)
            at = np.flatnonzero(turns & (groups == group))
            before, after = lasts[at - 1], firsts[(at + 1) % n]
            arriving = measure(before, lasts[at]) - measure(before, firsts[at])
            leaving = measure(firsts[at], after) - measure(lasts[at], after)
            if is_open or n == 1:
                arriving[at == 0] = leaving[at == n - 1] = 0.0
            turns[at[arriving + leaving <= noise]] = False
    return turns
