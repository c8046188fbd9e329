"""The part of a reading that the user gives, by --columns, --decimal and --missing."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from kswap.errors import InputError, shown, suggestion
from kswap.formats.options import Options
from kswap.formats.tables.reading import AXES, BY_ROW, LABEL_ROLES, PAIR_ROLES

_POINT_ROLES = (*AXES, *PAIR_ROLES, *LABEL_ROLES)
_STROKE_ROLES = (*(axis + end for axis in AXES for end in "12"), *LABEL_ROLES)
_LEG_ROLES = ("from", "to", "cost")


@dataclass(frozen=True, kw_only=True)
class Given:
    layout: str | None = None  # points, strokes, legs or matrix
    columns: Mapping[str, str] = field(default_factory=dict)  # a title or a number for each role
    takes_all_numbers: bool = False  # as the coordinates of points
    decimal: str | None = None
    missing: float | str | None = None

    def allows(self, layout: str) -> bool:
        return self.layout in (None, layout)

    @property
    def titles(self) -> set[str]:
        return {title.casefold() for title in self.columns.values() if not is_position(title)}


def given_by(options: Options) -> Given:
    given, text = Given(decimal=options.decimal, missing=options.missing), options.columns
    if text is None:
        return given
    if options.asks_for_matrix:
        return replace(given, layout="matrix")
    if options.asks_for_strokes:
        return replace(
            given, layout="strokes", columns=parse_beside("strokes", text, _STROKE_ROLES)
        )
    if re.search(r"(?i)(^|,)\s*(from|to|cost)\s*=", text):
        return replace(given, layout="legs", columns=parse_option(text, _LEG_ROLES))
    return replace(
        given,
        layout="points",
        columns=parse_beside("points", text, _POINT_ROLES),
        takes_all_numbers="points" in map(str.strip, text.split(",")),
    )


def parse_beside(word: str, text: str, roles: tuple[str, ...]) -> dict[str, str]:
    """Read what --columns says beside the word for a layout."""
    items = [item for item in text.split(",") if item.strip() != word]
    return parse_option(",".join(items), roles) if items else {}


def parse_option(text: str, roles: tuple[str, ...]) -> dict[str, str]:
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
    places = [title.casefold() for role, title in titles.items() if role not in LABEL_ROLES]
    if sum(bool(kind & titles.keys()) for kind in kinds) > 1 or len({*places}) < len(places):
        raise InputError("--columns needs different columns for x and y (and z), or lat and lon")
    return titles


def is_position(title: str) -> bool:
    return title.isascii() and title.isdecimal() and len(title) < 9 and int(title) > 0


def given_roles(
    columns: Mapping[str, str], titles: Sequence[str], width: int, source: str
) -> dict[str, int]:
    """Find the columns that the user has named."""
    folded, roles = [title.casefold() for title in titles], {}
    # Where one title is 0, as pandas numbers them, the other numbers are titles too.
    by_number = "0" not in columns.values()
    for role, title in columns.items():
        if by_number and is_position(title) and int(title) <= width:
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
            hint = suggestion(title, titles)
            raise InputError(f"--columns: {source} has no column {shown(title)}.{hint}")
    return roles
