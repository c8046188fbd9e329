import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kswap import Instance, load
from kswap.core.geometry.candidates import nearest_rows
from kswap.core.geometry.distances import lengths_between
from kswap.core.iterated_k_opt.greedy_draw import drawn_greedy
from kswap.core.lk_eax.candidates.alpha_nearness import rank_candidates
from kswap.model.route import plan_route
from kswap.reduction.symmetric import reduce_symmetric
from tests.core import twins
from tests.support import METRICS, matrix_of, random_instance

GO_ON = np.zeros(1, np.uint8)
CASES = st.integers(2, 150), st.integers(0, 2**32), st.sampled_from([1, 4, 30, 10_000])


def problem_of(instance):
    return reduce_symmetric(instance, plan_route(instance))[0]


def lists_of(problem, width, per_quadrant=0):
    cities = problem.candidates(width, per_quadrant, GO_ON).cities.reshape(problem.n, -1)
    return problem.row_of_city[cities[problem.city_of_row]]


@given(*CASES)
def test_greedy_matches_sorted_edges(n, seed, side):
    instance = random_instance(n, seed, side=side)
    problem = problem_of(instance)
    order = problem.row_of_city[problem.greedy(GO_ON)]
    assert order.tolist() == twins.greedy(twins.squares(instance.values))


@given(st.integers(4, 60), st.integers(0, 2**32), st.sampled_from([4, 30, 10_000]))
def test_a_greedy_draw_matches_edges_sorted_by_rounded_length_and_by_lot(n, seed, side):
    instance = random_instance(n, seed, side=side)
    problem = problem_of(instance)
    order = problem.row_of_city[drawn_greedy(problem, seed, GO_ON)].tolist()
    salt = int(twins.SplitMix(~seed % 2**63).fraction() * 2**53)
    lots = [[twins.SplitMix(salt + a * n + b).fraction() for b in range(n)] for a in range(n)]
    assert twins.greedy(matrix_of(instance) + np.array(lots)) in (order, order[::-1])


def test_greedy_draws_vary_their_ties_and_their_direction():
    def draws(side):
        problem = problem_of(random_instance(40, 1, side=side))
        return {tuple(drawn_greedy(problem, seed, GO_ON)) for seed in range(20)}

    forward, backward = draws(side=10**7)  # nothing ties
    assert forward == backward[::-1]
    assert len(draws(side=12)) == 20


@given(*CASES, st.sampled_from([1, 5, 80]))
def test_candidates_match_sorting_with_ties_by_number(n, seed, side, width):
    instance = random_instance(n, seed, side=side)
    expected = twins.nearest(twins.squares(instance.values), width)
    assert lists_of(problem_of(instance), width).tolist() == expected


@given(st.integers(9, 120), *CASES[1:])
def test_quadrant_lists_hold_the_two_nearest_of_each_quadrant(n, seed, side):
    instance = random_instance(n, seed, side=side)
    points, ranked = instance.values, twins.nearest(twins.squares(instance.values), n)
    for city, found in enumerate(lists_of(problem_of(instance), 8, 2).tolist()):
        quadrant = (points > points[city]) @ (1, 2)
        wanted = [b for q in range(4) for b in [b for b in ranked[city] if quadrant[b] == q][:2]]
        wanted = list(dict.fromkeys(wanted + ranked[city]))[:8]
        assert found == sorted(wanted, key=ranked[city].index)


def test_quadrants_on_the_globe_are_those_of_a_map():
    offsets = np.random.default_rng(1).uniform(-0.01, 0.01, (80, 2))
    flat = problem_of(Instance.from_coordinates(offsets * (1, 0.5)))  # cos(60 degrees) is 0.5
    globe = problem_of(Instance.from_lat_lon(offsets + np.array([60, 130])))
    assert (lists_of(globe, 4, 1) == lists_of(flat, 4, 1)).mean() > 0.98


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", [1, 2])
def test_each_metric_has_the_right_distances_and_candidates(metric, seed):
    instance = random_instance(90, seed, metric)
    problem, scale = reduce_symmetric(instance, plan_route(instance))
    expected = matrix_of(instance)
    a, b = np.triu_indices(90, 1)
    found = lengths_between(problem.metric, problem.city_of_row[a], problem.city_of_row[b])
    np.testing.assert_allclose(found / 2.0**scale.shift, expected[a, b], rtol=1e-10, atol=1e-10)
    listed = np.take_along_axis(expected, lists_of(problem, 10), 1)
    np.fill_diagonal(expected, np.inf)
    np.testing.assert_allclose(listed, np.sort(expected)[:, :10], rtol=1e-12)


def test_areas_cover_the_cities_and_give_the_candidates_of_the_whole():
    instance = load("clustered-20000")
    problem = reduce_symmetric(instance, plan_route(instance))[0]
    stop, whole, areas = np.zeros(1, np.uint8), slice(0, instance.n), problem.areas(threads=2)
    assert areas == [slice(0, 10_000), slice(10_000, 20_000)]
    assert problem.areas(threads=1) == [whole]
    rows = nearest_rows(problem.tree, 10, 2, stop, whole)
    assert (np.vstack([nearest_rows(problem.tree, 10, 2, stop, a) for a in areas]) == rows).all()

    def best_three(area):
        order, steps = problem.greedy(stop), np.geomspace(0.25, 0.04, 10)
        ranked, *_ = rank_candidates(problem.metric, rows, order, area, steps, stop)
        return np.sort(ranked[:, :3])

    by_area = np.vstack([best_three(area) for area in areas])
    assert (by_area != np.arange(instance.n)[:, None]).all()
    assert (by_area == best_three(whole)).all(axis=1).mean() > 0.9
