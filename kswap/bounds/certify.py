"""Choose the bounds that suit an instance and its time, from the quickest to the tightest."""

import math
from functools import cache

import numpy as np

from kswap.bounds import cuts, dynamic_programming, without_lp
from kswap.bounds.best_known import BestKnown
from kswap.bounds.branch_and_cut import prove
from kswap.bounds.cutting_planes import relax
from kswap.bounds.lowering import lowered, shared_part
from kswap.core.bounds.flows import small_cuts
from kswap.model.generators import generate
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows, better_way_round, plan_route
from kswap.reduction.round_trip import node_count
from kswap.system.stopper import Stopper

_MOST_NODES = 4000  # for the linear programme (LP), which holds all costs in a matrix
_NODES_PER_ROOT_SECOND = 700  # the LP's time grows about as the square of the nodes
_UNTIMED_SECONDS = 5.0  # what to plan for without a time limit
_UNTIMED_ROUNDS = 60  # of the LP
_ASCENT_STEPS = 1000  # without a time limit
_TIMED_ASCENT_STEPS = 5000  # after these it gains nothing, so the search gets the time
_ASCENT_WORK = 50_000_000  # steps times cities, at most, without a time limit
_ASCENT_SHARE = 0.2  # of the time, where the LP follows
_ASSIGNED_LEGS_PER_SECOND = 1e8  # a quarter of its speed, so that it takes a quarter of the time
_RESCALE = 100  # a tour that is so many times shorter needs an LP in other units


def certify(
    instance: InstanceData,
    route: Route,
    cycle: Rows,
    stopper: Stopper,
    wants_proof: bool = False,
    share: float = 1.0,
) -> BestKnown:
    """Bound until a share of the time limit. There is some bound, however short the time is."""
    best_known = BestKnown(instance, route, cycle, stopper)
    stopper.run(lambda: _work_on_easier_costs(best_known, wants_proof), share=share)
    return best_known


def fits_lp(route: Route, seconds: float) -> bool:
    affordable = _NODES_PER_ROOT_SECOND * math.sqrt(
        _UNTIMED_SECONDS if seconds == math.inf else seconds
    )
    return node_count(route) <= min(_MOST_NODES, affordable * (1 + route.is_directed))


def _work_on_easier_costs(best_known: BestKnown, wants_proof: bool) -> None:
    instance, route = best_known.instance, best_known.route
    legs = instance.legs(route.present(best_known.cycle), route.is_open)
    floors, shared = shared_part(instance, legs, route.is_open)

    def work(evens: bool) -> None:
        easier = lowered(instance, floors, evens)
        inner = BestKnown(easier, route.on(easier), best_known.cycle, best_known.stopper, False)
        _work(inner, wants_proof)
        best_known.offer_tour(better_way_round(instance, route, inner.cycle))
        best_known.offer_bound(min(best_known.length, inner.bound + shared))
        best_known.obstacle = inner.obstacle

    if instance.is_nearly_symmetric and not instance.needs_one_way_search:
        work(evens=True)
        if best_known.is_over or not wants_proof:
            return
    if shared:
        work(evens=False)
    else:
        _work(best_known, wants_proof)


def _work(best_known: BestKnown, wants_proof: bool) -> None:
    n, stopper = best_known.instance.n, best_known.stopper
    seconds = stopper.seconds_left()
    is_timed = seconds < math.inf
    if best_known.route.is_directed:
        legs = min(seconds, _UNTIMED_SECONDS) * _ASSIGNED_LEGS_PER_SECOND
        without_lp.by_assignment(best_known, int(legs))
    if not fits_lp(best_known.route, seconds):
        steps = _TIMED_ASCENT_STEPS if is_timed else min(_ASCENT_STEPS, _ASCENT_WORK // n)
        without_lp.by_trees(best_known, stopper.seconds_left(), steps)
        return
    without_lp.by_trees(best_known, _ASCENT_SHARE * seconds, min(n, _ASCENT_STEPS))
    size = math.inf
    # From a tour with one huge leg, the LP sees only that. Then it must start again.
    while not best_known.is_over and best_known.size < size / _RESCALE:
        size, best_known.obstacle = best_known.size, ""
        relaxation = relax(best_known, math.inf if is_timed else _UNTIMED_ROUNDS)
        if wants_proof and not best_known.is_over:
            prove(best_known, relaxation)
    if wants_proof and not best_known.is_over and n <= dynamic_programming.MOST_CITIES:
        best_known.offer_tour(
            dynamic_programming.shortest_cycle(best_known.instance, best_known.route)
        )
        best_known.offer_bound(best_known.length)


@cache
def warm_up(is_directed: bool) -> None:
    """Compile the kernels or load them, so that no time limit has to pay for that."""

    def start_on(instance: InstanceData) -> BestKnown:
        return BestKnown(instance, plan_route(instance), np.arange(instance.n), Stopper())

    if is_directed:
        one_way = InstanceData("warm-up", "matrix", np.triu(np.ones((4, 4)), 1))
        without_lp.by_assignment(start_on(one_way), 1)
    without_lp.by_trees(start_on(generate("uniform", 30)), math.inf, 1)
    graph = cuts.support(3, np.array([[0, 1], [1, 2], [0, 2]]), np.ones(3))
    cuts.loops(graph)
    cuts.stretches(graph, np.arange(3))
    cuts.tightened(graph, [cuts.Cut(np.ones((3, 3), bool), 0)], 1)
    small_cuts(2, np.array([[0, 1]]), np.ones(1), 2.0, np.zeros(1, np.uint8))
