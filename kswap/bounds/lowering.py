"""Easier costs for the bounds, under which no tour is longer than it really is.

If all legs share a huge part, that part drowns their differences in the arithmetic of a proof.
Every tour pays it alike, so it is taken off. And where the two ways of each leg differ only by
rounding, the cheaper of the two gives a symmetric problem, which is far quicker to prove.
"""

import math
from dataclasses import replace

import numpy as np

from kswap.model.instance import InstanceData
from kswap.model.matrix import cheapest_legs
from kswap.model.metrics import Floats

_DROWNING = 0.99  # of a tour's length


def shared_part(instance: InstanceData, legs: Floats, is_open: bool) -> tuple[Floats, float]:
    """Return what to take off each row, and so off every tour. `legs` are those of any one."""
    if instance.metric == "matrix" and len(legs) > 1 and ((legs > 0) & (legs < np.inf)).all():
        floors = cheapest_legs(instance.values)
        # A path leaves out a row that is not known yet. And the costs must not gain or lose their
        # symmetry where fixed edges depend on it.
        if is_open or not instance.is_directed or len(instance.fixed_edges):
            floors[:] = floors.min()
        part = floors[: len(legs)].tolist()
        total = sum(map(int, part)) if instance.is_integral else math.fsum(part)
        if total > _DROWNING * legs.sum():
            return floors, total
    return np.zeros(0), 0


def lowered(instance: InstanceData, floors: Floats, evens: bool) -> InstanceData:
    if evens:
        instance = replace(instance, values=np.minimum(instance.values, instance.values.T))
    if len(floors):
        instance = replace(instance, values=instance.values - floors[:, None])
        np.fill_diagonal(instance.values, 0.0)
    return instance
