import threading
from itertools import count, islice

import numpy as np
import pytest

from kswap import InputError, Instance, load, solve, solve_many
from tests.support import matrix_of, optimum


@pytest.mark.parametrize("threads", [1, 3])
def test_each_result_is_that_of_one_thread(threads):
    instances = [load(f"uniform-{n}") for n in (200, 9, 40, 60, 16, 30)]
    results = list(solve_many(instances, threads=threads, seed=7, open=True))
    assert [result.instance for result in results] == instances
    for result in results:
        alone = solve(result.instance, threads=1, seed=7, open=True)
        assert result.tour.tolist() == alone.tour.tolist()


def test_instances_are_drawn_as_needed_and_no_thread_is_left():
    before, results = threading.active_count(), solve_many(load(f"uniform-{n}") for n in count(20))
    assert [result.instance.n for result in islice(results, 3)] == [20, 21, 22]
    results.close()
    assert threading.active_count() == before


def test_an_error_comes_in_its_turn():
    results = solve_many([load("uniform-20"), "no instance"], threads=2)
    assert next(results).instance.n == 20
    with pytest.raises(InputError, match="is no file"):
        next(results)


@pytest.mark.parametrize("ends", [{}, {"open": True}, {"start": 13}, {"start": 1, "end": 13}])
def test_points_in_one_place_are_searched_as_one(ends):
    places = np.random.default_rng(2).random((12, 2))
    instance = Instance.from_coordinates(np.tile(places, (40, 1)))
    result = solve(instance, initial_tour=np.arange(480), **ends)
    is_path = "open" in ends
    assert result.length == pytest.approx(optimum(matrix_of(instance)[:12, :12], is_path))
    assert result.tour[0] == ends.get("start", result.tour[0])
    assert result.tour[-1] == ends.get("end", result.tour[-1])


def test_small_sets_of_points_get_their_optimum_whatever_was_solved_before():
    sets = [np.random.default_rng(n).random((16 + n % 3 * 17, 2)) for n in range(60)]
    together = list(solve_many(sets, threads=2))
    for points, result in zip(sets[::-1], together[::-1], strict=True):
        assert result.tour.tolist() == solve(points, threads=1).tour.tolist()
    for result in together[:9]:
        assert result.length == pytest.approx(solve(result.instance, prove=True).lower_bound)


@pytest.mark.parametrize("scale", [1e-200, 1.0, 1e200])
@pytest.mark.parametrize("last", [(0.5, 0.5), (1e30, 0.0), "repeat", "line"])
def test_odd_small_sets_are_solved_as_well_as_on_two_threads(scale, last):
    points = np.random.default_rng(5).random((30, 2))
    if last == "line":
        points[:, 1] = 0
    else:
        points[-1] = points[0] if last == "repeat" else last
    one, two = (solve(points * scale, threads=threads).tour for threads in (1, 2))
    near = Instance.from_coordinates(points[:-1])
    if last == (1e30, 0.0):  # which dwarfs all differences
        one, two = (np.roll(tour, -tour.argmax())[1:] for tour in (one, two))
        assert near.tour_length(one, open=True) == pytest.approx(near.tour_length(two, open=True))
    else:
        whole = Instance.from_coordinates(points)
        assert whole.tour_length(one) == pytest.approx(whole.tour_length(two))


def test_an_error_among_quick_instances_comes_after_all_before_it():
    good = list(np.random.default_rng(1).random((300, 16, 2)))
    results = solve_many([*good, "no instance", *good], threads=2)
    assert len(list(islice(results, 300))) == 300
    with pytest.raises(InputError, match="is no file"):
        next(results)
