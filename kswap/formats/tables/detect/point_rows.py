"""Where a list of points begins: its header, a row of units, and the first row of data."""

from typing import NamedTuple

from kswap.errors import InputError
from kswap.formats.tables.content.kinds import count_numbers
from kswap.formats.tables.content.numerals import unit_in
from kswap.formats.tables.content.pairs_in_cells import OTHER_GEOMETRY
from kswap.formats.tables.content.titles import is_address
from kswap.formats.tables.detect.columns import number_columns
from kswap.formats.tables.given import Given
from kswap.formats.tables.profile.profile import Profile

_NO_GEOCODING = "kswap does no geocoding. Look up each stop's latitude and longitude, and add them."


class Top(NamedTuple):
    header: int | None
    first: int  # the first row of data
    units: tuple[str, ...] = ()  # by column, where a row below the header gives them
    notes: tuple[str, ...] = ()


def find_top(profile: Profile, given: Given) -> Top:
    grid, header = profile.grid, _titled_header(profile, given)
    top = _untitled_top(profile) if header is None else Top(header, header + 1)
    if top.first == len(grid.rows):
        raise grid.error(-1, "no cities follow the header")
    below = grid.rows[top.first]
    if top.header is not None and top.first < len(grid.rows) - 1 and is_row_of_units(below):
        return top._replace(first=top.first + 1, units=tuple(map(unit_in, below)))
    return top


def _titled_header(profile: Profile, given: Given) -> int | None:
    """Find the row with most of the user's titles, or else that whose titles name coordinates."""
    counts = [len(given.titles & set(map(str.casefold, cells))) for cells in profile.top]
    if max(counts):
        return counts.index(max(counts))
    if profile.header is None and profile.grid.has_header and profile.number_counts[0]:
        return 0
    return profile.header


def _untitled_top(profile: Profile) -> Top:
    """The header is the row above the numbers, if that is as wide as they are."""
    rows, first = profile.top, profile.first_data_row
    if first is None:
        refuse_what_is_no_points(profile)
        raise InputError(
            f"{profile.grid.source} is no TSPLIB file, and no table with two number columns. If it "
            f"lists places by name or address: {_NO_GEOCODING}"
        )
    above = first - 2 if first > 1 and is_row_of_units(rows[first - 1]) else first - 1
    if first and len(rows[above]) == len(rows[first]) and profile.number_counts[above] < 2:
        return Top(above, above + 1)
    return numbered_header(profile, first) or Top(None, first)


def numbered_header(profile: Profile, first: int) -> Top | None:
    """Find the titles 0, 1, ... that pandas gives an array, after a blank if it numbers the rows.

    Example: ,0,1 / 0,1.5,2.5 / 1,3.5,4.5 / 2,5.5,9.5
    Counter-example: 0,2 / 1.5,2.5 / 3.5,4.5 / 5.5,9.5
    """
    grid, below = profile.grid, profile.sample(None, first + 1).rows
    has_corner = not grid.rows[first][0]
    titles = grid.rows[first][has_corner:]
    if not below or titles != [str(number) for number in range(max(2, len(titles)))]:
        return None
    if has_corner:
        return Top(first, first + 1)
    if all({".", ",", "e"} & set(cells[-1]) for cells in below):  # all others have fractions
        remark = "was taken for the numbers of the columns, not a city"
        return Top(first, first + 1, notes=(grid.remark(first, remark),))
    remark = "was read as a city. If it numbers the columns, use --columns x=0,y=1."
    return Top(None, first, notes=(grid.remark(first, remark),)) if len(titles) == 2 else None


def is_row_of_units(cells: list[str]) -> bool:
    """Say whether a row names the units of the columns.

    Example: x,y / mm,mm / 1,2 / 3,4 / 5,9
    Counter-example: x,y / 1 mm,2 mm / 3,4 / 5,9
    """
    return not count_numbers(cells) and sum(map(bool, map(unit_in, cells))) >= 2


def refuse_what_is_no_points(profile: Profile) -> None:
    """Say what a table is, if that explains why it has no coordinates.

    Example: name,street / Mill,Long Lane / Farm,High Street
    Counter-example: name,colour / Mill,red / Farm,green
    """
    grid = profile.grid
    for row, cells in enumerate(profile.top):
        if any(map(OTHER_GEOMETRY.match, cells)):
            raise grid.error(
                row, "this holds lines or areas, and kswap needs one point for each stop"
            )
    if any(map(is_address, grid.rows[0])) and len(number_columns(profile.sample(0, 1), {})) < 2:
        raise InputError(f"{grid.source} is a list of addresses, and {_NO_GEOCODING}")
