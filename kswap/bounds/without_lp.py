"""The bounds that need no linear programme. They work on the core's whole distances."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from kswap.bounds.best_known import BestKnown
from kswap.bounds.held_karp import ascend
from kswap.core.geometry.distances import GEO_RADIUS
from kswap.core.graphs.assignment import assign, new_assignment
from kswap.model.instance import InstanceData
from kswap.model.matrix import blocks
from kswap.model.metrics import EARTH_RADIUS_KM, GEOM_RADIUS
from kswap.model.route import plan_route
from kswap.reduction.scaling import Scale
from kswap.reduction.symmetric import reduce_symmetric
from kswap.reduction.whole_costs import WholeCosts

# The distance for each unit of the k-d tree.
_SLOPES = {"ATT": 10**-0.5, "GEO": GEO_RADIUS, "GEOM": GEOM_RADIUS}


def by_trees(best_known: BestKnown, seconds: float, most_steps: int) -> None:
    """The Held-Karp bound. One-way legs get the cheaper of their two costs."""
    instance = best_known.instance
    if instance.is_directed:
        instance = replace(instance, values=np.minimum(instance.values, instance.values.T))
    problem, scale = reduce_symmetric(instance, plan_route(instance))
    slope = _SLOPES.get(instance.metric, 1.0)
    if instance.metric == "great-circle":
        slope = math.ldexp(EARTH_RADIUS_KM, scale.shift)
    ascend(
        problem,
        slope * (1 - 1e-9),
        best_known,
        seconds,
        most_steps,
        lambda bound: _offer(best_known, instance, scale, bound),
    )


def by_assignment(best_known: BestKnown, most_steps: int) -> None:
    """Each city has one successor, and is one. Any dual values for arriving give a bound."""
    rows = np.arange(best_known.instance.n + best_known.route.is_open)
    matrix, _, scale = WholeCosts(best_known.instance).between(rows, rows)
    state = new_assignment(matrix, best_known.stopper.flag)
    assign(state, most_steps)
    np.fill_diagonal(matrix, 2**61)
    least = np.concatenate([(matrix[part] - state.arriving).min(axis=1) for part in blocks(matrix)])
    _offer(
        best_known, best_known.instance, scale, sum(least.tolist()) + sum(state.arriving.tolist())
    )


def _offer(best_known: BestKnown, instance: InstanceData, scale: Scale, bound: int) -> None:
    """Go back to real distances. Narrowing only shortens them, once the lowest is taken off."""
    real = Fraction(bound) / Fraction(2) ** scale.shift
    if scale.shift or not best_known.instance.is_integral:
        # A scaled distance is off by a step or two, and trigonometry by a few digits.
        real -= 4 * instance.n / Fraction(2) ** scale.shift + abs(real) / 10**9
    if scale.is_narrowed and instance.metric == "matrix":
        real += (instance.n + 1) * Fraction(instance.survey.lowest)
    best_known.offer_bound(real)
