"""What a layout answers when it is offered a grid."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from kswap.formats.options import Options
from kswap.formats.tables.content.grid import Grid
from kswap.model.instance import InstanceData


class Evidence(IntEnum):
    """What speaks for a layout, from the weakest to the strongest."""

    NONE = 0  # but nothing speaks against it
    CELLS = 1  # they follow its pattern, such as a diagonal of zeros
    TITLES = 2  # the header names its columns
    LABELS = 3  # the same names stand along two sides
    ASKED = 4  # the user chose it with --columns


@dataclass(frozen=True)
class Fit:
    evidence: Evidence
    reason: str  # for the user, as in "its diagonal is zero"
    read: Callable[[str], InstanceData]  # takes the instance's name


@dataclass(frozen=True)
class Layout:
    name: str
    option: str  # an example of the --columns that asks for it
    fit: Callable[[Grid, Options], Fit | None]  # it must be quick, and leave the grid as it is
    holds_costs: bool = False  # and not coordinates
