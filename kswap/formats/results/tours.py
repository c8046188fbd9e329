"""Tour files: TSPLIB's format, kswap's own outputs, Concorde's, and bare lists of cities."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from kswap.errors import InputError, shown
from kswap.formats.files.text import read_bytes
from kswap.formats.format import File
from kswap.formats.known import read_file
from kswap.formats.maps.features import Map
from kswap.formats.options import Options
from kswap.formats.results.route_rows import true_rows
from kswap.formats.results.route_table import REVERSED_COLUMN
from kswap.formats.results.tour_lists import REVERSED, between_arrows, listed
from kswap.formats.stored import json_tables
from kswap.formats.tables.content.grid import ROW_COLUMN, Grid
from kswap.formats.tables.content.labels import same_name
from kswap.formats.tsplib.sections import is_tsplib
from kswap.model.instance import InstanceData

_TRUTHS = {"true": True, "false": False, "1": True, "0": False}


def read_tour(
    path: str | Path, instance: InstanceData, encoding: str | None = None
) -> NDArray[np.int64]:
    """Return the tour's row positions, having checked that it visits each city once."""
    source, n = str(path), instance.n
    file, text = _opened(path, encoding)
    if _is_route(text):
        route = _route(file, ROW_COLUMN)
        cities = _cells(route, ROW_COLUMN)
        rows = _rows_of(cities, range(1, n + 1), source, instance)
        # A route that a user has closed by hand has its first row again.
        return np.array(true_rows(route.part(0, n + 1), rows, instance), np.int64)
    return np.array(_rows_of(*listed(text, source, instance), source, instance), np.int64)


def _opened(path: str | Path, encoding: str | None = None) -> tuple[File, str]:
    file = File(read_bytes(path), str(path), str(path), Options(encoding=encoding))
    return file, "" if file.archive else file.text


def _is_route(text: str) -> bool:
    """Say whether it is a table or a map as kswap writes them. A workbook has no text."""
    is_map = text.lstrip().startswith("<") or '"FeatureCollection"' in text[:200]
    is_json = text.lstrip().startswith(("{", "["))
    has_rows = ROW_COLUMN in "".join(text.split("\n", 2)[:2])
    return not text or is_map or (has_rows and not is_json and not is_tsplib(text))


def _rows_of(
    cities: list[tuple[int, str]], labels: Sequence[object], source: str, instance: InstanceData
) -> list[int]:
    n = instance.n
    words = [city for _, city in cities]
    if "-1" in words and "-1" not in map(str, labels):
        if set(words[words.index("-1") :]) != {"-1"}:
            raise InputError(f"{source} holds more than one tour")
        words = words[: words.index("-1")]
    if len(words) == n + 1 and words[0] == words[-1] and len(set(words)) == n:
        words = words[:-1]  # it returns to its start
    elif len(words) == n + 1 and words[0] == str(n):
        words, cities = words[1:], cities[1:]  # Concorde begins with the count, and counts rows
        labels = range(n) if set(words) == set(map(str, range(n))) else labels
    if instance.network:  # a walk visits each stop when it first passes it
        firsts = {word: place for place, word in reversed(list(enumerate(words)))}
        cities, words = [cities[at] for at in sorted(firsts.values())], list(dict.fromkeys(words))
    row_of = {str(label): row for row, label in enumerate(labels)}
    if not row_of.keys() >= set(words):  # an editor may have changed how accents are written
        spelling = {same_name(label): label for label in row_of}
        words = [spelling.get(same_name(word), word) for word in words]
    for first in (0, 1):  # other solvers number the rows, from either
        if set(words) != set(row_of) and set(words) == set(map(str, range(first, n + first))):
            row_of = {str(row + first): row for row in range(n)}
    rows: dict[int, None] = {}
    for (line, _), word in zip(cities, words, strict=False):
        where = f"{source}, line {line}" if line else source
        if word not in row_of:
            raise InputError(f"{where}: {instance.name} has no city {shown(word)}")
        if row_of[word] in rows:
            raise InputError(f"{where}: city {shown(word)} is visited twice")
        rows[row_of[word]] = None
    if len(rows) < n:
        missing = next(word for word, row in row_of.items() if row not in rows)
        raise InputError(f"{source} visits {len(rows)} of {n} cities; {shown(missing)} is missing")
    return list(rows)


def read_turns(path: str | Path, instance: InstanceData) -> list[bool] | None:
    """Return which strokes a route draws from their end, if the file says."""
    if not instance.has_strokes:
        return None
    source, (file, text) = str(path), _opened(path)
    if text.lstrip().startswith("{") and '"FeatureCollection"' not in text[:200]:
        words = list(map(str, json_tables.parse(text, source).get(REVERSED_COLUMN, ())))
    elif not _is_route(text) and (order := between_arrows(text, set(map(str, instance.labels)))):
        return [stroke.endswith(REVERSED) for _, stroke in order[: instance.n]]
    elif not text or REVERSED_COLUMN in text:
        words = [word for _, word in _cells(_route(file, REVERSED_COLUMN), REVERSED_COLUMN)]
    else:
        return None
    for word in words:
        if word.casefold() not in _TRUTHS:
            raise InputError(
                f"{source}: {REVERSED_COLUMN} must be true or false, not {shown(word)}"
            )
    return [_TRUTHS[word.casefold()] for word in words] or None


def _route(file: File, title: str) -> Grid:
    """Return the header, and the rows that fill a column. The others are only passed."""
    grid = read_file(file)
    if isinstance(grid, Map):
        grid = grid.grid_of(grid.lines) if grid.lines and not grid.stops else grid.grid()
    if not isinstance(grid, Grid) or not grid.rows or title not in grid.rows[0]:
        raise InputError(f"{file.source}: cannot find its column {title}")
    kept = [row for row, cell in enumerate(grid.column(_last_column(grid, title))) if cell]
    return replace(grid, rows=[grid.rows[r] for r in kept], lines=[grid.lines[r] for r in kept])


def _last_column(grid: Grid, title: str) -> int:
    return len(grid.rows[0]) - 1 - grid.rows[0][::-1].index(title)


def _cells(route: Grid, title: str) -> list[tuple[int, str]]:
    return list(zip(route.lines, route.column(_last_column(route, title)), strict=True))[1:]
