"""What a search has left to spend, its best tour, and the threads and seeds that it works with."""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, TypeVar

import numpy as np

from kswap.core.compiling.structs import Ints, Longs
from kswap.core.distances import Metric, tour_length
from kswap.core.progress import UNLIMITED, OrderSource, Progress
from kswap.settings import SECONDS_PER_ITERATION, Job

T = TypeVar("T")
_SECONDS_TO_CONVERGE = 10.0


class Budget:
    """It is counted in iterations if they are limited, so that no clock affects the result.

    Only a deadline that is too near for them cuts them short. Otherwise it is counted in seconds.
    """

    def __init__(self, progress: Progress, job: Job, pool: Executor) -> None:
        seed, threads, converges = job.seed, job.threads, job.converges
        self.progress, self.stop, self.threads, self._pool = progress, progress.stop, threads, pool
        self.is_timed = progress.iterations == UNLIMITED and not converges
        self.done, self._converges = 0, converges
        self._bits = np.random.PCG64(seed)  # NumPy promises to keep its raw stream as it is

    def left(self) -> float:
        if self.progress.stopped:
            return 0.0
        deadline, iterations = self.progress.deadline, self.progress.iterations - self.done
        seconds = math.inf if deadline is None else deadline - time.perf_counter()
        if self.is_timed or seconds <= 0:
            return max(0.0, seconds)
        return max(0, min(iterations, 1 + seconds / SECONDS_PER_ITERATION))

    def spent(self) -> float:
        """Return a running total, in the same unit as `left`."""
        return time.perf_counter() if self.is_timed else self.done

    def seconds_left(self) -> float:
        """Return what to plan for. A search that goes on until it converges takes some seconds."""
        if self._converges:
            return min(_SECONDS_TO_CONVERGE, self.left() * SECONDS_PER_ITERATION)
        return self.left() if self.is_timed else self.left() * SECONDS_PER_ITERATION

    def report(self, length: int, order: OrderSource) -> None:
        self.progress.report(min(self.done, self.progress.iterations), length, order)

    def report_tour(self, metric: Metric, order: Ints) -> None:
        self.report(tour_length(metric, order), lambda: order)

    def each(self, work: Callable[..., T], *arguments: Iterable[Any]) -> list[T]:
        return list((self._pool.map if self.threads > 1 else map)(work, *arguments))

    def seed(self) -> int:
        return int(self._bits.random_raw()) >> 2

    def shuffled(self, count: int) -> Longs:
        return np.argsort(self._bits.random_raw(count))

    def couples(self, lengths: Longs, final_stretch: float) -> list[Ints]:
        """Pair each tour with the next in a random ring, and share the pairs among the threads.

        In the final stretch of the budget, ever fewer of the shortest tours take part.
        """
        size = min(len(lengths), 3 + int(len(lengths) * self.left() / final_stretch))
        ring = np.argsort(lengths, kind="stable")[:size][self.shuffled(size)]
        pairs = np.column_stack([ring, np.roll(ring, 1)]).astype(np.int32)
        return [share.ravel() for share in np.array_split(pairs, self.threads)]
