"""The default search for symmetric costs, from start to end.

It descends from the greedy tour by Lin-Kernighan moves, and chooses better candidates. Then, while
the budget pays for a population, it runs the genetic algorithm and anneals the best tour a little.
What is left goes to annealing, which is all that the largest problems get.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import reduce

import numpy as np

from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.control.progress import Progress
from kswap.core.geometry.distances import tour_length
from kswap.core.geometry.kdtree import EUCLIDEAN
from kswap.core.lk_eax import long_edges
from kswap.core.lk_eax.annealing.partition_crossover import links_of, merge
from kswap.core.lk_eax.candidates import choose
from kswap.core.lk_eax.eax import genetic_algorithm, initial_tours
from kswap.core.lk_eax.eax.population import Population
from kswap.core.lk_eax.region import Cooling, Region, order_of
from kswap.core.lk_eax.stretches import border_cities, count_stretches, improve_stretches
from kswap.core.lk_eax.tuning import Tuning
from kswap.core.problem import Problem
from kswap.settings import Job

_ROUNDS = 4  # at least, of stretches, so that their borders move


def search(
    problem: Problem, tuning: Tuning, job: Job, initial: Ints | None, progress: Progress
) -> Ints:
    """Return the best tour found when the stopper says stop, or else when it has converged."""
    with ThreadPoolExecutor(job.threads, "kswap") as pool:
        budget = Budget(progress, job, pool)
        near = choose.nearby(problem, tuning, budget)
        progress.end_stage("candidates")
        order = choose.first_tour(problem, near, tuning, budget) if initial is None else initial
        progress.report(tour_length(problem.metric, order), lambda: order)
        progress.end_stage("greedy tour")
        if budget.stopper.is_stopped:
            return order
        progress.begin_search()
        kick = job.method.kick_sizes or (tuning.kick,)
        run = _Run(problem, choose.by_distance(problem, near, tuning), order, kick, budget)
        run.descend_first()
        progress.end_stage("first descent")
        run.whole = choose.by_alpha(problem, near, run.order, tuning, budget) or run.whole
        progress.end_stage("ascent")
        del near  # the population needs the room
        if budget.stopper.is_stopped:
            return run.order
        if job.converges:
            run.converge()
        else:
            run.spend()
        return run.order


class _Run:
    def __init__(
        self, problem: Problem, whole: Region, order: Ints, kick: tuple[int, ...], budget: Budget
    ) -> None:
        self.n, self.tree, self.tuning = problem.n, problem.tree, whole.tuning
        self.whole, self.kick, self.budget = whole, kick, budget
        self._by_distance = whole if self.n <= self.tuning.largest_annealed else None
        self.stretches = count_stretches(whole, budget.threads)
        self.order, self.length = order, tour_length(whole.metric, order)
        self._tour_cost: float = initial_tours.iterations_per_tour(self.n)
        self._has_evolved = False

    def descend_first(self) -> None:
        """Descend from the first tour, and learn from that what an initial tour will cost."""
        budget, before = self.budget, self.budget.spent()
        self.order = long_edges.rejoined(
            self.whole, self.tree, self.order, budget.seed(), budget.stop
        )
        self._descend(rough_for=self.whole.usual_edge(self.order))
        if budget.is_timed:
            busy = min(self.stretches, budget.threads)  # but all threads will make initial tours
            seconds = (budget.spent() - before) * busy / budget.threads
            self._tour_cost = self.tuning.initial_tour_cost * seconds

    def spend(self) -> None:
        """Use up the budget."""
        tuning, budget = self.tuning, self.budget
        self._reroute()
        self._try_alone()
        least = tuning.another_population * budget.left()
        while budget.left() > least and genetic_algorithm.is_worthwhile(
            tuning, self.n, budget.left(), self._tour_cost
        ):
            self._evolve(genetic_algorithm.MOST_TOURS)
        if not self._has_evolved:
            self._descend()
        each_round = budget.left() / (_ROUNDS if self.stretches > 1 else 1)
        while budget.left():
            self._anneal(each_round, tuning.polishing_heat if self._has_evolved else tuning.heat)

    def converge(self) -> None:
        """Evolve one population that suits the size, and anneal until little is gained."""
        n, tuning, budget = self.n, self.tuning, self.budget
        if n <= tuning.largest_annealed:
            self._anneal_until_idle()
            return
        self._reroute()
        self._try_alone()
        if (size := genetic_algorithm.size_without_limit(tuning, n)) and budget.left():
            self._evolve(size)
            self._anneal(budget.threads * min(n, tuning.cooling_after_population), tuning.heat)
        else:
            self._descend()
        kicks = tuning.last_kicks_per_city * n
        while self._anneal(kicks, tuning.polishing_heat) > tuning.least_gain * abs(self.length):
            pass

    def _anneal_until_idle(self) -> None:
        """One idle cooling is enough only among points that lie evenly, at straight distances.

        Elsewhere more follow. They are ever cooler, to tell tours of almost one length apart, and
        every other one has the candidates from before the ascent.
        """
        self._descend()
        is_straight = self.tree.axes and self.tree.norm == EUCLIDEAN
        is_even = is_straight and not long_edges.has_jumps(self.whole, self.order)
        tuning, idle = self.tuning, 0
        kicks = tuning.small_cooling + self.n**2 / tuning.cities_squared_per_kick
        regions = self.whole, self._by_distance or self.whole
        while idle < (1 if is_even else tuning.idle_coolings):
            self.whole, heat = regions[idle % 2], tuning.heat / 2**idle
            gain = self._reroute() + self._anneal(self.budget.threads * kicks, heat)
            idle = 0 if gain else idle + 1

    def _reroute(self) -> int:
        """Move the tour's longest edges for as long as that gains, and return the gain."""
        whole, budget, before, idle = self.whole, self.budget, self.length, 0
        patience, least_gain = self.tuning.idle_reroutes, self.tuning.least_gain
        while idle < patience and budget.left() and long_edges.has_jumps(whole, self.order):
            order = long_edges.rerouted(whole, self.tree.n, self.order, budget.seed(), budget.stop)
            length = self.length
            if tour_length(whole.metric, order) < length:
                is_changed = (np.sort(links_of(order)) != np.sort(links_of(self.order))).any(axis=1)
                changed = np.flatnonzero(is_changed).astype(np.int32)
                self._take(order_of(whole.descended(order, budget.stop, changed)))
            idle = 0 if length - self.length > least_gain * abs(length) else idle + 1
        return before - self.length

    def _try_alone(self) -> None:
        """Where a length is known that none can beat, one tour may reach it long before many do."""
        tuning, budget = self.tuning, self.budget
        cost = tuning.alone_tours * self._tour_cost
        if budget.progress.floor is not None and cost < budget.left():
            self._descend()
            self._anneal(min(cost, tuning.alone_share * budget.left()), tuning.polishing_heat)

    def _take(self, order: Ints) -> None:
        self.order, self.length = order, tour_length(self.whole.metric, order)
        self.budget.progress.report(self.length, lambda: order)

    def _descend(self, rough_for: float | None = None) -> None:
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

    def _evolve(self, most: int) -> None:
        joins = not self._has_evolved  # a converged tour would overrun the rest
        population = Population(self.whole, self.tree, self.budget, self.order, joins)
        best = genetic_algorithm.evolve(population, self.tuning, self.budget, most)
        self._take(merge(self.whole.metric, self.order, best))
        self._has_evolved = True

    def _anneal(self, amount: float, heat: float) -> int:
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
        kicks = int(self.tuning.kicks_per_city * self.n) * parts // self.stretches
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
