"""The schedule of the default search: which of the stages in stages.py runs when.

It descends from the greedy tour by Lin-Kernighan moves, and chooses better candidates. Then, while
the budget pays for a population, it runs the genetic algorithm and anneals the best tour a little.
What is left goes to annealing, which is all that the largest problems get.
"""

from concurrent.futures import ThreadPoolExecutor

from kswap.core.compiling.structs import Ints
from kswap.core.control.budget import Budget
from kswap.core.control.progress import Progress
from kswap.core.geometry.distances import tour_length
from kswap.core.lk_eax.candidates import choose
from kswap.core.lk_eax.eax.genetic_algorithm import MOST_TOURS, is_worthwhile, size_without_limit
from kswap.core.lk_eax.stages import Stages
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
        kick = job.method.kick_sizes or (tuning.annealing.kick,)
        stages = Stages(problem, choose.by_distance(problem, near, tuning), order, kick, budget)
        stages.descend_first()
        stages.ascend(near)
        del near  # the population needs the room
        if budget.stopper.is_stopped:
            return stages.order
        if not job.converges:
            _use_up_the_budget(stages, tuning, budget)
        elif problem.n <= tuning.schedule.largest_annealed:
            _anneal_until_idle(stages, tuning, budget)
        else:
            _evolve_once(stages, tuning, budget)
        return stages.order


def _use_up_the_budget(stages: Stages, tuning: Tuning, budget: Budget) -> None:
    stages.reroute()
    stages.try_alone()
    least = tuning.schedule.another_population * budget.left()
    while budget.left() > least and is_worthwhile(
        tuning.evolution, stages.n, budget.left(), stages.tour_cost
    ):
        stages.evolve(MOST_TOURS)
    if not stages.has_evolved:
        stages.descend()
    heat = tuning.annealing.polishing_heat if stages.has_evolved else tuning.annealing.heat
    each_round = budget.left() / (_ROUNDS if stages.stretches > 1 else 1)
    while budget.left():
        stages.anneal(each_round, heat)


def _evolve_once(stages: Stages, tuning: Tuning, budget: Budget) -> None:
    """Evolve one population that suits the size, and anneal until little is gained."""
    schedule, annealing = tuning.schedule, tuning.annealing
    stages.reroute()
    stages.try_alone()
    if (size := size_without_limit(tuning.evolution, stages.n)) and budget.left():
        stages.evolve(size)
        kicks = min(stages.n, schedule.cooling_after_population)
        stages.anneal(budget.threads * kicks, annealing.heat)
    else:
        stages.descend()
    last_kicks = schedule.last_kicks_per_city * stages.n
    while stages.anneal(last_kicks, annealing.polishing_heat) > stages.least_gain:
        pass


def _anneal_until_idle(stages: Stages, tuning: Tuning, budget: Budget) -> None:
    """One idle cooling is enough only among points that lie evenly, at straight distances.

    Elsewhere more follow. They are ever cooler, to tell tours of almost one length apart, and every
    other one has the candidates from before the ascent.
    """
    schedule, idle = tuning.schedule, 0
    stages.descend()
    most_idle = 1 if stages.lies_evenly() else schedule.idle_coolings
    kicks = schedule.small_cooling + stages.n**2 / schedule.cities_squared_per_kick
    regions = stages.whole, stages.by_distance or stages.whole
    while idle < most_idle:
        stages.whole, heat = regions[idle % 2], tuning.annealing.heat / 2**idle
        gain = stages.reroute() + stages.anneal(budget.threads * kicks, heat)
        idle = 0 if gain else idle + 1
