"""Open a data set in any of its forms, and tell one from a file of one instance."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from kswap.errors import InputError
from kswap.formats import unread
from kswap.formats.data_sets import arrays, lines
from kswap.formats.data_sets.member import FEWEST_CITIES, Member
from kswap.formats.files import archives
from kswap.formats.stored import npy
from kswap.formats.tables.content.grid import Grid

ADVICE = (
    "To solve each of its instances, use kswap solve-many. To measure its own tours, give "
    "kswap length only this file."
)
_PICKLE = re.compile(rb"\x80[\x02-\x05]|\(lp\d|\]q")
_SAMPLE = 20  # lines


@dataclass(frozen=True)
class DataSet:
    path: Path
    arrays: arrays.Arrays | None  # None for text

    def count(self) -> int:
        count = len(self.arrays.instances) if self.arrays else lines.count_lines(self.path)
        if not count:
            raise InputError(f"{self.path} is empty")
        return count

    def notes(self) -> tuple[str, ...]:
        """Return the warnings on its first instance, which stand for those on all."""
        return next((member.instance.notes for member in self.members()), ())

    def refuse_unclear_tours(self) -> None:
        if self.arrays and self.arrays.tours is not None:
            arrays.tours_in(self.path, arrays.shapes_in(self.path), self.count())

    def members(self) -> Iterator[Member]:
        return self.arrays.members() if self.arrays else lines.read_lines(self.path)


def open_data_set(path: Path) -> DataSet:
    if not path.is_file():  # it is read twice, so a pipe will not do
        raise InputError(f"cannot read {path}: a data set must be a file, and there is none such")
    if _PICKLE.match(_head(path)) or path.suffix.lower() in (".pkl", ".pickle"):
        raise InputError(f"{path} is {unread.pickled(path)}")
    return DataSet(path, arrays.read_arrays(path) if is_numpy(path) else None)


def is_data_set(path: Path) -> bool:
    """Say whether a file can be nothing else. Text without tours could also be a table."""
    with suppress(InputError):  # whichever reader comes next says what is wrong
        if path.is_file() and is_numpy(path):
            return arrays.has_instances(arrays.shapes_in(path))
        return path.is_file() and lines.begins_with_a_tour(path)
    return False


def may_be_data_set(grid: Grid) -> bool:
    """Say whether a table's first lines would each be an instance, and do not begin a matrix."""
    rows = [" ".join(row) for row in grid.rows[:_SAMPLE] if any(row)]
    if grid.separator not in (" ", "\t") or not rows or len(rows[0].split()) < 2 * FEWEST_CITIES:
        return False
    try:
        members = [lines.parse_line(row, "") for row in rows]
    except InputError:
        return False
    diagonal = {m.instance.values.flat[at] for at, m in enumerate(members[: 2 * FEWEST_CITIES])}
    return len(rows) == 1 or len(diagonal) > 1


def is_numpy(path: Path) -> bool:
    return _head(path).startswith((npy.MAGIC, archives.MAGIC))


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(8)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
