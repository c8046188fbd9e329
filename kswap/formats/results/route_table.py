"""The input's rows in visiting order, with the legs between them. Every writer starts here."""

import json
import re
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from kswap.formats.files.csv_text import as_text, csv_text
from kswap.formats.tables.content.grid import ADDED_COLUMNS, Literal, Number, as_cell
from kswap.model.digits import decimals_for
from kswap.model.instance import InstanceData, Table
from kswap.model.metrics import Floats, geo_degrees
from kswap.model.result import ResultData

if TYPE_CHECKING:
    from pandas import DataFrame

REVERSED_COLUMN = "reversed"
_PLAIN_NUMBER = re.compile(r"(-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?(e[-+]?[0-9]+)?)?")


def degrees_of(instance: InstanceData) -> Floats:
    return geo_degrees(instance.values) if instance.metric == "GEO" else instance.values


def table_of(instance: InstanceData) -> Table:
    return instance.table or _plain_table(instance)


def route_table(result: ResultData) -> Table:
    instance = result.instance
    table = table_of(instance)
    ours = (*ADDED_COLUMNS, REVERSED_COLUMN) if instance.has_strokes else ADDED_COLUMNS
    kept = [column for column, title in enumerate(table.header) if title not in ours]
    walk, is_visit = result.passed
    if instance.network is not None:  # nodes that are no stops have no row, and no distances
        is_stop = np.isin(walk, instance.network.stops)
        walk, is_visit = np.argsort(instance.network.stops), is_visit[is_stop]
        walk = walk[np.searchsorted(instance.network.stops[walk], result.passed[0][is_stop])]
        legs = instance.distances(walk[:-1], walk[1:])
        legs = np.append(legs, [0.0] * (result.open or len(walk) == 1))
    else:
        legs = instance.legs(result.tour, result.open, result.reversed)
        legs = np.append(legs, [0.0] * result.open)  # none leaves a path's last stop
    added = zip((walk + 1).tolist(), *_legs_and_totals(instance, legs), strict=False)
    rows = [
        [*map(table.rows[numbers[0] - 1].__getitem__, kept), *map(Number, numbers)]
        for numbers in added
    ]
    for place in np.flatnonzero(~is_visit):
        rows[place][len(kept)] = ""  # it is only passed on the way to another stop
    header = [*map(table.header.__getitem__, kept), *ADDED_COLUMNS[:3]]
    if result.reversed is not None:
        header.append(REVERSED_COLUMN)
        for cells, is_turned in zip(rows, result.reversed.tolist(), strict=True):
            cells.append(as_cell(is_turned))
    coordinates = tuple(kept.index(column) for column in table.coordinates if column in kept)
    return replace(table, header=header, rows=rows, coordinates=coordinates)


def _legs_and_totals(instance: InstanceData, legs: Floats) -> list[list[float]]:
    """Round both columns alike, so that a usual leg keeps six digits."""
    if instance.is_integral:
        return [legs.astype(np.int64).tolist(), np.cumsum(legs.astype(np.int64)).tolist()]
    decimals = decimals_for(float(np.median(np.abs(legs[legs != 0]))) if legs.any() else 0.0)
    return [[round(x, decimals) for x in column.tolist()] for column in (legs, np.cumsum(legs))]


def _plain_table(instance: InstanceData) -> Table:
    values = degrees_of(instance)[:, : 0 if instance.metric == "matrix" else None]
    axes = ["lat", "lon"] if instance.is_on_globe else [*"xyz"[: values.shape[1]]]
    if values.shape[1] > 3:
        axes = [f"axis_{axis + 1}" for axis in range(values.shape[1])]
    if instance.stroke_ends is not None:
        values = np.hstack([values, instance.stroke_ends])
        axes = [axis + end for end in "12" for axis in axes]
    cities = zip(instance.labels, values.tolist(), strict=True)
    rows = [[str(label), *map(Number, point)] for label, point in cities]
    return Table(["id", *axes], rows, coordinates=tuple(range(1, len(axes) + 1)))


def as_frame(result: ResultData) -> "DataFrame":
    """A column becomes one of numbers only if that loses nothing, such as a postcode's zero."""
    import pandas as pd

    table, columns = route_table(result), []
    for title, cells in zip(table.header, zip(*table.rows, strict=True), strict=True):
        texts = [
            cell if isinstance(cell, Number) else cell.replace(table.decimal, ".") for cell in cells
        ]
        if all(isinstance(cell, Literal) for cell in cells):
            columns.append(pd.Series(map(json.loads, cells), name=title))
        elif any(texts) and all(_PLAIN_NUMBER.fullmatch(text) for text in texts):
            columns.append(pd.to_numeric(pd.Series([text or None for text in texts], name=title)))
        else:
            columns.append(pd.Series(map(str, cells), name=title))
    if (given := result.instance.frame) is not None:
        own = given.iloc[result.tour].drop(columns=list(ADDED_COLUMNS), errors="ignore")
        others = [column for column in columns if column.name not in own.columns]
        return pd.concat([own.reset_index(drop=True), *others], axis=1)
    return pd.concat(columns, axis=1)


def as_csv(result: ResultData) -> str:
    table = route_table(result)

    def written(cell: str) -> str:
        return cell.replace(".", table.decimal) if isinstance(cell, Number) else as_text(cell)

    content = csv_text(
        (map(written, row) for row in chain([table.header], table.rows)), table.separator
    )
    return content if content.isascii() else "\ufeff" + content  # or Excel misreads accents
