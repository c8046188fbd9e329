"""A list of points: a row for each stop, with its coordinates among the columns.

name,lat,lon
Kaunas,54.90,23.90
Vilnius,54.69,25.28
"""

from collections.abc import Sequence
from typing import Any

from kswap.errors import shown
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, Number, fit_rows
from kswap.formats.tables.content.labels import as_ids
from kswap.formats.tables.layouts import strays
from kswap.formats.tables.layouts.fit import Evidence, Fit
from kswap.formats.tables.roles import columns, degrees
from kswap.formats.tables.roles.cells import Cells
from kswap.formats.tables.roles.columns import BY_ROW, Sample
from kswap.formats.tables.roles.coordinates import Points, read_points
from kswap.formats.tables.roles.point_columns import PointColumns, find_point_columns
from kswap.formats.tables.text import aligned
from kswap.model import checks
from kswap.model.instance import InstanceData, Table


def fit(grid: Grid, options: Options) -> Fit | None:
    def read(name: str) -> InstanceData:
        whole = grid.in_memory()
        return read_stops(whole, find_point_columns(whole, options.columns), name, options.decimal)

    if (
        options.asks_for_matrix
        or options.asks_for_strokes
        or columns.asks_for_legs(options.columns)
    ):
        return None
    if options.columns is not None:
        return Fit(Evidence.ASKED, "--columns names its coordinates", read)
    if columns.header_row(grid.rows[:SAMPLE_ROWS]) is not None:
        return Fit(Evidence.TITLES, "its titles name coordinates", read)
    return Fit(Evidence.NONE, "it has columns of numbers", read)


def read_stops(grid: Grid, found: PointColumns, name: str, decimal: str | None) -> InstanceData:
    grid = strays.without_notes(grid.part(found.first), found.places)
    if not found.is_by_position:
        aligned.check_titles(grid, found.titles, found.places)
    fit_rows(grid, len(found.titles or grid.rows[0]))
    sample = Sample(found.titles, grid.rows[:SAMPLE_ROWS])
    cells = Cells(sample, grid.column, grid.locate, decimal, grid.separator, grid.is_plane)
    points = read_points(cells, found)
    grid.notes += [f"{grid.source}: {note}" for note in points.notes]

    titled = columns.label_columns(sample, found.roles)
    texts = columns.text_columns(sample, found.roles)
    naming = [column for column in titled or texts[:1] if column != BY_ROW]
    checks.check_points(points.values, "euclidean", grid.locate)
    strays.check_summaries(grid, points.values, grid.column(texts[0]) if texts else None)
    checks.check_points(points.values, points.metric, grid.locate)
    if strays.closes_the_trip(grid, points.values, naming):
        grid.note(-1, "repeats the first stop, and was left out: a tour returns there by itself")
        grid, points.values = grid.part(0, -1), points.values[:-1]

    def describe(row: int) -> str:
        names = ", ".join(filter(None, (grid.rows[row][column] for column in naming)))
        return f"{grid.locate(row)} ({names})" if names else grid.locate(row)

    if points.metric == "great-circle":
        grid.notes += degrees.null_island_notes(points.values, describe)

    ids, description = None, points.description
    if not found.goes_by_row:
        ids, source = first_ids(grid, sample, titled or texts)
        description += source
        if ids is None and naming and (titled or not found.titles):
            grid.notes.append(
                f"{grid.source}: some cells of {shown(cells.name(naming[0]))} are blank or repeat, "
                "so cities go by row"
            )
    table = _kept_table(grid, found, points, texts)
    return InstanceData(
        name, points.metric, points.values, ids, table=table, description=description
    )


def first_ids(grid: Grid, sample: Sample, choices: list[int]) -> tuple[Sequence[Any] | None, str]:
    """Return the labels of the first column that can give them, and words for the summary."""
    for column in choices:
        if (ids := as_ids(grid.column(column))) is not None:
            return ids, f"; names from {sample.title(column) or f'column {column + 1}'}"
    return None, ""


def _kept_table(grid: Grid, found: PointColumns, points: Points, texts: list[int]) -> Table:
    """Keep the rows for the output, with a title for every column."""
    role_at = dict.fromkeys(texts[:1], "name") | {at: role for role, at in found.roles.items()}
    header = []
    for column, title in enumerate(found.titles or [""] * len(grid.rows[0])):
        says_nothing = not title or (found.is_guessed and title.isdecimal())
        header.append(
            role_at.get(column, title or f"column_{column + 1}") if says_nothing else title
        )
    mark = points.mark if grid.separator else "."
    if points.mark != mark and points.metric == "euclidean":  # text among a workbook's numbers
        for cells, point in zip(grid.rows, points.values.tolist(), strict=True):
            for column, value in zip(found.places, point, strict=False):
                cells[column] = Number(value)
    return Table(
        header=header,
        rows=grid.rows,
        separator=";" if grid.separator == ";" or mark == "," else ",",
        decimal=mark,
        coordinates=tuple(found.places),
        goes_by_row=found.goes_by_row,
    )
