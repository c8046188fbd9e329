"""A user's code is an ordinary Python project."""

import multiprocessing
from pathlib import Path

import psutil
import pytest

from kswap import read_runs
from tests.support import kswap, lengths, rows

pytestmark = pytest.mark.usefixtures("in_folder")
RUN = "run", "c.yaml", "--out", "out", "--workers", 1
SOLVER = "def solve(instance, rng, time_limit{}):\n"


def write(files, variants="{search: 'mine.py:solve'}", head="repeats: 1"):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True, parents=True)
        Path(name).write_text(text)
    Path("c.yaml").write_text(f"instances: uniform-30\n{head}\nvariants: [{variants}]\n")


def test_a_stateful_solver_with_helpers_gives_the_same_lengths_however_it_is_run(monkeypatch):
    from distributed import LocalCluster

    from kswap.runner import cluster

    files = {
        "p/mine.py": "import random, numba, numpy as np, helper\nnp.random.seed(0)\n"
        "@numba.njit\ndef draw():\n    return np.random.randint(30)\n"
        + SOLVER.format("")
        + "    from tools import turning\n    tour = np.random.permutation(instance.n)\n"
        "    return turning.turned(tour, helper.count() + random.randrange(9) + draw() % 9)\n",
        "p/helper.py": "calls = []\ndef count():\n    calls.append(1)\n    return len(calls)\n",
        "p/tools/__init__.py": "",
        "p/tools/turning.py": "def turned(tour, by):\n    return [*tour[:by][::-1], *tour[by:]]\n",
    }
    write(files, "{search: 'p/mine.py:solve'}", "repeats: 4")
    assert "kswap.load_once" in kswap(*RUN).stderr
    assert len({row["length"] for row in rows("out")}) == 4
    assert sorted(path.name for path in Path("out/code").rglob("*.modules/**/*.py")) == [
        "__init__.py",
        "helper.py",
        "turning.py",
    ]
    kswap("run", "c.yaml", "--out", "resumed", "--workers", 1, "--repeats", 1)
    kswap("run", "c.yaml", "--out", "resumed", "--workers", 2)
    execute = cluster.execute
    monkeypatch.setattr(cluster, "execute", lambda *a: Path("p").rename("gone") and execute(*a))
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    with LocalCluster(n_workers=1, **options) as dask:
        kswap("run", "c.yaml", "--out", "dask", "--scheduler", dask.scheduler_address)
    assert lengths("out") == lengths("resumed") == lengths("dask")


def test_a_pool_over_the_files_function_works_under_every_start_method():
    methods = multiprocessing.get_all_start_methods()
    source = "import multiprocessing, helper\ndef city(row):\n    return helper.LAST - row\n"
    source += SOLVER.format(", method")
    source += "    with multiprocessing.get_context(method).Pool(1) as pool:\n"
    source += "        return pool.map(city, range(instance.n))\n"
    variant = f"{{search: 'mine.py:solve', parameters: {{method: {methods}}}}}"
    write({"mine.py": source, "helper.py": "LAST = 29"}, variant, "repeats: 1\ngive_up_after: 100")
    kswap(*RUN)
    assert len(rows("out")) == len(methods)


def test_equal_files_in_two_folders_each_load_their_own_model():
    source = "import kswap, pathlib\ndef load():\n"
    source += "    return int((pathlib.Path(__file__).parent / 'model').read_text())\n"
    source += "STEP = kswap.load_once(load)\n" + SOLVER.format("")
    source += "    return [row * STEP % 30 for row in range(30)]\n"
    files = {"a/random.py": source, "b/random.py": source, "a/model": "1", "b/model": "7"}
    write(files, "{search: ['a/random.py:solve', 'b/random.py:solve']}")
    kswap(*RUN)
    assert read_runs("out")["length"].nunique() == 2


def test_the_instances_arrays_are_read_only():
    source = SOLVER.format("") + "    instance.values[:] = 0\n    return range(30)\n"
    source += "def start(instance, rng):\n    instance.values[:] = 0\n    return range(30)\n"
    write(
        {"mine.py": source}, "{search: 'mine.py:solve'}, {search: 2-opt-f, start: 'mine.py:start'}"
    )
    assert kswap(*RUN, status=1).stderr.count("assignment destination is read-only") == 2


def test_a_paused_clock_stands_still_while_numba_compiles(monkeypatch):
    import numba

    from kswap.core.compiling.users_code import compiling_off_the_clock
    from kswap.system.clock import Clock

    clock, seen = Clock(), []
    monkeypatch.setattr(
        clock, "resume", lambda resume=clock.resume: seen.append(clock.now()) or resume()
    )
    with compiling_off_the_clock(clock) as compilations:
        numba.njit(lambda: 1)()
    assert compilations.has_interrupted and not clock.is_paused
    assert len(seen) > len(set(seen))


def test_parameters_arrive_as_values_and_look_alikes_get_a_warning():
    source = SOLVER.format(", given") + "    open('got', 'a').write(repr(given) + ' ')\n"
    values = "[null, .inf, -.INF, None, -inf, '1..3', 'None', 1..2]"
    write(
        {"mine.py": source + "    return range(30)"},
        f"{{search: 'mine.py:solve', parameters: {{given: {values}}}}}",
    )
    said = kswap(*RUN).stderr
    assert set(Path("got").read_text().split()) == {
        *["None", "inf", "-inf", "'None'", "'-inf'", "'1..3'", "1", "2"]
    }
    assert said.count("is taken as a text") == 2
    assert "write null" in said and "write -.inf" in said


def test_a_solver_that_hangs_is_given_up_with_its_children():
    source = "import subprocess, sys\n" + SOLVER.format("")
    source += (
        "    child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(300)'])\n"
    )
    source += (
        "    with open('pid', 'w') as file:\n        file.write(str(child.pid))\n    child.wait()\n"
    )
    write(
        {"mine.py": source}, "{search: ['mine.py:solve', 2-opt-f]}", "repeats: 1\ngive_up_after: 2"
    )
    assert "given up after 2 s" in kswap(*RUN, status=1).stderr
    assert [row["search"] for row in rows("out")] == ["2-opt-f"]
    pid = int(Path("pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_under_the_cpu_clock_waiting_uses_none_of_the_limit():
    source = "import time\n" + SOLVER.format("")
    source += "    for _ in range(4):\n        time.sleep(0.2)\n        yield range(30)\n"
    write({"mine.py": source}, head="repeats: 1\ntime_limit: 0.3\nclock: cpu")
    assert "Warning" not in kswap(*RUN).stderr
    assert rows("out")[0]["iterations"] == "4"
    write({}, head="repeats: 1\ntime_limit: 0.3")
    assert "clock cpu, not wall" in kswap(*RUN, status=2).stderr
    assert "of processor time in" in kswap("run", "c.yaml", "--out", "wall").stderr
    assert rows("wall")[0]["iterations"] == "1"


def test_a_slow_kick_under_a_time_limit_is_recorded_and_warned_of():
    source = "import time\ndef kick(tour, instance, rng):\n    time.sleep(0.02)\n    return tour\n"
    write(
        {"mine.py": source},
        "{search: 2-opt-f, kick: [4, 'mine.py:kick']}",
        "repeats: 1\ntime_limit: 0.3",
    )
    assert kswap(*RUN).stderr.count("of its time in your own functions") == 1
    built_in, own = read_runs("out").itertuples()
    assert built_in.own_seconds == 0 < 0.019 * (own.iterations - 1) < own.own_seconds
