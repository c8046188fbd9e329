"""The optimal tour of a handful of cities, by trying every order. It needs no compiling."""

from itertools import permutations

import numpy as np

from kswap.instances.instance import Instance
from kswap.search.route import Route, Rows

MOST_CITIES = 9


def best_cycle(instance: Instance, route: Route) -> Rows:
    rows, size = np.arange(instance.n), instance.n + route.has_hub
    matrix = np.zeros((size, size))
    matrix[: instance.n, : instance.n] = instance.distances(rows[:, None], rows[None, :])
    is_fixed = np.zeros((size, size), bool)
    is_fixed[tuple(route.fixed_edges.T)] = True
    is_fixed |= is_fixed.T
    orders = permutations(range(1, size))
    cycles = np.array([(0, *rest) for rest in orders if rest[:1] <= rest[-1:]], np.int8)
    edges = cycles, np.roll(cycles, -1, axis=1)
    held = is_fixed[edges].sum(axis=1)
    lengths = np.where(held == held.max(), matrix[edges].sum(axis=1), np.inf)
    return cycles[lengths.argmin()].astype(np.int64)
