"""The costs of a one-way problem, and the few successors worth trying for each city."""

import numpy as np

from kswap.core.asymmetric_eax.tuning import Tuning
from kswap.core.compiling.jit import inline
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct
from kswap.core.geometry.spread import neighbours, without_repeats


class Legs(Struct):
    tuning: Tuning
    n: int
    matrix: Longs
    dual: Longs  # by city, for arriving there. It guides the search, and never enters a length.
    width: int
    heads: Ints  # `width` for each city
    reduced: Longs  # beside them: the cost less the dual value. Each list rises by it.


def new_legs(matrix: Longs, dual: Longs, tuning: Tuning, stop: Bytes) -> Legs:
    n = len(matrix)
    nearest, around = neighbours(matrix, n, tuning.width, dual, stop)
    ranked = np.hstack([nearest[:, : tuning.by_cost], around, nearest[:, tuning.by_cost :]])
    heads = without_repeats(ranked, nearest.shape[1])
    reduced = np.take_along_axis(matrix, heads, 1) - dual[heads]
    rising = np.argsort(reduced, axis=1, kind="stable")
    heads, reduced = (np.take_along_axis(rows, rising, 1) for rows in (heads, reduced))
    return Legs(
        tuning=tuning,
        n=n,
        matrix=matrix.ravel(),
        dual=dual,
        width=heads.shape[1],
        heads=heads.ravel(),
        reduced=reduced.ravel(),
    )


@inline
def cost(legs: Legs, tail: int, head: int) -> int:
    return legs.matrix[tail * legs.n + head] - legs.dual[head]


def tour_length(legs: Legs, order: Ints) -> int:
    return int(legs.matrix[order * np.int64(legs.n) + np.roll(order, -1)].sum())


def successors_of(order: Ints) -> Ints:
    successors = np.empty_like(order)
    successors[order] = np.roll(order, -1)
    return successors


def order_of(successors: Ints) -> Ints:
    following, order = successors.tolist(), [0]
    for _ in following[1:]:
        order.append(following[order[-1]])
    return np.array(order, np.int32)
