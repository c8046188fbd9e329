"""Run a user's own solver, which returns one tour or yields many. Each tour is checked."""

import inspect
import math
import time
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.model.checks import as_tour
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows
from kswap.settings import Job
from kswap.solver.request import Outcome
from kswap.system.processor import cpu_seconds_with_children
from kswap.system.stopper import Stopper

Function = Callable[..., Any]


def run_own_solver(
    function: Function, instance: InstanceData, route: Route, job: Job, stopper: Stopper
) -> Outcome:
    """Each yielded tour is an iteration. Only the first may come after the time limit."""
    with stopper.paused():
        random, cpu_began = np.random.default_rng(job.seed), cpu_seconds_with_children()
    stopper.target = job.target
    best, shortest = None, math.inf
    answer = function(instance, random, job.time_limit)
    with closing(_tours_in(answer)) as tours:
        for tour in tours:
            if best is not None and not stopper.seconds_left():
                break
            checks_began = time.thread_time()
            with stopper.paused():
                cycle = checked_cycle(function, tour, route).copy()  # the solver may go on with it
                length = instance.tour_length(route.present(cycle))
            cpu_began += time.thread_time() - checks_began
            if best is None or length < shortest:
                best, shortest = cycle, length
            stopper.done += inspect.isgenerator(answer)
            stopper.note(length)
            if not (stopper.iterations_left() and stopper.seconds_left()):
                break
    if best is None:
        raise blame(function, "yielded no tour")
    with stopper.paused():
        return Outcome(cycle=best, cpu_seconds=max(0.0, cpu_seconds_with_children() - cpu_began))


def _tours_in(answer: Any) -> Generator[Any, None, None]:
    """A generator may also end by returning a tour."""
    last = (yield from answer) if inspect.isgenerator(answer) else answer
    if last is not None or not inspect.isgenerator(answer):
        yield last


def checked_cycle(function: Function, tour: Any, route: Route) -> Rows:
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
