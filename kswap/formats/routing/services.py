"""The layout of each service's answer. `SERVICES`, at the end, lists them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from kswap.errors import InputError
from kswap.formats.tables.content.titles import meaning_of, words_of

SAME_PLACES = "it needs the same places as origins and as destinations"
# Of HERE's error codes, 0 is a route, and any but these two is a failure.
_HERE_NO_ROUTE = 1
_HERE_VIOLATION = 3
_GOOGLE_COSTS = ("duration", "distanceMeters", "staticDuration")
_COST_WORDS = {"distance", "duration", "time", "weight", "cost", "matrix"}


class Remark(NamedTuple):
    origin: int
    destination: int
    text: str  # it goes on from "the leg from A to B"


@dataclass
class Answer:
    costs: dict[str, Any]  # by their names: rows of numbers, with None for no leg
    stops: list[Any] = field(default_factory=list)  # names, or objects with a name or a place
    remarks: list[Remark] = field(default_factory=list)
    moved: dict[int, float] = field(default_factory=dict)  # by stop: the metres to its road
    warnings: list[str] = field(default_factory=list)  # in the service's own words


class Service(NamedTuple):
    name: str
    fits: Callable[[Any], bool]
    read: Callable[[Any], Answer]


def _has(*keys: str) -> Callable[[Any], bool]:
    return lambda data: isinstance(data, dict) and data.keys() >= set(keys)


def _failure(origin: int, destination: int, status: object) -> Remark:
    text = f"failed in the service ({status!s:.60}), and was taken for no leg"
    return Remark(origin, destination, text)


def _stops(data: dict[str, Any], origins_key: str, destinations_key: str) -> list[Any]:
    origins, destinations = (data.get(key) or [] for key in (origins_key, destinations_key))
    if len(origins) == len(destinations) == 1 and isinstance(origins[0], list):
        origins, destinations = origins[0], destinations[0]  # as older Valhallas wrap them
    if list(map(place_of, origins)) != list(map(place_of, destinations or origins)):
        raise InputError(f"{SAME_PLACES}, in one order")
    return list(origins)


def place_of(stop: Any) -> Any:
    if isinstance(stop, dict):
        return stop.get("location") or [stop.get("lon"), stop.get("lat")]
    return stop


def _squares(data: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: data[key] for key in keys if data.get(key)}


def _is_osrm(data: Any) -> bool:
    return any(
        _has(cost, key)(data) for cost in ("durations", "distances") for key in ("code", "sources")
    )


def _osrm(data: dict[str, Any]) -> Answer:
    answer = Answer(
        _squares(data, "durations", "distances"), _stops(data, "sources", "destinations")
    )
    for stop, waypoint in enumerate(answer.stops):
        if isinstance(waypoint, dict):
            answer.moved[stop] = waypoint.get("distance") or waypoint.get("snapped_distance") or 0
    guessed = "had no road, and was guessed from the straight line"
    answer.remarks = [Remark(a, b, guessed) for a, b in data.get("fallback_speed_cells") or ()]
    return answer


def _texts(items: Any, key: str) -> list[str]:
    return [str(item[key]) for item in items or () if isinstance(item, dict) and key in item]


def _valhalla(data: dict[str, Any]) -> Answer:
    table, stops = data["sources_to_targets"], _stops(data, "sources", "targets")
    if isinstance(table, dict):
        costs = _squares(table, "durations", "distances")
    else:
        keys = [key for key in ("time", "distance") if any(key in c for row in table for c in row)]
        costs = {key: [[cell.get(key) for cell in row] for row in table] for key in keys}
    return Answer(costs, stops, warnings=_texts(data.get("warnings"), "text"))


def _is_graphhopper(data: Any) -> bool:
    return any(_has(cost, "info")(data) for cost in ("times", "distances", "weights"))


def _graphhopper(data: dict[str, Any]) -> Answer:
    costs = _squares(data, "times", "distances", "weights")
    return Answer(costs, warnings=_texts(data.get("hints"), "message"))


def _here(data: dict[str, Any]) -> Answer:
    """Each cost is one flat list, origin by origin. Where there is no route, it holds a zero."""
    n = data["numOrigins"]
    if n != data["numDestinations"]:
        raise InputError(SAME_PLACES)
    answer = Answer({})
    for key, flat in _squares(data, "travelTimes", "distances").items():
        answer.costs[key] = np.array(flat, np.float64).reshape(n, n)
    codes = (
        np.array(data["errorCodes"]).reshape(n, n) if data.get("errorCodes") else np.zeros((0, 0))
    )
    for origin, destination in np.argwhere(codes).tolist():
        code = codes[origin, destination]
        if code == _HERE_VIOLATION:
            answer.remarks.append(Remark(origin, destination, "breaks a restriction, and was kept"))
            continue
        for values in answer.costs.values():
            values[origin, destination] = np.inf
        if code != _HERE_NO_ROUTE:
            answer.remarks.append(_failure(origin, destination, f"error code {code}"))
    return answer


def _google_distance_matrix(data: dict[str, Any]) -> Answer:
    rows = [row["elements"] for row in data["rows"]]
    answer = Answer({}, _stops(data, "origin_addresses", "destination_addresses"))

    def cost(cell: dict[str, Any], key: str) -> Any:
        if cell.get("status", "OK") != "OK":
            return None
        return cell["duration" if key == "duration_in_traffic" and key not in cell else key][
            "value"
        ]

    for key in ("duration", "distance", "duration_in_traffic"):
        if any(key in cell for row in rows for cell in row):
            answer.costs[key] = [[cost(cell, key) for cell in row] for row in rows]
    for origin, row in enumerate(rows):
        for destination, cell in enumerate(row):
            if cell.get("status", "OK") not in ("OK", "ZERO_RESULTS"):
                answer.remarks.append(_failure(origin, destination, cell["status"]))
    return answer


def _is_google_routes(data: Any) -> bool:
    """Other lists of legs have such indices too, and are read as tables."""
    indices = {"originIndex", "destinationIndex"}
    if not isinstance(data, list) or not any(_has(i)(item) for item in data[:3] for i in indices):
        return False
    keys = {key for item in data if isinstance(item, dict) for key in item} - indices
    costs = keys.intersection(_GOOGLE_COSTS)
    has_only_its_keys = keys == costs and math.isqrt(len(data)) ** 2 == len(data)
    is_in_seconds = any(
        str(item.get("duration")).endswith("s") for item in data[:3] if _has()(item)
    )
    return "condition" in keys or bool(
        costs and (has_only_its_keys or is_in_seconds or "status" in keys)
    )


def _google_routes(elements: list[Any]) -> Answer:
    """Its elements come in any order, and leave out whatever is zero."""
    ends = [(item.get("originIndex", 0), item.get("destinationIndex", 0)) for item in elements]
    n = 1 + max(map(max, ends))
    if len(ends) != n * n or len(set(ends)) != n * n or min(map(min, ends)) < 0:
        raise InputError("it needs one element for each origin and destination, of the same places")
    keys = _GOOGLE_COSTS
    answer = Answer(
        {key: np.full((n, n), np.inf) for key in keys if any(key in item for item in elements)}
    )
    for item, (origin, destination) in zip(elements, ends, strict=True):
        status = item.get("status", {})
        if status.get("code"):
            reason = status.get("message") or f"status {status['code']}"
            answer.remarks.append(_failure(origin, destination, reason))
        elif item.get("condition", not item.keys().isdisjoint(keys)) in (True, "ROUTE_EXISTS"):
            for key, values in answer.costs.items():
                values[origin, destination] = float(str(item.get(key, 0)).removesuffix("s"))
        if "fallbackInfo" in item:
            text = "was found in another routing mode than was asked for"
            answer.remarks.append(Remark(origin, destination, text))
    return answer


def _own_squares(data: Any) -> dict[str, Any]:
    """Find the members that are square lists of costs. Two or three points can be square too."""
    if not isinstance(data, dict) or "columns" in data:  # that is a table from pandas
        return {}
    return {
        key: rows
        for key, rows in data.items()
        if isinstance(rows, list)
        and len(rows) > 1
        and all(isinstance(row, list) and len(row) == len(rows) for row in rows)
        and not any(isinstance(cell, str | list | dict) for cell in rows[0][1:] + rows[-1][:-1])
        and (
            _COST_WORDS & {word.removesuffix("s") for word in words_of(key)}
            or (len(rows) > 3 and len({str(row[at]) for at, row in enumerate(rows)}) == 1)
        )
    }


def _own(data: dict[str, Any]) -> Answer:
    """One square of costs or several, perhaps beside a list of the stops."""
    costs = _own_squares(data)
    n = len(next(iter(costs.values())))
    lists = {
        key: items
        for key, items in data.items()
        if key not in costs and isinstance(items, list) and items
    }
    choices = []
    for key, items in lists.items():
        role = meaning_of(key.removesuffix("s")).role
        if role in ("name", "id") or isinstance(items[0], str | dict):
            if len(items) == n and not isinstance(items[0], list):
                choices.append((role != "name", role != "id", key))
            elif role == "name" and isinstance(items[0], str):
                raise InputError(f"it has {len(items)} {key}, but costs between {n} stops")
    if "origins" in lists or "destinations" in lists:
        _stops(data, "origins", "destinations")
    return Answer(costs, lists[min(choices, key=lambda choice: choice[:2])[2]] if choices else [])


OWN = Service("a matrix", lambda data: bool(_own_squares(data)), _own)
SERVICES = (
    Service("OSRM's or openrouteservice's matrix", _is_osrm, _osrm),
    Service("Valhalla's matrix", _has("sources_to_targets"), _valhalla),
    Service("GraphHopper's matrix", _is_graphhopper, _graphhopper),
    Service("HERE's matrix", _has("numOrigins", "numDestinations"), _here),
    Service("Google's distance matrix", _has("origin_addresses", "rows"), _google_distance_matrix),
    Service("Google's route matrix", _is_google_routes, _google_routes),
    OWN,
)
