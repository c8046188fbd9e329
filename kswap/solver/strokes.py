"""Solve the cities that strokes were reduced to, and restore the strokes.

A path's given first or last stroke may be drawn either way, which no fixed edge can say. So each
way is a route of its own, and the routes take turns on the run's stopper.
"""

import math
from dataclasses import replace

from kswap.model.route import Route, Rows
from kswap.objects.instance import Instance
from kswap.objects.result import Result
from kswap.reduction.strokes import StrokeCities, with_fewest_turns
from kswap.settings import Job
from kswap.solver.answer import Outcome, history_until
from kswap.solver.engine import solve_job
from kswap.system.stopper import Stopper, reaches

_LEAST_SECONDS = 1e-6


def solve_strokes(
    strokes: StrokeCities,
    cities: Instance,
    routes: list[Route],
    job: Job,
    stopper: Stopper,
    tour: Rows | None,
) -> tuple[Result, Outcome]:
    """Return what `solve_job` does, for the best route. `tour` is the strokes' first order."""
    stopper.uncounted = strokes.drawn_length
    solved: list[tuple[Result, Outcome]] = []
    for turn, route in enumerate(routes):
        stopper.next_turn()
        share = job
        if job.time_limit is not None:
            seconds = (job.time_limit - stopper.step(math.inf).seconds) / (len(routes) - turn)
            share = replace(job, time_limit=max(seconds, _LEAST_SECONDS))
        initial = None if tour is None else route.close(strokes.tour_of_cities(tour, route))
        result, outcome = solve_job(cities, route, share, stopper, initial)
        solved.append((_restored(strokes, route, result), outcome))
        stopper.note(result.length)  # an exact answer has left no history
        best, outcome = min(solved, key=lambda each: each[0].length)
        tour = best.tour
        if stopper.is_cancelled or (job.target is not None and reaches(best.length, job.target)):
            break

    results, is_complete = [result for result, _ in solved], len(solved) == len(routes)
    bounds = [result.lower_bound for result in results if result.lower_bound is not None]
    is_beaten = [each.is_optimal or (each.lower_bound or 0.0) >= best.length for each in results]
    end = stopper.step(best.length)
    return replace(
        best,
        seconds=end.seconds,
        iterations=end.iteration,
        interrupted=stopper.is_interrupted,
        history=history_until(end, stopper),
        lower_bound=(min(bounds) if is_complete else 0.0) if bounds else None,
        is_optimal=bool(bounds) and is_complete and all(is_beaten),
    ), outcome


def _restored(reduction: StrokeCities, route: Route, result: Result) -> Result:
    """Return a result on the cities as one on the strokes, whose length is the travel alone."""
    strokes = reduction.strokes
    tour, turns = reduction.tour_of_strokes(result.tour)
    if turns.any():
        may_reverse = not route.is_open or (route.start is None and route.end is None)
        tour, turns = with_fewest_turns(strokes, tour, turns, route.is_open, may_reverse)
    length, bound = (
        strokes.tour_length(tour, open=route.is_open, reversed=turns),
        result.lower_bound,
    )
    if bound is not None:  # no travel is negative, and an exact answer stays exact
        bound = length if bound == result.length else max(0.0, bound - reduction.drawn_length)
    assert isinstance(strokes, Instance)
    return replace(
        result, instance=strokes, tour=tour, reversed=turns, length=length, lower_bound=bound
    )
