"""The move of 2-opt-f. It has a loop of its own, since a search spends most of its time there.

Out: (a1, a2) and (b1, b2), where 2 follows 1. In: (a1, b1) and (a2, b2).
"""

from kswap.core.compiling.jit import helper, inline
from kswap.core.geometry.distances import are_shorter
from kswap.core.iterated_k_opt.sleepers import touch
from kswap.core.iterated_k_opt.stage import NONE, Stage
from kswap.core.tours.tour import Tour, flip, forward_arc, steps_between, successor
from kswap.settings import Direction


@helper
def find_move(stage: Stage, arc_a: int, first_rank: int, b_end: int) -> int:
    """Return the rank of the first b1 that gains, or NONE. The stage keeps the move."""
    tour, lists = stage.tour, stage.lists
    a1, a2, cost_a = arc_a >> 1, tour.neighbor[arc_a], tour.cost[arc_a]
    for b_rank in range(first_rank, lists.width):
        b1 = lists.cities[a1 * lists.width + b_rank]
        if b1 == b_end:
            break
        if gains(tour, a1, a2, cost_a, b1, forward_arc(tour, b1)):
            stage.ends[0], stage.ends[2] = a1, b1
            return b_rank
    return NONE


@inline
def gains(tour: Tour, a1: int, a2: int, cost_a: int, b1: int, arc_b: int) -> bool:
    """Say if the move gains that cuts the edge (a1, a2), and the edge at an arc of b1."""
    return are_shorter(tour.metric, a1, b1, a2, tour.neighbor[arc_b], cost_a + tour.cost[arc_b])


@helper
def make_move(stage: Stage) -> None:
    """Make the move that `find_move` has just found."""
    tour, direction, a1, b1 = stage.tour, stage.options.direction, stage.ends[0], stage.ends[2]
    a2, b2, size = successor(tour, a1), successor(tour, b1), steps_between(tour, a1, b1)
    if direction == Direction.START:
        keeps_a2 = steps_between(tour, a2, stage.start) < size
    else:
        keeps_a2 = direction == Direction.A2 or (
            direction == Direction.LONGEST and 2 * size > tour.n
        )
    flip(tour, a2, b1)
    tour.backwards ^= keeps_a2
    for city in (a1, a2, b1, b2):
        touch(stage.sleepers, city)
