"""A list of points. Any table may be one, so only titles speak for it."""

from dataclasses import replace
from functools import partial

from kswap.formats.tables.content.cells import cells_of
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, fit_rows
from kswap.formats.tables.content.kinds import count_numbers
from kswap.formats.tables.detect import aligned, columns, coordinates, strays
from kswap.formats.tables.detect.candidate import Candidate, Evidence
from kswap.formats.tables.detect.point_rows import find_top, refuse_what_is_no_points
from kswap.formats.tables.given import Given, given_roles, is_position
from kswap.formats.tables.profile.headers import ASK, Unclear, titled_coordinates
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.reading import LABEL_ROLES, PAIR_ROLES, NamedBy, Points, Reading, Roles


def candidate(profile: Profile, given: Given) -> Candidate | None:
    if not given.allows("points"):
        return None
    is_titled = profile.header is not None
    return Candidate(
        name="a list of points",
        option="x=1,y=2",
        evidence=Evidence.TITLES if is_titled else Evidence.NONE,
        reason="its titles name coordinates" if is_titled else "it has columns of numbers",
        complete=partial(_reading, profile, given),
    )


def _reading(profile: Profile, given: Given) -> Reading[Points]:
    grid = profile.grid.held_in_memory()
    given = _counted_from(grid.first_column, given)
    top = find_top(profile, given)
    sample = profile.sample(top.header, top.first)
    roles = given_roles(given.columns, sample.titles, sample.width, grid.source)
    try:
        roles, named_by = _with_coordinates(sample, roles, given)
    except Unclear as error:
        refuse_what_is_no_points(profile)
        where = grid.locate(top.first if top.header is None else top.header)
        raise Unclear(f"{where}: {error}") from None
    reading = Reading(
        layout=Points(named_by=named_by, stated_units=dict(enumerate(top.units))),
        rows=grid.span[top.first :],
        left_out=strays.rows_above(grid, top.first, top.header),
        titles=sample.titles,
        roles=roles,
        notes=top.notes,
    )
    return completed(grid, reading, given)


def _counted_from(first_column: int, given: Given) -> Given:
    """A user counts a sheet's columns from A, even if the table begins further right."""
    if "0" in given.columns.values():  # then the numbers are titles
        return given
    shifted = {
        role: str(int(title) - first_column) if is_position(title) else title
        for role, title in given.columns.items()
    }
    return replace(given, columns=shifted)


def _with_coordinates(sample: Sample, roles: Roles, given: Given) -> tuple[dict[str, int], NamedBy]:
    named = roles.keys() - LABEL_ROLES
    if given.takes_all_numbers:
        axes = columns.number_columns(sample, roles)
        if "x" not in axes or named:
            raise Unclear(
                "--columns points needs columns of numbers, and goes only with id and name"
            )
        return {**roles, **axes}, NamedBy.USER
    if named & {*PAIR_ROLES} or named >= {"x", "y"} or named == {"lat", "lon"}:
        return dict(roles), NamedBy.USER
    titled = titled_coordinates(sample, roles)
    if not named <= titled.keys():
        raise Unclear(f"it is unclear which column goes with {', '.join(sorted(named))}. {ASK}")
    if titled:
        return {**roles, **titled}, NamedBy.USER if named else NamedBy.TITLES
    return {**roles, **columns.untitled_coordinates(sample, roles)}, NamedBy.NOBODY


def completed(grid: Grid, reading: Reading[Points], given: Given) -> Reading[Points]:
    """Complete a reading that has its first row and the roles of its coordinates."""
    places = list(reading.coordinates.values())
    data, notes_below = strays.without_notes(
        grid.rows_at(reading.rows),
        lambda cells: count_numbers([cells[at] for at in places if at < len(cells)]),
    )
    is_by_position = given.columns and not given.titles  # then the titles play no part
    notes = () if is_by_position else aligned.surplus_titles(data, reading.titles, places)
    reading = replace(
        reading,
        rows=data.span,
        left_out=(*reading.left_out, *notes_below),
        width=len(reading.titles or data.rows[0]),
        notes=(*reading.notes, *notes),
    )
    fit_rows(data, reading.width)
    sample = Sample(reading.titles, data.rows[:SAMPLE_ROWS])
    reading = _with_labels(
        _with_kind_of_points(data, reading, sample, given), sample, reading.roles
    )
    strays.refuse_summaries(data, reading)
    return strays.without_the_return(data, reading, columns.naming_columns(sample, reading.roles))


def _with_kind_of_points(
    data: Grid, reading: Reading[Points], sample: Sample, given: Given
) -> Reading[Points]:
    roles = reading.roles
    if data.is_plane:
        roles = {"xy" if role == "pair" else role: column for role, column in roles.items()}
    bare = replace(reading, roles=roles, notes=())
    found = coordinates.completed(bare, sample, cells_of(data), given.decimal)
    return replace(
        found, notes=(*reading.notes, *(f"{data.source}: {note}" for note in found.notes))
    )


def _with_labels(reading: Reading[Points], sample: Sample, first_roles: Roles) -> Reading[Points]:
    """Choose the columns that may name the stops, and give every column a title."""
    role_at = dict.fromkeys(columns.text_columns(sample, reading.roles)[:1], "name")
    role_at |= {column: role for role, column in reading.roles.items()}
    if "pair" in first_roles:
        role_at[first_roles["pair"]] = "pair"
    header = []
    for column in range(reading.width):
        title = reading.title(column)
        if not title or (reading.layout.named_by is NamedBy.NOBODY and title.isdecimal()):
            title = role_at.get(column, title or f"column_{column + 1}")
        header.append(title)
    naming = columns.label_choices(sample, reading.roles)
    return replace(reading, layout=replace(reading.layout, naming=naming, header=header))
