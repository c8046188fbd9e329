"""Improve a long tour in stretches, side by side. Short ones flip faster, too."""

from collections.abc import Callable

import numpy as np

from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.lk_eax.region import Region

_LONGEST, _SHORTEST = 100_000, 4000  # cities
_GOLDEN_SECTION = 0.382  # moving the cuts by this share of a stretch never brings them back


def count_stretches(whole: Region, threads: int) -> int:
    if not whole.metric.axes:
        return 1
    per_thread = -(-whole.metric.n // (_LONGEST * threads))
    return max(1, min(per_thread * threads, whole.metric.n // _SHORTEST))


def improve_stretches(
    whole: Region, order: Ints, budget: Budget, improve: Callable[[int, Region, Ints], Ints]
) -> Ints:
    """Call `improve` with each stretch's number, region and tour, and join what it returns."""
    count = count_stretches(whole, budget.threads)
    order = np.roll(order, int(_GOLDEN_SECTION * len(order) / count))
    position = np.empty_like(order)
    position[order] = np.arange(len(order))

    def work(number: int, cities: Ints) -> Ints:
        if budget.stop[0]:
            return cities
        path = improve(
            number, whole.stretch(cities, position), np.arange(len(cities), dtype=np.int32)
        )
        path = np.roll(path, -int(path.argmin()))
        if path[-1] != len(path) - 1:
            path[1:] = path[:0:-1].copy()
        return cities[path]

    return np.concatenate(budget.each(work, range(count), np.array_split(order, count)))


def border_cities(whole: Region, order: Ints, threads: int) -> Ints:
    """Return the cities that have a candidate in another stretch, as the last cuts fell."""
    stretch_of = np.empty_like(order)
    for number, cities in enumerate(np.array_split(order, count_stretches(whole, threads))):
        stretch_of[cities] = number
    is_border = (stretch_of[whole.candidates] != stretch_of[:, None]).any(axis=1)
    return np.flatnonzero(is_border).astype(np.int32)
