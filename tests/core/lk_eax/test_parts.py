import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from kswap.core.geometry.distances import tour_length
from kswap.core.graphs.forest import grow, new_forest
from kswap.core.graphs.spanning import sparse_graph
from kswap.core.lk_eax.annealing.partition_crossover import merge
from kswap.core.lk_eax.candidates import alpha_nearness
from tests.core.test_construction import GO_ON, problem_of
from tests.support import edges_of, matrix_of, random_instance

CASES = st.integers(8, 120), st.integers(0, 2**32)


def scrambled(order, random, flips):
    order = order.copy()
    for _ in range(flips):
        low = random.integers(len(order))
        high = low + random.integers(2, 6 if random.random() < 0.7 else len(order))
        order[low:high] = order[low:high][::-1].copy()
    return order


@given(*CASES, st.integers(0, 12))
def test_a_merged_tour_is_made_of_its_parents_and_no_longer(n, seed, flips):
    problem, random = problem_of(random_instance(n, seed)), np.random.default_rng(seed)
    first, second = (scrambled(problem.greedy(GO_ON), random, flips) for _ in range(2))
    child = merge(problem.metric, first, second)
    assert sorted(child) == list(range(n))
    assert (
        edges_of(first) & edges_of(second) <= edges_of(child) <= edges_of(first) | edges_of(second)
    )
    assert tour_length(problem.metric, child) <= min(
        tour_length(problem.metric, p) for p in (first, second)
    )


def test_merging_takes_the_better_part_of_each_parent():
    angles = np.arange(30) * 2 * np.pi / 30
    instance = random_instance(30, 0)
    instance.values[:] = 1000 * np.column_stack([np.cos(angles), np.sin(angles)])
    problem = problem_of(instance)
    first, second = problem.city_of_row.copy(), problem.city_of_row.copy()
    first[[3, 4]], second[[20, 21]] = first[[4, 3]], second[[21, 20]]
    assert edges_of(merge(problem.metric, first, second)) == edges_of(problem.city_of_row)


@given(*CASES, st.sampled_from([0, 1, 300]))
def test_the_forest_grows_into_a_minimum_spanning_tree(n, seed, spread):
    problem, random = problem_of(random_instance(n, seed)), np.random.default_rng(seed)
    lists, order = problem.candidates(3, 0, GO_ON).cities.reshape(n, -1), problem.greedy(GO_ON)
    forest = new_forest(
        sparse_graph(problem.metric, lists, np.column_stack([order[1:], order[:-1]]))
    )
    forest.length[:] //= 100  # for ties
    forest.penalty[:] = random.integers(-spread, spread + 1, n)
    grow(forest)
    a, b = forest.ends.reshape(-1, 2).T
    weights = forest.length + forest.penalty[a] + forest.penalty[b] + 1000
    chosen = coo_array((weights[forest.tree], (a[forest.tree], b[forest.tree])), (n, n))
    assert connected_components(chosen)[0] == 1
    assert chosen.sum() == minimum_spanning_tree(coo_array((weights, (a, b)), (n, n))).sum()


def test_support_is_the_share_of_the_ascents_trees_that_held_an_edge():
    problem, rows = problem_of(random_instance(14, 3)), np.arange(14)
    everyone = np.array([np.delete(rows, city) for city in rows], np.int32)
    graph = sparse_graph(problem.metric, everyone, np.zeros((0, 2), np.int32))
    _, shares = alpha_nearness.ascend(graph, np.full(14, 200.0), np.full(9, 0.25), GO_ON)
    assert shares.sum() == pytest.approx(13)  # as in each of the trees
    assert 0 < shares.min() < shares.max() == 1


def test_edges_rank_by_what_forcing_them_adds_to_the_spanning_tree():
    instance = random_instance(14, 3)
    problem, rows = problem_of(instance), np.arange(14)
    everyone = np.array([np.delete(rows, city) for city in rows], np.int32)
    graph = sparse_graph(problem.metric, everyone, np.zeros((0, 2), np.int32))
    alpha_nearness.ascend(graph, np.full(14, 200.0), np.geomspace(0.25, 0.08, 5), GO_ON)
    ranked, added = alpha_nearness.alpha_nearest(graph, 13), np.zeros((14, 14))
    assert graph.penalty.any()
    weights = matrix_of(instance)[np.ix_(problem.row_of_city, problem.row_of_city)] + 10_000
    weights = np.triu(weights + graph.penalty + graph.penalty[:, None], 1)
    for a, b in zip(*np.triu_indices(14, 1), strict=True):
        forced = weights.copy()
        forced[a, b] = 1
        added[a, b] = added[b, a] = (
            minimum_spanning_tree(forced).sum()
            - 1
            + weights[a, b]
            - minimum_spanning_tree(weights).sum()
        )
    assert (np.sort(ranked) == everyone).all()
    assert (np.diff(np.take_along_axis(added, ranked, 1)) > -1e-6).all()
