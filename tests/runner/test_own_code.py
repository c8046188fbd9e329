import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from kswap import InputError, load, solve
from tests.support import INPUTS, edges_of, kswap, lengths, random_instance, rows

IDEAS = """\
import subprocess, sys
import numpy as np

def swap(tour, instance, rng):
    a, b = rng.choice(instance.n, 2, replace=False)
    tour[[a, b]] = tour[[b, a]]
    return tour

def by_x(instance, rng):
    return np.argsort(instance.coordinates[:, 0])

def in_order(instance, rng, time_limit):
    assert time_limit is None
    return list(range(instance.n))

def raises(tour, instance, rng):
    return 1 / 0

def repeats(tour, instance, rng):
    return np.zeros_like(tour)

def exits(instance, rng, time_limit):
    sys.exit(3)

def busy_child(instance, rng, time_limit):
    subprocess.run([sys.executable, "-c", "import time\\nwhile time.process_time() < 0.4: pass"])
    return range(instance.n)
"""
RUN = "run", "c.yaml", "--workers", 1


def configure(*variants, instances="uniform-40"):
    head = f"instances: {instances}\nrepeats: 2\niterations: 20\nvariants:\n"
    Path("c.yaml").write_text(head + "".join(f"- {{{variant}}}\n" for variant in variants))


@pytest.fixture(autouse=True)
def ideas(in_folder):
    Path("ideas.py").write_text(IDEAS)


def test_kicks_starts_and_solvers_run_and_report_without_their_file():
    configure(
        "search: 4-opt-f, kick: [none, 'ideas.py:swap'], start: 'ideas.py:by_x'",
        "search: ['ideas.py:in_order', 'ideas.py:busy_child']",
    )
    assert "runs the code in ideas.py" in kswap(*RUN).stderr
    by_search = {row["search"]: row for row in rows("results/c")}
    in_order = load("uniform-40").tour_length(range(40))
    assert int(by_search["ideas.py:in_order"]["length"]) == in_order
    assert int(by_search["4-opt-f"]["length"]) < in_order / 2
    if sys.platform != "win32":  # which forgets the time of a child that has ended
        assert float(by_search["ideas.py:busy_child"]["cpu_seconds"]) > 0.35
    assert Path("results/c/code/ideas.py").read_text() == IDEAS
    for file in ("ideas.py", "results/c/code/ideas.py"):
        Path(file).write_text("open('was-run', 'w')")
    assert "ideas.py:swap" in kswap("report").stdout
    assert "8 saved tours measured" in kswap("check", status=1).stdout
    assert not Path("was-run").exists()


def test_a_fault_fails_its_run_alone_and_names_its_line():
    configure(
        "search: 2-opt-f, kick: ['ideas.py:raises', 'ideas.py:repeats', 4]",
        "search: 'ideas.py:exits'",
    )
    said = kswap(*RUN, status=1).stderr
    assert "ideas.py, line 17: ZeroDivisionError" in said
    assert ": ideas.py, line 19: repeats returned a bad tour" in said
    assert "ideas.py, line 23: SystemExit" in said
    assert len(rows("results/c")) == 2
    Path("ideas.py").write_text(IDEAS.replace("1 / 0", "tour"))  # no finished run has used it
    assert "4 runs failed" in kswap(*RUN, status=1).stderr
    before = lengths("results/c")
    Path("ideas.py").write_text(IDEAS.replace("1 / 0", "tour[::-1]"))
    assert "was run: 2-opt-f k=ideas.py:raises." in kswap(*RUN, status=2).stderr
    assert lengths("results/c") == before


@pytest.mark.parametrize(
    ("variant", "words"),
    [
        ("search: 2-opt-f, kick: 'ideas.py:swop'", "Did you mean 'swap'"),
        ("search: 2-opt-f, kick: 'idea.py:swap'", "Did you mean 'ideas.py'"),
        ("search: 2-opt-f, kick: ideas.py", "as in ideas.py:my_kick"),
        ("search: 2-opt-f, kick: 'ideas.py:by_x'", "must take (tour, instance, rng)"),
        ("search: 2-opt-f, start: 'broken.py:f'", "broken.py, line 2: SyntaxError"),
        ("search: lk, kick: 'ideas.py:swap'", "lk takes only"),
        ("search: 'ideas.py:in_order', kick: 4", "takes no `kick`"),
    ],
)
def test_a_bad_function_is_refused_before_any_work(variant, words):
    Path("broken.py").write_text("\ndef f(:")
    configure(variant)
    said = kswap(*RUN, status=2).stderr
    assert words in said
    assert "c.yaml, line 5" in said
    assert not Path("results").exists()


def test_instances_may_be_globs_and_carry_options():
    Path("mine").mkdir()
    for name in ("plain", "no-eof"):
        shutil.copy(INPUTS / f"{name}.tsp", "mine")
    Path("depots.csv").write_text("E,N,load\n0,0,9\n3,0,8\n3,4,5\n0,4,2\n")
    listed = "['mine/*.tsp', {file: depots.csv, columns: 'x=E,y=N', optimum: 10}]"
    configure("search: lk", "search: lk, kick: 2, instances: depots.csv", instances=listed)
    kswap(*RUN)
    assert {row["instance"] for row in rows("results/c")} == {"plain", "no-eof", "depots"}
    assert "40.00" in kswap("report").stdout
    assert "8 saved tours measured" in kswap("check", status=1).stdout
    assert json.loads(Path("results/c/manifest.json").read_text())["format"] == 4
    configure("search: lk", instances="'mine/*.csv'")
    assert "no file matches" in kswap(*RUN, status=2).stderr


@pytest.mark.parametrize("shape", [{}, {"open": True}, {"start": 3, "end": 7}])
def test_solve_gives_a_kick_copies_of_the_best_tour(shape):
    instance, seen = random_instance(60, 1), []

    def kick(tour, instance, rng):
        seen.append(instance.tour_length(tour, open=bool(shape)))
        rng.shuffle(tour[rng.integers(1, 40) :][:19])
        return tour

    result = solve(instance, search="2-opt-f", kick=kick, iterations=200, **shape)
    assert len(seen) == result.iterations == 200
    assert seen == sorted(seen, reverse=True)
    assert set(seen) <= {step.length for step in result.history}
    assert seen[-1] < seen[0]


def test_solve_checks_what_a_kick_returns():
    instance = random_instance(30, 1, fixed=[(3, 4)])
    tour = solve(instance, search="2-opt-f", kick=lambda tour, *_: tour[::-1], iterations=5).tour
    assert frozenset((3, 4)) in edges_of(tour)
    for bad in (None, np.arange(30) - 1, np.arange(30) + 0.5, np.arange(30) * 7 % 30):
        with pytest.raises(InputError, match="bad tour"):
            solve(instance, search="2-opt-f", kick=lambda *_, bad=bad: bad)
    with pytest.raises(ValueError, match="read-only"):
        instance.coordinates[0] = 0
