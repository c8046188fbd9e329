"""Partition crossover (Whitley, Hains and Howe, 2009): the best parts of two tours in one.

The edges in which the tours differ fall into connected parts. Where both tours enter and leave a
part through the same pairs of cities, either's way through it can be taken on its own. Here
it serves to win back what annealing has made worse, and to join the work of several threads.
"""

import numpy as np

from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Bytes, Ints, Longs, Struct, ints, longs
from kswap.core.geometry.distances import Metric, distance, predecessors

_SHARED = -1


class _Parents(Struct):
    metric: Metric
    links: Ints  # by parent and city: its two neighbours
    order: Ints
    part: Ints  # by city
    mate: Ints  # by parent and city: the other end of the stretch that it begins or ends
    stack: Ints
    saving: Longs  # by part: twice what the second parent saves there
    is_tangled: Bytes  # by part


def links_of(order: Ints) -> Ints:
    """Return each city's two neighbours."""
    links = np.empty((len(order), 2), np.int32)
    before = predecessors(order)
    links[order, 0], links[before, 1] = before, order
    return links


def merge(metric: Metric, first: Ints, second: Ints) -> Ints:
    """Return a tour no longer than either, with every edge that they share."""
    n = metric.n
    links = np.stack([links_of(first), links_of(second)])
    parents = _Parents(
        metric=metric,
        links=links.ravel(),
        order=ints(n),
        part=ints(n),
        mate=ints(2 * n),
        stack=ints(n),
        saving=longs(n),
        is_tangled=np.zeros(n, np.uint8),
    )
    _merge(parents)
    return parents.order


@helper
def _find_parts(parents: _Parents) -> int:
    n, links, part, count = parents.metric.n, parents.links, parents.part, 0
    for city in range(n):
        part[city] = _SHARED
    for seed in range(n):
        if part[seed] != _SHARED or (
            _is_shared(parents, 2 * seed) and _is_shared(parents, 2 * seed + 1)
        ):
            continue
        part[seed], parents.stack[0], depth = count, seed, 1
        parents.saving[count] = parents.is_tangled[count] = 0
        while depth:
            depth -= 1
            city = parents.stack[depth]
            for link in (2 * city, 2 * city + 1, 2 * (n + city), 2 * (n + city) + 1):
                if _is_shared(parents, link):
                    continue
                length = distance(parents.metric, city, links[link])
                parents.saving[count] += length if link < 2 * n else -length
                if part[links[link]] == _SHARED:
                    part[links[link]], parents.stack[depth] = count, links[link]
                    depth += 1
        count += 1
    return count


@inline
def _is_shared(parents: _Parents, link: int) -> bool:
    size = 2 * parents.metric.n
    twin, other = link + size if link < size else link - size, parents.links[link]
    return (parents.links[twin] == other) | (parents.links[twin ^ 1] == other)


@helper
def _follow(parents: _Parents, parent: int) -> None:
    """Write a parent into `order`, and pair the cities where it enters and leaves each part."""
    n, part, links = parents.metric.n, parents.part, parents.links
    base, city, last = parent * n, 0, _SHARED
    previous = links[2 * base]
    for index in range(n):
        parents.order[index], parents.mate[base + city] = city, _SHARED
        last = last if part[city] == _SHARED else city
        at = 2 * (base + city)
        city, previous = links[at + (links[at] == previous)], city
    entered = first_left = _SHARED
    for index in range(n):
        city = parents.order[index]
        if part[city] == _SHARED:
            continue
        if part[city] != part[last]:
            if entered == _SHARED:
                first_left = last
            else:
                parents.mate[base + entered], parents.mate[base + last] = last, entered
            entered = city
        last = city
    if entered != _SHARED:
        parents.mate[base + entered], parents.mate[base + first_left] = first_left, entered


@kernel
def _merge(parents: _Parents) -> None:
    n, part, links = parents.metric.n, parents.part, parents.links
    while True:  # settling some parts can untangle others
        count = _find_parts(parents)
        for parent in range(2):
            _follow(parents, parent)
        if count == 0:
            return
        for city in range(n):
            if parents.mate[city] != parents.mate[n + city]:
                parents.is_tangled[part[city]] = 1
        free = total = 0
        for index in range(count):
            free += 1 - parents.is_tangled[index]
            total += parents.saving[index]
        for city in range(n):
            if part[city] == _SHARED or (free and parents.is_tangled[part[city]]):
                continue
            # Tangled parts go together in the end.
            winner = int((parents.saving[part[city]] if free else total) >= 0)
            kept, lost = 2 * (winner * n + city), 2 * ((1 - winner) * n + city)
            links[lost], links[lost + 1] = links[kept], links[kept + 1]
