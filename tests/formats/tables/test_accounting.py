"""No row becomes a stop that is none, and no column a cost: siblings of inputs/other-tools."""

from dataclasses import replace

import numpy as np
import pytest

from kswap import InputError
from kswap.formats.tables.detect.layouts import detect
from kswap.formats.tables.given import Given
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.read.layouts import read
from kswap.formats.tables.text import from_text

COSTS = np.array([[0, 11, 25, 37], [12, 0, 94, 40], [20, 55, 0, 66], [30, 41, 67, 0]])
NAMES = "ABCD"
PAIRS = [(a, b) for a in range(4) for b in range(4) if a != b]


def text(rows, separator=",", ending=""):
    return "".join(separator.join(map(str, row)) + ending + "\n" for row in rows)


def test_a_reading_that_passes_over_a_row_is_refused():
    grid = from_text("x,y\n1,2\n3,4\n5,9\n7,1\n", "t.csv", None)
    reading = detect(Profile(grid), Given())
    assert read(grid, reading, "t").n == 4
    for rows, line in ((range(2, 5), 2), (range(1, 4), 5)):
        with pytest.raises(InputError, match=f"line {line}: it is unclear"):
            read(grid, replace(reading, rows=rows), "t")


@pytest.mark.parametrize("columns", [None, "matrix"])
@pytest.mark.parametrize("ending", ["", ",", ",,"])
@pytest.mark.parametrize("extra", [1, 2])
@pytest.mark.parametrize(("above", "beside"), [(0, 0), (0, 1), (1, 0), (1, 1)])
def test_rows_below_a_matrix_are_named(load, above, beside, extra, ending, columns):
    rows = [*COSTS.tolist(), *[[150, 160, 170, 180]] * extra]
    rows = [[name] * beside + row for name, row in zip("ABCDEF", rows, strict=False)]
    rows = [[""] * beside + list(NAMES)] * above + rows
    with pytest.raises(InputError, match=f"line {5 + above}: this row stands below"):
        load(text(rows, ending=ending), columns=columns)


def test_a_counted_matrix_may_have_any_diagonal(load):
    instance = load(text([[4], *(COSTS + np.diag([3, 9, 4, 1]))], " "))
    assert (instance.values == COSTS).all() and "diagonal" in instance.notes[0]


@pytest.mark.parametrize("before", [[], [[2]], [["Two cases"]]])
@pytest.mark.parametrize("rows", [COSTS.tolist(), COSTS[:, 1:3].tolist()])
def test_several_counted_instances_are_refused(load, before, rows):
    with pytest.raises(InputError, match=f"line {6 + len(before)}: .* several instances"):
        load(text([*before, [4], *rows, [4], *rows], " "))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("edge,from,to", "{0},{1},{2}"),
        ("from,to,link", "{1},{2},{0}0"),
        ("Kante,from,to", "{0},{1},{2}"),
        ("", "{0},{1},{2}"),
    ],
)
def test_a_column_that_numbers_the_legs_is_no_cost(load, header, row):
    legs = [row.format(at + 1, NAMES[a], NAMES[b]) for at, (a, b) in enumerate(PAIRS)]
    instance = load("\n".join([header, *legs]))
    assert (instance.values == 1 - np.eye(4)).all()
    advice = instance.notes[0].split("--columns ")[1].rstrip(".")
    assert load("\n".join([header, *legs]), columns=advice).values[0, 2] in (2, 20)


def test_a_numbering_beside_the_costs_is_passed_over(load):
    legs = [(at, NAMES[a], NAMES[b], COSTS[a, b]) for at, (a, b) in enumerate(PAIRS)]
    instance = load(text([("edge", "from", "to", "km"), *legs]))
    assert (instance.values == COSTS).all() and not instance.notes


@pytest.mark.parametrize("columns", [None, "cost=km"])
@pytest.mark.parametrize("is_turned", [False, True])
def test_one_titled_end_shows_the_direction_of_legs_with_ids_and_names(load, is_turned, columns):
    rows = [("pickup", "destination", "km", "here", "there")]
    rows += [(a, b, COSTS[a, b], NAMES[a], NAMES[b]) for a, b in PAIRS]
    rows = [(b, a, km, there, here) for a, b, km, here, there in rows] if is_turned else rows
    assert (load(text(rows), columns=columns).values == COSTS).all()


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("lat deg,lat min,lon deg,lon min", "-33,52,151,12\n-0,30,-70,45\n12,6,-0,15"),
        (
            "lat deg,lat min,NS,lon deg,lon min,EW",
            "33,52,S,151,12,E\n0,30,S,70,45,W\n12,6,N,0,15,W",
        ),
        ("lat,lon", "-33°52',151°12'\n-0°30',-70°45'\n12°6',-0°15'"),
        ("lat,lon", "33°52'S,151°12'E\n0°30'S,70°45'W\n12°6'N,0°15'W"),
    ],
)
def test_minutes_take_the_sign_of_their_degrees(load, header, rows):
    expected = [[-(33 + 52 / 60), 151.2], [-0.5, -70.75], [12.1, -0.25]]
    assert load(f"{header}\n{rows}").values == pytest.approx(np.array(expected))


def test_seconds_take_the_sign_that_a_title_gives(load):
    instance = load("lat deg (S),lat min,lat sec,lon\n33,30,36,18\n26,15,18,28\n0,6,0,31")
    assert instance.values[:, 0] == pytest.approx([-33.51, -26.255, -0.1])


def test_a_late_decimal_comma_in_a_wide_matrix_is_found(load):
    costs = np.random.default_rng(1).integers(1, 900, (520, 520)) * (1 - np.eye(520, dtype=int))
    rows = costs.astype(str).tolist()
    rows[-1][0] = '"7,5"'
    for separator in ",;":
        assert load(text(rows, separator)).values[-1, 0] == 7.5


def test_two_titled_ends_alone_are_legs_that_cost_one(load):
    assert (load("from,to\nA,B\nB,C\nC,A").values == 1 - np.eye(3)).all()
    with pytest.raises(InputError, match="no column holds"):
        load("from,to,road\nA,B,old\nB,C,new\nC,A,old")
    assert load("from,to,road\nA,B,old\nB,C,new\nC,A,old", columns="from=1,to=2").n == 3


@pytest.mark.parametrize("count", [1, 2, 3])
def test_notes_take_no_stop_with_them_even_if_its_name_looks_like_one(load, count):
    rows = "name,x,y\nA,1,2\nB,3,4\nC,5,9\n(D),7,1\n"
    assert load(rows + "Source: our survey\n" * count).n == 4


def test_a_separator_is_judged_by_all_rows_that_have_several_numbers():
    """Split at its commas, most rows would have exactly two numbers."""
    assert from_text("1;2;3;a,4,5\n" * 4 + "6;7;8;b\n", "t", None).separator == ";"
