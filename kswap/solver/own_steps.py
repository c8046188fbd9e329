"""A user's own start, kick or acceptance rule, between their rows and the core's cities."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from kswap.core.compiling.structs import Ints
from kswap.core.control.progress import Measured
from kswap.core.problem import Problem
from kswap.reduction.reduced import Reduced
from kswap.solver.own_solver import Function, blame, checked_cycle
from kswap.system.stopper import Stopper


def _timed(step: Callable[..., Any]) -> Callable[..., Any]:
    """Add a step's time to the user's share of the run, with that of passing the tours."""

    @wraps(step)
    def timed(steps: "OwnSteps", *arguments: Any) -> Any:
        began = steps.stopper.seconds
        answer = step(steps, *arguments)
        steps.stopper.own_seconds += steps.stopper.seconds - began
        return answer

    return timed


class OwnSteps:
    def __init__(self, reduced: Reduced, problem: Problem, seed: int, stopper: Stopper) -> None:
        self._reduced, self._problem, self.stopper = reduced, problem, stopper
        self._instance = reduced.instance.read_only()
        self._random = np.random.default_rng(seed)
        self._random_for_rule = self._random.spawn(1)[0]  # so that a rule changes no kick
        self._current: tuple[Ints, np.ndarray] | None = None

    @_timed
    def start(self, function: Function) -> Ints:
        return self._cities(function, function(self._instance, self._random))

    @_timed
    def kick(self, function: Function, current: Ints) -> Ints:
        instance, route = self._instance, self._reduced.route
        if self._current is None or self._current[0] is not current:
            self._current = current, route.present(self._problem.row_of_city[current])
        return self._cities(function, function(self._current[1].copy(), instance, self._random))

    @_timed
    def accept(self, function: Function, candidate: Measured, current: Measured) -> bool:
        new, old = self._reduced.real_length(*candidate), self._reduced.real_length(*current)
        # The search compares rounded distances, and a rule must see the order that it sees.
        if candidate[0] == current[0]:
            new = old
        elif new == old or (new < old) != (candidate[0] < current[0]):
            new = math.nextafter(old, (candidate[0] - current[0]) * math.inf)
        stopper = self.stopper
        best = min(old, stopper.history[-1].length) if stopper.history else old
        answer = function(new, old, best, stopper.progress, self._random_for_rule)
        if answer is None or np.ndim(answer):
            raise blame(function, f"must return true or false, not {answer!r:.40}")
        return bool(answer)

    def _cities(self, function: Function, tour: object) -> Ints:
        return self._problem.city_of_row.take(checked_cycle(function, tour, self._reduced.route))
