"""How a table is to be read. `detect/` makes a `Reading`, and `read/` carries it out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Generic, NamedTuple, TypeVar

Roles = Mapping[str, int]  # the column of each role
AXES = ("lat", "lon", "x", "y", "z")
PAIR_ROLES = ("latlon", "lonlat", "xy")  # both coordinates in one cell; "pair" while it is unsaid
LABEL_ROLES = ("id", "name")
BY_ROW = -1  # as the column of the ids
ANGLES = {"lat": "latitude", "lon": "longitude"}
COMPASS_LETTERS = {"lat": "NS", "lon": "EW"}  # the positive one first


class NamedBy(Enum):
    """Who said which columns hold the coordinates."""

    USER = auto()
    TITLES = auto()
    NOBODY = auto()


@dataclass(frozen=True, kw_only=True)
class Angle:
    """What a latitude or a longitude takes from outside its own column."""

    minutes: int | None = None  # columns
    seconds: int | None = None
    signs: int | None = None
    is_negated: bool = False  # its title says that all lie south, or west


@dataclass(frozen=True, kw_only=True)
class Points:
    """A row for each stop or, with `ends`, for each stroke."""

    named_by: NamedBy = NamedBy.USER
    ends: Mapping[int, int] = field(default_factory=dict)  # for each column of a stroke's start
    angles: Mapping[str, Angle] = field(default_factory=dict)
    stated_units: Mapping[int, str] = field(default_factory=dict)  # by column
    unit: str = ""  # to which all are converted
    naming: Sequence[int] = ()  # the first of these columns that names each stop once is used
    header: Sequence[str] = ()  # a title for every column, for the output


@dataclass(frozen=True)
class Legs:
    """A row for each leg, with the roles from, to and perhaps cost."""


@dataclass(frozen=True, kw_only=True)
class Matrix:
    labels: Sequence[str]  # empty if it has none
    columns: Sequence[int]  # of each row's stop
    margin: Mapping[int, str]  # the columns beside the costs, with their titles


@dataclass(frozen=True, kw_only=True)
class Chart:
    """A triangle, as in a road atlas. Each distance holds both ways."""

    labels: Sequence[str]
    first_column: int
    is_lower: bool
    has_diagonal: bool


class LeftOut(NamedTuple):
    """Rows that hold no data."""

    rows: range
    warning: str = ""  # if they could have been meant as data


Layout = TypeVar("Layout", covariant=True)


@dataclass(frozen=True, kw_only=True)
class Reading(Generic[Layout]):
    layout: Layout
    rows: range  # of data
    left_out: tuple[LeftOut, ...] = ()  # all other rows
    titles: Sequence[str] = ()  # empty if there is no header
    width: int = 0  # a row with more cells has slipped
    roles: Roles = field(default_factory=dict)
    decimal: str = "."
    missing: float | str | None = None  # the value that stands for no leg
    notes: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        return [*(part.warning for part in self.left_out if part.warning), *self.notes]

    @property
    def coordinates(self) -> Roles:
        return {role: column for role, column in self.roles.items() if role not in LABEL_ROLES}

    @property
    def pair_role(self) -> str | None:
        return next((role for role in (*PAIR_ROLES, "pair") if role in self.roles), None)

    @property
    def axes(self) -> Roles:
        """The coordinates that have a column each, in the order of a point's values."""
        named = {role: self.roles[role] for role in AXES if role in self.roles}
        return named | {role: at for role, at in self.roles.items() if role.startswith("axis")}

    @property
    def goes_by_row(self) -> bool:
        return self.roles.get("id") == BY_ROW

    def title(self, column: int) -> str:
        return "".join(self.titles[column : column + 1])

    def name_of(self, column: int) -> str:
        return self.title(column) or f"column {column + 1}"
