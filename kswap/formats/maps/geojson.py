"""GeoJSON (RFC 7946), in which the longitude comes first."""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.formats.maps.areas import centre_of
from kswap.formats.maps.features import Line, Map, Stop, stops_of
from kswap.formats.results.route_table import route_table
from kswap.formats.tables.content import crs
from kswap.formats.tables.content.grid import Literal, Number
from kswap.model.instance import Turns
from kswap.model.result import ResultData

_KINDS = (
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
)


def is_geojson(data: Any) -> bool:
    first = data[0] if isinstance(data, list) and data else data
    parts = {"features", "geometry", "geometries", "coordinates"}
    return isinstance(first, dict) and first.get("type") in _KINDS and bool(parts & first.keys())


def read_geojson(data: Any, source: str) -> Map:
    found, number = Map(source, "feature"), 0
    try:
        for feature in _members(data if isinstance(data, list) else [data], "features"):
            number += 1
            _add_feature(found, feature, number)
        if found.stops or found.lines:
            _settle_system(found, data.get("crs") if isinstance(data, dict) else None)
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{source}, feature {number}: not valid GeoJSON ({error!r:.80})") from None
    return found


def _members(items: list[Any], key: str) -> Iterator[Any]:
    """Yield the items in order, with each collection opened, however deeply they nest."""
    waiting = items[::-1]
    while waiting:
        item = waiting.pop()
        if key in item:
            waiting += item[key][::-1]
        else:
            yield item


def _add_feature(found: Map, feature: dict[str, Any], number: int) -> None:
    """Each point is a stop. So is an area, unless a point in the same feature stands for it."""
    properties = list((feature.get("properties") or {}).items())
    properties += [("feature_id", feature["id"])] if "id" in feature else []
    geometry = feature.get("geometry", feature)
    if not geometry or geometry.get("type") == "Feature":
        raise InputError(f"{found.source}, feature {number}: it has no geometry, so no place")
    parts: dict[str, list[Any]] = {"Point": [], "Polygon": []}
    for part in _members([geometry], "geometries"):
        kind = part["type"].removeprefix("Multi")
        if kind not in parts:
            found.shapes.append(number)
            if kind == "LineString":
                lines = [part["coordinates"]] if kind == part["type"] else part["coordinates"]
                found.lines += [Line([*map(list, line)], properties, number) for line in lines]
        else:
            parts[kind] += [part["coordinates"]] if kind == part["type"] else part["coordinates"]
    for x, y, *height in parts["Point"]:
        found.stops.append(Stop(x, y, properties, number, *height[:1]))
    if parts["Polygon"] and not parts["Point"]:
        found.stops.append(Stop(*centre_of(parts["Polygon"]), properties, number))
        found.areas.append(number)


def _settle_system(found: Map, system: Any) -> None:
    """The first specification let a file name another system, and GIS tools still do."""
    places = [stop[:2] for stop in found.stops] or [
        point[:2] for line in found.lines for point in line.points[:1]
    ]
    points, found.crs = np.array(places or [(0, 0)], np.float64).reshape(-1, 2), system
    if system:
        facts = system.get("properties", system) if isinstance(system, dict) else {"name": system}
        code = facts.get("name") or facts.get("code") or facts.get("href") or "that has no name"
        found.is_geographic, doubt = crs.judge_system(code, np.nan_to_num(points), found.source)
        if doubt:
            advice = "If they lie on a plane, use --columns x=longitude,y=latitude."
            found.notes.append(f"{found.source}: {doubt}. {advice}")
    elif (np.abs(points[:, 0]) > 360).any():
        found.is_geographic = False
        found.notes.append(
            f"{found.source}: the points are not in degrees, so were read as x and y"
        )


def as_geojson(result: ResultData) -> str:
    if result.reversed is not None:
        return _strokes_as_geojson(result, result.reversed)
    features, places = [], []
    for order, (label, stop) in enumerate(stops_of(result), start=1):
        properties = _properties(stop.properties)
        places.append([stop.x, stop.y])
        features.append(
            _feature("Point", places[-1], properties | {"tour_order": order, "tour_label": label})
        )
    lines = _cut_at_date_line(places if result.open and len(places) > 1 else [*places, places[0]])
    kind, route = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
    facts = {"name": result.instance.name, f"length_{result.instance.unit}": result.length}
    features.insert(0, _feature(kind, route, facts))
    return json.dumps({"type": "FeatureCollection", "features": features}) + "\n"


def _strokes_as_geojson(result: ResultData, turns: Turns) -> str:
    instance, table = result.instance, route_table(result)
    if table.lines:
        in_order = zip(result.tour.tolist(), turns.tolist(), strict=True)
        lines = [table.lines[row][:: -1 if is_turned else 1] for row, is_turned in in_order]
    else:
        lines = np.stack(instance.drawn(result.tour, turns), axis=1)[..., ::-1].tolist()
    features = [
        _feature("LineString", line, _properties(zip(table.header, cells, strict=True)))
        for line, cells in zip(lines, table.rows, strict=True)
    ]
    system = {"crs": table.crs} if table.crs else {}
    return json.dumps({"type": "FeatureCollection", **system, "features": features}) + "\n"


def _properties(cells: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """A title that repeats gets a number."""
    properties: dict[str, Any] = {}
    for title, cell in cells:
        keys = (f"{title}_{number}" if number > 1 else title for number in count(1))
        properties[next(key for key in keys if key not in properties)] = _typed(cell)
    return properties


def _typed(cell: str) -> Any:
    """Give back a number or a list as one, and text as text."""
    is_typed = isinstance(cell, Literal) or (
        isinstance(cell, Number) and math.isfinite(float(cell))
    )
    return json.loads(cell) if is_typed else cell


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_date_line(stops: list[list[float]]) -> list[list[list[float]]]:
    """Maps would otherwise draw such a leg the long way round the world."""
    lines = [[stops[0]]]
    for lon, lat in stops[1:]:
        last_lon, last_lat = lines[-1][-1]
        if abs(lon - last_lon) > 180:
            edge = math.copysign(180, last_lon)
            share = (edge - last_lon) / (lon + 2 * edge - last_lon or 1)
            crossing = last_lat + share * (lat - last_lat)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([lon, lat])
    return lines
