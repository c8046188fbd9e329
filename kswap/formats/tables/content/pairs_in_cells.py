"""Both coordinates in one cell: "54.69, 25.28" as maps give it, or a point in well-known text."""

import re
from typing import NamedTuple

from kswap.formats.tables.content.numerals import looks_numeric

_POINT = re.compile(r"(?:SRID=(\d{1,9});)? *(?:MULTI)?POINT *(ZM?|M)? *\(+([^(),]*)\)+", re.I)
OTHER_GEOMETRY = re.compile(r"(SRID=\d+;)? *(MULTI)?(LINESTRING|POLYGON|POINT *\(.*,)", re.I)
_BETWEEN = [
    re.compile(form)
    for form in (r"\s*[;/|]\s*", r"\s*,\s+", r"\s*,", r"(?<=[NSEW]) +", r" +(?=[NSEW])", r"\s+")
]


class Pair(NamedTuple):
    cells: list[str]  # two, or three with a height
    is_wkt: bool = False  # which puts x, or the longitude, first
    is_list: bool = False  # in square brackets
    system: int | None = None  # the EPSG code, if the cell gives it


def split_pair(cell: str, among_pairs: bool = False) -> Pair | None:
    """A cell such as 54,25 is one number, unless the others of its column are pairs."""
    if len(cell) > 200 or not re.search(r"[ ,;/|]", cell):
        return None
    if looks_numeric(cell) and not among_pairs:
        return None
    if point := _POINT.fullmatch(cell):
        cells = point[3].split()[: 2 if (point[2] or "").upper() == "M" else 3]
        return Pair(cells, True, False, int(point[1] or 0) or None) if len(cells) > 1 else None
    for between in _BETWEEN:
        cells = between.split(cell.strip("()[] "))
        if len(cells) in (2, 3) and all(map(looks_numeric, cells)):
            # Dates, and lists of a few whole numbers, are no points.
            is_marked = any(mark in cell for mark in ".°([") or "," in cells[0]
            return (
                Pair(cells, is_list=cell[0] == "[")
                if is_marked or (len(cells) == 2 and "," in cell)
                else None
            )
    return None


def is_geometry(cell: str) -> bool:
    return bool(split_pair(cell) or OTHER_GEOMETRY.match(cell))
