"""Measure the default search alone: on small, large and huge instances, and at start.

Usage: python -m experiments.scale [PART...]
"""

import json
import math
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import click
import numpy as np

from experiments.common import KSWAP, measure_process, save
from kswap import load, solve
from kswap.formats.tsplib import catalogue
from kswap.model.generators import SIDE
from kswap.report.formats import Table

LARGE = ("usa13509", "d18512", "pla85900")


def mean_gap(name: str, seconds: float, seeds: int) -> str:
    instance = load(name)
    results = [solve(instance, time_limit=seconds, threads=1, seed=s + 1) for s in range(seeds)]
    return f"{statistics.mean(result.gap or 0.0 for result in results):.3f}"


def small() -> Table:
    names = [e.name for e in catalogue.entries().values() if e.n < 1000 and not e.is_directed]
    results = [solve(load(name), threads=1) for name in names]
    missed = ", ".join(f"{r.instance.name} ({r.gap:.3f}%)" for r in results if r.gap)
    rows = [
        ["instances", str(len(names))],
        ["solved to the optimum", str(sum(result.gap == 0 for result in results))],
        ["missed", missed or "none"],
        ["mean time (s)", f"{statistics.mean(result.seconds for result in results):.2f}"],
        ["longest time (s)", f"{max(result.seconds for result in results):.2f}"],
    ]
    return Table("TSPLIB below 1,000 cities, with the default settings", ["Measure", "Value"], rows)


def one_way() -> Table:
    names = [entry.name for entry in catalogue.entries().values() if entry.is_directed]
    rows = []
    for title, prove in (("no limit", False), ("--prove", True)):
        results = [solve(load(name), threads=1, prove=prove) for name in names]
        done = sum(result.is_optimal if prove else result.gap == 0 for result in results)
        seconds = [result.seconds for result in results]
        rows.append(
            [title, f"{done} of {len(names)}", f"{sum(seconds):.2f}", f"{max(seconds):.2f}"]
        )
    header = ["Run", "Solved or proved", "All (s)", "Longest (s)"]
    return Table("TSPLIB's asymmetric instances", header, rows)


def large() -> Table:
    rows = [[name, mean_gap(name, 10, seeds=3)] for name in LARGE]
    return Table("Gap (%) at 10 s on one core, mean of three seeds", ["Instance", "Gap"], rows)


def million() -> Table:
    rows = []
    for n, option in (
        (10**5, "--iterations=0"),
        (10**6, "--iterations=0"),
        (10**6, "--time-limit=60"),
    ):
        output, _, memory = measure_process(
            [*KSWAP, "solve", f"uniform-{n}", option, "--threads=2", "--json"]
        )
        answer = json.loads(output)
        excess = 100 * (answer["length"] / (0.7124 * math.sqrt(n) * SIDE) - 1)
        rows.append(
            [f"uniform-{n} {option}", f"{answer['seconds']:.1f}", f"{memory:.0f}", f"{excess:.2f}"]
        )
    header = ["Run", "Time (s)", "Memory (MB)", "Above 0.7124 sqrt(n x area) (%)"]
    return Table("On two threads. No iterations means the first local optimum", header, rows)


_LOAD = "import kswap, sys; kswap.load(sys.argv[1])"
_CANDIDATES = """
import time, numpy, kswap
from kswap.reduction.symmetric import reduce_symmetric
from kswap.model import route
instance = kswap.load("pla85900")
kswap.solve(kswap.load("uniform-50"), search="4-opt-f", iterations=1)
began = time.perf_counter()
problem = reduce_symmetric(instance, route.plan_route(instance))[0]
problem.candidates(80, 0, numpy.zeros(1, "u1"))
print(time.perf_counter() - began)
"""


def start() -> Table:
    rows = []

    def add(title: str, command: list[str], **environment: str) -> None:
        output, seconds, memory = measure_process(command, **environment)
        seconds = float(output) if _CANDIDATES in command else seconds
        rows.append([title, f"{seconds:.2f}", f"{memory:.0f}"])

    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory is never below this process's, so it would mislead here.
        rows.append(["kswap --help", f"{measure_process([*KSWAP, '--help'])[1]:.2f}", ""])
        add("the first solve, which compiles", [*KSWAP, "solve", "kroA100"], KSWAP_CACHE=folder)
        add("a later one", [*KSWAP, "solve", "kroA100"])
        add("80 candidates for pla85900 (that step alone)", [sys.executable, "-c", _CANDIDATES])
        add(
            "4-opt-f on pla85900, 20 kicks",
            [*KSWAP, "solve", "pla85900", "--search=4-opt-f", "--iterations=20"],
        )
        points = load("uniform-1000000").values.tolist()
        body = "".join(f"{row} {x + 0.25} {y + 0.5}\n" for row, (x, y) in enumerate(points, 1))
        header = "DIMENSION: 1000000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
        for name, text in (("TSPLIB", header + body), ("CSV", "id,x,y\n" + body.replace(" ", ","))):
            Path(folder, name).write_text(text)
            add(
                f"load a million points from {name}",
                [sys.executable, "-c", _LOAD, f"{folder}/{name}"],
            )
    return Table("Whole processes", ["Step", "Time (s)", "Memory (MB)"], rows)


def own_kick() -> Table:
    def double_bridge(tour: np.ndarray, _: object, rng: np.random.Generator) -> np.ndarray:
        a, b, c, d = np.sort(rng.choice(len(tour), 4, replace=False)) + 1
        return np.concatenate([tour[:a], tour[c:d], tour[b:c], tour[a:b], tour[d:]])

    instance = load("pcb1173")
    built_in, own = np.mean(
        [
            [
                solve(instance, search="4-opt-f", kick=kick, seed=seed).seconds
                for kick in (4, double_bridge)
            ]
            for seed in range(10)
        ],
        axis=0,
    )
    header = ["Built in (s)", "In NumPy (s)", "Ratio"]
    rows = [[f"{built_in:.3f}", f"{own:.3f}", f"{own / built_in:.2f}"]]
    return Table("1000 4-swap-kicks on pcb1173, in turn, mean of ten seeds", header, rows)


_TIMED = """
import time, kswap
for options in ({"threads": 1, "iterations": 20_000}, {"search": "4-opt-f", "iterations": 2000}):
    kswap.solve("uniform-200", **options | {"iterations": 10})
    times = []
    for _ in range(3):
        began = time.process_time()
        kswap.solve("uniform-5000", **options)
        times.append(time.process_time() - began)
    print(min(times))
"""


def generic() -> Table:
    def seconds(**environment: str) -> np.ndarray:
        output = measure_process([sys.executable, "-c", _TIMED], **environment)[0]
        return np.array(output.split(), float)

    rounds = [(seconds(NUMBA_CPU_NAME="generic"), seconds()) for _ in range(2)]
    ratios = np.divide(*np.min(rounds, axis=0))
    rows = [[name, f"{ratio:.2f}"] for name, ratio in zip(("auto", "4-opt-f"), ratios, strict=True)]
    return Table(
        "Time with code for a generic processor, on uniform-5000", ["Search", "Ratio"], rows
    )


# Those that measure memory come first, while this process is still small.
PARTS: dict[str, Callable[[], Table]] = {
    p.__name__: p for p in (million, start, small, one_way, large, own_kick, generic)
}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    # Elsewhere, so that nothing is compiled while timing and this process stays small.
    for search in ("auto", "4-opt-f"):
        measure_process([*KSWAP, "solve", "uniform-200", "--search", search])
    for part in parts or PARTS:
        save(part, PARTS[part]())


if __name__ == "__main__":
    main()
