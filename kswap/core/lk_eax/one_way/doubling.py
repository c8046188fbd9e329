"""The symmetric search on one-way costs, by the transformation of Jonker and Volgenant (1983).

Stop i becomes two cities, its departure 2i and its arrival 2i + 1, which a fixed edge joins. Each
leg leads from a departure to an arrival. A move that would reverse a stretch joins two of a kind,
which costs too much. So Lin-Kernighan's chains are left with their 3-opt steps, and EAX becomes its
directed form.
"""

import numpy as np

from kswap.core import problem
from kswap.core.compiling.structs import Ints, Longs
from kswap.core.control.progress import OrderSource, Progress
from kswap.core.lk_eax import symmetric_search
from kswap.core.lk_eax.one_way.best import Best
from kswap.core.lk_eax.tuning import Tuning
from kswap.core.problem import OneWay
from kswap.settings import Job


def search_doubled(one_way: OneWay, prices: Longs, best: Best, tuning: Tuning, job: Job) -> None:
    """Go on from the best tour. `prices` are taken off the legs at each doubled city."""
    progress = best.progress

    def offer(_: int, order: OrderSource) -> float:
        best.offer(stops_of(order()))
        progress.has_descended |= inner.has_descended
        return np.inf  # the history has got its real length

    inner = Progress(progress.stopper, offer)
    doubled = problem.doubled(one_way.matrix, one_way.highest, prices)
    initial = None if best.order is None else doubled_tour(best.order)
    symmetric_search.search(doubled, tuning, job, initial, inner)
    progress.has_descended |= inner.has_descended


def doubled_tour(stops: Ints) -> Ints:
    """Return the tour that arrives at each stop and then leaves it."""
    return np.column_stack([2 * stops + 1, 2 * stops]).ravel()


def stops_of(tour: Ints) -> Ints:
    """Return the stops of a doubled tour, in the direction in which its legs are driven."""
    if tour[tour.argmin() - 1] != 1:  # the first stop must be reached before it is left
        tour = tour[::-1]
    return tour[tour % 2 == 0] // 2
