"""GeoParquet's and GeoArrow's columns of geometry, as cells of well-known text."""

import json
import math
import struct
from dataclasses import dataclass, replace
from typing import Any

from kswap.errors import InputError
from kswap.formats.tables.content.grid import as_cell

_NO_POINT = "LINESTRING or POLYGON"
_EARTH_METRES = (6.3e6, 6.4e6)
_WITH_Z, _WITH_SYSTEM = 1 << 31, 1 << 29  # PostGIS's flags in well-known binary
_WKB_HEADS = {  # the order of bytes, and a kind of geometry with its axes or those flags
    struct.pack(form, form[0] == "<", kind + extra)
    for form in ("<?I", ">?I")
    for kind in range(1, 7)
    for extra in (1000, 2000, 3000, *range(0, 1 << 32, _WITH_SYSTEM))
}


@dataclass(frozen=True)
class System:
    prefix: str = ""  # of the text
    is_plane: bool = False
    degrees_per_unit: float = 1.0
    meridian: float = 0.0  # degrees east of Greenwich
    has_no_z: bool = False  # a third number in a list is then a measure, such as a time

    def cell(self, geometry: Any) -> str:
        if not geometry or isinstance(geometry, str):
            return self.prefix + geometry if geometry else ""
        axes = _from_binary(geometry) if isinstance(geometry, bytes) else _from_arrow(geometry)
        if axes is None:
            return _NO_POINT
        x, y, *height = axes
        x, y = x * self.degrees_per_unit + self.meridian, y * self.degrees_per_unit
        heights = [z for z in height if not (math.isnan(z) or self.has_no_z)]
        return f"{self.prefix}POINT ({' '.join(map(repr, (x, y, *heights)))})"


def geometry_systems(schema: Any, source: str) -> dict[str, System]:
    """Return the coordinate system of each column of geometry."""
    systems = {}
    geo = json.loads((schema.metadata or {}).get(b"geo", b"{}")).get("columns", {})
    for field in schema:
        marks, described = field.metadata or {}, geo.get(field.name)
        if described is not None:  # left out, the system is WGS 84. Null, it is unknown.
            system = _system(described.get("crs", "EPSG:4326"), source)
        elif marks.get(b"ARROW:extension:name", b"").startswith(b"geoarrow."):
            facts = json.loads(marks.get(b"ARROW:extension:metadata") or b"{}")
            system = _system(facts.get("crs"), source)
        else:
            continue
        is_xym = "<xym:" in str(field.type) or "Point M" in str(described)
        systems[field.name] = replace(system, has_no_z=is_xym)
    return systems


def plain_cell(value: Any) -> str:
    """A column may hold well-known binary without saying so."""
    if not (isinstance(value, bytes) and len(value) >= 21 and value[:5] in _WKB_HEADS):
        return as_cell(value)
    kind, code = struct.unpack_from("<II" if value[0] else ">II", value, 1)
    return System(f"SRID={code};" if kind & _WITH_SYSTEM else "").cell(value)


def _system(crs: Any, source: str) -> System:
    """Read PROJJSON, or else a code or well-known text, as the first writers gave."""
    if not isinstance(crs, dict):
        text = str(crs or "")
        if text.startswith("{"):
            return _system(json.loads(text), source)
        if "PROJCRS[" in text or "PROJCS[" in text:
            return System(is_plane=True)
        if '"grad"' in text.lower():
            raise InputError(f"{source}: its system is in grads. Convert it to degrees first.")
        code = "4326" if "GEOGC" in text or text.endswith("CRS84") else text.rpartition(":")[2]
        return System(f"SRID={code};" if code.isdecimal() else "")
    if inner := crs.get("source_crs") or crs.get("components", [None])[0]:
        return _system(inner, source)  # without its transformation, or its system for heights
    axes = crs.get("coordinate_system", {})
    if "Geographic" not in crs.get("type", "") and axes.get("subtype") != "ellipsoidal":
        code = crs.get("id", {}).get("code")
        return System(f"SRID={code};" if isinstance(code, int) else "", is_plane=bool(axes))
    datum = crs.get("datum", {})
    radius = datum.get("ellipsoid", {}).get(
        "semi_major_axis", datum.get("ellipsoid", {}).get("radius")
    )
    if isinstance(radius, int | float) and not _EARTH_METRES[0] < radius < _EARTH_METRES[1]:
        raise InputError(f"{source}: its system, {crs.get('name')!r:.80}, is not on the Earth")
    meridian = datum.get("prime_meridian", {}).get("longitude", 0)
    if isinstance(meridian, dict):
        meridian = meridian["value"] * _in_degrees(meridian["unit"])
    unit = axes.get("axis", [{}])[0].get("unit", "degree")
    return System("SRID=4326;", degrees_per_unit=_in_degrees(unit), meridian=meridian)


def _in_degrees(unit: Any) -> float:
    return 1.0 if unit == "degree" else round(math.degrees(unit["conversion_factor"]), 12)


def _from_arrow(point: Any) -> list[float] | None:
    while isinstance(point, list) and len(point) == 1 and isinstance(point[0], list | dict):
        point = point[0]  # a MultiPoint of one
    if isinstance(point, dict):
        return [float(point[axis]) for axis in "xyz" if axis in point]
    return None if isinstance(point[0], list | dict) else list(map(float, point[:3]))


def _from_binary(content: bytes, at: int = 0) -> list[float] | None:
    order = "<" if content[at] else ">"
    (code,) = struct.unpack_from(f"{order}I", content, at + 1)
    dimensions, kind = divmod(code & 0xFFFF, 1000)
    body = at + 5 + 4 * bool(code & _WITH_SYSTEM)
    if kind == 4 and not at and struct.unpack_from(f"{order}I", content, body) == (1,):
        return _from_binary(content, body + 4)  # a MultiPoint of one
    has_z = dimensions in (1, 3) or bool(code & _WITH_Z)
    return list(struct.unpack_from(order + "d" * (2 + has_z), content, body)) if kind == 1 else None
