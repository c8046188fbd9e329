"""A travelling salesman problem, as plain data."""

import copy
import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kswap.errors import InputError
from kswap.model import checks, matrix
from kswap.model.metrics import DISTANCES, GLOBE_UNITS, REAL_METRICS, Floats
from kswap.model.network import Network, as_graph
from kswap.model.settling import dwarfing_notes

Turns = NDArray[np.bool_]  # by position in a tour: whether that stroke is drawn from its end


@dataclass(frozen=True)
class Table:
    """The rows of the file that an instance came from, kept for writing them out again."""

    header: list[str]
    rows: Sequence[Sequence[str]]
    separator: str = ","
    decimal: str = "."
    coordinates: tuple[int, ...] = ()  # their columns
    goes_by_row: bool = False  # the user asked for row numbers as labels
    lines: Sequence[list[Any]] = ()  # by row: all the points of a stroke, as GeoJSON has them
    crs: Any = None  # the coordinate system that GeoJSON names for those


@dataclass(frozen=True, eq=False, repr=False)
class InstanceData:
    """Cities and their distances. Users get them as a `kswap.Instance`, which adds the readers."""

    name: str
    metric: str  # a key of DISTANCES, or "matrix"
    values: Floats  # a row for each city: coordinates, or distances from it, infinite for no leg
    ids: Sequence[Any] | None = None
    fixed_edges: NDArray[np.int32] = field(default_factory=lambda: np.zeros((0, 2), np.int32))
    optimum: float | None = None
    notes: tuple[str, ...] = ()  # what the reader assumed, or found odd
    display: Floats | None = None  # where to draw the cities of a matrix
    table: Table | None = None
    description: str = ""  # how its file was understood, for the summary
    network: Network | None = None  # if the distances are those of its shortest paths
    stroke_ends: Floats | None = None  # if each row is a stroke, which starts at its `values`
    keeps_direction: bool = False  # no stroke may be drawn from its end
    frame: Any = None  # a copy of the DataFrame that it came from

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, n={self.n}, metric={self.metric!r})"

    @property
    def n(self) -> int:
        """The number of cities, or of strokes."""
        return len(self.values)

    @property
    def labels(self) -> Sequence[Any]:
        """The cities' own ids or names, or else their row numbers from 1."""
        return range(1, self.n + 1) if self.ids is None else self.ids

    @property
    def unit(self) -> str:
        """The unit of lengths: "km" on the globe, or "m" under GEOM, and otherwise "units"."""
        return GLOBE_UNITS.get(self.metric, "units")

    @property
    def is_on_globe(self) -> bool:
        return self.metric in GLOBE_UNITS

    @property
    def coordinates(self) -> Floats | None:
        """A read-only row for each city: x, y and so on, or latitude and longitude.

        It is None for a matrix. For strokes it holds their starts.
        """
        if self.metric == "matrix":
            return None
        view = self.values.view()
        view.flags.writeable = False
        return view

    def tour_length(
        self, tour: ArrayLike, *, open: bool = False, reversed: ArrayLike | None = None
    ) -> float:
        """Check that a tour visits each city once, and measure it.

        Parameters
        ----------
        tour : array of int
            Row positions, in visiting order.
        open : bool, default False
            Leave out the leg back to the start.
        reversed : array of bool, optional
            For strokes: whether the one at each position of the tour is drawn from its end.

        Returns
        -------
        float
            An int where distances are whole numbers, and infinite if the tour takes a missing
            leg. For strokes it is the travel between them.

        Raises
        ------
        InputError
            If the tour misses or repeats a city, or turns a stroke that must keep its direction.

        Examples
        --------
        >>> import kswap
        >>> kswap.Instance.from_coordinates([[0, 0], [3, 0], [3, 4]]).tour_length([0, 1, 2])
        12.0
        """
        legs = self.legs(checks.as_tour(tour, self.n), open, self._as_turns(reversed))
        if self.is_integral and (legs < np.inf).all():
            return int(legs.astype(np.int64).sum())
        return math.fsum(legs.tolist())

    @cached_property
    def survey(self) -> matrix.Survey:
        return matrix.survey(self.values)

    @cached_property
    def is_integral(self) -> bool:
        if self.metric != "matrix":
            return self.metric not in REAL_METRICS
        longest = max(self.survey.highest, -self.survey.lowest)
        return self.survey.is_whole and longest <= checks.longest_edge(self.n)

    @cached_property
    def is_directed(self) -> bool:
        """Whether some leg differs from the way back. Fixed edges then have a direction too."""
        return self.metric == "matrix" and not matrix.is_symmetric(self.values)

    @cached_property
    def is_nearly_symmetric(self) -> bool:
        """Whether it is directed only by what may be rounding, so that `evened` can stand in."""
        is_free = self.is_directed and not len(self.fixed_edges)
        return is_free and matrix.is_nearly_symmetric(self.values)

    @cached_property
    def needs_one_way_search(self) -> bool:
        """Small differences matter where the costs themselves differ little."""
        if not self.is_nearly_symmetric:
            return self.is_directed
        return bool(matrix.cheapest_legs(self.values).min() > 0.99 * self.survey.highest)

    def read_only(self) -> Self:
        """Return the same instance for a user's code, which cannot write to its arrays."""
        guarded = copy.copy(self)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                view = vars(guarded)[name] = value.view()
                view.flags.writeable = False
        return guarded

    def evened(self) -> Self:
        """Return a symmetric copy, with each leg at its cost in the upper half of the matrix."""
        values = self.values.copy()
        matrix.copy_upper_half(values)
        return replace(self, values=values)

    @property
    def has_strokes(self) -> bool:
        return self.stroke_ends is not None

    @property
    def missing_legs(self) -> int:
        return self.survey.missing if self.metric == "matrix" else 0

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that decides the length of a tour."""
        digest = hashlib.sha256(self.metric.encode())
        digest.update(np.ascontiguousarray(self.values).data)
        digest.update(self.fixed_edges.tobytes())
        if self.stroke_ends is not None:
            digest.update(self.stroke_ends.tobytes() + bytes([self.keeps_direction]))
        return digest.hexdigest()[:16]

    def as_recorded(self, fingerprint: str) -> Self | None:
        """Return the instance that a result folder means, unless that is another one.

        Up to 0.3, the readers evened a nearly symmetric matrix, and its runs were measured so.
        """
        if self.fingerprint == fingerprint:
            return self
        evened = self.evened() if self.is_nearly_symmetric else self
        return evened if evened.fingerprint == fingerprint else None

    def measured_by(self, metric: str) -> "InstanceData":
        checks.check_metric(metric)
        if metric == self.metric:
            return self
        if self.metric == "matrix" or self.is_on_globe:
            kind = "distances" if self.metric == "matrix" else "latitudes and longitudes"
            raise InputError(f"a metric is for plain coordinates, but {self.name} has {kind}")
        checks.check_points(self.values, metric, lambda row: f"city {self.labels[row]}")
        if self.has_strokes and metric == "cosine":
            raise InputError("the travel between strokes needs a distance, which cosine is not")
        return replace(
            self, metric=metric, optimum=None, description=f"{self.description}; {metric}"
        )

    def keeping_direction(self) -> "InstanceData":
        if not self.has_strokes:
            raise InputError("--keep-direction is for strokes, which --columns strokes reads")
        if self.n > checks.MOST_MATRIX_CITIES:
            raise InputError(
                f"{self.name} has {self.n:,} strokes. Keeping their direction needs a matrix, "
                f"which takes up to {checks.MOST_MATRIX_CITIES:,}. Let them turn, or split them."
            )
        return replace(self, keeps_direction=True)

    def revisiting(self) -> "InstanceData":
        """Let each leg be the shortest way over any other stops. Among points, none is shorter."""
        if self.metric != "matrix":
            return self
        network = Network(as_graph(self.values), self.labels, np.arange(self.n))
        return replace(self, values=network.shortest_legs(), network=network, optimum=None)

    def distances(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """Measure from some cities to others, or from the ends of strokes to the starts of others.

        Parameters
        ----------
        a, b : int or array of int
            Row positions, which broadcast as NumPy's arrays do.

        Returns
        -------
        array of float
            It is infinite where there is no leg.

        Raises
        ------
        InputError
            If the positions are not whole numbers.

        Examples
        --------
        >>> import kswap
        >>> kswap.Instance.from_coordinates([[0, 0], [3, 0], [3, 4]]).distances(0, [1, 2])
        array([3., 5.])
        """
        a, b = np.asarray(a), np.asarray(b)
        if a.dtype.kind not in "iu" or b.dtype.kind not in "iu":
            raise InputError("distances takes row positions, which are whole numbers")
        if self.metric == "matrix":
            return self.values[a, b]
        if self.stroke_ends is not None:
            return DISTANCES[self.metric](self.stroke_ends[a], self.values[b])
        return np.where(a == b, 0.0, DISTANCES[self.metric](self.values[a], self.values[b]))

    def legs(self, tour: NDArray[np.integer], is_open: bool, turns: Turns | None = None) -> Floats:
        if turns is None or self.stroke_ends is None:
            following = np.concatenate([tour[1:], tour[:1]])  # np.roll takes five times as long
            legs = self.distances(tour, following)
        else:
            firsts, lasts = self.drawn(tour, turns)
            legs = DISTANCES[self.metric](lasts, np.roll(firsts, -1, axis=0))
        return legs[:-1] if is_open else legs

    def tour_notes(self, tour: NDArray[np.integer], is_open: bool) -> list[str]:
        if self.metric != "matrix":
            return []
        return dwarfing_notes(self.values, self.legs(tour, is_open))

    def drawn(self, tour: NDArray[np.integer], turns: Turns) -> tuple[Floats, Floats]:
        """Return where the pen comes down and where it lifts, for each position of a tour."""
        assert self.stroke_ends is not None
        starts, ends, is_turned = self.values[tour], self.stroke_ends[tour], turns[:, None]
        return np.where(is_turned, ends, starts), np.where(is_turned, starts, ends)

    def _as_turns(self, given: ArrayLike | None) -> Turns | None:
        if given is None:
            return None
        turns = checks.as_floats(given, "reversed")
        if turns.shape != (self.n,) or not np.isin(turns, (0, 1)).all():
            raise InputError(f"reversed must hold true or false for each of the {self.n} positions")
        if turns.any() and (self.keeps_direction or not self.has_strokes):
            raise InputError(f"nothing in {self.name} may be reversed")
        return turns.astype(bool)
