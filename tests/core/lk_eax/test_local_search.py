"""The Lin-Kernighan moves and the annealing, against the length measured afresh."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given

from kswap.core.compiling.structs import ints
from kswap.core.geometry.distances import tour_length
from kswap.core.lk_eax.annealing.anneal import advance
from kswap.core.lk_eax.lin_kernighan.moves import apply_chain, find_chain
from kswap.core.lk_eax.region import Cooling, order_of
from kswap.core.tours.tour import FIXED
from tests.core.lk_eax.test_eax import region_of
from tests.core.lk_eax.test_parts import CASES
from tests.core.test_construction import GO_ON, problem_of
from tests.support import edges_of, random_instance


@numba.njit
def make_best_move(chain, arc):
    gain = find_chain(chain, arc)
    if gain > 0:
        apply_chain(chain, arc)
    return gain


def annealer(n, seed):
    """Start from a random tour whose first edge is fixed."""
    problem = problem_of(random_instance(n, seed))
    order = np.random.default_rng(seed).permutation(n).astype(np.int32)
    return region_of(problem, order[:2]).annealer(order, (4,), seed, GO_ON), order


@given(*CASES)
def test_the_gain_that_a_move_claims_is_the_gain_measured(n, seed):
    state, start = annealer(n, seed)
    tour, gains = state.tour, []
    for arc in filter(lambda arc: tour.cost[arc] != FIXED, range(2 * n)):
        before = tour_length(tour.metric, order_of(tour))
        gains.append(make_best_move(state.chain, arc))
        assert tour_length(tour.metric, order_of(tour)) == tour.length == before - gains[-1]
    assert sorted(order_of(tour)) == list(range(n))
    assert frozenset(start[:2].tolist()) in edges_of(order_of(tour))
    assert max(gains) > 0 or n < 12


@pytest.mark.parametrize("seed", range(5))
def test_a_cold_kick_is_undone_unless_it_gains_and_a_hot_one_is_kept(seed):
    state, start = annealer(1500, seed)
    advance(state, start, 0, 0.0)

    def lengths(temperature):
        for _ in range(150):
            advance(state, ints(0), 1, temperature)
            assert tour_length(state.tour.metric, order_of(state.tour)) == state.tour.length
            yield state.tour.length

    state.kicker.walk = 15
    cold = np.diff(list(lengths(0.0)))
    assert cold.max() == 0 > cold.min()
    assert np.diff(list(lengths(1e9))).max() > 0
    assert frozenset(start[:2].tolist()) in edges_of(order_of(state.tour))


def test_even_a_hot_cooling_returns_no_longer_a_tour():
    problem = problem_of(random_instance(500, 0))
    region = region_of(problem)
    tour = region.descended(problem.greedy(GO_ON), GO_ON)
    cooling = Cooling(kicks=300, seconds=math.inf, temperature=1e6, kick_sizes=(6,), seed=1)
    assert tour_length(problem.metric, region.anneal(order_of(tour), cooling, GO_ON)) <= tour.length
    assert cooling.done == 300
