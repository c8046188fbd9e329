"""Files that other programs hand over: siblings of those in tests/inputs/programs."""

import datetime
import io
import json
import zipfile
from itertools import permutations

import numpy as np
import openpyxl
import pandas as pd
import pytest

from kswap import InputError, Instance, solve

NAMES = ["Depot", "B", "C", "D"]
COSTS = [[0, 61, 125, 3700], [62, 0, 90000, 40], [120, 55, 0, 66], [30, 41, 67, 0]]
LEGS = [(NAMES[a], NAMES[b], COSTS[a][b]) for a, b in permutations(range(4), 2)]
PLACES = [[23.9, 54.9], [25.28, 54.69], [21.14, 55.71], [24.36, 55.73]]


def said(instance):
    return " ".join(instance.notes)


def osrm(**more):
    return json.dumps({"code": "Ok", "durations": COSTS, **more})


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"code": "Ok", "distances": [[0.0] * 5] * 5}),
        json.dumps({"sources_to_targets": {"durations": [[0] * 2] * 2}}),
        json.dumps({"code": "Ok", "durations": [[0, 0, 0, 9]] * 3 + [[9, 9, 9, 0]]}),
        ",a,b,c\na,0,0,0\nb,0,0,0\nc,0,0,0",
    ],
)
def test_a_table_of_zeros_names_its_likely_cause(load, content):
    assert "latitude and longitude swapped" in said(load(content))


@pytest.mark.parametrize("key", ["distance", "snapped_distance"])
def test_a_stop_that_was_moved_far_is_named(load, key):
    def answer(metres):
        stops = [{"location": place, key: 4.0} for place in PLACES]
        stops[2][key] = metres
        return osrm(sources=stops)

    assert "stop 3 by 12.3 km" in said(load(answer(12_345)))
    assert not load(answer(300)).notes


def google(**more):
    return [
        {"originIndex": a, "destinationIndex": b, "duration": f"{COSTS[a][b]}s"}
        | (more if (a, b) == (1, 2) else {})
        for a in range(4)
        for b in range(4)
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (osrm(fallback_speed_cells=[[1, 2], [0, 3]]), "from 2 to 3 had no road"),
        (json.dumps(google(fallbackInfo={"reason": "SERVER_ERROR"})), "from 2 to 3 was found in"),
        (json.dumps({"times": COSTS, "info": {}, "hints": [{"message": "far"}]}), "warns: 'far'"),
        (
            json.dumps({"sources_to_targets": {"durations": COSTS}, "warnings": [{"text": "old"}]}),
            "warns: 'old'",
        ),
    ],
)
def test_what_a_service_only_guessed_is_passed_on(load, content, words):
    assert words in said(load(content))


def by_origin(leg):
    return {name: [leg(b, cost) for a, b, cost in LEGS if a == name] for name in NAMES}


@pytest.mark.parametrize(
    "data",
    [
        by_origin(lambda b, cost: {"to": f" {b} ", "km": cost}),
        {"graph": by_origin(lambda b, cost: [b, cost])},
        [
            {"id": name, "kind": "shop", "neighbours": legs}
            for name, legs in by_origin(lambda b, cost: {"minutes": cost, "id": b}).items()
        ],
        [{"from": a, "km": dict(legs)} for a, legs in by_origin(lambda *leg: leg).items()],
        [{"originIndex": a, "destinationIndex": b, "cost": cost} for a, b, cost in LEGS],
        [{"originIndex": a, "destinationIndex": b, "duration": cost} for a, b, cost in LEGS],
    ],
)
def test_legs_in_json(load, data):
    instance = load(json.dumps(data))
    assert (instance.values.tolist(), instance.labels) == (COSTS, NAMES)


def test_stops_with_lists_of_their_own_are_still_points(load):
    stops = [
        {"name": name, "lon": x, "lat": y, "near": legs}
        for (name, legs), (x, y) in zip(by_origin(lambda *leg: leg).items(), PLACES, strict=True)
    ]
    assert load(json.dumps(stops)).unit == "km"
    assert load(json.dumps(dict(zip(NAMES, PLACES, strict=True)))).labels == NAMES


def test_a_depot_beside_the_stops_is_never_lost_in_silence(load):
    jobs = [{"id": number, "location": place} for number, place in enumerate(PLACES)]
    for key in ("jobs", "services"):
        with pytest.raises(InputError, match="depot in a vehicle"):
            load(json.dumps({"vehicles": [{"start": [24, 55]}], key: jobs}))
    for key, member in [
        ("vehicle", {"start": [24, 55]}),
        ("hq", {"lat": 5, "lon": 2}),
        ("depot", [2, 5]),
    ]:
        assert f"'{key}' holds a place" in said(load(json.dumps({key: member, "jobs": jobs})))
    assert "holds a place" not in said(load(json.dumps({"size": [9, 9], "jobs": jobs})))


def table(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows) + "\n"


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("names", [NAMES, ["7", "12", "30", "31"]])
@pytest.mark.parametrize("half", [np.tril, np.triu, np.array])
def test_a_chart_with_an_address_beside_each_name(load, half, names, separator):
    costs = np.minimum(COSTS, np.transpose(COSTS))
    cells = np.where(half(np.ones((4, 4))), costs.astype(str), "").tolist()
    rows = [[name, f"{at + 1} Mill Lane", *cells[at]] for at, name in enumerate(names)]
    instance = load(table([["Miles", "", *names], *rows], separator))
    assert (instance.values.tolist(), list(map(str, instance.labels))) == (costs.tolist(), names)


MATRIX = [["", *NAMES], *([name, *row] for name, row in zip(NAMES, COSTS, strict=True))]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("column", [1, 2, 4])
def test_an_empty_column_is_passed_over_or_else_named(load, column, separator):
    spaced = [[*row[:column], "", *row[column:]] for row in MATRIX]
    assert load(table(spaced, separator)).values.tolist() == COSTS
    emptied = [MATRIX[0], *([*row[:column], "", *row[column + 1 :]] for row in MATRIX[1:])]
    with pytest.raises(InputError, match=f"no leg arrives at {NAMES[column - 1]}"):
        solve(load(table(emptied, separator)))


@pytest.mark.parametrize("top", ["x,y\n0,0\n", "x,y\n", "0,0\n", "5,5\n0,0\n"])
def test_the_corners_of_a_square_are_no_labels(load, top):
    assert load(top + "10,0\n10,10\n0,10").values[-3:].tolist() == [[10, 0], [10, 10], [0, 10]]


def test_blank_names_are_named(load):
    assert load(table([MATRIX[0], *(["", *row] for row in COSTS)])).labels == NAMES
    for name, words in [("", "has no name"), ("B", "repeats 'B'")]:
        with pytest.raises(InputError, match=f"line 4: column 1 {words}"):
            load(table([*MATRIX[:3], [name, *COSTS[2]], MATRIX[4]]))
    assert "'Name' are blank" in said(load("Name,x,y\n,1,2\n,3,4\n,5,1"))


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def timed(rows):
    return [
        [datetime.timedelta(seconds=cell) if isinstance(cell, int) else cell for cell in row]
        for row in rows
    ]


@pytest.mark.parametrize("rows", [MATRIX, [["from", "to", "drive"], *LEGS]], ids=["matrix", "legs"])
@pytest.mark.parametrize("save", [workbook, lambda rows: table(rows, ";")], ids=["xlsx", "text"])
def test_durations_are_seconds(load, rows, save):
    instance = load(save(timed(rows)))
    assert instance.values.tolist() == COSTS
    assert "in seconds" in instance.description


def test_times_beside_other_numbers_count_only_if_asked_for(load):
    legs = table([["from", "to", "km", "drive"], *([a, b, km, "0:01:00"] for a, b, km in LEGS)])
    assert load(legs).values.tolist() == COSTS
    assert load(legs, columns="cost=drive").values.max() == 60
    with pytest.raises(InputError):
        load("name,x,opens\na,1,8:00:00\nb,2,9:00:00\nc,5,7:30:00")


def collection(*parts):
    return {"type": "GeometryCollection", "geometries": list(parts)}


POINTS = [{"type": "Point", "coordinates": place} for place in PLACES]
FEATURES = [{"type": "Feature", "geometry": point} for point in POINTS]


@pytest.mark.parametrize(
    "data",
    [
        collection(POINTS[0], collection(collection(POINTS[1]), POINTS[2]), POINTS[3]),
        [{"type": "Feature", "geometry": collection(collection(point))} for point in POINTS],
        {
            "type": "FeatureCollection",
            "features": [{"type": "FeatureCollection", "features": FEATURES[:3]}, FEATURES[3]],
        },
    ],
)
def test_nested_collections_lose_no_stop(load, data):
    assert load(json.dumps(data)).values[:, ::-1].tolist() == PLACES


@pytest.mark.parametrize(
    ("href", "unit", "doubts"),
    [
        ("http://spatialreference.org/ref/epsg/27700/proj4/", "units", False),
        ("http://www.opengis.net/def/crs/EPSG/0/4326", "km", False),
        ("data.crs", "km", True),
    ],
)
def test_a_system_given_as_a_link(load, href, unit, doubts):
    crs = {"type": "link", "properties": {"href": href, "type": "proj4"}}
    instance = load(json.dumps({"type": "FeatureCollection", "crs": crs, "features": FEATURES}))
    assert (instance.unit, bool(instance.notes)) == (unit, doubts)


def test_grads_under_a_bare_code_are_refused(load):
    with pytest.raises(InputError, match="grads"):
        load("place\n" + "\n".join(f"SRID=4807;POINT ({x} {y})" for x, y in PLACES))


def kml(places=(), links=()):
    marks = [
        f"<Placemark><Point><coordinates>{x},{y}</coordinates></Point></Placemark>"
        for x, y in places
    ]
    marks += [f"<NetworkLink><Link><href>{link}</href></Link></NetworkLink>" for link in links]
    return f"<kml><Document>{''.join(marks)}</Document></kml>"


def kmz(documents):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in documents.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize(
    "documents",
    [
        {
            "layers/a b.kml": kml(PLACES[:1]),
            "layers/c.kml": kml(PLACES[1:]),
            "doc.kml": kml(links=["layers/a%20b.kml", "./layers/c.kml"]),
        },
        {"map.kml": kml(PLACES[:2], ["x/more.kml"]), "x/more.kml": kml(PLACES[2:], ["../map.kml"])},
    ],
)
def test_a_kmz_follows_the_links_within_it(load, documents):
    assert load(kmz(documents)).values[:, ::-1].tolist() == PLACES


def test_a_kmz_follows_no_other_link_and_drops_nothing_in_silence(load):
    with pytest.raises(InputError, match="does not fetch"):
        load(kmz({"doc.kml": kml(PLACES, ["../elsewhere.kml"])}))
    assert "spare.kml" in said(load(kmz({"doc.kml": kml(PLACES), "spare.kml": kml(PLACES)})))


@pytest.mark.parametrize(
    "top", ["<svg>", '<?xml version="1.0"?>\n<!-- made -->\n<!DOCTYPE svg [<!ENTITY a "b">]><svg>']
)
def test_an_svg_is_sent_to_vpype(load, top):
    with pytest.raises(InputError, match=r"vpype read \S+ kswap"):
        load(f"{top}</svg>")


@pytest.mark.parametrize("make", [Instance.from_coordinates, lambda frame: frame])
def test_to_frame_keeps_a_frames_other_columns(make):
    frame = pd.DataFrame(PLACES, columns=["x", "y"], index=[9, 7, 5, 3]).assign(
        name=NAMES, zip=["01", "02", "03", "04"], due=pd.date_range("2030-01-01", periods=4)
    )
    given = make(frame)
    result = solve(given)
    expected = frame.iloc[result.tour].reset_index(drop=True)
    frame["zip"] = "changed afterwards"
    route = result.to_frame()
    pd.testing.assert_frame_equal(route[expected.columns], expected)
    assert route["id"].tolist() == route["name"].tolist()
    assert route["running_distance"].iloc[-1] == pytest.approx(result.length, rel=1e-5)
    assert solve(route).to_frame().columns.is_unique
