"""Reduce a problem once for a search, and restore the search's tours and lengths."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kswap.core.compiling.structs import Bytes, Ints
from kswap.core.control.progress import OrderSource
from kswap.core.problem import OneWay, Problem
from kswap.model.instance import InstanceData
from kswap.model.metrics import needs_matrix
from kswap.model.route import Route, Rows, better_way_round
from kswap.reduction.one_way import reduce_one_way
from kswap.reduction.repeats import Merged, merge_repeats
from kswap.reduction.scaling import Scale
from kswap.reduction.symmetric import reduce_matrix, reduce_symmetric
from kswap.reduction.whole_costs import WholeCosts


@dataclass(frozen=True)
class Reduced:
    """A cycle is a closed tour over the user's rows. An order is one over the core's cities."""

    instance: InstanceData
    route: Route
    problem: Problem | OneWay
    scale: Scale
    merged: Merged | None

    def order_of(self, cycle: Rows) -> Ints:
        return self.problem.cities(self.merged.smaller(cycle) if self.merged else cycle)

    def cycle_of(self, order: Ints) -> Rows:
        cycle = self.problem.rows(order)
        if self.route.is_directed and isinstance(self.problem, Problem):
            return better_way_round(self.instance, self.route, cycle)
        return self.merged.whole(cycle) if self.merged else cycle

    def real_length(self, length: int, order: OrderSource) -> float:
        """Undo the scaling, and leave out the edge that only ties a path's ends together."""
        instance, route = self.instance, self.route
        if self.scale.is_narrowed:
            return instance.tour_length(route.present(self.cycle_of(order())), open=route.is_open)
        length += self.scale.offset
        real = length if instance.is_integral else math.ldexp(length, -self.scale.shift)
        if route.is_open and not route.has_hub:
            real -= type(real)(instance.distances(np.array(route.start), np.array(route.end)))
        return real


def reduce(
    instance: InstanceData, route: Route, stop: Bytes, *, simplifies: bool, evens: bool = False
) -> Reduced:
    """Return the problem that a search gets, with the way back to the user's.

    With `simplifies`, points in one place become one city, and a matrix loses the prices at its
    stops, as far as `stop` leaves time for. With `evens`, nearly symmetric costs become two-way.
    """
    merged = merge_repeats(instance, route) if simplifies else None
    searched, its_route = (merged.instance, merged.route) if merged else (instance, route)
    if evens:
        searched = instance.evened()
        its_route = route.on(searched)
    problem: Problem | OneWay
    if needs_matrix(searched.metric, searched.values.shape[1]):
        costs = WholeCosts(searched)
        if simplifies:
            costs.take_prices_off(stop)
        to_core = reduce_one_way if its_route.is_directed else reduce_matrix
        problem, scale = to_core(costs, its_route)
    else:
        problem, scale = reduce_symmetric(searched, its_route)
    scale = replace(scale, is_narrowed=scale.is_narrowed or evens)
    return Reduced(instance=instance, route=route, problem=problem, scale=scale, merged=merged)
