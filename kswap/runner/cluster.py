"""Do runs on a Dask cluster. Workers need kswap, but no data and no shared disk."""

import logging
import multiprocessing.util
import threading
from collections.abc import Iterator
from typing import Any

from kswap import version
from kswap.errors import InputError
from kswap.objects.instance import Instance
from kswap.runner.local import Worker
from kswap.runner.run import Endings, Finished, Run

_log = logging.getLogger("kswap")
_CONNECT_SECONDS = 10
_this_thread = threading.local()


def execute(runs: list[Run], instances: dict[str, Instance], address: str) -> Endings:
    """Yield each run as it ends on the cluster whose scheduler has this address."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install kswap with the extra kswap[cluster]"
        ) from None
    # Dask logs a traceback for each lost connection; the errors below say what matters.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        _check_workers(client)
        # As a task, an instance stays with the scheduler, which gives it to each worker that
        # needs it. Scattered data would be lost with the worker that held it.
        names = {run.instance for run in runs}
        sent = {name: client.submit(_hold, instances[name], pure=False) for name in names}
        futures = {
            client.submit(
                _perform, sent[run.instance], run, version.build(), pure=False, priority=-rank
            ): run
            for rank, run in enumerate(runs)
        }
        yield from _gather(client, futures, distributed.as_completed(futures, loop=client.loop))


def _gather(
    client: Any, futures: dict[Any, Run], completed: Any
) -> Iterator[tuple[Run, Finished | str]]:
    for future in completed:
        outcome: Finished | str
        try:
            outcome = future.result()
        except InputError:
            raise
        except Exception as error:
            if client.status != "running" or future.cancelled():
                raise InputError("lost the scheduler. The same command resumes.") from None
            outcome = f"{type(error).__name__}: {error}"
        yield futures.pop(future), outcome
        future.release()


def _check_workers(client: Any) -> None:
    if not client.nthreads():  # no reason to hold back: an adaptive cluster grows only for tasks
        _log.info("Waiting for a worker to join the cluster.")
        return
    try:
        builds = client.run(version.build)
    except Exception as error:
        raise InputError(f"a worker cannot run kswap; is it installed there? ({error})") from None
    for address, build in builds.items():
        _check_build(f"the worker at {address}", build, version.build())


def _check_build(worker: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InputError(f"{worker} has kswap {theirs}, not {ours}. Install the same everywhere.")


def _hold(instance: Instance) -> Instance:
    return instance


def _perform(instance: Instance, run: Run, build: str) -> Finished | str:
    """Hand the run to a process that this thread of Dask's keeps for itself.

    Runs in one process would share its modules, its random numbers and its processor time, and
    none could be given up.
    """
    _check_build("a worker that joined later", version.build(), build)
    worker = getattr(_this_thread, "worker", None)
    if worker is None or worker.has_ended:
        multiprocessing.current_process().daemon = False  # as Dask's are, which may start no other
        worker = _this_thread.worker = Worker()
        multiprocessing.util.Finalize(None, worker.end, exitpriority=0)  # or exiting would wait
    return worker.perform(run, instance)
