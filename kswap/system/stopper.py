"""The one object that stops a run: by its deadline, iterations, target or callback, or by Ctrl-C.

Compiled code sees no clock and no signal. So the work runs in a second thread and polls a flag,
while the caller's thread watches and raises that flag.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import numpy as np

from kswap.system.clock import Clock

T = TypeVar("T")
UNLIMITED = 2**62
_POLL_SECONDS = 0.05
_ROUNDING = 1e-12  # of a length; two sums of the same real distances may differ by so much


class Step(NamedTuple):
    """The best length at one moment of a search.

    Attributes
    ----------
    iteration : int
        The iterations made so far.
    seconds : float
        The time since the solve began.
    length : float
        The length of the best tour so far.
    """

    iteration: int
    seconds: float
    length: float


def reaches(length: Any, target: Any) -> Any:
    """Say whether a length is as short as a target. Either may be an array."""
    return length <= target + _ROUNDING * abs(target)


class Stopper:
    """The clock and the limits of one run. A run has stages, such as a search and then a bound."""

    def __init__(
        self,
        time_limit: float | None = None,
        iterations: int | None = None,
        callback: Callable[[Step], object] | None = None,
        counts_cpu: bool = False,
    ) -> None:
        """With `counts_cpu`, its seconds are those of the processor, and not of the wall clock."""
        self.clock, self.counts_cpu = Clock(), counts_cpu
        self.done = 0  # iterations, in all stages
        self.history: list[Step] = []  # the improvements
        self.flag = np.zeros(1, np.uint8)  # raised when the stage must end
        self.ctrl_c = np.zeros(1, np.uint8)  # for the first tour, which no clock may cut short
        self.is_cancelled = False  # by Ctrl-C or the callback, and so for all later stages too
        self.target: float | None = None  # a tour this short ends the search
        self.uncounted = 0.0  # the part of every tour that the user does not count
        self.own_seconds = 0.0  # spent in a user's start, kick and rule
        self._callback = callback
        self._part: tuple[Stopper, Callable[[], bool]] | None = None
        self._earlier_iterations, self._earlier_seconds = 0, 0.0  # of the turns before this one
        self.limit(time_limit, iterations)

    def limit(self, time_limit: float | None, iterations: int | None) -> None:
        self.time_limit = self._stage_ends = math.inf if time_limit is None else time_limit
        self.iterations = UNLIMITED if iterations is None else iterations

    @property
    def seconds(self) -> float:
        """The time that this turn has used. Most runs have only one turn."""
        now = self.clock.now()
        return (now.cpu if self.counts_cpu else now.wall) - self._earlier_seconds

    @property
    def is_stopped(self) -> bool:
        return bool(self.flag[0])

    @property
    def is_interrupted(self) -> bool:
        return bool(self.ctrl_c[0])

    @property
    def has_reached_target(self) -> bool:
        if self.target is None or not self.history:
            return False
        return bool(reaches(self.history[-1].length, self.target))

    @property
    def progress(self) -> float:
        """The used share of the iterations or the time, whichever is more. It stays below 1."""
        by_iterations = 0.0 if self.iterations == UNLIMITED else self.done / max(1, self.iterations)
        return min(max(by_iterations, self.seconds / self.time_limit), math.nextafter(1.0, 0.0))

    def seconds_left(self) -> float:
        """Return the time that this stage has left, which is infinite without a time limit."""
        return 0.0 if self.is_stopped else max(0.0, self._stage_ends - self.seconds)

    def iterations_left(self) -> int:
        return 0 if self.is_stopped else max(0, self.iterations - self.done)

    def stop(self) -> None:
        """End this stage."""
        self.flag[0] = 1
        if lent := self._part:
            lent[0].stop()

    def note(self, length: float) -> None:
        """Add a length to the history if it is the best. That of a missing leg never is."""
        if self.uncounted:
            length = max(0.0, length - self.uncounted)
        if length < (self.history[-1].length if self.history else math.inf):
            self.history.append(self.step(length))
            if self.has_reached_target:
                self.stop()

    def step(self, length: float) -> Step:
        """Return this moment of the whole run."""
        iterations = self._earlier_iterations + min(self.done, self.iterations)
        return Step(iterations, self._earlier_seconds + self.seconds, length)

    def next_turn(self) -> None:
        """Count seconds and iterations from zero, for another solve in this run's history."""
        self._earlier_iterations, self._earlier_seconds, _ = self.step(math.inf)
        self.done = 0

    @contextmanager
    def aside(self, iterations: int) -> Iterator[None]:
        """Give a preliminary search iterations of its own, which the run does not count."""
        limit, done = self.iterations, self.done
        self.iterations, self.done = iterations, 0
        yield
        self.iterations, self.done = limit, done

    @contextmanager
    def part(
        self, seconds: float, iterations: int | None, may_end: Callable[[], bool] = lambda: True
    ) -> Iterator["Stopper"]:
        """Lend some of what this stage has left to a search within a search.

        Its flag is raised with this stage's, or once its own time is up and `may_end` agrees.
        """
        part = Stopper(seconds, iterations, counts_cpu=self.counts_cpu)
        part.ctrl_c, self._part = self.ctrl_c, (part, may_end)
        if self.is_stopped:
            part.stop()
        try:
            yield part
        finally:
            self._part = None
        self.done += part.done

    def run(
        self,
        work: Callable[[], T],
        *,
        share: float = 1.0,
        reserve: float = 0.0,
        may_end_early: Callable[[], bool] = lambda: True,
    ) -> T:
        """Do one stage, and return what `work` does.

        The stage ends at a share of the time limit, but before the whole limit only once
        `may_end_early` agrees. `reserve` is the seconds kept back to hand in the answer.
        """
        run_ends = self.time_limit - reserve
        self._stage_ends = min(share * self.time_limit, run_ends)
        self.flag[0] = self.is_cancelled
        with ThreadPoolExecutor(1, "kswap") as pool:
            try:
                future = pool.submit(work)
                while not future.done():
                    try:
                        self._watch(future, self._stage_ends if may_end_early() else run_ends)
                    except KeyboardInterrupt:
                        self.ctrl_c[0] = 1
                        self._cancel()
            finally:
                self.stop()  # or an error in the callback would wait for the work to end
        return future.result()

    def _watch(self, future: Future[Any], ends: float) -> None:
        left = ends - self.seconds
        if left <= 0:
            self.stop()
        if lent := self._part:
            part, may_end = lent
            if not part.seconds_left() and may_end():
                part.stop()
            left = min(left, part.seconds_left() or left)
        wait([future], left if 0 < left < _POLL_SECONDS else _POLL_SECONDS)
        if self._callback and self.history and self._callback(self.step(self.history[-1].length)):
            self._cancel()

    def _cancel(self) -> None:
        self.is_cancelled = True
        self.stop()
