"""A stopwatch for one run, which reads wall-clock and processor time, and can be paused."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

_enclosing: ContextVar["Clock | None"] = ContextVar("enclosing", default=None)


class Times(NamedTuple):
    wall: float = 0.0
    cpu: float = 0.0  # of the whole process

    def since(self, earlier: "Times") -> "Times":
        return Times(self.wall - earlier.wall, self.cpu - earlier.cpu)


def _read() -> Times:
    return Times(time.perf_counter(), time.process_time())


class Clock:
    def __init__(self) -> None:
        self._began, self._outer = _read(), _enclosing.get()
        self._paused_at: Times | None = None
        self._pauses, self._lock = 0, threading.Lock()

    @property
    def is_paused(self) -> bool:
        return self._paused_at is not None

    def now(self) -> Times:
        """Return the time since the clock was made, without its pauses."""
        return (self._paused_at or _read()).since(self._began)

    def add_cpu(self, seconds: float) -> None:
        """Count the processor time of another process."""
        self._began = self._began._replace(cpu=self._began.cpu - seconds)

    def pause(self) -> None:
        with self._lock:
            self._pauses += 1
            self._paused_at = self._paused_at or _read()
        if self._outer:
            self._outer.pause()

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if self._paused_at and not self._pauses:
                self._began = _read().since(self.now())
                self._paused_at = None
        if self._outer:
            self._outer.resume()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep something, such as compiling, off the clock."""
        self.pause()
        try:
            yield
        finally:
            self.resume()

    @contextmanager
    def enclosing(self) -> Iterator[None]:
        """Pause with each clock that is made meanwhile, as when a user's solver calls `solve`."""
        token = _enclosing.set(self)
        try:
            yield
        finally:
            _enclosing.reset(token)
