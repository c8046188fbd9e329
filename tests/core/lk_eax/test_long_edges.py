import numpy as np
import pytest

import kswap
from kswap.core import problem as problems
from kswap.core.geometry.distances import PLANE, lengths_between, tour_length
from kswap.core.lk_eax.long_edges import rejoined
from tests.core.lk_eax.test_eax import region_of
from tests.core.test_construction import GO_ON
from tests.support import edges_of

N = 3000
NONE_FIXED = np.zeros((0, 2), np.int32)


def clustered(as_matrix=False, hub=False, fixed=NONE_FIXED):
    points = kswap.load(f"clustered-{N}").coordinates
    if not as_matrix:
        return problems.from_points(PLANE, points, 1.0, fixed, hub)
    matrix = np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int64)
    return problems.from_matrix(np.pad(matrix, (0, int(hub))), np.arange(N), fixed)


@pytest.mark.parametrize("as_matrix", [False, True])
@pytest.mark.parametrize("hub", [False, True])
def test_it_shortens_a_greedy_tour_and_removes_only_long_edges(as_matrix, hub):
    problem = clustered(as_matrix, hub)
    greedy = problem.greedy(GO_ON)
    order = rejoined(region_of(problem), problem.tree, greedy, 1, GO_ON)
    assert sorted(order) == list(range(problem.n))
    assert tour_length(problem.metric, order) < 0.99 * tour_length(problem.metric, greedy)
    legs = lengths_between(problem.metric, greedy, np.roll(greedy, 1))
    removed = np.array([list(edge) for edge in edges_of(greedy) - edges_of(order)])
    assert lengths_between(problem.metric, *removed.T).min() > np.quantile(legs, 0.98)


@pytest.mark.parametrize("shift", [0, 1])  # a fixed edge may close the list of cities
def test_it_keeps_fixed_edges_though_they_are_the_longest(shift):
    problem = clustered(fixed=np.arange(20, dtype=np.int32).reshape(-1, 2))
    greedy = problem.greedy(GO_ON)
    greedy = np.roll(greedy, -shift - greedy.tolist().index(problem.fixed[0, 0]))
    order = rejoined(region_of(problem, problem.fixed), problem.tree, greedy, 1, GO_ON)
    assert {frozenset(edge) for edge in problem.fixed.tolist()} <= edges_of(order)
    assert tour_length(problem.metric, order) < tour_length(problem.metric, greedy)
