"""The Held-Karp bound (Held and Karp, 1971), for instances of any size.

The subgradient ascent of `subgradient.py` runs on a sparse graph, which is quick. But only a
minimum 1-tree over all edges gives a true bound, so one is found from time to time, and its edges
join that graph.
"""

import math
from collections.abc import Callable

import numpy as np

from kswap.bounds.best_known import BestKnown
from kswap.core.bounds.full_spanning_tree import full_spanning_tree
from kswap.core.compiling.structs import Ints, Longs, longs
from kswap.core.geometry.distances import lengths_between
from kswap.core.graphs.forest import new_forest
from kswap.core.graphs.spanning import sparse_graph
from kswap.core.graphs.subgradient import FREE, ROUND_TRIP, climb, new_ascent
from kswap.core.problem import Problem

_FIRST_STEP, _LAST_STEP = 0.3, 0.003  # of the usual edge at each city
_WHOLE_TREES = 12  # in one ascent
_WIDTH = 6  # neighbours of each city in the sparse graph
_ALWAYS_TAKEN = -1e300  # the length that a fixed edge has there


def ascend(
    problem: Problem,
    slope: float,
    best_known: BestKnown,
    seconds: float,
    most_steps: int,
    offer: Callable[[int], None],
) -> None:
    """Offer bounds in the problem's own units. The first is found however short the time is."""
    n, metric, route, clock = problem.n, problem.metric, best_known.route, best_known.stopper
    began = clock.seconds
    ends = [int(problem.city_of_row[row]) for row in (route.start, route.end) if row is not None]
    ends = [*ends, FREE, FREE][:2] if route.is_open else [ROUND_TRIP] * 2

    fixed = problem.fixed[: max(0, n - 2)]  # the tree needs at least one free edge

    def at_ends(penalty: Longs) -> int:
        given = [city for city in ends if city != FREE]
        lowest = np.sort(np.partition(np.delete(penalty, given), 1)[:2])
        return sum([*penalty[given].tolist(), *lowest.tolist()][:2])

    def measure(factor: int, penalty: Longs, stop: np.ndarray) -> Ints | None:
        found = full_spanning_tree(problem.tree, metric, slope, factor, penalty, fixed, stop)
        if found is None:
            return None
        edges, costs = found
        # A round trip is a tree and its dearest free edge, which is no cheaper than the tree's.
        last = at_ends(penalty) if route.is_open else int(costs[len(fixed) :].max())
        offer(-(-(sum(costs.tolist()) + last - 2 * sum(penalty.tolist())) // factor))
        return edges

    edges = measure(1, longs(n), np.zeros(1, np.uint8))
    tree_seconds = clock.seconds - began
    if edges is None or best_known.is_over or seconds < 4 * tree_seconds:
        return
    near = problem.candidates(_WIDTH, 1, best_known.stopper.flag).cities.reshape(n, -1)
    lengths = lengths_between(metric, *edges.T).astype(float)
    lengths[: len(fixed)] = min(0.0, lengths.min())  # their ends belong together
    spacing = lengths_between(metric, np.arange(n), near[:, min(2, near.shape[1] - 1)])
    ascent = new_ascent(edges, lengths, spacing.astype(float), ends, best_known.stopper.flag)
    factor, penalty, steps = _factor(problem), np.zeros(n), 0

    def progress() -> float:
        spent = clock.seconds - began
        return max(steps / most_steps, spent / (seconds - 2 * tree_seconds))

    for stage in range(1, _WHOLE_TREES + 1):
        if best_known.is_over:
            return
        forest = new_forest(sparse_graph(metric, near, edges))
        forest.penalty[:] = penalty
        is_fixed = np.isin(forest.ends.reshape(-1, 2) @ (n, 1), np.sort(fixed) @ (n, 1))
        forest.length[is_fixed] = _ALWAYS_TAKEN
        while (done := progress()) < stage / _WHOLE_TREES and not best_known.stopper.is_stopped:
            climb(ascent, forest, np.array([_FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** done]))
            steps += 1
        if (forest.penalty != penalty).any():
            penalty, before = forest.penalty, clock.seconds
            whole = np.clip(factor * penalty, -(2**59), 2**59).astype(np.int64)
            found = measure(factor, whole, best_known.stopper.flag)
            if found is not None:
                edges = np.unique(np.vstack([edges, found]), axis=0)
            tree_seconds = min(clock.seconds - before, seconds / 4)


def _factor(problem: Problem) -> int:
    """Return how much finer than the distances the penalties can be, with no overflow."""
    metric = problem.metric
    values = metric.matrix if len(metric.matrix) else metric.points
    longest = 3 * max(metric.radius, 10_000, float(values.max()) - min(0, float(values.min())))
    return 1 << max(0, min(10, 56 - math.ceil(math.log2(longest))))
