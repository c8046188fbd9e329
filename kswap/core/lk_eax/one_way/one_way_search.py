"""The default search for one-way costs. The reduction has already taken their prices off."""

import numpy as np

from kswap.core.compiling.structs import Ints, longs
from kswap.core.control.budget import Budget
from kswap.core.control.progress import Progress
from kswap.core.lk_eax.one_way.assigning import start_from_assignment
from kswap.core.lk_eax.one_way.asymmetry import asymmetry_of
from kswap.core.lk_eax.one_way.best import Best
from kswap.core.lk_eax.one_way.doubling import search_doubled
from kswap.core.lk_eax.one_way.two_way import search_mean_costs
from kswap.core.lk_eax.tuning import Tuning
from kswap.core.problem import OneWay
from kswap.settings import Job


def search(
    one_way: OneWay, tuning: Tuning, job: Job, initial: Ints | None, progress: Progress
) -> Ints:
    """Return the best tour found when the stopper says stop, or else when it has converged."""
    matrix = one_way.matrix
    if len(matrix) < 3:
        return np.arange(len(matrix), dtype=np.int32)
    best, asymmetry = Best(matrix, progress, initial), asymmetry_of(matrix)
    prices = longs(2 * len(matrix))
    if asymmetry < tuning.one_way.nearly_two_way:
        search_mean_costs(one_way, best, job)
    if asymmetry > tuning.one_way.far_from_two_way:
        prices = start_from_assignment(matrix, best, tuning.one_way, Budget(progress, job))
    progress.begin_search()
    if not best.is_final:
        search_doubled(one_way, prices, best, tuning, job)
    assert best.order is not None, "each stage reports its first tour"
    return best.order
