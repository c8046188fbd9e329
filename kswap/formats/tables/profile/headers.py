"""Which row has titles that name coordinates, and which columns those are."""

import re

from kswap.errors import InputError
from kswap.formats.tables.content.grid import Rows
from kswap.formats.tables.content.numerals import numeral_of
from kswap.formats.tables.content.titles import glued_pair, meaning_of
from kswap.formats.tables.profile.sample import WIDEST, Sample
from kswap.formats.tables.reading import AXES, LABEL_ROLES, PAIR_ROLES, Roles

HEADER_WITHIN = 30  # rows from the top
ASK = (
    "Say which with --columns, as in --columns x=2,y=3 or lat=North,lon=East. For other layouts "
    "use --columns matrix, --columns points, --columns strokes, or for a list of legs, "
    "--columns from=1,to=2."
)
_SEVERAL_SETS = f"more than one set of columns could be the coordinates. {ASK}"
_LETTER = re.compile(r"[^\W\d_eE]")  # other than an exponent's

Choices = dict[str, list[int]]  # the columns that could have each role


class Unclear(InputError):
    """The columns could be read in several ways."""


def header_row(rows: Rows) -> int | None:
    """Find the row whose titles name the coordinates."""
    for row, cells in enumerate(rows):
        if row >= HEADER_WITHIN and any(map(numeral_of, cells[1:3])):
            break  # well into the data
        if _mentions_coordinates(cells):
            try:
                if titled_coordinates(Sample(cells, list(rows[row + 1 : row + 21]))):
                    return row
            except Unclear:
                return row
    return None


def _mentions_coordinates(cells: list[str]) -> bool:
    if not _LETTER.search("".join(cells)):
        return False
    roles = {meaning_of(title).role for title in filter(_LETTER.search, cells[:WIDEST])}
    return bool(roles - {None, *LABEL_ROLES} or glued_pair(cells[:200]))


def titled_coordinates(sample: Sample, given: Roles | None = None) -> dict[str, int]:
    """Return the coordinates that the titles name, beside any that the user has."""
    given = given or {}
    choices = _choices(sample, given)
    axes = _axes(sample, choices, given)
    if not axes:
        pairs = [(role, column) for role in PAIR_ROLES for column in sample.titled(role)]
        return dict(pairs) if len(pairs) == 1 else {}
    if any(len(choices[role]) > 1 for role in axes):
        raise Unclear(_SEVERAL_SETS)
    return {role: choices[role][0] for role in axes}


def _choices(sample: Sample, given: Roles) -> Choices:
    choices = {role: [c for c in sample.titled(role) if c not in given.values()] for role in AXES}
    choices |= {role: [column] for role, column in given.items()}
    glued = None if choices["lat"] or choices["lon"] else glued_pair(list(sample.titles[:200]))
    if glued and all(map(sample.is_numeric, glued)):
        choices["lat"], choices["lon"] = [glued[0]], [glued[1]]
    return choices


def _axes(sample: Sample, choices: Choices, given: Roles) -> list[str]:
    """Choose between latitude and longitude, and x and y with or without z."""

    def are_whole(*roles: str) -> bool:
        return all(sample.meaning(choices[role][0]).is_whole for role in roles)

    is_map = choices["lat"] and choices["lon"] and not given.keys() & {"x", "y", "z"}
    is_plane = choices["x"] and choices["y"] and not given.keys() & {"lat", "lon"}
    if is_map and is_plane and are_whole("x", "y"):
        if are_whole("lat", "lon"):
            raise Unclear(_SEVERAL_SETS)
        is_map = sample.mostly(choices["x"][0], _is_small)  # a GIS export may have degrees twice
    if is_map:
        return ["lat", "lon"]
    if not is_plane:
        return []
    has_height = choices["z"] and ("z" in given or are_whole("z") == are_whole("x", "y"))
    return ["x", "y", "z"] if has_height else ["x", "y"]


def _is_small(cell: str) -> bool:
    return len(cell.partition(".")[0]) <= 4
