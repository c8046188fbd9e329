"""The genetic algorithm's schedule, which the symmetric and the asymmetric search share.

As in Nagata and Kobayashi (2013), each generation puts the tours in a random ring, and crosses each
(parent A) with the next (parent B) by EAX, the edge assembly crossover. Selection guards the edge
entropy of the population, so that the tours do not become alike too soon.

Ours differs in how it selects. They make many children, and keep the one with the best ratio of
length gained to entropy lost. Here parent A takes every change that gains more than a temperature
times the entropy that it loses. The temperature is steered so that a certain share of the changes
is taken: a small one, unless the budget would then end before the population converges.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from kswap.core.compiling.structs import Floats, Ints
from kswap.core.control.budget import Budget

# The numbers below were tuned for the least gap at limits of 1 to 10 s.
FEWEST_TOURS = 3
MOST_TOURS = 200
_MOST_CITIES_IN_ALL = 10_000_000  # of all tours, at 70 bytes each
_INITIAL_SHARE = 0.4  # of the budget, for making the initial population
_RESERVE = 0.12  # of the budget, for the last crossings and for what the search does afterwards
_LAST_GENERATIONS = 6  # the population shrinks so that this many are always paid for
_FIRST_TEMPERATURE = 0.1  # in usual edges
_FASTEST_COOLING, _FASTEST_HEATING = 0.5, 1.3  # factors, in one generation
_COOLING_WHEN_STUCK = 0.1  # after a generation that took no change
_LEAST_SHARE = 0.02  # of the AB-cycles
_PACE = 2.5  # AB-cycles taken until all tours agree, for each by which two differ now
_BATCHES = 4  # in a generation, at most; the entropy is brought up to date after each
_CITIES_PER_BATCH = 500  # smaller tours are crossed too quickly for more batches to pay
_IDLE, _IDLE_GENERATIONS = 0.1, 3  # so many generations that take this little of their share end it

# Without a limit:
_FIRST_SIZE, _GROWTH = 80, 1.5
_CITIES_IN_FIRST, _CITIES_IN_LAST = 600_000, 120_000  # in all tours; these keep it to seconds
_IDLE_POPULATIONS = 2  # in a row that find nothing shorter

Couples = list[list[int]]


class Tally(NamedTuple):
    taken: int  # changes
    tried: int  # AB-cycles


class Population(Protocol):
    """Tours, and a crossover for them. Each method counts its work in the budget."""

    n: int  # cities

    def add_tours(self) -> None:
        """Add a new local optimum for each thread."""

    def begin_crossing(self) -> float:
        """Prepare once all tours are there, and return the length of a usual edge."""

    def cross(self, couples: Couples, temperature: float) -> Tally:
        """Let the first tour of each couple take what is worth taking from the second."""

    def lengths(self) -> list[int]: ...

    def order(self, index: int) -> Ints: ...


def entropy_table(size: int) -> Floats:
    """By the number of tours that hold an edge: that edge's part of the entropy, times the size."""
    counts = np.arange(size + 2.0)
    return -counts * np.log(np.maximum(counts, 1) / size)


def is_worthwhile(n: int, budget: float, cost_of_a_tour: float) -> bool:
    fits_in_memory = FEWEST_TOURS * n <= _MOST_CITIES_IN_ALL
    return fits_in_memory and budget * _INITIAL_SHARE > FEWEST_TOURS * cost_of_a_tour


def evolve(population: Population, budget: Budget, most: int = MOST_TOURS) -> Ints:
    """Fill a population as far as the budget allows, let it converge, and return its best tour."""
    total, most = budget.left(), min(most, _MOST_CITIES_IN_ALL // population.n)
    while (size := len(population.lengths())) < 2 or (
        size < most and budget.left() >= (1 - _INITIAL_SHARE) * total
    ):
        population.add_tours()
    if budget.left():
        _converge(population, budget, reserve=_RESERVE * total)
    return population.order(_report_best(population, budget))


def grow_populations(n: int, budget: Budget, gain_of_population: Callable[[int], int]) -> None:
    """Without a limit: try ever larger populations, until they agree or grow too costly."""
    size, idle = min(_FIRST_SIZE, _CITIES_IN_FIRST // n), 0
    while size >= FEWEST_TOURS and idle < _IDLE_POPULATIONS and budget.left():
        idle = 0 if gain_of_population(size) else idle + 1
        if size * n >= _CITIES_IN_LAST:
            return
        size = min(int(size * _GROWTH), MOST_TOURS)


def _converge(population: Population, budget: Budget, reserve: float) -> None:
    """Cross the tours until little changes, or only the reserve of the budget is left."""
    temperature = _FIRST_TEMPERATURE * population.begin_crossing()
    size, idle, generation_cost = len(population.lengths()), 0, 0.0
    while idle < _IDLE_GENERATIONS and budget.left() > reserve + generation_cost:
        if generation_cost:  # towards the end, only the shortest tours go on
            affordable = size * (budget.left() - reserve) / generation_cost / _LAST_GENERATIONS
            size = max(min(FEWEST_TOURS, size), min(size, int(affordable)))
        batches, taken, tried = _batches(population, budget, size), 0, 0
        for couples in batches:
            before = budget.spent()
            tally = population.cross(couples, temperature)
            generation_cost = (budget.spent() - before) * size / len(couples)
            generations_left = max(1.0, (budget.left() - reserve) / max(generation_cost, 1e-9))
            share = max(_LEAST_SHARE, _PACE / generations_left)
            temperature *= _steering(tally, share) ** (1 / math.sqrt(len(batches)))
            taken, tried = taken + tally.taken, tried + tally.tried
        idle = 0 if taken > _IDLE * share * tried else idle + 1
        if not taken:
            temperature *= _COOLING_WHEN_STUCK
        _report_best(population, budget)
    # At last, the best tour takes whatever is better in any other.
    best = _report_best(population, budget)
    for other in range(len(population.lengths())):
        if budget.left() > reserve / 2:
            population.cross([[best, other]], 0.0)


def _batches(population: Population, budget: Budget, size: int) -> list[Couples]:
    """Pair each of the shortest tours with the next in a random ring."""
    ring = np.argsort(population.lengths(), kind="stable")[:size][budget.shuffled(size)]
    count = min(_BATCHES, size // (2 * budget.threads), population.n // _CITIES_PER_BATCH)
    couples = np.column_stack([ring, np.roll(ring, 1)])
    # Whole turns of all threads, so that none waits for another's extra couple.
    turns = np.array_split(np.arange(0, size, budget.threads), max(1, count))
    return [batch.tolist() for batch in np.split(couples, [turn[0] for turn in turns[1:]])]


def _steering(tally: Tally, share: float) -> float:
    """Return a factor for the temperature: above 1 if more than the share was taken."""
    ratio = (tally.taken + 0.5) / (share * tally.tried + 1)
    return min(_FASTEST_HEATING, max(_FASTEST_COOLING, math.sqrt(ratio)))


def _report_best(population: Population, budget: Budget) -> int:
    lengths = population.lengths()
    best = lengths.index(min(lengths))
    budget.progress.report(lengths[best], lambda: population.order(best))
    return best
