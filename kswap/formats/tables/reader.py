"""From a grid of cells to an instance: guess how to read it, and then read it."""

from dataclasses import replace

from kswap.errors import InputError
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.detect.doubts import doubts
from kswap.formats.tables.detect.layouts import detect, with_times_as_costs
from kswap.formats.tables.given import Given, given_by
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.read.layouts import read
from kswap.formats.tables.reading import Reading
from kswap.model.instance import InstanceData


def read_table(grid: Grid, name: str, options: Options) -> InstanceData:
    if not any(grid.rows):
        raise InputError(f"{grid.source} is empty")
    given = given_by(options)
    try:
        return _guess_and_read(grid, given, name)
    except InputError:
        # Beside other numbers, times are more likely opening hours. So they count only as costs,
        # and only where the table makes no sense without them.
        if (timed := with_times_as_costs(grid, given)) is None:
            raise
    return _guess_and_read(timed, given, name)


def _guess_and_read(grid: Grid, given: Given, name: str) -> InstanceData:
    return read_as(grid, detect(Profile(grid), given), name)


def read_as(grid: Grid, reading: Reading, name: str) -> InstanceData:
    """Carry a reading out, and gather what the user should know about it."""
    instance = read(grid, reading, name)
    notes = (*grid.notes, *reading.warnings, *doubts(grid, reading, instance), *instance.notes)
    description = "; ".join(filter(None, (instance.description, grid.origin)))
    return replace(instance, notes=notes, description=description)
