"""Two things that the paper leaves open: what follows a move, and which segment stays unturned."""

from kswap.core.compiling.jit import inline
from kswap.core.compiling.structs import Struct
from kswap.core.tours.tour import Tour, successor

NEW_SUCCESSOR, OLD_SUCCESSOR, SAME_CITY, NEXT_CANDIDATE = range(4)  # as settings.AFTER_MOVES
KEEP_A1, KEEP_A2, KEEP_LONGEST, KEEP_START = range(4)  # as settings.DIRECTIONS


class Reading(Struct):
    after_move: int
    direction: int


@inline
def next_city(reading: Reading, tour: Tour, a1: int, old_a2: int) -> int:
    """Return where the sweep goes on after a move."""
    if reading.after_move == OLD_SUCCESSOR:
        return old_a2
    return a1 if reading.after_move == SAME_CITY else successor(tour, a1)
