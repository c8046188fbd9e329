"""A table's titles and first rows, which show the kind of each column."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from kswap.formats.tables.content.grid import ADDED_COLUMNS, Rows, is_broken
from kswap.formats.tables.content.numerals import numeral_of
from kswap.formats.tables.content.pairs_in_cells import split_pair
from kswap.formats.tables.content.titles import Meaning, meaning_of
from kswap.formats.tables.reading import ANGLES, LABEL_ROLES, PAIR_ROLES, Roles

WIDEST = 20_000  # columns that are looked at

CellTest = Callable[[str], object]


@dataclass
class Sample:
    titles: Sequence[str]  # empty if there is no header
    rows: Rows
    _kinds: dict[tuple[int, CellTest], bool] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return len(self.titles or (self.rows[0] if self.rows else ()))

    @property
    def columns(self) -> list[int]:
        return [c for c in range(min(self.width, WIDEST)) if self.title(c) not in ADDED_COLUMNS]

    def free(self, roles: Roles) -> list[int]:
        return [column for column in self.columns if column not in roles.values()]

    def title(self, column: int) -> str:
        return "".join(self.titles[column : column + 1])

    def meaning(self, column: int) -> Meaning:
        return meaning_of(self.title(column))

    def option_for(self, column: int) -> str:
        """Return what to call a column in --columns: its title, if that is one plain word."""
        title, folded = self.title(column), [title.casefold() for title in self.titles]
        is_plain = re.fullmatch(r"[^\W\d][\w.-]*", title) and folded.count(title.casefold()) == 1
        return title if is_plain else str(column + 1)

    def cells(self, column: int) -> list[str]:
        return [cells[column] for cells in self.rows if column < len(cells) and cells[column]]

    def mostly(self, column: int, test: CellTest) -> bool:
        """Say whether at least half of a column's filled cells are of a kind."""
        if (column, test) not in self._kinds:
            cells = self.cells(column)
            passed = sum(bool(test(cell)) for cell in cells)
            self._kinds[column, test] = bool(cells) and 2 * passed >= len(cells)
        return self._kinds[column, test]

    def is_numeric(self, column: int) -> bool:
        return self.mostly(column, _is_angle if self.meaning(column).role in ANGLES else _is_number)

    def titled(self, role: str) -> list[int]:
        """Return the columns whose title is a role's word, or else those that hold the word."""
        found = [
            c for c, title in enumerate(self.titles[:WIDEST]) if meaning_of(title).role == role
        ]
        if whole := [column for column in found if self.meaning(column).is_whole]:
            return whole
        if role in PAIR_ROLES:
            return [column for column in found if self.mostly(column, split_pair)]
        return [column for column in found if role in LABEL_ROLES or self.is_numeric(column)]


def _is_number(cell: str) -> object:
    return numeral_of(cell) or is_broken(cell)


def _is_angle(cell: str) -> object:
    return numeral_of(cell, is_angle=True) or is_broken(cell)
