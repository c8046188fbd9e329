"""How far one-way costs are from two-way ones, judged by the short legs of a sample of stops."""

import numpy as np

from kswap.core.compiling.structs import Longs

_FEWEST_STOPS = 70  # with fewer, an exact assignment and its branching cost nothing
_SAMPLE, _SHORT = 128, 6  # stops, and legs from each


def asymmetry_of(matrix: Longs) -> float:
    """Return by how much a short leg differs from the way back, from 0 to 1.

    The unit is the spread of the short legs from one stop. Towns whose legs are lengthened by up to
    30% measure 0.11, and by up to 60% 0.18. A grid with one-way streets measures 0.3.
    """
    n = len(matrix)
    if n < _FEWEST_STOPS:
        return 1.0
    tails = np.arange(0, n, 1 + n // _SAMPLE)
    heads = _nearest(matrix, tails)
    there, back = matrix[tails[:, None], heads], matrix[heads, tails[:, None]]
    spread = np.median(there[:, -1] - there[:, 0])
    if spread == 0 or np.median(back - there) >= spread:
        return 1.0
    # What is left of the prices makes a leg differ from the way back, but cancels round a triangle.
    second, third = heads[:, :-1], heads[:, 1:]
    one_way_round = there[:, :-1] + matrix[second, third] + back[:, 1:]
    other_way_round = there[:, 1:] + matrix[third, second] + back[:, :-1]
    differences = np.abs(one_way_round - other_way_round) / (2 * spread)
    return float(np.minimum(differences, 1.0).mean())  # so a few missing legs do not decide it


def _nearest(matrix: Longs, tails: Longs) -> Longs:
    """Return the heads of the shortest legs from each tail, shortest first."""
    costs, rows, heads = matrix[tails], np.arange(len(tails)), [tails]
    for _ in range(_SHORT):
        costs[rows, heads[-1]] = np.iinfo(np.int64).max
        heads.append(costs.argmin(axis=1))
    return np.column_stack(heads[1:])
