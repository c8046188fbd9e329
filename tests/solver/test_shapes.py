"""Shapes that are not uniform. `python -m experiments.shapes` is the longer form."""

from itertools import product

import numpy as np
import pytest

from experiments.shapes import FAMILIES, ROUTES, gap, instance_of
from kswap import Instance, solve
from kswap.core.lk_eax import symmetric_search
from kswap.core.lk_eax.small import small_search
from kswap.model.route import plan_route
from kswap.reduction.symmetric import reduce_symmetric
from tests.core.test_construction import GO_ON
from tests.support import matrix_of


@pytest.mark.parametrize(("seed", "case"), [*enumerate(product(FAMILIES, ROUTES))], ids=str)
def test_the_plain_search_finds_what_a_proof_does(seed, case):
    assert gap(*case, n=18 + seed % 9, seed=seed) < 1e-7


def shortest_convex_path(points, angles, start, end):
    """It never crosses itself, so it merges the two chains that lead from start to end."""
    ring = np.argsort(angles)
    ring = np.roll(ring, -ring.tolist().index(start))
    at = ring.tolist().index(end)
    left, right = points[ring[:at]], points[np.append(start, ring[:at:-1])]
    last = np.full((len(left), len(right), 2), np.inf)  # by the cities taken, and the last's chain
    last[0, 0] = 0
    for i, j in product(range(len(left)), range(len(right))):
        for chain, here in enumerate((left[i], right[j])):
            for to, ahead, row in ((0, left[i + 1 :], (i + 1, j)), (1, right[j + 1 :], (i, j + 1))):
                if len(ahead):
                    length = last[i, j, chain] + np.hypot(*(ahead[0] - here))
                    last[*row, to] = min(last[*row, to], length)
    return (last[-1, -1] + np.hypot(*(np.array([left[-1], right[-1]]) - points[end]).T)).min()


@pytest.mark.parametrize(("seed", "n"), [(3, 300), (2, 200), (10, 130), (5, 100)])
@pytest.mark.parametrize("limit", [{}, {"iterations": 300}])
def test_a_path_along_a_curve_takes_the_right_jumps(seed, n, limit):
    angles = 3 * np.random.default_rng(seed).random(n)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    result = solve(points, start=1, end=2, threads=1, **limit)
    assert result.length == pytest.approx(shortest_convex_path(points, angles, 1, 2), rel=1e-4)


@pytest.mark.parametrize("family", ["strip", "heavy tails", "clusters"])
def test_the_quick_path_is_as_good_as_a_population_on_odd_shapes(family):
    instances = [instance_of(family, 90, seed) for seed in range(6)]
    quick, thorough = (
        np.array([solve(instance, threads=1, **limit).length for instance in instances])
        for limit in ({}, {"iterations": 400})
    )
    assert (quick / thorough).mean() < 1.0001


@pytest.mark.parametrize(
    ("n", "options", "is_quick"),
    [
        (160, {}, True),
        (160, {"threads": None}, True),
        (160, {"threads": 2}, False),
        (161, {}, False),
        (50, {"open": True}, False),
        (50, {"iterations": 9}, False),
    ],
)
def test_which_search_runs(n, options, is_quick, monkeypatch):
    instance, ran = instance_of("uniform", n, 1), []
    options = {"threads": 1} | options
    solve(instance, **options)  # or the warm-up would count
    for module in (small_search, symmetric_search):

        def spy(*arguments, module=module, search=module.search):
            ran.append(module)
            return search(*arguments)

        monkeypatch.setattr(module, "search", spy)
    solve(instance, **options)
    assert ran == [small_search if is_quick else symmetric_search]


def test_a_matrix_with_many_tours_of_almost_one_length():
    points = np.random.default_rng(2).normal(size=(40, 2))
    instance = Instance.from_matrix(
        matrix_of(Instance.from_coordinates(points, metric="chebyshev"))
    )
    lengths = [solve(instance, threads=1, seed=seed).length for seed in range(10)]
    assert lengths == pytest.approx([solve(instance, prove=True).length] * 10, rel=1e-12)


@pytest.mark.parametrize(("n", "seed"), [(40, 7), (60, 11), (60, 19)])
def test_random_one_way_costs_get_their_optimum(n, seed):
    assert gap("one-way", "round", n, seed) == 0


def test_the_hub_of_a_path_is_in_no_list_of_the_papers_searches():
    instance = instance_of("uniform", 100, 1)
    problem, _ = reduce_symmetric(instance, plan_route(instance, is_open=True))
    assert problem.n == 101 and problem.candidates(80, 0, GO_ON).cities.max() == 99
