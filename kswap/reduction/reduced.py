"""Reduce a problem once for a search, and restore the search's tours and lengths."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kswap.core.compiling.structs import Ints
from kswap.core.control.progress import OrderSource
from kswap.core.problem import Problem
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows, better_way_round
from kswap.reduction.one_way import OneWay, reduce_one_way
from kswap.reduction.repeats import Merged, merge_repeats
from kswap.reduction.scaling import Scale
from kswap.reduction.symmetric import reduce_symmetric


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
        real = length if instance.is_integral else math.ldexp(length, -self.scale.shift)
        if route.is_open and not route.has_hub:
            real -= type(real)(instance.distances(np.array(route.start), np.array(route.end)))
        return real


def reduce(
    instance: InstanceData, route: Route, *, merges_repeats: bool, evens: bool = False
) -> Reduced:
    """With `evens`, the search gets nearly symmetric costs as two-way ones."""
    if evens:
        evened = instance.evened()
        two_way, scale = reduce_symmetric(evened, route.on(evened))
        return Reduced(instance, route, two_way, replace(scale, is_narrowed=True), merged=None)
    merged = merge_repeats(instance, route) if merges_repeats else None
    to_core = reduce_one_way if route.is_directed else reduce_symmetric
    problem, scale = to_core(merged.instance, merged.route) if merged else to_core(instance, route)
    return Reduced(instance=instance, route=route, problem=problem, scale=scale, merged=merged)
