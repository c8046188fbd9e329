"""Read a TSPLIB instance, and name the line of whatever is wrong with it."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from kswap.errors import InputError, at_line, shown, suggestion
from kswap.formats.tsplib.other_problems import ignored_parts, refuse_other_problems
from kswap.formats.tsplib.sections import Parts, Section, split
from kswap.model import checks
from kswap.model.instance import InstanceData
from kswap.model.metrics import DISTANCES, GLOBE_UNITS, REAL_METRICS, Floats
from kswap.model.settling import settle

_WEIGHT_TYPES = ["EXPLICIT", *(metric for metric in DISTANCES if metric not in REAL_METRICS)]
_OFF_THE_GLOBE = "this latitude is beyond 90. Is the longitude first, or is the type EUC_2D?"
# For each triangle: whether, read as rows, it lies above the diagonal, and whether it holds that.
_TRIANGLES = {
    "UPPER_ROW": (True, False), "LOWER_COL": (True, False),
    "LOWER_ROW": (False, False), "UPPER_COL": (False, False),
    "UPPER_DIAG_ROW": (True, True), "LOWER_DIAG_COL": (True, True),
    "LOWER_DIAG_ROW": (False, True), "UPPER_DIAG_COL": (False, True),
}  # fmt: skip


def read_tsplib(text: str, source: str, name: str, missing: object = None) -> InstanceData:
    parts = split(text, source)
    (n, metric, layout), display = _read_header(parts), None
    notes: list[str] = []
    is_explicit = metric == "EXPLICIT"
    description = f"TSPLIB, {layout if is_explicit else metric}"
    if metric == "HCP":
        metric, values, ids = "matrix", 1 - np.eye(n), np.arange(1, n + 1)
    elif is_explicit:
        metric, (values, notes) = "matrix", _read_matrix(parts, n, layout, missing)
        ids = np.arange(1, n + 1)
        drawn = parts.sections.get("DISPLAY_DATA_SECTION")
        if drawn:
            shown_ids, display = _read_points(parts, drawn, n, 2)
            display = display[np.argsort(shown_ids)]
    else:
        section = parts.section("NODE_COORD_SECTION")
        axes = 3 if metric.endswith("3D") or metric.startswith("XRAY") else 2
        ids, values = _read_points(parts, section, n, axes)
        checks.check_points(values, metric, lambda row: section.locate(row * (axes + 1)))
        if metric in GLOBE_UNITS and (is_off := np.abs(values[:, 0]) > 90).any():
            notes.append(f"{section.locate(3 * int(is_off.argmax()))}: {_OFF_THE_GLOBE}")
    labels = None if (ids == np.arange(1, n + 1)).all() else ids.tolist()
    notes += _rounding_notes(values, metric, source)
    notes += ignored_parts(parts, is_explicit)
    instance = InstanceData(
        name, metric, values, labels, notes=(*notes,), display=display, description=description
    )
    if "EDGE_DATA_SECTION" in parts.sections or description.endswith("HCP"):
        instance = _only_listed_edges(instance, parts, ids)
    if "FIXED_EDGES_SECTION" in parts.sections:
        return replace(instance, fixed_edges=_read_fixed_edges(parts, ids, instance.is_directed))
    return instance


def _read_header(parts: Parts) -> tuple[int, str, str]:
    """Return the dimension, the weight type, and a matrix's layout."""
    # Remarks follow some values, as in "TYPE: TSP (M.~Hofmeister)".
    words = {
        key: re.split(r"[\s(;#]", parts.values[key].upper())[0].strip("\"'")
        for key in ("TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT")
        if parts.values.get(key)
    }
    kind = words.get("TYPE", "")
    refuse_other_problems(parts, kind, words.get("EDGE_WEIGHT_TYPE", ""))
    if kind == "TOUR":
        raise parts.error("TYPE", "this is a tour. Give its instance, and this to --initial-tour.")
    _choose(parts, "TYPE", words.setdefault("TYPE", "TSP"), ["TSP", "STSP", "ATSP", "HCP"])
    if kind == "HCP":
        words["EDGE_WEIGHT_TYPE"] = kind
    else:
        _choose(parts, "EDGE_WEIGHT_TYPE", words.get("EDGE_WEIGHT_TYPE"), _WEIGHT_TYPES)
    is_explicit = words["EDGE_WEIGHT_TYPE"] == "EXPLICIT"
    layout = words.get("EDGE_WEIGHT_FORMAT", "")
    if is_explicit:
        _choose(parts, "EDGE_WEIGHT_FORMAT", layout, ["FULL_MATRIX", *_TRIANGLES])
    is_matrix = is_explicit or kind == "HCP" or "EDGE_DATA_SECTION" in parts.sections
    most = checks.MOST_MATRIX_CITIES if is_matrix else checks.MOST_CITIES
    dimension = words.get("DIMENSION", "")
    if not re.fullmatch(r"[0-9]{1,18}", dimension) or not 1 <= int(dimension) <= most:
        problem = f"DIMENSION must be a number from 1 to {most:,}, not {shown(dimension)}"
        raise parts.error("DIMENSION", problem)
    return int(dimension), words["EDGE_WEIGHT_TYPE"], layout


def _choose(parts: Parts, key: str, word: str | None, choices: list[str]) -> None:
    if word not in choices:
        problem = f"{key} {shown(word)} is not supported" if word else f"{key} is missing"
        # One letter more or less names another problem, as in GTSP, so only a slip gets a hint.
        slips = [choice for choice in choices if _letters(choice) == _letters(word or "")]
        hint = suggestion(word or "", slips)
        raise parts.error(key, f"{problem}. It may be {', '.join(choices)}.{hint}")


def _letters(word: str) -> list[str]:
    return sorted(filter(str.isalnum, word))


def _read_points(
    parts: Parts, section: Section, n: int, axes: int
) -> tuple[NDArray[np.int64], Floats]:
    counts = np.array(section.words_per_line())
    is_odd = (counts != 0) & (counts != axes + 1)
    if is_odd.any():
        line = section.line + int(is_odd.argmax())
        problem = f"expected an id and {axes} coordinates, for each of DIMENSION's {n} cities"
        raise at_line(parts.source, line, problem)
    rows = section.numbers().reshape(-1, axes + 1)
    if len(rows) != n:
        raise parts.error("DIMENSION", f"DIMENSION is {n}, but {len(rows)} cities are listed")
    is_bad = (rows[:, 0] != np.floor(rows[:, 0])) | (rows[:, 0] < 0) | (rows[:, 0] > 2**53)
    if is_bad.any():
        raise section.error(int(is_bad.argmax()) * (axes + 1), "an id must be a whole number")
    ids = rows[:, 0].astype(np.int64)
    is_repeat = np.ones(n, bool)
    is_repeat[np.unique(ids, return_index=True)[1]] = False
    if is_repeat.any():
        row = int(is_repeat.argmax())
        raise section.error(row * (axes + 1), f"the id {ids[row]} is used twice")
    return ids, rows[:, 1:].copy()


def _read_matrix(parts: Parts, n: int, layout: str, missing: object) -> tuple[Floats, list[str]]:
    section = parts.section("EDGE_WEIGHT_SECTION")
    numbers = section.numbers(may_lack=True)
    is_upper, has_diagonal = _TRIANGLES.get(layout, (False, False))
    expected = n * n if layout == "FULL_MATRIX" else n * (n - 1) // 2 + n * has_diagonal
    if len(numbers) != expected:
        problem = f"DIMENSION {n} as {layout} needs {expected} weights, not {len(numbers)}"
        raise parts.error("EDGE_WEIGHT_SECTION", problem)
    if layout == "FULL_MATRIX":
        matrix = numbers.reshape(n, n)
    else:
        below = np.tri(n, k=has_diagonal - 1, dtype=bool)
        matrix = np.zeros((n, n))
        matrix[below.T if is_upper else below] = numbers
        np.fill_diagonal(matrix, 0.0)
        matrix = matrix + matrix.T
    notes = settle(matrix, lambda row: section.locate(row * expected // n), missing=missing)
    return matrix, [f"{parts.source}: {note}" for note in notes]


def _only_listed_edges(
    instance: InstanceData, parts: Parts, ids: NDArray[np.int64]
) -> InstanceData:
    section, layout = parts.section("EDGE_DATA_SECTION"), parts.values.get("EDGE_DATA_FORMAT", "")
    _choose(parts, "EDGE_DATA_FORMAT", layout.upper(), ["EDGE_LIST", "ADJ_LIST"])
    if layout.upper() == "EDGE_LIST":
        a, b = _read_edges(section, ids).T
    else:  # a city, its neighbours and -1, for one city after another
        rows = _read_cities(section, ids, may_end=True)
        is_first = np.roll(rows < 0, 1) | (np.arange(len(rows)) == 0)
        owners = rows[is_first][np.cumsum(is_first) - 1]
        is_edge = (rows >= 0) & (owners >= 0)
        a, b = owners[is_edge], rows[is_edge]
    values = np.full((instance.n,) * 2, np.inf)
    values[a, b] = instance.distances(a, b)
    if not parts.values.get("TYPE", "").upper().startswith("ATSP"):
        values[b, a] = instance.distances(b, a)
    np.fill_diagonal(values, 0.0)
    display = instance.display if instance.metric == "matrix" else instance.values[:, :2]
    return replace(instance, metric="matrix", values=values, display=display)


def _read_cities(section: Section, ids: NDArray[np.int64], may_end: bool) -> NDArray[np.int32]:
    """Return the rows of the cities that a section lists. A last -1 is left out."""
    cities = section.numbers().tolist()
    cities = cities[:-1] if cities[-1:] == [-1] else cities
    row_of = {city: row for row, city in enumerate(ids.tolist())} | ({-1: -1} if may_end else {})
    for index, city in enumerate(cities):
        if city not in row_of:
            raise section.error(index, f"there is no city {city:g}")
    return np.array([row_of[city] for city in cities], np.int32)


def _read_edges(section: Section, ids: NDArray[np.int64]) -> NDArray[np.int32]:
    ends = _read_cities(section, ids, may_end=False)
    if len(ends) % 2:
        raise section.error(len(ends) - 1, "an edge needs two cities")
    return ends.reshape(-1, 2)


def _read_fixed_edges(parts: Parts, ids: NDArray[np.int64], is_directed: bool) -> NDArray[np.int32]:
    section = parts.section("FIXED_EDGES_SECTION")
    edges = _read_edges(section, ids)
    edges = np.unique(edges if is_directed else np.sort(edges), axis=0)
    where = f"{parts.source}, line {section.line}: FIXED_EDGES_SECTION"
    if (edges[:, 0] == edges[:, 1]).any():
        raise InputError(f"{where}: an edge joins a city to itself")
    checks.check_fixed_edges(edges, ids.tolist(), where, is_directed)
    return edges


def _rounding_notes(points: Floats, metric: str, source: str) -> tuple[str, ...]:
    if metric[:3] not in ("EUC", "MAN", "MAX", "CEI", "ATT"):
        return ()
    spacing = np.ptp(points, axis=0).max() / np.sqrt(len(points))
    if spacing >= 1 or (points == np.floor(points)).all():
        return ()
    return (
        f"{source}: {metric} rounds distances to whole numbers, and here many round to zero or "
        "one. Scale the coordinates up, or save them as CSV for real distances.",
    )
