"""Turn real distances into the core's whole numbers, keeping precision where a tour needs it.

A power of two scales the longest distance up to what the core can sum. If one entry stands for
"no road", or one point lies far off, that alone would round all other distances away. So empty
ranges that dwarf the rest are first narrowed, by no more than it takes. They still dwarf it.
"""

import math
from dataclasses import dataclass

import numpy as np

from kswap.model.checks import longest_edge
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats
from kswap.reduction.tabulate import tabulated

NORMS = ("euclidean", "manhattan", "chebyshev")
_STEPS = 2.0**20  # at least, across the ordinary part of the data
_DWARFING = 64  # a gap this many times as wide as all narrower ones together may be narrowed


@dataclass(frozen=True)
class Scale:
    shift: int = 0  # the core's distances are 2 ** shift times the real ones
    is_narrowed: bool = False  # and if so, only the ordinary ones are; so too with missing legs
    offset: int = 0  # the prices that were taken off every tour, in the core's whole numbers


def shift_for(longest: float, n: int) -> int:
    return math.frexp(longest_edge(n))[1] - 1 - math.frexp(longest)[1]


def scaled_points(points: Floats) -> tuple[Floats, Scale]:
    """Return coordinates whose straight distances can be rounded."""
    narrowed = _narrowed(list(points.T), len(points))
    points = points - points.min(axis=0) if narrowed is None else np.column_stack(narrowed)
    shift = shift_for(max(2, points.shape[1]) * points.max(), len(points))
    return np.ldexp(points, shift), Scale(shift, narrowed is not None)


def narrowed_matrix(instance: InstanceData) -> tuple[Floats, bool]:
    """Return all of an instance's distances, and whether they had to be changed. All are finite."""
    instance = tabulated(instance)
    matrix, top = instance.values, _top(instance)
    if instance.missing_legs:
        matrix = np.minimum(matrix, top)
    if _fits(instance):
        return matrix, False
    matrix = matrix.copy()
    np.fill_diagonal(matrix, matrix[0, -1])  # so that its zeros play no part
    narrowed = _narrowed([matrix.ravel()], instance.n)
    return matrix - matrix.min() if narrowed is None else narrowed[0].reshape(matrix.shape), True


def scalable_matrix(instance: InstanceData) -> tuple[Floats, float, bool]:
    """Return a matrix that scaling can make whole, its largest size, and if it was narrowed."""
    if _fits(instance):
        return instance.values, _top(instance), False
    matrix = narrowed_matrix(instance)[0]
    _flatten_needless(matrix)
    np.fill_diagonal(matrix, 0.0)
    return matrix, matrix.max(), True


def _top(instance: InstanceData) -> float:
    """Return the largest size of a distance. A missing leg costs more than any tour can save."""
    lowest, highest, missing, _ = instance.survey
    return (instance.n + 2) * (highest - lowest or 1) if missing else max(highest, -lowest)


def _fits(instance: InstanceData) -> bool:
    """Say whether scaling alone leaves the ordinary distances enough steps."""
    if instance.is_integral and _top(instance) <= longest_edge(instance.n):
        return True
    sizes = np.abs(instance.values[:: 1 + instance.n // 200])
    nearest = sizes.min(axis=1, where=sizes > 0, initial=np.inf)
    return bool(_top(instance) / _widest_range(instance.n) <= np.median(nearest))


def _widest_range(n: int) -> float:
    return longest_edge(n) / _STEPS


def _narrowed(axes: list[Floats], n: int) -> list[Floats] | None:
    """Narrow the widest gaps between values, on all axes alike, or return None if none need it."""
    levels = [np.unique(values) for values in axes]
    gaps = np.sort(np.concatenate([np.diff(level) for level in levels]))
    totals = np.cumsum(gaps)
    jumps = np.flatnonzero(gaps[1:] / _DWARFING > totals[:-1]) + 1
    jumps = jumps[2 * jumps >= len(gaps) - 1]  # below the median, gaps are noise and not the rest
    if not len(jumps) or totals[-1] / _widest_range(n) <= totals[jumps[0] - 1]:
        return None
    classes = np.split(gaps, jumps)
    margin = _widest_range(n)
    while True:
        # Each class of gaps shrinks as one, which keeps the directions between far-off groups.
        total, narrowest = classes[0].sum(), []
        for members in classes[1:]:
            narrowest.append(min(members[0], margin * total))
            total += (members / members[0]).sum() * narrowest[-1]
        if total / _widest_range(n) <= classes[0].sum() or margin <= _DWARFING:
            break
        margin /= 2
    narrowed = []
    for values, level in zip(axes, levels, strict=True):
        old = np.diff(level)
        new = old.copy()
        for members, width in zip(classes[1:], narrowest, strict=True):
            is_member = (old >= members[0]) & (old <= members[-1])
            new[is_member] = old[is_member] / members[0] * width
        narrowed.append(np.append(0.0, np.cumsum(new))[np.searchsorted(level, values)])
    return narrowed


def _flatten_needless(matrix: Floats) -> None:
    """Put on a log scale what lies far above any edge that a tour is known to need.

    This serves entries that spread evenly over many magnitudes, and so leave no gap to narrow.
    """
    np.fill_diagonal(matrix, matrix.max())
    second_nearest = max(np.partition(row, 1)[1] for row in matrix)
    needed = max(second_nearest, _bottleneck(matrix)) or matrix.min(
        where=matrix > 0, initial=np.inf
    )
    ceiling = needed * _widest_range(len(matrix))
    if matrix.max() / 256 > ceiling:  # short of that, enough steps are left
        is_high = matrix > ceiling
        matrix[is_high] = ceiling * (1 + (np.log(matrix[is_high]) - math.log(ceiling)) / 8)


def _bottleneck(matrix: Floats) -> float:
    """Return the longest edge of a minimum spanning tree. Every tour has one as long."""
    reach, is_outside = np.full(len(matrix), np.inf), np.ones(len(matrix), bool)
    city, longest = 0, 0.0
    for _ in range(len(matrix) - 1):
        is_outside[city], reach[city] = False, np.inf
        np.minimum(reach, matrix[city], out=reach, where=is_outside)
        city = int(reach.argmin())
        longest = max(longest, reach[city])
    return longest
