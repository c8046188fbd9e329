"""JSON that holds a table: records, rows or columns, as scripts and pandas write them."""

import json
import re
from typing import Any

from kswap.errors import InputError, at_line, shown
from kswap.formats.stored.nested_costs import Listing, as_leg_grid, find_listing
from kswap.formats.tables.content.grid import Grid, as_cell, check_extent, from_records
from kswap.formats.tables.content.titles import meaning_of, words_of
from kswap.model import checks

# Half of a surrogate pair, as is left of an emoji that was cut in two, can be written to no file.
_ESCAPE = re.compile(
    r"\\(?:\\|ud[89ab]..\\ud[c-f]..|(?P<lone>ud[89a-f][0-9a-f]{2}))", re.IGNORECASE
)
_PLACE_WORDS = {"depot", "start", "end", "home", "origin", "location", "position", "coordinates"}


def is_json(text: str) -> bool:
    top = re.sub(
        r"\A(?:(?://|#).*\n)+", "", text[:10_000]
    )  # so that a comment is named as the fault
    return bool(re.match(r'[\s\x1e]*(\{\s*["}\']|\[\s*([\[{"\]]|[-\d.e]+\s*,))', top))


def parse(text: str, source: str) -> Any:
    """Read one value, or one on each line."""
    if max(text.count("{"), text.count("[")) > 4 * checks.MOST_CITIES:
        raise InputError(f"{source} is too large: kswap takes up to {checks.MOST_CITIES:,} cities")
    text = _ESCAPE.sub(lambda escape: "\ufffd" if escape["lone"] else escape[0], text)
    decoder, values, at, between = json.JSONDecoder(), [], 0, re.compile(r"[\s\x1e]*")
    try:
        while (at := between.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            value, at = decoder.raw_decode(text, at)
            values.append(value)
    except json.JSONDecodeError as error:
        raise at_line(source, error.lineno, f"not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{source}: the JSON is too deeply nested, or has too long a number"
        ) from None
    return values[0] if len(values) == 1 else values


def as_grid(data: Any, source: str) -> Grid:
    members = list(data.values()) if isinstance(data, dict) and len(data) < 10 else []
    if listing := _listing(data):
        return as_leg_grid(listing, source)
    if len(nested := list(filter(None, map(_listing, members)))) == 1:
        return as_leg_grid(nested[0], source)
    if nested:
        raise InputError(f"{source} holds several tables of costs. Keep the one that is meant.")
    table = _unwrapped(data, source) if isinstance(data, dict) else data
    grid = _plain_grid(table, source)
    if any(table is member for member in members):
        grid.notes += [
            f"{source}: its member {shown(key)} holds a place, but was left out. If that is a "
            "stop, move it into the list."
            for key, member in data.items()
            if member is not table and _holds_place(key, member)
        ]
    return grid


def _listing(data: Any) -> Listing | None:
    """Stops that have coordinates are points, even if each also lists some neighbours."""
    first = data[0] if isinstance(data, list) and data else None
    return None if isinstance(first, dict) and _holds_place("", first) else find_listing(data)


def _holds_place(key: str, value: Any) -> bool:
    cells = _flat(value, f"{key}.") if isinstance(value, dict) else {key: value}
    return _names_coordinates(list(cells)) or any(
        len(cell) in (2, 3)
        and all(isinstance(number, int | float) for number in cell)
        and _PLACE_WORDS.intersection(words_of(title))
        for title, cell in cells.items()
        if isinstance(cell, list)
    )


def _plain_grid(data: Any, source: str) -> Grid:
    if isinstance(data, list) and data and all(isinstance(item, dict) for item in data):
        return from_records(source, map(_flat, data), "record")
    if isinstance(data, list) and data and all(isinstance(item, list) for item in data):
        check_extent(len(data) - 1, 1, source)
        rows = [[as_cell(cell) for cell in _spread(row)] or [""] for row in data]
        return Grid(source, rows, list(range(1, len(rows) + 1)), counted_in="item")
    raise InputError(f"{source} is JSON, but no list of records, pairs or rows, and no GeoJSON")


def _unwrapped(data: dict[str, Any], source: str) -> Any:
    values = list(data.values())
    if data.get("type") == "Topology":
        raise InputError(f"{source} is TopoJSON, which kswap does not read. Save it as GeoJSON.")
    if "vehicles" in data and data.keys() & {"jobs", "shipments", "services"}:
        raise InputError(
            f"{source} is a request for a vehicle router such as VROOM, with its depot in a "
            "vehicle. kswap finds one tour, so list the depot and the jobs together as stops."
        )
    if "tour" in data:
        raise InputError(f"{source} is a tour. Give its instance, and this to --initial-tour.")
    if isinstance(data.get("columns"), list) and isinstance(data.get("data"), list):
        return [data["columns"], *data["data"]]
    tables = [v for v in values if isinstance(v, list) and v and isinstance(v[0], list | dict)]
    if tables:
        if len(tables) > 1:
            raise InputError(f"{source} holds several lists. Keep the one with the stops.")
        return tables[0]
    if not values or not all(isinstance(value, list | dict) for value in values):
        return None
    inner = [value if isinstance(value, dict) else dict(enumerate(value)) for value in values]
    check_extent(len(inner), max(map(len, inner)), source, sum(map(len, inner)))
    if _names_coordinates(list(data)):  # the keys are columns
        keys = dict.fromkeys(key for column in inner for key in column)
        return [
            {title: column.get(key) for title, column in zip(data, inner, strict=True)}
            for key in keys
        ]
    if all(isinstance(value, dict) for value in values):
        return [{"": name, **value} for name, value in data.items()]
    return [[name, *value] for name, value in data.items()]


def _names_coordinates(titles: list[str]) -> bool:
    roles = {meaning_of(title).role for title in titles[:1000]}
    return {"x", "y"} <= roles or {"lat", "lon"} <= roles


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Give {"location": {"lat": 1}} the column location.lat."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        is_nested = isinstance(value, dict) and prefix.count(".") < 3
        flat |= _flat(value, f"{prefix}{key}.") if is_nested else {prefix + key: value}
    return flat


def _spread(row: list[Any]) -> list[Any]:
    """Take ["Depot", [1, 2]] as three cells."""
    return [cell for item in row for cell in (item if isinstance(item, list) else [item])]
