"""Arrays and DataFrames, as the API takes them. Their rows are never dropped or reordered."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from kswap.errors import InputError
from kswap.formats.in_memory import geo_frames
from kswap.formats.in_memory.geo_frames import FramePoints
from kswap.formats.options import Options
from kswap.formats.stored.nested_costs import as_leg_grid, listing_of
from kswap.formats.tables.content.cells import Cells, Column
from kswap.formats.tables.content.grid import SAMPLE_ROWS, as_cell
from kswap.formats.tables.content.labels import same_name
from kswap.formats.tables.content.titles import meaning_of
from kswap.formats.tables.detect import columns, coordinates
from kswap.formats.tables.detect.doubts import null_island_notes
from kswap.formats.tables.detect.leg_ends import is_each_pair_once
from kswap.formats.tables.profile.headers import titled_coordinates
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.read.coordinates import describe_coordinates, metric_of, read_coordinates
from kswap.formats.tables.reader import read_table
from kswap.formats.tables.reading import Points, Reading, Roles
from kswap.model import checks, matrix
from kswap.model.instance import InstanceData
from kswap.model.settling import settle


class _Columns(NamedTuple):
    """A DataFrame, as the rules for tables see it."""

    sample: Sample
    cells: Cells


def points_instance(
    data: Any, on_globe: bool, labels: Sequence[Any] | None, name: str
) -> InstanceData:
    checks.check_size(data, "coordinates")
    table = _columns_of(data)
    points, roles = _points_of(data, table, on_globe)
    checks.check_points(points.values, points.metric, checks.row_number)
    ids = (
        _given(labels, len(points.values)) if labels is not None else _labels_of(data, table, roles)
    )
    if points.metric == "great-circle":
        points.notes += null_island_notes(
            points.values, lambda row: f"row {row}" + (f" ({ids[row]})" if ids else "")
        )
    elif are_numbered_legs(points.values):
        warnings.warn(
            "these rows are read as points in space, but look like legs, with each pair of stops "
            "once. For legs, use from_graph or from_matrix, or kswap.load on the file.",
            stacklevel=3,
        )
    return InstanceData(
        name,
        points.metric,
        points.values,
        ids,
        notes=tuple(points.notes),
        description=points.description,
        frame=_copy_of(data) if table else None,
    )


def _copy_of(frame: Any) -> Any:
    """Return a pandas frame, whichever library made this one."""
    import pandas as pd

    if isinstance(frame, pd.DataFrame):
        return frame.copy()
    return pd.DataFrame({title: np.array(frame[title]) for title in frame.columns})


def strokes_instance(
    starts: Any, ends: Any, labels: Sequence[Any] | None, name: str
) -> InstanceData:
    first, last = (checks.as_floats(points, "a stroke's ends") for points in (starts, ends))
    if first.ndim != 2 or first.shape != last.shape or first.shape[1] not in (2, 3):
        raise InputError(
            f"starts and ends must both have the shape (n, 2) or (n, 3), not {first.shape} and "
            f"{last.shape}"
        )
    for points in (first, last):
        checks.check_points(points, "euclidean", checks.row_number)
    ids = None if labels is None else _given(labels, len(first))
    return InstanceData(name, "euclidean", first, ids, stroke_ends=last)


def has_degrees(data: Any) -> bool:
    """Say whether a DataFrame's titles name a latitude and a longitude."""
    return _titled_roles(data) >= {"lat", "lon"} and not hasattr(data, "geometry")


def has_titled_axes(data: Any) -> bool:
    return _titled_roles(data) >= {"x", "y"} or hasattr(data, "geometry")


def _titled_roles(data: Any) -> set[str | None]:
    return {meaning_of(str(title)).role for title in getattr(data, "columns", ())}


def two_columns(latitude: Any, longitude: Any) -> Any:
    checks.check_size(latitude, "latitude")
    roles = [meaning_of(str(getattr(column, "name", ""))).role for column in (latitude, longitude)]
    if roles == ["lon", "lat"]:
        raise InputError(
            "the latitude comes first, but these columns are named the other way round"
        )
    return checks.as_floats([latitude, longitude], "latitude and longitude").T


def matrix_instance(
    data: Any, labels: Sequence[Any] | None, name: str, missing: float | str | None = None
) -> InstanceData:
    if isinstance(data, Mapping):
        return _nested_instance(data, labels, name, missing)
    if hasattr(data, "tocoo"):
        raise InputError("for a sparse matrix, use Instance.from_graph")
    is_flat = len(getattr(data, "shape", ())) == 1 or (
        isinstance(data, list | tuple) and np.ndim(data[:1]) == 1
    )
    most = checks.MOST_MATRIX_CITIES
    checks.check_size(data, "matrix", most * (most - 1) // 2 if is_flat else most)
    index = list(data.index) if hasattr(data, "iloc") and not is_flat else []
    if (
        index
        and len(set(index)) == len(index)
        and set(map(same_name, data.columns)) == set(map(same_name, index))
    ):
        in_order_of_rows = list(map(same_name, index))
        data = data.rename(columns=same_name)[in_order_of_rows]
    values = matrix.as_costs(data, missing)
    values = matrix.from_condensed(values) if values.ndim == 1 else values
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {values.shape}")
    ids = _given(labels, len(values)) if labels is not None else _index_labels(index)
    notes = settle(values, checks.row_number, ids, missing)
    return InstanceData(name, "matrix", values, ids, notes=tuple(notes))


def _nested_instance(
    data: Mapping[Any, Any], labels: Sequence[Any] | None, name: str, missing: float | str | None
) -> InstanceData:
    if not data or not all(isinstance(row, Mapping) for row in data.values()):
        raise InputError("a dict of costs must hold a dict for each origin: costs[a][b]")
    instance = read_table(
        as_leg_grid(listing_of(data), "the costs"), name, Options(missing=missing)
    )
    ids = _given(instance.labels if labels is None else labels, instance.n)
    return replace(instance, ids=ids)


def _columns_of(data: Any) -> _Columns | None:
    """Return a DataFrame's cells, unless its columns are merely numbered."""
    titles = list(getattr(data, "columns", ()))
    if titles == list(range(len(titles))):
        return None

    def series(column: int) -> Any:
        return data.iloc[:, column] if hasattr(data, "iloc") else data[titles[column]]

    def whole(column: int) -> Column:
        values = np.asarray(series(column))
        return values if values.dtype.kind in "iuf" else list(map(as_cell, values.tolist()))

    head = [np.asarray(series(c).head(SAMPLE_ROWS)).tolist() for c in range(len(titles))]
    rows = [list(map(as_cell, row)) for row in zip(*head, strict=True)]
    return _Columns(
        Sample(list(map(str, titles)), rows), Cells(len(data), whole, checks.row_number)
    )


def _points_of(data: Any, table: _Columns | None, on_globe: bool) -> tuple[FramePoints, Roles]:
    roles = _titled(table.sample, on_globe) if table else {}
    if hasattr(data, "geom_type") and _prefers_geometry(data, roles, on_globe):
        return geo_frames.geometry_points(data, on_globe), roles
    if table and table.sample.rows:
        return _read_columns(table, roles, on_globe)
    values = checks.as_floats(data, "coordinates")
    if values.ndim != 2 or not (values.shape[1] == 2 if on_globe else values.shape[1]):
        shape = "(n, 2)" if on_globe else "(n, axes)"
        raise InputError(f"coordinates must have shape {shape}, not {values.shape}")
    _warn_of_shape(values)
    return FramePoints(values, "great-circle" if on_globe else "euclidean"), {}


def _read_columns(table: _Columns, titled: Roles, on_globe: bool) -> tuple[FramePoints, Roles]:
    """The method called says whether the points are on the globe, and detection does the rest."""
    (sample, cells), notes = table, []
    roles = dict(titled) or columns.untitled_coordinates(sample, {}, any_axes=not on_globe)
    if on_globe and "x" in roles:
        x, y = roles.pop("x"), roles.pop("y")
        roles |= {"lat": y, "lon": x} if titled else {"lat": x, "lon": y}
        roles.pop("z", None)
    elif not on_globe and "lat" in roles:
        roles = dict(zip("xy", sorted(roles.values()), strict=True))
        notes = ["latitude and longitude were taken for a plane; for kilometres, use from_lat_lon"]
    known = Reading(layout=Points(), rows=range(cells.count), titles=sample.titles, roles=roles)
    reading = coordinates.completed(known, sample, cells)
    if on_globe and metric_of(reading) != "great-circle":
        raise InputError("these points are no latitudes and longitudes")
    values = read_coordinates(cells, reading)
    description = describe_coordinates(reading, values.shape[1])
    return FramePoints(values, metric_of(reading), description, [*reading.notes, *notes]), roles


def _prefers_geometry(data: Any, roles: Roles, on_globe: bool) -> bool:
    """Columns of the kind asked for come first, unless x and y only repeat a geometry's degrees."""
    if ("lat" if on_globe else "x") not in roles:
        return True
    if on_globe or not geo_frames.is_in_degrees(data) or set(data.geom_type) != {"Point"}:
        return False
    x = data.iloc[:, roles["x"]]
    return x.dtype.kind in "iuf" and np.allclose(x, data.geometry.x)


def are_numbered_legs(values: np.ndarray) -> bool:
    """Say whether three columns hold each pair of some whole numbers once, and a cost."""
    if values.ndim != 2 or values.shape[1] != 3 or len(values) <= 3:
        return False
    ends = values[:, :2]
    if not (ends == np.floor(ends)).all() or len(np.unique(ends)) ** 2 > 4 * len(ends):
        return False
    return is_each_pair_once(list(map(tuple, ends.tolist())))


def _warn_of_shape(values: np.ndarray) -> None:
    n, axes = values.shape
    if axes > 3 and (n in (2, 3) or (n == axes and not values.diagonal().any())):
        advice = "For distances, use from_matrix" if n == axes else "Should it be transposed?"
        warnings.warn(
            f"this array is read as {n} points in {axes} dimensions. {advice}", stacklevel=5
        )


def _titled(sample: Sample, on_globe: bool) -> Roles:
    """Where a frame has both kinds of coordinates, the method called says which is meant."""
    wanted = "lat" if on_globe else "x"
    given = {wanted: found[0]} if len(found := sample.titled(wanted)) == 1 else {}
    return titled_coordinates(sample, given) or titled_coordinates(sample)


def _labels_of(data: Any, table: _Columns | None, roles: Roles) -> list[str] | None:
    """Take an id or name column, else the index if it says more than the position, else words."""
    index = list(data.index) if hasattr(data, "iloc") else []
    if table is None:
        return _index_labels(index)

    def first_distinct(choices: list[int]) -> list[str] | None:
        return next(
            filter(None, (_distinct(table.cells.texts(column)) for column in choices)), None
        )

    return (
        first_distinct(columns.label_columns(table.sample, roles))
        or _index_labels(index)
        or first_distinct(columns.text_columns(table.sample, roles))
    )


def _index_labels(index: list[Any]) -> list[str] | None:
    return _distinct(list(map(str, index))) if index != list(range(len(index))) else None


def _distinct(texts: list[str]) -> list[str] | None:
    return texts if len(set(texts)) == len(texts) else None


def _given(labels: Sequence[Any], n: int) -> list[str]:
    texts = [str(label) for label in labels]
    if len(texts) != n or not _distinct(texts):
        raise InputError(f"labels must be {n} different values, one for each city")
    return texts
