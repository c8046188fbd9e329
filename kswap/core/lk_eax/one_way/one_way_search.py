"""The default search for one-way costs: the symmetric one, on a problem with each city doubled.

This is the transformation of Jonker and Volgenant (1983). A city becomes a departure and an
arrival, joined by a fixed edge, and each leg leads from a departure to an arrival. A move that
would reverse a stretch joins two of a kind, which costs too much. So Lin-Kernighan's chains are
left with their 3-opt steps, and EAX becomes its directed form.

Costs that are unlike distances first get the assignment problem. Its dual values make the likely
legs the short ones, and its cycles are patched into the first tour. That tour may meet the
assignment's lower bound, or a short branch and bound may find the optimum.
"""

import numpy as np

from kswap.core import problem
from kswap.core.compiling.structs import Ints, Longs, longs
from kswap.core.control.budget import Budget
from kswap.core.control.progress import OrderSource, Progress
from kswap.core.graphs.assignment import Assignment, assign, new_assignment
from kswap.core.lk_eax import symmetric_search
from kswap.core.lk_eax.one_way.branching import optimal_tour
from kswap.core.lk_eax.one_way.patching import patched
from kswap.core.lk_eax.one_way.prices import for_distances, from_assignment
from kswap.core.lk_eax.tuning import ONE_WAY, Tuning
from kswap.settings import Job

# With fewer cities in cycles of two than this share and so many, the assignment is nearly a tour.
_FEW_PAIRS, _PAIRED_BY_CHANCE = 0.2, 5
# Measured:
_LEGS_PER_SECOND = 4e8  # that the assignment looks at
_SECONDS_PER_BRANCH, _SCANS_PER_BRANCH = 5e-5, 6  # in Python, and of the whole matrix


class Best:
    """The shortest tour so far, by its one-way costs."""

    def __init__(self, matrix: Longs, progress: Progress, initial: Ints | None) -> None:
        self._matrix, self._progress = matrix, progress
        self.order: Ints | None = None
        self._length = 0
        if initial is not None:
            self.offer(initial)

    def offer(self, order: Ints) -> None:
        length = int(self._matrix[order, np.roll(order, -1)].sum())
        if self.order is None or length < self._length:
            self.order, self._length = order, length
        self._progress.report(length, lambda: order)


def search(
    matrix: Longs, lacks_legs: bool, job: Job, initial: Ints | None, progress: Progress
) -> Ints:
    """Return the best tour found when the stopper says stop, or else when it has converged."""
    if len(matrix) < 3:
        return np.arange(len(matrix), dtype=np.int32)
    best = Best(matrix, progress, initial)
    prices = None if lacks_legs else for_distances(matrix)
    if prices is None:
        prices = _dual_values(matrix, best, ONE_WAY, Budget(progress, job))
    progress.begin_search()
    if best.order is None or not progress.stopper.is_stopped:
        _search_doubled(problem.doubled(matrix, prices), best, job, progress)
    assert best.order is not None, "the search reports its first tour"
    return best.order


def _search_doubled(doubled: problem.Problem, best: Best, job: Job, progress: Progress) -> None:
    def offer(_: int, source: OrderSource) -> float:
        order = source()
        is_forward = order[order.argmin() - 1] == 1  # the first stop is reached before it is left
        best.offer(order[order & 1 == 0][:: 1 if is_forward else -1] >> 1)
        progress.has_descended |= inner.has_descended
        return np.inf  # the history has got its real length

    inner = Progress(progress.stopper, offer)
    initial = (
        None
        if best.order is None
        else (2 * best.order[:, None] + np.array([1, 0], np.int32)).ravel()
    )
    symmetric_search.search(doubled, ONE_WAY, job, initial, inner)
    progress.has_descended |= inner.has_descended


def _dual_values(matrix: Longs, best: Best, tuning: Tuning, budget: Budget) -> Longs:
    """Return a price for each departure and arrival, from as much of an assignment as fits."""
    n, assignment = len(matrix), new_assignment(matrix, budget.stop)
    steps = tuning.assignment_share * budget.seconds_left() * _LEGS_PER_SECOND
    assign(assignment, int(min(steps, 2**60)))
    if assignment.assigned == n:
        budget.progress.floor = int(matrix[np.arange(n), assignment.successor].sum())
        best.offer(patched(matrix, assignment.successor))
        _try_branching(assignment, best, tuning, budget)
    if best.order is not None and budget.stop[0]:
        return longs(2 * n)
    return from_assignment(matrix, assignment.arriving, tuning.least_leg)


def _try_branching(assignment: Assignment, best: Best, tuning: Tuning, budget: Budget) -> None:
    """An optimal tour is its own floor, and so ends the search."""
    n = assignment.n
    seconds = min(tuning.branching_share * budget.seconds_left(), tuning.most_branching_seconds)
    branches = int(seconds / (_SECONDS_PER_BRANCH + _SCANS_PER_BRANCH * n**2 / _LEGS_PER_SECOND))
    in_pairs = np.count_nonzero(assignment.predecessor == assignment.successor)
    if branches < n or in_pairs >= _FEW_PAIRS * n + _PAIRED_BY_CHANCE or best.order is None:
        return
    if (order := optimal_tour(assignment, best.order, branches, budget)) is not None:
        budget.progress.floor = int(assignment.matrix[n * order + np.roll(order, -1)].sum())
        best.offer(order)
