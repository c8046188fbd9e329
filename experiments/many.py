"""Time `solve_many` on uniform points, beside elkai and fast-tsp, which must be installed.

Each gap is to the shortest tour that any of them found, or that a search five times as long finds.
elkai makes one run for each instance, and fast-tsp gets as long as kswap took.

Usage: python -m experiments.many   (`make bench` runs it in .venv-peers)
"""

import time
from collections.abc import Callable, Iterable

import numpy as np

import kswap
from experiments.common import save
from kswap.model.metrics import Floats
from kswap.report.formats import Table

_COUNTS = {20: 3000, 50: 1000, 100: 300, 500: 8, 1000: 4}  # instances, by their cities
_STEPS = 1e6  # across the unit square, since the others take whole numbers
_SMALL = 100  # cities; for larger instances the longer search is left out, since it takes minutes


def _whole(instance: kswap.Instance) -> list[list[int]]:
    cities = np.arange(instance.n)
    return np.rint(_STEPS * instance.distances(cities[:, None], cities)).astype(int).tolist()


def _timed(solve: Callable[[], Iterable[float]]) -> tuple[float, Floats]:
    began = time.perf_counter()
    lengths = np.array(list(solve()))
    return (time.perf_counter() - began) / len(lengths), lengths


def compare(n: int, count: int) -> list[str]:
    from elkai import DistanceMatrix
    from fast_tsp import find_tour

    points = np.random.default_rng(2026 + n).random((count, n, 2))
    instances = [kswap.Instance.from_coordinates(one) for one in points]
    matrices = [_whole(instance) for instance in instances]

    def ours(threads: int) -> Iterable[float]:
        return (result.length for result in kswap.solve_many(points, threads=threads))

    def theirs(solve: Callable[[list[list[int]]], list[int]]) -> Iterable[float]:
        return (one.tour_length(solve(m)) for one, m in zip(instances, matrices, strict=True))

    kswap.solve(points[0], threads=1)  # loads the kernels
    seconds, lengths = _timed(lambda: ours(1))
    on_two, _ = _timed(lambda: ours(2))
    solvers = [
        (seconds, lengths),
        _timed(lambda: theirs(lambda m: DistanceMatrix(m).solve_tsp(runs=1)[:-1])),
        _timed(lambda: theirs(lambda m: find_tour(m, duration_seconds=seconds, max_threads=1))),
    ]
    best = np.min([found for _, found in solvers], axis=0)
    if n <= _SMALL:
        longer = kswap.solve_many(instances, time_limit=5 * seconds)
        best = np.minimum(best, [result.length for result in longer])
    cells = [f"{1000 * t:.3g} ms, {100 * (found / best - 1).mean():.4f}%" for t, found in solvers]
    return [str(n), str(count), cells[0], f"{seconds / on_two:.2f}", *cells[1:]]


if __name__ == "__main__":
    header = ["Cities", "Instances", "kswap", "Rate on two threads", "elkai", "fast-tsp"]
    rows = [compare(n, count) for n, count in _COUNTS.items()]
    save("many", Table("Time for each instance, and mean gap", header, rows))
