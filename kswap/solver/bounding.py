"""Share one time limit between a search, a lower bound, and perhaps more search."""

from dataclasses import replace

from kswap.bounds import certify
from kswap.model.route import Rows
from kswap.solver.answer import Outcome
from kswap.solver.searching import Searcher
from kswap.solver.warm_up import compiling

# The shares of the time limit at which each stage ends, at the latest. A bound needs only a fair
# tour to start from, but a proof is far quicker from the optimal one.
_FIRST_SEARCH = 0.1
_SEARCH_BEFORE_PROOF = 0.3
_SEARCH_FOR_ANY_TOUR = 0.9
_BOUND = 0.55
_CONVERGES_SOON = 2000  # cities; fewer leave the rest of the first search's share to the bound
_TOO_LARGE = (
    "no proof was tried, since {} has too many cities for one in this time. The tour has a lower "
    "bound instead."
)


def search_and_bound(searcher: Searcher, initial: Rows | None) -> Outcome:
    """Return the best tour with a lower bound, or with a proof if the job wants one."""
    job, stopper = searcher.job, searcher.stopper
    instance, route = searcher.reduced.instance, searcher.reduced.route
    with stopper.clock.paused(), compiling("the lower bounds"):
        certify.warm_up(route.is_directed)
    seconds = (1 - _SEARCH_BEFORE_PROOF) * stopper.time_limit
    tries_proof = job.wants_proof and certify.fits_lp(route, seconds)
    # The time that the bound leaves goes back to a search that has no other limit.
    goes_on = job.time_limit is not None and job.iterations is None

    converges = goes_on and searcher.search.ends_by_itself and instance.n < _CONVERGES_SOON
    share = _FIRST_SEARCH if goes_on and not tries_proof else _SEARCH_BEFORE_PROOF
    began = stopper.clock.now()
    outcome = searcher.run(initial, replace(job, converges=job.converges or converges), share)
    set_up = outcome.setup.since(began).wall
    if goes_on and not searcher.is_tour(outcome.cycle):
        outcome = _search_on(searcher, outcome, set_up, _SEARCH_FOR_ANY_TOUR)
    if not searcher.is_tour(outcome.cycle):
        return outcome

    share = _BOUND if goes_on and not tries_proof else 1.0
    best_known = certify.certify(instance, route, outcome.cycle, stopper, tries_proof, share)
    outcome = replace(
        outcome,
        cycle=best_known.cycle,
        lower_bound=best_known.bound,
        has_descended=outcome.has_descended or best_known.is_optimal,
    )
    if best_known.is_optimal:
        return outcome
    if best_known.obstacle:
        return replace(outcome, remark=best_known.obstacle)
    if job.wants_proof and not tries_proof:
        outcome = replace(outcome, remark=_TOO_LARGE.format(instance.name))
    return _search_on(searcher, outcome, set_up, 1.0) if goes_on else outcome


def _search_on(searcher: Searcher, before: Outcome, set_up: float, share: float) -> Outcome:
    """Go on from the best tour, if the time is worth another set-up."""
    stopper = searcher.stopper
    seconds = share * stopper.time_limit - stopper.seconds
    if stopper.is_cancelled or seconds < set_up:
        return before
    after = searcher.run(before.cycle, replace(searcher.job, seed=searcher.job.seed ^ 1), share)
    has_descended = before.has_descended or after.has_descended
    return replace(before, cycle=after.cycle, has_descended=has_descended)
