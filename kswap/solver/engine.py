"""Choose the method for a request, and run it. `solve` and an experiment's runs both come here."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from kswap.bounds.dynamic_programming import shortest_cycle
from kswap.model.instance import InstanceData
from kswap.model.route import Route
from kswap.settings import DEFAULT_SEARCH, Job
from kswap.solver.own_solver import run_own_solver
from kswap.solver.request import Outcome, Request
from kswap.solver.searches import BY_NAME
from kswap.system.stopper import Stopper

if TYPE_CHECKING:
    from kswap.reduction.reduced import Reduced

Reducer = Callable[[Job, InstanceData, Route, Stopper], "Reduced"]
LARGEST_QUICK = 160  # cities; with more, a population is nearly as quick and errs less


def find_tour(request: Request, stopper: Stopper, reducer: Reducer | None = None) -> Outcome:
    """A `reducer` may hand in a problem that it has reduced before."""
    instance, route, job = request.instance, request.route, request.job
    stopper.limit(job.time_limit, job.iterations)
    if "search" in request.own:
        return run_own_solver(request.own["search"], instance, route, job, stopper)
    if request.is_exact:
        began = time.thread_time()
        cycle = shortest_cycle(instance, route)
        return Outcome(cycle=cycle, is_exact=True, cpu_seconds=time.thread_time() - began)
    quick = _quick_path(request, stopper) if _suits_quick_path(request) else None
    return quick or _search(request, stopper, reducer)


def _suits_quick_path(request: Request) -> bool:
    instance, job = request.instance, request.job
    is_plane = instance.metric == "euclidean" and instance.values.shape[1] == 2
    is_free = not (request.route.is_open or len(instance.fixed_edges)) and request.initial is None
    is_default = BY_NAME[job.method.search].name == DEFAULT_SEARCH and not job.method.kick
    is_plain = job.converges and job.target is None and job.threads == 1 and not request.wants_bound
    return instance.n <= LARGEST_QUICK and is_plane and is_free and is_default and is_plain


def _quick_path(request: Request, stopper: Stopper) -> Outcome | None:
    """Solve a small set of points in one compiled call, or return None if it needs the other way.

    Data sets hold these by the million. The general search spends a millisecond in Python, and so
    keeps other threads waiting.
    """
    with stopper.paused():
        from kswap.core.lk_eax.small.small_search import search
        from kswap.solver.warm_up import warm_up_small

        warm_up_small()
    began = time.thread_time()
    if found := search(request.instance.values, request.job.seed):
        order, stopper.done = found
        return Outcome(cycle=order.astype("int64"), cpu_seconds=time.thread_time() - began)
    return None


def _search(request: Request, stopper: Stopper, reducer: Reducer | None) -> Outcome:
    with stopper.paused():
        # These load Numba, which an exact answer need not wait for.
        from kswap.solver.searching import Searcher, reduce_for
        from kswap.solver.warm_up import warm_up

        warm_up(request.job, request.instance)
    reduced = (reducer or reduce_for)(request.job, request.instance, request.route, stopper)
    searcher = Searcher(reduced, request.job, stopper, request.own)
    initial = searcher.first_tour(request.initial)
    if not request.wants_bound:
        return searcher.run(initial)
    with stopper.paused():
        from kswap.solver.bounding import search_and_bound
    return search_and_bound(searcher, initial, request.wants_proof)
