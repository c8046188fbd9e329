"""From a job to its result: choose a method, reduce, search, bound and restore.

`solve` and the runs of an experiment both come here.
"""

from collections.abc import Mapping

from kswap.bounds.dynamic_programming import shortest_cycle
from kswap.model.route import Route, Rows
from kswap.objects.instance import Instance
from kswap.objects.result import Result
from kswap.settings import Job
from kswap.solver.answer import Outcome, restore
from kswap.solver.own_solver import Function, run_own_solver
from kswap.solver.quick_path import quick_outcome, suits_quick_path
from kswap.system.stopper import Stopper


def solve_job(
    instance: Instance,
    route: Route,
    job: Job,
    stopper: Stopper,
    initial: Rows | None = None,
    own: Mapping[str, Function] = {},
) -> tuple[Result, Outcome]:
    """Return the user's result, and what else the method has to say of it.

    `initial` is a closed tour to improve, and `own` holds the user's functions by their roles.
    """
    stopper.limit(job.time_limit, job.iterations)
    stopper.target = job.target
    outcome = None
    if "search" in own:
        outcome = run_own_solver(own["search"], instance, route, job, stopper)
    elif instance.n <= job.exact_up_to:
        outcome = Outcome(cycle=shortest_cycle(instance, route), is_exact=True)
    elif initial is None and suits_quick_path(instance, route, job):
        outcome = quick_outcome(instance, job, stopper)
    outcome = outcome or _reduce_search_and_bound(instance, route, job, stopper, initial, own)
    return restore(instance, route, job, outcome, stopper, initial), outcome


def _reduce_search_and_bound(
    instance: Instance,
    route: Route,
    job: Job,
    stopper: Stopper,
    initial: Rows | None,
    own: Mapping[str, Function],
) -> Outcome:
    with stopper.clock.paused():
        # These load Numba, which an exact answer need not wait for.
        from kswap.solver.searching import Searcher, reduce_for
        from kswap.solver.warm_up import warm_up

        warm_up(job, instance)
    searcher = Searcher(reduce_for(job, instance, route, stopper), job, stopper, own)
    initial = searcher.first_tour(initial)
    if not job.wants_bound:
        return searcher.run(initial)
    with stopper.clock.paused():
        from kswap.solver.bounding import search_and_bound
    return search_and_bound(searcher, initial)
