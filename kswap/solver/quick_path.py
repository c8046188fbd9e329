"""Solve a small set of points in one compiled call.

Data sets hold these by the million. The general search spends a millisecond in Python, and so keeps
other threads waiting.
"""

from kswap.model.instance import InstanceData
from kswap.model.route import Route
from kswap.settings import DEFAULT_SEARCH, Job
from kswap.solver.answer import Outcome
from kswap.solver.searches import BY_NAME
from kswap.system.stopper import Stopper

LARGEST_QUICK = 160  # cities; with more, a population is nearly as quick and errs less


def suits_quick_path(instance: InstanceData, route: Route, job: Job) -> bool:
    """Return whether it is the default search, on a round trip in the plane, with no limit."""
    is_plane = instance.metric == "euclidean" and instance.values.shape[1] == 2
    is_free = not (route.is_open or len(instance.fixed_edges))
    is_default = BY_NAME[job.method.search].name == DEFAULT_SEARCH and not job.method.kick
    is_plain = job.converges and job.target is None and not job.wants_bound
    takes_one_thread = job.threads == 1 or not job.names_threads
    return instance.n <= LARGEST_QUICK and all(
        [is_plane, is_free, is_default, is_plain, takes_one_thread]
    )


def quick_outcome(instance: InstanceData, job: Job, stopper: Stopper) -> Outcome | None:
    """Return the tour, or None if some points lie so close that they need the general search."""
    with stopper.clock.paused():
        from kswap.core.lk_eax.small.small_search import search
        from kswap.solver.warm_up import warm_up_small

        warm_up_small()
    if found := search(instance.values, job.seed):
        order, stopper.done = found
        return Outcome(cycle=order.astype("int64"))
    return None
