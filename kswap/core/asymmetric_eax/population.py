"""Directed tours and their crossover, in the form that the genetic algorithm asks for."""

import math
from collections.abc import Callable

import numpy as np

from kswap.core.asymmetric_eax.crossover import Breeder, cross, new_breeder, publish
from kswap.core.asymmetric_eax.legs import Legs, order_of, successors_of, tour_length
from kswap.core.compiling.structs import Ints, ints
from kswap.core.control.budget import Budget
from kswap.core.control.edge_entropy import new_edge_counts
from kswap.core.control.genetic_algorithm import Crossing

# Measured: what takes about as long as a kick of the symmetric search, and so counts as one.
_CYCLES_PER_ITERATION = 120
_CITIES_PER_ITERATION = 10_000  # compared between two parents
_CITIES_PER_CALL = 500  # a call into the kernel costs as much as comparing so many


class AsymmetricPopulation:
    def __init__(self, legs: Legs, budget: Budget, new_tours: Callable[[int], list[Ints]]) -> None:
        self.n = legs.n
        self.lengths: list[int] = []
        self._legs, self._budget, self._new_tours = legs, budget, new_tours
        self._tours: list[Ints] = []  # each as its cities' successors
        self._published: list[Ints] = []  # and as it was before the batch
        self._counts, self._usual_leg = new_edge_counts(self.n), _usual_leg(legs)
        self._breeders = [
            new_breeder(self._counts, legs, legs.tuning.hope * self._usual_leg, budget.stop)
            for _ in range(budget.threads)
        ]

    def add_tours(self, count: int) -> None:
        for order in self._new_tours(count):
            self._tours.append(successors_of(order))
            self._published.append(ints(self.n, -1))
            self.lengths.append(tour_length(self._legs, order))
            publish(self._counts, self._tours[-1], self._published[-1])

    def cross(self, batch: list[Crossing]) -> None:
        outcomes = self._budget.share_out(self._cross, self._breeders, batch)
        for crossing, (gain, _) in zip(batch, outcomes, strict=True):
            if gain:
                self.lengths[crossing.a] -= gain
                publish(self._counts, self._tours[crossing.a], self._published[crossing.a])
        cycles = sum(tried for _, tried in outcomes)
        comparing = len(batch) * (_CITIES_PER_CALL + self.n) / _CITIES_PER_ITERATION
        self._budget.count(math.ceil(cycles / _CYCLES_PER_ITERATION + comparing))

    def order(self, index: int) -> Ints:
        return order_of(self._tours[index])

    def _cross(self, breeder: Breeder, crossing: Crossing) -> tuple[int, int]:
        a, b, temperature, seed = crossing
        return cross(
            breeder, self._tours[a], self._published[b], temperature * self._usual_leg, seed
        )


def _usual_leg(legs: Legs) -> float:
    """One-way costs need not be distances, so what counts is how far the candidates lie apart."""
    lists = legs.reduced.reshape(legs.n, -1)
    spreads = (lists[:, : lists.shape[1] // 2 + 1] - lists[:, :1]).max(axis=1)
    return float(np.median(spreads[spreads > 0])) if spreads.any() else 0.0
