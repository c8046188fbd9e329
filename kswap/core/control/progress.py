"""What a search tells the world as it goes: its lengths, and when its set-up ended."""

import logging
from collections.abc import Callable

from kswap.core.compiling.structs import Ints
from kswap.system.stopper import UNLIMITED, Stopper

_log = logging.getLogger("kswap.stages")
OrderSource = Callable[[], Ints]  # gives a tour only if asked, since that can take time
# The user's own steps, as a search calls them.
Kick = Callable[[Ints], Ints]  # it is given the same array for as long as the current tour stays
Measured = tuple[int, OrderSource]  # a tour with its length
Rule = Callable[[Measured, Measured], bool]  # whether a candidate replaces the current tour


class Progress:
    def __init__(self, stopper: Stopper, real_length: Callable[[int, OrderSource], float]) -> None:
        self.stopper = stopper
        self.has_descended = False  # to a first local optimum
        self.floor: int | None = None  # no tour is shorter, so one of this length ends the search
        self._real_length = real_length
        self._shortest = UNLIMITED
        self.begin_search()

    def begin_search(self) -> None:
        """Mark the end of the set-up."""
        self.setup = self.stopper.clock.now()

    def end_stage(self, name: str) -> None:
        """Log it for those who ask, such as experiments/timeline.py."""
        _log.debug("%s ended at %.3f s", name, self.stopper.seconds)

    def report(self, length: int, order: OrderSource) -> None:
        """Take the length of a tour, in the core's whole numbers."""
        if length < self._shortest:
            self._shortest = length
            self.stopper.note(self._real_length(length, order))
        if self.floor is not None and length <= self.floor:
            self.has_descended = True
            self.stopper.stop()
