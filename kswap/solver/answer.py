"""Turn the closed tour that was found into the user's result, measured on their own distances."""

import math
from collections.abc import Iterator

from kswap.bounds.best_known import slack
from kswap.model.instance import InstanceData
from kswap.model.route import Rows
from kswap.objects.result import Result
from kswap.reduction.missing_legs import check_found
from kswap.solver.request import Outcome, Request
from kswap.system.stopper import Step, Stopper

_NO_TIME = (
    "there was no time to improve the first tour fully, so it may be 10 to 25% too long. "
    "Allow a longer time limit."
)
_STOPPED_AT_ONCE = (
    "the search was stopped before it had got past its first tour, so this one may be 10 to 25% "
    "too long."
)


def restore(request: Request, outcome: Outcome, stopper: Stopper) -> Result:
    instance, route = request.instance, request.route
    tour = route.present(outcome.cycle)
    if request.initial is not None:  # the search has compared only rounded distances
        tour = _shorter(instance, route.present(request.initial), tour, route.is_open)
    check_found(instance, route, tour, outcome.is_exact)
    length = instance.tour_length(tour, open=route.is_open)
    bound = length if outcome.is_exact else outcome.lower_bound
    return Result(
        instance=instance,
        tour=tour,
        length=length,
        history=_ending_at(length, stopper),
        seconds=stopper.seconds,
        iterations=min(stopper.done, stopper.iterations),
        seed=request.job.seed,
        open=route.is_open,
        interrupted=stopper.is_interrupted,
        lower_bound=bound,
        is_optimal=bound is not None and length - bound <= slack(instance, tour, route.is_open),
    )


def warnings_on(request: Request, outcome: Outcome, stopper: Stopper, tour: Rows) -> Iterator[str]:
    if not outcome.has_descended and stopper.is_cancelled:
        yield _STOPPED_AT_ONCE
    elif not outcome.has_descended and request.job.time_limit:
        yield _NO_TIME
    if outcome.remark and not stopper.is_cancelled:
        yield outcome.remark
    yield from request.instance.tour_notes(tour, request.route.is_open)


def _shorter(instance: InstanceData, given: Rows, found: Rows, is_open: bool) -> Rows:
    """Compare exactly, even where both lengths round to the same float."""
    legs, others = instance.legs(given, is_open), instance.legs(found, is_open)
    is_shorter = math.inf not in legs and math.fsum([*legs.tolist(), *(-others).tolist()]) < 0
    return given if is_shorter else found


def _ending_at(length: float, stopper: Stopper) -> list[Step]:
    """The history's own last length is the same but for rounding."""
    *earlier, last = stopper.history or [Step(0, stopper.seconds, length)]
    return [*(step for step in earlier if step.length > length), last._replace(length=length)]
