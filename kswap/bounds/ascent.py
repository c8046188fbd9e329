"""The Held-Karp bound, for instances of any size.

A path through all cities is a spanning tree. A penalty on each city changes all paths alike but
not all trees, so the penalties climb to where the cheapest tree is dearest. They climb on a sparse
graph. Only trees over all edges give bounds, and their edges join that graph.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from kswap.bounds.record import Record
from kswap.core.ascent import FREE, ROUND_TRIP, climb, new_ascent
from kswap.core.bounds.whole_tree import whole_tree
from kswap.core.compiling.structs import Ints, Longs, longs
from kswap.core.distances import lengths_between
from kswap.core.forest import new_forest
from kswap.core.problem import Problem
from kswap.core.spanning import sparse_graph

_FIRST_STEP, _LAST_STEP = 0.3, 0.003
_WHOLE_TREES = 12  # in one ascent
_WIDTH = 6


def ascend(
    problem: Problem,
    slope: float,
    record: Record,
    seconds: float,
    most_steps: int,
    offer: Callable[[int], None],
) -> None:
    """Offer bounds in the problem's own units. The first is found however short the time is."""
    n, metric, route, began = problem.n, problem.metric, record.route, time.perf_counter()
    ends = [int(problem.city_of_row[row]) for row in (route.start, route.end) if row is not None]
    ends = [*ends, FREE, FREE][:2] if route.is_open else [ROUND_TRIP] * 2

    def at_ends(penalty: Longs) -> int:
        given = [city for city in ends if city != FREE]
        lowest = np.sort(np.partition(np.delete(penalty, given), 1)[:2])
        return sum([*penalty[given].tolist(), *lowest.tolist()][:2])

    def measure(factor: int, penalty: Longs, stop: np.ndarray) -> Ints | None:
        found = whole_tree(problem.tree, metric, slope, factor, penalty, stop)
        if found is None:
            return None
        edges, costs = found
        # A round trip is a tree and its own dearest edge, which is no cheaper than the tree's.
        last = at_ends(penalty) if route.is_open else int(costs.max())
        offer(-(-(sum(costs.tolist()) + last - 2 * sum(penalty.tolist())) // factor))
        return edges

    edges = measure(1, longs(n), np.zeros(1, np.uint8))
    tree_seconds = time.perf_counter() - began
    if edges is None or record.is_over or seconds < 4 * tree_seconds:
        return
    near = problem.candidates(_WIDTH, 1, record.stop).cities.reshape(n, -1)
    lengths = lengths_between(metric, *edges.T).astype(float)
    reach = lengths_between(metric, np.arange(n), near[:, min(2, near.shape[1] - 1)])
    ascent = new_ascent(edges, lengths, reach.astype(float), ends, record.stop)
    factor, penalty, steps = _factor(problem), np.zeros(n), 0

    def progress() -> float:
        spent = time.perf_counter() - began
        return max(steps / most_steps, spent / (seconds - 2 * tree_seconds))

    for stage in range(1, _WHOLE_TREES + 1):
        if record.is_over:
            return
        forest = new_forest(sparse_graph(metric, near, edges))
        forest.penalty[:] = penalty
        while (done := progress()) < stage / _WHOLE_TREES and not record.stop[0]:
            climb(ascent, forest, np.array([_FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** done]))
            steps += 1
        if (forest.penalty != penalty).any():
            penalty, before = forest.penalty, time.perf_counter()
            whole = np.clip(factor * penalty, -(2**59), 2**59).astype(np.int64)
            found = measure(factor, whole, record.stop)
            if found is not None:
                edges = np.unique(np.vstack([edges, found]), axis=0)
            tree_seconds = min(time.perf_counter() - before, seconds / 4)


def _factor(problem: Problem) -> int:
    """Return how much finer than the distances the penalties can be, with no overflow."""
    metric = problem.metric
    values = metric.matrix if len(metric.matrix) else metric.points
    longest = 3 * max(metric.radius, 10_000, float(values.max()) - min(0, float(values.min())))
    return 1 << max(0, min(10, 56 - math.ceil(math.log2(longest))))
