"""GeoPandas's frames and series, whose coordinate system says what their numbers are."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.formats.maps.areas import CENTRE_NOTE
from kswap.model.metrics import Floats

_AREAS = ("Polygon", "MultiPolygon")


@dataclass
class FramePoints:
    values: Floats
    metric: str
    description: str = ""  # where they came from, for the summary
    notes: list[str] = field(default_factory=list)


def is_in_degrees(data: Any) -> bool:
    return data.geometry.crs is not None and bool(data.geometry.crs.is_geographic)


def geometry_points(data: Any, on_globe: bool) -> FramePoints:
    geometry, kinds, notes = data.geometry, list(data.geometry.geom_type), []
    for row, kind in enumerate(kinds):
        if kind != "Point" and kind not in _AREAS:
            raise InputError(f"row {row}: kswap needs a point for each stop, not {kind}")
    if areas := [row for row, kind in enumerate(kinds) if kind in _AREAS]:
        with warnings.catch_warnings(action="ignore"):  # that a centre in degrees is not exact
            geometry = geometry.centroid
        notes.append(f"row {areas[0]} {CENTRE_NOTE.format(len(areas))}")
    if geometry.crs is not None and (on_globe or is_in_degrees(data)):
        geometry, on_globe = geometry.to_crs(4326), True
    axes = [geometry.y, geometry.x] if on_globe else [geometry.x, geometry.y]
    has_height = np.asarray(geometry.has_z)
    if not on_globe and has_height.all():
        axes.append(geometry.z)
    elif not on_globe and has_height.any():
        notes.append(f"row {has_height.argmin()} has no z, so that of the others was left out")
    metric = "great-circle" if on_globe else "euclidean"
    return FramePoints(np.column_stack(axes).astype(np.float64), metric, notes=notes)
