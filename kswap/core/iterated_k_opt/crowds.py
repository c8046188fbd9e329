"""Where the cut falls among very many equally near candidates.

The cut ends a list at the city's successor. If dozens of candidates tie with it, as where cities
coincide, their order is arbitrary, and 4-opt would try up to 80 * 80 * 80 of them at each city.
So 3-opt and 4-opt end the list where such a crowd begins. The paper's instances have none.
"""

from kswap.core.compiling.jit import inline, kernel
from kswap.core.compiling.structs import Ints, Longs, Struct, ints, longs
from kswap.core.geometry.candidates import Candidates
from kswap.core.geometry.distances import Metric, distance
from kswap.core.tours.tour import Tour

CROWD = 20  # candidates; the points of a square grid tie up to 16 at a time
_NONE = -1


class Crowds(Struct):
    count: int = 0
    first: Ints  # by city: the first member of its nearest crowd, or _NONE
    length: Longs  # by city: how far away that crowd is


def find_crowds(metric: Metric, lists: Candidates, real_cities: int) -> Crowds:
    crowds = Crowds(first=ints(metric.n, _NONE), length=longs(metric.n))
    _find(crowds, metric, lists, real_cities)
    return crowds


@kernel
def _find(crowds: Crowds, metric: Metric, lists: Candidates, real_cities: int) -> None:
    for city in range(real_cities):
        first = length = size = 0
        for index in range(city * lists.width, (city + 1) * lists.width):
            next_length = distance(metric, city, lists.cities[index])
            if size == 0 or next_length != length:
                first, length, size = lists.cities[index], next_length, 0
            size += 1
            if size == CROWD:
                crowds.first[city], crowds.length[city] = first, length
                crowds.count += 1
                break


@inline
def cut_at(crowds: Crowds, tour: Tour, arc: int) -> int:
    """Return the candidate at which the list of an arc's city ends."""
    city = arc >> 1
    if crowds.count and crowds.first[city] != _NONE and crowds.length[city] == tour.cost[arc]:
        return crowds.first[city]
    return tour.neighbor[arc]
