import json
import math
import subprocess
import sys
from itertools import permutations, product
from pathlib import Path

import click
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kswap import InputError, Instance, load, solve, solve_many
from kswap.reduction.strokes import best_turns
from tests.solver.test_one_way import ENDS
from tests.support import INPUTS, kswap

pytestmark = pytest.mark.usefixtures("in_folder")
STROKES = ("--columns", "strokes")


def travel(ends, order, turns, is_open):
    drawn = [ends[row][::-1] if turn else ends[row] for row, turn in zip(order, turns, strict=True)]
    legs = [math.dist(a[1], b[0]) for a, b in zip(drawn, drawn[1:] + drawn[:1], strict=True)]
    return sum(legs[:-1] if is_open else legs)


@settings(max_examples=120)
@given(
    st.integers(2, 5),
    st.integers(0, 10**6),
    st.sampled_from([3, 100]),
    st.booleans(),
    st.sampled_from([*ENDS, {"start": 1}]),
)
def test_small_cases_agree_with_brute_force(n, seed, side, keeps, asked):
    """A small side makes dots and shared ends."""
    ends = np.random.default_rng(seed).integers(0, side, (n, 2, 2))
    strokes = Instance.from_strokes(ends[:, 0], ends[:, 1], keep_direction=keeps)
    is_open = "open" in asked or "end" in asked
    best = min(
        travel(ends.tolist(), order, turns, is_open)
        for order in permutations(range(n))
        if order[0] == asked.get("start", order[0]) and order[-1] == asked.get("end", order[-1])
        for turns in product([False] if keeps else [False, True], repeat=n)
    )
    result = solve(strokes, initial_tour=range(n) if seed % 2 else None, **asked)
    assert result.length == pytest.approx(best) == result.history[-1].length
    assert travel(ends.tolist(), result.tour, result.reversed, is_open) == pytest.approx(best)
    assert result.tour[0] == asked.get("start", result.tour[0])
    assert result.tour[-1] == asked.get("end", result.tour[-1])
    assert result.is_optimal
    assert not (keeps and result.reversed.any())


@pytest.mark.parametrize("is_open", [False, True])
def test_the_best_turns_for_an_order(is_open):
    ends, order = np.random.default_rng(1).random((9, 2, 2)), np.arange(9)
    turns = best_turns(Instance.from_strokes(ends[:, 0], ends[:, 1]), order, is_open)
    best = min(travel(ends, order, t, is_open) for t in product([False, True], repeat=9))
    assert travel(ends, order, turns, is_open) == pytest.approx(best)


@pytest.mark.parametrize("keeps", [False, True])
def test_one_stroke(keeps):
    stroke = Instance.from_strokes([[0, 0]], [[3, 4]], keep_direction=keeps)
    assert [r.length for r in solve_many([stroke, stroke])] == [5, 5]
    assert solve(stroke, start=0, end=0).length == 0
    assert solve(stroke).lower_bound == 5


@pytest.mark.parametrize("asked", [{}, {"open": True, "start": 7}])
def test_a_large_drawing_gets_a_close_bound(asked):
    starts = np.random.default_rng(1).random((2500, 2))
    strokes = Instance.from_strokes(starts, starts + 0.3 * np.sin(9 * starts[:, ::-1]))
    result = solve(strokes, iterations=1000, bound=True, **asked)
    assert 0.9 * result.length < result.lower_bound < result.length


@pytest.mark.parametrize(
    ("file", "output"),
    [
        ("lines.csv", ".csv"),
        ("lines.csv", ".xlsx"),
        ("lines.csv", ".json"),
        ("streets.geojson", ".geojson"),
        ("streets.geojson", ".csv"),
    ],
)
def test_what_is_written_measures_the_same(file, output):
    given = INPUTS / "strokes" / file, *STROKES, "--open"
    answer = json.loads(
        kswap("solve", *given, "--json", "-o", f"a{output}", "--plot", "a.png").stdout
    )
    assert any(answer["reversed"])
    assert float(kswap("length", *given, f"a{output}").stdout.split()[0]) == pytest.approx(
        answer["length"]
    )
    assert "reversed" in kswap("length", *given, f"a{output}", "--keep-direction", status=2).stderr
    if (
        output == ".geojson"
    ):  # its lines are in order and turned, so drawing them as they are will do
        again = load(f"a{output}", columns="strokes")
        assert again.tour_length(range(again.n), open=True) == pytest.approx(answer["length"])


@pytest.mark.parametrize(
    "table",
    [
        "x0,x1,y0,y1\n1,3,2,4\n5,7,6,8",
        "id;EndX;EndY;StartX;StartY\n7;3,0;4;1;2\n9;7;8;5;6",
        "My drawing\nfrom_x (mm),from_y (mm),to_x (mm),to_y (mm),pen\n1,2,3,4,1\n5,6,7,8,1",
        "lon1,lat1,lon2,lat2\n2,1,4,3\n6,5,8,7",
        "1 2 3 4\n5 6 7 8",
    ],
)
def test_titles_of_two_points(table):
    Path("a.csv").write_text(table)
    strokes = load("a.csv", columns="strokes")
    assert np.hstack([strokes.values, strokes.stroke_ends]).tolist() == [[1, 2, 3, 4], [5, 6, 7, 8]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("x1,y1,x2,y2\n1,2,3,4\n5,6,,\n1,1,2,2", "line 3: a stroke needs both"),
        ("x1,y1,x2,y2\n1,2,3,4\n5,6", "line 3: a stroke needs both"),
        ("id,x1,y1,x2,y2\na,1,2,3,4\nb,5,6,7,9\nTotal,6,8,10,13", "line 4: this row sums up"),
        ("x1,y1,x2,y2\n", "no strokes"),
        ("x,y\n1,2\n3,4", "unclear where"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no lines"),
        ('{"type": "LineString", "coordinates": [[1, 2]]}', "two ends"),
    ],
)
def test_bad_files(content, words):
    Path("a").write_text(content)
    assert words in kswap("solve", "a", *STROKES, status=2).stderr


def test_too_many_to_keep_their_direction():
    with pytest.raises(InputError, match="20,000"):
        Instance.from_strokes(np.zeros((20_001, 2)), np.ones((20_001, 2)), keep_direction=True)


@pytest.mark.parametrize("options", [[], ["--no-flip", "--layer", "1"]])
def test_the_vpype_plug_in_keeps_the_lines_and_shortens_the_travel(options):
    vpype = pytest.importorskip("vpype")
    lines = np.random.default_rng(1).integers(10, 490, (60, 6)).tolist()
    shapes = "".join(f'<polyline points="{" ".join(map(str, line))}"/>' for line in lines)
    Path("in.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="500" height="500">{shapes}</svg>'
    )
    command = ["read", "in.svg", "kswap", "--time-limit", "0.3", *options, "write", "out.svg"]
    subprocess.run(
        [sys.executable, "-c", "import vpype_cli; vpype_cli.cli()", *command], check=True
    )
    before, after = (vpype.read_svg(name, 0.1)[0] for name in ("in.svg", "out.svg"))

    def shapes_of(layer):
        points = [[(round(point.real), round(point.imag)) for point in line] for line in layer]
        return sorted(line if options else min(line, line[::-1]) for line in points)

    assert shapes_of(after) == shapes_of(before)
    assert after.pen_up_length()[0] < before.pen_up_length()[0] / 3


@pytest.mark.parametrize("asked", [{}, {"open": True}, {"open": True, "start": 0}])
@pytest.mark.parametrize("n", [1, 2, 6, 61])
def test_no_stroke_is_reversed_for_nothing(n, asked):
    ends = np.random.default_rng(n).integers(0, 9, (n, 2, 2)).astype(float)
    ends[::3, 1] = ends[::3, 0]
    ends[::6, 1] += 1e-14
    result = solve(Instance.from_strokes(ends[:, 0], ends[:, 1]), threads=1, **asked)
    assert not result.reversed[result.tour % 3 == 0].any()
    for at in np.flatnonzero(result.reversed):
        turns = result.reversed & (np.arange(n) != at)
        assert travel(ends, result.tour, turns, result.open) > result.length


def plotted(command, lines):
    vpype, vpype_cli = pytest.importorskip("vpype"), pytest.importorskip("vpype_cli")
    document = vpype.Document(vpype.LineCollection(lines))
    return [line.tolist() for line in vpype_cli.execute(command, document).layers[1]]


def test_the_plug_in_starts_at_the_pens_home():
    lines = [[50, 40], [30, 20], [10, 1]]
    assert plotted("kswap", lines) == [[1, 10], [20, 30], [40, 50]]
    assert plotted("kswap", lines[:1]) == [[40, 50]]
    assert plotted("kswap --home 1in 0 -t %0.1*2%", lines[::-1]) == lines
    assert plotted("kswap --no-home", lines) == lines


def test_the_plug_in_keeps_a_loops_direction_and_logs_the_travel(caplog):
    loops = [[x, x + 1, x + 1j, x] for x in (30, 10, 20)]
    with caplog.at_level("INFO", "vpype.kswap"):
        assert plotted("kswap", loops) == sorted(loops, key=lambda loop: loop[0])
    assert "from 60.00 to 30.00" in caplog.text


def test_the_plug_in_gives_errors_and_no_tracebacks(monkeypatch):
    def no_room(*_):
        raise MemoryError

    with pytest.raises(click.ClickException, match="positive"):
        plotted("kswap -t 0", [[1, 2], [4, 3]])
    monkeypatch.setattr("kswap.solver.solve.StrokeCities", no_room)
    with pytest.raises(click.ClickException, match="--no-flip needs a matrix"):
        plotted("kswap --no-flip", [[1, 2], [4, 3]])
