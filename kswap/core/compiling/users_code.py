"""What Numba does in a user's own functions: it compiles them, and it draws random numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from numba.core import event

from kswap.system.clock import Clock


def seed_this_thread(seed: int) -> None:
    """Seed `random` and `np.random` as compiled code sees them. Each thread has its own."""
    numba = import_module("numba._helperlib")
    for state in (numba.rnd_get_py_state_ptr(), numba.rnd_get_np_state_ptr()):
        numba.rnd_seed(state, seed % 2**32)


class Compilations(event.Listener):
    """Pauses a clock whenever Numba compiles or loads a function."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.has_interrupted = False  # a running clock, and so not kswap's own warm-up

    def on_start(self, _: object) -> None:
        self.has_interrupted |= not self._clock.is_paused
        self._clock.pause()

    def on_end(self, _: object) -> None:
        self._clock.resume()


@contextmanager
def compiling_off_the_clock(clock: Clock) -> Iterator[Compilations]:
    compilations = Compilations(clock)
    with event.install_listener("numba:compiler_lock", compilations):
        yield compilations
