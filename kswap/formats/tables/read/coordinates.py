"""From the columns of a table or a DataFrame to points, in a plane or on the globe."""

from collections.abc import Sequence

import numpy as np

from kswap.errors import InputError, shown
from kswap.formats.tables.content.cells import Cells
from kswap.formats.tables.content.numerals import UNITS, Numbers, in_one_unit
from kswap.formats.tables.content.pairs_in_cells import Pair, split_pair
from kswap.formats.tables.content.titles import compass_letter
from kswap.formats.tables.reading import ANGLES, COMPASS_LETTERS, Angle, Points, Reading
from kswap.model.metrics import Floats

_ORDERS = {"latlon": ("lat", "lon"), "lonlat": ("lon", "lat")}


def metric_of(reading: Reading[Points]) -> str:
    return "great-circle" if reading.roles.keys() & {"lat", *_ORDERS} else "euclidean"


def read_coordinates(cells: Cells, reading: Reading[Points]) -> Floats:
    """Return a row for each point. On the globe, the latitude comes first."""
    if role := reading.pair_role:
        return _from_pairs(cells, role, reading)
    axes, layout = reading.axes, reading.layout
    numbers = cells.numbers(list(map(cells.column, axes.values())), reading.decimal, "lat" in axes)
    values = numbers.values.reshape(-1, len(axes))
    if "lat" in axes:
        _check_angles(numbers, cells, ("lat", "lon"))
        for degrees, role in zip(values.T, axes, strict=True):
            _complete(degrees, role, layout.angles.get(role, Angle()), cells, reading)
    elif len(axes) in (2, 3):
        stated = [layout.stated_units.get(column, "") for column in axes.values()]
        in_one_unit(numbers, stated, cells.locator(len(axes)), layout.unit)
    return values


def describe_coordinates(reading: Reading[Points], count: int) -> str:
    """Say where a point's values came from, which are so many."""
    if role := reading.pair_role:
        names = [ANGLES[angle] for angle in _ORDERS.get(role, ())] or "xyz"[:count]
        return f"{', '.join(names)} = {reading.name_of(reading.roles[role])}"
    axes, layout = reading.axes, reading.layout
    if len(axes) not in (2, 3):
        return (
            f"{count} axes, {reading.name_of(axes['x'])} to {reading.name_of(max(axes.values()))}"
        )
    said = [f"{ANGLES.get(role, role)} = {reading.name_of(at)}" for role, at in axes.items()]
    for role, angle in layout.angles.items():
        parts = {"minutes": angle.minutes, "seconds": angle.seconds, "signs": angle.signs}
        said += [
            f"{part} from {reading.name_of(at)}" for part, at in parts.items() if at is not None
        ]
        if angle.is_negated:
            said.append(f"all {COMPASS_LETTERS[role][1]}")
    if layout.unit:
        said.append(f"in {layout.unit}")
    return ", ".join(said)


def split_pairs(cells: Cells, column: int) -> tuple[Pair, list[list[str]]]:
    """Return a column's first pair, which stands for the others, and the cells of each axis."""
    pairs: list[Pair] = []
    for row, cell in enumerate(cells.texts(column)):
        pair = split_pair(cell, among_pairs=True)
        if pair is None or (pairs and pair[1:] != pairs[0][1:]):
            raise InputError(f"{cells.locate(row)}: {shown(cell)} is not a point like the others")
        pairs.append(pair)
    axes = min(len(pair.cells) for pair in pairs)
    return pairs[0], [[pair.cells[axis] for pair in pairs] for axis in range(axes)]


def _from_pairs(cells: Cells, role: str, reading: Reading[Points]) -> Floats:
    first, parts = split_pairs(cells, reading.roles[role])
    if role == "xy":
        return cells.numbers(parts, reading.decimal, first.is_wkt).values.reshape(-1, len(parts))
    numbers = cells.numbers(parts[:2], reading.decimal, are_angles=True)
    _check_angles(numbers, cells, _ORDERS[role])
    values = numbers.values.reshape(-1, 2)
    return values if role == "latlon" else values[:, ::-1].copy()


def _check_angles(numbers: Numbers, cells: Cells, roles: Sequence[str]) -> None:
    for at, numeral in numbers.dressed.items():
        role, unit = roles[at % 2], numeral.unit
        if numeral.compass not in COMPASS_LETTERS[role] or (unit and UNITS[unit][0] != "angle"):
            raise InputError(
                f"{cells.locate(at // 2)}: a {ANGLES[role]} cannot be in {numeral.compass or unit}."
                " If latitude and longitude are swapped, say which is which with --columns."
            )


def _complete(degrees: Floats, role: str, angle: Angle, cells: Cells, reading: Reading) -> None:
    """Add the minutes, the seconds and the sign that stand outside an angle's own column."""
    signs = np.copysign(1, degrees)  # that of -0 too
    for column, share in ((angle.minutes, 60), (angle.seconds, 3600)):
        if column is not None:
            sixtieths = cells.numbers([cells.column(column)], reading.decimal, True).values
            degrees += signs * np.abs(sixtieths) / share
    if angle.is_negated:
        degrees *= -1
    if angle.signs is None:
        return
    plus, minus = tuple(COMPASS_LETTERS[role])
    for row, letter in enumerate(map(compass_letter, cells.texts(angle.signs))):
        if letter == minus:
            degrees[row] = -abs(degrees[row])
        elif degrees[row] < 0 or (degrees[row] and letter != plus):
            raise InputError(
                f"{cells.locate(row)}: {reading.name_of(angle.signs)} must be {plus} or {minus}, "
                "and agree with the sign"
            )
