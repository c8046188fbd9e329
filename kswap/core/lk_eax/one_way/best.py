"""The shortest tour that the stages of the one-way search have found."""

import numpy as np

from kswap.core.compiling.structs import Ints, Longs
from kswap.core.control.progress import Progress


class Best:
    """It measures each tour on the one-way costs, and reports it to the run's progress."""

    def __init__(self, matrix: Longs, progress: Progress, initial: Ints | None) -> None:
        self._matrix, self.progress = matrix, progress
        self.order: Ints | None = None
        self._length = 0
        if initial is not None:
            self.offer(initial)

    def offer(self, order: Ints) -> None:
        length = int(self._matrix[order, np.roll(order, -1)].sum())
        if self.order is None or length < self._length:
            self.order, self._length = order, length
        self.progress.report(length, lambda: order)

    @property
    def is_final(self) -> bool:
        """Whether the run has been stopped, and has a tour to end with."""
        return self.order is not None and self.progress.stopper.is_stopped
