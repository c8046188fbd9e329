import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

from experiments.matrices import streets, towns
from kswap import InputError, Instance, load, solve
from kswap.core.lk_eax.one_way.asymmetry import asymmetry_of
from kswap.core.lk_eax.tuning import ONE_WAY
from kswap.model.route import plan_route
from kswap.reduction.reduced import reduce
from kswap.settings import Job, Method
from kswap.solver.searches import BY_NAME
from kswap.solver.searching import Searcher, reduce_for
from kswap.solver.warm_up import warm_up
from kswap.system.stopper import Stopper
from tests.support import matrix_of, optimum

ENDS = [{}, {"open": True}, {"open": True, "start": 1}, {"end": 0}, {"start": 1, "end": 0}]


def random_roads(n, seed, missing=0.0, is_directed=True):
    """Whole, real and negative costs in turn, with ties."""
    random = np.random.default_rng(seed)
    matrix = random.integers(-5 * (seed % 3 == 2), 30, (n, n)) / (1 + 6 * (seed % 3 == 1))
    matrix[random.random((n, n)) < missing] = np.inf
    matrix = matrix if is_directed else np.triu(matrix) + np.triu(matrix, 1).T
    return Instance.from_matrix(matrix)


@pytest.mark.parametrize("most_exact", [15, 1], ids=["exact", "search"])
@settings(max_examples=150)
@given(
    n=st.integers(2, 9),
    seed=st.integers(0, 10**6),
    missing=st.sampled_from([0, 0.3, 0.6]),
    is_directed=st.booleans(),
    ends=st.sampled_from(ENDS),
)
def test_small_cases_are_optimal(monkeypatch, most_exact, n, seed, missing, is_directed, ends):
    instance = random_roads(n, seed, missing, is_directed)
    limit = most_exact if instance.is_directed or n > 7 else 15
    monkeypatch.setitem(BY_NAME, "auto", replace(BY_NAME["auto"], exact_up_to=limit))
    best = optimum(matrix_of(instance), bool(ends), ends.get("start"), ends.get("end"))
    if best == math.inf:
        with pytest.raises(InputError, match="--revisit"):
            solve(instance, **ends)
        return
    result = solve(instance, threads=1, **ends)
    assert result.length == pytest.approx(best)
    assert result.tour[0] == ends.get("start", result.tour[0])
    assert result.tour[-1] == ends.get("end", result.tour[-1])


@pytest.mark.parametrize("threads", [1, 2])
def test_a_tsplib_instance_is_solved_whichever_way_it_is_written(tsplib, threads):
    instance = load(tsplib("ftv170"))
    order = np.random.default_rng(1).permutation(instance.n)
    turned = Instance.from_matrix(matrix_of(instance).T[np.ix_(order, order)])
    assert solve(instance, threads=threads).gap == 0
    assert solve(turned, threads=threads).length == 2755


def test_the_seed_fixes_the_result():
    instance = Instance.from_matrix(matrix_of(load("uniform-300")) + random_roads(300, 0).values)
    first, second = (solve(instance, iterations=300, threads=2) for _ in range(2))
    assert first.tour.tolist() == second.tour.tolist()


def searched(instance, iterations, initial=None, **ends):
    """Return the search's own tour and history, before `solve` has measured or mended them."""
    route = plan_route(instance, bool(ends), ends.get("start"), ends.get("end"))
    stopper, job = Stopper(iterations=iterations), Job(Method("auto"), seed=1)
    warm_up(job, instance)
    searcher = Searcher(reduce_for(job, instance, route, stopper), job, stopper)
    outcome = searcher.run(None if initial is None else route.close(initial))
    return route.present(outcome.cycle), stopper.history


@pytest.mark.parametrize("ends", ENDS)
def test_the_length_that_the_search_reports_is_that_of_its_tour(ends):
    instance = Instance.from_matrix(matrix_of(load("uniform-300")) + random_roads(300, 0).values)
    tour, history = searched(instance, 300, **ends)
    assert history[-1].length == instance.tour_length(tour, open=bool(ends)) < history[0].length


@pytest.mark.parametrize("ends", ENDS)
def test_an_initial_tour_keeps_its_direction(ends):
    instance = random_roads(60, 1)
    best = solve(instance, **ends)
    tour, history = searched(instance, 0, best.tour, **ends)
    assert history[0].length == pytest.approx(best.length)
    assert instance.tour_length(tour, open=bool(ends)) <= best.length + 1e-9


@pytest.mark.parametrize("n", [8, 40])
def test_fixed_edges_keep_their_direction(n):
    instance = replace(random_roads(n, 3), fixed_edges=np.array([[5, 2], [2, 7]], np.int32))
    tour = solve(instance).tour.tolist() * 2
    assert tour[tour.index(5) :][:3] == [5, 2, 7]


def test_the_papers_searches_point_to_lk():
    with pytest.raises(InputError, match=r"one-way.*lk"):
        solve(random_roads(5, 1), search="3-opt-f")


@pytest.mark.parametrize("is_directed", [False, True])
def test_a_hidden_cycle_is_found_in_a_sparse_graph(is_directed):
    random, n = np.random.default_rng(5), 300
    matrix, cycle = np.full((n, n), np.inf), random.permutation(n)
    matrix[cycle, np.roll(cycle, 1)] = matrix[range(n), random.permutation(n)] = 1
    matrix[range(n), random.permutation(n)] = 1
    assert (
        solve(Instance.from_matrix(matrix if is_directed else np.fmin(matrix, matrix.T))).length
        == n
    )


def test_a_missing_leg_beside_a_huge_one_costs_no_precision():
    matrix = random_roads(14, 1).values.copy()
    tour, best = solve(Instance.from_matrix(matrix)).tour, optimum(matrix)
    matrix[tour[0], tour[2]], matrix[tour[3], tour[7]] = 1e18, np.inf
    assert solve(Instance.from_matrix(matrix)).length == pytest.approx(best)


def test_a_stop_that_a_path_cannot_reach_is_named():
    matrix = np.ones((30, 30))
    matrix[:, 3] = np.nan
    instance = Instance.from_matrix(matrix, labels=[f"S{row}" for row in range(30)])
    assert solve(instance, open=True).tour[0] == 3
    with pytest.raises(InputError, match="arrives at S3"):
        solve(instance, open=True, start=0)


def test_no_tour_is_an_error_even_where_no_stop_is_to_blame():
    matrix = np.full((21, 21), np.inf)
    matrix[:11, :11] = matrix[10:, 10:] = 1  # two towns that share one stop
    with pytest.raises(InputError, match=r"was found.*--revisit"):
        solve(Instance.from_matrix(matrix))
    assert len(solve(Instance.from_matrix(matrix, revisit=True)).walk) == 23


@pytest.mark.parametrize("seed", range(4))
def test_a_tour_is_found_where_each_stop_has_two_ways_out(seed):
    random, n = np.random.default_rng(seed), 180
    matrix, cycle = np.full((n, n), np.inf), random.permutation(n)
    matrix[cycle, np.roll(cycle, 1)] = random.integers(1, 100, n)
    matrix[range(n), random.permutation(n)] = random.integers(1, 100, n)
    assert solve(Instance.from_matrix(matrix), threads=1).length < 100 * n


@pytest.mark.parametrize("seed", range(3))
def test_costs_hide_no_tour_in_a_sparse_graph(seed):
    random, n = np.random.default_rng(seed), 2000
    matrix, cycle = np.full((n, n), np.inf), random.permutation(n)
    tails = np.append(cycle, random.integers(n, size=n // 2))
    heads = np.append(np.roll(cycle, 1), random.integers(n, size=n // 2))
    matrix[tails, heads] = random.integers(1, 100, len(tails))
    result = solve(Instance.from_matrix(np.fmin(matrix, matrix.T)), iterations=50, threads=1)
    assert result.length < 100 * n
    assert result.iterations == 50


@pytest.mark.parametrize("is_directed", [False, True])
def test_revisiting_a_dense_matrix_gives_the_shortest_paths(is_directed):
    matrix = random_roads(530, 1, missing=0.3, is_directed=is_directed).values + 0.01
    instance = Instance.from_matrix(matrix, revisit=True)
    assert matrix_of(instance) == pytest.approx(dijkstra(matrix))
    assert instance.is_directed == is_directed


def suits_two_way(costs):
    instance = Instance.from_matrix(costs)
    reduced = reduce(instance, plan_route(instance), np.zeros(1, np.uint8), simplifies=True)
    return asymmetry_of(reduced.problem.matrix) < ONE_WAY.one_way.nearly_two_way


def test_only_nearly_symmetric_costs_suit_the_symmetric_search():
    near, toll = towns(300, 0.1), 10**6
    assert suits_two_way(near)
    assert suits_two_way(near + toll)
    assert not suits_two_way(streets(300))
    assert not suits_two_way(streets(300) + toll)
    assert asymmetry_of(np.zeros((300, 300), np.int64)) == 1


def test_nearly_symmetric_costs_keep_fixed_edges_and_miss_missing_legs():
    costs = towns(300, 0.02)
    costs[np.random.default_rng(1).random(costs.shape) < 0.02] = np.inf
    for fixed in ([[5, 200]], [[5, 200], [7, 100]]):
        instance = replace(Instance.from_matrix(costs), fixed_edges=np.array(fixed, np.int32))
        assert suits_two_way(instance.values)
        result = solve(instance, iterations=300, threads=1)
        following = dict(zip(result.tour, np.roll(result.tour, -1), strict=True))
        assert all(following[tail] == head for tail, head in fixed)
        assert result.length < np.inf
