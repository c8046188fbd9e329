"""What the stops are called, and which one a user means."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from kswap.errors import InputError, shown, suggestion
from kswap.formats.files.csv_text import from_text
from kswap.formats.tables.content.grid import UNSAVED, is_broken
from kswap.formats.tables.content.titles import is_quantity
from kswap.model.instance import InstanceData

_WHOLE_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,14})\n)*+")


def same_name(label: object) -> str:
    """Return what all spellings of a name share: an accent may be part of its letter, or follow."""
    return unicodedata.normalize("NFC", str(label))


def as_ids(texts: list[str]) -> Sequence[int] | Sequence[str] | None:
    """Return the labels that a column gives, or None if some are blank or repeat."""
    joined = "\n".join(texts) + "\n"
    if _WHOLE_NUMBERS.fullmatch(joined) and joined.count("\n") == len(texts):
        numbers = np.fromstring(joined, np.int64, sep="\n")
        return numbers.tolist() if np.diff(np.sort(numbers)).all() else None
    if len(set(texts) - {"", UNSAVED}) < len(texts) or (
        "#" in joined and any(map(is_broken, texts))
    ):
        return None
    return [from_text(str(text)) for text in texts] if "'" in joined else list(map(str, texts))


def row_called(instance: InstanceData, city: str) -> int:
    """Find a city by its label, by any cell that is its alone, or by its row number from 1."""
    labels, table = [str(label) for label in instance.labels], instance.table
    is_numbered = instance.ids is None and not (table and table.goes_by_row)
    if city not in labels:
        city = next((label for label in labels if same_name(label) == same_name(city)), city)
    if city in labels and not is_numbered:
        return labels.index(city)
    meanings: dict[int, str] = {}  # how to ask for each row that could be meant
    has_words = not any(label.isdecimal() for label in labels[:1000])
    if city in labels or (
        has_words and city.isdecimal() and len(city) < 9 and 0 < int(city) <= instance.n
    ):
        meanings[int(city) - 1] = "--columns id=row"
    for column, title in enumerate(table.header if table else ()):
        if table and column not in table.coordinates and not is_quantity(title):
            cells = [row[column] for row in table.rows]
            is_code = not meanings or 20 * len(set(cells)) >= 19 * len(cells)
            if is_code and cells.count(city) == 1:
                meanings.setdefault(cells.index(city), f"--columns id={title or column + 1}")
    if len(meanings) > 1:
        choices = ", or ".join(f"row {row + 1} with {how}" for row, how in meanings.items())
        raise InputError(
            f"{shown(city)} could be several cities of {instance.name}: choose {choices}"
        )
    if not meanings:
        hint = suggestion(city, labels[:10_000]) or f" The first is {shown(labels[0])}."
        raise InputError(f"{instance.name} has no single city {shown(city)}.{hint}")
    return next(iter(meanings))
