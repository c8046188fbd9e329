"""What a layout answers when it is offered a table."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from kswap.formats.tables.reading import Reading


class Evidence(IntEnum):
    """What speaks for a layout, from the weakest to the strongest."""

    NONE = 0  # but nothing speaks against it
    CELLS = 1  # they follow its pattern, such as a diagonal of zeros
    TITLES = 2  # the header names its columns
    LABELS = 3  # the same names stand along two sides


@dataclass(frozen=True, kw_only=True)
class Candidate:
    name: str
    option: str  # an example of the --columns that asks for it
    evidence: Evidence
    reason: str  # for the user, as in "its diagonal is zero"
    complete: Callable[[], Reading]  # which may be slow, so only the winner is asked
