"""What a variant can say: a name, parameters, an acceptance rule, and a solver that yields."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from kswap import load, solve
from kswap.model.route import plan_route
from kswap.runner import worker
from kswap.settings import Job, Method
from kswap.solver.own_solver import run_own_solver
from kswap.system.clock import Times
from kswap.system.stopper import Stopper
from tests.support import kswap, random_instance, rows

IDEAS = """\
import time
import numpy as np

def bridge(tour, instance, rng, width, label="x"):
    a = rng.integers(instance.n - 2 * width)
    b, c = a + width, a + 2 * width
    return np.concatenate([tour[:a], tour[b:c], tour[a:b], tour[c:]])

def threshold(candidate, current, best, progress, rng, slack=0.0):
    return candidate < best * (1 + slack)

def sleeps(instance, rng, time_limit):
    time.sleep(0.5)
    return range(instance.n)

def shuffles(instance, rng, time_limit):
    while True:
        yield rng.permutation(instance.n)
"""
RUN = "run", "c.yaml", "--out", "out", "--workers", 1


def configure(*variants, head="iterations: 20"):
    Path("ideas.py").write_text(IDEAS)
    head = f"instances: uniform-60\nrepeats: 2\n{head}\nvariants:\n"
    Path("c.yaml").write_text(head + "".join(f"- {{{variant}}}\n" for variant in variants))


pytestmark = pytest.mark.usefixtures("in_folder")


def test_names_and_parameters_reach_the_runs_and_the_report():
    configure(
        "name: _Bridge $A^$, search: 2-opt-f, kick: [4, 'ideas.py:bridge'],"
        " accept: 'ideas.py:threshold', parameters: {width: [3, 20], slack: 1e-2}",
        "search: 2-opt-f, kick: 'ideas.py:bridge', parameters: {width: 3, label: ['1', 1, off]}",
        "name: Plain, search: 2-opt-f, kick: 4",
    )
    kswap(*RUN)
    assert {row["parameters"] for row in rows("out")} == {
        '{"slack": 0.01}',
        *(json.dumps({"slack": 0.01, "width": width}) for width in (3, 20)),
        *(json.dumps({"label": label, "width": 3}) for label in ("1", 1, False)),
        "",
    }
    assert "0 of 14 runs" in kswap(*RUN).stderr
    kswap("report", "out")
    assert list(pd.read_csv("out/report/table1.csv"))[1:8] == [
        "_Bridge $A^$ k=4",
        *(f"_Bridge $A^$ k=ideas.py:bridge width={width}" for width in (3, 20)),
        *(f"2-opt-f k=ideas.py:bridge (label={text} width=3)" for text in ('"1"', "1", "false")),
        "Plain",
    ]
    assert "14 saved tours measured" in kswap("check", "out", status=1).stdout
    Path("ideas.py").write_text(IDEAS.replace("1 + slack", "1 + 2 * slack"))
    assert "was run: _Bridge" in kswap(*RUN, status=2).stderr


@pytest.mark.parametrize(
    ("variants", "words"),
    [
        (["kick: 'ideas.py:bridge', parameters: {width: 3, depth: 1}"], "depth: no function"),
        (["kick: 'ideas.py:bridge', parameters: {width: 3, rng: 1}"], "rng: no function"),
        (["kick: 4, parameters: {width: 3}"], "width: no function"),
        (["kick: 'ideas.py:bridge'"], "'width'"),
        (["kick: 4, accept: 'ideas.py:sleeps'"], "must take (candidate, current, best,"),
        (["kick: 4, accept: notworse"], "Did you mean 'not-worse'"),
        (["kick: [none, 4], accept: always"], "needs a kick"),
        (["kick: 4, name: A", "kick: 4, name: B"], "'B' has the very runs of 'A'"),
        (["kick: 4", "kick: 3, name: 2-opt-f k=4"], "both be called"),
    ],
)
def test_a_bad_variant_is_refused_before_any_work(variants, words):
    configure(*(f"search: 2-opt-f, {variant}" for variant in variants))
    assert words in kswap(*RUN, status=2).stderr
    assert not Path("out").exists()


def own_kick(tour, instance, rng):
    a, b, c = np.sort(rng.choice(instance.n, 3, replace=False))
    return np.concatenate([tour[:a], tour[b:c], tour[a:b], tour[c:]])


@pytest.mark.parametrize("metric", ["EUC_2D", "euclidean", "matrix"])
@pytest.mark.parametrize("own", [{}, {"kick": own_kick}], ids=["k=4", "own kick"])
def test_an_own_rule_gives_the_tours_of_the_built_in_ones(metric, own):
    instance = random_instance(150, 1, metric)

    def history(word, **rule):
        method = Method("3-opt-f", kick="own:kick" if own else (4,), accept=word)
        finished = worker.perform(instance, Job(method, seed=1, iterations=150), own | rule)
        return [(step.iteration, step.length) for step in finished.history], list(finished.tour)

    rules = {
        "better": lambda candidate, current, *_: candidate < current,
        "not-worse": lambda candidate, current, *_: candidate <= current,
        "always": lambda *arguments: arguments[-1].random() < 2,
    }
    built_in = {word: history(word) for word in rules}
    assert built_in == {word: history("own:rule", accept=rule) for word, rule in rules.items()}
    assert built_in["always"] != built_in["better"]


def test_a_rule_sees_the_lengths_and_the_progress_and_the_best_tour_is_the_result():
    calls, instance = [], random_instance(100, 1)

    def rule(*arguments):
        calls.append(arguments[:4])
        return len(calls) % 2

    job = Job(Method("2-opt-f", kick=(4,), accept="own:rule"), seed=1, iterations=50)
    finished = worker.perform(instance, job, {"accept": rule})
    candidates, currents, bests, progress = map(np.array, zip(*calls, strict=True))
    assert list(progress) == pytest.approx(np.arange(50) / 50)
    assert list(currents[1::2]) == list(candidates[::2])
    assert list(bests) == list(np.minimum.accumulate([currents[0], *candidates[:-1]]))
    assert finished.length == min(candidates.min(), bests[0]) < currents[-1]
    with pytest.raises(ValueError, match="must return true or false, not None"):
        worker.perform(instance, job, {"accept": lambda *_: None})


def test_a_solver_that_waits_is_timed_and_warned_of():
    configure("name: Sleeper, search: 'ideas.py:sleeps'", head="time_limit: 0.1")
    warning = "2 of the 2 runs of Sleeper overran the time limit of 0.1 s"
    assert warning in kswap(*RUN).stderr
    assert all(float(row["wall_seconds"]) >= 0.5 for row in rows("out"))
    assert warning in kswap("report", "out").stderr
    page = Path("out/report/README.md").read_text("utf-8")
    assert warning in page and "Table 2" not in page  # times say nothing under a time limit


def test_a_solver_that_waits_is_timed_by_the_wall_clock():
    configure("name: Sleeper, search: 'ideas.py:sleeps'")
    kswap(*RUN)
    kswap("report", "out")
    assert "Mean wall-clock time" in Path("out/report/README.md").read_text("utf-8")


def test_a_solver_that_yields_gets_a_history_and_is_stopped():
    configure("search: 'ideas.py:shuffles'")
    kswap(*RUN)
    for row in rows("out"):
        instance, random = load("uniform-60"), np.random.default_rng(int(row["seed"]))
        lengths = [instance.tour_length(random.permutation(60)) for _ in range(20)]
        history = pd.read_csv(next(Path("out/runs").rglob(f"*_r{row['repeat']}.csv")))
        assert list(history["length"]) == sorted(set(np.minimum.accumulate(lengths)), reverse=True)
        assert (int(row["length"]), row["iterations"]) == (min(lengths), "20")


@pytest.mark.parametrize(("limits", "taken"), [({"time_limit": 2.5}, 2), ({"target": 1e9}, 1)])
def test_it_stops_at_the_limit_or_the_target_with_the_checks_off_the_clock(
    limits, taken, monkeypatch
):
    instance, clock, closed = random_instance(30, 1), [0.0], []
    tours = sorted(
        (np.random.default_rng(seed).permutation(30) for seed in range(5)),
        key=lambda tour: -instance.tour_length(tour),
    )
    measure = instance.tour_length

    def slowly(_, tour):
        clock[0] += 100
        return measure(tour)

    def solver(instance, rng, time_limit):
        reused = np.empty(30, np.int64)
        try:
            for reused[:] in tours:
                clock[0] += 1
                yield reused
        finally:
            closed.append(True)

    monkeypatch.setattr("kswap.system.clock._read", lambda: Times(clock[0], clock[0]))
    monkeypatch.setattr(type(instance), "tour_length", slowly)
    job = Job(Method("own:solver"), seed=1, **limits)
    stopper = Stopper(job.time_limit)
    stopper.target = job.target
    outcome = run_own_solver(solver, instance, plan_route(instance), job, stopper)
    assert list(outcome.cycle) == list(tours[taken - 1]) and closed
    assert [step.seconds for step in stopper.history] == [1, 2][:taken]


def test_a_run_until_convergence_is_a_solve():
    np.save("small.npy", np.random.default_rng(1).random((60, 2)))  # which takes the quick path
    Path("c.yaml").write_text(
        "instances: [small.npy, uniform-200]\nrepeats: 1\nconverge: true\n"
        "variants: [{search: auto}, {search: 2-opt-f, kick: 4}]"
    )
    kswap(*RUN)
    for row in rows("out"):
        source = "small.npy" if row["instance"] == "small" else row["instance"]
        result = solve(source, search=row["search"], seed=int(row["seed"]), threads=1)
        assert (float(row["length"]), int(row["iterations"])) == (result.length, result.iterations)
    assert "each until its search ended by itself" in kswap("report", "out").stdout
    assert "iterations None, not 5" in kswap(*RUN, "--iterations", 5, status=2).stderr
    Path("c.yaml").write_text(Path("c.yaml").read_text() + "\ntime_limit: 1")
    assert "line 3: converge: a run until" in kswap(*RUN, status=2).stderr


def test_the_set_up_is_no_part_of_a_runs_wall_time(monkeypatch):
    job, instance = Job(Method("2-opt-f"), seed=1, iterations=1), random_instance(30, 1)
    stoppers = []
    monkeypatch.setattr(worker, "Stopper", lambda **k: stoppers.append(Stopper(**k)) or stoppers[0])
    finished = worker.perform(instance, job, {})
    assert finished.setup.wall > 0
    assert finished.history[-1].seconds < finished.search.wall
    assert finished.search.wall + finished.setup.wall <= stoppers[0].seconds
