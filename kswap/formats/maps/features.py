"""What the formats of maps share: stops that have a place and properties."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from kswap.errors import InputError
from kswap.formats.maps.areas import CENTRE_NOTE
from kswap.formats.options import Options
from kswap.formats.results.route_table import degrees_of, route_table
from kswap.formats.tables.content.grid import ROW_COLUMN, Grid, Number, as_cell, from_records
from kswap.formats.tables.detect import points
from kswap.formats.tables.given import Given
from kswap.formats.tables.reader import read_as, read_table
from kswap.formats.tables.reading import LeftOut, Points, Reading
from kswap.model.instance import InstanceData
from kswap.model.result import ResultData


class Stop(NamedTuple):
    x: Any  # or longitude
    y: Any
    properties: list[tuple[str, Any]]  # titles may repeat
    number: int = 0  # its line, or its place in the list
    z: Any = None  # which counts only on a plane


class Line(NamedTuple):
    points: list[Any]
    properties: list[tuple[str, Any]]
    number: int


@dataclass
class Map:
    source: str
    counted_in: str
    stops: list[Stop] = field(default_factory=list)
    shapes: list[int] = field(default_factory=list)  # where lines and the like stand
    areas: list[int] = field(default_factory=list)  # where the stops stand that are centres
    lines: list[Line] = field(default_factory=list)  # only GeoJSON's are kept
    crs: Any = None  # as GeoJSON names it
    is_geographic: bool = True
    notes: list[str] = field(default_factory=list)

    def grid(self) -> Grid:
        """Return the properties as a table."""
        if not self.stops:
            found = "only lines" if self.shapes else "no points"
            advice = " To order the lines, use --columns strokes." if self.lines else ""
            raise InputError(
                f"{self.source} holds {found}, and kswap needs a point for each stop.{advice}"
            )
        return self.grid_of(self.stops)

    def grid_of(self, items: Sequence[Stop | Line]) -> Grid:
        grid = from_records(
            self.source, (_keyed(item.properties) for item in items), self.counted_in
        )
        grid.lines = [item.number for item in (items[0], *items)]
        return grid


def _keyed(properties: Iterable[tuple[str, Any]]) -> dict[tuple[str, int], Any]:
    seen: Counter[str] = Counter()
    keyed = {}
    for title, value in properties:
        seen[title] += 1
        keyed[title, seen[title]] = value
    return keyed


def read_map(found: Map, name: str, options: Options) -> InstanceData:
    properties = found.grid()
    grid, roles = _with_places(found, properties)
    notes = found.notes + _shape_notes(found, properties.rows[0])
    if options.columns is not None:
        columns = [options.columns]
        if not any(f"{axis}=" in options.columns.replace(" ", "") for axis in ("lat", "x")):
            columns += [f"{role}={column + 1}" for role, column in roles.items()]
        instance = read_table(grid, name, replace(options, columns=",".join(columns)))
    else:
        known = Reading(
            layout=Points(),
            rows=grid.span[1:],
            left_out=(LeftOut(grid.span[:1]),),
            titles=grid.rows[0],
            roles=roles,
        )
        instance = read_as(grid, points.completed(grid, known, Given()), name)
        # Where the properties give the same places, as in our own files, add no second pair.
        with suppress(InputError):
            own = read_table(properties, name, options)
            if _has_same_places(own, instance):
                instance = replace(own, values=instance.values, notes=())
    return replace(instance, notes=(*notes, *instance.notes))


def _with_places(found: Map, properties: Grid) -> tuple[Grid, dict[str, int]]:
    """Return the properties with a column for each coordinate, and the roles of those."""
    titles = (
        {"lat": "latitude", "lon": "longitude"} if found.is_geographic else {"y": "y", "x": "x"}
    )
    if not found.is_geographic and all(stop.z is not None for stop in found.stops):
        titles["z"] = "z"
    header, *rows = properties.rows
    placed = [[*header, *titles.values()]]
    for cells, stop in zip(rows, found.stops, strict=True):
        placed.append([*cells, *map(_exact, (stop.y, stop.x, stop.z)[: len(titles)])])
    roles = {role: len(header) + axis for axis, role in enumerate(titles)}
    return replace(properties, rows=placed, notes=[]), roles


def _shape_notes(found: Map, titles: list[str]) -> list[str]:
    where, notes = f"{found.source}, {found.counted_in}", []
    if found.areas:
        notes.append(f"{where} {found.areas[0]} {CENTRE_NOTE.format(len(found.areas))}")
    if found.shapes and ROW_COLUMN not in titles and "tour_order" not in titles:  # not our route
        count = len(found.shapes)
        notes.append(
            f"{where} {found.shapes[0]} is no point, and was left out ({count} such in all)"
        )
    return notes


def _has_same_places(one: InstanceData, other: InstanceData) -> bool:
    is_alike = (one.metric, one.values.shape) == (other.metric, other.values.shape)
    return is_alike and np.allclose(one.values, other.values, rtol=1e-9, atol=0)


def _exact(value: Any) -> str:
    """These formats have one way to write a number."""
    try:
        return as_cell(value) if isinstance(value, bool) else Number(repr(float(value)))
    except (TypeError, ValueError, OverflowError):
        return f"({value})" if value not in (None, "") else ""


def stops_of(result: ResultData) -> Iterator[tuple[object, Stop]]:
    """Yield each stop of a route with its label."""
    table, instance = route_table(result), result.instance
    places = degrees_of(instance)[result.tour].tolist()
    for row, (lat, lon), cells in zip(result.tour.tolist(), places, table.rows, strict=True):
        yield (
            instance.labels[row],
            Stop(math.remainder(lon, 360), lat, list(zip(table.header, cells, strict=True))),
        )


def decimal_text(degrees: float) -> str:
    """XML's decimals take no exponent."""
    return np.format_float_positional(degrees, trim="0")
