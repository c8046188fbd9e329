"""A list of strokes: a row for each, with its start and its end. It is read only when asked for.

name,x1,y1,x2,y2
roof,0,3,2,5
wall,0,0,0,3
"""

import re
from functools import partial

import numpy as np

from kswap.errors import InputError
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, fit_rows
from kswap.formats.tables.layouts import strays
from kswap.formats.tables.layouts.fit import Evidence, Fit
from kswap.formats.tables.layouts.points import first_ids
from kswap.formats.tables.roles import columns
from kswap.formats.tables.roles.cells import Cells
from kswap.formats.tables.roles.columns import AXES, Roles, Sample
from kswap.formats.tables.roles.coordinates import read_points
from kswap.formats.tables.roles.point_columns import PointColumns, count_numbers
from kswap.formats.tables.roles.titles import meaning_of
from kswap.formats.tables.text import aligned
from kswap.model import checks
from kswap.model.instance import InstanceData, Table

_ROLES = (*(axis + end for axis in AXES for end in "12"), "id", "name")
# What marks a title as a stroke's start or its end. Numbers need only rise, as in x0 and x1.
_RANKS = dict.fromkeys(("start", "begin", "from", "origin", "source", "src", "first", "a", "s"), 0)
_RANKS |= dict.fromkeys(("end", "to", "destination", "dest", "dst", "target", "last", "b", "e"), 1)
_MARK = "|".join([*sorted(_RANKS, key=len, reverse=True), r"\d"])
_MARKED = (rf"(?P<mark>{_MARK})[\W_]*(?P<axis>.+)", rf"(?P<axis>.+?)[\W_]*(?P<mark>{_MARK})")
_ASK = "Name its columns, as in --columns strokes,x1=2,y1=3,x2=4,y2=5, or with lat1 and lon1."


def fit(grid: Grid, options: Options) -> Fit | None:
    if not options.asks_for_strokes:
        return None
    return Fit(Evidence.ASKED, "--columns asks for them", partial(_read, grid, options))


def _read(grid: Grid, options: Options, name: str) -> InstanceData:
    grid = grid.in_memory()
    first, titles = _top_of(grid)
    grid = grid.part(first)
    roles = _roles(Sample(titles, grid.rows[:SAMPLE_ROWS]), grid, options)
    axes = [axis for axis in AXES if f"{axis}1" in roles]
    end_of = {roles[f"{axis}1"]: roles[f"{axis}2"] for axis in axes}
    places = [*end_of, *end_of.values()]
    grid = strays.without_notes(grid, is_data=lambda cells: count_numbers(cells) > 0)
    aligned.check_titles(grid, titles, places)
    fit_rows(grid, len(titles or grid.rows[0]))
    for row, cells in enumerate(grid.rows):
        if not all(cells[column] for column in places):
            raise grid.error(row, "a stroke needs both of its ends, but a coordinate is blank")

    # The ends are read as more rows below the starts, so that both get one decimal mark and unit.
    n, sample = len(grid.rows), Sample(titles, grid.rows[:SAMPLE_ROWS])

    def locate(row: int) -> str:
        return grid.locate(row % n)

    def both_ends(column: int) -> list[str]:
        return grid.column(column) + grid.column(end_of.get(column, column))

    starts = PointColumns(0, titles, {axis: roles[f"{axis}1"] for axis in axes}, [], is_given=True)
    points = read_points(Cells(sample, both_ends, locate, options.decimal, grid.separator), starts)
    checks.check_points(points.values, points.metric, locate)
    texts = columns.text_columns(sample, roles)
    both = np.hstack([points.values[:n], points.values[n:]])
    strays.check_summaries(grid, both, grid.column(texts[0]) if texts else None)
    naming = columns.label_columns(sample, roles) or texts
    ids, source = first_ids(grid, sample, [] if columns.BY_ROW in naming else naming)
    role_at = {column: role for role, column in roles.items()}
    mark = points.mark if grid.separator else "."
    table = Table(
        header=[
            sample.title(c) or role_at.get(c, f"column_{c + 1}") for c in range(len(grid.rows[0]))
        ],
        rows=grid.rows,
        separator=";" if grid.separator == ";" or mark == "," else ",",
        decimal=mark,
        coordinates=tuple(places),
    )
    ends = (", ".join(table.header[column] for column in end) for end in (end_of, end_of.values()))
    return InstanceData(
        name,
        points.metric,
        points.values[:n],
        ids,
        table=table,
        description="from {} to {}".format(*ends) + source,
        stroke_ends=points.values[n:],
    )


def _top_of(grid: Grid) -> tuple[int, list[str]]:
    """Return the first row of strokes, and the titles above it."""
    rows = grid.rows[:SAMPLE_ROWS]
    for row, cells in enumerate(rows):
        if _titled_ends(cells) and row + 1 < len(grid.rows):
            return row + 1, cells
    first = next((row for row, cells in enumerate(rows) if count_numbers(cells) >= 2), None)
    if first is None:
        raise InputError(f"{grid.source} holds no strokes: no row has two points")
    return first, rows[first - 1] if first and len(rows[first - 1]) == len(rows[first]) else []


def _roles(sample: Sample, grid: Grid, options: Options) -> Roles:
    named = ",".join(i for i in (options.columns or "").split(",") if i.strip() != "strokes")
    asked = columns.parse_option(named, _ROLES) if named else {}
    roles = columns.given_roles(asked, sample, grid.source)
    if not roles.keys() - {"id", "name"}:
        roles |= _titled_ends(sample.titles) or _untitled_ends(sample, roles, grid)
    if not _are_whole_points(roles):
        raise InputError(f"{grid.source}: it is unclear where each stroke starts and ends. {_ASK}")
    return roles


def _titled_ends(titles: list[str]) -> Roles:
    """Find titles such as x1 and x2, start_x and end_x, or FromLat and ToLat."""
    ranked: dict[str, list[tuple[int, int]]] = {}
    for column, title in enumerate(titles[:SAMPLE_ROWS]):
        bare = re.split(r"[(\[]", title[:200].casefold())[0].strip()
        for parts in filter(None, (re.fullmatch(form, bare) for form in _MARKED)):
            role, is_whole = meaning_of(parts["axis"])
            if role in AXES and is_whole:
                rank = int(parts["mark"]) if parts["mark"].isdecimal() else _RANKS[parts["mark"]]
                ranked.setdefault(role, []).append((rank, column))
                break
    if any(len(found) != 2 or found[0][0] == found[1][0] for found in ranked.values()):
        return {}
    roles = {
        f"{axis}{end}": column
        for axis, found in ranked.items()
        for end, (_, column) in enumerate(sorted(found), start=1)
    }
    return roles if _are_whole_points(roles) else {}


def _untitled_ends(sample: Sample, given: Roles, grid: Grid) -> Roles:
    numbers = columns.number_columns(sample, given)
    axes = [column for role, column in numbers.items() if role != "id"]
    if len(axes) != 4 or any(meaning_of(sample.title(column)).role in AXES for column in axes):
        return {}
    grid.notes.append(f"{grid.source}: the four columns of numbers were read as x1, y1, x2 and y2")
    return dict(zip(("x1", "y1", "x2", "y2"), axes, strict=True))


def _are_whole_points(roles: Roles) -> bool:
    starts, ends = ({role[:-1] for role in roles if role.endswith(end)} for end in "12")
    return starts == ends and starts in ({"x", "y"}, {"x", "y", "z"}, {"lat", "lon"})
