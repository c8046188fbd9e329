"""Directed tours and their crossover, in the form that the genetic algorithm asks for."""

import math
from collections.abc import Callable

import numpy as np

from kswap.core.asymmetric_eax.crossover import Breeder, cross, new_breeder, new_leg_counts, publish
from kswap.core.asymmetric_eax.legs import Legs, order_of, successors_of, tour_length
from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.control.genetic_algorithm import Couples, Tally

_HOPE = 1.0  # in usual legs: what the joins after an AB-cycle may gain; 0.3 and 3 did no better
# Measured: what takes about as long as a kick of the symmetric search, and so counts as one.
_CYCLES_PER_ITERATION = 120
_CITIES_PER_ITERATION = 10_000  # compared between two parents
_CITIES_PER_CALL = 500  # a call into the kernel costs as much as comparing so many


class AsymmetricPopulation:
    def __init__(self, legs: Legs, budget: Budget, new_tours: Callable[[], list[Ints]]) -> None:
        self.n = legs.n
        self._legs, self._budget, self._new_tours = legs, budget, new_tours
        self._tours: list[Ints] = []  # each as its cities' successors
        self._lengths: list[int] = []

    def add_tours(self) -> None:
        for order in self._new_tours():
            self._tours.append(successors_of(order))
            self._lengths.append(tour_length(self._legs, order))

    def begin_crossing(self) -> float:
        # One-way costs need not be distances, so what counts is how far the candidates lie apart.
        lists = self._legs.reduced.reshape(self.n, -1)
        spreads = (lists[:, : lists.shape[1] // 2 + 1] - lists[:, :1]).max(axis=1)
        usual_leg = float(np.median(spreads[spreads > 0])) if spreads.any() else 0.0
        self._counts = new_leg_counts(self._tours)
        self._breeders = [
            new_breeder(self._counts, self._legs, _HOPE * usual_leg, seed, self._budget.stop)
            for seed in self._budget.seeds()
        ]
        return usual_leg

    def cross(self, couples: Couples, temperature: float) -> Tally:
        def work(breeder: Breeder, share: Couples) -> int:
            breeder.tried, breeder.temperature, all_taken = 0, temperature, 0
            for a, b in share:
                taken, gain = cross(breeder, self._tours[a], b)
                self._lengths[a] -= gain
                all_taken += taken
            return all_taken

        breeders = self._breeders[: len(couples)]
        shares = [couples[thread :: len(breeders)] for thread in range(len(breeders))]
        taken = sum(self._budget.each(work, breeders, shares))
        for a, _ in couples:
            publish(self._counts, self._tours[a], a)
        tried = sum(breeder.tried for breeder in breeders)
        comparing = len(couples) * (_CITIES_PER_CALL + self.n) / _CITIES_PER_ITERATION
        self._budget.count(math.ceil(tried / _CYCLES_PER_ITERATION + comparing))
        return Tally(taken=taken, tried=tried)

    def lengths(self) -> list[int]:
        return self._lengths

    def order(self, index: int) -> Ints:
        return order_of(self._tours[index])
