"""Where a table of points begins, and which of its columns are the coordinates."""

from dataclasses import dataclass

from kswap.errors import InputError
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, Rows, is_broken
from kswap.formats.tables.content.numerals import looks_numeric, unit_in
from kswap.formats.tables.content.pairs_in_cells import OTHER_GEOMETRY, split_pair
from kswap.formats.tables.roles import columns
from kswap.formats.tables.roles.columns import AXES, PAIR_ROLES, Roles, Sample, Unclear
from kswap.formats.tables.roles.titles import is_address

_NO_GEOCODING = "kswap does no geocoding. Look up each stop's latitude and longitude, and add them."


@dataclass
class PointColumns:
    first: int  # the first row of data
    titles: list[str]  # empty if there is no header
    roles: Roles
    units: list[str]  # by column, where a row below the header gives them
    is_given: bool = False  # the user named the coordinates
    is_by_position: bool = False  # and by their numbers, so that the titles play no part
    is_guessed: bool = False  # nothing named them

    @property
    def goes_by_row(self) -> bool:
        return self.roles.get("id") == columns.BY_ROW

    @property
    def places(self) -> list[int]:
        """The columns of the coordinates."""
        return [column for role, column in self.roles.items() if role not in ("id", "name")]


def find_point_columns(grid: Grid, option: str | None) -> PointColumns:
    items = option.split(",") if option is not None else []
    named = [item for item in items if item.strip() != "points"]
    takes_all = len(named) < len(items)
    asked, top = columns.parse_option(",".join(named)) if named else {}, grid.rows[:SAMPLE_ROWS]
    for role, title in asked.items():
        if columns.is_position(title) and "0" not in asked.values():
            asked[role] = str(int(title) - grid.first_column)
    header = _row_with(asked, top)
    header = columns.header_row(top) if header is None else header
    header = 0 if header is None and grid.has_header and count_numbers(top[0]) else header
    first = header + 1 if header is not None else _first_data_row(grid)
    if header is None:
        header, first = _header_above(grid, first)
    titles, units = top[header] if header is not None else [], []
    if first < len(grid.rows) - 1 and titles and _is_row_of_units(grid.rows[first]):
        first, units = first + 1, grid.rows[first]
    if first == len(grid.rows):
        raise grid.error(-1, "no cities follow the header")
    for row in range(first if header is None else header):
        if count_numbers(top[row]) >= 2:
            grid.note(row, "was taken for a title, not a city")
    sample = Sample(titles, grid.rows[first : first + SAMPLE_ROWS])
    found = PointColumns(first, titles, columns.given_roles(asked, sample, grid.source), units)
    found.is_by_position = bool(asked) and all(map(columns.is_position, asked.values()))
    try:
        (_take_all_numbers if takes_all else _find_coordinates)(found, sample)
    except Unclear as error:
        _refuse_what_is_no_points(grid)
        raise grid.error(first if header is None else header, str(error)) from None
    return found


def _take_all_numbers(found: PointColumns, sample: Sample) -> None:
    axes = columns.number_columns(sample, found.roles)
    if "x" not in axes or found.roles.keys() - {"id", "name"}:
        raise Unclear("--columns points needs columns of numbers, and goes only with id and name")
    found.roles, found.is_given = found.roles | axes, True


def _find_coordinates(found: PointColumns, sample: Sample) -> None:
    given = found.roles.keys() & {*AXES, *PAIR_ROLES}
    found.is_given = bool(given)
    if given & {*PAIR_ROLES} or given >= {"x", "y"} or given == {"lat", "lon"}:
        return
    titled = columns.titled_coordinates(sample, found.roles)
    if given and not given <= titled.keys():
        raise Unclear(
            f"it is unclear which column goes with {', '.join(sorted(given))}. {columns.ASK}"
        )
    found.is_guessed = not titled
    found.roles |= titled or columns.untitled_coordinates(sample, found.roles)


def count_numbers(cells: list[str]) -> int:
    """Count the numbers that a row has, or would have if its formulas were not broken."""
    return sum(
        1 if looks_numeric(cell) or is_broken(cell) else 2 if split_pair(cell) else 0
        for cell in cells[:1000]
    )


def _row_with(asked: dict[str, str], top: Rows) -> int | None:
    """Find the row that has most of the titles that the user gave."""
    words = {title.casefold() for title in asked.values() if not columns.is_position(title)}
    counts = [len(words & {cell.casefold() for cell in cells}) for cells in top]
    return counts.index(max(counts)) if max(counts) else None


def _first_data_row(grid: Grid) -> int:
    """Find where the numbers begin. A row that lacks one still counts, so that it is reported."""
    rows = grid.rows[:SAMPLE_ROWS]
    counts = list(map(count_numbers, rows))
    is_data = [count >= 2 and not _is_comment(rows, row) for row, count in enumerate(counts)]
    if not any(is_data):
        _refuse_what_is_no_points(grid)
        raise InputError(
            f"{grid.source} is no TSPLIB file, and no table with two number columns. If it lists "
            f"places by name or address: {_NO_GEOCODING}"
        )
    first = is_data.index(True)
    while first and counts[first - 1] and len(rows[first - 1]) == len(rows[first]):
        if _is_comment(rows, first - 1):
            break
        first -= 1
    return first


def _is_comment(rows: Rows, row: int) -> bool:
    """A row that begins with # is one, unless it is like the rows below, which begin with names."""
    cells, last = rows[row], rows[-1]
    is_like_the_rest = len(cells) == len(last) and not looks_numeric(last[0]) and cells[0] != "#"
    return cells[0].startswith("#") and not (is_like_the_rest or is_broken(cells[0]))


def _header_above(grid: Grid, first: int) -> tuple[int | None, int]:
    """Return the header's row, if there is one, and the first row of data."""
    rows = grid.rows[: first + SAMPLE_ROWS]
    above = first - 1 - (first > 1 and _is_row_of_units(rows[first - 1]))
    if first and len(rows[above]) == len(rows[first]) and count_numbers(rows[above]) < 2:
        return above, above + 1
    # pandas titles an array's columns 0, 1, ..., after a blank if it also saves the row numbers.
    has_corner, below = not rows[first][0], rows[first + 1 :]
    titles = rows[first][has_corner:]
    if not below or titles != [str(number) for number in range(max(2, len(titles)))]:
        return None, first
    if has_corner:
        return first, first + 1
    if all("." in cells[-1] or "," in cells[-1] or "e" in cells[-1] for cells in below):
        grid.note(first, "was taken for the numbers of the columns, not a city")
        return first, first + 1
    if len(titles) == 2:
        grid.note(first, "was read as a city. If it numbers the columns, use --columns x=0,y=1.")
    return None, first


def _is_row_of_units(cells: list[str]) -> bool:
    return not count_numbers(cells) and sum(map(bool, map(unit_in, cells))) >= 2


def _refuse_what_is_no_points(grid: Grid) -> None:
    """Say what a table is, if that explains why it has no coordinates."""
    for row, cells in enumerate(grid.rows[:SAMPLE_ROWS]):
        if any(map(OTHER_GEOMETRY.match, cells)):
            raise grid.error(
                row, "this holds lines or areas, and kswap needs one point for each stop"
            )
    titles, sample = grid.rows[0], Sample(grid.rows[0], grid.rows[1:SAMPLE_ROWS])
    if any(map(is_address, titles)) and len(columns.number_columns(sample, {})) < 2:
        raise InputError(f"{grid.source} is a list of addresses, and {_NO_GEOCODING}")
