"""Costs that are nested under their origins, in JSON or in Python.

{"A": {"B": 5}, "B": {"A": 6}}
[{"origin": "A", "legs": [{"to": "B", "km": 5}]}, {"origin": "B", "legs": [{"to": "A", "km": 6}]}]
"""

from collections.abc import Iterable, Mapping
from typing import Any

from kswap.formats.tables.content.grid import Grid, as_cell, check_extent
from kswap.formats.tables.content.titles import titled_ends

Listing = dict[Any, list[tuple[Any, Any]]]  # by origin: each destination, with its cost or costs
_KEYS_TRIED = 10  # of a record, for the one that names its stop


def are_nested_costs(data: Any) -> bool:
    """Tell them from a table's rows or columns by their keys, which name the same stops."""
    if not isinstance(data, Mapping) or not all(isinstance(row, Mapping) for row in data.values()):
        return False
    origins = set(data)
    destinations = {key for row in data.values() for key in row}
    diagonal = {str(row[key]) for key, row in data.items() if key in row}
    shared = len(origins & destinations)
    return 2 * shared >= max(len(origins), len(destinations), 1) and len(diagonal) <= 1


def listing_of(costs: Mapping[Any, Mapping[Any, Any]]) -> Listing:
    return {origin: list(row.items()) for origin, row in costs.items()}


def find_listing(data: Any) -> Listing | None:
    """Find the legs that each origin lists. Whatever the keys, both ends name the same stops."""
    choices: list[dict[str, Any]] = []
    if isinstance(data, dict):
        choices = [data]
    elif _are_records(data):
        keys = list(dict.fromkeys(key for record in data[:20] for key in record))[:_KEYS_TRIED]
        nested = [
            key for key in keys if any(isinstance(r.get(key), list | dict) for r in data[:20])
        ]
        choices = [
            {as_cell(record.get(name)): record.get(legs, []) for record in data}
            for legs in nested
            for name in keys
            if name not in nested
        ]
    for rows in choices:
        if len(rows) == len(data) and (listing := _legs_by_origin(rows)):
            return listing
    return None


def _legs_by_origin(rows: dict[str, Any]) -> Listing | None:
    if are_nested_costs(rows):
        return listing_of(rows)
    if not all(isinstance(legs, list) for legs in rows.values()):
        return None
    every = [leg for legs in rows.values() for leg in legs]
    if every and all(isinstance(leg, list) and len(leg) == 2 for leg in every):
        if not _are_the_stops((end for end, _ in every), rows):
            return None
        return {
            origin: [(as_cell(end), cost) for end, cost in legs] for origin, legs in rows.items()
        }
    keys = list(every[0])[:_KEYS_TRIED] if _are_records(every) else []
    # Where the stops are numbered, small costs could pass for them. So titles come first.
    for end in sorted(keys, key=lambda key: "to" not in titled_ends([key])):
        goes_elsewhere = any(
            as_cell(leg.get(end)) != at for at, legs in rows.items() for leg in legs
        )
        if goes_elsewhere and _are_the_stops((leg.get(end) for leg in every), rows):
            return {
                origin: [
                    (as_cell(leg.get(end)), {key: leg[key] for key in leg if key != end})
                    for leg in legs
                ]
                for origin, legs in rows.items()
            }
    return None


def _are_records(data: Any) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(item, dict) for item in data)


def _are_the_stops(ends: Iterable[Any], origins: Mapping[str, Any]) -> bool:
    names = set(map(as_cell, ends))
    return len(origins) > 1 and 2 * len(names & origins.keys()) >= max(len(names), len(origins))


def as_leg_grid(data: Listing, source: str) -> Grid:
    """Return a list of legs. A cost may be a mapping too, such as {"km": 5, "minutes": 9}."""
    legs = [
        (origin, destination, cost if isinstance(cost, Mapping) else {"cost": cost})
        for origin, row in data.items()
        for destination, cost in row
        if cost is not None and cost == cost and origin != destination
    ]
    check_extent(1, len(legs), source)
    titles = list(dict.fromkeys(title for _, _, costs in legs for title in costs))
    # A loop for each stop comes first, which keeps the stops in their order.
    rows = [["from", "to", *map(str, titles)]]
    rows += [[str(stop), str(stop), *["0"] * len(titles)] for stop in data]
    places = ["the top", *map(repr, data)]
    for origin, destination, costs in legs:
        rows.append([str(origin), str(destination), *(as_cell(costs.get(key)) for key in titles)])
        places.append(f"{origin!r} to {destination!r}")
    return Grid(source, rows, list(range(len(rows))), places=places)
