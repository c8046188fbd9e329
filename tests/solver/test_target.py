import json

import numpy as np
import pytest
from click.testing import CliRunner

from kswap import InputError, Instance, load, solve
from kswap.cli import main


@pytest.mark.parametrize("search", ["auto", "4-opt-f"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_stops_at_its_first_tour_within_the_target(search, threads):
    options = {"search": search, "threads": threads, "iterations": 3000}
    whole = solve("uniform-700", **options)
    step = whole.history[-3]
    stopped = solve("uniform-700", target=step.length + 0.5, **options)
    assert stopped.length <= step.length  # a last merge may shorten it
    assert stopped.iterations == step.iteration < whole.iterations


def test_a_target_that_the_first_tour_meets_gives_no_warning(recwarn):
    result = solve("uniform-3000", target=1e12, time_limit=600)
    assert (result.iterations, len(result.history), len(recwarn)) == (0, 1, 0)


def test_real_lengths_reach_their_own_value():
    points = np.random.default_rng(3).random((80, 2))
    best = solve(points).length
    assert solve(points, target=best, iterations=10**7).iterations < 10**6


def kinds():
    random = np.random.default_rng(1)
    costs = random.integers(1, 1000, (60, 60)).astype(float)
    yield Instance.from_matrix(costs), {}
    yield Instance.from_matrix(np.where(random.random((60, 60)) < 0.7, np.inf, costs)), {}
    yield Instance.from_strokes(*random.random((2, 60, 2))), {"open": True, "start": 3}
    yield load("uniform-200"), {"start": 3, "end": 9}


@pytest.mark.parametrize(("instance", "options"), list(kinds()))
def test_the_target_is_in_the_users_lengths(instance, options):
    target = 1.02 * solve(instance, **options).length
    result = solve(instance, target=target, iterations=10**7, **options)
    assert result.length <= target and result.iterations < 10**6


def test_a_bound_is_still_found_and_no_search_follows_it():
    result = solve("uniform-300", target=1e12, bound=True, time_limit=600)
    assert 0 < result.lower_bound < result.length and result.iterations == 0


def test_an_unreachable_target_ends_with_a_warning():
    done = CliRunner().invoke(main, ["solve", "uniform-30", "--target", "5", "--json"])
    assert done.exit_code == 0 and json.loads(done.stdout)["length"] > 5
    assert "without reaching the target, 5." in done.stderr


@pytest.mark.parametrize(
    "options", [{"target": np.nan}, {"target": "7"}, {"target": 7, "prove": True}]
)
def test_a_bad_target_is_refused(options):
    with pytest.raises(InputError, match="target"):
        solve("uniform-30", **options)
