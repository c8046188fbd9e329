"""The short way for small sets of points on one thread, which data sets hold by the million.

The general search spends a millisecond in Python, and so keeps other threads waiting.
"""

from kswap.settings import DEFAULT_SEARCH, LARGEST_ANNEALED
from kswap.solver.outcome import Outcome
from kswap.solver.request import Request
from kswap.system.stopper import Stopper


def is_small_and_plain(request: Request) -> bool:
    instance, job = request.instance, request.job
    is_small = instance.n <= LARGEST_ANNEALED and not request.is_exact
    is_plane = instance.metric == "euclidean" and instance.values.shape[1] == 2
    is_free = not (request.route.is_open or len(instance.fixed_edges)) and request.initial is None
    is_default = request.search.name == DEFAULT_SEARCH and not job.method.kick
    has_no_limit = job.converges and job.target is None
    return is_small and is_plane and is_free and is_default and has_no_limit and job.threads == 1


def search_small(request: Request, stopper: Stopper) -> Outcome | None:
    """Return None for points that need the general search after all."""
    with stopper.paused():
        from kswap.core.lk_eax.small.small_search import search
        from kswap.solver.warm_up import warm_up_small

        warm_up_small()
    if found := search(request.instance.values, request.job.seed):
        order, stopper.done = found
        return Outcome(cycle=order.astype("int64"))
    return None
