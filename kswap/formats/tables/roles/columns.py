"""Which column holds what. Files and DataFrames share these rules."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from kswap.errors import InputError, shown, suggestion
from kswap.formats.tables.content.grid import ADDED_COLUMNS, Rows, is_broken
from kswap.formats.tables.content.numerals import numeral_of
from kswap.formats.tables.content.pairs_in_cells import split_pair
from kswap.formats.tables.roles.titles import glued_pair, meaning_of

Roles = dict[str, int]  # the column of each role
PAIR_ROLES = ("latlon", "lonlat", "xy")  # both coordinates in one cell; "pair" if it is unsaid
AXES = ("lat", "lon", "x", "y", "z")
ROLES = (*AXES, *PAIR_ROLES, "id", "name")
BY_ROW = -1  # as the column of the ids
ASK = (
    "Say which with --columns, as in --columns x=2,y=3 or lat=North,lon=East. For other layouts "
    "use --columns matrix, --columns points, --columns strokes, or for a list of legs, "
    "--columns from=1,to=2."
)
_WIDEST = 20_000  # columns that are looked at
_LETTER = re.compile(r"[^\W\d_eE]")  # other than an exponent's


class Unclear(InputError):
    """The columns could be read in several ways."""


@dataclass
class Sample:
    """A table's titles, if it has any, and its first rows."""

    titles: list[str]
    rows: Rows

    def title(self, column: int) -> str:
        return "".join(self.titles[column : column + 1])

    def option_for(self, column: int) -> str:
        """Return what to call a column in --columns: its title, if that is one plain word."""
        title, folded = self.title(column), [title.casefold() for title in self.titles]
        is_plain = re.fullmatch(r"[^\W\d][\w.-]*", title) and folded.count(title.casefold()) == 1
        return title if is_plain else str(column + 1)

    def cells(self, column: int) -> list[str]:
        return [cells[column] for cells in self.rows if column < len(cells) and cells[column]]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        cells = self.cells(column)
        return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)

    def is_numeric(self, column: int) -> bool:
        is_angle = meaning_of(self.title(column)).role in ("lat", "lon")
        return self.mostly(column, lambda cell: numeral_of(cell, is_angle) or is_broken(cell))

    @property
    def columns(self) -> list[int]:
        width = len(self.titles or (self.rows[0] if self.rows else ()))
        return [c for c in range(min(width, _WIDEST)) if self.title(c) not in ADDED_COLUMNS]

    def titled(self, role: str) -> list[int]:
        """Return the columns whose title is a role's word, or else those that hold the word."""
        meanings = {c: meaning_of(title) for c, title in enumerate(self.titles[:_WIDEST])}
        found = [column for column, meaning in meanings.items() if meaning.role == role]
        if whole := [column for column in found if meanings[column].is_whole]:
            return whole
        if role in PAIR_ROLES:
            return [column for column in found if self.mostly(column, split_pair)]
        return [column for column in found if role in ("id", "name") or self.is_numeric(column)]


def header_row(rows: Rows) -> int | None:
    """Find the row whose titles name the coordinates."""
    for row, cells in enumerate(rows):
        if any(map(numeral_of, cells[1:3])) and row >= 30:
            break  # well into the data
        if not _LETTER.search("".join(cells)):
            continue
        roles = {meaning_of(title).role for title in filter(_LETTER.search, cells[:_WIDEST])}
        if roles - {None, "id", "name"} or glued_pair(cells[:200]):
            try:
                if titled_coordinates(Sample(cells, list(rows[row + 1 : row + 21]))):
                    return row
            except Unclear:
                return row
    return None


def titled_coordinates(sample: Sample, given: Roles | None = None) -> Roles:
    """Return the coordinates that the titles name, beside any that the user has."""
    given = given or {}
    found = {
        role: [given[role]]
        if role in given
        else [c for c in sample.titled(role) if c not in given.values()]
        for role in AXES
    }
    glued = None if found["lat"] or found["lon"] else glued_pair(sample.titles[:200])
    if glued and all(map(sample.is_numeric, glued)):
        found["lat"], found["lon"] = [glued[0]], [glued[1]]
    is_map = bool(found["lat"] and found["lon"]) and not given.keys() & {"x", "y", "z"}
    is_plane = bool(found["x"] and found["y"]) and not given.keys() & {"lat", "lon"}

    def is_whole(*roles: str) -> bool:
        return all(meaning_of(sample.title(found[role][0])).is_whole for role in roles)

    if is_map and is_plane and is_whole("x", "y"):
        if is_whole("lat", "lon"):
            raise Unclear(f"more than one set of columns could be the coordinates. {ASK}")
        # A GIS export often has the same degrees twice.
        is_map = sample.mostly(found["x"][0], lambda cell: len(cell.partition(".")[0]) <= 4)
    if not (is_map or is_plane):
        pairs = [(role, column) for role in PAIR_ROLES for column in sample.titled(role)]
        return dict(pairs) if len(pairs) == 1 else {}
    wanted = ["lat", "lon"] if is_map else ["x", "y"]
    if not is_map and found["z"] and ("z" in given or is_whole("z") == is_whole("x", "y")):
        wanted.append("z")
    if any(len(found[role]) > 1 for role in wanted):
        raise Unclear(f"more than one set of columns could be the coordinates. {ASK}")
    return {role: found[role][0] for role in wanted}


def untitled_coordinates(sample: Sample, given: Roles, any_axes: bool = False) -> Roles:
    """Return the one column of pairs, or the only columns of numbers that are no labels."""
    free = [column for column in sample.columns if column not in given.values()]
    pairs = [column for column in free if sample.mostly(column, split_pair)]
    if len(pairs) == 1:
        return {"pair": pairs[0]}
    roles = number_columns(sample, given)
    axes = [column for role, column in roles.items() if role != "id"]
    has_angle = any(meaning_of(sample.title(column)).role in ("lat", "lon") for column in axes)
    if pairs or has_angle or not (len(axes) == 2 or (any_axes and axes)):
        raise Unclear(
            f"this is no square matrix, and it is unclear which columns are the coordinates. {ASK}"
        )
    return roles


def number_columns(sample: Sample, given: Roles) -> Roles:
    """Make an axis of each column of numbers, but for ids, names and a count of the rows."""
    free = [column for column in sample.columns if column not in given.values()]
    numeric = [
        column
        for column in free
        if sample.is_numeric(column) and meaning_of(sample.title(column)).role not in ("id", "name")
    ]
    roles: Roles = {}
    if len(numeric) >= 3 and not (sample.titled("id") or "id" in given):
        cells = sample.cells(numeric[0])
        if any(cells == [str(start + row) for row in range(len(cells))] for start in (0, 1)):
            roles["id"] = numeric.pop(0)
    names = ["x", "y", "z", *(f"axis {axis + 1}" for axis in range(3, len(numeric)))]
    return roles | dict(zip(names, numeric, strict=False))


def label_columns(sample: Sample, roles: Roles) -> list[int]:
    """Return the columns that could name the stops, the likeliest first."""
    given = [roles[role] for role in ("id", "name") if role in roles]
    free = [column for column in sample.columns if column not in roles.values()]
    ids = [c for c in sample.titled("id") if meaning_of(sample.title(c)).is_whole][:1]
    titled = [column for column in (*ids, *sample.titled("name")) if column in free]
    return given + titled


def text_columns(sample: Sample, roles: Roles) -> list[int]:
    """Return the columns of words, which may be names under a title in any language."""

    def is_word(cell: str) -> bool:
        return any(map(str.isalpha, cell)) and not (numeral_of(cell) or split_pair(cell))

    free = (column for column in sample.columns if column not in roles.values())
    return [column for column in free if sample.mostly(column, is_word)]


def parse_option(text: str, roles: tuple[str, ...] = ROLES) -> dict[str, str]:
    """Read --columns into a title or number for each role."""
    titles = {}
    for item in text.split(","):
        role, _, title = (part.strip() for part in item.partition("="))
        if role.lower() not in roles or not title:
            raise InputError(
                f"--columns: {shown(item)} is not ROLE=COLUMN, with one of {', '.join(roles)}"
            )
        titles[role.lower()] = title
    kinds = ({"lat", "lon"}, {"x", "y", "z"}, *({role} for role in PAIR_ROLES))
    places = [title.casefold() for role, title in titles.items() if role not in ("id", "name")]
    if sum(bool(kind & titles.keys()) for kind in kinds) > 1 or len({*places}) < len(places):
        raise InputError("--columns needs different columns for x and y (and z), or lat and lon")
    return titles


def asks_for_legs(option: str | None) -> bool:
    return bool(option and re.search(r"(?i)(^|,)\s*(from|to|cost)\s*=", option))


def is_position(title: str) -> bool:
    return title.isascii() and title.isdecimal() and len(title) < 9 and int(title) > 0


def given_roles(titles: dict[str, str], sample: Sample, source: str) -> Roles:
    folded, roles = [title.casefold() for title in sample.titles], {}
    # Where one title is 0, as pandas numbers them, the other numbers are titles too.
    by_number = "0" not in titles.values()
    for role, title in titles.items():
        if by_number and is_position(title) and int(title) <= len(sample.titles or sample.rows[0]):
            roles[role] = int(title) - 1
        elif folded.count(title.casefold()) > 1:
            raise InputError(
                f"--columns: {source} has several columns {shown(title)}; give a number"
            )
        elif title.casefold() in folded:
            roles[role] = folded.index(title.casefold())
        elif (role, title.casefold()) == ("id", "row"):
            roles[role] = BY_ROW
        else:
            hint = suggestion(title, sample.titles)
            raise InputError(f"--columns: {source} has no column {shown(title)}.{hint}")
    return roles
