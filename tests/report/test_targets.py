import csv
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from kswap.cli import main
from kswap.report import targets
from kswap.report.experiment import read_experiment
from kswap.report.saved_tours import recount
from kswap.result_folder import records
from tests.support import rows

pytestmark = pytest.mark.usefixtures("in_folder")

CONFIG = """\
instances: [{file: uniform-30, optimum: 1000}]
repeats: 4
iterations: 1
variants: [{search: 2-opt-f, kick: [3, 4]}]
"""
# By repeat: the run's seconds, and its improvements as (seconds, length).
RUNS = {
    "1": (8.0, [(0.5, 1100), (1.0, 1010), (7.0, 1000)]),
    "2": (9.0, [(0.5, 1050), (3.0, 1009)]),
    "3": (10.0, [(0.5, 1200), (2.0, 1011)]),
    "4": (11.0, [(0.5, 1300)]),
}


def run(*arguments, status=0):
    done = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def run_config(text, status=0):
    Path("c.yaml").write_text(text)
    return run("run", "c.yaml", "--out", "out", "--workers", 1, status=status)


def with_runs_by_hand(text, **changed):
    """Give k = 3 the runs above, and k = 4 only the last of them, four times."""
    run_config(text)
    made = records.read_rows(Path("out"))
    for row in made:
        seconds, steps = RUNS[row["repeat"] if row["kick"] == "3" else "4"]
        row |= {"length": str(steps[-1][1]), "deviation_pct": ""}
        row |= {"cpu_seconds": str(seconds), "wall_seconds": str(seconds), **changed}
        Path(f"out/runs/uniform-30/2-opt-f_k={row['kick']}_r{row['repeat']}.csv").write_text(
            "iteration,seconds,length\n" + "".join(f"0,{at},{length}\n" for at, length in steps)
        )
    Path("out/runs.csv").write_text(",".join(records.COLUMNS) + "\n" + records.runs_text(made))


def test_expected_running_times_count_the_runs_that_failed():
    with_runs_by_hand(CONFIG + "target: 1\n", wall_seconds="99")
    run("report", "out")
    with Path("out/report/targets.csv").open() as file:
        assert list(csv.reader(file))[1:] == [
            ["1", "uniform-30", "2-opt-f k=3", "4", "2", "0.5", f"{(8 + 9 + 10 + 11) / 2:g}"],
            ["1", "uniform-30", "2-opt-f k=4", "4", "0", "0", "inf"],
        ]
    page = Path("out/report/README.md").read_text()
    assert "| uniform-30 | 19 (2/4) | never (0/4) |" in page and "time_to_target.png" in page


def test_without_a_target_they_come_from_the_histories():
    with_runs_by_hand(CONFIG, cpu_seconds="0.1")  # histories are on the wall clock
    experiment = read_experiment(Path("out"))
    tried = targets.attempts(experiment, Path())
    cells = targets.summary(tried).xs("2-opt-f k=3", level="variant").droplevel("instance")
    assert cells["expected"].to_dict() == {
        5: (1 + 0.5 + 2 + 11) / 3,
        1: (1 + 3 + 10 + 11) / 2,
        0.1: 7 + 9 + 10 + 11,
        0: 7 + 9 + 10 + 11,
    }
    (chart,) = targets.share_against_time(experiment, tried, ["2-opt-f k=3"])
    ax = chart.figure.axes[1]
    assert ax.get_xscale() == "log"
    assert ax.lines[0].get_xydata()[1:3].tolist() == [[1, 25], [3, 50]]
    assert ax.lines[0].get_xydata()[-1].tolist() == [11, 50]  # where the last run gave up
    assert ax.lines[1].get_xydata().tolist() == [[10.5, 50]] and ax.lines[1].get_marker() == "x"


def test_a_failed_run_with_no_wall_time_makes_the_expected_time_unknown():
    with_runs_by_hand(CONFIG, wall_seconds="")
    run("report", "out")
    assert "| unknown (3/4) | never (0/4) |" in Path("out/report/README.md").read_text()
    assert ",4,3,0.75,\n" in Path("out/report/targets.csv").read_text()


def test_a_copy_without_histories_uses_the_last_report_or_leaves_out_all_runs():
    with_runs_by_hand(CONFIG)
    Path("out/report").mkdir()
    whole = targets.attempts(read_experiment(Path("out")), Path("out/report"))
    Path("out/runs/uniform-30/2-opt-f_k=3_r4.csv").unlink()
    assert targets.attempts(read_experiment(Path("out")), Path()).equals(whole)
    Path("out/runs.csv").write_text(Path("out/runs.csv").read_text().replace(",1009,", ",1012,"))
    assert targets.attempts(read_experiment(Path("out")), Path()).empty


def test_runs_stop_at_the_target_and_a_folder_never_mixes_targets(tsplib):
    tsplib("eil51")
    text = "instances: eil51\nrepeats: 3\nvariants: [{search: [4-opt-f, auto], kick: 4}]\n"
    run_config(text + "target: 2\n")
    for row in rows(Path("out")):
        assert float(row["deviation_pct"]) <= 2 and int(row["iterations"]) < 1000
    for other in ("", "target: 0\n"):
        assert "holds runs with target 2" in run_config(text + other, status=2).stderr
    moved = text.replace("eil51", "{file: eil51, optimum: 430}") + "target: 2\n"
    assert "measured from 426" in run_config(moved, status=2).stderr


def test_a_target_needs_an_optimum_before_anything_runs():
    done = run_config(CONFIG.replace("1000}", "1000}, uniform-40") + "target: 0\n", status=2)
    assert "line 5: target: uniform-40 has no known optimum" in done.stderr
    assert not Path("out").exists()


def test_a_data_set_is_one_row_measured_from_its_own_tours():
    random = np.random.default_rng(1)
    lines = (" ".join(map(str, random.random(2 * n))) + "\n" for n in (30, 50, 40, 45, 35))
    Path("bare.txt").write_text("".join(lines))
    run("solve-many", "bare.txt", "-o", "set.txt")
    text = CONFIG.replace("uniform-30, optimum: 1000}", "set.txt, count: 3}").replace(": 4", ": 2")
    run_config(text)
    run_config(text.replace("count: 3", "count: 4"))
    made = [row for row in rows(Path("out")) if row["kick"] == "3"]
    assert sorted(row["instance"] for row in made) == [f"set#{n}" for n in (1, 1, 2, 2, 3, 3, 4, 4)]
    mean = np.mean([float(row["deviation_pct"]) for row in made])
    run("report", "out")
    _, only = Path("out/report/table1.csv").read_text().splitlines()
    length = np.mean([float(row["length"]) for row in made])
    assert f" [{length:.6g}]" in Path("out/report/table1.md").read_text().replace("\\", "")
    assert mean > 0 and only.startswith(f"set,{mean:.2f},")
    assert (
        targets.summary(targets.attempts(read_experiment(Path("out")), Path()))["runs"] == 8
    ).all()
    found = recount(read_experiment(Path("out")))
    assert (found.measured, found.problems) == (16, [])
    for old, new, words in [
        ("count: 3", "count: 6", "only 5 instances"),
        ("count: 3", "optimum: 6", "takes only"),
        ("set.txt", "eil51", "is one instance"),
        ("set.txt, count: 3", "bare.txt", "count"),
    ]:
        assert words in run_config(text.replace(old, new), status=2).stderr
