"""Turn figures into files, which takes most of a report's time, on several cores at once."""

import multiprocessing
import signal
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import TYPE_CHECKING

from kswap.system.processor import available_cores

if TYPE_CHECKING:
    from kswap.report.charts import Chart

Files = dict[str, bytes]  # by suffix
_MOST_HELPERS = 3


@contextmanager
def helpers() -> Iterator[Executor | None]:
    """Give processes that draw, if there are cores for them. They load Matplotlib meanwhile."""
    count, pool = min(available_cores() - 1, _MOST_HELPERS), None
    with suppress(OSError, NotImplementedError):  # some sandboxes allow no other process
        if count:
            pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _get_ready)
            for _ in range(count):
                pool.submit(int)
    try:
        yield pool
    finally:
        if pool:
            pool.shutdown(wait=False, cancel_futures=True)


def draw_all(charts: "list[Chart]", pool: Executor | None) -> list[Files]:
    """Return each chart's files. Helpers begin with the last, and this process with the first."""
    futures: dict[int, Future[Files]] = {}
    with suppress(RuntimeError):  # a helper has died
        if pool:
            futures = {at: pool.submit(_draw, charts[at]) for at in reversed(range(len(charts)))}
    drawn = []
    for at, chart in enumerate(charts):
        future = futures.get(at)
        if future is None or future.cancel() or future.exception():
            drawn.append(_draw(chart))
        else:
            drawn.append(future.result())
    return drawn


def _draw(chart: "Chart") -> Files:
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # letters the font lacks
        return chart.files()


def _get_ready() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for module in ("kswap.report.charts", "matplotlib.backends.backend_pdf", "fontTools.subset"):
        import_module(module)
