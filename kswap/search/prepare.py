"""Translate an instance for the core, which knows only closed tours and whole distances."""

import math

import numpy as np

from kswap.core import distances, problem
from kswap.core.problem import Problem
from kswap.instances import metrics
from kswap.instances.checks import longest_edge
from kswap.instances.instance import Instance
from kswap.search.route import Route

_KINDS = {
    "EUC_2D": distances.PLANE, "CEIL_2D": distances.PLANE_CEILING, "EUC_3D": distances.SPACE,
    "MAN_2D": distances.MANHATTAN, "MAN_3D": distances.MANHATTAN, "ATT": distances.ATT,
    "MAX_2D": distances.MAXIMUM, "MAX_3D": distances.MAXIMUM, "GEO": distances.GEO,
}  # fmt: skip


def prepare(instance: Instance, route: Route) -> tuple[Problem, int]:
    """Return the problem, and the power of two by which its distances exceed the instance's."""
    values, metric, n = instance.values, instance.metric, instance.n
    fixed, hub = route.fixed_edges, route.has_hub
    if metric == "matrix" or metric.startswith("XRAY"):
        if metric != "matrix":
            values = np.array([instance.distances(np.array([a]), np.arange(n)) for a in range(n)])
        shift = 0 if instance.is_integral else _shift(np.abs(values).max(), n)
        matrix = np.rint(np.ldexp(values, shift)).astype(np.int64)
        return problem.from_matrix(matrix, fixed, hub), shift
    shift, radius = 0, 1.0
    if metric == "great-circle":
        kind, points = distances.SPHERE, problem.face_up(problem.unit_vectors(np.radians(values)))
        shift = _shift(math.pi * metrics.EARTH_RADIUS_KM, n)
        radius = math.ldexp(metrics.EARTH_RADIUS_KM, shift)
    elif metric == "euclidean":
        kind = distances.PLANE if values.shape[1] == 2 else distances.SPACE
        points = values - values.min(axis=0)
        shift = _shift(2 * points.max(), n)
        points = np.ldexp(points, shift)
    else:
        kind, points = _KINDS[metric], metrics.geo_radians(values) if metric == "GEO" else values
    return problem.from_points(kind, points, radius, fixed, hub), shift


def _shift(longest: float, n: int) -> int:
    return math.frexp(longest_edge(n))[1] - 1 - math.frexp(longest)[1]
