import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree

from kswap import InputError, Instance, load, solve
from kswap.bounds import dynamic_programming, without_lp
from kswap.bounds.best_known import BestKnown
from kswap.bounds.certify import certify
from kswap.core.bounds.full_spanning_tree import full_spanning_tree
from kswap.model.route import plan_route, tour_fault
from kswap.reduction.symmetric import reduce_symmetric
from kswap.solver import bounding
from kswap.system.stopper import Stopper
from tests.solver.test_one_way import ENDS, random_roads
from tests.support import METRICS, kswap, matrix_of, optimum, random_instance


@pytest.fixture(autouse=True)
def no_dynamic_programming(monkeypatch):
    """It would prove these small cases whatever the LP does."""
    monkeypatch.setattr(dynamic_programming, "MOST_CITIES", 0)


def check_from_a_poor_tour(instance, ends, seed):
    """Each method alone, all together, and all with no time."""
    route = plan_route(instance, bool(ends), ends.get("start"), ends.get("end"))
    best, random = solve(instance, **ends), np.random.default_rng(seed)
    for _ in range(200):
        try:
            cycle = route.close(random.permutation(instance.n))
        except InputError:
            continue
        if not tour_fault(instance, route.present(cycle), route.is_open):
            break
    else:
        cycle = route.close(best.tour)
    alone = BestKnown(instance, route, cycle, Stopper())
    without_lp.by_trees(alone, math.inf, 60)
    assert alone.bound <= best.length
    assert -math.inf < certify(instance, route, cycle, Stopper(0.0)).bound <= best.length
    proof = certify(instance, route, cycle, Stopper(60.0), wants_proof=True)
    assert proof.bound <= best.length
    assert proof.is_optimal
    assert proof.length == pytest.approx(best.length, rel=1e-7)
    return best.length


@settings(max_examples=150)
@given(
    n=st.integers(5, 11),
    seed=st.integers(0, 10**6),
    missing=st.sampled_from([0, 0.3]),
    is_directed=st.booleans(),
    ends=st.sampled_from(ENDS),
)
def test_bounds_and_proofs_of_matrices_are_true(n, seed, missing, is_directed, ends):
    instance = random_roads(n, seed, missing, is_directed)
    best = optimum(matrix_of(instance), bool(ends), ends.get("start"), ends.get("end"))
    if best < math.inf:
        assert check_from_a_poor_tour(instance, ends, seed) == pytest.approx(best)


@pytest.mark.parametrize("metric", [*METRICS, "manhattan", "chebyshev"])
@pytest.mark.parametrize("seed", range(5))
def test_every_metric_with_ties_and_fixed_edges(metric, seed):
    instance = random_instance(
        14, seed, metric, side=(6, 1000)[seed % 2], fixed=[(2, 3)] * (seed > 2)
    )
    check_from_a_poor_tour(instance, ENDS[seed], seed)


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_huge_entry_spoils_nothing(seed, is_directed):
    matrix = random_roads(12, seed, is_directed=is_directed).values
    matrix[3, 4] = matrix[4, 3] = 1e18
    check_from_a_poor_tour(Instance.from_matrix(matrix), ENDS[seed % 5], seed)


@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "MAX_3D", "MAN_2D", "matrix"])
def test_the_tree_over_all_edges_is_the_minimum(metric):
    instance = random_instance(400, 2, metric, side=60)
    problem = reduce_symmetric(instance, plan_route(instance))[0]
    penalty = np.random.default_rng(1).integers(-100, 100, 400)
    costs = full_spanning_tree(
        problem.tree, problem.metric, 1.0, 8, penalty, problem.fixed, np.zeros(1, np.uint8)
    )[1]
    rows = problem.row_of_city
    dense = 8 * matrix_of(instance)[np.ix_(rows, rows)] + penalty + penalty[:, None] + 1000
    assert costs.sum() == minimum_spanning_tree(np.triu(dense, 1)).sum() - 399 * 1000


def test_a_proof_finds_the_shorter_tour_and_ignores_the_catalogue(tsplib):
    instance = replace(load(tsplib("eil51")), optimum=1)
    result = solve(instance, search="2-opt-f", iterations=1, prove=True)
    assert (result.length, result.lower_bound, result.is_optimal) == (426, 426, True)
    assert result.history[-1].length == 426 < result.history[-2].length


def test_a_large_clustered_instance_gets_a_close_bound():
    result = solve(load("clustered-3000"), iterations=5000, bound=True)
    assert 0.98 * result.length < result.lower_bound < result.length
    assert not result.is_optimal


def test_without_the_option_only_the_exact_method_gives_one():
    plain, exact = solve(load("uniform-30")), solve(load("uniform-12"))
    assert (plain.lower_bound, plain.is_optimal) == (None, False)
    assert (exact.lower_bound, exact.is_optimal) == (exact.length, True)


@pytest.mark.usefixtures("in_folder")
def test_the_commands():
    answer = json.loads(kswap("solve", "uniform-60", "--prove", "--json", "-o", "a.tour").stdout)
    assert answer["is_optimal"]
    assert answer["lower_bound"] == answer["length"]
    Path("poor.txt").write_text(" ".join(map(str, range(1, 61))))
    length, verdict = kswap("length", "uniform-60", "poor.txt", "--bound").stdout.splitlines()
    excess = 100 * (int(length.split()[0]) / answer["length"] - 1)
    assert excess <= float(verdict.split("at most ")[1].split("%")[0]) < 1.1 * excess


@pytest.mark.usefixtures("in_folder")
def test_a_config_s_bound_is_found_once_and_reported():
    config = "instances: [uniform-80]\nbound: true\nrepeats: 1\niterations: 1\n"
    Path("a.yaml").write_text(config + "variants: [{search: 2-opt-f}]")
    assert "lower bound" in kswap("run", "a.yaml", "--workers", "1").stderr
    assert "lower bound" not in kswap("run", "a.yaml", "--workers", "1", "--repeats", "2").stderr
    assert "lower bound" in kswap("report", "results/a").stdout
    assert float(Path("results/a/report/table1.csv").read_text().splitlines()[1].split(",")[1]) > 1


def with_huge_costs(n, huge):
    random = np.random.default_rng(0)
    matrix = random.integers(1, 100, (n, n)).astype(float)
    matrix[random.random((n, n)) < 0.5] = huge
    matrix[0] = huge + random.integers(0, 50, n)
    return Instance.from_matrix(matrix)


def test_huge_costs_are_proved_or_else_explained(monkeypatch):
    for huge in (1e9, 4e13):
        result = solve(with_huge_costs(40, huge), prove=True)
        assert result.length == result.lower_bound == huge + 390
    two_islands = np.random.default_rng(0).integers(1, 100, (40, 40)).astype(float)
    two_islands[:20, 20:] += 4e13
    two_islands[20:, :20] += 4e13
    with pytest.warns(UserWarning, match="more digits"):
        result = solve(Instance.from_matrix(two_islands), prove=True, time_limit=300)
    assert result.lower_bound < result.length
    assert result.seconds < 300
    monkeypatch.undo()
    assert solve(with_huge_costs(18, 4e13), prove=True).is_optimal


def test_the_first_descent_comes_before_any_bound(monkeypatch):
    monkeypatch.setattr(bounding, "_FIRST_SEARCH", 0.0)
    monkeypatch.setattr(bounding, "_search_on", lambda searcher, outcome, *_: outcome)
    monkeypatch.setattr(bounding, "_BOUND", 0.0)
    result = solve(load("uniform-20000"), bound=True, time_limit=300)
    assert result.length < 0.95 * result.history[0].length


def test_the_time_that_a_bound_leaves_goes_back_to_the_search(monkeypatch):
    """The earlier stages get no time, so only the last search can make the tour good."""
    monkeypatch.setattr(bounding, "_FIRST_SEARCH", 0.0)
    monkeypatch.setattr(bounding, "_BOUND", 0.0)
    instance = load("uniform-2000")
    good = 1.003 * solve(instance, iterations=2000, threads=1).length
    result = solve(instance, bound=True, time_limit=30, callback=lambda step: step.length < good)
    assert result.lower_bound < result.length < good
