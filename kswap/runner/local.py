"""Do runs in processes on this machine."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

import psutil

from kswap.objects.instance import Instance
from kswap.runner.run import Endings, Run
from kswap.runner.worker import attempt

_MOST_HANDLES = 60


class _Worker:
    """A process with a pipe of its own. In a shared pool, one death would fail every run."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe: Any
        self.pipe, far_end = context.Pipe()
        # No daemon, since those may not start processes, and a user's solver may want to.
        self.process = context.Process(target=_serve, args=(far_end,))
        self.process.start()
        far_end.close()
        self.holds: str | None = None  # the instance of its last run

    def start(self, run: Run, instance: Instance) -> None:
        self.run = run
        is_new, self.holds = run.instance != self.holds, run.instance
        try:
            self.pipe.send((run, instance if is_new else None))
        except OSError:
            self.process.kill()  # reading from it then reports the failure

    def end(self) -> None:
        _kill_children(self.process.pid)
        self.process.kill()
        self.process.join()
        self.pipe.close()


def execute(runs: list[Run], instances: dict[str, Instance], workers: int) -> Endings:
    """Yield each run as it ends, with so many at a time."""
    waiting, idle = deque(runs), list[_Worker]()
    busy: dict[Any, _Worker] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                worker, run = idle.pop() if idle else _Worker(), waiting.popleft()
                busy[worker.pipe] = worker
                worker.start(run, instances[run.instance])
            for pipe in _ready(list(busy)):
                worker = busy.pop(pipe)
                try:
                    outcome = worker.pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    worker.end()
                    outcome = f"its process died with status {worker.process.exitcode}"
                yield worker.run, outcome
    finally:
        for worker in (*idle, *busy.values()):
            worker.end()


def _ready(pipes: list[Any]) -> list[Any]:
    """Wait a moment for answers. Windows waits for at most 64 handles at once."""
    groups = [pipes[first : first + _MOST_HANDLES] for first in range(0, len(pipes), _MOST_HANDLES)]
    seconds = 1 if len(groups) == 1 else 0.005
    return [pipe for group in groups for pipe in wait(group, seconds)]


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the runner decides what Ctrl-C means
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    multiprocessing.set_start_method(None, force=True)  # a user's code expects the system's own
    while True:
        try:
            run, sent = pipe.recv()
        except (EOFError, OSError):
            return
        if sent is not None:
            instance = sent
        pipe.send(attempt(instance, run))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_children(os.getpid())
        os._exit(1)


def _kill_children(pid: int | None) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
