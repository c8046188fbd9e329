"""Find what each stop adds to all the legs that leave it or arrive there, such as a service time.

Such prices lengthen all tours alike, but they hide which legs are short. Each step here works only
on differences in which they cancel. So two matrices that differ by prices alone become the same
matrix, and if they hold whole numbers, they get the same tour.

1. Medians over a sample of stops give rough prices.
2. Balancing, much as in Sinkhorn's method, makes the short legs at every stop cost zero on average.
3. Lifting gives the legs their lengths back, since the search takes its scale from those.
"""

from typing import NamedTuple

import numpy as np

from kswap.core.compiling.structs import Bytes, Floats
from kswap.core.geometry.cheapest_legs import CheapestLegs, cheapest_legs

FEWEST_PRICED = 16  # stops; with fewer, nearly every leg is a candidate anyway
_SAMPLE = 48  # stops
_LISTED, _SHORT = 12, 6  # legs at each stop: those kept between scans, and those that are balanced
_MOST_SCANS, _SWEEPS = 8, 4  # of the whole matrix, and of the lists after each
_LEVELLING_SWEEPS, _DAMPING = 40, 0.9
_SETTLED = 0.5  # of the spread of a stop's listed legs: a change in price that needs no new scan
# In spreads. Among points in a plane, the lift that makes a stop a free detour measures about 0.7.
_MOST_USUAL_LIFT, _MOST_LIFT = 1.5, 4.0
_LEAST_LEG = 0.1  # in spreads: what a stop's cheapest leg costs, where costs are unlike distances


class Prices(NamedTuple):
    leaving: Floats
    arriving: Floats


def no_prices(n: int) -> Prices:
    return Prices(np.zeros(n), np.zeros(n))


def find_prices(costs: Floats, is_two_way: bool, is_whole: bool, stop: Bytes) -> Prices:
    """Return the prices to take off. They are whole if the costs are, and equal if two-way.

    A missing leg is infinite. If `stop` is raised, the prices are rougher.
    """
    with np.errstate(invalid="ignore", over="ignore"):
        balance = _Balance(costs, is_two_way, is_whole)
        for _ in range(_MOST_SCANS):
            if not balance.scan(stop) or balance.sweep() <= _SETTLED:
                break
        balance.lift()
    return Prices(balance.leaving, balance.arriving)


class _Balance:
    """The prices so far, and the cheapest legs under them."""

    def __init__(self, costs: Floats, is_two_way: bool, is_whole: bool) -> None:
        self._costs, self._is_two_way, self._is_whole = costs, is_two_way, is_whole
        self._stops = np.arange(len(costs))[:, None]
        self._legs: CheapestLegs | None = None
        sample = np.arange(0, len(costs), 1 + len(costs) // _SAMPLE)
        self.arriving = _rough_prices(costs[sample], sample)
        self.leaving = _rough_prices(costs[:, sample].T, sample)
        shared = _median(self._reduced(sample[:, None], sample).ravel())
        self.leaving += self._half(shared) if is_two_way else shared
        self.arriving += self._half(shared) if is_two_way else 0.0

    def scan(self, stop: Bytes) -> bool:
        """List the cheapest legs anew, and return whether there was time to."""
        prices = self.leaving, self.arriving
        legs = cheapest_legs(self._costs, *prices, _LISTED, self._is_two_way, stop)
        if not stop[0]:
            self._legs = legs
        return not stop[0]

    def sweep(self) -> float:
        """Balance the listed legs, and return how far that moved the prices, in spreads."""
        before = self.leaving.copy(), self.arriving.copy()
        for _ in range(_SWEEPS):
            out, into = self._listed_costs()
            self.leaving += self._half(out[:, :_SHORT].mean(axis=1))
            self.arriving += self._half(into[:, :_SHORT].mean(axis=1))
        assert self._legs is not None
        # A list is outdated as far as the prices at its far ends have moved apart.
        moves = (
            (self.arriving - before[1])[self._legs.heads],
            (self.leaving - before[0])[self._legs.tails],
        )
        apart = np.ptp(moves[0], axis=1) + np.ptp(moves[1], axis=1)
        return _in_spreads(apart / 2, self._spreads())

    def lift(self) -> None:
        """Lower the prices until the legs look like distances again.

        Among points, a stop lies nearly on the way between some two of its neighbours. So it is
        lifted until the cheapest detour over it is free, which restores the true distances. Other
        costs have no such detours, and there all stops are lifted alike.
        """
        if self._legs is None:
            return
        spreads, lifts = self._spreads(), -self._cheapest_detours(self._legs)
        if _in_spreads(lifts, spreads) <= _MOST_USUAL_LIFT:
            lifts = np.fmin(lifts, _MOST_LIFT * spreads)
            if not self._is_two_way:
                self._level(self._legs.heads[:, :_SHORT], spreads)
        else:
            lifts[:] = _LEAST_LEG * _median(spreads) - _median(self._listed_costs()[0][:, 0])
        self.leaving += self._half(-lifts)
        self.arriving += self._half(-lifts)

    def _level(self, heads: np.ndarray, spreads: Floats) -> None:
        """Move price between leaving and arriving, until short legs equal their ways back."""
        excess = self._reduced(self._stops, heads) - self._reduced(heads, self._stops)
        counts = np.abs(excess) <= _MOST_LIFT * spreads[:, None]
        weights = counts / np.maximum(1, counts.sum(axis=1, keepdims=True))
        climbs, heights = np.where(counts, excess / 2, 0.0), np.zeros(len(heads))
        for _ in range(_LEVELLING_SWEEPS):
            heights += _DAMPING * ((climbs + heights[heads] - heights[:, None]) * weights).sum(
                axis=1
            )
        self.leaving += self._half(2 * heights)
        self.arriving -= self._half(2 * heights)

    def _cheapest_detours(self, legs: CheapestLegs) -> Floats:
        """Return the least that each stop adds between two of its near neighbours."""
        heads, least = legs.heads[:, : _SHORT + 2], np.full(len(self._costs), np.nan)
        onward = self._reduced(self._stops, heads)
        for tails in legs.tails.T[: _SHORT + 2, :, None]:
            detours = self._reduced(tails, self._stops) + onward - self._reduced(tails, heads)
            least = np.fmin(least, np.fmin.reduce(detours, axis=1))
        return least

    def _listed_costs(self) -> tuple[Floats, Floats]:
        """Return the costs of the listed legs out of each stop, and into it, each row rising."""
        assert self._legs is not None
        out = np.sort(self._reduced(self._stops, self._legs.heads))
        if self._is_two_way:
            return out, out
        return out, np.sort(self._reduced(self._legs.tails, self._stops))

    def _spreads(self) -> Floats:
        out, into = self._listed_costs()
        return (np.ptp(out, axis=1) + np.ptp(into, axis=1)) / 2

    def _reduced(self, tails: np.ndarray, heads: np.ndarray) -> Floats:
        """Return the costs of legs less their prices, with NaN where there is no leg."""
        costs = self._costs[tails, heads] - (self.leaving[tails] + self.arriving[heads])
        return np.where((tails != heads) & np.isfinite(costs), costs, np.nan)

    def _half(self, amounts: Floats) -> Floats:
        """Return the share of one end of a leg, which is zero where the amount is unknown."""
        halves = np.where(np.isfinite(amounts), amounts / 2, 0.0)
        return np.floor(halves + 0.5) if self._is_whole else halves


def _rough_prices(rows: Floats, sample: np.ndarray) -> Floats:
    """Return a price for each column, from some stops' rows (as in Tukey's median polish)."""
    rows = np.where(np.isfinite(rows), rows, np.nan)
    rows[np.arange(len(sample)), sample] = np.nan
    fullest = rows[np.isnan(rows).sum(axis=1).argmin()]
    offsets = _median((rows - fullest)[:, sample])
    return _median((rows - offsets[:, None]).T)


def _median(values: Floats) -> Floats:
    """Return the lower median along the last axis, without NaNs. That of no values is zero."""
    values = np.sort(values)
    middle = np.maximum(np.count_nonzero(~np.isnan(values), axis=-1, keepdims=True) - 1, 0) // 2
    return np.nan_to_num(np.take_along_axis(values, middle, -1)[..., 0])


def _in_spreads(amounts: Floats, spreads: Floats) -> float:
    """Return the median stop's amount, as a multiple of the spread of its listed legs."""
    return float(_median(amounts / np.where(spreads > 0, spreads, np.nan)))
