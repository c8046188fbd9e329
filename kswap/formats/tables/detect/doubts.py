"""What only the values show, once they are read. A doubt warns or refuses, and changes nothing."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from kswap.errors import shown
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid
from kswap.formats.tables.detect import degrees, strays
from kswap.formats.tables.detect.columns import label_columns, naming_columns, text_columns
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.reading import Legs, NamedBy, Points, Reading
from kswap.model.instance import InstanceData
from kswap.model.metrics import DISTANCES, Floats
from kswap.wording import and_more

_MAY_BE_A_SUMMARY = "was read as a city. If it is a summary, delete it."
_SUMMARY_LABEL = re.compile(r"(?im)^(sub-?total|grand total|average|mean)\b:?$")
_NULL_ISLAND_KM = 100  # there is no land within 500 km, so only a stop at sea has company so near
_MOST_NAMED = 5


def doubts(grid: Grid, reading: Reading, instance: InstanceData) -> list[str]:
    data = grid.rows_at(reading.rows)
    if isinstance(reading.layout, Points):
        return list(filter(None, _doubts_of_points(data, reading, instance)))
    if isinstance(reading.layout, Legs):
        doubt = twin_names(data.source, [str(label) for label in instance.labels])
    else:
        doubt = summary_in_a_matrix(data, instance.values, reading.layout.labels)
    return [doubt] if doubt else []


def _doubts_of_points(
    data: Grid, reading: Reading[Points], instance: InstanceData
) -> Iterator[str]:
    sample, values = Sample(reading.titles, data.rows[:SAMPLE_ROWS]), instance.values
    roles = {**reading.roles, **{f"end of {at}": end for at, end in reading.layout.ends.items()}}
    words = text_columns(sample, roles)[:1]
    if instance.stroke_ends is not None:
        yield summary_among_points(data, np.hstack([values, instance.stroke_ends]), words)
        return
    naming = naming_columns(sample, roles)

    def describe(row: int) -> str:
        names = ", ".join(filter(None, (data.rows[row][column] for column in naming)))
        return f"{data.locate(row)} ({names})" if names else data.locate(row)

    yield degrees_in_a_plane(data, reading, values)
    yield summary_among_points(data, values, words)
    if instance.metric == "great-circle":
        yield from null_island_notes(values, describe)
    were_meant = naming and (label_columns(sample, roles) or not reading.titles)
    if were_meant and instance.ids is None and not reading.goes_by_row:
        yield (
            f"{data.source}: some cells of {shown(reading.name_of(naming[0]))} are blank or "
            "repeat, so cities go by row"
        )


def degrees_in_a_plane(data: Grid, reading: Reading[Points], values: Floats) -> str:
    """Warn if x and y may be degrees: they look so, or nothing in a text says what they are.

    Example: x,y / 25.2797,54.6872 / 23.9036,54.8985 / 21.1443,55.7033
    Counter-example: x,y / 1,2 / 3,4 / 5,9
    """
    axes, layout = reading.axes, reading.layout
    if layout.named_by is NamedBy.USER or "x" not in axes or len(axes) not in (2, 3):
        return ""
    x, y = (reading.title(axes[axis]) or axes[axis] + 1 for axis in "xy")
    was_read = f"{data.source}: columns {x} and {y} were read as x and y"
    is_guessed = layout.named_by is NamedBy.NOBODY
    if layout.unit in ("°", "deg", "degrees") or (not layout.unit and degrees.look_like(values)):
        advice = f"lat={x},lon={y}" if is_guessed else f"lon={x},lat={y}"
        return (
            f"{was_read} in a plane, but look like degrees. If they are latitude and longitude, "
            f"use --columns {advice}, or the reverse."
        )
    if is_guessed and data.separator:
        return f"{was_read}. For latitude and longitude, see --columns."
    return ""


def summary_among_points(data: Grid, points: Floats, words: list[int]) -> str:
    """Warn of a row that is called a summary, or of a last row that is the others' sum or mean.

    Example: x,y / 100,200 / 300,450 / 500,900 / 700,50 / 1600,1600
    Counter-example: x,y / 100,200 / 300,450 / 500,900 / 700,50 / 1600,1700
    """
    labels = data.column(words[0]) if words else []
    if word := _SUMMARY_LABEL.search("\n".join(labels)):
        return data.remark(labels.index(word[0]) if word[0] in labels else 0, _MAY_BE_A_SUMMARY)
    others, last = points[:-1], points[-1]
    # Among coarse numbers, the last may be the mean by chance.
    if len(others) < 4 or not (np.ptp(others, axis=0) > 200 * strays.half_step(last)).all():
        return ""
    with np.errstate(all="ignore"):
        is_summary = strays.equals_one(last, [others.sum(axis=0), others.mean(axis=0)])
    remark = "was read as a city, but is the others' sum or mean. If so, delete it."
    return data.remark(-1, remark) if is_summary and last.any() else ""


def summary_in_a_matrix(data: Grid, costs: Floats, labels: Sequence[str]) -> str:
    """Warn of a last stop that is called a summary. Refuse it if its costs are the largest.

    Example: ,A,B,Max / A,0,9,3 / B,9,0,4 / Max,3,4,0
    Counter-example: ,A,B,Maxton / A,0,9,3 / B,9,0,4 / Maxton,3,4,0
    """
    if len(labels) < 3 or not (strays.SUMMARY.fullmatch(labels[-1]) or labels[-1] == "All"):
        return ""  # "All" is what pandas calls its margin
    last, others = (
        part.max(where=part < np.inf, initial=0) for part in (costs[-1], costs[:-1, :-1])
    )
    if last > others:
        raise data.error(-1, strays.SUMS_UP)
    return data.remark(-1, _MAY_BE_A_SUMMARY)


def twin_names(source: str, labels: list[str]) -> str:
    """Warn of two stops whose names differ only in case, spaces or a last full stop.

    Example: from,to,km / Riga,Utena,5 / Utena,Tartu,6 / Tartu,riga,7
    Counter-example: from,to,km / Riga,Utena,5 / Utena,Tartu,6 / Tartu,Riga,7
    """
    first_of: dict[str, str] = {}
    for label in labels:
        plain = "".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if (twin := first_of.setdefault(plain, label)) != label:
            return f"{source}: '{twin}' and '{label}' were read as two stops"
    return ""


def null_island_notes(places: Floats, describe: Callable[[int], str]) -> list[str]:
    """Warn of stops at latitude 0 and longitude 0, which is a geocoder's way to say "not found".

    Example: lat,lon / 54.7,25.3 / 54.9,23.9 / 0,0
    Counter-example: lat,lon / 0.2,0.3 / 0.4,0.1 / 0,0
    """
    is_null = ~places.any(axis=1)
    if not is_null.any() or is_null.all():
        return []
    if DISTANCES["great-circle"](places[~is_null], np.zeros(2)).min() < _NULL_ISLAND_KM:
        return []
    rows = np.flatnonzero(is_null).tolist()
    stops = "; ".join(map(describe, rows[:_MOST_NAMED])) + and_more(len(rows) - _MOST_NAMED)
    return [
        f"{stops}: latitude 0, longitude 0 lies far from all other stops, and usually means that "
        "a place was not found. It was toured all the same; correct it, or delete its row."
    ]
