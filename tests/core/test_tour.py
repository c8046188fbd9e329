import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from kswap.core.compiling.structs import ints
from kswap.core.tours.tour import (
    flip,
    load,
    new_tour,
    predecessor,
    steps_between,
    store,
    successor,
    undo,
)
from kswap.model.route import plan_route
from kswap.reduction.symmetric import reduce_symmetric
from tests.support import from_city, random_instance


@numba.njit
def change(tour, first, last):
    if first < 0:
        undo(tour)
    else:
        flip(tour, first, last)
    city = max(first, 0)
    return successor(tour, city), predecessor(tour, city), steps_between(tour, city, last)


@given(st.integers(3, 500), st.integers(0, 2**32), st.booleans())
def test_flips_and_undo_match_a_plain_list(n, seed, plain_array):
    instance, random = random_instance(n, seed), np.random.default_rng(seed)
    problem, _ = reduce_symmetric(instance, plan_route(instance))
    tour, order = new_tour(problem.metric, problem.fixed, plain_array, journal=200), ints(n)
    plain = original = random.permutation(n).tolist()
    load(tour, np.array(plain, np.int32), ints(n))
    for _ in range(120):
        first, size = int(random.integers(n)), int(random.integers(1, n))
        plain = from_city(plain, first)
        last = plain[size - 1]
        plain = from_city(plain[:size][::-1] + plain[size:], first)
        assert change(tour, first, last) == (plain[1], plain[-1], plain.index(last))
        store(tour, order)
        assert from_city(order, first) == plain
    assert tour.length == instance.tour_length(problem.row_of_city[order])
    assert tour.segments.count <= (1 if plain_array else 8 + 2 * n**0.5)
    change(tour, -1, 0)
    store(tour, order)
    assert from_city(order) == from_city(original)
