"""Order strokes: reduce them to cities, solve those, and restore the strokes."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from kswap.errors import InputError
from kswap.model.checks import as_tour
from kswap.objects.instance import Instance, as_instance
from kswap.objects.result import Result
from kswap.reduction.strokes import StrokeCities, with_fewest_turns
from kswap.solver.request import Arguments, check_limits
from kswap.system.stopper import Step, Stopper, reaches

_LEAST_SECONDS = 1e-6


def solve_strokes(
    solve: Callable[[Instance, Arguments, Stopper], Result], strokes: Instance, asked: Arguments
) -> Result:
    """A path's given first or last stroke may be drawn either way, so each way gets a solve."""
    check_limits(asked)
    if callable(asked.kick):
        raise InputError("a kick of your own cannot be used on strokes")
    first, last = (None if s is None else strokes.row_of(s) for s in (asked.start, asked.end))
    is_open = bool(asked.open) or last is not None
    if first is not None and first == last and strokes.n > 1:
        raise InputError("a path cannot start and end in one stroke; for a round trip, give no end")
    tour = None if asked.initial_tour is None else as_tour(asked.initial_tour, strokes.n)

    clock = Stopper(asked.time_limit)
    reduction = StrokeCities(strokes)
    cities = as_instance(reduction.cities)
    ways = list(
        product(reduction.ends_of(first), reduction.ends_of(last if strokes.n > 1 else None))
    )
    ways = ways if is_open else ways[:1]
    spent, tries = clock.seconds, _Tries(strokes, reduction, asked.callback)
    for number, (first_city, last_city) in enumerate(ways):
        tries.seconds = spent + sum(result.seconds for result in tries.results)
        share = (clock.time_limit - tries.seconds) / (len(ways) - number)
        ends = (first_city, last_city) if is_open else (None, None)
        for_cities = replace(
            asked,
            time_limit=None if asked.time_limit is None else max(share, _LEAST_SECONDS),
            target=None if asked.target is None else asked.target + reduction.drawn_length,
            open=is_open,
            start=first_city,
            end=last_city,
            initial_tour=None if tour is None else reduction.tour_of_cities(tour, is_open, *ends),
        )
        result = solve(cities, for_cities, Stopper(callback=tries.tell if asked.callback else None))
        tries.add(result, may_reverse=not is_open or (first is None and last is None))
        tour = tries.best().tour
        has_reached = asked.target is not None and reaches(tries.best().length, asked.target)
        if result.interrupted or tries.is_cancelled or has_reached:
            break
    return tries.summary(is_complete=len(tries.results) == len(ways))


class _Tries:
    """The solves so far, as results on the strokes, with one history for them all."""

    def __init__(
        self, strokes: Instance, reduction: StrokeCities, callback: Callable[[Step], object] | None
    ) -> None:
        self._strokes, self._reduction, self._callback = strokes, reduction, callback
        self.results: list[Result] = []
        self.seconds = 0.0  # before the current solve
        self.is_cancelled = False
        self._history: list[Step] = []

    def tell(self, step: Step) -> bool:
        self.is_cancelled |= bool(self._callback and self._callback(self._restored(step)))
        return self.is_cancelled

    def add(self, result: Result, may_reverse: bool) -> None:
        tour, turns = self._reduction.tour_of_strokes(result.tour)
        if turns.any():
            tour, turns = with_fewest_turns(self._strokes, tour, turns, result.open, may_reverse)
        length = self._strokes.tour_length(tour, open=result.open, reversed=turns)
        self._history += map(self._restored, result.history)
        bound = result.lower_bound
        if bound is not None:  # no travel is negative, and an exact answer stays exact
            bound = (
                length if bound == result.length else max(0.0, bound - self._reduction.drawn_length)
            )
        self.results.append(
            replace(
                result,
                instance=self._strokes,
                tour=tour,
                reversed=turns,
                length=length,
                lower_bound=bound,
            )
        )

    def best(self) -> Result:
        return min(self.results, key=lambda result: result.length)

    def summary(self, is_complete: bool) -> Result:
        best, last = self.best(), self.results[-1]
        bounds = [result.lower_bound for result in self.results if result.lower_bound is not None]
        bound = (min(bounds) if is_complete else 0.0) if bounds else None
        is_beaten = [r.is_optimal or (r.lower_bound or 0.0) >= best.length for r in self.results]
        lengths = np.array([step.length for step in self._history])
        is_better = lengths < np.minimum.accumulate(np.append(math.inf, lengths[:-1]))
        *earlier, final = (
            step for step, keep in zip(self._history, is_better, strict=True) if keep
        )
        return replace(
            best,
            seconds=self.seconds + last.seconds,
            iterations=sum(result.iterations for result in self.results),
            interrupted=last.interrupted,
            history=[
                *(s for s in earlier if s.length > best.length),
                final._replace(length=best.length),
            ],
            lower_bound=bound,
            is_optimal=bound is not None and is_complete and all(is_beaten),
        )

    def _restored(self, step: Step) -> Step:
        travel = max(0.0, step.length - self._reduction.drawn_length)
        return Step(
            iteration=step.iteration + sum(result.iterations for result in self.results),
            seconds=step.seconds + self.seconds,
            length=min([travel, *(result.length for result in self.results)]),
        )
