import gzip
import json
import os
import pickle
import signal
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import filelock
import numpy as np
import psutil
import pytest
from click.testing import CliRunner

from kswap import InputError, solve
from kswap.cli import main
from kswap.formats.data_sets.reader import open_data_set
from kswap.solver.data_sets import solve_into_file
from tests.support import optimum, rows, start, wait_until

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


def with_tours(lines, tour):
    return "".join(f"{line} output {' '.join(map(str, tour))} {tour[0]}\n" for line in lines)


@pytest.mark.parametrize("options", [["--prove"], []])
@pytest.mark.parametrize("ours", [0, 5])
def test_it_trusts_only_tours_that_it_wrote(options, ours):
    run("solve-many", "set.txt", "-o", "out.txt", *options)
    kept = "".join(Path("out.txt").read_text().splitlines(True)[:ours])
    Path("out.txt").write_text(text := kept + with_tours(LINES[ours:], range(1, 21)))
    said = run("solve-many", "set.txt", "-o", "out.txt", *options, status=2).stderr
    assert "did not write" in said and Path("out.txt").read_text() == text


@pytest.mark.parametrize("has_record", [True, False])
def test_tours_without_a_mark_stay_if_solving_again_confirms_them(has_record):
    whole, record = run("solve-many", "set.txt", "-o", "out.txt"), Path(".out.txt.options")
    text = Path("out.txt").read_text()
    Path("out.txt").write_text("".join(text.splitlines(True)[:5]))
    record.write_text(record.read_text().splitlines(True)[0]) if has_record else record.unlink()
    again = run("solve-many", "set.txt", "-o", "out.txt")
    assert again.stdout == whole.stdout and "5 of the 12" in again.stderr
    assert Path("out.txt").read_text() == text


def test_every_tour_before_a_bad_line_is_kept():
    Path("bad.txt").write_text("\n".join([*LINES[:11], "1 2 x", LINES[11]]) + "\n")
    assert "line 12" in run("solve-many", "bad.txt", "-o", "out.txt", status=2).stderr
    assert Path("out.txt").read_text().count("\n") == 11


def test_each_tour_is_on_disk_as_soon_as_it_is_found():
    steps = solve_into_file(open_data_set(Path("set.txt")), 12, Path("out.txt"), 1, {})
    assert [Path("out.txt").read_text().count("\n") for _ in steps] == list(range(1, 13))


@pytest.mark.parametrize(("side", "tour", "status"), [(8, "", 0), (7, "", 2), (4, "1 2 3 4 1", 2)])
def test_flattened_matrices_are_named(side, tour, status):
    costs = np.random.default_rng(1).random((3, side, side)) * (1 - np.eye(side))
    ending = f" output {tour}" * bool(tour) + "\n"
    Path("flat.txt").write_text("".join(" ".join(map(str, m.flat)) + ending for m in costs))
    assert "look like flattened matrices" in run("solve-many", "flat.txt", status=status).stderr
    np.savetxt("points.txt", np.random.default_rng(1).random((3, 64)))
    assert not run("solve-many", "points.txt").stderr.count("Warning")


def test_an_npz_says_what_was_taken_and_what_was_left():
    np.savez("vrp.npz", locs=POINTS, depot=POINTS[:, 0], demand=POINTS[:, :, 0])
    assert "leave out 'depot'" in run("solve-many", "vrp.npz").stderr
    np.savez("named.npz", coords=POINTS, seeds=range(12))
    done = run("solve-many", "named.npz")
    assert "'coords' was taken" in done.stderr and "instances: 12, of 20" in done.stdout


@pytest.mark.parametrize("file", ["set.txt", "set.npy"])
def test_standard_output_streams_the_tours(file):
    done = run("solve-many", file, "-o", "-")
    assert {path.name for path in Path().iterdir()} == {"set.txt", "set.npy"}
    Path("streamed.txt").write_text(done.stdout)
    assert run("length", "streamed.txt").stdout in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
def test_a_named_pipe_streams_them_too():
    os.mkfifo("pipe")
    with ThreadPoolExecutor() as pool:
        read = pool.submit(Path("pipe").read_text)
        done = run("solve-many", "set.txt", "-o", "pipe")
    assert read.result().count(" output ") == 12 and not done.stdout


@pytest.mark.parametrize("ending", [" \n", "\r\n", " \t\r\n"])
@pytest.mark.parametrize("out", ["out.txt", "out.txt.gz"])
def test_the_output_keeps_the_inputs_line_ending(ending, out):
    Path("set.txt").write_bytes((ending.join(LINES) + ending).encode())
    run("solve-many", "set.txt", "-o", out)
    assert "12 of the 12" in run("solve-many", "set.txt", "-o", out).stderr
    with (gzip.open if out.endswith("gz") else open)(out, "rb") as file:
        assert file.read().count(f" 1{ending}".encode()) == 12


def test_matrices_are_solved_measured_and_run():
    costs = np.random.default_rng(1).integers(1, 99, (3, 7, 7)) * (1 - np.eye(7, dtype=int))
    np.save("costs.npy", costs)
    np.savez("costs.npz", cost_matrix=costs)
    for file in ("costs.npy", "costs.npz"):
        run("solve-many", file, "-o", f"{file}.npz")
        with np.load(f"{file}.npz") as out:
            assert (out["matrices"] == costs).all()
            taken = [m[t, np.roll(t, -1)].sum() for m, t in zip(costs, out["tours"], strict=True)]
            assert list(out["lengths"]) == taken == list(map(optimum, costs))
    assert f"{np.mean(taken):.10g}" in run("length", "costs.npy.npz").stdout
    Path("c.yaml").write_text("instances: costs.npy.npz\nrepeats: 1\nvariants: {search: auto}")
    run("run", "c.yaml", "--workers", 1)
    assert [row["deviation_pct"] for row in rows("results/c")] == ["0.000000"] * 3


def as_torch_saves(path):
    """Stand in for PyTorch, which is too large to install here: a zip that holds a pickle."""
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("data/data.pkl", pickle.dumps(POINTS))
    Path("torch.py").write_text(
        "import pickle, zipfile\n"
        "def load(path, map_location):\n"
        "    return pickle.loads(zipfile.ZipFile(path).read('data/data.pkl'))\n"
    )


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("my data.pt", as_torch_saves),
        ("data.pkl", lambda path: path.write_bytes(pickle.dumps(POINTS.tolist()))),
        ("lists.txt", lambda path: path.write_text("\n".join(map(str, POINTS.tolist())))),
        ("list.txt", lambda path: path.write_text(str(POINTS.tolist()))),
    ],
)
def test_the_advice_converts_what_kswap_does_not_load(name, save):
    save(Path(name))
    advice = run("solve-many", name, status=2).stderr.partition(": python ")[2]
    subprocess.run(f'"{sys.executable}" {advice.strip()}', shell=True, check=True)
    converted = next(Path().glob("converted.*"))
    assert [member.instance.values.tolist() for member in open_data_set(converted).members()] == (
        POINTS.tolist()
    )


def test_what_is_over_the_limits_is_refused(monkeypatch):
    monkeypatch.setattr("kswap.formats.data_sets.lines.LONGEST_LINE", 300)
    assert "line 1: it is over the limit" in run("solve-many", "set.txt", status=2).stderr
    with zipfile.ZipFile("huge.npz", "w") as archive, archive.open("locs.npy", "w") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**9, 100, 2)}
        np.lib.format.write_array_header_1_0(file, header)
    assert "over the limit of 4 GiB" in run("solve-many", "huge.npz", status=2).stderr


@pytest.mark.parametrize(("file", "out"), [("set.txt", "out.txt.gz"), ("set.npy", "out.npz")])
def test_no_open_file_is_replaced_or_deleted_as_windows_forbids(file, out, monkeypatch):
    def guarded(act):
        def check(*paths):
            opened = {Path(one.path) for one in psutil.Process().open_files()}
            assert not opened & {path.resolve() for path in paths}
            return act(*paths)

        return check

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, guarded(getattr(Path, name)))
    for count in (5, 12, 12):
        Path("set.txt").write_text("\n".join(LINES[:count]) + "\n")
        np.save("set.npy", POINTS[:count])
        run("solve-many", file, "-o", out)


@pytest.mark.parametrize("text", ["my notes", f"{LINES[0]} output {{}} 1", "a\rb\r"])
def test_a_file_with_no_line_end_is_not_taken_for_a_half_written_line(text):
    text = text.format(" ".join(map(str, range(1, 21))))
    run("solve-many", "set.txt", "-o", "out.txt")
    Path("out.txt").write_bytes(text.encode())
    assert "did not write" in run("solve-many", "set.txt", "-o", "out.txt", status=2).stderr
    assert Path("out.txt").read_bytes() == text.encode()


@pytest.mark.parametrize(("source", "name"), [("set.txt", "out.gz"), ("set.npy", "out.npz")])
def test_another_file_under_the_name_of_an_unfinished_one_is_kept(source, name):
    data_set = open_data_set(Path(source))
    steps = solve_into_file(data_set, 12, Path(name), 1, {})
    next(steps)
    Path(name).write_bytes(other := gzip.compress(b"mine\n"))
    with pytest.raises(InputError, match="left unfinished"):  # it came while the command ran
        list(steps)
    with pytest.raises(InputError, match="left unfinished"):
        list(solve_into_file(data_set, 12, Path(name), 1, {}))
    assert Path(name).read_bytes() == other
    Path(name).unlink()
    assert list(solve_into_file(data_set, 12, Path(name), 1, {}))[-1].resumed == 12


def test_tours_and_actions_must_agree_and_logits_are_no_instances():
    run("solve-many", "set.npy", "-o", "best.npz")
    best, poor = dict(np.load("best.npz")), np.tile(np.arange(20), (12, 1))
    np.savez("both.npz", **best, actions=poor)
    for files in (["best.npz", "both.npz"], ["both.npz"]):
        assert "'tours' and 'actions'" in run("length", *files, status=2).stderr
    np.savez("same.npz", **best, actions=best["tours"])
    assert json.loads(run("length", "best.npz", "same.npz", "--json").stdout)["mean_gap_pct"] == 0
    np.savez("model.npz", actions=poor, logits=np.ones((12, 20, 20)), out=np.ones((12, 20, 20)))
    assert json.loads(run("length", "best.npz", "model.npz", "--json").stdout)["mean_gap_pct"] > 50
