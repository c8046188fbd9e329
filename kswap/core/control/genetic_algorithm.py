"""The genetic algorithm's schedule, which the symmetric and the asymmetric search share.

As in Nagata and Kobayashi (2013), a tour (parent A) is crossed with another (parent B) by EAX, the
edge assembly crossover. Selection guards the edge entropy of the population, so that the tours do
not become alike too soon.

Ours differs in how it selects. They make many children, and keep the one with the best ratio of
length gained to entropy lost. Here parent A takes every change that gains more than a temperature
times the entropy that it loses. The temperature is high while the population grows, and then falls
to zero as the budget runs out. The shortest tour, the elite, is always at zero and is crossed most
often, so that there is a good tour at every moment.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from kswap.core.compiling.record import Record
from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget

FEWEST_TOURS = 3
MOST_TOURS = 200
_MOST_CITIES_IN_ALL = 25_000_000  # of all tours, at 8 bytes each
_MOST_CITIES_CHANGING = 6_000_000  # of those that may be parent A, at 40 bytes more
_LARGEST = 3_300_000  # cities; the fewest tours then take half a gigabyte
_SMALLEST_BATCH, _TURNS_PER_BATCH = 8, 4
_CITIES_PER_TURN = 5000  # smaller tours are handled several at a time, or Python would dominate


class Schedule(Record):
    """The genetic algorithm's part of a search's tuning."""

    hottest: float  # the temperature during growth, in usual edges
    cooling_power: float  # it then falls as this power of what is left of the cooling
    crossings_per_new_tour: int
    even_size: float  # a population of this size cools for as long as it grew
    patience: float  # and that ratio rises as this power of the size
    generations: float  # scales how many a cooling has, if the budget does not hurry it
    reserve: float  # the share of the budget that is left for what the search does afterwards
    another_population: float  # needs this share of the budget, to be a match for the first
    # Without a limit:
    tours_per_city: float  # in the first population
    first_size: int  # but at most so many
    growth: float  # from one population to the next
    idle_populations: int  # in a row that find nothing shorter
    cities_in_first: int  # of all its tours, at most
    cities_in_last: int  # likewise, at least; these two keep the search to seconds

    def cooling_per_growth(self, size: int) -> float:
        return (size / self.even_size) ** self.patience

    def most_crossings(self, n: int, size: int) -> float:
        return size * self.generations * math.sqrt(size * math.sqrt(n))

    def is_worthwhile(self, n: int, budget: float, cost_of_a_tour: float) -> bool:
        cost = FEWEST_TOURS * cost_of_a_tour * (1 + self.cooling_per_growth(FEWEST_TOURS))
        return n <= _LARGEST and budget > cost


class Crossing(NamedTuple):
    a: int  # the tour that changes
    b: int
    temperature: float  # in usual edges
    seed: int


class Population(Protocol):
    """Tours, and a crossover for them. Each method counts its work in the budget.

    There are two kinds, because a directed tour may never reverse a stretch. So their alternating
    cycles, and the ways in which they join subtours, have no kernel in common.
    """

    n: int  # cities
    lengths: list[int]

    def add_tours(self, count: int) -> None:
        """Add new local optima, and append their lengths."""

    def cross(self, batch: list[Crossing]) -> None:
        """Let each parent A take what is worth taking from its B, as that was before the batch."""

    def order(self, index: int) -> Ints: ...


def count_changing(n: int) -> int:
    """Return how many tours may be parent A. Later ones are only parent B, which saves memory."""
    return max(FEWEST_TOURS, _MOST_CITIES_CHANGING // n)


def evolve(population: Population, schedule: Schedule, budget: Budget, most: int) -> Ints:
    """Grow a population as far as the budget allows, let it converge, and return its best tour."""
    evolution, total = _Evolution(population, schedule, budget), budget.left()
    evolution.grow(min(most, _MOST_CITIES_IN_ALL // population.n))
    budget.progress.end_stage(f"growth to {len(population.lengths)} tours")
    evolution.cool(budget.left() - schedule.reserve * total)
    return population.order(evolution.elite())


def try_populations(
    n: int, schedule: Schedule, budget: Budget, gain_of_population: Callable[[int], int]
) -> None:
    """Without a limit: try ever larger populations, until they agree or grow too costly."""
    size = max(FEWEST_TOURS, round(schedule.tours_per_city * n))
    size, idle = min(size, schedule.first_size, schedule.cities_in_first // n), 0
    while size >= FEWEST_TOURS and idle < schedule.idle_populations and budget.left():
        idle = 0 if gain_of_population(size) else idle + 1
        if size * n >= schedule.cities_in_last:
            return
        size = min(math.ceil(size * schedule.growth), MOST_TOURS)


class _Evolution:
    def __init__(self, population: Population, schedule: Schedule, budget: Budget) -> None:
        self._population, self._schedule, self._budget = population, schedule, budget
        self._turn = budget.threads * math.ceil(_CITIES_PER_TURN / population.n)  # tours
        self._crossings = 0  # so far
        # The number of the last crossing of each A with each B. Before that, a random order.
        self._last_met = -1 - budget.draws(MOST_TOURS**2).reshape(MOST_TOURS, -1)
        np.fill_diagonal(self._last_met, np.iinfo(np.int64).max)
        self._last_changed = np.zeros(MOST_TOURS, np.int64)

    def grow(self, most: int) -> None:
        """Add tours until there are enough or it is time to cool, and cross them meanwhile."""
        budget, lengths, began = self._budget, self._population.lengths, self._budget.spent()
        schedule, crossings = self._schedule, self._schedule.crossings_per_new_tour
        while len(lengths) < 2 or (
            len(lengths) < most
            and budget.left() > schedule.cooling_per_growth(len(lengths)) * (budget.spent() - began)
        ):
            count = min(self._turn, max(budget.threads, len(lengths) // 4), most - len(lengths))
            self._population.add_tours(count)
            for _ in range(min(count, crossings)):  # the elite is in each batch
                self._cross(max(count, crossings), len(lengths), schedule.hottest)

    def cool(self, amount: float) -> None:
        """Cross at a falling temperature. Ever fewer of the longer tours take their turns."""
        schedule, budget, size = self._schedule, self._budget, len(self._population.lengths)
        changing = min(size, count_changing(self._population.n))
        batch = max(_SMALLEST_BATCH, _TURNS_PER_BATCH * self._turn)
        most = schedule.most_crossings(self._population.n, size)
        began, crossings_before = budget.spent(), self._crossings
        while amount > 0 and budget.left():
            left = 1 - max(
                (budget.spent() - began) / amount, (self._crossings - crossings_before) / most
            )
            if left <= 0:
                return
            active = budget.threads * math.ceil(changing * left / budget.threads)  # so none idles
            generation = self._crossings // size
            self._cross(batch, active, schedule.hottest * left**schedule.cooling_power)
            if self._crossings // size > generation:
                budget.progress.end_stage(f"generation {self._crossings // size}")

    def elite(self) -> int:
        return int(np.argmin(self._population.lengths[: count_changing(self._population.n)]))

    def _cross(self, count: int, active: int, temperature: float) -> None:
        """Cross the elite and those among the shortest that have waited longest."""
        population, budget, size = self._population, self._budget, len(self._population.lengths)
        if size < 2 or not budget.left():
            return
        changing = min(size, count_changing(population.n))
        ranking = np.argsort(population.lengths[:changing], kind="stable")[:active]
        waiting = 1 + np.argsort(self._last_changed[ranking[1:]], kind="stable")
        ranks = np.append(0, waiting[: count - 1])
        a = ranking[ranks]
        b = self._last_met[a, :size].argmin(axis=1)
        self._crossings += len(a)
        self._last_changed[a] = self._last_met[a, b] = self._crossings
        temperatures = temperature * ranks / changing
        columns = a.tolist(), b.tolist(), temperatures.tolist(), budget.seeds(len(a))
        population.cross(list(map(Crossing, *columns)))
        best = self.elite()
        budget.progress.report(population.lengths[best], lambda: population.order(best))
