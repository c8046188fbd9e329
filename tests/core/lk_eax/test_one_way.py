"""Each part of the search for one-way costs, against a slow twin or the length measured afresh."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import kswap
from experiments.matrices import streets
from kswap.core import problem
from kswap.core.geometry.distances import lengths_between, tour_length
from kswap.core.graphs.assignment import assign, new_assignment
from kswap.core.lk_eax.one_way.branching import optimal_tour
from kswap.core.lk_eax.one_way.patching import patched
from kswap.core.lk_eax.one_way.prices import for_distances
from tests.core.test_construction import GO_ON
from tests.support import optimum

CASES = st.integers(4, 60), st.integers(0, 2**32)


@given(*CASES)
def test_the_assignment_is_the_cheapest_and_patches_into_a_tour(n, seed):
    matrix = np.random.default_rng(seed).integers(0, 100, (n, n))
    state = new_assignment(matrix, GO_ON)
    assign(state, 10**9)
    no_loops = matrix + 10**6 * np.eye(n, dtype=int)
    least = no_loops[linear_sum_assignment(no_loops)].sum()
    assert matrix[range(n), state.successor].sum() == least
    assert (no_loops - state.leaving[:, None] - state.arriving).min() == 0
    assert sorted(patched(matrix, state.successor)) == list(range(n))


def test_patching_takes_the_cheapest_exchange():
    matrix = np.full((4, 4), 9)
    matrix[[0, 1, 2, 3, 1, 3], [1, 0, 3, 2, 2, 0]] = 1
    order = patched(matrix, np.array([1, 0, 3, 2], np.int32))
    assert matrix[order, np.roll(order, -1)].sum() == 4


@given(*CASES)
def test_a_doubled_tour_is_shorter_by_the_prices_and_two_of_a_kind_lie_far_apart(n, seed):
    random = np.random.default_rng(seed)
    matrix, prices = random.integers(-50, 100, (n, n)), random.integers(-30, 30, 2 * n)
    metric, order = problem.doubled(matrix, prices).metric, random.permutation(n)
    both = np.column_stack([2 * order + 1, 2 * order]).ravel()
    length = tour_length(metric, both)
    assert length == matrix[order, np.roll(order, -1)].sum() - prices.sum()
    of_a_kind = lengths_between(metric, both, np.roll(both, 2))
    assert of_a_kind.min() > (matrix - prices[0::2, None] - prices[1::2]).max()


def hills(n):
    points = np.random.default_rng(n).integers(0, 100_000, (n, 2))
    height = points[:, 0]
    return np.rint(cdist(points, points)).astype(int) + 2 * np.maximum(0, height - height[:, None])


def test_roads_are_taken_as_distances_and_random_or_tolled_costs_are_not():
    roads, random = streets(300).astype(int), np.random.default_rng(0)
    assert len(set(for_distances(roads + 1000)[0::2])) == 1
    assert for_distances(roads + 1000)[0] > 1000
    assert for_distances(roads + random.integers(0, 3000, 300)) is None
    assert for_distances(random.integers(0, 1000, (300, 300))) is None


def test_hills_are_levelled():
    costs = hills(300)
    prices = for_distances(costs)
    level = costs - prices[0::2, None] - prices[1::2]
    assert np.abs(level - level.T).max() <= 4


def test_a_hilly_tour_is_as_short_as_that_of_the_mean_costs():
    costs = hills(400)
    one_way, two_way = (
        kswap.solve(kswap.Instance.from_matrix(matrix), iterations=3000, threads=1).length
        for matrix in (costs, (costs + costs.T) / 2)
    )
    assert one_way < 1.003 * two_way


@pytest.mark.parametrize("seed", range(20))
def test_branching_on_assignments_is_exact_or_gives_up(seed):
    costs = np.random.default_rng(seed).integers(-5, 30, (9, 9))
    root = new_assignment(costs, np.zeros(1, np.uint8))
    assign(root, 10**9)
    budget, first = SimpleNamespace(left=lambda: 1, count=lambda _: None), np.arange(9)
    for branches in (1, 10_000):
        order = optimal_tour(root, first, branches, budget)
        if order is not None or branches > 1:
            assert sorted(order) == list(first)
            assert costs[order, np.roll(order, -1)].sum() == optimum(costs)
