"""`Instance`: a problem, and the ways to make one from other libraries' objects."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kswap.errors import InputError
from kswap.formats.in_memory import frames, graphs
from kswap.formats.tables.content.labels import row_called
from kswap.formats.tsplib.objects import from_problem
from kswap.model.instance import InstanceData

_FIELDS = [field.name for field in fields(InstanceData)]


class Instance(InstanceData):
    """A problem: cities and their distances. Make one with `load` or a `from_...` method.

    The constructor, and the members that are not described here, are private and may change.

    Attributes
    ----------
    name : str
        What summaries and pictures call it.
    optimum : float or None
        The length of the shortest round trip, if it is known, as it is for TSPLIB's instances.
    notes : tuple of str
        The reader's warnings: what it assumed, or found odd.

    Examples
    --------
    >>> import kswap
    >>> kswap.load("uniform-50")
    Instance('uniform-50', n=50, metric='EUC_2D')
    """

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        *,
        labels: Sequence[Any] | None = None,
        name: str = "points",
        metric: str = "euclidean",
    ) -> "Instance":
        """Make an instance from points on a plane, in space, or with any number of axes.

        Parameters
        ----------
        coordinates : array, DataFrame or GeoDataFrame
            A row for each city. It is copied. A GeoDataFrame in degrees is measured on the globe.
        labels : sequence, optional
            A name or id for each row. Otherwise a DataFrame's ids, names or index are used.
        name : str
            What summaries and pictures call the instance.
        metric : str, default "euclidean"
            Or "manhattan", "chebyshev" or "cosine".

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If a coordinate is no finite number, or it is unclear which columns are coordinates.

        Examples
        --------
        >>> import kswap
        >>> kswap.Instance.from_coordinates([[0, 0], [3, 0], [3, 4]]).n
        3
        """
        return as_instance(
            _measured(frames.points_instance(coordinates, False, labels, name), metric)
        )

    @classmethod
    def from_lat_lon(
        cls,
        latitude: ArrayLike,
        longitude: ArrayLike | None = None,
        *,
        labels: Sequence[Any] | None = None,
        name: str = "places",
    ) -> "Instance":
        """Make an instance from places on the Earth. Its lengths are great-circle kilometres.

        Parameters
        ----------
        latitude : array or DataFrame
            Degrees north, or one table with both latitude and longitude.
        longitude : array, optional
            Degrees east.
        labels : sequence, optional
            A name or id for each row. Otherwise a DataFrame's ids, names or index are used.
        name : str
            What summaries and pictures call the instance.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If a value is no latitude or longitude.

        Examples
        --------
        >>> import kswap
        >>> kswap.Instance.from_lat_lon([54.9, 54.7, 55.7], [23.9, 25.3, 21.1]).unit
        'km'
        """
        both = latitude if longitude is None else frames.two_columns(latitude, longitude)
        return as_instance(frames.points_instance(both, True, labels, name))

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike | Mapping[Any, Mapping[Any, Any]],
        *,
        labels: Sequence[Any] | None = None,
        name: str = "matrix",
        revisit: bool = False,
        missing: float | str | None = None,
    ) -> "Instance":
        """Make an instance from costs, which may differ between the two ways (ATSP).

        Parameters
        ----------
        matrix : array, DataFrame or dict of dicts
            The cost from each row to each column, or SciPy's condensed distances. The diagonal
            is ignored. Infinity, NaN or a masked entry means that there is no such leg.
        labels : sequence, optional
            A name or id for each row. Otherwise a DataFrame's ids, names or index are used.
        name : str
            What summaries and pictures call the instance.
        revisit : bool, default False
            Let the route pass a stop again, so that each leg is the shortest way over any others.
        missing : float or str, optional
            Another value that stands for no leg, such as -1.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If the matrix is not square, or has more than 20,000 rows.

        Examples
        --------
        >>> import kswap
        >>> kswap.solve(kswap.Instance.from_matrix([[0, 1, 9], [9, 0, 1], [1, 9, 0]])).length
        3
        """
        instance = frames.matrix_instance(matrix, labels, name, missing)
        return as_instance(instance.revisiting() if revisit else instance)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        *,
        weight: str | None = "weight",
        stops: Iterable[Any] | None = None,
        revisit: bool = False,
        missing: float | None = None,
    ) -> "Instance":
        """Make an instance from a graph. Its nodes become the labels.

        Parameters
        ----------
        graph : NetworkX graph or SciPy sparse matrix
            A sparse matrix that is a triangle holds both ways.
        weight : str or None, default "weight"
            The edges' attribute that holds their cost. With None, each edge costs 1.
        stops : iterable, optional
            The only nodes to visit. The legs between them follow shortest paths.
        revisit : bool, default False
            Let the route pass a stop again, so that each leg is the shortest way over any others.
        missing : float, optional
            A weight that stands for no leg.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If some edges lack their weight, or a stop is no node.

        Examples
        --------
        >>> import kswap
        >>> import networkx
        >>> kswap.solve(kswap.Instance.from_graph(networkx.path_graph(4), revisit=True)).length
        6
        """
        return as_instance(graphs.graph_instance(graph, weight, stops, revisit, missing))

    @classmethod
    def from_tsplib95(cls, problem: Any) -> "Instance":
        """Make an instance from a problem of the tsplib95 package. Its nodes become the labels.

        Parameters
        ----------
        problem : tsplib95.models.StandardProblem

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If it is no travelling salesman problem.

        Examples
        --------
        >>> import kswap
        >>> import tsplib95
        >>> kswap.Instance.from_tsplib95(tsplib95.load("mine.tsp"))  # doctest: +SKIP
        """
        return as_instance(from_problem(problem))

    @classmethod
    def from_strokes(
        cls,
        starts: ArrayLike,
        ends: ArrayLike,
        *,
        keep_direction: bool = False,
        labels: Sequence[Any] | None = None,
        name: str = "strokes",
        metric: str = "euclidean",
    ) -> "Instance":
        """Make an instance from lines that must each be drawn once, as by a plotter.

        A tour's length is then the travel between the strokes alone.

        Parameters
        ----------
        starts, ends : array
            A row of two or three coordinates for each stroke.
        keep_direction : bool, default False
            Never draw a stroke from its end. This takes up to 20,000 strokes.
        labels : sequence, optional
            A name or id for each stroke.
        name : str
            What summaries and pictures call the instance.
        metric : str, default "euclidean"
            Or "manhattan", or "chebyshev" for a machine whose axes move at once.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If the two arrays differ in shape, or a coordinate is no finite number.

        Examples
        --------
        >>> import kswap
        >>> strokes = kswap.Instance.from_strokes([[0, 0], [0, 1]], [[9, 0], [9, 1]])
        >>> result = kswap.solve(strokes)
        >>> result.length, result.reversed.tolist()
        (2.0, [False, True])
        """
        strokes = frames.strokes_instance(starts, ends, labels, name).measured_by(metric)
        return as_instance(strokes.keeping_direction() if keep_direction else strokes)

    def row_of(self, city: int | str) -> int:
        """Find a city by its row position, or by its label given as text."""
        if isinstance(city, str):
            return row_called(self, city)
        if not isinstance(city, int | np.integer) or not 0 <= city < self.n:
            raise InputError(
                f"a city is a label or a row from 0 to {self.n - 1}, not {city!r}. Give a label "
                f"as text, as in {str(city)!r}."
            )
        if self.ids is not None and self.ids[city] != city and city in self.ids:
            warnings.warn(
                f"{city} means row {city}, whose label is {self.ids[city]!r}. For the city that is "
                f"labelled {city}, write '{city}'.",
                stacklevel=3,
            )
        return int(city)


def _measured(points: InstanceData, metric: str) -> InstanceData:
    """Where a GeoDataFrame says that it holds degrees, the straight line is the great circle."""
    if points.metric == "great-circle" and metric == "euclidean":
        return points
    return points.measured_by(metric)


def as_instance(data: InstanceData) -> Instance:
    return Instance(**{name: getattr(data, name) for name in _FIELDS})
