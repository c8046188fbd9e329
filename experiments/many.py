"""Time `solve_many` on uniform points, beside elkai and fast-tsp, which must be installed.

Each gap is to the shortest tour that any of them found, or that a search five times as long finds.
elkai makes one run for each instance, and fast-tsp gets as long as kswap took. Both get only the
first instances, and their matrices ready made.

Usage: python -m experiments.many   (`make bench` runs it in .venv-peers)
"""

import time
from collections.abc import Callable, Iterable

import numpy as np

import kswap
from experiments.common import save
from kswap.model.metrics import Floats
from kswap.report.formats import Table

_COUNTS = {20: 3000, 50: 800, 100: 300, 200: 30, 500: 6, 1000: 4}  # instances, by their cities
# The others take whole numbers, so many across the unit square. fast-tsp's end at 65,535.
_ELKAI_STEPS, _FAST_TSP_STEPS = 1_000_000, 46_000
_SAMPLE = 50  # instances for the others, which are far slower
_SMALL = 100  # cities; for larger instances the longer search is left out, since it takes minutes


def _whole(instance: kswap.Instance, steps: int) -> list[list[int]]:
    cities = np.arange(instance.n)
    return np.rint(steps * instance.distances(cities[:, None], cities)).astype(int).tolist()


def _timed(solve: Callable[[], Iterable[float]]) -> tuple[float, Floats]:
    began = time.perf_counter()
    lengths = np.array(list(solve()))
    return (time.perf_counter() - began) / len(lengths), lengths


def compare(n: int, count: int) -> list[str]:
    from elkai import DistanceMatrix
    from fast_tsp import find_tour

    points = np.random.default_rng(2026 + n).random((count, n, 2))
    instances = [kswap.Instance.from_coordinates(one) for one in points]

    sample = min(count, _SAMPLE)

    def ours(threads: int) -> Iterable[float]:
        return (result.length for result in kswap.solve_many(points, threads=threads))

    def theirs(solve: Callable[[list[list[int]]], list[int]], steps: int) -> tuple[float, Floats]:
        pairs = [(instance, _whole(instance, steps)) for instance in instances[:sample]]
        return _timed(lambda: (instance.tour_length(solve(matrix)) for instance, matrix in pairs))

    kswap.solve(points[0], threads=1)  # loads the kernels
    seconds, lengths = _timed(lambda: ours(1))
    on_two, _ = _timed(lambda: ours(2))
    solvers = [
        (seconds, lengths),
        theirs(lambda matrix: DistanceMatrix(matrix).solve_tsp(runs=1)[:-1], _ELKAI_STEPS),
        theirs(lambda matrix: find_tour(matrix, seconds, max_threads=1), _FAST_TSP_STEPS),
    ]
    best = lengths.copy()
    best[:sample] = np.min([found[:sample] for _, found in solvers], axis=0)
    if n <= _SMALL:
        longer = kswap.solve_many(instances, time_limit=5 * seconds)
        best = np.minimum(best, [result.length for result in longer])
    gaps = (100 * (found / best[: len(found)] - 1).mean() for _, found in solvers)
    cells = [f"{1000 * t:.2f} ms, {gap:.4f}%" for (t, _), gap in zip(solvers, gaps, strict=True)]
    return [str(n), str(count), cells[0], f"{seconds / on_two:.2f}", *cells[1:]]


if __name__ == "__main__":
    header = ["Cities", "Instances", "kswap", "Rate on two threads", "elkai", "fast-tsp"]
    rows = [compare(n, count) for n, count in _COUNTS.items()]
    save("many", Table("Time for each instance, and mean gap", header, rows))
