"""What shape the answer must have, expressed as a closed tour with fixed edges.

An open path gets one more city, the hub, at distance zero from all. A fixed edge ties each given
end to it. With both ends given, one fixed edge between them does, and there is no hub.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kswap.errors import InputError
from kswap.model.checks import check_fixed_edges
from kswap.model.instance import InstanceData

Rows = NDArray[np.int64]


@dataclass(frozen=True)
class Route:
    n: int  # without the hub
    fixed_edges: NDArray[np.int32]
    is_open: bool = False
    start: int | None = None
    end: int | None = None
    is_directed: bool = False  # then each fixed edge leads from its first city to its second

    @property
    def has_hub(self) -> bool:
        return self.is_open and (self.start is None or self.end is None)

    @property
    def free_edges(self) -> int:
        return self.n + self.has_hub - len(self.fixed_edges)

    def kick_problem(self, kick: int, name: str) -> str | None:
        largest = min(self.n // 2, self.free_edges)
        if kick <= largest:
            return None
        return f"a kick of {kick} is too large for {name}; the largest that fits is {largest}"

    def on(self, instance: InstanceData) -> "Route":
        """Plan the same route on other costs for the same cities."""
        return plan_route(instance, self.is_open, self.start, self.end)

    def close(self, tour: Rows) -> Rows:
        """Turn a user's tour into the closed one to start from, moving the given ends there."""
        if self.is_open and self.start is not None:
            if tour[-1] == self.start and not self.is_directed:
                tour = tour[::-1]
            tour = np.roll(tour, -int(np.argmax(tour == self.start)))
        if self.end is not None:
            at = int(np.argmax(tour == self.end))
            if not self.is_directed:
                tour = np.concatenate([tour[:at], tour[at:][::-1]])
            elif self.start is None:
                tour = np.roll(tour, -1 - at)
            else:
                tour = np.append(np.delete(tour, at), self.end)
        cycle = np.append(tour, self.n) if self.has_hub else tour
        if not holds_edges(cycle, self.fixed_edges, self.is_directed):
            raise InputError("the tour lacks one of the instance's fixed edges")
        return cycle

    def present(self, cycle: NDArray[np.integer]) -> Rows:
        """Turn a closed tour into the answer."""
        first = self.n if self.has_hub else self.start or 0
        at = (cycle == first).argmax()
        tour = np.concatenate([cycle[at:], cycle[:at]], dtype=np.int64)
        if self.has_hub:
            tour = tour[1:]
            return tour[::-1].copy() if self.start == tour[-1] or self.end == tour[0] else tour
        if self.end is not None and tour[-1] != self.end:
            tour[1:] = tour[:0:-1].copy()
        return tour


def plan_route(
    instance: InstanceData, is_open: bool = False, start: int | None = None, end: int | None = None
) -> Route:
    n, is_open = instance.n, is_open or end is not None
    ends = [city for city in (start, end) if city is not None] if is_open else []
    if n == 1:
        return Route(n, instance.fixed_edges, is_open)
    if len(ends) == 2 and start == end:
        raise InputError("a path cannot start and end in one city; for a round trip, give no end")
    fixed, is_directed = instance.fixed_edges, instance.is_directed
    if is_open:
        # Check with a hub in every case, so that a fixed edge between the ends counts as a loop.
        pairs = [(n, start) if is_directed else (start, n), (end, n)]
        ties = np.array([pair for pair in pairs if None not in pair], np.int32).reshape(-1, 2)
        labels = [*instance.labels, "at the path's end"] if len(fixed) else range(n + 1)
        problem = "no such path holds the fixed edges"
        check_fixed_edges(np.vstack([fixed, ties]), labels, problem, is_directed)
        closing = np.array([ends[::-1] if is_directed else ends], np.int32)
        fixed = np.vstack([fixed, closing if len(ends) == 2 else ties])
    return Route(n, fixed, is_open, start, end, is_directed)


def holds_edges(
    cycle: NDArray[np.integer], edges: NDArray[np.int32], is_directed: bool, is_open: bool = False
) -> bool:
    if not len(edges):
        return True
    a, b = np.argsort(cycle)[edges].T
    steps = b - a if is_open else (b - a) % len(cycle)
    back = 1 if is_directed else -1 if is_open else len(cycle) - 1
    return bool(np.isin(steps, (1, back)).all())


def tour_fault(instance: InstanceData, tour: Rows, is_open: bool = False) -> str | None:
    """Say why a tour of all the cities is still no answer, if it is none."""
    if not holds_edges(tour, instance.fixed_edges, instance.is_directed, is_open):
        return f"lacks one of the fixed edges of {instance.name}"
    for at in (
        np.flatnonzero(instance.legs(tour, is_open) == np.inf) if instance.missing_legs else ()
    ):
        a, b = (instance.labels[row] for row in (tour[at], tour[(at + 1) % len(tour)]))
        return f"goes from {a} to {b}, where there is no leg. To pass other stops, see --revisit."
    return None


def better_way_round(instance: InstanceData, route: Route, cycle: Rows) -> Rows:
    """Give a cycle that was found on two-way costs the direction that suits the real ones."""
    if not route.is_directed:
        return cycle
    ways = [way for way in (cycle, cycle[::-1]) if holds_edges(way, route.fixed_edges, True)]
    return min(ways, key=lambda way: instance.tour_length(route.present(way), open=route.is_open))
