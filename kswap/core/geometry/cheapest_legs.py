"""The cheapest legs out of each stop of a matrix, and into it, from one pass over the matrix."""

import math
from typing import NamedTuple

import numpy as np

from kswap.core.compiling.intrinsics import is_raised, lowest_bit
from kswap.core.compiling.jit import helper, inline, kernel, word
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct

_BLOCK = 64  # legs that are tested at once; in most blocks, none is cheap enough to list
_GOLDEN_SECTION = 0.382


class CheapestLegs(NamedTuple):
    """A row for each stop, cheapest first. A stop with too few legs fills its row with itself."""

    heads: Ints
    tails: Ints


class _Lists(Struct):
    width: int
    stops: Ints
    costs: Floats
    dearest: Floats  # by list: its last cost, which a leg must beat


class _Scan(Struct):
    leaving: Floats
    arriving: Floats
    tie_break: float  # what a leg costs more for each row by which its head follows its tail
    row_step: int
    heads: _Lists
    tails: _Lists
    stop: Bytes


def cheapest_legs(
    matrix: np.ndarray,
    leaving: Floats,
    arriving: Floats,
    width: int,
    is_two_way: bool,
    stop: Bytes | None = None,
) -> CheapestLegs:
    """List the legs among as many stops as have prices, with those prices taken off.

    The matrix holds floats or 64-bit integers. The lists are incomplete if `stop` was raised.
    """
    n = len(leaving)
    heads, tails = _empty_lists(n, width), _empty_lists(n, width)
    if is_two_way:
        tails.dearest[:] = -np.inf
    # Rows in their own order may come ever closer to a stop, and each would then enter its list.
    row_step = next(
        step for step in range(int(_GOLDEN_SECTION * n), 2 * n) if math.gcd(step, n) == 1
    )
    scan = _Scan(
        leaving=leaving,
        arriving=arriving,
        tie_break=1 / n if matrix.dtype.kind == "i" else 0.0,  # or all ties go to the same few
        row_step=row_step,
        heads=heads,
        tails=tails,
        stop=np.zeros(1, np.uint8) if stop is None else stop,
    )
    read_only = np.ascontiguousarray(matrix).view()
    read_only.flags.writeable = False  # Numba would compile once for each kind
    _scan(scan, read_only)
    tails = heads if is_two_way else tails
    return CheapestLegs(heads.stops.reshape(n, width), tails.stops.reshape(n, width))


def _empty_lists(n: int, width: int) -> _Lists:
    return _Lists(
        width=width,
        stops=np.repeat(np.arange(n, dtype=np.int32), width),
        costs=np.full(n * width, np.inf),
        dearest=np.full(n, np.inf),
    )


@helper
def _insert(lists: _Lists, owner: int, stop: int, cost: float) -> None:
    first = owner * lists.width
    at = last = first + lists.width - 1
    while at > first and cost < lists.costs[at - 1]:
        lists.costs[at], lists.stops[at] = lists.costs[at - 1], lists.stops[at - 1]
        at -= 1
    lists.costs[at], lists.stops[at] = cost, stop
    lists.dearest[owner] = lists.costs[last]


@inline
def _cost(scan: _Scan, leg: float, head: int, leaving: float, origin: int) -> float:
    return leg - leaving - scan.arriving[head] + scan.tie_break * (head - origin)


@kernel
def _scan(scan: _Scan, matrix: np.ndarray) -> None:
    n, heads, tails = len(scan.leaving), scan.heads, scan.tails
    for turn in range(n):
        if is_raised(scan.stop):
            return
        tail = turn * scan.row_step % n
        row, leaving = matrix[tail], scan.leaving[tail]
        # Near stops often have near numbers, so each row is read from its own stop on.
        for begin, end, origin in ((tail + 1, n, tail), (0, tail, tail - n)):
            for first in range(begin, end, _BLOCK):
                cheap_ones, dearest = 0, heads.dearest[tail]  # a bit for each leg of the block
                for bit in range(min(_BLOCK, end - first)):
                    cost = _cost(scan, row[np.uint64(first + bit)], first + bit, leaving, origin)
                    cheap_ones |= (
                        word((cost < dearest) | (cost < tails.dearest[first + bit])) << bit
                    )
                while cheap_ones:
                    head = first + lowest_bit(cheap_ones)
                    cheap_ones &= cheap_ones - 1
                    cost = _cost(scan, row[head], head, leaving, origin)
                    if cost < heads.dearest[tail]:
                        _insert(heads, tail, head, cost)
                    if cost < tails.dearest[head]:
                        _insert(tails, head, tail, cost)
