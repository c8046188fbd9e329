"""What one thread searches: the whole problem, or a stretch of the tour as a problem of its own."""

import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kswap.core.compiling.structs import Bytes, Floats, Ints, Longs, ints
from kswap.core.control.rng import seeded
from kswap.core.geometry.candidates import Candidates, new_candidates
from kswap.core.geometry.distances import Metric, among, lengths_between, lengths_to, predecessors
from kswap.core.lk_eax.annealing.anneal import JOURNAL, Annealer, advance
from kswap.core.lk_eax.annealing.partition_crossover import merge
from kswap.core.lk_eax.candidates.alpha_nearness import Support
from kswap.core.lk_eax.lin_kernighan.moves import new_chain
from kswap.core.lk_eax.tuning import Tuning
from kswap.core.tours.kicks import new_kicker
from kswap.core.tours.tour import ARRAY_UP_TO, Tour, load, new_tour, store

_DWARFING = 100.0  # times the median edge
_KICKS_PER_SLICE = 20  # between two looks at the clock


@dataclass
class Cooling:
    """Kicks at a temperature that falls to zero. It ends at the first of its limits."""

    kicks: int
    seconds: float
    temperature: float
    kick_sizes: tuple[int, ...]
    seed: int
    done: int = 0


@dataclass(frozen=True)
class Region:
    metric: Metric
    candidates: Ints  # (n, width); a city stands in for its candidates outside the region
    distances: Longs  # to them
    penalty: Floats  # by city, from the subgradient ascent
    penalised: Floats  # each candidate's distance plus its penalty; the lists rise by it
    fixed: Ints
    tuning: Tuning
    support: Support | None = None

    def stretch(self, cities: Ints, position: Ints) -> "Region":
        """Cut out consecutive cities of a tour. A fixed edge from last to first holds the ends."""
        size, start = len(cities), position[cities[0]]
        own = np.arange(size, dtype=np.int32)[:, None]
        candidates = position[self.candidates[cities]] - start
        fixed = position[self.fixed] - start
        fixed = fixed[((fixed >= 0) & (fixed < size)).all(axis=1)]
        return Region(
            metric=among(self.metric, cities),
            candidates=np.where((candidates >= 0) & (candidates < size), candidates, own),
            distances=self.distances[cities],
            penalty=self.penalty[cities],
            penalised=self.penalised[cities],
            fixed=np.vstack([fixed, np.array([[0, size - 1]], np.int32)]),
            tuning=self.tuning,
        )

    def tour(self, order: Ints, journal: int = 0) -> Tour:
        tour = new_tour(self.metric, self.fixed, self.metric.n <= ARRAY_UP_TO, journal)
        load(tour, order, ints(self.metric.n))
        return tour

    def descended(
        self,
        order: Ints,
        stop: Bytes,
        look_at: Ints | None = None,
        rough_for: float | None = None,
    ) -> Tour:
        """Improve a tour from some cities, or from all, until no chain gains.

        `rough_for` asks for a rough descent, and is the length of a usual edge.
        """
        state = self.annealer(order, (), 0, stop)
        if rough_for is not None:
            chain, tuning = state.chain, self.tuning.descent
            chain.shallowest, chain.pull = tuning.shallowest, tuning.pull
            chain.length_per_level = rough_for / tuning.levels_per_usual_edge
        advance(state, self._everyone if look_at is None else look_at, 0, 0.0)
        return state.tour

    def usual_edge(self, order: Ints) -> float:
        """Return the mean edge, but for the few that dwarf all others, as to a far-off city."""
        legs = np.abs(lengths_between(self.metric, order, predecessors(order)))
        positive = np.sort(legs[legs > 0])
        if not len(positive):
            return 0.0
        return float(np.minimum(legs, _DWARFING * positive[len(positive) // 2]).mean())

    @cached_property
    def _lists(self) -> Candidates:
        return new_candidates(self.candidates)

    @cached_property
    def _everyone(self) -> Ints:
        return np.arange(self.metric.n, dtype=np.int32)

    def anneal(self, order: Ints, cooling: Cooling, stop: Bytes) -> Ints:
        """Return a tour that is no longer: the best parts of the given one and the cooled one."""
        began, tuning = time.perf_counter(), self.tuning.annealing
        state = self.annealer(order, cooling.kick_sizes, cooling.seed, stop)
        if state.kicker.sizes.min() < 2:
            cooling.done = cooling.kicks
            return order
        state.kicker.walk, state.draws = tuning.walk, tuning.draws
        while True:
            kicks = min(_KICKS_PER_SLICE, cooling.kicks - cooling.done)
            time_spent = (time.perf_counter() - began) / cooling.seconds
            if not kicks or time_spent >= 1 or stop[0]:
                break
            temperature = cooling.temperature * (1 - max(cooling.done / cooling.kicks, time_spent))
            cooling.done += advance(state, ints(0), kicks, temperature)
        return merge(self.metric, order, order_of(state.tour))

    def annealer(
        self, order: Ints, kick_sizes: tuple[int, ...], seed: int, stop: Bytes
    ) -> Annealer:
        n = self.metric.n
        tour = self.tour(order, JOURNAL if kick_sizes else 0)
        lists, everyone = self._lists, self._everyone
        sizes = [min(size, n // 2, n - len(self.fixed)) for size in kick_sizes]
        return Annealer(
            tour=tour,
            chain=new_chain(
                tour, lists, self.distances.ravel(), self.penalty, self.penalised.ravel()
            ),
            kicker=new_kicker(seeded(seed), lists, everyone, sizes, walk=1),
            queue=ints(n),
            queued=np.zeros(n, np.uint8),
            kept=tour.neighbor.copy(),
            stop=stop,
        )


def new_region(
    metric: Metric, rows: Ints, fixed: Ints, tuning: Tuning, penalty: Floats | None = None
) -> Region:
    """Take a row of candidates for each city. Without penalties, each must be nearest first."""
    rows = np.ascontiguousarray(rows)
    distances = lengths_to(metric, rows)
    if penalty is None:
        return Region(
            metric, rows, distances, np.zeros(metric.n), distances.astype(float), fixed, tuning
        )
    rising = np.argsort(distances + penalty[rows], axis=1, kind="stable")
    rows, distances = np.take_along_axis(rows, rising, 1), np.take_along_axis(distances, rising, 1)
    return Region(metric, rows, distances, penalty, distances + penalty[rows], fixed, tuning)


def order_of(tour: Tour) -> Ints:
    order = ints(tour.n)
    store(tour, order)
    return order
