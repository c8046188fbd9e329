"""What a search has left to spend, for planning, and the threads and seeds that it works with."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from typing import Any, TypeVar

import numpy as np

from kswap.core.compiling.structs import Longs
from kswap.core.control.progress import Progress
from kswap.settings import SECONDS_PER_ITERATION, Job
from kswap.system.stopper import UNLIMITED

T = TypeVar("T")
Tool = TypeVar("Tool")
Task = TypeVar("Task")
_SECONDS_TO_CONVERGE = 10.0  # what a search with no limit plans its set-up for


class Budget:
    """A view of the stopper in one unit: iterations if they are limited, and otherwise seconds.

    Planning in iterations keeps the clock from affecting the result. Only a deadline that is too
    near for them cuts them short.
    """

    def __init__(self, progress: Progress, job: Job, pool: Executor | None = None) -> None:
        self.progress, self.stopper = progress, progress.stopper
        self.stop = self.stopper.flag
        self.threads = job.threads
        self.is_timed = self.stopper.iterations == UNLIMITED and not job.converges
        self._converges = job.converges
        self._pool = pool
        self._bits = np.random.PCG64(job.seed)  # NumPy promises to keep its raw stream as it is

    def left(self) -> float:
        seconds = self.stopper.seconds_left()
        if self.is_timed or not seconds:
            return seconds
        return min(self.stopper.iterations_left(), 1 + seconds / SECONDS_PER_ITERATION)

    def spent(self) -> float:
        """Return a running total, in the same unit as `left`."""
        return self.stopper.seconds if self.is_timed else self.stopper.done

    def count(self, iterations: int) -> None:
        self.stopper.done += iterations

    def seconds_left(self) -> float:
        """Return the time to plan for, whatever the unit."""
        seconds = self.left() if self.is_timed else self.left() * SECONDS_PER_ITERATION
        return min(_SECONDS_TO_CONVERGE, seconds) if self._converges else seconds

    def each(self, work: Callable[..., T], *arguments: Iterable[Any]) -> list[T]:
        """Map over the arguments, on all threads."""
        return list((self._pool.map if self._pool and self.threads > 1 else map)(work, *arguments))

    def share_out(
        self, work: Callable[[Tool, Task], T], tools: Sequence[Tool], tasks: Sequence[Task]
    ) -> list[T]:
        """Do the tasks on all threads. Each has its own tool, and takes a task when it is free."""
        waiting, results = deque(enumerate(tasks)), {}

        def work_with(tool: Tool) -> None:
            while True:
                try:
                    number, task = waiting.popleft()
                except IndexError:
                    return
                results[number] = work(tool, task)

        self.each(work_with, tools[: len(tasks)])
        return [results[number] for number in range(len(tasks))]

    def seed(self) -> int:
        return int(self._bits.random_raw()) >> 2

    def seeds(self, count: int) -> list[int]:
        return self.draws(count).tolist()

    def draws(self, count: int) -> Longs:
        return (self._bits.random_raw(count) >> 2).astype(np.int64)
