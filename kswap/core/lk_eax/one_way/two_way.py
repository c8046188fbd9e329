"""Search one-way costs as if they were two-way, with each leg at the mean of its two costs.

Where the two differ little, as between towns, a good tour needs moves that reverse long stretches.
Only the symmetric search has those. Its tour is then the start of the one-way search.
"""

from kswap.core import problem
from kswap.core.control.progress import OrderSource, Progress
from kswap.core.lk_eax import symmetric_search
from kswap.core.lk_eax.one_way.best import Best
from kswap.core.lk_eax.tuning import TUNED
from kswap.core.problem import OneWay
from kswap.settings import SECONDS_PER_ITERATION, Job
from kswap.system.stopper import UNLIMITED, Stopper

_FEWEST_STOPS = 250  # the doubled search alone solves fewer in a moment
_SHARE = 0.85  # of the budget, at most
# With an iteration for so many pairs of cities, the symmetric search has little left to gain. On
# small road matrices, the time does more good in the one-way search.
_PAIRS_PER_ITERATION = 200
_SET_UP_SECONDS_PER_PAIR = 2e-8  # measured: until the one-way search has its first local optimum


def search_mean_costs(one_way: OneWay, best: Best, job: Job) -> None:
    """Offer each tour of the symmetric search to `best`, in both directions."""
    matrix, progress = one_way.matrix, best.progress
    tied = [city for city, rows in enumerate(one_way.chains) if len(rows) > 1]
    # One chain, such as a path's ends, can be taken in the right direction. Several cannot.
    if len(tied) > 1 or len(matrix) < _FEWEST_STOPS:
        return

    def offer_both_ways(length: int, order: OrderSource) -> float:
        found = order()
        found = found[found < len(matrix)]
        best.offer(found)
        best.offer(found[::-1].copy())
        return length

    def has_descended() -> bool:
        return any(each.has_descended for each in inner)

    inner: list[Progress] = []
    means = problem.with_mean_costs(matrix, tied[0] if tied else None)
    limits = _limits(progress.stopper, job, len(matrix) ** 2)
    with progress.stopper.part(*limits, may_end=has_descended) as part:
        inner.append(Progress(part, offer_both_ways))
        symmetric_search.search(means, TUNED, job, None, inner[0])
    progress.has_descended |= has_descended()


def _limits(stopper: Stopper, job: Job, pairs: int) -> tuple[float, int | None]:
    """Return the symmetric search's seconds and iterations. It plans in the unit of the run."""
    seconds, enough = stopper.seconds_left(), pairs // _PAIRS_PER_ITERATION
    if (1 - _SHARE) * seconds > pairs * _SET_UP_SECONDS_PER_PAIR:  # or the rest would be wasted
        seconds *= _SHARE
    if stopper.iterations == UNLIMITED and not job.converges:
        return min(seconds, enough * SECONDS_PER_ITERATION), None
    return seconds, min(enough, int(_SHARE * stopper.iterations_left()))
