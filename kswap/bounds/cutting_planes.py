"""The cutting-plane method: add the cuts that the LP's solution breaks, and the edges it wants."""

import math
from dataclasses import dataclass

import numpy as np

from kswap.bounds import cuts
from kswap.bounds.best_known import BestKnown
from kswap.bounds.linear_programme import LinearProgramme
from kswap.model.metrics import Floats
from kswap.reduction.round_trip import RoundTrip

_NEAREST = 6
_ROUNDS_PER_PRICING = 6
_FEW_EDGES = 0.02  # for each node; a pricing that adds more has not caught up with the cuts
_STALL = 0.03  # of the gap: rounds that close less are the last
_SHRINKINGS = 12  # random ones, in each of which new combs are sought
_NODES_PER_CUT = 10  # with a cut for so many nodes, a round has enough to go on
_NODES_PER_COMB = 8  # more rows in one round would slow the LP by more than they gain


@dataclass
class Relaxation:
    programme: LinearProgramme
    bound: float = -math.inf
    excess: Floats | None = None  # by edge: a tour with it is at least this much above the bound


def relax(best_known: BestKnown, most_rounds: float) -> Relaxation:
    trip = RoundTrip(best_known.instance, best_known.route)
    tour = trip.edges(best_known.cycle)
    # Lowering costs keeps a bound true. Above this, an edge is in no better tour anyway.
    ceiling = 2 * (best_known.size - trip.n * min(0.0, trip.costs.min())) or 1.0
    np.minimum(trip.costs, ceiling, out=trip.costs, where=trip.costs < np.inf)
    usual = best_known.size / trip.n or 1.0
    is_plain = best_known.instance.is_integral and usual < 1e6
    programme = LinearProgramme(trip, 1.0 if is_plain else 2.0 ** (math.frexp(usual)[1] - 12))
    programme.add_edges(np.vstack([tour, _cheapest(trip.costs, _NEAREST, np.inf)]))
    best, random, rounds = Relaxation(programme), np.random.default_rng(0), 0
    bounds = [-math.inf, -math.inf]
    reserve = 0.0  # seconds, for the last pricing
    while rounds < most_rounds and not best_known.is_over:
        duals, is_tight = None, False
        for _ in range(_ROUNDS_PER_PRICING):
            if (
                best_known.stopper.seconds_left() <= reserve
                or (values := programme.solve(best_known)) is None
            ):
                break
            rounds, duals, held = rounds + 1, programme.duals(), [*programme.cuts.values()]
            if is_tight := not cut_off(values, programme, best_known, random):
                break
        if duals is None:
            break
        began = best_known.stopper.seconds
        bound, reduced = _price(best, duals, held)
        best_known.offer_bound(bound)
        added = programme.add_edges(_cheapest(reduced, 3, -1e-6 * programme.unit))
        reserve = 2 * (best_known.stopper.seconds - began)
        bounds.append(best.bound)
        # A plateau may last a few rounds, so progress is judged over two pricings.
        is_stalled = bounds[-1] - bounds[-3] < _STALL * (best_known.length - best.bound)
        if (is_tight and not added) or (is_stalled and added < _FEW_EDGES * trip.n):
            break
    return best


def _price(best: Relaxation, duals: Floats, held: list[cuts.Cut]) -> tuple[float, Floats]:
    """Return the bound of some dual values: each node takes its two cheapest edges, half each."""
    programme = best.programme
    base, reduced = programme.reduced_costs(duals, held)
    a, b = programme.trip.fixed.T
    tied = reduced[a, b]
    reduced[a, b] = reduced[b, a] = np.inf
    free = 2 - np.bincount(programme.trip.fixed.ravel(), minlength=programme.n)
    two = np.partition(reduced, 1, axis=1)[:, :2]
    bound = base + math.fsum([*tied, *(two[free[:, None] > np.arange(2)] / 2)])
    if bound > best.bound:
        # To take an edge, each of its ends gives up the dearer of those that it had chosen.
        dearer = np.where(free > 0, two[np.arange(programme.n), np.maximum(free - 1, 0)], -np.inf)
        extra = np.maximum(reduced - dearer[:, None], 0.0)
        best.bound, best.excess = bound, (extra + extra.T) / 2
    return bound, reduced


def _cheapest(costs: Floats, count: int, below: float) -> np.ndarray:
    """Return so many of each node's edges, the cheapest, if they are below a limit."""
    nodes = np.flatnonzero(costs.min(axis=1) < below)
    count = min(count, len(costs) - 1)
    others = np.argpartition(costs[nodes], count, axis=1)[:, :count]
    edges = np.column_stack([np.repeat(nodes, count), others.ravel()])
    return edges[costs[*edges.T] < below]


def cut_off(
    values: Floats,
    programme: LinearProgramme,
    best_known: BestKnown,
    random: np.random.Generator,
) -> int:
    """Separation: add the cuts that a solution breaks, in the quickest ways first.

    Return how many are new. A solution that is a tour is offered.
    """
    trip, stop = programme.trip, best_known.stopper.flag
    graph, enough = cuts.support(trip.n, programme.edges, values), trip.n / _NODES_PER_CUT
    found = cuts.stretches(graph, trip.edges(best_known.cycle)[:, 0])
    found += cuts.loops(graph)
    if not found and len(graph.edges) == trip.n:
        best_known.offer_tour(trip.cycle(graph.edges))
        return 0
    most = 1 + trip.n // _NODES_PER_COMB
    if len(found) < enough:
        found += cuts.tightened(graph, programme.cuts.values(), most)
    if len(found) < enough:
        fresh = cuts.combs(graph, _SHRINKINGS, random, stop)
        found += cuts.subtours(graph, stop) + (cuts.tightened(graph, fresh, most) or fresh)
    programme.drop_idle_cuts()
    return programme.add_cuts(found)
