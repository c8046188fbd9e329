"""The paper's Figure 2, as it stands there. `two_opt` and `k_opt` have its innermost loops."""

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Bytes
from kswap.core.iterated_k_opt import k_opt, two_opt
from kswap.core.iterated_k_opt.stage import NONE, Stage, end_of_list
from kswap.core.tours.tour import forward_arc, successor
from kswap.settings import AfterMove


@helper
def descend(stage: Stage, stop: Bytes) -> None:
    """Sweep round the tour from the stage's start city, until a whole sweep finds no move."""
    locally_optimal = False
    while not locally_optimal:
        locally_optimal = True
        a1 = stage.start
        while not is_raised(stop):
            a2 = successor(stage.tour, a1)
            if improve(stage, forward_arc(stage.tour, a1)):
                locally_optimal = False
                a1 = next_city(stage, a1, a2)
            else:
                a1 = a2
            if a1 == stage.start:
                break


@inline
def improve(stage: Stage, arc: int) -> bool:
    """Visit a1, the city of a forward arc. Make the moves that it offers, and say if it did."""
    a1, b_end = arc >> 1, end_of_list(stage, arc)
    b_rank = find_move(stage, arc, 0, b_end)
    offers_move = b_rank != NONE
    while b_rank != NONE:
        if stage.k == 2:
            two_opt.make_move(stage)
        else:
            k_opt.make_move(stage)
        if stage.options.after_move != AfterMove.NEXT_CANDIDATE:
            break
        b_rank = find_move(stage, forward_arc(stage.tour, a1), b_rank + 1, b_end)
    return offers_move


@inline
def next_city(stage: Stage, a1: int, old_a2: int) -> int:
    """Return where the sweep goes on after a visit that made a move."""
    if stage.options.after_move == AfterMove.OLD_SUCCESSOR:
        return old_a2
    return a1 if stage.options.after_move == AfterMove.SAME_CITY else successor(stage.tour, a1)


@inline
def find_move(stage: Stage, arc: int, first_rank: int, b_end: int) -> int:
    """Try a1's candidates from a rank up to the city `b_end`. Return the first rank that gains."""
    if stage.k == 2:
        return two_opt.find_move(stage, arc, first_rank, b_end)
    return k_opt.find_move(stage, arc, first_rank, b_end)
