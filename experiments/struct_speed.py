"""Time one small search on the core's Struct, on Numba's structref, and on named tuples.

Its state is nested two deep and goes through a helper at each step, as that of the searches does.

Usage: python -m experiments.struct_speed
"""

import time
from collections import namedtuple
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.experimental import structref

from experiments.common import save
from kswap.core.compiling.structs import Ints, Struct
from kswap.report.formats import Table

CITIES, STEPS, ROUNDS = 1000, 2_000_000, 5
ARRAYS = ("order", "place", "weight", "seen")


class Ring(Struct):
    order: Ints
    place: Ints
    weight: Ints
    seen: Ints


class Pair(Struct):
    current: Ring
    best: Ring


@structref.register
class _RingType(numba.types.StructRef):
    pass


@structref.register
class _PairType(numba.types.StructRef):
    pass


class RingRef(structref.StructRefProxy):
    pass


class PairRef(structref.StructRefProxy):
    pass


structref.define_proxy(RingRef, _RingType, list(ARRAYS))
structref.define_proxy(PairRef, _PairType, ["current", "best"])
RingTuple = namedtuple("RingTuple", ["order", "place", "weight", "seen"])
PairTuple = namedtuple("PairTuple", ["current", "best"])

KINDS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "Struct": (
        lambda *a: Ring(**dict(zip(ARRAYS, a, strict=True))),
        lambda a, b: Pair(current=a, best=b),
    ),
    "structref": (RingRef, PairRef),
    "named tuple": (RingTuple, PairTuple),
}


@numba.njit(error_model="numpy")
def _reverse_if_heavier(pair: Any, city: int) -> int:
    ring = pair.current
    low = ring.place[city]
    high = min(low + 1 + (city & 3), len(ring.order) - 1)
    if ring.weight[ring.order[high]] <= pair.best.weight[city]:
        return 0
    while low < high:
        a, b = ring.order[low], ring.order[high]
        ring.order[low], ring.order[high], ring.place[a], ring.place[b] = b, a, high, low
        low, high = low + 1, high - 1
    ring.seen[city] += 1
    return 1


@numba.njit(error_model="numpy")
def _search(pair: Any, steps: int) -> int:
    moves = 0
    for step in range(steps):
        moves += _reverse_if_heavier(pair, step * 7 % CITIES)
    return moves


def _time(kind: str) -> tuple[float, int]:
    ring, pair = KINDS[kind]
    state = pair(*(ring(*(np.arange(CITIES, dtype=np.int32) for _ in ARRAYS)) for _ in range(2)))
    began = time.process_time()
    moves = _search(state, STEPS)
    return time.process_time() - began, moves


def main() -> None:
    rounds = [{kind: _time(kind) for kind in KINDS} for _ in range(1 + ROUNDS)][1:]
    assert len({moves for times in rounds for _, moves in times.values()}) == 1
    best = {kind: min(times[kind][0] for times in rounds) for kind in KINDS}
    rows = [[k, f"{1e9 * s / STEPS:.1f}", f"{s / best['Struct']:.1f}"] for k, s in best.items()]
    save("struct_speed", Table(f"Best of {ROUNDS} rounds", ["State", "ns a step", "Ratio"], rows))


if __name__ == "__main__":
    main()
