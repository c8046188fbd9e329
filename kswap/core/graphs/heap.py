"""A binary heap of cities, smallest key first, in which a city's key can be lowered."""

import numpy as np

from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Floats, Ints, Struct, ints

ABSENT = -1


class Heap(Struct):
    size: int = 0
    cities: Ints
    keys: Floats  # beside `cities`
    index: Ints  # by city: where it is in `cities`, or ABSENT
    tie_break: Ints  # by city


def new_heap(tie_break: Ints) -> Heap:
    n = len(tie_break)
    return Heap(cities=ints(n), keys=np.zeros(n), index=ints(n, ABSENT), tie_break=tie_break)


@inline
def _outranks(heap: Heap, key: float, city: int, at: int) -> bool:
    if key != heap.keys[at]:
        return key < heap.keys[at]
    return heap.tie_break[city] < heap.tie_break[heap.cities[at]]


@inline
def _put(heap: Heap, at: int, city: int, key: float) -> None:
    heap.cities[at], heap.keys[at], heap.index[city] = city, key, at


@helper
def push(heap: Heap, city: int, key: float) -> None:
    """Add a city, or lower its key."""
    at = heap.index[city]
    if at == ABSENT:
        at = heap.size
        heap.size += 1
    while at and _outranks(heap, key, city, (at - 1) >> 1):
        parent = (at - 1) >> 1
        _put(heap, at, heap.cities[parent], heap.keys[parent])
        at = parent
    _put(heap, at, city, key)


@helper
def pop(heap: Heap) -> int:
    top = heap.cities[0]
    heap.size -= 1
    city, key, at = heap.cities[heap.size], heap.keys[heap.size], 0
    while 2 * at + 1 < heap.size:
        child = 2 * at + 1
        if child + 1 < heap.size:
            child += _outranks(heap, heap.keys[child + 1], heap.cities[child + 1], child)
        if _outranks(heap, key, city, child):
            break
        _put(heap, at, heap.cities[child], heap.keys[child])
        at = child
    _put(heap, at, city, key)
    heap.index[top] = ABSENT
    return top
