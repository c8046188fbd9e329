"""The stages of the default search. Each improves the best tour, and counts its work."""

import math
from functools import reduce

import numpy as np

from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.geometry.distances import tour_length
from kswap.core.geometry.kdtree import EUCLIDEAN
from kswap.core.lk_eax import long_edges
from kswap.core.lk_eax.annealing.partition_crossover import links_of, merge
from kswap.core.lk_eax.candidates import choose
from kswap.core.lk_eax.eax import genetic_algorithm, initial_tours
from kswap.core.lk_eax.eax.population import Population
from kswap.core.lk_eax.region import Cooling, Region, order_of
from kswap.core.lk_eax.stretches import border_cities, count_stretches, improve_stretches
from kswap.core.problem import Problem


class Stages:
    """The best tour so far, and the candidates with which it is searched."""

    def __init__(
        self, problem: Problem, whole: Region, order: Ints, kick: tuple[int, ...], budget: Budget
    ) -> None:
        self.problem, self.n, self.tree = problem, problem.n, problem.tree
        self.whole, self.tuning, self.kick, self.budget = whole, whole.tuning, kick, budget
        self.by_distance = whole if self.n <= self.tuning.schedule.largest_annealed else None
        self.stretches = count_stretches(whole, budget.threads)
        self.order, self.length = order, tour_length(whole.metric, order)
        self.tour_cost: float = initial_tours.iterations_per_tour(self.n)  # in the budget's unit
        self.has_evolved = False

    @property
    def least_gain(self) -> float:
        """What a stage must gain not to count as idle."""
        return self.tuning.schedule.least_gain * abs(self.length)

    def lies_evenly(self) -> bool:
        """Return whether the distances are straight lines, and the tour has no jumps."""
        is_straight = bool(self.tree.axes) and self.tree.norm == EUCLIDEAN
        return is_straight and not long_edges.has_jumps(self.whole, self.order)

    def descend_first(self) -> None:
        """Descend from the first tour, and learn from that what an initial tour will cost."""
        budget, before = self.budget, self.budget.spent()
        self.order = long_edges.rejoined(
            self.whole, self.tree, self.order, budget.seed(), budget.stop
        )
        self.descend(rough_for=self.whole.usual_edge(self.order))
        if budget.is_timed:
            busy = min(self.stretches, budget.threads)  # but all threads will make initial tours
            seconds = (budget.spent() - before) * busy / budget.threads
            self.tour_cost = self.tuning.initial_tours.initial_tour_cost * seconds
        budget.progress.end_stage("first descent")

    def ascend(self, near: choose.Nearby) -> None:
        """Choose the candidates by alpha-nearness, if there is time for the ascent."""
        seconds = self.budget.seconds_left()
        better = choose.by_alpha(self.problem, near, self.order, self.tuning, self.budget, seconds)
        self.whole = better or self.whole
        self.budget.progress.end_stage("ascent")

    def reroute(self) -> int:
        """Move the tour's longest edges for as long as that gains, and return the gain."""
        whole, budget, before, idle = self.whole, self.budget, self.length, 0
        most_idle = self.tuning.long_edges.idle_reroutes
        while idle < most_idle and budget.left() and long_edges.has_jumps(whole, self.order):
            order = long_edges.rerouted(whole, self.tree.n, self.order, budget.seed(), budget.stop)
            length = self.length
            if tour_length(whole.metric, order) < length:
                is_changed = (np.sort(links_of(order)) != np.sort(links_of(self.order))).any(axis=1)
                changed = np.flatnonzero(is_changed).astype(np.int32)
                self._take(order_of(whole.descended(order, budget.stop, changed)))
            idle = 0 if length - self.length > self.least_gain else idle + 1
        return before - self.length

    def try_alone(self) -> None:
        """Where a length is known that none can beat, one tour may reach it long before many do."""
        tuning, budget = self.tuning, self.budget
        cost = tuning.schedule.alone_tours * self.tour_cost
        if budget.progress.floor is not None and cost < budget.left():
            self.descend()
            self.anneal(
                min(cost, tuning.schedule.alone_share * budget.left()),
                tuning.annealing.polishing_heat,
            )

    def _take(self, order: Ints) -> None:
        self.order, self.length = order, tour_length(self.whole.metric, order)
        self.budget.progress.report(self.length, lambda: order)

    def descend(self, rough_for: float | None = None) -> None:
        """Make Lin-Kernighan moves until none gains. `rough_for` is as in `Region.descended`."""
        whole, budget, order, look_at = self.whole, self.budget, self.order, None
        if self.stretches > 1:
            order = improve_stretches(
                whole,
                order,
                budget,
                lambda _, part, path: order_of(part.descended(path, budget.stop, None, rough_for)),
            )
            look_at = None if budget.stop[0] else border_cities(whole, order, budget.threads)
        if not budget.stop[0]:
            order = order_of(whole.descended(order, budget.stop, look_at, rough_for))
        budget.progress.has_descended |= not budget.stop[0]
        self._take(order)

    def evolve(self, most: int) -> None:
        """Run the genetic algorithm with up to so many tours, and merge its best into ours."""
        joins = not self.has_evolved  # a converged tour would overrun the rest
        population = Population(self.whole, self.tree, self.budget, self.order, joins)
        best = genetic_algorithm.evolve(population, self.tuning.evolution, self.budget, most)
        self._take(merge(self.whole.metric, self.order, best))
        self.has_evolved = True

    def anneal(self, amount: float, heat: float) -> int:
        """Spend up to an amount on one cooling for each stretch or thread, and return the gain."""
        whole, budget, order, before = self.whole, self.budget, self.order, self.length
        amount = min(amount, budget.left())
        if not amount:
            return 0
        coolings = self._coolings(amount, heat * whole.usual_edge(order))
        if self.stretches > 1:
            order = improve_stretches(
                whole,
                order,
                budget,
                lambda number, part, path: part.anneal(path, coolings[number], budget.stop),
            )
        else:
            cooled = budget.each(lambda one: whole.anneal(order, one, budget.stop), coolings)
            order = reduce(lambda first, second: merge(whole.metric, first, second), cooled)
        budget.count(sum(cooling.done for cooling in coolings))
        self._take(order)
        budget.progress.end_stage("annealing")
        return before - self.length

    def _coolings(self, amount: float, temperature: float) -> list[Cooling]:
        budget = self.budget
        parts = self.stretches if self.stretches > 1 else budget.threads
        kicks = int(self.tuning.annealing.kicks_per_city * self.n) * parts // self.stretches
        seconds = math.inf
        if budget.is_timed:
            seconds = amount / math.ceil(parts / budget.threads)
        else:
            kicks = min(kicks, math.ceil(amount))
        return [
            Cooling(
                kicks=(kicks + part) // parts,
                seconds=seconds,
                temperature=temperature,
                kick_sizes=self.kick,
                seed=budget.seed(),
            )
            for part in range(parts)
        ]
