import gzip
import json
import signal
import sys
from pathlib import Path

import filelock
import numpy as np
import pytest
from click.testing import CliRunner

from kswap import solve
from kswap.cli import main
from tests.support import start, wait_until

POINTS = np.random.default_rng(1).random((12, 20, 2))
LINES = [" ".join(f"{value:.6E}" for value in points.ravel()) for points in POINTS]


@pytest.fixture(autouse=True)
def data_set(in_folder):
    Path("set.txt").write_text("\n".join(LINES) + "\n")
    np.save("set.npy", POINTS.astype(np.float32))


def run(*arguments, status=0):
    done = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def test_text_keeps_its_coordinates_to_the_letter_and_length_agrees():
    answer = json.loads(run("solve-many", "set.txt", "-o", "out.txt", "--json").stdout)
    lengths = []
    for given, line in zip(LINES, Path("out.txt").read_text().splitlines(), strict=True):
        words, tour = line.split(" output ")
        tour = np.array(tour.split(), int) - 1
        assert words == given and tour[0] == tour[-1] and sorted(tour[1:]) == list(range(20))
        points = np.array(words.split(), float).reshape(-1, 2)[tour]
        lengths.append(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())
    mean = pytest.approx(np.mean(lengths))
    assert answer == {"instances": 12, "mean_length": mean, "mean_gap_pct": None}
    assert float(run("length", "out.txt").stdout.split()[-1]) == mean


def test_the_files_own_tours_are_compared():
    square = "0 0 1 0 1 1 0 1 output"
    Path("own.txt").write_text(
        f"{square} 1 3 2 4 1\n{square} 2 1 4 3 2\n0 0 3 0 3 4 output 1 2 3 1"
    )
    gap = 100 * (4 / (2 + 8**0.5) - 1) / 3
    assert run("solve-many", "own.txt").stdout.splitlines() == [
        "instances: 3, of 3 to 4 cities",
        "mean length: 6.666666667",
        f"mean gap to the file's tours: {gap:.4f}%",
        "ours are: 1 shorter, 2 equal, 0 longer",
    ]
    run("solve-many", "set.txt", "-o", "good.txt")
    rough = run("solve-many", "good.txt", "--search", "2-opt-f", "--iterations", 0, "--json")
    assert json.loads(rough.stdout)["longer"] > 0 < json.loads(rough.stdout)["mean_gap_pct"]


def test_arrays_come_back_with_tours_and_lengths():
    run("solve-many", "set.npy", "-o", "out.npz")
    with np.load("out.npz") as out:
        assert out["locs"].dtype == np.float32 and (out["locs"] == np.load("set.npy")).all()
        for points, tour, length in zip(out["locs"], out["tours"], out["lengths"], strict=True):
            result = solve(points, threads=1)
            assert (tour.tolist(), length) == (result.tour.tolist(), result.length)
    assert "12 equal" in run("solve-many", "out.npz").stdout


@pytest.mark.parametrize(
    ("file", "out"), [("set.txt", "out.txt"), ("set.txt", "out.txt.gz"), ("set.npy", "out.npz")]
)
def test_a_finished_output_is_kept_and_never_taken_for_other_options(file, out):
    first, content = run("solve-many", file, "-o", out), Path(out).read_bytes()
    again = run("solve-many", file, "-o", out, "--threads", 1)
    assert again.stdout == first.stdout and "12 of the 12" in again.stderr
    assert "other options" in run("solve-many", file, "-o", out, "--prove", status=2).stderr
    assert Path(out).read_bytes() == content


@pytest.mark.parametrize("out", ["out.txt", "out.txt.gz"])
def test_it_goes_on_after_the_input_has_grown(out):
    run("solve-many", "set.txt", "-o", "whole.txt")
    Path("grows.txt").write_text("\n".join(LINES[:5]) + "\n")
    run("solve-many", "grows.txt", "-o", out)
    Path("grows.txt").write_text(Path("set.txt").read_text())
    assert "5 of the 12" in run("solve-many", "grows.txt", "-o", out).stderr
    with (gzip.open if out.endswith("gz") else open)(out, "rb") as file:
        assert file.read() == Path("whole.txt").read_bytes()


@pytest.mark.parametrize("lost", [1, 2, 30, 600, 3000])
def test_a_half_written_line_never_counts(lost):
    first, whole = run("solve-many", "set.txt", "-o", "out.txt"), Path("out.txt").read_bytes()
    Path("out.txt").write_bytes(whole[:-lost])
    assert run("solve-many", "set.txt", "-o", "out.txt").stdout == first.stdout
    assert Path("out.txt").read_bytes() == whole


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize(("ending", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_the_same_command_goes_on_after_a_kill(ending, status):
    np.savetxt("many.txt", np.random.default_rng(2).random((1200, 80)))
    whole = run("solve-many", "many.txt", "-o", "whole.txt")
    process, out = start("solve-many", "many.txt", "-o", "out.txt", "--threads", 1), Path("out.txt")
    wait_until(lambda: out.exists() and out.stat().st_size > 10_000)
    process.send_signal(getattr(signal, ending))
    process.communicate()
    assert process.returncode == status
    resumed = run("solve-many", "many.txt", "-o", "out.txt")
    assert resumed.stdout == whole.stdout and "were kept" in resumed.stderr
    assert out.read_bytes() == Path("whole.txt").read_bytes()


def test_no_other_file_is_replaced():
    run("solve-many", "set.txt", "-o", "out.txt")
    Path("theirs.txt").write_text(Path("out.txt").read_text())
    Path("notes.txt").write_text("my notes\n")
    Path("note.txt").write_text("no line end")
    Path("other.txt").write_text("\n".join(LINES[::-1]) + "\n")
    before = {path: path.read_bytes() for path in Path().glob("*.txt")}
    for file, out, words in [
        ("set.txt", "set.txt", "it is an input"),
        ("set.txt", "theirs.txt", "there already"),
        ("set.txt", "notes.txt", "other instances"),
        ("set.txt", "note.txt", "there already"),
        ("other.txt", "out.txt", "other instances"),
        ("set.txt", "out.npz", "for arrays"),
        ("set.npy", "out.npy", "must end in .npz"),
    ]:
        assert words in run("solve-many", file, "-o", out, status=2).stderr
    with filelock.FileLock(".new.txt.lock"):
        assert "another kswap" in run("solve-many", "set.txt", "-o", "new.txt", status=2).stderr
    assert {path: path.read_bytes() for path in Path().glob("*.txt")} == before


def test_failed_proofs_are_counted_even_after_resuming():
    assert "proved optimal: 12" in run("solve-many", "set.txt", "--prove").stdout
    np.savetxt("hard.txt", np.random.default_rng(2).random((2, 4000)))
    for _ in range(2):
        done = run("solve-many", "hard.txt", "-o", "out.txt", "--prove", "--time-limit", 0.05)
        assert "proved optimal: 0" in done.stdout and "2 of the tours were not" in done.stderr


def test_length_names_a_line_that_is_no_tour():
    Path("bad.txt").write_text("0 0 3 0 3 4 output 1 2 3 1\n0 0 3 0 3 4 output 1 2 2 1\n")
    assert "bad.txt, line 2: the tour lacks city 3" in run("length", "bad.txt", status=2).stderr
    assert "name a TOUR" in run("length", "set.txt", status=2).stderr
