"""Symmetric tours and their crossover, in the form that the genetic algorithm asks for."""

import math
from itertools import repeat

from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.control.genetic_algorithm import Couples, Tally
from kswap.core.geometry.kdtree import Tree
from kswap.core.lk_eax.eax.crossover import Breeder, cross, new_breeder, new_edge_counts, publish
from kswap.core.lk_eax.eax.initial_tours import InitialTours, iterations_per_tour
from kswap.core.lk_eax.region import Region, order_of

_E_SET_TEMPERATURE = 0.002  # in usual edges; above it, single AB-cycles gain enough for their time
# Measured: what takes about as long as one kick, and so counts as one iteration.
_CYCLES_PER_ITERATION = 120
_CITIES_PER_ITERATION = 20_000  # compared between two parents
_CITIES_PER_CALL = 500  # a call into the kernel costs as much as comparing so many


class SymmetricPopulation:
    def __init__(self, whole: Region, tree: Tree, budget: Budget, first: Ints | None) -> None:
        self.n = whole.metric.n
        self._whole, self._budget = whole, budget
        self._initial_tours = InitialTours(whole, tree)
        self._tours = [] if first is None else [whole.tour(first)]

    def add_tours(self) -> None:
        budget = self._budget
        self._tours += budget.each(self._initial_tours.make, budget.seeds(), repeat(budget.stop))
        budget.count(budget.threads * iterations_per_tour(self.n))

    def begin_crossing(self) -> float:
        self._counts = new_edge_counts(self._tours)
        self._breeders = [
            new_breeder(self._counts, self._whole, seed, self._budget.stop)
            for seed in self._budget.seeds()
        ]
        self._usual_edge = self._whole.usual_edge(self.order(0))
        return self._usual_edge

    def cross(self, couples: Couples, temperature: float) -> Tally:
        def work(breeder: Breeder, share: Couples) -> list[tuple[int, int]]:
            breeder.tried, breeder.temperature = 0, temperature
            breeder.takes_e_sets = temperature <= _E_SET_TEMPERATURE * self._usual_edge
            return [(a, cross(breeder, self._tours[a], a, b)) for a, b in share]

        breeders = self._breeders[: len(couples)]
        shares = [couples[thread :: len(breeders)] for thread in range(len(breeders))]
        taken = dict(pair for part in self._budget.each(work, breeders, shares) for pair in part)
        for index in filter(taken.get, taken):
            publish(self._counts, self._tours[index], index)
        tried = sum(breeder.tried for breeder in breeders)
        comparing = len(couples) * (_CITIES_PER_CALL + self.n) / _CITIES_PER_ITERATION
        self._budget.count(math.ceil(tried / _CYCLES_PER_ITERATION + comparing))
        return Tally(taken=sum(taken.values()), tried=tried)

    def lengths(self) -> list[int]:
        return [tour.length for tour in self._tours]

    def order(self, index: int) -> Ints:
        return order_of(self._tours[index])
