"""Times such as 1:05:30, which is how a workbook holds a duration, as seconds."""

import re
from dataclasses import replace

from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, as_cell

DURATION = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)")


def in_seconds(grid: Grid) -> Grid | None:
    """Return the grid with its times as numbers, or None if it has none."""
    if not any(DURATION.fullmatch(cell) for row in grid.rows[:SAMPLE_ROWS] for cell in row[:200]):
        return None
    rows = [list(map(_seconds, cells)) for cells in grid.held_in_memory().rows]
    return replace(grid, rows=rows, origin="; ".join(filter(None, (grid.origin, "in seconds"))))


def _seconds(cell: str) -> str:
    if not (parts := DURATION.fullmatch(cell)):
        return cell
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
    # A workbook stores a fraction of a day, which comes back a microsecond off.
    return as_cell(round(((24 * days + hours) * 60 + minutes) * 60 + seconds, 3))
