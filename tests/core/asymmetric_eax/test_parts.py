"""Each part of the asymmetric search, against a slow twin or the length measured afresh."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from kswap.core.asymmetric_eax.assignment import assign, new_assignment
from kswap.core.asymmetric_eax.branching import optimal_tour
from kswap.core.asymmetric_eax.crossover import cross, new_breeder, publish
from kswap.core.asymmetric_eax.legs import new_legs, order_of, successors_of, tour_length
from kswap.core.asymmetric_eax.patching import patched
from kswap.core.asymmetric_eax.segment_exchange import improve, new_exchanger
from kswap.core.asymmetric_eax.tuning import TUNED
from kswap.core.control.edge_entropy import new_edge_counts
from tests.core.test_construction import GO_ON
from tests.support import optimum

CASES = st.integers(4, 60), st.integers(0, 2**32)


def case(n, seed):
    random = np.random.default_rng(seed)
    matrix = random.integers(0, 100, (n, n))
    return matrix, new_legs(matrix, np.zeros(n, np.int64), TUNED, GO_ON), random


@given(*CASES)
def test_the_assignment_is_the_cheapest_and_patches_into_a_tour(n, seed):
    matrix, legs, _ = case(n, seed)
    state = new_assignment(matrix, GO_ON)
    assign(state, 10**9)
    no_loops = matrix + 10**6 * np.eye(n, dtype=int)
    least = no_loops[linear_sum_assignment(no_loops)].sum()
    assert matrix[range(n), state.successor].sum() == least
    assert (no_loops - state.leaving[:, None] - state.arriving).min() == 0
    assert sorted(patched(legs, state.successor)) == list(range(n))


@pytest.mark.parametrize("seed", range(20))
def test_no_segment_exchange_gains_once_descents_stop_gaining(seed):
    """With 10 cities, every city is a candidate."""
    _, legs, random = case(10, seed)
    state, length = new_exchanger(legs, seed, 4, GO_ON), np.inf
    state.order[:] = random.permutation(10)
    while tour_length(legs, state.order) < length:
        length = tour_length(legs, state.order)
        improve(state, 0)
    for cuts in combinations(range(10), 3):
        first, second, third, rest = np.split(state.order, cuts)
        assert tour_length(legs, np.concatenate([first, third, second, rest])) >= length


@given(*CASES)
def test_exchanges_gain_what_they_claim_and_kicks_never_lose(n, seed):
    _, legs, random = case(n, seed)
    state = new_exchanger(legs, seed, 4, GO_ON)
    state.order[:] = random.permutation(n)
    before = tour_length(legs, state.order)
    improve(state, 0)
    descended = tour_length(legs, state.order)
    assert descended == before + state.added
    improve(state, 30)
    assert sorted(state.order) == list(range(n))
    assert tour_length(legs, state.order) <= descended


@given(*CASES, st.sampled_from([0.0, 5.0]))
def test_a_crossing_leaves_a_tour_that_is_shorter_by_its_gain(n, seed, temperature):
    _, legs, random = case(n, seed)
    tours = [successors_of(random.permutation(n).astype(np.int32)) for _ in range(6)]
    counts, published = new_edge_counts(n), [np.full(n, -1, np.int32) for _ in tours]
    for tour, successors in zip(tours, published, strict=True):
        publish(counts, tour, successors)
    breeder, all_gained = new_breeder(counts, legs, 20.0, GO_ON), 0
    for index in list(range(6)) * 3:
        before = tour_length(legs, order_of(tours[index]))
        gain, _ = cross(breeder, tours[index], published[(index + 1) % 6], temperature, seed)
        publish(counts, tours[index], published[index])
        assert sorted(order_of(tours[index])) == list(range(n))
        assert tour_length(legs, order_of(tours[index])) == before - gain <= before
        all_gained += gain
    assert np.array_equal(published, tours)
    assert (counts.counts.reshape(n, -1).sum(axis=1) == len(tours)).all()
    assert all_gained or n < 10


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
