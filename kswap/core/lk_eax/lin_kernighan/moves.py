"""Lin-Kernighan moves (Lin and Kernighan, 1973): chains of 2-opt and 3-opt steps, of any depth.

Removing an edge (t1, t2) leaves a path with t2 free. A step joins the free end to a candidate t3
and removes an edge (t3, t4). If t4 lies towards the free end, it is the new free end: a 2-opt step.
Otherwise a loop has formed, and t4 is joined to a t5 on it, whose neighbour t6 becomes free: a
3-opt step, which includes Or-opt. A chain goes on while it has removed more than it has added,
and wins if it still has after joining the free end to t1.

Ours allows the 3-opt step at every level, and ranks steps with the ascent's node penalties. It
takes the best and never backtracks, which gained nothing. It tries a chain on a virtual path
(path.py), so that only a winning one touches the tour.
"""

import numpy as np

from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Floats, Ints, Longs, Struct, ints
from kswap.core.geometry.candidates import Candidates
from kswap.core.geometry.distances import distance
from kswap.core.lk_eax.lin_kernighan.path import (
    DEEPEST,
    Path,
    begin,
    falls,
    locate,
    new_path,
    reverse_after,
)
from kswap.core.tours.segments import position, rising_arc
from kswap.core.tours.tour import FIXED, Tour, flip, forward_arc, successor

_NONE = -1
_STEP = 5  # numbers: t3, t4, t5, t6, and whether t6 comes before t5 on the path
_CLOSING = DEEPEST  # where the steps keep the last one of the best chain


class Chain(Struct):
    tour: Tour
    lists: Candidates
    distances: Longs  # beside the candidates: the distance to each
    penalty: Floats  # by city, from the ascent; it guides the search and never enters a length
    penalised: Floats  # beside the candidates: distances plus penalty. Each list rises by it.
    path: Path
    # A rough descent trades some gain for speed. Only its chains from long edges go deep, and all
    # are drawn towards their first city, so that they close sooner.
    pull: float = 0.0  # the share of its closing edge that counts against a step
    length_per_level: float = 0.0  # of the first edge; with zero, every chain may use all levels
    shallowest: int = 0  # levels that any chain may use
    depth: int = 0  # levels that this chain may use
    t1: int = 0
    origin: int = 0  # the position of t1
    falling: int = 0  # 1 if places rise as positions fall
    steps: Ints  # by level: the most promising
    score: float = 0.0  # of that step at the present level
    gain: int = 0  # after it: removed minus added
    best_gain: int = 0  # of a closed chain
    best_size: int = 0


def new_chain(
    tour: Tour, lists: Candidates, distances: Longs, penalty: Floats, penalised: Floats
) -> Chain:
    return Chain(
        tour=tour,
        lists=lists,
        distances=distances,
        penalty=penalty,
        penalised=penalised,
        path=new_path(),
        steps=ints((_CLOSING + 1) * _STEP),
    )


@inline
def _place(chain: Chain, city: int) -> int:
    steps = position(chain.tour.segments, city) - chain.origin
    steps = -steps if chain.falling else steps
    return steps + chain.tour.n if steps < 0 else steps


@inline
def _arc_to_free_end(chain: Chain, piece: int, city: int) -> int:
    return rising_arc(chain.tour.segments, city) ^ chain.falling ^ falls(chain.path, piece)


@inline
def _is_new(chain: Chain, end: int, other: int) -> bool:
    """Check that an edge is neither in the tour nor was removed from it."""
    neighbor = chain.tour.neighbor
    return (other != end) & (other != neighbor[2 * end]) & (other != neighbor[2 * end + 1])


@inline
def _put(steps: Ints, index: int, step: tuple[int, int, int, int, int]) -> None:
    at = _STEP * index
    steps[at], steps[at + 1], steps[at + 2], steps[at + 3], steps[at + 4] = step


@inline
def _get(steps: Ints, index: int) -> tuple[int, int, int, int, int]:
    at = _STEP * index
    return steps[at], steps[at + 1], steps[at + 2], steps[at + 3], steps[at + 4]


@helper
def _offer(chain: Chain, level: int, gain: int, step: tuple[int, int, int, int, int]) -> None:
    """Note a step if closing it gives the best chain, and keep it if it is the most promising."""
    end = step[1] if step[3] == _NONE else step[3]
    closing = distance(chain.tour.metric, chain.t1, end)
    closed = gain - closing
    if closed > chain.best_gain:
        chain.best_gain, chain.best_size = closed, level + 1
        _put(chain.steps, _CLOSING, step)
    score = gain + chain.penalty[end] - chain.pull * closing
    if score > chain.score:
        chain.score, chain.gain = score, gain
        _put(chain.steps, level, step)


@inline
def _may_close(chain: Chain, t5: int, gain: int) -> bool:
    """Say if removing either edge of t5 would give the best chain, were it to leave a tour."""
    tour, most = chain.tour, FIXED
    for arc in range(2 * t5, 2 * t5 + 2):
        most = max(most, tour.cost[arc] - distance(tour.metric, chain.t1, tour.neighbor[arc]))
    return gain + most > chain.best_gain


@helper
def _list_steps(chain: Chain, level: int, end: int, gain: int) -> None:
    """Offer each step from the free end. Only edges inside a piece, so old ones, are removed."""
    tour, cities, width, path = chain.tour, chain.lists.cities, chain.lists.width, chain.path
    chain.score = -np.inf
    credit, is_last = chain.penalty[chain.t1], level + 1 == chain.depth
    for index3 in range(width * end, width * (end + 1)):
        t3, gain3 = cities[index3], gain - chain.distances[index3]
        if chain.penalised[index3] >= gain + credit - chain.best_gain:
            break
        if not _is_new(chain, end, t3):
            continue
        piece3, behind3, ahead3 = locate(path, _place(chain, t3))
        arc3 = _arc_to_free_end(chain, piece3, t3)
        if ahead3 and tour.cost[arc3] != FIXED:
            _offer(
                chain, level, gain3 + tour.cost[arc3], (t3, tour.neighbor[arc3], _NONE, _NONE, 0)
            )
        t4 = tour.neighbor[arc3 ^ 1]
        if not behind3 or tour.cost[arc3 ^ 1] == FIXED:
            continue
        gain4 = gain3 + tour.cost[arc3 ^ 1]
        for index5 in range(width * t4, width * (t4 + 1)):
            if chain.penalised[index5] >= gain4 + credit - chain.best_gain:
                break
            t5, gain5 = cities[index5], gain4 - chain.distances[index5]
            if not _is_new(chain, t4, t5) or (is_last and not _may_close(chain, t5, gain5)):
                continue
            piece5, behind5, ahead5 = locate(path, _place(chain, t5))
            if piece5 < piece3 or (piece5 == piece3 and behind5 <= behind3):
                continue  # not on the loop
            for is_back in range(2):
                arc5 = _arc_to_free_end(chain, piece5, t5) ^ is_back
                if (behind5 if is_back else ahead5) and tour.cost[arc5] != FIXED:
                    step = t3, t4, t5, tour.neighbor[arc5], is_back
                    _offer(chain, level, gain5 + tour.cost[arc5], step)


@inline
def _pivots(step: tuple[int, int, int, int, int], end: int) -> tuple[int, int, int, int]:
    """Return a step as reversals of the path's tail, by the city before each tail."""
    t3, t4, _, t6, is_back = step
    if t6 == _NONE:
        return t3, _NONE, _NONE, _NONE
    if is_back:  # t4 [t3 .. t6] [t5 .. end] becomes t4 [t5 .. end] [t3 .. t6]
        return t6, t4, end, _NONE
    return t4, t6, t4, t3  # t4 [t3 .. t5] [t6 .. end] becomes t4 [t5 .. t3] [end .. t6]


@helper
def find_chain(chain: Chain, arc: int) -> int:
    """Search the chains that begin by removing an arc's edge, and return the best one's gain."""
    tour = chain.tour
    chain.t1, chain.best_gain = arc >> 1, 0
    chain.origin = position(tour.segments, chain.t1)
    chain.falling = arc == rising_arc(tour.segments, chain.t1)
    begin(chain.path, tour.n)
    end, gain = tour.neighbor[arc], tour.cost[arc]
    levels = gain / chain.length_per_level if chain.length_per_level else DEEPEST
    chain.depth = int(min(DEEPEST, max(chain.shallowest, levels)))
    for level in range(chain.depth):
        _list_steps(chain, level, end, gain)
        if chain.score == -np.inf or level + 1 == chain.depth:
            break
        step, gain = _get(chain.steps, level), chain.gain
        for pivot in _pivots(step, end):
            if pivot != _NONE:
                reverse_after(chain.path, _place(chain, pivot))
        end = step[1] if step[3] == _NONE else step[3]
    if chain.best_gain:
        _put(chain.steps, chain.best_size - 1, _get(chain.steps, _CLOSING))
    return chain.best_gain


@inline
def best_step_cities(chain: Chain, level: int) -> tuple[int, int, int, int]:
    """Return t3 to t6 of a step of the best chain. A 2-opt step gives t3 and t4 twice."""
    t3, t4, t5, t6, _ = _get(chain.steps, level)
    return (t3, t4, t3, t4) if t6 == _NONE else (t3, t4, t5, t6)


@helper
def apply_chain(chain: Chain, arc: int) -> None:
    """Make the best chain's moves in the tour."""
    tour, t1, end = chain.tour, chain.t1, chain.tour.neighbor[arc]
    for level in range(chain.best_size):
        for pivot in _pivots(_get(chain.steps, level), end):
            if pivot == _NONE:
                continue
            is_forward = successor(tour, end) == t1
            new_end = tour.neighbor[forward_arc(tour, pivot) ^ (not is_forward)]
            first, last = (new_end, end) if is_forward else (end, new_end)
            flip(tour, first, last)
            end = new_end
