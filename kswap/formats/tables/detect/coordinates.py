"""What the columns of coordinates hold: a plane or the globe, their decimal mark, and their unit.

Files and DataFrames share these rules. Each gives a reading with the roles, and gets it completed.
"""

from dataclasses import replace

import numpy as np

from kswap.formats.tables.content import crs
from kswap.formats.tables.content.cells import Cells
from kswap.formats.tables.content.numerals import Numbers, numeral_of, unit_in
from kswap.formats.tables.content.pairs_in_cells import Pair
from kswap.formats.tables.detect import degrees
from kswap.formats.tables.detect.decimal_marks import mark_of_columns, shows_a_point
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.read.coordinates import split_pairs
from kswap.formats.tables.reading import ANGLES, PAIR_ROLES, Angle, NamedBy, Points, Reading

_KINDS = {"xy": "x and y", "latlon": "latitude and longitude", "lonlat": "longitude and latitude"}
_MOST_JUDGED = 20_000  # rows, evenly spread, where a rule needs the values themselves


def completed(
    reading: Reading[Points], sample: Sample, cells: Cells, decimal: str | None = None
) -> Reading[Points]:
    """Complete a reading. Its notes do not yet name their file."""
    if reading.pair_role:
        return _with_pairs(reading, cells.thinned(_MOST_JUDGED), decimal)
    if "lat" not in reading.roles and reading.layout.named_by is not NamedBy.USER:
        reading = _as_degrees(reading, sample, cells.thinned(_MOST_JUDGED), decimal) or reading
    axes, is_on_globe = reading.axes, "lat" in reading.roles
    mark = decimal or _mark(sample, cells, list(axes.values()), is_on_globe)
    reading = replace(reading, decimal=mark)
    if is_on_globe:
        return _with_angles(reading, sample, cells, decimal)
    return _with_units(reading, sample) if len(axes) in (2, 3) else reading


def _mark(sample: Sample, cells: Cells, columns: list[int], are_angles: bool) -> str:
    if shows_a_point((row[column] for row in sample.rows for column in columns), are_angles):
        return "."
    return mark_of_columns(cells, list(map(cells.column, columns)), are_angles)


def _as_degrees(
    reading: Reading[Points], sample: Sample, cells: Cells, decimal: str | None
) -> Reading[Points] | None:
    """Turn x and y into latitude and longitude, if their cells say that they are."""
    columns = list(reading.axes.values())
    firsts = [numeral_of(sample.rows[0][column]) for column in columns]
    if len(columns) != 2 or not all(first and (first.unit or first.compass) for first in firsts):
        return None
    mark = decimal or _mark(sample, cells, columns, False)
    numbers = cells.numbers(list(map(cells.column, columns)), mark, False)
    order = degrees.compass_order(numbers, reading.layout.named_by is NamedBy.NOBODY)
    if order is None:
        return None
    lat, lon = columns if order == "latlon" else reversed(columns)
    labels = {role: column for role, column in reading.roles.items() if role not in ("x", "y")}
    return replace(reading, roles=labels | {"lat": lat, "lon": lon})


def _with_units(reading: Reading[Points], sample: Sample) -> Reading[Points]:
    """A column's unit stands below its title or in it. The first unit named is used for all."""
    stated = {
        column: reading.layout.stated_units.get(column) or unit_in(sample.title(column))
        for column in reading.axes.values()
    }
    named = (
        _unit_of(row[column]) or unit for row in sample.rows for column, unit in stated.items()
    )
    unit = next(filter(None, named), "")
    return replace(reading, layout=replace(reading.layout, stated_units=stated, unit=unit))


def _unit_of(cell: str) -> str:
    numeral = numeral_of(cell)
    return numeral.unit if numeral else ""


def _with_angles(
    reading: Reading[Points], sample: Sample, cells: Cells, decimal: str | None
) -> Reading[Points]:
    angles = {role: _angle(reading, role, sample, cells) for role in ANGLES}
    parts = [at for a in angles.values() for at in (a.minutes, a.seconds) if at is not None]
    if parts and not decimal:  # the degrees are whole, so only their parts can show the mark
        mark = _mark(sample, cells, [*reading.axes.values(), *parts], are_angles=True)
        reading = replace(reading, decimal=mark)
    return replace(reading, layout=replace(reading.layout, angles=angles))


def _angle(reading: Reading[Points], role: str, sample: Sample, cells: Cells) -> Angle:
    column = reading.roles[role]
    minutes, seconds = (
        next(iter(sample.titled(f"{role} {part}")), None) for part in ("minutes", "seconds")
    )
    signs = degrees.hemisphere_column(sample, role, column)
    is_negated = signs is None and degrees.is_titled_negative(sample.title(column), role)
    if minutes is None and seconds is None and not is_negated:
        return Angle(signs=signs)
    values = cells.numbers([cells.column(column)], reading.decimal, are_angles=True).values
    if (values != np.floor(values)).any():  # then the degrees hold their minutes already
        minutes = seconds = None
    is_negated = is_negated and not np.signbit(values).any()
    return Angle(minutes=minutes, seconds=seconds, signs=signs, is_negated=is_negated)


def _with_pairs(reading: Reading[Points], cells: Cells, decimal: str | None) -> Reading[Points]:
    role = reading.pair_role
    assert role
    column = reading.roles[role]
    first, parts = split_pairs(cells, column)
    roles, notes = {name: at for name, at in reading.roles.items() if name != role}, []
    if role == "pair":
        numbers = cells.numbers(parts[:2], decimal or mark_of_columns(cells, parts[:2], True), True)
        role, doubt = _role_of_pairs(first, numbers, reading, cells)
        notes = [doubt] if doubt else []
    if role == "xy":
        mark = decimal or mark_of_columns(cells, parts, are_angles=first.is_wkt)
    else:
        mark = decimal or mark_of_columns(cells, parts[:2], are_angles=True)
    return replace(
        reading, roles=roles | {role: column}, decimal=mark, notes=(*reading.notes, *notes)
    )


def _role_of_pairs(
    first: Pair, numbers: Numbers, reading: Reading[Points], cells: Cells
) -> tuple[str, str]:
    """Return what the pairs are, and a warning unless more than their look says so."""
    column, values = reading.roles["pair"], numbers.values.reshape(-1, 2)
    if first.system:
        verdict = crs.judge_system(first.system, values, cells.locate(0))
        doubt = f"{verdict.doubt}. If they lie on a plane, use --columns xy={column + 1}."
        return "lonlat" if verdict.is_geographic else "xy", doubt if verdict.doubt else ""
    if order := degrees.compass_order(numbers, is_guessed=True):
        return order, ""
    if not crs.fit_the_globe(values):
        return "xy", ""
    role = order_by_look(first, values) or "xy"
    # Maps put the latitude first; a list in brackets may follow GeoJSON instead.
    if role != "xy" and not (first.is_wkt or first.is_list) and degrees.look_like(values):
        return role, ""
    others = " or ".join(f"{other}={column + 1}" for other in PAIR_ROLES if other != role)
    was_read = f"{reading.name_of(column)} was read as {_KINDS[role]}"
    return role, f"{was_read}. If not, use --columns {others}."


def order_by_look(first: Pair, values: np.ndarray) -> str | None:
    """Return "latlon" or "lonlat", if pairs have as many decimals as places need.

    Example: name;at / A;54.6872, 25.2797 / B;54.8985, 23.9036 / C;55.7033, 21.1443
    Counter-example: name;at / A;1.5, 2.5 / B;3.5, 4.5 / C;5.5, 9.5
    """
    reach = np.abs(values).max(axis=0)
    if not (degrees.are_precise(values) and reach.max() > 1):
        return None
    return "lonlat" if reach[0] > 90 or (first.is_wkt and reach[1] <= 90) else "latlon"
