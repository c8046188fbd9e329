import gzip
import sys

import numpy as np
import pytest
import tsplib95

import kswap
from kswap import InputError
from kswap.formats.results.tours import read_tour
from kswap.formats.tsplib import catalogue, download
from kswap.model import checks
from tests.support import INPUTS, matrix_of, random_instance

PLAIN = (INPUTS / "plain.tsp").read_text()


def load_text(folder, text):
    (folder / "case.tsp").write_text(text)
    return kswap.load(folder / "case.tsp")


def test_every_instance_at_hand_loads_and_its_optimal_tour_measures_right(tsplib):
    tsplib("eil51")
    for entry in catalogue.entries().values():
        if path := download.find_locally(entry.name):
            instance = kswap.load(entry.name)
            assert (instance.n, instance.optimum) == (entry.n, entry.optimum)
            if path.with_suffix(".opt.tour").exists():
                tour = read_tour(path.with_suffix(".opt.tour"), instance)
                assert instance.tour_length(tour) == entry.optimum, entry.name


def test_an_edited_instance_has_no_known_optimum(tsplib, tmp_path):
    text = tsplib("eil51").read_text()
    assert load_text(tmp_path, text).optimum == 426
    assert load_text(tmp_path, text.replace("1 37 52", "1 37 53")).optimum is None


@pytest.mark.parametrize(
    "metric",
    [
        "EUC_2D",
        "EUC_3D",
        "CEIL_2D",
        "ATT",
        "MAN_2D",
        "MAN_3D",
        "MAX_2D",
        "MAX_3D",
        "XRAY1",
        "XRAY2",
    ],
)
def test_distances_agree_with_tsplib95(tmp_path, metric):
    points = random_instance(12, 1, metric).values / 3
    body = "".join(f"{i} {' '.join(map(str, row))}\n" for i, row in enumerate(points.tolist(), 1))
    text = f"TYPE: TSP\nDIMENSION: 12\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{body}EOF\n"
    theirs = tsplib95.parse(text)
    expected = [[theirs.get_weight(a, b) for b in range(1, 13)] for a in range(1, 13)]
    assert matrix_of(load_text(tmp_path, text)).tolist() == expected


@pytest.mark.parametrize("layout", tsplib95.matrix.TYPES)
def test_each_matrix_layout(tmp_path, layout):
    matrix = random_instance(6, 2, "matrix").values
    pairs = [(a, b)[:: -1 if "COL" in layout else 1] for a in range(6) for b in range(6)]
    kept = [
        matrix[a, b]
        for a, b in pairs
        if "FULL" in layout or ("DIAG" in layout if a == b else (a < b) == ("UPPER" in layout))
    ]
    text = f"DIMENSION: 6\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    text += "EDGE_WEIGHT_SECTION\n" + " ".join(map(str, kept))
    assert (load_text(tmp_path, text).values == matrix).all()
    with pytest.raises(InputError, match="weights"):
        load_text(tmp_path, text + " 7")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EUC_2D", "EUC2D", "line 4.*Did you mean 'EUC_2D'"),
        ("TYPE: TSP", "TYPE: CVRP", "line 2"),
        ("DIMENSION: 7", "DIMENSION: 6", "DIMENSION is 6"),
        ("3 33 91", "3 33", "line 8"),
        ("3 33 91", "3.5 33 91", "line 8"),
        ("3 33 91", "3 33 1e18", "line 8"),
        ("EOF", "EOF\n8 1 1", "follow EOF"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n2 3\n3 1\n-1", "loop"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n1 3\n1 4\n-1", "three edges"),
        ("EOF", "FIXED_EDGES_SECTION\n1 9\n-1", "line 14.*no city 9"),
    ],
)
def test_faults_name_their_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load_text(tmp_path, PLAIN.replace(old, new))


@pytest.mark.parametrize("file", ["plain.tsp", "lower-row.tsp", "fixed-edge.tsp", "geo-pi.tsp"])
def test_a_tsplib95_problem_equals_its_file(file):
    problem, own = tsplib95.load(INPUTS / file), kswap.load(INPUTS / file)
    instance = kswap.Instance.from_tsplib95(problem)
    assert instance.fingerprint == own.fingerprint
    assert list(instance.labels) == list(problem.get_nodes())


def test_tsplib95_problems_are_checked_and_may_have_their_own_metric():
    for file in ("no-weight-type.tsp", "repeated-id.tsp"):
        with pytest.raises(InputError):
            kswap.Instance.from_tsplib95(tsplib95.load(INPUTS / file))
    problem = tsplib95.parse(PLAIN.replace("EUC_2D", "SPECIAL"), special=lambda a, b: 2)
    assert kswap.Instance.from_tsplib95(problem).tour_length(range(7)) == 14


def test_reading_needs_no_tsplib95(monkeypatch):
    monkeypatch.setitem(sys.modules, "tsplib95", None)
    assert kswap.load(INPUTS / "plain.tsp").n == 7


def test_unpacking_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(checks, "MOST_BYTES", 10_000)
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b" " * 20_000))
    with pytest.raises(InputError, match="limit"):
        kswap.load(tmp_path / "bomb.gz")


@pytest.mark.parametrize(
    "text",
    [
        "TOUR_SECTION\n1 3 2\n4 5 6 7 -1\n-1\nEOF",
        "1\n3\n2\n4\n5\n6\n7\n1\n",
        "7\n0 2 1 3 4 5 6\n",
        "[0, 2, 1, 3, 4, 5, 6]",
        "1,3,2,4,5,6,7",
    ],
)
def test_tours_as_other_solvers_write_them(tmp_path, text):
    (tmp_path / "t").write_text(text)
    assert read_tour(tmp_path / "t", kswap.load(INPUTS / "plain.tsp")).tolist() == [
        0,
        2,
        1,
        3,
        4,
        5,
        6,
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 3\n3 5 6 7", "line 2.*twice"),
        ("1 2 3", "'4' is missing"),
        ("1 2 3 4 5 6 9", "no city '9'"),
    ],
)
def test_bad_tours_are_refused(tmp_path, text, message):
    (tmp_path / "t").write_text(text)
    with pytest.raises(InputError, match=message):
        read_tour(tmp_path / "t", kswap.load(INPUTS / "plain.tsp"))


def test_generated_instances_spread_as_their_names_say():
    def nearest(name):
        matrix = matrix_of(kswap.load(name))
        return np.sort(matrix)[:, 1].mean()

    assert nearest("uniform-1000") == pytest.approx(0.5e6 / 1000**0.5, rel=0.06)
    assert nearest("clustered-1000") < 0.6 * nearest("uniform-1000")
    with pytest.raises(InputError, match="10,000,000"):
        kswap.load("uniform-4000000000")
