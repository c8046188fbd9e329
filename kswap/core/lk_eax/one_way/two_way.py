"""Search one-way costs as if they were two-way, with each leg at the mean of its two costs.

Where the two differ little, as between towns, a good tour needs moves that reverse long stretches.
Only the symmetric search has those. Its tour is then the start of the one-way search.
"""

import numpy as np

from kswap.core import problem
from kswap.core.compiling.structs import Ints, Longs
from kswap.core.control.progress import OrderSource, Progress
from kswap.core.lk_eax import symmetric_search
from kswap.core.lk_eax.one_way.one_way_search import Best
from kswap.core.lk_eax.tuning import TUNED
from kswap.core.problem import Problem
from kswap.model.matrix import mirrored_tiles
from kswap.reduction.one_way import OneWay
from kswap.settings import SECONDS_PER_ITERATION
from kswap.solver.searches.search import Task
from kswap.system.stopper import UNLIMITED

_SHARE = 0.85  # of the budget, at most
# With an iteration for so many pairs of cities, the symmetric search has little left to gain. On
# small road matrices, the time does more good in the one-way search.
_PAIRS_PER_ITERATION = 200
_SET_UP_SECONDS_PER_PAIR = 2e-8  # measured: until the one-way search has its first local optimum


def first_tour(task: Task[OneWay]) -> Ints | None:
    """Return the shortest in real costs of the initial tour and those of the symmetric search."""
    matrix, chains = task.problem.matrix, task.problem.chains
    tied = [city for city, rows in enumerate(chains) if len(rows) > 1]
    if len(tied) > 1:  # one chain, such as a path's ends, can be taken in the right direction
        return task.initial
    best = Best(matrix, task.progress, task.initial)

    def offer_both_ways(length: int, order: OrderSource) -> float:
        found = order()
        found = found[found < len(matrix)]
        best.offer(found)
        best.offer(found[::-1].copy())
        return length

    def has_descended() -> bool:
        return any(progress.has_descended for progress in inner)

    inner: list[Progress] = []
    with task.progress.stopper.part(*_limits(task), may_end=has_descended) as part:
        inner.append(Progress(part, offer_both_ways))
        symmetric_search.search(_with_mean_costs(matrix, tied), TUNED, task.job, None, inner[0])
    task.progress.has_descended |= has_descended()
    return best.order


def _limits(task: Task[OneWay]) -> tuple[float, int | None]:
    """Return the symmetric search's seconds and iterations. It plans in the unit of the run."""
    stopper, pairs = task.progress.stopper, len(task.problem.matrix) ** 2
    seconds, enough = stopper.seconds_left(), pairs // _PAIRS_PER_ITERATION
    if (1 - _SHARE) * seconds > pairs * _SET_UP_SECONDS_PER_PAIR:  # or the rest would be wasted
        seconds *= _SHARE
    if stopper.iterations == UNLIMITED and not task.job.converges:
        return min(seconds, enough * SECONDS_PER_ITERATION), None
    return seconds, min(enough, int(_SHARE * stopper.iterations_left()))


def _with_mean_costs(matrix: Longs, tied: list[int]) -> Problem:
    """A chain of fixed edges is entered and left in different places, so it becomes two cities."""
    n = len(matrix)
    means = np.pad(matrix, (0, len(tied)))
    for there, back in mirrored_tiles(means[:n, :n]):
        there[:] = back[:] = (there + back) >> 1
    for city in tied:
        means[city, :n] = means[:n, city] = matrix[:, city]
        means[n, :n] = means[:n, n] = matrix[city]
    fixed = np.array([(city, n) for city in tied], np.int32).reshape(-1, 2)
    return problem.from_matrix(means, np.arange(len(means)), fixed, hub=False)
