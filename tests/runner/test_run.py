import errno
import json
import multiprocessing
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import filelock
import pytest

from kswap import Instance, load, version
from kswap.model.route import tour_fault
from kswap.result_folder.manifest import read_manifest
from kswap.runner import cluster, local, store
from kswap.runner.config import read_config
from kswap.runner.plan import make_plan
from kswap.runner.worker import perform, renumbered
from kswap.settings import Job, Method
from tests.support import INPUTS, ROOT, kswap, lengths, rows, start, wait_until

CONFIG = """\
instances: [uniform-200, clustered-300]
repeats: 4
iterations: 200
variants:
  - {search: 4-opt-f, start: [random, greedy]}
  - {search: [3-opt-f, lk], kick: 4}
"""


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    (folder / "c.yaml").write_text(CONFIG)
    kswap("run", folder / "c.yaml", "--out", folder, "--workers", 1)
    assert len(lengths(folder)) == 32
    return folder


@pytest.fixture(autouse=True)
def config(in_folder):
    Path("c.yaml").write_text(CONFIG)


def test_each_run_leaves_its_history_and_tour(undisturbed):
    row = next(row for row in rows(undisturbed) if row["search"] == "3-opt-f")
    stem = undisturbed / "runs" / row["instance"] / f"3-opt-f_k=4_r{row['repeat']}"
    history = Path(f"{stem}.csv").read_text().split()
    assert history[0] == "iteration,seconds,length"
    assert history[-1].endswith("," + row["length"])
    assert kswap("length", row["instance"], f"{stem}.tour").stdout.split()[0] == row["length"]


def test_a_subset_extends_to_the_whole_with_any_number_of_workers(undisturbed):
    kswap("run", "c.yaml", "--instances", "uniform-200", "--repeats", 1)
    with Path("results/c/runs.csv").open("a") as file:
        file.write("uniform-200,200,lk,greedy,4,,2,1,200,12")  # cut short by a crash
    assert "28 of 32" in kswap("run", "c.yaml", "--workers", 3).stderr
    assert lengths("results/c") == lengths(undisturbed)


def test_three_kills_change_nothing(undisturbed):
    for _ in range(3):
        before = len(rows("results/c"))
        with start("run", "c.yaml", "--workers", 2) as process:
            wait_until(lambda before=before: len(rows("results/c")) > before + 2)
            process.kill()
            process.communicate(timeout=60)  # which waits for its workers too
    assert len(rows("results/c")) < 32
    kswap("run", "c.yaml")
    assert lengths("results/c") == lengths(undisturbed)


def test_a_full_disk_loses_nothing(undisturbed, monkeypatch):
    write = store.write_atomically

    def fill_up(path, content):
        if path.suffix == ".tour" and len(rows("results/c")) == 5:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(store, "write_atomically", fill_up)
        assert "No space left" in kswap("run", "c.yaml", status=1).stderr
    assert "27 of 32" in kswap("run", "c.yaml").stderr
    assert lengths("results/c") == lengths(undisturbed)


def test_contradictions_and_second_runners_are_refused():
    shutil.copy(INPUTS / "points.csv", "mine.csv")
    Path("c.yaml").write_text("instances: mine.csv\nrepeats: 1\nvariants: {search: 2-opt-f}")
    kswap("run", "c.yaml")
    assert "iterations 1000, not 5" in kswap("run", "c.yaml", "--iterations", 5, status=2).stderr
    with filelock.FileLock("results/c/.lock"):
        assert "another kswap run" in kswap("run", "c.yaml", status=2).stderr
    shutil.copy(INPUTS / "bare.txt", "mine.csv")
    kswap("run", "c.yaml")  # the same cities, saved differently
    Path("mine.csv").write_text("x,y\n1,2\n3,4\n")
    assert "a different 'mine'" in kswap("run", "c.yaml", status=2).stderr


def test_a_failed_run_is_listed_and_tried_again(monkeypatch):
    execute = local.execute

    def spoil_first(runs, *others):
        runs[0] = replace(runs[0], job=replace(runs[0].job, seed=None))
        return execute(runs, *others)

    with monkeypatch.context() as patch:
        patch.setattr(local, "execute", spoil_first)
        assert "Failed: clustered-300" in kswap("run", "c.yaml", "--repeats", 1, status=1).stderr
    assert len(rows("results/c")) == 7
    kswap("run", "c.yaml", "--repeats", 1)
    assert json.loads(Path("results/c/manifest.json").read_text())["failures"] == {}


def test_a_dead_worker_costs_one_run():
    plan = make_plan(read_config("c.yaml"), repeats=1)
    outcomes = local.execute(plan.runs, plan.instances, workers=1)
    next(outcomes)
    (worker,) = multiprocessing.active_children()
    worker.kill()
    assert [isinstance(outcome, str) for _, outcome in outcomes] == [True] + [False] * 6


def test_a_time_limit_ends_a_run():
    Path("c.yaml").write_text(
        "instances: uniform-99\nrepeats: 1\ntime_limit: 0.2\nvariants: {search: [lk, 2-opt-f]}"
    )
    kswap("run", "c.yaml")
    assert [int(row["iterations"]) > 0 for row in rows("results/c")] == [True, True]


def test_the_first_format_opens():
    shutil.copytree(ROOT / "tests/runner/format-1", "old")
    kswap("report", "old")
    assert "1 of 3 runs" in kswap("run", "old/config.yaml", "--out", "old", "--repeats", 3).stderr


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return f"tcp://127.0.0.1:{server.getsockname()[1]}"


def test_a_cluster_that_loses_a_worker_gives_the_local_lengths(undisturbed, monkeypatch):
    address = free_address()
    Path("elsewhere").mkdir()
    with ExitStack() as stack:

        def dask(*arguments):
            command = [
                sys.executable,
                "-m",
                "dask",
                *arguments,
                "--no-dashboard",
                "--host",
                "127.0.0.1",
            ]
            command += ["--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(command, cwd="elsewhere", stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        dask("scheduler", "--port", address.rpartition(":")[2])
        workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        kswap("run", "c.yaml", "--repeats", 1)  # a local start, for the cluster to resume
        with monkeypatch.context() as patch:
            patch.setattr(version, "core_digest", lambda family=None: "other")
            assert (
                "same everywhere" in kswap("run", "c.yaml", "--scheduler", address, status=2).stderr
            )
        with start("run", "c.yaml", "--scheduler", address) as process:
            wait_until(lambda: len(rows("results/c")) >= 12 or process.poll() is not None)
            workers[0].kill()
            assert len(rows("results/c")) < 32
            said = process.communicate(timeout=300)[1]
            assert process.returncode == 0, said
    assert lengths("results/c") == lengths(undisturbed)


def test_the_example_runs_on_a_cluster_with_no_worker_yet_and_no_copy_of_it(monkeypatch):
    from distributed import LocalCluster

    for name in ("example.yaml", "ideas.py"):
        shutil.copy(ROOT / "configs" / name, name)
    run = "run", "example.yaml", "--repeats", 1, "--iterations", 30, "--out"
    kswap(*run, "here", "--workers", 2)
    execute = cluster.execute
    monkeypatch.setattr(cluster, "execute", lambda *all: Path("ideas.py").unlink() or execute(*all))
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=0, **options) as adaptive:
        adaptive.adapt(minimum=0, maximum=1, interval="100ms", wait_count=100)
        kswap(*run, "there", "--scheduler", adaptive.scheduler_address)
    assert len(lengths("there")) == 16
    assert lengths("there") == lengths("here")


def test_a_solver_on_a_cluster_may_start_processes():
    from distributed import LocalCluster

    Path("mine.py").write_text(
        "import multiprocessing\n"
        "def pooled(instance, rng, time_limit):\n"
        "    with multiprocessing.Pool(1) as pool:\n"
        "        return pool.map(abs, range(instance.n))\n"
    )
    Path("m.yaml").write_text(
        "instances: uniform-20\nrepeats: 1\nvariants: {search: 'mine.py:pooled'}"
    )
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as own:
        kswap("run", "m.yaml", "--scheduler", own.scheduler_address)
    assert len(rows("results/m")) == 1


def test_no_wait_takes_more_handles_than_windows_allows(monkeypatch):
    monkeypatch.setattr(local, "wait", lambda pipes, _: pipes if len(pipes) < 64 else [])
    assert local._ready(list(range(200))) == list(range(200))


def test_no_scheduler_and_no_dask_give_clear_errors(monkeypatch):
    monkeypatch.setattr("kswap.runner.cluster._CONNECT_SECONDS", 1)
    assert "cannot reach" in kswap("run", "c.yaml", "--scheduler", free_address(), status=2).stderr
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert (
        "kswap[cluster]" in kswap("run", "c.yaml", "--scheduler", free_address(), status=2).stderr
    )


@pytest.mark.parametrize(
    "source", ["uniform-200", INPUTS / "fixed-edge.tsp", INPUTS / "lower-row.tsp"]
)
def test_a_random_numbering_gives_tours_over_the_given_numbers(source):
    instance = load(source)
    for seed in range(3):
        job = Job(Method("2-opt-f", numbering="random"), seed=seed, iterations=1)
        finished = perform(instance, job, {})
        assert finished.tour[0] == 0
        assert instance.tour_length(finished.tour) == finished.length
        assert tour_fault(instance, finished.tour) is None


def test_a_random_numbering_breaks_ties_differently_for_each_seed():
    grid = Instance.from_coordinates([(x, y) for x in range(15) for y in range(15)])
    starts = {
        tuple(rows[perform(shuffled, Job(Method("2-opt-f"), seed=0, iterations=1), {}).tour])
        for shuffled, rows in (renumbered(grid, seed) for seed in (1, 1, 2, 3))
    }
    assert len(starts) == 3


def test_the_longest_runs_start_first():
    pending = store.pending_runs(Path("out"), make_plan(read_config("c.yaml")))
    assert (pending[0].instance, pending[0].job.method.start) == ("clustered-300", "random")
    assert pending[-1].instance == "uniform-200"


@pytest.mark.parametrize("name", ["aaa", "zzz"])
def test_an_instance_may_be_renamed_and_gain_a_best_known_length(name):
    def run(more):
        Path("named.yaml").write_text(
            f"instances: [{{file: uniform-30, name: {name}{more}}}]\nrepeats: 1\niterations: 1\n"
            "reference: false\nvariants: [{search: 2-opt-f}]"
        )
        return kswap("run", "named.yaml", "--out", "named", "--workers", 1).stderr

    run("")
    assert "0 of 1 runs" in run(", optimum: 1000")
    facts = read_manifest(Path("named")).instances[name]
    assert (facts.known_as, facts.optimum) == ("uniform-30", 1000)
