"""The moves of 3-opt-f and 4-opt-f: the inner loops of the paper's Figure 2.

Out: the edges from a1, b1, c1 and d1 to their successors, each city a candidate of the one
before. In: the best of the reconnections, for the first choice of cities that gains.
"""

from kswap.core.compiling.jit import helper, inline
from kswap.core.geometry.candidates import candidate
from kswap.core.geometry.distances import distance
from kswap.core.iterated_k_opt.reconnections import FLIP_ROW, MOST
from kswap.core.iterated_k_opt.sleepers import note, touch
from kswap.core.iterated_k_opt.stage import NONE, Stage, end_of_list
from kswap.core.tours.segments import position
from kswap.core.tours.tour import flip, forward_arc, steps_between, steps_from
from kswap.settings import Direction


@helper
def find_move(stage: Stage, arc_a: int, first_rank: int, b_end: int) -> int:
    """Return the rank of the first b1 that leads to a gain, or NONE. The stage keeps the move."""
    tour, lists, width = stage.tour, stage.lists, stage.lists.width
    a1, origin = arc_a >> 1, position(tour.segments, arc_a >> 1)
    stage.ends[0], stage.ends[1], stage.removed[0] = a1, tour.neighbor[arc_a], tour.cost[arc_a]
    for b_rank in range(first_rank, width):
        b1 = candidate(lists, a1, b_rank)
        if b1 == b_end:
            break
        c_end = _choose(stage, 1, b1, origin)
        for c_rank in range(width):
            c1 = candidate(lists, b1, c_rank)
            if c1 == c_end:
                break
            if c1 == a1:
                continue
            d_end = _choose(stage, 2, c1, origin)
            if stage.k == 3:
                if _find_best_reconnection(stage, 3):
                    return b_rank
                continue
            for d_rank in range(width):
                d1 = candidate(lists, c1, d_rank)
                if d1 == d_end:
                    break
                if d1 != a1 and d1 != b1:
                    _choose(stage, 3, d1, origin)
                    if _find_best_reconnection(stage, 4):
                        return b_rank
    return NONE


@inline
def _choose(stage: Stage, cut: int, city: int, origin: int) -> int:
    """Cut the edge that leaves a city, and return the candidate before which its list ends."""
    tour = stage.tour
    arc, steps = forward_arc(tour, city), steps_from(tour, origin, city)
    stage.ends[2 * cut], stage.ends[2 * cut + 1] = city, tour.neighbor[arc]
    stage.steps[cut] = steps
    stage.removed[cut] = stage.removed[cut - 1] + tour.cost[arc]
    stage.measured = min(stage.measured, cut)
    note(stage.sleepers, arc, steps)
    return end_of_list(stage, arc)


@inline
def _find_best_reconnection(stage: Stage, k: int) -> bool:
    """Say if any reconnection gains, and keep the one that gains most."""
    lengths, steps, edges = stage.lengths, stage.steps, stage.ways.edges
    if stage.measured <= 1:
        _measure(stage, 1)
    if k == 4 and stage.measured <= 2:
        _measure(stage, 2)
    _measure(stage, k - 1)
    stage.measured = k
    order = int(steps[1] > steps[2])
    if k == 4:
        order += 2 * (steps[1] > steps[3]) + 4 * (steps[2] > steps[3])
    stage.way, shortest = NONE, stage.removed[k - 1]
    for way in range(order * MOST, order * MOST + stage.ways.count):
        added = 0
        for edge in range(k):
            added += lengths[edges[4 * way + edge]]
        if added < shortest:
            stage.way, shortest = way, added
    return stage.way != NONE


@inline
def _measure(stage: Stage, cut: int) -> None:
    """Measure from the two ends of a cut to those of the earlier cuts."""
    metric, ends, end = stage.tour.metric, stage.ends, 2 * cut
    for other in range(end):
        stage.lengths[8 * end + other] = distance(metric, ends[end], ends[other])
        stage.lengths[8 * (end + 1) + other] = distance(metric, ends[end + 1], ends[other])


@helper
def make_move(stage: Stage) -> None:
    """Make the move that `find_move` has just found."""
    flips, ends, index = stage.ways.flips, stage.ends, stage.way * FLIP_ROW
    kept = _kept_segment(stage)
    while flips[index] != NONE:
        flip(stage.tour, ends[flips[index]], ends[flips[index + 1]])
        index += 2
    stage.tour.backwards ^= stage.ways.turned[stage.way] >> kept & 1
    for end in range(2 * stage.k):
        touch(stage.sleepers, ends[end])


@inline
def _kept_segment(stage: Stage) -> int:
    """Return the cut in which the segment ends that is to keep its direction."""
    direction = stage.options.direction
    if direction == Direction.A1:
        return 0
    if direction == Direction.A2:
        return _segment_at(stage, 1)
    if direction == Direction.LONGEST:
        return _longest_segment(stage)
    return _segment_at(stage, steps_between(stage.tour, stage.ends[0], stage.start))


@helper
def _segment_at(stage: Stage, steps: int) -> int:
    """Return the cut that ends the segment of the city so many steps from a1."""
    nearest, reach = 0, stage.tour.n
    for cut in range(stage.k):
        if steps <= stage.steps[cut] < reach:
            nearest, reach = cut, stage.steps[cut]
    return nearest


@helper
def _longest_segment(stage: Stage) -> int:
    """Of equally long ones, take that of a1, or else the first along the tour."""
    kept = longest = reached = 0
    for _ in range(1, stage.k):
        cut = _segment_at(stage, reached + 1)
        if stage.steps[cut] - reached > longest:
            kept, longest = cut, stage.steps[cut] - reached
        reached = stage.steps[cut]
    return 0 if stage.tour.n - reached >= longest else kept
