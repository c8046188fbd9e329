"""What the assignment problem gives a search of one-way costs.

Its cycles are patched into a first tour, and its dual values make the likely legs the short ones.
It also gives a floor, which that tour may meet, or a short branch and bound may find the optimum.
"""

import numpy as np

from kswap.core.compiling.structs import Floats, Longs, longs
from kswap.core.control.budget import Budget
from kswap.core.geometry.cheapest_legs import cheapest_legs
from kswap.core.graphs.assignment import Assignment, assign, new_assignment
from kswap.core.lk_eax.one_way.auction import auction
from kswap.core.lk_eax.one_way.best import Best
from kswap.core.lk_eax.one_way.branching import optimal_tour
from kswap.core.lk_eax.one_way.patching import patched
from kswap.core.lk_eax.tuning import OneWayTuning

# With fewer cities in cycles of two than this share and so many, the assignment is nearly a tour.
_FEW_PAIRS, _PAIRED_BY_CHANCE = 0.2, 5
_BRANCHES_PER_STOP = 8  # where branching finishes at all, as on random costs, half as many suffice
_SHORT = 6  # legs from one stop
# Measured:
_LEGS_PER_SECOND = 4e8  # that the exact assignment looks at
_PASSES_PER_ASSIGNMENT = 100  # over the matrix, which are enough for it on most costs
_SECONDS_PER_BRANCH, _SCANS_PER_BRANCH = 5e-5, 6  # in Python, and of the whole matrix


def start_from_assignment(matrix: Longs, best: Best, tuning: OneWayTuning, budget: Budget) -> Longs:
    """Offer a first tour, and return a price for each departure and arrival in turn."""
    n, seconds = len(matrix), tuning.assignment_share * budget.seconds_left()
    if exact := _exact_assignment(matrix, min(seconds / 2, tuning.most_exact_seconds), budget):
        successor, arriving = exact.successor, exact.arriving.astype(float)
        budget.progress.floor = int(matrix[np.arange(n), successor].sum())
    else:
        successor, arriving = auction(matrix, seconds, budget.stop)
    budget.progress.end_stage("assignment")
    best.offer(patched(matrix, successor, arriving, budget.stop))
    budget.progress.end_stage("patching")
    if exact:
        _try_branching(exact, best, tuning, budget)
    return longs(2 * n) if best.is_final else _prices_from_duals(matrix, arriving, tuning.least_leg)


def _exact_assignment(matrix: Longs, seconds: float, budget: Budget) -> Assignment | None:
    """Return the cheapest assignment if it can be found in so much time."""
    steps = int(seconds * _LEGS_PER_SECOND)
    if steps < _PASSES_PER_ASSIGNMENT * len(matrix) ** 2:
        return None
    assignment = new_assignment(matrix, budget.stop)
    assign(assignment, steps)
    return assignment if assignment.assigned == len(matrix) else None


def _try_branching(
    assignment: Assignment, best: Best, tuning: OneWayTuning, budget: Budget
) -> None:
    """An optimal tour is its own floor, and so ends the search."""
    n = assignment.n
    seconds = min(tuning.branching_share * budget.seconds_left(), tuning.most_exact_seconds)
    branches = int(seconds / (_SECONDS_PER_BRANCH + _SCANS_PER_BRANCH * n**2 / _LEGS_PER_SECOND))
    branches = min(branches, _BRANCHES_PER_STOP * n)
    in_pairs = np.count_nonzero(assignment.predecessor == assignment.successor)
    if branches < n or in_pairs >= _FEW_PAIRS * n + _PAIRED_BY_CHANCE or best.order is None:
        return
    if (order := optimal_tour(assignment, best.order, branches, budget)) is not None:
        budget.progress.floor = int(assignment.matrix[n * order + np.roll(order, -1)].sum())
        best.offer(order)


def _prices_from_duals(matrix: Longs, duals: Floats, least_leg: float) -> Longs:
    """Return prices that leave the shortest leg from each stop equally short.

    The dual values alone would leave a good tour with almost no length. So that leg keeps
    `least_leg` times the usual spread of a stop's short ones.
    """
    n, arriving = len(matrix), np.rint(duals).astype(np.int64)
    heads = cheapest_legs(matrix, np.zeros(n), np.rint(duals), min(_SHORT, n - 1), True).heads
    costs = np.take_along_axis(matrix, heads, 1) - arriving[heads]
    spreads = costs[:, -1] - costs[:, 0]
    least = 1 + int(least_leg * np.median(spreads[spreads > 0])) if spreads.any() else 1
    return np.column_stack([costs[:, 0] - least, arriving]).ravel()
