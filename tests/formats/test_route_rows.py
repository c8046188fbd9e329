"""A route file is measured by its names and coordinates, whatever became of its source."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support import kswap

pytestmark = pytest.mark.usefixtures("in_folder")

SQUARE = pd.DataFrame({"name": [*"abcd"], "x": [0, 10, 10, 0], "y": [0, 0, 10, 10]})
RESORTED = [0, 2, 1, 3]


def length(*files, **options):
    return kswap("length", *files, **options).stdout.split()[0]


@pytest.mark.parametrize("route", ["r.csv", "r.xlsx"])
@pytest.mark.parametrize("kept", [["name", "x", "y"], ["x", "y"], ["id", "x", "y"]])
def test_a_source_that_was_sorted_again(kept, route):
    SQUARE.assign(id=range(4))[kept].to_csv("s.csv", index=False)
    kswap("solve", "s.csv", "-o", route)
    SQUARE.iloc[RESORTED].assign(id=range(4))[kept].to_csv("s.csv", index=False, sep=";")
    assert length("s.csv", route) == "40"


@pytest.mark.parametrize("route", ["r.geojson", "r.gpx", "r.kml"])
def test_maps_too(route):
    places = SQUARE.rename(columns={"x": "lon", "y": "lat"})
    places.to_csv("s.csv", index=False)
    kswap("solve", "s.csv", "-o", route)
    before = length("s.csv", route)
    places.iloc[RESORTED].to_csv("s.csv", index=False)
    assert length("s.csv", route) == before


def test_a_matrix_goes_by_its_names_and_an_array_by_its_points():
    costs = pd.DataFrame(
        [[0, 1, 9, 1], [1, 0, 1, 9], [9, 1, 0, 1], [1, 9, 1, 0]], [*"abcd"], [*"abcd"]
    )
    costs.to_csv("m.csv")
    np.save("p.npy", SQUARE[["x", "y"]].to_numpy())
    for source in ("m.csv", "p.npy"):
        kswap("solve", source, "-o", f"{source}.csv")
    costs.iloc[RESORTED, RESORTED].to_csv("m.csv")
    np.save("p.npy", SQUARE[["x", "y"]].to_numpy()[RESORTED])
    assert (length("m.csv", "m.csv.csv"), length("p.npy", "p.npy.csv")) == ("4", "40")


def test_a_stop_may_move_but_a_route_of_other_data_is_refused():
    SQUARE.to_csv("s.csv", index=False)
    kswap("solve", "s.csv", "-o", "r.csv")
    SQUARE.iloc[RESORTED].replace(10, 20).to_csv("s.csv", index=False)
    assert length("s.csv", "r.csv") == "80"
    SQUARE.replace(10, 20).assign(name=[*"wxyz"]).to_csv("s.csv", index=False)
    assert "disagree" in kswap("length", "s.csv", "r.csv", status=2).stderr
    Path("bare.csv").write_text("input_row\n1\n2\n3\n4\n")
    assert length("s.csv", "bare.csv") == "80"
