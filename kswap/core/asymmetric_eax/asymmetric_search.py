"""The default search for one-way costs, from start to end.

It first solves the assignment problem, which gives a lower bound and a set of cycles. Patching the
cycles together gives the first tour. If that tour meets the bound it is optimal, and the search
stops. So it does if a short branch and bound proves a tour optimal. Otherwise it runs the genetic
algorithm while the budget pays for a population, and kicks the best tour with the rest.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import repeat

import numpy as np

from kswap.core.asymmetric_eax.assignment import Assignment, assign, new_assignment
from kswap.core.asymmetric_eax.branching import optimal_tour
from kswap.core.asymmetric_eax.legs import Legs, new_legs, tour_length
from kswap.core.asymmetric_eax.patching import patched, random_cover
from kswap.core.asymmetric_eax.population import AsymmetricPopulation
from kswap.core.asymmetric_eax.segment_exchange import improve, new_exchanger, wander
from kswap.core.asymmetric_eax.tuning import TUNED, Tuning
from kswap.core.compiling.structs import Ints, Longs
from kswap.core.control import genetic_algorithm
from kswap.core.control.budget import Budget
from kswap.core.control.progress import Progress
from kswap.settings import Job

# With fewer cities in cycles of two than this share and so many, the assignment is nearly a tour.
_FEW_PAIRS, _PAIRED_BY_CHANCE = 0.2, 5

# Measured:
_LEGS_PER_SECOND = 4e8  # that the assignment looks at
_SECONDS_PER_BRANCH, _SCANS_PER_BRANCH = 5e-5, 6  # in Python, and of the whole matrix
_KICKS_PER_ITERATION = 40  # they are that much quicker than the symmetric search's kicks
_CITIES_PER_KICK = 8  # a new tour's descent takes as long as one kick for so many


def search(
    matrix: Longs, missing: int | None, job: Job, initial: Ints | None, progress: Progress
) -> Ints:
    """Return the best tour found when the stopper says stop. `missing` is a missing leg's cost."""
    if len(matrix) < 3:
        return np.arange(len(matrix), dtype=np.int32)
    with ThreadPoolExecutor(job.threads, "kswap") as pool:
        tuning, budget = TUNED, Budget(progress, job, pool)
        assignment = _assigned(matrix, tuning, budget)
        # Whole dual values mislead on roads, where an assignment is mostly short cycles.
        dual = (assignment.arriving * tuning.dual_share).astype(np.int64)
        legs = new_legs(matrix, dual, tuning, np.zeros(1, np.uint8))
        progress.begin_search()
        run = _Run(legs, budget, max(job.method.kick_sizes or (tuning.kick,)))
        if initial is not None:
            run.offer(initial)
        if assignment.assigned == legs.n:
            progress.floor = int(matrix[np.arange(legs.n), assignment.successor].sum())
            if missing is not None:
                run.draw_cover = partial(random_cover, legs, missing, assignment.successor)
            if missing is not None or _is_nearly_a_tour(assignment):
                run.offer(run.improved(patched(legs, assignment.successor), 0, budget.seed()))
        run.offer(run.improved(initial, 0, budget.seed()))
        progress.has_descended |= not budget.stopper.is_stopped
        if assignment.assigned == legs.n and _is_nearly_a_tour(assignment):
            run.try_branching(assignment)
        if job.converges:
            run.converge()
        else:
            run.spend()
        return run.best


def _assigned(matrix: Longs, tuning: Tuning, budget: Budget) -> Assignment:
    """Return an assignment, or as much of one as is worth its time."""
    assignment = new_assignment(matrix, budget.stop)
    steps = int(min(tuning.assignment_share * budget.seconds_left() * _LEGS_PER_SECOND, 2**60))
    assign(assignment, steps)
    if _is_nearly_a_tour(assignment):
        assign(assignment, 2 * steps)
    return assignment


def _is_nearly_a_tour(assignment: Assignment) -> bool:
    """On roads it is mostly cycles of two cities, which take long to patch into a poor tour."""
    following = assignment.successor[: assignment.assigned]
    in_pairs = np.count_nonzero(assignment.predecessor[: len(following)] == following)
    return bool(in_pairs < _FEW_PAIRS * len(following) + _PAIRED_BY_CHANCE)


class _Run:
    def __init__(self, legs: Legs, budget: Budget, kick: int) -> None:
        self.legs, self.budget, self.kick = legs, budget, kick
        self.tuning = legs.tuning
        self.best = np.arange(legs.n, dtype=np.int32)
        self.length = tour_length(legs, self.best)
        self.draw_cover: Callable[[int], Ints] | None = None

    def offer(self, order: Ints) -> None:
        if (length := tour_length(self.legs, order)) <= self.length:
            self.best, self.length = order, length
        self.budget.progress.report(self.length, lambda: self.best)

    def improved(self, order: Ints | None, kicks: int, seed: int) -> Ints:
        """Improve a tour, or else a new one."""
        state = new_exchanger(self.legs, seed, self.kick, self.budget.stop)
        if order is None and self.draw_cover and seed % 2:
            # Where legs are missing, wandering ends in dead ends, which no exchange can mend.
            order = patched(self.legs, self.draw_cover(seed))
        if order is None:
            wander(state)
        else:
            state.order[:] = order
        improve(state, kicks)
        return state.order

    def try_branching(self, assignment: Assignment) -> None:
        """An optimal tour is its own floor, and so ends the search."""
        tuning, budget = self.tuning, self.budget
        seconds = min(tuning.branching_share * budget.seconds_left(), tuning.most_branching_seconds)
        scanning = _SCANS_PER_BRANCH * self.legs.n**2 / _LEGS_PER_SECOND
        branches = int(seconds / (_SECONDS_PER_BRANCH + scanning))
        if branches < self.legs.n or not budget.left():
            return
        if (order := optimal_tour(assignment, self.best, branches, budget)) is not None:
            budget.progress.floor = tour_length(self.legs, order)
            self.offer(order)

    def spend(self) -> None:
        """Use up the budget."""
        budget, n, before = self.budget, self.legs.n, self.budget.spent()
        if budget.left():
            self._kick(n)
        tour_cost = (budget.spent() - before) * self.tuning.initial_tour_cost / budget.threads
        schedule = self.tuning.schedule
        least = schedule.another_population * budget.left()
        while schedule.is_worthwhile(n, budget.left(), tour_cost) and budget.left() > least:
            self._gain_of_population(genetic_algorithm.MOST_TOURS)
        while budget.left():
            self._kick(n)

    def converge(self) -> None:
        n, tuning = self.legs.n, self.tuning
        genetic_algorithm.try_populations(n, tuning.schedule, self.budget, self._gain_of_population)
        while self._kick(tuning.last_kicks_per_city * n) > tuning.least_gain * abs(self.length):
            pass

    def _gain_of_population(self, size: int) -> int:
        before = self.length
        population = AsymmetricPopulation(self.legs, self.budget, self._new_tours)
        self.offer(genetic_algorithm.evolve(population, self.tuning.schedule, self.budget, size))
        self._kick(self.legs.n)
        return before - self.length

    def _new_tours(self, count: int) -> list[Ints]:
        budget, kicks = self.budget, int(self.legs.n * self.tuning.initial_kicks)
        work = self.legs.n // _CITIES_PER_KICK + kicks
        budget.count(count * (1 + work // _KICKS_PER_ITERATION))
        return budget.each(self.improved, repeat(None), repeat(kicks), budget.seeds(count))

    def _kick(self, kicks: int) -> int:
        """Kick a copy of the best tour on each thread, and return the gain."""
        budget, before = self.budget, self.length
        if budget.left():
            seeds = budget.seeds(budget.threads)
            for order in budget.each(self.improved, repeat(self.best), repeat(kicks), seeds):
                budget.count(1 + kicks // _KICKS_PER_ITERATION)
                self.offer(order)
        return before - self.length
