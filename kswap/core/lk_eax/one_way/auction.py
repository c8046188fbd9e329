"""A quick, nearly cheapest assignment, by Bertsekas's auction (1988) with epsilon scaling.

A stop with no successor bids for its cheapest head, which raises that head's toll until the second
cheapest is as good, and by a step more. Whoever held the head must bid again. Each round starts
afresh from the last one's tolls, with a smaller step.

Ours bids over a short list for each stop. Tolls only rise, so the list holds until its best head
is dearer than the first that was left off. Its first tolls come from an auction among a sample of
the stops. The result is not exact, so it proves nothing.
"""

import numpy as np

from kswap.core.compiling.intrinsics import is_raised, lowest_bit
from kswap.core.compiling.jit import helper, kernel, word
from kswap.core.compiling.structs import Bytes, Floats, Ints, Longs, Struct, ints

_NONE = -1
_LISTED = 12  # heads
_BLOCK = 64  # legs that are tested at once
_THINNING, _SMALLEST_SAMPLE = 4, 100  # a sample takes every fourth stop
# Steps, in spreads of a stop's short legs. A sample need only give rough tolls.
_FIRST_STEP, _LAST_STEP, _LAST_STEP_OF_A_SAMPLE = 1.0, 0.002, 0.05
_SHRINKING, _GROWTH = 4.0, 64.0  # of the step: for the next round, and within a first that drags on
_LEAST_GAIN = 0.003  # in steps for each stop; a round that gains less has only broken ties
# Measured: legs that are scanned in a second, and in the time of one bid.
_LEGS_PER_SECOND, _LEGS_PER_BID = 8e8, 60
_PASSES_PER_STEP, _PASSES_PER_ROUND = 4, 12  # over the matrix
_SMALL_PASS = 500  # legs for each stop; in a small matrix, the bids outweigh the scans


class _Auction(Struct):
    n: int
    matrix: Longs
    toll: Floats  # by head
    heads: Ints  # by stop: _LISTED + 1 of them, of which the last is the first left off
    costs: Floats  # beside the heads, without tolls
    limit: Floats  # by stop: no head that is left off is cheaper, with its toll
    values: Floats  # of the list that is being made, with tolls
    holder: Ints  # by head
    bidders: int = 0  # the stops that have begun to bid in this round
    outbid: int = _NONE  # one of those that has no head
    work: int  # that is left, in legs
    stop: Bytes


def auction(matrix: Longs, seconds: float, stop: Bytes) -> tuple[Ints, Floats]:
    """Return each stop's successor, and its dual value as a head, after about so much work."""
    work = min(seconds * _LEGS_PER_SECOND, 2**62)
    successor, toll = _assign(matrix, int(work), _LAST_STEP, stop)
    return successor, -toll


def _assign(matrix: Longs, work: int, last_step: float, stop: Bytes) -> tuple[Ints, Floats]:
    n = len(matrix)
    width = min(_LISTED + 1, n - 1)
    state = _Auction(
        n=n,
        matrix=matrix.ravel(),
        toll=_first_tolls(matrix, work // _THINNING, stop),
        heads=ints(n * width),
        costs=np.zeros(n * width),
        limit=np.full(n, -np.inf),
        values=np.zeros(width),
        holder=ints(n),
        work=work,
        stop=stop,
    )
    spread = _spread(matrix, state.toll)
    step = _FIRST_STEP * spread
    if n < _THINNING * _SMALLEST_SAMPLE:  # with no sample, the tolls may have far to go
        step = max(step, float(np.median(np.ptp(matrix, axis=1))) / _SHRINKING)
    holder, toll, cost = None, state.toll, np.inf
    while step := _hold_round(state, step, may_grow=holder is None):
        holder, toll, before = state.holder.copy(), state.toll.copy(), cost
        cost = matrix[holder, np.arange(n)].sum()
        if step <= last_step * spread or abs(before - cost) < _LEAST_GAIN * step * n:
            break
        step /= _SHRINKING
    if holder is None:
        _take_cheapest_free_heads(state)
        holder = state.holder
    return np.argsort(holder).astype(np.int32), toll


def _hold_round(state: _Auction, step: float, may_grow: bool) -> float:
    """Return the step with which every stop got a head, or zero if the round was given up.

    Many stops that want the same few heads raise their tolls by small steps for a long time. The
    first round then takes larger steps. A later one has less to gain, and ends the auction.
    """
    state.holder[:], state.bidders, state.outbid = _NONE, 0, _NONE
    passes = _PASSES_PER_STEP if may_grow else _PASSES_PER_ROUND
    while not _bid(state, step, max(0, state.work - passes * state.n * (state.n + _SMALL_PASS))):
        if not may_grow or state.work < 0 or state.stop[0]:
            return 0.0
        step *= _GROWTH
    return step


def _first_tolls(matrix: Longs, work: int, stop: Bytes) -> Floats:
    """Return tolls under which each head is just worth a bid from some stop of a sample."""
    if len(matrix) < _THINNING * _SMALLEST_SAMPLE:
        return np.zeros(len(matrix))
    sample = np.ascontiguousarray(matrix[::_THINNING, ::_THINNING])
    successor, sample_toll = _assign(sample, work, _LAST_STEP_OF_A_SAMPLE, stop)
    paid = sample[np.arange(len(sample)), successor] + sample_toll[successor]
    toll = np.full(len(matrix), -np.inf)
    for tail, amount in zip(range(0, len(matrix), _THINNING), paid, strict=True):
        offers = amount - matrix[tail]
        offers[tail] = -np.inf
        np.maximum(toll, offers, out=toll)
    return toll


def _spread(matrix: Longs, toll: Floats) -> float:
    """Return how much a stop's few shortest legs usually differ, which is at least 1."""
    rows, last = matrix[:: 1 + len(matrix) // 64] + toll, min(7, len(matrix) - 1)
    short = np.sort(np.partition(rows, last)[:, : last + 1])
    return max(1.0, float(np.median(short[:, -1] - short[:, 1])))  # the first may be the diagonal


@helper
def _list_heads(state: _Auction, tail: int) -> None:
    n, values, heads = state.n, state.values, state.heads
    width, row = len(values), tail * state.n
    for rank in range(width):
        values[rank] = np.inf
    for begin, end in ((tail + 1, n), (0, tail)):  # so that ties do not all go to the first heads
        for first in range(begin, end, _BLOCK):
            cheap_ones, dearest = 0, values[width - 1]  # a bit for each leg of the block
            for bit in range(min(_BLOCK, end - first)):
                value = state.matrix[row + first + bit] + state.toll[first + bit]
                cheap_ones |= word(value < dearest) << bit
            while cheap_ones:
                head = first + lowest_bit(cheap_ones)
                cheap_ones &= cheap_ones - 1
                value, rank = state.matrix[row + head] + state.toll[head], width - 1
                if value < values[rank]:
                    while rank and value < values[rank - 1]:
                        values[rank] = values[rank - 1]
                        heads[tail * width + rank] = heads[tail * width + rank - 1]
                        rank -= 1
                    values[rank], heads[tail * width + rank] = value, head
    for at in range(tail * width, (tail + 1) * width):
        state.costs[at] = state.matrix[row + heads[at]]
    state.limit[tail] = values[width - 1]
    state.work -= n


@kernel
def _bid(state: _Auction, step: float, least_work: int) -> bool:
    """Go on with a round until so little work is left, and return whether it is complete."""
    width, toll, holder = len(state.values), state.toll, state.holder
    while state.outbid != _NONE or state.bidders < state.n:
        if state.work < least_work or is_raised(state.stop):
            return False
        if state.outbid == _NONE:
            state.outbid, state.bidders = state.bidders, state.bidders + 1
        tail, best, second, chosen = state.outbid, np.inf, np.inf, 0
        for at in range(tail * width, (tail + 1) * width):
            value = state.costs[at] + toll[state.heads[at]]
            second = min(second, max(best, value))
            if value < best:
                best, chosen = value, state.heads[at]
        state.work -= _LEGS_PER_BID
        if best > state.limit[tail] + step:
            _list_heads(state, tail)
        else:
            toll[chosen] += max(0.0, min(second, state.limit[tail]) - best) + step
            holder[chosen], state.outbid = tail, holder[chosen]
    return True


def _take_cheapest_free_heads(state: _Auction) -> None:
    """Finish a round that was cut short. The last stop may be left as its own successor."""
    matrix, holder = state.matrix.reshape(state.n, -1), state.holder
    toll = np.where(holder == _NONE, state.toll, np.inf)
    for tail in np.setdiff1d(np.arange(state.n), holder).tolist():
        values = matrix[tail] + toll
        values[tail] += 2.0**62
        head = values.argmin()
        holder[head], toll[head] = tail, np.inf
