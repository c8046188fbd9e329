"""`solve_many`: one instance for each thread."""

import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice, takewhile
from typing import Any, NamedTuple

from kswap.objects.instance import Instance
from kswap.objects.result import Result
from kswap.solver.planning import count_threads
from kswap.solver.solve import solve
from kswap.system.stopper import Step

_AHEAD = 4  # groups for each thread, so that one slow instance does not idle the others
_GROUP_SECONDS = 0.01  # quicker instances go to a thread in groups, since handing over takes time


class _Solved(NamedTuple):
    results: list[Result]
    seconds: float
    error: Exception | None = None  # of the instance after those


def solve_many(
    instances: Iterable[Instance], *, threads: int | None = None, **options: Any
) -> Iterator[Result]:
    """Solve many instances, each on one thread and several at a time.

    Parameters
    ----------
    instances : iterable
        Whatever `solve` takes. They are drawn as they are needed.
    threads : int, optional
        How many to solve at a time: by default one for each core, up to 8.
    **options
        Those of `solve`, for each instance.

    Returns
    -------
    iterator of Result
        In the order of the instances. Each is what `solve` gives on one thread.

    Raises
    ------
    InputError
        As `solve` does, when that instance's turn comes.
    KeyboardInterrupt
        On Ctrl-C.

    Examples
    --------
    >>> import kswap
    >>> triangles = ([[0, 0], [3 * size, 0], [0, 4 * size]] for size in (1, 2))
    >>> [result.length for result in kswap.solve_many(triangles)]
    [12.0, 24.0]
    """
    return _results(iter(instances), count_threads(threads), options)


def _results(instances: Iterator[Any], threads: int, options: dict[str, Any]) -> Iterator[Result]:
    is_abandoned, callback = threading.Event(), options.pop("callback", None)

    def should_stop(step: Step) -> object:
        return is_abandoned.is_set() or (callback and callback(step))

    def solve_group(group: list[Any]) -> _Solved:
        began, results = time.perf_counter(), []
        try:
            for instance in takewhile(lambda _: not is_abandoned.is_set(), group):
                results.append(solve(instance, threads=1, callback=should_stop, **options))
        except Exception as error:
            return _Solved(results, time.perf_counter() - began, error)
        return _Solved(results, time.perf_counter() - began)

    def until_an_error() -> Iterator[Any]:
        """Instances are drawn ahead, and an error among them must wait for its turn."""
        try:
            yield from chain(instances)  # which leaves the caller's own generator open
        except Exception as error:
            unreadable.append(error)

    unreadable: list[Exception] = []
    pool, size, drawn = ThreadPoolExecutor(threads, "kswap"), 1, until_an_error()
    waiting: deque[Future[_Solved]] = deque()
    try:
        while True:
            while len(waiting) < _AHEAD * threads and not (waiting and waiting[0].done()):
                if not (group := list(islice(drawn, size))):
                    break
                waiting.append(pool.submit(solve_group, group))
            if not waiting and unreadable:
                raise unreadable[0]
            if not waiting:
                return
            solved = waiting.popleft().result()
            yield from solved.results
            if solved.error:
                raise solved.error
            fitting = _GROUP_SECONDS * len(solved.results) / max(solved.seconds, 1e-6)
            size = max(1, min(2 * size, int(fitting)))
    finally:
        is_abandoned.set()
        pool.shutdown(cancel_futures=True)
