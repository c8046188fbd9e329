import csv
import json
import shutil
import signal
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from kswap.cli import main
from tests.support import INPUTS, kswap, start

EXPECTED = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))
pytestmark = pytest.mark.usefixtures("in_folder")


def cases(*folders):
    return [
        case | {"path": INPUTS / folder / case["file"]}
        for folder in folders
        for case in csv.DictReader((INPUTS / folder / "expected.csv").read_text().splitlines())
    ]


def solved(*arguments, **options):
    return json.loads(kswap("solve", *arguments, "--json", **options).stdout)


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"] + case["options"])
def test_files_as_users_bring_them(case):
    arguments = INPUTS / case["file"], *case["options"].split()
    if case["length"]:
        assert solved(*arguments)["length"] == pytest.approx(float(case["length"]), abs=5e-5, rel=0)
    else:
        message = kswap("solve", *arguments, status=2).stderr
        assert case["file"] in message
        assert case["error_names"] in message.replace(case["file"], "")


@pytest.mark.parametrize(
    "case",
    cases(*sorted(path.parent.name for path in INPUTS.glob("*/expected.csv"))),
    ids=lambda case: case["file"] + case["options"],
)
def test_cases_of_every_kind(case):
    """Each gives its length, or a message with its words. Where it has both, either will do."""
    arguments = ["solve", str(case["path"]), *case["options"].split(), "--json"]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    if case["or_says"] and case["or_says"] in result.stderr.replace(str(case["path"]), ""):
        assert result.exit_code == 2 or case["n"]
        return
    assert result.exit_code == 0, result.stderr
    answer = json.loads(result.stdout)
    assert answer["n"] == int(case["n"])
    assert answer["length"] == pytest.approx(float(case["length"]), abs=2e-4, rel=1e-9)


def test_tours_use_the_files_own_ids():
    assert sorted(solved(INPUTS / "zero-based.tsp")["tour"]) == list(range(7))
    assert (
        solved("-", "--start", "Café Süd", stdin=(INPUTS / "points.csv").read_bytes())["tour"][0]
        == "Café Süd"
    )
    assert "round to zero" in kswap("solve", INPUTS / "unit-square.tsp").stderr


@pytest.mark.parametrize("suffix", [".tour", ".csv", ".json"])
@pytest.mark.parametrize("file", ["zero-based.tsp", "spreadsheet.csv", "matrix.csv", "bare.txt"])
def test_what_is_written_reads_back(file, suffix):
    length = solved(INPUTS / file, "--open", "-o", f"out{suffix}")["length"]
    measured = kswap("length", INPUTS / file, f"out{suffix}", "--open").stdout
    assert float(measured.split()[0]) == pytest.approx(length)
    assert solved(INPUTS / file, "--open", "--initial-tour", f"out{suffix}")["length"] == length


def test_the_csv_keeps_columns_and_dialect_and_defuses_formulas():
    result = solved(INPUTS / "spreadsheet.csv", "-o", "out.csv")
    header, *rows = csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    assert header == ["Name", "X", "Y", "input_row", "leg_distance", "running_distance"]
    assert [row[0] for row in rows] == [name.replace("=", "'=") for name in result["tour"]]
    assert float(rows[-1][-1].replace(",", ".")) == pytest.approx(result["length"])
    assert sorted(solved("out.csv")["tour"]) == sorted(result["tour"])


def test_geojson_is_cut_at_the_date_line():
    kswap("solve", INPUTS / "date-line.csv", "-o", "out.geojson")
    route, *stops = json.loads(Path("out.geojson").read_text())["features"]
    assert stops[0]["geometry"]["coordinates"] == [178.1, -17.7]
    assert len(stops) == 6
    for line in route["geometry"]["coordinates"]:
        assert len({longitude > 0 for longitude, _ in line}) == 1


@pytest.mark.parametrize(
    ("file", "name", "mark"),
    [
        ("points.csv", "a.png", b"PNG"),
        ("matrix.csv", "a.svg", b"<svg"),
        ("one-city.tsp", "a.pdf", b"PDF"),
    ],
)
def test_plots(file, name, mark):
    kswap("solve", INPUTS / file, "--plot", name)
    assert mark in Path(name).read_bytes()[:400]


@pytest.mark.parametrize(
    "options", ["-o in.csv", "-o no/out.csv", "-o out.doc", "-o out.geojson", "--plot out.gif"]
)
def test_a_bad_output_is_refused_before_solving(options):
    shutil.copy(INPUTS / "points.csv", "in.csv")
    result = kswap("solve", "in.csv", *options.split(), status=2)
    assert "cannot write" in result.stderr
    assert not result.stdout
    assert Path("in.csv").read_bytes() == (INPUTS / "points.csv").read_bytes()


def test_length_checks_fixed_edges():
    Path("t").write_text("1 2 3 4 5 6 7")
    assert "fixed edges" in kswap("length", INPUTS / "fixed-edge.tsp", "t", status=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_gives_the_best_tour_so_far(name):
    number = getattr(signal, name)
    options = "--time-limit", 600, "--json", "--threads", 1, "-o", "out.tour"
    default = {"preexec_fn": lambda: signal.signal(number, signal.SIG_DFL)}
    with start("solve", "uniform-3000", *options, **default) as process:
        next(line for line in process.stderr if "units" in line)
        process.stderr.close()  # as a terminal does
        process.send_signal(number)
        result = json.load(process.stdout)
    assert (process.returncode, result["interrupted"], len(set(result["tour"]))) == (0, True, 3000)
    assert kswap("length", "uniform-3000", "out.tour").stdout.split()[0] == str(result["length"])


@pytest.mark.parametrize("command", main.commands)
def test_each_help_has_an_example(command):
    assert f"kswap {command}" in kswap(command, "--help").stdout.partition("Example:")[2]


def test_a_route_that_cannot_replace_its_file_is_saved_under_another_name(monkeypatch):
    def replace(partial, target):
        if target.name == "route.csv":  # as Windows does while Excel has it open
            raise PermissionError(13, "Access is denied")
        return partial.rename(target)

    for name in ("route.csv", "route-2.csv"):
        Path(name).write_text("mine")
    monkeypatch.setattr(Path, "replace", replace)
    result = CliRunner().invoke(main, ["solve", "uniform-200", "-o", "route.csv"])
    assert result.exit_code == 2 and "saved as route-3.csv" in result.stderr
    assert len(Path("route-3.csv").read_text().splitlines()) == 201
    assert Path("route.csv").read_text() == Path("route-2.csv").read_text() == "mine"
