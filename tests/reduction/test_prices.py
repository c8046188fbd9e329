"""A price at a stop lengthens all tours alike, and so must not change the tour."""

import numpy as np
import pytest

from experiments.families import FAMILIES, with_service
from kswap import Instance, solve
from kswap.reduction.prices import find_prices
from tests.core.test_construction import GO_ON


def solved(costs, **options):
    return solve(Instance.from_matrix(costs), iterations=300, threads=1, **options)


@pytest.mark.parametrize("most", [1800, 100_000])
@pytest.mark.parametrize(
    ("family", "n"),
    [("roads", 1000), ("two_way_points", 1000), ("random", 300), ("two_way_random", 300)],
)
def test_service_times_change_no_tour(family, n, most):
    costs = FAMILIES[family](n, 3)
    priced, added = with_service(costs, 3, most, both_ends=family.startswith("two_way"))
    plain, result = solved(costs), solved(priced)
    assert result.tour.tolist() == plain.tour.tolist()
    assert [step.length - added for step in result.history] == [s.length for s in plain.history]


def test_prices_for_leaving_and_for_arriving_leave_the_same_matrix_even_with_missing_legs():
    random, costs = np.random.default_rng(1), FAMILIES["crane"](200, 1).astype(float)
    costs[random.random(costs.shape) < 0.1] = np.inf
    reduced = []
    for leaving, arriving in (np.zeros((2, 200)), random.integers(-(10**6), 10**6, (2, 200))):
        priced = costs + leaving[:, None] + arriving
        np.fill_diagonal(priced, 0.0)
        found = find_prices(priced, False, True, GO_ON)
        reduced.append((priced - found.leaving[:, None] - found.arriving)[~np.eye(200, dtype=bool)])
    assert (reduced[0] == reduced[1]).all()


def test_the_distances_between_points_come_back():
    costs = FAMILIES["two_way_points"](500, 1)
    priced = with_service(costs, 1, 5000, both_ends=True)[0] / 7
    found = find_prices(priced, True, False, GO_ON)
    errors = (priced - found.leaving[:, None] - found.arriving) * 7 - costs
    assert np.median(abs(errors)) < 0.1 * np.median(np.sort(costs)[:, 1])


@pytest.mark.parametrize("is_two_way", [False, True])
@pytest.mark.parametrize(
    "ends", [{"open": True}, {"open": True, "start": 1}, {"start": 1, "end": 0}]
)
def test_a_path_still_saves_the_prices_at_its_ends(is_two_way, ends):
    family = "two_way_points" if is_two_way else "roads"
    costs = with_service(FAMILIES[family](30, 1), 1, 20_000, both_ends=is_two_way)[0]
    proved, found = solve(Instance.from_matrix(costs), prove=True, **ends), solved(costs, **ends)
    assert proved.is_optimal
    assert found.length == proved.length
