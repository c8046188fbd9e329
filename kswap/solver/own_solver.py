"""Run a user's own solver, which returns one tour or yields many. Each tour is checked."""

import inspect
import math
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.model.checks import as_tour
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows
from kswap.settings import Job
from kswap.solver.answer import Outcome
from kswap.system.processor import cpu_seconds_of_children
from kswap.system.stopper import Stopper

Function = Callable[..., Any]
_SECONDS_BETWEEN_COUNTS = 0.05  # of the children's time, which takes milliseconds to find


def run_own_solver(
    function: Function, instance: InstanceData, route: Route, job: Job, stopper: Stopper
) -> Outcome:
    """Return its best tour. Each that it yields is an iteration, and only the first may be late."""
    clock, best, shortest = stopper.clock, None, math.inf
    with clock.paused():
        random, children = np.random.default_rng(job.seed), _Children(stopper)
        given = instance.read_only()
    with clock.enclosing():
        answer = function(given, random, job.time_limit)
        with closing(_tours_in(answer)) as tours:
            for tour in tours:
                with clock.paused():
                    children.count(if_due=True)
                    if best is not None and not stopper.seconds_left():
                        break
                    cycle = checked_cycle(function, tour, route).copy()  # the solver may change it
                    length = instance.tour_length(route.present(cycle))
                if best is None or length < shortest:
                    best, shortest = cycle, length
                stopper.done += inspect.isgenerator(answer)
                stopper.note(length)
                if not (stopper.iterations_left() and stopper.seconds_left()):
                    break
    if best is None:
        raise blame(function, "yielded no tour")
    with clock.paused():
        children.count()
    return Outcome(cycle=best)


class _Children:
    """Adds the processor time of the processes that a solver starts to the run's clock."""

    def __init__(self, stopper: Stopper) -> None:
        self._stopper, self._counted, self._due = stopper, cpu_seconds_of_children(), 0.0

    def count(self, if_due: bool = False) -> None:
        """`if_due` counts only now and then, and only where the limit depends on it."""
        clock = self._stopper.clock
        if if_due and not (self._stopper.counts_cpu and clock.now().wall >= self._due):
            return
        seconds = max(self._counted, cpu_seconds_of_children())
        clock.add_cpu(seconds - self._counted)
        self._counted, self._due = seconds, clock.now().wall + _SECONDS_BETWEEN_COUNTS


def _tours_in(answer: Any) -> Generator[Any, None, None]:
    """Yield a solver's tours. A generator may also end by returning one."""
    last = (yield from answer) if inspect.isgenerator(answer) else answer
    if last is not None or not inspect.isgenerator(answer):
        yield last


def checked_cycle(function: Function, tour: Any, route: Route) -> Rows:
    """Return a function's tour as a closed one, or blame the function."""
    try:
        return route.close(as_tour(tour, route.n))
    except InputError as error:
        raise blame(function, f"returned a bad tour: {error}") from None


def blame(function: Function, problem: str) -> InputError:
    """Return an error that names a user's function, and where it stands."""
    function = inspect.unwrap(getattr(function, "func", function))  # it may be a partial
    code, name = getattr(function, "__code__", None), getattr(function, "__name__", "it")
    where = f"{code.co_filename}, line {code.co_firstlineno}: " if code else ""
    return InputError(f"{where}{name} {problem}")
