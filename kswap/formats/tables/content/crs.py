"""Whether a coordinate reference system, given by its code, is in degrees or on a plane.

No range of EPSG's codes holds all geographic systems and only those. So a code decides only if it
is a well-known one, and otherwise the values do: no projected places all lie near the origin.
"""

import re
from typing import NamedTuple

import numpy as np

from kswap.errors import InputError
from kswap.model.metrics import Floats

# WGS 84 (2D and 3D), NAD83, NAD27, ETRS89 and GDA94.
_GEOGRAPHIC = {4326, 4979, 4269, 4267, 4258, 4283}
# Web Mercator under its three codes, World Mercator, Lambert-93 and Europe's equal-area grid.
_PROJECTED = {3857, 900913, 102100, 3395, 2154, 3035}
_GRID_ZONES = range(21_000, 32_767)  # UTM zones and national grids
# All the older systems that PROJ's database gives in grads: EPSG's, and then Esri's.
_IN_GRADS = {4807, 4810, 4811, 4816, 4819, 4821, 4901, 4902}
_IN_GRADS |= {4305, 4812, 37225, 104025, 104026, 104139, 104140}
_CODE_IN_LINK = re.compile(r"\b(?:epsg|esri)(?:\.io)?/(?:0/)?(\d{4,9})", re.IGNORECASE)


class Verdict(NamedTuple):
    is_geographic: bool
    doubt: str = ""  # a warning, if only the values speak for degrees


def judge_system(system: int | str, points: Floats, source: str) -> Verdict:
    if re.search(r"CRS:?(84|83|27)h?\W*$", str(system), re.IGNORECASE):
        return Verdict(is_geographic=True)
    number = _CODE_IN_LINK.search(str(system)) or re.search(r"(\d{1,9})\W*$", str(system))
    code = int(number[1]) if number else 0
    if code in _IN_GRADS:
        raise InputError(f"{source}: the system {code} is in grads. Convert it to degrees first.")
    if code in _GEOGRAPHIC:
        return Verdict(is_geographic=True)
    if code in _PROJECTED or code in _GRID_ZONES or not fit_the_globe(points):
        return Verdict(is_geographic=False)
    doubt = (
        f"the points in the system {code or system} were read as degrees, since they fit the globe"
    )
    return Verdict(is_geographic=True, doubt=doubt)


def fit_the_globe(points: Floats) -> bool:
    reach = np.abs(points[:, :2]).max(axis=0)
    return bool(reach.min() <= 90 and reach.max() <= 360)
