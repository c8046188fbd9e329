"""The sweep of `sweep`, move for move, without the visits that `sleepers` rules out."""

from kswap.core.compiling.intrinsics import is_raised, lowest_bit
from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Bytes
from kswap.core.iterated_k_opt import two_opt
from kswap.core.iterated_k_opt.sleepers import (
    AWAKE,
    UNGUARDED,
    Sleepers,
    begin_notes,
    is_asleep,
    make_room,
    note,
    put_to_sleep,
    visit_of,
    watch,
    watch_notes,
)
from kswap.core.iterated_k_opt.stage import NONE, Stage, end_of_list
from kswap.core.iterated_k_opt.sweep import find_move, improve, next_city
from kswap.core.tours.tour import forward_arc, heading, steps_between
from kswap.settings import Cut

_BATCH = 32  # cities whose states are read at a time, with no branch to mispredict


@helper
def descend(stage: Stage, stop: Bytes) -> None:
    """Sweep until n cities in a row offer nothing. Figure 2 would only pass them once more."""
    tour, sleepers = stage.tour, stage.sleepers
    a1, unseen = stage.start, tour.n
    while not is_raised(stop):
        arc = forward_arc(tour, a1)
        if sleepers.state[visit_of(sleepers, stage.k, arc)] != AWAKE:
            arc, unseen = _next_awake(sleepers, stage.k, a1, unseen)
        if unseen <= 0:
            return
        a1, a2 = arc >> 1, tour.neighbor[arc]
        begin_notes(sleepers)
        if improve(stage, arc):
            a1, unseen = next_city(stage, a1, a2), tour.n
        else:
            _found_nothing(stage, arc)
            a1, unseen = a2, unseen - 1


@helper
def survey(stage: Stage, stop: Bytes) -> None:
    """Put to sleep every visit that offers no move, in both directions. The tour stays as it is."""
    tour, sleepers = stage.tour, stage.sleepers
    for _ in range(2):
        tour.backwards ^= 1
        for city in range(tour.n):
            arc = forward_arc(tour, city)
            if sleepers.state[visit_of(sleepers, stage.k, arc)] == AWAKE and not is_raised(stop):
                begin_notes(sleepers)
                if find_move(stage, arc, 0, end_of_list(stage, arc)) == NONE:
                    _found_nothing(stage, arc)


@helper
def _next_awake(sleepers: Sleepers, k: int, city: int, unseen: int) -> tuple[int, int]:
    """Pass up to `unseen` sleeping visits. Return the next arc, and what is left of `unseen`."""
    segments, states, first = sleepers.tour.segments, sleepers.state, visit_of(sleepers, k, 0)
    slot, end = heading(sleepers.tour, city)
    while unseen > 0:
        step, turn = (1, 0) if end & 1 else (-1, 1)
        ahead = abs(segments.bound[end] - slot) + 1
        span, doubtful = min(ahead, _BATCH), 0
        for passed in range(span - 1, -1, -1):
            arc = segments.up_arc[slot + step * passed] ^ turn
            doubtful = 2 * doubtful + (states[first + arc] != UNGUARDED)
        while doubtful:
            passed, doubtful = lowest_bit(doubtful), doubtful & (doubtful - 1)
            arc = segments.up_arc[slot + step * passed] ^ turn
            if not is_asleep(sleepers, states[first + arc], arc >> 1):
                return arc, unseen - passed
        slot, unseen = slot + step * span, unseen - span
        if span == ahead:
            slot, end = segments.bound[segments.touching[end]], segments.touching[end] ^ 1
    return NONE, 0


@helper
def _found_nothing(stage: Stage, arc: int) -> None:
    sleepers = stage.sleepers
    visit = visit_of(sleepers, stage.k, arc)
    if stage.options.cut == Cut.DONT_LOOK:
        # A don't-look bit waits only for the city's own edges to change.
        sleepers.state[visit] = sleepers.state[visit ^ 1] = UNGUARDED
        return
    if stage.k == 2:
        _watch_candidates(stage, arc, visit)
    else:
        watch_notes(sleepers, visit)
    put_to_sleep(sleepers, visit)


@inline
def _watch_candidates(stage: Stage, arc_a: int, visit: int) -> None:
    """In 2-opt, a candidate needs a guard only if it would gain once it had turned round."""
    tour, lists, sleepers = stage.tour, stage.lists, stage.sleepers
    a1, a2, b_end = arc_a >> 1, tour.neighbor[arc_a], end_of_list(stage, arc_a)
    make_room(sleepers, lists.width)
    for rank in range(lists.width):
        b1 = lists.cities[a1 * lists.width + rank]
        if b1 == b_end:
            break
        watch(sleepers, visit, b1)
        arc_b = forward_arc(tour, b1)
        if two_opt.gains(tour, a1, a2, tour.cost[arc_a], b1, arc_b ^ 1):
            note(sleepers, arc_b, steps_between(tour, a1, b1))
