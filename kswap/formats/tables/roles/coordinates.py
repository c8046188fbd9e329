"""From the columns of a table to points, in a plane or on the globe."""

from dataclasses import dataclass, field

import numpy as np

from kswap.errors import InputError, shown
from kswap.formats import crs
from kswap.formats.tables.content.numerals import Numbers, in_one_unit, unit_in
from kswap.formats.tables.content.pairs_in_cells import Pair, split_pair
from kswap.formats.tables.roles import degrees
from kswap.formats.tables.roles.cells import Cells
from kswap.formats.tables.roles.columns import AXES, PAIR_ROLES
from kswap.formats.tables.roles.point_columns import PointColumns
from kswap.model.metrics import Floats

_KINDS = {"xy": "x and y", "latlon": "latitude and longitude", "lonlat": "longitude and latitude"}


@dataclass
class Points:
    values: Floats
    metric: str
    description: str  # where they came from, for the summary
    mark: str = "."
    notes: list[str] = field(default_factory=list)


def read_points(cells: Cells, found: PointColumns) -> Points:
    for role in (*PAIR_ROLES, "pair"):
        if role in found.roles:
            return _from_pairs(cells, role, found.roles[role])
    picked = {role: found.roles[role] for role in AXES if role in found.roles}
    picked |= {role: column for role, column in found.roles.items() if role.startswith("axis")}
    numbers = cells.numbers([cells.column(column) for column in picked.values()], "lat" in picked)
    values = numbers.values.reshape(-1, len(picked))
    if (
        "lat" not in picked
        and not found.is_given
        and (order := degrees.compass_order(numbers, values, found.is_guessed))
    ):
        found.roles.update(lat=picked["xy"[order[0]]], lon=picked["xy"[order[1]]])
        del found.roles["x"], found.roles["y"]
        return read_points(cells, found)
    description = ", ".join(
        f"{degrees.NAMES.get(role, role)} = {cells.name(c)}" for role, c in picked.items()
    )
    if len(picked) not in (2, 3):
        first, last = cells.name(picked["x"]), cells.name(max(picked.values()))
        return Points(values, "euclidean", f"{len(picked)} axes, {first} to {last}", numbers.mark)
    if "lat" in picked:
        degrees.check_angles(numbers, cells)
        for axis, (role, column) in enumerate(picked.items()):
            description += degrees.add_sixtieths(values[:, axis], role, cells)
            description += degrees.add_hemisphere(values[:, axis], role, column, cells)
        return Points(values, "great-circle", description, numbers.mark)
    stated = [
        unit_in("".join(found.units[c : c + 1])) or unit_in(cells.sample.title(c))
        for c in picked.values()
    ]
    unit = in_one_unit(numbers, stated, lambda at: cells.locate(at // len(picked)))
    points = Points(
        values, "euclidean", description + (f", in {unit}" if unit else ""), numbers.mark
    )
    x, y = (cells.sample.title(picked[axis]) or picked[axis] + 1 for axis in "xy")
    if not found.is_given and (
        unit in ("°", "deg", "degrees") or (not unit and degrees.look_like(values))
    ):
        advice = f"--columns lat={x},lon={y}" if found.is_guessed else f"--columns lon={x},lat={y}"
        points.notes.append(
            f"columns {x} and {y} were read as x and y in a plane, but look like degrees. If they "
            f"are latitude and longitude, use {advice}, or the reverse."
        )
    elif found.is_guessed and cells.separator:
        points.notes.append(
            f"columns {x} and {y} were read as x and y. For latitude and longitude, see --columns."
        )
    return points


def _from_pairs(cells: Cells, role: str, column: int) -> Points:
    pairs: list[Pair] = []
    for row, cell in enumerate(cells.texts(column)):
        pair = split_pair(cell, among_pairs=True)
        if pair is None or (pairs and pair[1:] != pairs[0][1:]):
            raise InputError(f"{cells.locate(row)}: {shown(cell)} is not a point like the others")
        pairs.append(pair)
    axes = min(len(pair.cells) for pair in pairs)
    parts = [[pair.cells[axis] for pair in pairs] for axis in range(axes)]
    numbers = cells.numbers(parts[:2], are_angles=role != "xy")
    first, name = pairs[0], cells.name(column)
    values, notes = numbers.values.reshape(-1, 2), []
    if role == "pair" and cells.is_plane:
        role = "xy"
    elif role == "pair" and first.system:
        verdict = crs.judge_system(first.system, values, cells.locate(0))
        role = "lonlat" if verdict.is_geographic else "xy"
        if verdict.doubt:
            notes.append(f"{verdict.doubt}. If they lie on a plane, use --columns xy={column + 1}.")
    elif role == "pair":
        role, is_sure = _role_of_pairs(first, numbers, values)
        if not is_sure:
            others = " or ".join(f"{other}={column + 1}" for other in PAIR_ROLES if other != role)
            notes.append(f"{name} was read as {_KINDS[role]}. If not, use --columns {others}.")
    if role == "xy":
        values = cells.numbers(parts, are_angles=first.is_wkt).values.reshape(-1, axes)
        return Points(values, "euclidean", f"{', '.join('xyz'[:axes])} = {name}", notes=notes)
    order = ("lat", "lon") if role == "latlon" else ("lon", "lat")
    degrees.check_angles(numbers, cells, order)
    values = values if role == "latlon" else values[:, ::-1].copy()
    return Points(
        values,
        "great-circle",
        f"{', '.join(map(degrees.NAMES.__getitem__, order))} = {name}",
        notes=notes,
    )


def _role_of_pairs(first: Pair, numbers: Numbers, values: Floats) -> tuple[str, bool]:
    """Return what the pairs are, and whether anything but their look says so."""
    if order := degrees.compass_order(numbers, values, is_guessed=True):
        return "lonlat" if order[0] else "latlon", True
    if not crs.fit_the_globe(values):
        return "xy", True
    if not (degrees.are_precise(values) and np.abs(values).max() > 1):
        return "xy", False
    is_lon_first = np.abs(values[:, 0]).max() > 90 or (
        first.is_wkt and np.abs(values[:, 1]).max() <= 90
    )
    # Maps put the latitude first; a list in brackets may follow GeoJSON instead.
    return (
        "lonlat" if is_lon_first else "latlon",
        not first.is_wkt and not first.is_list and degrees.look_like(values),
    )
