"""What a reduction must leave as it is, judged by SciPy's distances and by plain counting."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from kswap import Instance
from kswap.core.geometry.distances import lengths_between
from kswap.model.route import plan_route
from kswap.reduction.strokes import StrokeCities, with_fewest_turns
from kswap.reduction.symmetric import reduce_symmetric

RANDOM = np.random.default_rng(1)


@pytest.mark.parametrize("axes", [1, 2, 3, 4])
@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "chebyshev"])
def test_the_cores_distances_are_the_real_ones_scaled(metric, axes):
    points = RANDOM.normal(size=(9, axes))
    instance = Instance.from_coordinates(points, metric=metric)
    problem, scale = reduce_symmetric(instance, plan_route(instance))
    whole = lengths_between(problem.metric, *np.triu_indices(9, 1))
    real = pdist(points, "cityblock" if metric == "manhattan" else metric)
    assert np.ldexp(whole, -scale.shift) == pytest.approx(real, rel=1e-6)


@pytest.mark.parametrize("lacks_a_leg", [False, True])
def test_lengths_are_exact_only_if_no_leg_is_missing(lacks_a_leg):
    costs = 1.0 - np.eye(5)
    costs[0, 1] = costs[1, 0] = np.inf if lacks_a_leg else 3
    instance = Instance.from_matrix(costs)
    assert reduce_symmetric(instance, plan_route(instance))[1].is_narrowed == lacks_a_leg


@pytest.mark.parametrize("last", range(1, 6))
def test_a_first_tour_of_strokes_keeps_each_once_and_gets_its_ends(last):
    cities = StrokeCities(Instance.from_strokes(*RANDOM.random((2, 6, 2))))
    for route in cities.routes(True, 0, last):
        tour = cities.tour_of_cities(RANDOM.permutation(6), route)
        assert sorted(tour) == list(range(12)) and (tour[0], tour[-1]) == (route.start, route.end)


def test_a_path_is_drawn_backwards_if_that_turns_fewer_strokes():
    strokes = Instance.from_strokes([[0, 0], [2, 0], [4, 0]], [[1, 0], [3, 0], [5, 0]])
    tour, turns = with_fewest_turns(strokes, np.array([2, 1, 0]), np.ones(3, bool), True, True)
    assert tour.tolist() == [0, 1, 2] and not turns.any()
