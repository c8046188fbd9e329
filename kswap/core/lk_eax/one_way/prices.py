"""A price for each departure and each arrival, to be taken off the legs there.

That shortens all tours alike. It matters all the same, because the search looks among the short
legs, and takes its scale from the usual one. Prices come in the order of the doubled cities.
"""

import numpy as np

from kswap.core.compiling.structs import Longs
from kswap.core.geometry.spread import neighbours

_SAMPLE = 128  # stops
_SHORTEST, _SHORT = 3, 6  # legs from one stop
_NEAR_RANK, _NEAR_SHARE = 12, 1 / 6  # a way back is short if it ranks within both


def for_distances(matrix: Longs) -> Longs | None:
    """Return prices if the way back from a short leg is mostly short too, as on roads.

    There an assignment is mostly cycles of two stops, and its dual values mislead. Only hills are
    levelled: what a leg costs more for its climb, and the way back less.
    """
    n = len(matrix)
    sample = np.arange(0, n, 1 + n // _SAMPLE)
    height = np.median(matrix[sample].T - matrix[:, sample], axis=1).astype(np.int64) // 2
    tails, heads = _shortest_legs(matrix[sample] - height, sample)
    excess = matrix[tails, heads] - matrix[heads, tails]
    if np.median(abs(excess - 2 * (height[heads] - height[tails]))) > np.median(abs(excess)) / 2:
        height[:] = 0  # it is mostly noise
        tails, heads = _shortest_legs(matrix[sample], sample)
    back = matrix[heads] - height
    ranks = np.count_nonzero(back <= back[np.arange(len(back)), tails, None], axis=1)
    if np.median(ranks) >= min(_NEAR_RANK, _NEAR_SHARE * n):
        return None
    toll = (matrix[tails, heads] - height[heads] + height[tails]).min()  # that every leg pays
    return np.column_stack([toll - height, height]).ravel()


def from_assignment(matrix: Longs, arriving: Longs, least_leg: float) -> Longs:
    """Take an assignment's dual values, even if it is unfinished.

    They alone would leave a good tour with almost no length. So the shortest leg from each stop
    keeps `least_leg` times the usual spread of its short ones.
    """
    heads = neighbours(matrix, len(matrix), _SHORT, arriving, np.zeros(1, np.uint8)).nearest
    costs = np.take_along_axis(matrix, heads, 1) - arriving[heads]
    spreads = costs[:, -1] - costs[:, 0]
    least = 1 + int(least_leg * np.median(spreads[spreads > 0])) if spreads.any() else 1
    return np.column_stack([costs[:, 0] - least, arriving]).ravel()


def _shortest_legs(costs: Longs, tails: Longs) -> tuple[Longs, Longs]:
    """Return their tails and heads, from a row of costs for each tail. It spoils the costs."""
    costs[np.arange(len(tails)), tails] = np.iinfo(np.int64).max
    heads = np.argsort(costs, axis=1, kind="stable")[:, : min(_SHORTEST, costs.shape[1] - 1)]
    return np.repeat(tails, heads.shape[1]), heads.ravel()
