"""Translate an instance for the core, which knows only closed tours and whole distances."""

import math

import numpy as np

from kswap.core import problem
from kswap.core.geometry import distances
from kswap.core.problem import Problem
from kswap.model import metrics
from kswap.model.instance import InstanceData
from kswap.model.route import Route
from kswap.reduction.scaling import NORMS, Scale, scaled_points, shift_for
from kswap.reduction.whole_costs import WholeCosts

_KINDS = {
    "EUC_2D": distances.PLANE,
    "CEIL_2D": distances.PLANE_CEILING,
    "EUC_3D": distances.SPACE,
    "MAN_2D": distances.MANHATTAN,
    "MAN_3D": distances.MANHATTAN,
    "ATT": distances.ATT,
    "MAX_2D": distances.MAXIMUM,
    "MAX_3D": distances.MAXIMUM,
    "GEO": distances.GEO,
    "manhattan": distances.MANHATTAN,
    "chebyshev": distances.MAXIMUM,
}


def reduce_matrix(costs: WholeCosts, route: Route) -> tuple[Problem, Scale]:
    """Return the core's problem for two-way costs, and how its lengths differ from the real."""
    rows = costs.near_together(route.has_hub)
    matrix, _, scale = costs.between(rows, rows)
    return problem.from_matrix(matrix, rows[: route.n], route.fixed_edges), scale


def reduce_symmetric(instance: InstanceData, route: Route) -> tuple[Problem, Scale]:
    """Return the same for any symmetric instance. A matrix keeps the prices at its stops."""
    values, metric = instance.values, instance.metric
    if metrics.needs_matrix(metric, values.shape[1]):
        return reduce_matrix(WholeCosts(instance), route)
    scale, radius = Scale(), 1.0
    if metric == "great-circle":
        kind, points = distances.SPHERE, problem.face_up(problem.unit_vectors(np.radians(values)))
        scale = Scale(shift_for(math.pi * metrics.EARTH_RADIUS_KM, instance.n))
        radius = math.ldexp(metrics.EARTH_RADIUS_KM, scale.shift)
    elif metric == "GEOM":
        kind, points = distances.GEOM, problem.face_up(problem.unit_vectors(np.radians(values)))
        radius = metrics.GEOM_RADIUS
    elif metric in NORMS:
        kind = _KINDS.get(metric, distances.SPACE if values.shape[1] == 3 else distances.PLANE)
        points, scale = scaled_points(np.pad(values, ((0, 0), (0, int(values.shape[1] == 1)))))
    else:
        kind, points = _KINDS[metric], metrics.geo_radians(values) if metric == "GEO" else values
    return problem.from_points(kind, points, radius, route.fixed_edges, route.has_hub), scale
