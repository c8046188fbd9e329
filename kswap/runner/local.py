"""Do runs in processes on this machine."""

import math
import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
import time
from collections import deque
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

import psutil

from kswap.objects.instance import Instance
from kswap.runner.run import Endings, Finished, Run

_MOST_HANDLES = 60
_POLL_SECONDS = 0.1


class Worker:
    """A process with a pipe of its own. In a shared pool, one death would fail every run."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe: Any
        self.pipe, far_end = context.Pipe()
        self._scratch = Path(tempfile.mkdtemp(prefix="kswap-"))  # a killed process removes nothing
        # No daemon, since those may not start processes, and a user's solver may want to.
        self.process = context.Process(target=_serve, args=(far_end, self._scratch))
        self.process.start()
        far_end.close()
        self._holds: Instance | None = None  # that of its last run
        self._deadline, self.has_ended = math.inf, False

    def start(self, run: Run, instance: Instance) -> None:
        self.run, self._deadline = run, math.inf
        is_new, self._holds = instance is not self._holds, instance
        try:
            self.pipe.send((run, instance if is_new else None))
        except OSError:
            self.process.kill()  # reading from it then reports the failure

    def ending(self) -> Finished | str | None:
        """Return the finished run, or why it failed, or None while it is still going."""
        try:
            while self.pipe.poll():
                if (message := self.pipe.recv()) is not None:
                    return message
                self._deadline = time.monotonic() + (self.run.give_up_after or math.inf)
            has_died = not self.process.is_alive()  # its children may hold the pipe open
        except (EOFError, OSError):
            has_died = True
        if not has_died and time.monotonic() < self._deadline:
            return None
        self.end()
        if has_died:
            return f"its process died with status {self.process.exitcode}"
        return f"it was given up after {self.run.give_up_after:g} s"

    def end(self) -> None:
        if not self.has_ended:
            self.has_ended = True
            _kill_children(self.process.pid)
            self.process.kill()
            self.process.join()
            self.pipe.close()
            shutil.rmtree(self._scratch, ignore_errors=True)

    def perform(self, run: Run, instance: Instance) -> Finished | str:
        """Do one run, and wait for its end."""
        self.start(run, instance)
        while (ending := self.ending()) is None:
            _ready([self.pipe])
        return ending


def execute(runs: list[Run], instances: dict[str, Instance], workers: int) -> Endings:
    """Yield each run as it ends, with so many at a time."""
    waiting, idle, busy = deque(runs), list[Worker](), list[Worker]()
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                busy.append(idle.pop() if idle else Worker())
                run = waiting.popleft()
                busy[-1].start(run, instances[run.instance])
            _ready([worker.pipe for worker in busy])
            for worker in busy.copy():
                if (ending := worker.ending()) is not None:
                    busy.remove(worker)
                    if not worker.has_ended:
                        idle.append(worker)
                    yield worker.run, ending
    finally:
        for worker in (*idle, *busy):
            worker.end()


def _ready(pipes: list[Any]) -> list[Any]:
    """Wait a moment for answers. Windows waits for at most 64 handles at once."""
    groups = [pipes[first : first + _MOST_HANDLES] for first in range(0, len(pipes), _MOST_HANDLES)]
    seconds = _POLL_SECONDS if len(groups) == 1 else 0.005
    return [pipe for group in groups for pipe in wait(group, seconds)]


def _serve(pipe: Connection, scratch: Path) -> None:
    """Do each run that is sent. None says that it has begun, and the next message how it ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the runner decides what Ctrl-C means
    threading.Thread(target=_exit_with_parent, args=(scratch,), daemon=True).start()
    multiprocessing.set_start_method(None, force=True)  # a user's code expects the system's own
    from kswap.runner.worker import attempt

    while True:
        try:
            run, sent = pipe.recv()
        except (EOFError, OSError):
            return
        if sent is not None:
            instance = sent
        pipe.send(attempt(instance, run, scratch, lambda: pipe.send(None)))


def _exit_with_parent(scratch: Path) -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_children(os.getpid())
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)


def _kill_children(pid: int | None) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
