"""Turn the closed tour that was found into the user's result, measured on their own distances."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from kswap.bounds.best_known import slack
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows
from kswap.objects.instance import Instance
from kswap.objects.result import Result
from kswap.reduction.missing_legs import check_found
from kswap.settings import Job
from kswap.system.clock import Times
from kswap.system.stopper import Step, Stopper

_NO_TIME = (
    "there was no time to improve the first tour fully, so it may be 10 to 25% too long. "
    "Allow a longer time limit."
)
_STOPPED_AT_ONCE = (
    "the search was stopped before it had got past its first tour, so this one may be 10 to 25% "
    "too long."
)


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a method has found, before it is checked and measured."""

    cycle: Rows  # a closed tour over the user's rows, and over a path's hub
    setup: Times = Times()  # noqa: RUF009 (the run's clock when the search itself began)
    has_descended: bool = True  # to a local optimum, before it was stopped
    lower_bound: float | None = None
    is_exact: bool = False  # no tour is shorter. If it takes a missing leg, there is no tour.
    remark: str = ""  # for the user: why no proof was found


def restore(
    instance: Instance,
    route: Route,
    job: Job,
    outcome: Outcome,
    stopper: Stopper,
    initial: Rows | None,
) -> Result:
    """Return the outcome as the route that the user asked for, never longer than `initial`."""
    tour = route.present(outcome.cycle)
    if initial is not None:  # the search has compared only rounded distances
        tour = _shorter(instance, route.present(initial), tour, route.is_open)
    check_found(instance, route, tour, outcome.is_exact)
    length = instance.tour_length(tour, open=route.is_open)
    bound = length if outcome.is_exact else outcome.lower_bound
    end = stopper.step(length)
    return Result(
        instance=instance,
        tour=tour,
        length=length,
        history=history_until(end, stopper),
        seconds=end.seconds,
        iterations=end.iteration,
        seed=job.seed,
        open=route.is_open,
        interrupted=stopper.is_interrupted,
        lower_bound=bound,
        is_optimal=bound is not None and length - bound <= slack(instance, tour, route.is_open),
    )


def warnings_on(result: Result, outcome: Outcome, job: Job, stopper: Stopper) -> Iterator[str]:
    """Yield the reasons why the user should not trust the result as much as usual."""
    if not outcome.has_descended and stopper.is_cancelled:
        yield _STOPPED_AT_ONCE
    elif not outcome.has_descended and job.time_limit:
        yield _NO_TIME
    if outcome.remark and not stopper.is_cancelled:
        yield outcome.remark
    yield from result.instance.tour_notes(result.tour, result.open)


def _shorter(instance: InstanceData, given: Rows, found: Rows, is_open: bool) -> Rows:
    """Return the shorter tour, even where both lengths round to the same float."""
    legs, others = instance.legs(given, is_open), instance.legs(found, is_open)
    is_shorter = math.inf not in legs and math.fsum([*legs.tolist(), *(-others).tolist()]) < 0
    return given if is_shorter else found


def history_until(end: Step, stopper: Stopper) -> list[Step]:
    """Return the improvements, ending in the final length, not the search's rounding of it."""
    *earlier, last = stopper.history or [end._replace(iteration=0)]
    longer = (step for step in earlier if step.length > end.length)
    return [*longer, last._replace(length=end.length)]
