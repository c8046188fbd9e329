import io
import json
import pickle

import numpy as np
import pytest

from kswap import InputError
from tests.formats.dresses import saved, zipped

LINE = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
TSPLIB = (
    "NAME: a\nTYPE: {}\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1"
)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TSPLIB.format("CVRP"), "vehicle routing"),
        (TSPLIB.format("SOP"), "precedence"),
        ("C101\n\nVEHICLE\nNUMBER  CAPACITY\n25 200\n", "vehicle routing"),
        (b"\0\0\x27\x0a" + bytes(96), "shapefile"),
        (zipped({"a.shp": b"", "a.dbf": b""}), "shapefile"),
        (json.dumps(LINE), "only lines"),
        ('id,wkt\n1,"LINESTRING (0 0, 1 1)"\n', "lines or areas"),
        ("<gpx><trk><trkseg><trkpt lat='1' lon='2'/></trkseg></trk></gpx>", "only lines"),
        ("<kml><NetworkLink/></kml>", "does not fetch"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
        ("<!DOCTYPE html><html>", "download"),
        (pickle.dumps([[1, 2]]), "pickle"),
        (saved(lambda file: np.save(file, np.array([[1, None]]))), "pickled"),
    ],
    ids=range(13),
)
def test_what_is_not_read_is_named(load, content, words):
    with pytest.raises(InputError, match=words):
        load(content)


def test_a_false_npy_header_asks_for_no_memory(load):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12, 2)}
    np.lib.format.write_array_header_1_0(file := io.BytesIO(), header)
    with pytest.raises(InputError, match="no array"):
        load(file.getvalue())


def test_the_size_limit_holds_inside_an_archive(load, monkeypatch):
    monkeypatch.setattr("kswap.model.checks.MOST_BYTES", 10_000)
    with pytest.raises(InputError, match="limit"):
        load(zipped({"doc.kml": b" " * 20_000}))


def test_records_with_no_fields(load):
    assert load("<gpx><wpt lat='1' lon='2'/><wpt lat='1' lon='3'/></gpx>").n == 2
    with pytest.raises(InputError, match="empty"):
        load("[{}, {}]")
