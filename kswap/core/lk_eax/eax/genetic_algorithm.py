"""The genetic algorithm: which tours are crossed when, and at what temperature.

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

import numpy as np

from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.lk_eax.eax.population import FEWEST_TOURS, Crossing, Population, count_changing
from kswap.core.lk_eax.tuning import EvolutionTuning

MOST_TOURS = 200
_MOST_CITIES_IN_ALL = 25_000_000  # of all tours, at 8 bytes each
_LARGEST = 3_300_000  # cities; the fewest tours then take half a gigabyte
_SMALLEST_BATCH, _TURNS_PER_BATCH = 8, 4
_CITIES_PER_TURN = 5000  # smaller tours are handled several at a time, or Python would dominate


def is_worthwhile(tuning: EvolutionTuning, n: int, budget: float, cost_of_a_tour: float) -> bool:
    cost = FEWEST_TOURS * cost_of_a_tour * (1 + _cooling_per_growth(tuning, FEWEST_TOURS))
    return n <= _LARGEST and budget > cost


def size_without_limit(tuning: EvolutionTuning, n: int) -> int:
    """Return how many tours a search with no limit evolves, which is none for the largest."""
    size = min(math.ceil(tuning.tours_per_city * n), tuning.most_tours, tuning.most_cities // n)
    return size if size >= FEWEST_TOURS else 0


def evolve(population: Population, tuning: EvolutionTuning, budget: Budget, most: int) -> Ints:
    """Grow a population as far as the budget allows, let it converge, and return its best tour."""
    evolution, total = _Evolution(population, tuning, budget), budget.left()
    evolution.grow(min(most, _MOST_CITIES_IN_ALL // population.n))
    budget.progress.end_stage(f"growth to {len(population.lengths)} tours")
    evolution.cool(budget.left() - tuning.reserve * total)
    return population.order(evolution.elite())


def _cooling_per_growth(tuning: EvolutionTuning, size: int) -> float:
    return (size / tuning.even_size) ** tuning.size_power


class _Evolution:
    def __init__(self, population: Population, tuning: EvolutionTuning, budget: Budget) -> None:
        self._population, self._tuning, self._budget = population, tuning, budget
        self._turn = budget.threads * math.ceil(_CITIES_PER_TURN / population.n)  # tours
        self._crossings = 0  # so far
        # The number of the last crossing of each A with each B. Before that, a random order.
        self._last_met = -1 - budget.draws(MOST_TOURS**2).reshape(MOST_TOURS, -1)
        np.fill_diagonal(self._last_met, np.iinfo(np.int64).max)
        self._last_changed = np.zeros(MOST_TOURS, np.int64)

    def grow(self, most: int) -> None:
        """Add tours until there are enough or it is time to cool, and cross them meanwhile."""
        budget, lengths, began = self._budget, self._population.lengths, self._budget.spent()
        tuning, crossings = self._tuning, self._tuning.crossings_per_new_tour
        while len(lengths) < most:
            cooling = _cooling_per_growth(tuning, len(lengths)) * (budget.spent() - began)
            if len(lengths) >= 2 and budget.left() <= cooling:
                return
            count = min(self._turn, max(budget.threads, len(lengths) // 4), most - len(lengths))
            self._population.add_tours(count)
            for _ in range(min(count, crossings)):  # the elite is in each batch
                self._cross(max(count, crossings), len(lengths), tuning.hottest)

    def cool(self, amount: float) -> None:
        """Cross at a falling temperature. Ever fewer of the longer tours take their turns."""
        tuning, budget, size = self._tuning, self._budget, len(self._population.lengths)
        changing = min(size, count_changing(self._population.n))
        batch = max(_SMALLEST_BATCH, _TURNS_PER_BATCH * self._turn)
        most = size * tuning.generations * math.sqrt(size * math.sqrt(self._population.n))
        began, crossings_before = budget.spent(), self._crossings
        while amount > 0 and budget.left():
            left = 1 - max(
                (budget.spent() - began) / amount, (self._crossings - crossings_before) / most
            )
            if left <= 0:
                return
            active = budget.threads * math.ceil(changing * left / budget.threads)  # so none idles
            generation = self._crossings // size
            self._cross(batch, active, tuning.hottest * left**tuning.cooling_power)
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
