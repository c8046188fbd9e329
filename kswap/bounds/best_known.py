"""The best tour and the best lower bound so far."""

import math
from fractions import Fraction

import numpy as np

from kswap.bounds.lowering import shared_part
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows, tour_fault
from kswap.system.stopper import Stopper

TOLERANCE = 1e-7  # of a tour's length: how near a bound on real distances must come to prove it


def slack(instance: InstanceData, tour: Rows, is_open: bool) -> float:
    """Return how far below a tour's length a bound may lie, and still prove it."""
    if instance.is_integral:
        return 0.0
    legs = instance.legs(tour, is_open)
    size = float(np.abs(legs).sum())
    return TOLERANCE * (size - shared_part(instance, legs, is_open)[1]) + 4 * math.ulp(size)


class BestKnown:
    def __init__(
        self,
        instance: InstanceData,
        route: Route,
        cycle: Rows,
        stopper: Stopper,
        is_real: bool = True,
    ) -> None:
        """Only the lengths on a user's real costs go into the history."""
        self._is_real = is_real
        self.instance, self.route, self.stopper = instance, route, stopper
        self.cycle, self.length, self.bound = cycle, math.inf, -math.inf
        self.size = 0.0  # the length, if no leg counted as negative
        self.obstacle = ""  # why no more time would bring a proof
        self._slack = 0.0
        self.offer_tour(cycle)

    @property
    def is_over(self) -> bool:
        return self.is_optimal or not self.stopper.seconds_left()

    @property
    def is_optimal(self) -> bool:
        return self.length - self.bound <= self._slack

    def is_closed_by(self, bound: float) -> bool:
        """Say whether a bound on some tours shows that none of them is shorter."""
        return (
            bound > self.length - 1
            if self.instance.is_integral
            else bound >= self.length - self._slack
        )

    def offer_tour(self, cycle: Rows) -> None:
        instance, tour, is_open = self.instance, self.route.present(cycle), self.route.is_open
        length = instance.tour_length(tour, open=is_open)
        if length < self.length and not tour_fault(instance, tour, is_open):
            if self._is_real and self.length < math.inf:  # the search has noted the first
                self.stopper.note(length)
            self.cycle, self.length = cycle, length
            self._slack = slack(instance, tour, is_open)
            self.size = float(np.abs(instance.legs(tour, is_open)).sum())

    def offer_bound(self, bound: float | Fraction) -> None:
        """Take a bound whose own rounding errors have been taken off."""
        if math.isfinite(bound):
            self.bound = max(
                self.bound, math.ceil(bound) if self.instance.is_integral else float(bound)
            )
