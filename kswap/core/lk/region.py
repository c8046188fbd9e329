"""What one thread searches: the whole problem, or a stretch of the tour as a problem of its own."""

import time
from dataclasses import dataclass

import numpy as np

from kswap.core.candidates import new_candidates
from kswap.core.distances import Metric
from kswap.core.kicks import new_kicker
from kswap.core.lk.anneal import JOURNAL, Annealer, advance
from kswap.core.lk.chain import new_chain
from kswap.core.lk.crossover import merge
from kswap.core.rng import seeded
from kswap.core.structs import Bytes, Floats, Ints, Longs, ints, longs
from kswap.core.tour import load, new_tour, store

_ARRAY_UP_TO = 1200  # cities
_KICKS_PER_SLICE = 20
WALK = (50,)
FRESH = 0


@dataclass(frozen=True)
class Effort:
    """One cooling. It ends at the first of its limits."""

    kicks: int
    seconds: float
    temperature: float
    kick_sizes: tuple[int, ...]
    seed: int


@dataclass(frozen=True)
class Region:
    metric: Metric
    candidates: Ints  # (n, width); a city stands in for its candidates outside the region
    reach: Longs  # the distances to them
    penalty: Floats
    fixed: Ints

    def stretch(self, cities: Ints, position: Ints) -> "Region":
        """Cut out consecutive cities of a tour. A fixed edge from last to first holds the ends."""
        size, start, whole = len(cities), position[cities[0]], self.metric
        own = np.arange(size, dtype=np.int32)[:, None]
        candidates = position[self.candidates[cities]] - start
        fixed = position[self.fixed] - start
        fixed = fixed[((fixed >= 0) & (fixed < size)).all(axis=1)]
        metric = Metric(
            kind=whole.kind, n=size, axes=whole.axes, radius=whole.radius, matrix=longs(0),
            points=whole.points.reshape(whole.n, -1)[cities].ravel(),
        )  # fmt: skip
        return Region(
            metric,
            np.where((candidates >= 0) & (candidates < size), candidates, own),
            self.reach[cities],
            self.penalty[cities],
            np.vstack([fixed, np.array([[0, size - 1]], np.int32)]),
        )

    def improve(self, order: Ints, look_at: Ints, effort: Effort, stop: Bytes) -> tuple[Ints, int]:
        """Descend from some cities, then anneal. Return a tour no longer, and the kicks made."""
        began, n = time.perf_counter(), self.metric.n
        tour = new_tour(self.metric, self.fixed, n <= _ARRAY_UP_TO, JOURNAL)
        load(tour, order, ints(n))
        lists, everyone = new_candidates(self.candidates), np.arange(n, dtype=np.int32)
        # Fixed edges may leave too few to cut.
        sizes = [min(size, n - len(self.fixed)) for size in effort.kick_sizes]
        state = Annealer(
            tour=tour, chain=new_chain(tour, lists, self.reach.ravel(), self.penalty),
            kicker=new_kicker(seeded(effort.seed), lists, everyone, sizes, 1),
            queue=ints(n), queued=np.zeros(n, np.uint8), kept=ints(2 * n), stop=stop, fresh=FRESH,
        )  # fmt: skip
        advance(state, look_at, 0, 0.0)
        state.kept[:] = tour.neighbor
        best, current, done, nobody = ints(n), ints(n), 0, ints(0)
        store(tour, best)
        while min(sizes) >= 2 and not stop[0] and done < effort.kicks:
            spent = max(done / effort.kicks, (time.perf_counter() - began) / effort.seconds)
            if spent >= 1:
                break
            state.kicker.walk = WALK[done // _KICKS_PER_SLICE % len(WALK)]
            kicks = min(_KICKS_PER_SLICE, effort.kicks - done)
            done += advance(state, nobody, kicks, effort.temperature * (1 - spent))
        if not done:
            return best, 0
        store(tour, current)
        return merge(self.metric, best, current), done
