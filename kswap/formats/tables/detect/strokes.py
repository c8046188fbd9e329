"""A list of strokes, each with its start and its end. It is read only when asked for."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from kswap.errors import InputError
from kswap.formats.tables.content.grid import SAMPLE_ROWS, fit_rows
from kswap.formats.tables.content.kinds import count_numbers
from kswap.formats.tables.content.titles import meaning_of
from kswap.formats.tables.detect import aligned, columns, coordinates, strays
from kswap.formats.tables.detect.candidate import Candidate, Evidence
from kswap.formats.tables.given import Given, given_roles
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.read.points import point_cells
from kswap.formats.tables.reading import AXES, LABEL_ROLES, Points, Reading, Roles

# What marks a title as a stroke's start or its end. Numbers need only rise, as in x0 and x1.
_RANKS = dict.fromkeys(("start", "begin", "from", "origin", "source", "src", "first", "a", "s"), 0)
_RANKS |= dict.fromkeys(("end", "to", "destination", "dest", "dst", "target", "last", "b", "e"), 1)
_MARK = "|".join([*sorted(_RANKS, key=len, reverse=True), r"\d"])
_MARKED = (rf"(?P<mark>{_MARK})[\W_]*(?P<axis>.+)", rf"(?P<axis>.+?)[\W_]*(?P<mark>{_MARK})")
_ASK = "Name its columns, as in --columns strokes,x1=2,y1=3,x2=4,y2=5, or with lat1 and lon1."


def candidate(profile: Profile, given: Given) -> Candidate | None:
    if given.layout != "strokes":
        return None
    return Candidate(
        name="a list of strokes",
        option="strokes",
        evidence=Evidence.NONE,
        reason="--columns asks for them",
        complete=partial(_reading, profile, given),
    )


def _reading(profile: Profile, given: Given) -> Reading[Points]:
    grid = profile.grid.held_in_memory()
    header, first = _top_of(profile)
    sample = profile.sample(header, first)
    roles, notes = _roles(sample, given, grid.source)
    starts = {axis: roles[f"{axis}1"] for axis in AXES if f"{axis}1" in roles}
    ends = {column: roles[f"{axis}2"] for axis, column in starts.items()}
    data, notes_below = strays.without_notes(grid.part(first), lambda row: 2 * count_numbers(row))
    notes += aligned.surplus_titles(data, sample.titles, [*ends, *ends.values()])
    fit_rows(data, sample.width)

    sample = Sample(sample.titles, data.rows[:SAMPLE_ROWS])
    role_at = {column: role for role, column in roles.items()}
    titles = [sample.title(at) or role_at.get(at, f"column_{at + 1}") for at in range(sample.width)]
    reading = Reading(
        layout=Points(ends=ends, naming=columns.label_choices(sample, roles), header=titles),
        rows=data.span,
        left_out=(*strays.rows_above(grid, first, header), *notes_below),
        titles=sample.titles,
        width=sample.width,
        roles=starts,
    )
    reading = coordinates.completed(reading, sample, point_cells(data, reading), given.decimal)
    strays.refuse_summaries(data, reading)
    return replace(reading, notes=notes)


def _top_of(profile: Profile) -> tuple[int | None, int]:
    """Return the header's row, if there is one, and the first row of strokes."""
    rows = profile.top
    for row, cells in enumerate(rows):
        if titled_strokes(cells) and row + 1 < len(profile.grid.rows):
            return row, row + 1
    first = next((row for row, count in enumerate(profile.number_counts) if count >= 2), None)
    if first is None:
        raise InputError(f"{profile.grid.source} holds no strokes: no row has two points")
    return first - 1 if first and len(rows[first - 1]) == len(rows[first]) else None, first


def _roles(sample: Sample, given: Given, source: str) -> tuple[Roles, tuple[str, ...]]:
    roles, notes = given_roles(given.columns, sample.titles, sample.width, source), []
    if not roles.keys() - LABEL_ROLES:
        roles |= titled_strokes(sample.titles)
    if not roles.keys() - LABEL_ROLES:
        roles |= untitled_strokes(sample, roles)
        notes.append(f"{source}: the four columns of numbers were read as x1, y1, x2 and y2")
    if not _are_whole_points(roles):
        raise InputError(f"{source}: it is unclear where each stroke starts and ends. {_ASK}")
    return roles, tuple(notes)


def titled_strokes(titles: Sequence[str]) -> Roles:
    """Find titles such as x1 and x2, start_x and end_x, or FromLat and ToLat.

    Example: start_x,start_y,end_x,end_y / 0,3,2,5 / 0,0,0,3 (--columns strokes)
    Counter-example: start_x,start_y,end_x,width / 0,3,2,5 / 0,0,0,3 (--columns strokes)
    """
    ranked: dict[str, list[tuple[int, int]]] = {}
    for column, title in enumerate(titles[:SAMPLE_ROWS]):
        if marked := _axis_and_rank(title):
            ranked.setdefault(marked[0], []).append((marked[1], column))
    if any(len(found) != 2 or found[0][0] == found[1][0] for found in ranked.values()):
        return {}
    roles = {
        f"{axis}{end}": column
        for axis, found in ranked.items()
        for end, (_, column) in enumerate(sorted(found), start=1)
    }
    return roles if _are_whole_points(roles) else {}


def _axis_and_rank(title: str) -> tuple[str, int] | None:
    bare = re.split(r"[(\[]", title[:200].casefold())[0].strip()
    for parts in filter(None, (re.fullmatch(form, bare) for form in _MARKED)):
        (role, is_whole), mark = meaning_of(parts["axis"]), parts["mark"]
        if role in AXES and is_whole:
            return role, int(mark) if mark.isdecimal() else _RANKS[mark]
    return None


def untitled_strokes(sample: Sample, given: Roles) -> Roles:
    """Find exactly four columns of numbers, none of which a title calls a coordinate.

    Example: roof,0,3,2,5 / wall,0,0,0,3 (--columns strokes)
    Counter-example: roof,0,3,2,5,8 / wall,7,0,0,3,8 (--columns strokes)
    """
    numbers = columns.number_columns(sample, given)
    axes = [column for role, column in numbers.items() if role != "id"]
    if len(axes) != 4 or any(sample.meaning(column).role in AXES for column in axes):
        return {}
    return dict(zip(("x1", "y1", "x2", "y2"), axes, strict=True))


def _are_whole_points(roles: Roles) -> bool:
    starts, ends = ({role[:-1] for role in roles if role.endswith(end)} for end in "12")
    return starts == ends and starts in ({"x", "y"}, {"x", "y", "z"}, {"lat", "lon"})
