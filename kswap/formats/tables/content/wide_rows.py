"""The rows of a large matrix in text, split one at a time. As cells they would take gigabytes."""

import csv
import re
from collections.abc import Sequence
from typing import overload

_FEWEST_ROWS = 500  # and as many columns; below this, all cells fit in some tens of megabytes
_POINT, _COMMA, _QUOTED_COMMA = map(re.compile, (r"\.\d", r",\d", r'"[^",]*,[^"]*"(?=,|$)'))

Span = tuple[int, int]


class WideRows(Sequence[list[str]]):
    def __init__(self, text: str, separator: str, spans: list[Span]) -> None:
        self._text, self._separator, self._spans = text, separator, spans

    def __len__(self) -> int:
        return len(self._spans)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...

    @overload
    def __getitem__(self, index: slice) -> "WideRows": ...

    def __getitem__(self, index: int | slice) -> "list[str] | WideRows":
        if isinstance(index, slice):
            return WideRows(self._text, self._separator, self._spans[index])
        return self.split(index)

    def split(self, index: int, most: int = -1) -> list[str]:
        """Return a row's cells. With `most`, only so many of the first are sure to be right."""
        start, end = self._spans[index]
        line, separator = self._text[start:end], self._separator
        if '"' in line:
            line = line.expandtabs().strip() if separator == " " else line
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            cells = line.split(None if separator == " " else separator, most)
        is_tight = line.isascii() and not any(space in line for space in {" ", "\t"} - {separator})
        return cells if is_tight or separator == " " else list(map(str.strip, cells))

    def may_hold_a_mark(self, index: int) -> bool:
        """Say whether a row could have a number with a point or a comma in it."""
        comma = _QUOTED_COMMA if self._separator == "," else _COMMA
        return any(form.search(self._text, *self._spans[index]) for form in (_POINT, comma))


def wide_rows(text: str, separator: str) -> tuple[WideRows, list[int]] | None:
    """Return the rows that hold anything and their lines, if the text is large and wide."""
    lines = text.count("\n") + 1
    gaps = text.count(separator) + (text.count("\t") if separator == " " else 0)
    if lines < _FEWEST_ROWS or gaps < lines * _FEWEST_ROWS // 2:
        return None
    content = re.compile(f'[^\\s"{re.escape(separator)}]')
    spans, numbers, start = [], [], 0
    for number in range(1, lines + 1):
        end = len(text) if number == lines else text.index("\n", start)
        if text.count('"', start, end) % 2:
            return None  # a cell runs over several lines
        if content.search(text, start, end):
            spans.append((start, end))
            numbers.append(number)
        start = end + 1
    return WideRows(text, separator, spans), numbers
