"""Each part of the search for one-way costs, against a slow twin or the length measured afresh."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import kswap
from experiments import families
from kswap.core import problem
from kswap.core.geometry.cheapest_legs import cheapest_legs
from kswap.core.geometry.distances import lengths_between, tour_length
from kswap.core.graphs.assignment import assign, new_assignment
from kswap.core.lk_eax.one_way.auction import auction
from kswap.core.lk_eax.one_way.branching import optimal_tour
from kswap.core.lk_eax.one_way.doubling import doubled_tour, stops_of
from kswap.core.lk_eax.one_way.patching import patched
from tests.core.test_construction import GO_ON
from tests.support import from_city, optimum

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
    assert sorted(patched(matrix, state.successor, state.arriving * 1.0, GO_ON)) == list(range(n))


@pytest.mark.parametrize("family", ["random", "flow_shop", "disk", "overlaps", "tilted_max"])
def test_the_auction_comes_close_to_the_cheapest_assignment(family):
    matrix = families.FAMILIES[family](500, 2)
    no_loops = matrix + 10**9 * np.eye(500, dtype=int)
    successor, _ = auction(matrix, 10.0, GO_ON)
    assert sorted(successor) == list(range(500))
    least = no_loops[linear_sum_assignment(no_loops)].sum()
    assert least <= no_loops[range(500), successor].sum() <= 1.002 * least


def test_an_auction_with_no_time_still_patches_into_a_fair_tour():
    matrix = families.random(500, 2)
    order = patched(matrix, *auction(matrix, 0.0, GO_ON), np.ones(1, np.uint8))
    assert sorted(order) == list(range(500))
    assert matrix[order, np.roll(order, -1)].mean() < matrix.mean() / 10


@given(st.integers(8, 150), st.integers(0, 2**32), st.sampled_from([np.int64, float]))
def test_the_cheapest_legs_are_those_that_sorting_finds(n, seed, kind):
    random = np.random.default_rng(seed)
    matrix, (leaving, arriving) = random.integers(-9, 99, (n, n)), random.integers(0, 50, (2, n))
    legs = cheapest_legs(matrix.astype(kind), leaving * 1.0, arriving * 1.0, 5, False)
    reduced = matrix - leaving[:, None] - arriving + 999 * np.eye(n)
    for costs, listed in ((reduced, legs.heads), (reduced.T, legs.tails)):
        assert (np.take_along_axis(costs, listed, 1) == np.sort(costs)[:, :5]).all()


@given(*CASES)
def test_a_doubled_tour_gives_its_stops_back_in_their_direction(n, seed):
    stops = np.random.default_rng(seed).permutation(n)
    tour = np.roll(doubled_tour(stops), seed % (2 * n))
    assert from_city(stops_of(tour)) == from_city(stops_of(tour[::-1])) == from_city(stops)


@given(*CASES)
def test_mean_costs_measure_a_tour_there_and_back_but_the_split_stop_one_way(n, seed):
    random = np.random.default_rng(seed)
    matrix, order = random.integers(-50, 100, (n, n)), random.permutation(n)
    there, back = matrix[order, np.roll(order, -1)], matrix[np.roll(order, -1), order]
    assert tour_length(problem.with_mean_costs(matrix, None).metric, order) == (there + back).sum()
    path = np.r_[n, order[1:], order[0]]
    legs = lengths_between(problem.with_mean_costs(matrix, order[0]).metric, path[:-1], path[1:])
    assert legs.tolist() == [2 * there[0], *(there + back)[1:-1], 2 * there[-1]]


def test_patching_takes_the_cheapest_exchange():
    matrix = np.full((4, 4), 9)
    matrix[[0, 1, 2, 3, 1, 3], [1, 0, 3, 2, 2, 0]] = 1
    order = patched(matrix, np.array([1, 0, 3, 2], np.int32), np.zeros(4), GO_ON)
    assert matrix[order, np.roll(order, -1)].sum() == 4


@given(*CASES)
def test_a_doubled_tour_is_shorter_by_the_prices_and_two_of_a_kind_lie_far_apart(n, seed):
    random = np.random.default_rng(seed)
    matrix, prices = random.integers(-50, 100, (n, n)), random.integers(-30, 30, 2 * n)
    metric, order = problem.doubled(matrix, matrix.max(), prices).metric, random.permutation(n)
    both = doubled_tour(order)
    length = tour_length(metric, both)
    assert length == matrix[order, np.roll(order, -1)].sum() - prices.sum()
    of_a_kind = lengths_between(metric, both, np.roll(both, 2))
    assert of_a_kind.min() > (matrix - prices[0::2, None] - prices[1::2]).max()


def hills(n):
    points = np.random.default_rng(n).integers(0, 100_000, (n, 2))
    height = points[:, 0]
    return np.rint(cdist(points, points)).astype(int) + 2 * np.maximum(0, height - height[:, None])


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
