"""`solve_many`: one instance for each thread."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from kswap.objects.instance import Instance
from kswap.objects.result import Result
from kswap.solver.request import count_threads
from kswap.solver.solve import solve
from kswap.system.stopper import Step

_AHEAD = 4  # instances for each thread, so that one slow instance does not idle the others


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


def _results(
    instances: Iterator[Instance], threads: int, options: dict[str, Any]
) -> Iterator[Result]:
    is_abandoned, callback = threading.Event(), options.pop("callback", None)

    def should_stop(step: Step) -> object:
        return is_abandoned.is_set() or (callback and callback(step))

    pool = ThreadPoolExecutor(threads, "kswap")
    waiting: deque[Future[Result]] = deque()
    try:
        for instance in instances:
            waiting.append(pool.submit(solve, instance, threads=1, callback=should_stop, **options))
            while waiting and (len(waiting) >= _AHEAD * threads or waiting[0].done()):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        is_abandoned.set()
        pool.shutdown(cancel_futures=True)
