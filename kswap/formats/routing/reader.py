"""From a JSON answer to an instance, by whichever service's layout it has."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.formats.options import Options
from kswap.formats.routing.services import (
    OWN,
    SAME_PLACES,
    SERVICES,
    Answer,
    Remark,
    Service,
    place_of,
)
from kswap.formats.tables.content.labels import as_ids
from kswap.formats.tables.given import parse_option
from kswap.model import checks, matrix
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats
from kswap.model.settling import settle

_SYNONYMS = {"time": "duration", "traveltime": "duration", "distancemeter": "distance"}
_ONLY_IF_ASKED = "staticduration"  # beside the duration in traffic
_MOST_REMARKS = 3
_FAR = 1000  # metres from a stop to its road
_MALFORMED = (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError)


@dataclass(frozen=True)
class RoutingAnswer:
    service: Service
    data: Any


def find_answer(data: Any) -> RoutingAnswer | None:
    """Look at the top, and one level down: some services wrap a "matrix" or a "solution"."""
    inner = list(data.values())[:20] if isinstance(data, dict) else []
    for part in (data, *inner):
        for service in SERVICES:
            if service.fits(part):
                return RoutingAnswer(service, part)
    return None


def read_answer(found: RoutingAnswer, source: str, name: str, options: Options) -> InstanceData:
    try:
        answer = found.service.read(found.data)
        cost, rows = _choose(answer.costs, options)
        checks.check_size(rows, source, checks.MOST_MATRIX_CITIES)
        values = matrix.as_costs(rows, options.missing)
        n = len(values)
        if values.shape != (n, n) or len(answer.stops) not in (0, n):
            raise InputError(SAME_PLACES)
        ids = as_ids(list(map(_name_of, answer.stops))) if answer.stops else None
        display = _places(answer.stops)
        notes = _answer_notes(answer, ids or range(1, n + 1))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except _MALFORMED as error:
        raise InputError(
            f"{source} is no routing matrix that kswap knows ({error!r:.80})"
        ) from None
    if found.service is not OWN:
        values[np.isnan(values)] = np.inf  # even a whole triangle of them means no route
    notes += settle(values, lambda row: f"{source}, origin {row + 1}", ids, options.missing)
    return InstanceData(
        name,
        "matrix",
        values,
        ids,
        notes=tuple(f"{source}: {note}" for note in notes),
        display=display,
        description=f"{found.service.name}; cost = {cost}",
    )


def _answer_notes(answer: Answer, labels: Any) -> list[str]:
    notes = [f"the service warns: {text!r:.200}" for text in answer.warnings[:_MOST_REMARKS]]
    far = sorted(
        (s for s in answer.moved if answer.moved[s] > _FAR), key=lambda s: -answer.moved[s]
    )
    moves = []
    for stop in far[:_MOST_REMARKS]:
        name = _name_of(answer.stops[stop])
        moves.append(
            f"stop {stop + 1}{f' ({name})' * bool(name)} by {answer.moved[stop] / 1000:,.1f} km"
        )
    if far:
        others = f", and {len(far) - len(moves)} more" if len(far) > len(moves) else ""
        notes.append(
            f"to reach a road, the service moved {', '.join(moves)}{others}. Check those "
            "coordinates, and that the service's map covers them."
        )
    return notes + _remark_notes(answer.remarks, labels)


def _remark_notes(remarks: list[Remark], labels: Any) -> list[str]:
    by_text: dict[str, list[Remark]] = {}
    for remark in remarks:
        if remark.origin != remark.destination:
            by_text.setdefault(remark.text, []).append(remark)
    return [
        f"the leg from {labels[first.origin]} to {labels[first.destination]} {first.text}"
        + (f", as were {len(others)} more" if others else "")
        for first, *others in list(by_text.values())[:_MOST_REMARKS]
    ]


def _plain(cost: str) -> str:
    return _SYNONYMS.get(word := cost.casefold().removesuffix("s"), word)


def _choose(costs: dict[str, Any], options: Options) -> tuple[str, Any]:
    """Return the name and the rows of the only cost, or of the one that was asked for."""
    by_name = {_plain(key): rows for key, rows in costs.items()}
    if not by_name:
        raise InputError("it holds no costs")
    if options.columns is None or options.asks_for_matrix:
        found = [name for name in by_name if name != _ONLY_IF_ASKED] or list(by_name)
    else:
        wanted = parse_option(options.columns, ("cost",))["cost"]
        found = [name for name in by_name if name == _plain(wanted)]
        found = found or [name for name in by_name if name.startswith(f"{wanted.casefold()}_")]
    if len(found) != 1:
        choices = " or ".join(f"cost={name}" for name in by_name)
        raise InputError(f"which is the cost? Use --columns {choices}.")
    return found[0], by_name[found[0]]


def _name_of(stop: Any) -> str:
    if isinstance(stop, dict):
        return str(stop.get("name") or stop.get("id", ""))
    return str(stop)


def _places(stops: list[Any]) -> Floats | None:
    """Return where to draw the stops, if the answer says."""
    if not stops or not all(isinstance(stop, dict) for stop in stops):
        return None
    try:
        places = np.array([place_of(stop)[:2] for stop in stops], np.float64).reshape(-1, 2)
    except _MALFORMED:
        return None
    is_whole = len(places) == len(stops) and np.isfinite(places).all()
    return places if is_whole and np.ptp(places, axis=0).any() else None
