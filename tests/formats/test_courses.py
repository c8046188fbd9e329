"""Files from courses and other solvers. The shared samples are in tests/inputs/courses."""

import math
from itertools import combinations

import numpy as np
import pytest

from kswap import InputError, Instance
from kswap.formats.results.tours import read_tour

REAL = np.random.default_rng(1).uniform(1, 99, (9, 2)).round(2)
WHOLE = REAL.astype(int)


def text(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("first", ["9 0\n", "9 1\n\n", "9 EUC\n", "9\n"])
@pytest.mark.parametrize("last", ["", "364.8\n", "\n365\n"])
@pytest.mark.parametrize("has_ids", [False, True])
def test_a_count_and_a_known_length_are_no_cities(load, first, last, has_ids):
    rows = [[number + 1, *point][not has_ids :] for number, point in enumerate(REAL)]
    assert load(first + text(rows) + last).values.tolist() == REAL.tolist()


@pytest.mark.parametrize(
    ("first", "points"),
    [
        ("9 0\n", WHOLE),
        ("2 9\n", REAL),
        ("600 400\n", REAL),
        ("100 100\n", WHOLE),
        ("80 60\n\n", REAL),
    ],
)
def test_a_first_line_that_may_be_a_city_stays_and_is_named(load, first, points):
    instance = load(first + text(points))
    assert instance.n == 10 and "line 1 was read as a city" in instance.notes[0]


@pytest.mark.parametrize(
    "first", ["0 0\n", "50 50\n", "1000 7\n", "900.5 900\n", "10 0\n", "9.0 0.0\n"]
)
def test_an_ordinary_first_point_stays(load, first):
    instance = load(first + text(REAL))
    assert instance.values[0].tolist() == list(map(float, first.split())) and instance.n == 10


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    "pairs", [list(combinations(range(5), 2)), [(k, (k + 1) % 5) for k in range(5)]]
)
def test_an_edge_list_may_begin_with_its_counts(load, first, pairs):
    rows = [(5, len(pairs)), *((a + first, b + first, 10 * a + b) for a, b in pairs)]
    instance = load(text(rows))
    assert instance.metric == "matrix" and not instance.notes
    assert [instance.values[b, a] for a, b in pairs] == [10 * a + b for a, b in pairs]


@pytest.mark.parametrize("counts", [(5, 11), (6, 10)])
def test_an_edge_list_must_be_as_long_as_it_says(load, counts):
    with pytest.raises(InputError, match="ends with 5 cities and 10 edges"):
        load(text([counts, *((a, b, 7 + a) for a, b in combinations(range(5), 2))]))


def test_geom_is_whole_metres_plus_one():
    instance = Instance("g", "GEOM", np.array([[0, 0], [0, 0], [0, 90], [0, 180], [45, 0.0]]))
    quarters = [0, 1, 2, 0.5]
    expected = [math.floor(6378388 * math.pi / 2 * share) + 1 for share in quarters]
    assert (instance.distances(0, [1, 2, 3, 4]).tolist(), instance.unit) == (expected, "m")


@pytest.mark.parametrize("title", ["Best tour:", "Tour of length 426\n", "# 4 cities\nlength=9.5"])
@pytest.mark.parametrize("tour", ["1 3 2 4", "1\n3\n2\n4\n", "0,2,1,3"])
def test_a_tour_may_have_a_title(tmp_path, title, tour):
    instance = Instance.from_coordinates(REAL[:4])
    (tmp_path / "t").write_text(f"{title}\n{tour}")
    assert read_tour(tmp_path / "t", instance).tolist() == [0, 2, 1, 3]
    (tmp_path / "t").write_text(f"{title}\n{tour.replace('3', '9')}")
    with pytest.raises(InputError, match="has no city"):
        read_tour(tmp_path / "t", instance)


@pytest.mark.parametrize(
    ("top", "ending"),
    [("9,0,\n", ",\n"), ("9e0,0\n", "\n"), ("Homework 3\n\n9,0\n", "\n"), ("x,y\n9,0\n", "\n")],
)
def test_a_count_is_named_however_it_is_dressed(load, top, ending):
    instance = load(top + text(REAL, ",").replace("\n", ending))
    assert any("count" in note for note in instance.notes)
