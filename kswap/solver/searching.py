"""Run a search of the table on a reduced problem, and restore its tour."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from kswap.core.compiling.structs import Ints
from kswap.core.control.progress import OrderSource, Progress
from kswap.core.problem import OneWay
from kswap.errors import InputError
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows, holds_edges, tour_fault
from kswap.reduction.missing_legs import may_lack_tour, with_equal_legs
from kswap.reduction.reduced import Reduced, reduce
from kswap.settings import Job
from kswap.solver.answer import Outcome
from kswap.solver.own_solver import Function
from kswap.solver.own_steps import OwnSteps
from kswap.solver.searches import BY_NAME
from kswap.solver.searches.search import Task
from kswap.system.stopper import UNLIMITED, Stopper

_FINISHING_SECONDS_PER_CITY = 5e-7  # kept back from a time limit, to measure and return the tour
_ITERATIONS_TO_GIVE_UP = 10_000  # on finding any tour, where no time limit decides that
_MORE_PER_CITY = 30  # planted cycles among random legs were found well within these


def reduce_for(job: Job, instance: InstanceData, route: Route, stopper: Stopper) -> Reduced:
    """Return the problem for a job's search. Ctrl-C meanwhile still ends with a first tour."""
    search = BY_NAME[job.method.search]
    options = {"simplifies": search.simplifies, "evens": search.evens(instance)}
    return stopper.run(lambda: reduce(instance, route, stopper.flag, **options))


class Searcher:
    """Searches one reduced problem, in one stage of a run or in several."""

    def __init__(
        self, reduced: Reduced, job: Job, stopper: Stopper, own: Mapping[str, Function] = {}
    ) -> None:
        """`own` holds the user's functions by their roles, if the job has any."""
        self.reduced, self.job, self.stopper = reduced, job, stopper
        self.search = BY_NAME[job.method.search]
        self._own = own

    def run(self, initial: Rows | None, job: Job | None = None, share: float = 1.0) -> Outcome:
        """Search until a share of the time limit, but always to a first local optimum."""
        if initial is not None and self.stopper.has_reached_target:  # in an earlier stage
            return Outcome(cycle=initial)
        progress = Progress(self.stopper, self._real_length)

        def work() -> Outcome:
            order = self._call(job or self.job, initial, progress)
            is_cut_short = self.stopper.is_stopped and not self.stopper.has_reached_target
            return Outcome(
                cycle=self.reduced.cycle_of(order),
                setup=progress.setup,
                has_descended=progress.has_descended or not is_cut_short,
            )

        return self.stopper.run(
            work,
            share=share,
            reserve=_FINISHING_SECONDS_PER_CITY * self.reduced.instance.n,
            may_end_early=lambda: progress.has_descended,
        )

    def first_tour(self, initial: Rows | None) -> Rows | None:
        """Where many legs are missing, find any tour over the others, to improve it afterwards.

        Costs lure a search to cheap legs that lead nowhere, so this one gives all the same cost.
        """
        instance, route, stopper = self.reduced.instance, self.reduced.route, self.stopper
        if not (self.search.seeks_any_tour_first and may_lack_tour(instance)):
            return initial
        job = replace(self.job, converges=False)
        with stopper.aside(iterations=0):
            cycle = self.run(initial, job).cycle
        if self.is_tour(cycle) or stopper.is_cancelled:
            return cycle
        equal = reduce(with_equal_legs(instance), route, stopper.flag, simplifies=False)
        most_iterations = _ITERATIONS_TO_GIVE_UP + _MORE_PER_CITY * instance.n
        with stopper.aside(most_iterations if self.job.time_limit is None else UNLIMITED):
            return _AnyTour(equal, job, stopper).run(cycle).cycle

    def is_tour(self, cycle: Rows) -> bool:
        route = self.reduced.route
        return not tour_fault(self.reduced.instance, route.present(cycle), route.is_open)

    def _real_length(self, length: int, order: OrderSource) -> float:
        return self.reduced.real_length(length, order)

    def _call(self, job: Job, initial: Rows | None, progress: Progress) -> Ints:
        reduced, problem = self.reduced, self.reduced.problem
        first = None if initial is None else reduced.order_of(initial)
        if isinstance(problem, OneWay):
            assert self.search.run_one_way, "`plan_job` has seen to that"
            return self.search.run_one_way(Task(problem, job, progress, initial=first))
        if reduced.route.free_edges < 2:
            return problem.greedy(self.stopper.ctrl_c)  # the fixed edges leave no choice
        steps, own = OwnSteps(reduced, problem, job.seed, self.stopper), self._own
        task = Task(
            problem,
            job,
            progress,
            initial=first,
            own_start=partial(steps.start, own["start"]) if "start" in own else None,
            own_kick=partial(steps.kick, own["kick"]) if "kick" in own else None,
            own_rule=partial(steps.accept, own["accept"]) if "accept" in own else None,
        )
        order = self.search.run(task)
        if not holds_edges(order, problem.fixed, is_directed=False):
            raise InputError(f"{self.search.name} did not keep the fixed edges or the given ends")
        return order


class _AnyTour(Searcher):
    """It stops at the first tour that takes no missing leg, and keeps out of the history."""

    def _real_length(self, length: int, order: OrderSource) -> float:
        if self.is_tour(self.reduced.cycle_of(order())):
            self.stopper.stop()
        return float("inf")
