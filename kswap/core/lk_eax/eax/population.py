"""The genetic algorithm's tours, and their crossing on all threads."""

import math
from functools import partial
from typing import NamedTuple

from kswap.core.compiling.structs import Ints, ints
from kswap.core.control.budget import Budget
from kswap.core.geometry.kdtree import Tree
from kswap.core.lk_eax.eax.crossover import Breeder, cross, new_breeder, publish
from kswap.core.lk_eax.eax.edge_entropy import new_edge_counts
from kswap.core.lk_eax.eax.initial_tours import InitialTours, iterations_per_tour
from kswap.core.lk_eax.region import Region, order_of
from kswap.core.tours.tour import Tour

FEWEST_TOURS = 3
_MOST_CITIES_CHANGING = 6_000_000  # of the tours that may be parent A, at 40 bytes more each
# Measured: what takes about as long as one kick, and so counts as one iteration.
_CYCLES_PER_ITERATION = 120
_CITIES_PER_ITERATION = 20_000  # compared between two parents
_CITIES_PER_CALL = 500  # a call into the kernel costs as much as comparing so many


class Crossing(NamedTuple):
    a: int  # the tour that changes
    b: int
    temperature: float  # in usual edges
    seed: int


def count_changing(n: int) -> int:
    """Return how many tours may be parent A. Later ones are only parent B, which saves memory."""
    return max(FEWEST_TOURS, _MOST_CITIES_CHANGING // n)


class Population:
    """Each method counts its work in the budget."""

    def __init__(self, whole: Region, tree: Tree, budget: Budget, best: Ints, joins: bool) -> None:
        """`best` is the best tour so far, which gives the scale, and may join the population."""
        self.n, self._tuning = whole.metric.n, whole.tuning
        self.lengths: list[int] = []
        self._budget, self._usual_edge = budget, whole.usual_edge(best)
        self._initial_tours = InitialTours(whole, tree, self._usual_edge)
        self._tours: list[Tour] = []
        self._links: list[Ints] = []  # of each tour, as it was last published
        self._counts = new_edge_counts(self.n)
        self._breeders = [
            new_breeder(self._counts, whole, budget.stop) for _ in range(budget.threads)
        ]
        if joins:
            self._add(whole.tour(best))

    def add_tours(self, count: int) -> None:
        budget = self._budget
        make = partial(self._initial_tours.make, stop=budget.stop)
        for tour in budget.each(make, budget.seeds(count)):
            self._add(tour)
        budget.count(count * iterations_per_tour(self.n))

    def cross(self, batch: list[Crossing]) -> None:
        """Let each parent A take what is worth taking from its B, as that was before the batch."""
        outcomes = self._budget.share_out(self._cross, self._breeders, batch)
        for crossing, (taken, _) in zip(batch, outcomes, strict=True):
            if taken:
                tour = self._tours[crossing.a]
                publish(self._counts, tour, self._links[crossing.a])
                self.lengths[crossing.a] = tour.length
        cycles = sum(tried for _, tried in outcomes)
        comparing = len(batch) * (_CITIES_PER_CALL + self.n) / _CITIES_PER_ITERATION
        self._budget.count(math.ceil(cycles / _CYCLES_PER_ITERATION + comparing))

    def order(self, index: int) -> Ints:
        return order_of(self._tours[index])

    def _add(self, tour: Tour) -> None:
        self._links.append(ints(2 * self.n, -1))
        self.lengths.append(tour.length)
        publish(self._counts, tour, self._links[-1])
        if len(self._tours) < count_changing(self.n):
            self._tours.append(tour)

    def _cross(self, breeder: Breeder, crossing: Crossing) -> tuple[int, int]:
        a, b, temperature, seed = crossing
        breeder.takes_e_sets = temperature <= self._tuning.crossover.e_set_temperature
        return cross(breeder, self._tours[a], self._links[b], temperature * self._usual_edge, seed)
